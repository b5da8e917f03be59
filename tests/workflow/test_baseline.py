import csv
from contextlib import nullcontext
from math import log10

import pytest

from helpers import ROOT
from kvn_plasma import KvnError
from scripts.baseline import check_record
from scripts.baseline.check import read_values
from scripts.baseline.comparison import changes
from scripts.job import Job
from scripts.report.claims import VERDICTS, load_claims


def test_the_check_reports_what_moved_and_nothing_else():
    recorded = {
        "same": "1",
        "moved": "2",
        "gone": "3",
        "lost": "4",
        "v": VERDICTS[2],
        "w": VERDICTS[2],
    }
    fresh = {"same": 1 + 1e-9, "moved": 2.01, "new": 0, "lost": float("nan")}
    moved = changes(recorded, fresh | {"v": VERDICTS[2], "w": VERDICTS[0]}, 1e-6, 0)
    assert [change.name for change in moved] == ["gone", "lost", "moved", "new", "w"]
    assert moved[2].difference.startswith("+1.00e-02")


def test_the_readme_sums_up_the_recorded_verdicts():
    with (ROOT / "config/baseline.csv").open() as file:
        recorded = dict(csv.reader(file))
    claims = load_claims(ROOT / "config/claims.yaml")
    verdicts = [recorded[f"verdict.{claim.id}"] for claim in claims]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for claim, verdict in zip(claims, verdicts, strict=True):
        assert (f"| {claim.claim} | {verdict} |" in readme) == (claim.weight == "headline")
    for weight, name in (
        ("supporting", "supporting claims"),
        ("bookkeeping", "points of bookkeeping (sizes and settings)"),
    ):
        own = [v for claim, v in zip(claims, verdicts, strict=True) if claim.weight == weight]
        assert f"{len(own)} {name}, of which {own.count(VERDICTS[0])} are" in " ".join(
            readme.split()
        )


@pytest.mark.parametrize(
    ("fact", "words"),
    [
        ("background.paper.snapshot2", "from {:.0%} to"),
        ("background.m2.snapshot2", "to {:.1%} at m = 2"),
        ("background.m2.within10", "10% after t = {:.1f}"),
        ("price.3d.m2.n1024.logical_qubits", "{:.0f} logical qubits"),
        ("price.3d.m2.n1024.mode_years", lambda years: f"{float(f'{years:.2g}'):,.0f} years"),
        ("race.free.least_ratio", lambda ratio: f"at least 10^{int(log10(ratio))} times"),
        ("density.langmuir.frozen.error", "from {:.1%} to"),
        ("density.langmuir.evolving.error", "to {:.1%}."),
    ],
)
def test_the_readme_quotes_the_recorded_figures(fact, words):
    values = read_values(ROOT / "config/baseline.csv")
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert (words if callable(words) else words.format)(float(values[fact])) in readme


@pytest.mark.parametrize(
    ("fresh", "overridden", "moves"), [(1, [], False), (2, [], True), (2, ["a"], False)]
)
def test_an_opt_in_target_fails_if_its_record_moves(tmp_path, fresh, overridden, moves):
    (tmp_path / "old.csv").write_text("name,value\ncommit,git 1\na.error,1\nremoved.error,1\n")
    (tmp_path / "new.csv").write_text(f"name,value\ncommit,git 2\na.error,{fresh}\nown.error,1\n")
    request = {
        "input": {"recorded": str(tmp_path / "old.csv"), "fresh": str(tmp_path / "new.csv")},
        "output": {"verdict": str(tmp_path / "verdict.txt")},
        "params": {"overridden": overridden, "settings": {"rtol": 1e-6, "atol": 0}},
    }
    with pytest.raises(KvnError, match="1 of 1 results moved") if moves else nullcontext():
        check_record.main(Job(request))
    assert (tmp_path / "verdict.txt").exists() != moves


def test_a_missing_record_is_not_called_damaged(tmp_path):
    with pytest.raises(KvnError, match=r"gone\.csv") as refusal:
        read_values(tmp_path / "gone.csv")
    assert "damaged" not in str(refusal.value)
