"""The whole DAG on the small config, in the frozen thin folder, at a path with a space."""

import csv
import json
import re
import shutil

import pytest

from helpers import ROOT
from kvn_plasma.cli.scaffold import PROJECT_PARTS
from projects import STAGES, Folder, edited, simulations

pytestmark = pytest.mark.workflow


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """A copy of the checkout, for the tests to edit."""
    top = tmp_path_factory.mktemp("the package")
    for part in (*PROJECT_PARTS, "src"):
        (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, top / part)
    (top / "config/cases/stray.yaml").write_text("a case of the checkout's owner")
    return top


@pytest.fixture(scope="module")
def built(tmp_path_factory, package):
    path = tmp_path_factory.mktemp("built") / "a project"
    folder = Folder(path, "--configfile", "config/small.yaml", source=package / "src")
    folder.run("all", "baseline")
    return folder


def recorded(built):
    with (built.results / "baseline.csv").open(encoding="utf-8") as file:
        return dict(csv.reader(file))


def test_everything_is_built_and_a_second_call_does_nothing(built):
    for number in range(1, 7):
        for kind in ("pdf", "png"):
            assert list(built.results.glob(f"figures/fig{number}_*.{kind}"))
    assert all(path.with_suffix(".tex").exists() for path in built.results.glob("tables/*.csv"))
    with (built.results / "tables/claims.csv").open(encoding="utf-8") as file:
        assert ",".join(next(csv.reader(file))[:6]) == "id,claim,paper,measured,verdict,evidence"
    manifest = json.loads((built.results / "manifest.json").read_text())
    assert manifest["sha256"]["paper.pdf"] == built.products()["paper.pdf"].hex()
    assert manifest["cases"]["case_b/m3_coherent"]["kvn"]["order"] == 3
    assert "qulacs" in manifest["packages"]
    assert list(built.results.glob("shared/phases/tau1.0_R5.json"))
    assert "Nothing to be done" in built.run()
    assert "results match" in built.run("check")


def test_the_browsable_report_has_captions_and_scripts(built):
    built.run("--report", "report.html")
    page = (built.path / "report.html").read_text()
    assert "three snapshots of the velocity" in page
    for script in ("figures/paper_1d", "studies/paper", "report/facts"):
        text = (ROOT / f"workflow/scripts/{script}.py").read_text(encoding="utf-8")
        assert re.match(r'"""([\w ]+)', text)[1] in page


def test_the_opt_in_targets_are_planned_from_the_shipped_cases(built):
    rules = built.pending("examples", "large_circuit")
    assert {"expm_light_wave", "check_record"} <= {*rules}


def test_a_case_of_the_users_replaces_the_shipped_one_and_reruns_alone(built):
    own = built.path / "config/cases/case_c.yaml"
    shutil.copy(ROOT / "config/cases/case_c.yaml", own)
    with edited(own, "sin(-2", "0.9*sin(-2"):
        rules = built.pending()
    own.unlink()
    assert simulations(rules) == {"qsvt_case_c", "expm_case_c", "classical_case_c"}
    assert "paper" in rules
    assert rules.count("summarise") <= 2  # one other case shares the eigenbasis of its check
    assert not {"hamiltonian", "figures_paper_2d"} & {*rules}


def test_a_changed_helper_reruns_the_scripts_that_import_it(built, package):
    with edited(package / "workflow/scripts/figures/drawing.py", "share.", "have in common."):
        rules = built.pending()
    assert "figures_paper_1d" in rules
    assert not simulations(rules) | {*rules} & {"study_paper", "facts"}


def test_a_changed_style_redraws_and_simulates_nothing(built, package):
    with edited(package / "src/kvn_plasma/output/journal.mplstyle", "font.size: 9", "font.size: 8"):
        rules = built.pending()
    assert {"figures_paper_1d", "figures_shear", "paper"} <= {*rules}
    assert not simulations(rules) | {*rules} & {"hamiltonian", "summarise", "study_paper"}


def test_one_switch_puts_all_1d_runs_on_the_circuit(built):
    output = built.run("--dry-run", "--config", "circuit_1d=true")
    assert "rule qsvt_case_c:" in output
    assert "rule qsvt_case_d:" not in output
    assert "eigenbases/case_c" in output


def test_a_rebuild_is_byte_identical_and_takes_a_section_of_the_users(built, tmp_path):
    again = built.copied(tmp_path / "another")
    again.run("all", "-R", "simulate_study_shear")
    assert again.products() == built.products()
    (again.path / "paper").mkdir()
    (again.path / "paper/discussion.typ").write_text("\n#unknown")
    assert "error: paper/discussion.typ: line 2" in again.run(fails=True)


def test_the_check_fails_with_a_table_of_what_moved(built):
    name = "case_d.coherent.rk4.fingerprint"
    with edited(built.results / "baseline.csv", f"{name},{recorded(built)[name]}", f"{name},7"):
        output = built.run("check", "--quiet", "rules", fails=True)
    assert re.search(rf"^{name} +7 +\S+ +[+-]\d", output, re.M)
    assert not re.search(r"^case_b\.", output, re.M)


def test_a_sign_flipped_in_the_model_reruns_the_simulations_and_moves_the_results(built, package):
    """Last of those that use `built`, whose results it replaces."""
    before, baseline = "terms.lorentz * plasma.charge", recorded(built)
    with edited(package / "src/kvn_plasma/models/plasma/stencil.py", before, f"-{before}"):
        rules = built.pending()
        built.run(*(f"results/small/analysis/runs/case_{name}.json" for name in "ad"))
    logs = [log for stage in STAGES for log in built.results.glob(f"logs/{stage[:-1]}/**/*.log")]
    assert len(simulations(rules)) == len(logs)
    for case, run, moves in (("case_a", "main", False), ("case_d", "coherent", True)):
        rows = json.loads((built.results / f"analysis/runs/{case}.json").read_text())["rows"]
        (row,) = (row for row in rows if (row["run"], row["method"]) == (run, "rk4"))
        change = row["fingerprint"] - float(baseline[f"{case}.{run}.rk4.fingerprint"])
        assert (abs(change) > 1e-6) == moves
