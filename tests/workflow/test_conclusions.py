"""A sentence of the report is tied to a test on the facts."""

import json
import shutil

import pytest

from helpers import ROOT
from kvn_plasma import KvnError
from scripts.job import Job
from scripts.report import paper

SENTENCE = """#import "common.typ": *

#given(verdict("a") == "reproduced", n("error") < 0.01)[The error is only #f("error").]
"""


def build(folder, facts, overridden=False):
    shutil.copy(ROOT / "paper/common.typ", folder)
    (folder / "main.typ").write_text('#include "section.typ"')
    (folder / "section.typ").write_text(SENTENCE)
    (folder / "facts.json").write_text(json.dumps({"facts": facts, "tables": {}}))
    request = {
        "input": {
            "source": str(folder / "main.typ"),
            "typst": [str(path) for path in folder.glob("*.typ")],
            "facts": str(folder / "facts.json"),
        },
        "output": {"pdf": str(folder / "paper.pdf")},
        "params": {"overridden": overridden, "results": str(folder)},
    }
    paper.main(Job(request))
    return (folder / "paper.pdf").read_bytes()


def test_a_supported_conclusion_is_typeset(tmp_path):
    assert build(tmp_path, {"verdict.a": "reproduced", "error": 0.009}).startswith(b"%PDF")


@pytest.mark.parametrize(
    ("verdict", "error", "message"),
    [
        ("undecided", 0.009, "its test 1 fails"),
        ("reproduced", 0.011, "its test 2 fails"),
        ("reproduced", float("nan"), "cannot compare"),
    ],
)
def test_an_unsupported_one_stops_the_build_unless_overridden(tmp_path, verdict, error, message):
    facts = {"verdict.a": verdict, "error": error}
    with pytest.raises(KvnError, match=rf"section\.typ: line 3: .*{message}"):
        build(tmp_path, facts)
    assert not (tmp_path / "paper.pdf").exists()
    assert build(tmp_path, facts, overridden=True).startswith(b"%PDF")


def test_a_misspelt_fact_stops_even_an_overridden_build(tmp_path):
    with pytest.raises(KvnError, match='does not contain key "error"'):
        build(tmp_path, {"verdict.a": "reproduced", "eror": 0}, overridden=True)
