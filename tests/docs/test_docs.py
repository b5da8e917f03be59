import re
import runpy

import pytest

import kvn_plasma
from helpers import ROOT
from kvn_plasma.cli import main

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_generated_files_are_current():
    """If this fails, run docs/generate.py."""
    generate = runpy.run_path(ROOT / "docs/generate.py")
    assert (ROOT / "docs/case-reference.md").read_text("utf-8") == generate["case_reference"]()
    assert (ROOT / "config/case.schema.json").read_text("utf-8") == generate["case_schema"]()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_tour_names_files_that_exist():
    page = (ROOT / "docs/development.md").read_text("utf-8")
    tour = page[page.index("## A tour") : page.index("## Layout")]
    files = re.findall(r"`([\w/]+\.py)`", tour)
    assert len(files) > 20
    assert [file for file in files if not (ROOT / "src/kvn_plasma" / file).exists()] == []


def test_the_api_page_covers_the_public_names():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in kvn_plasma.__all__ if f"`{name}" not in page] == []
    assert all(getattr(kvn_plasma, name) for name in kvn_plasma.__all__)


def test_the_readmes_output_is_real(tmp_path, capsys):
    """All but the classical line, whose time and winner depend on the machine."""
    case, shown = re.findall(r"```(?:yaml|console)\n(.*?)```", PAGES[0].read_text("utf-8"), re.S)
    (tmp_path / "burgers.yaml").write_text(case, "utf-8")
    main(["tune", str(tmp_path / "burgers.yaml"), "--total"])
    assert capsys.readouterr().out.splitlines()[:-1] == shown.splitlines()[1:-1]
