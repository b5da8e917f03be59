"""Users' own cases in the workflow, in a thin folder whose path has a space."""

import csv
import json
import os
import re
import signal
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from helpers import ROOT, sine
from kvn_plasma import (
    KvnError,
    KvnWarning,
    error_budget,
    field_errors,
    open_trajectory,
    price_case,
    run_case,
)
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli.scaffold import init_project
from planning import folder, specs
from projects import Folder, edited, simulations

pytestmark = pytest.mark.workflow
STEPS = {"dt": 0.1, "steps": 4}
TITLE = "Écoulement #1 $x_y$ <b>{z}</b> `'\" $(touch hacked)"


def only(name):
    return "--config", f"cases={name}"


@pytest.fixture
def fresh(tmp_path):
    return Folder(tmp_path / "a project")


def test_a_dropped_file_gets_plots_a_table_a_notebook_and_a_report(fresh):
    cases, own = fresh.path / "config/cases", fresh.results / "cases/my case"
    case = sine(
        title=TITLE,
        initial={"u_x": {"file": "u.csv"}},
        runs={"m2": {}, "m3": {"kvn": {"order": 3}}},
        methods="expm",
    )
    (cases / "my case.yml").write_text(json.dumps(case))
    (cases / "u.csv").write_text("# é\nu_x\n0.1\n0.2\n0\n-0.2\n-0.1\n", "cp1252")
    assert "my case.yml: config/cases/u.csv is not UTF-8" in fresh.run("--config", "cases=my case")
    assert [path.name for path in fresh.results.glob("runs/*")] == ["my case"]
    assert {"m2_fields.png", "m2_cut.png", "m3_errors.pdf"} < {
        path.name for path in own.glob("figures/*")
    }
    with (own / "table.csv").open(encoding="utf-8") as file:
        assert {row["title"] for row in csv.DictReader(file)} == {TITLE}
    page = (own / "notebook.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;{z}" in page
    assert "<b>{z}" not in page
    assert not re.search(r"""(src=|import\()["']http""", page)
    assert (own / "report.pdf").exists()
    assert not (fresh.path / "hacked").exists()

    (cases / "u.csv").write_text("u_x\n0.3\n0.2\n0\n-0.2\n-0.1\n")
    assert len(simulations(fresh.pending("--config", "cases=my case"))) == 2


@pytest.mark.parametrize(
    ("changes", "arguments", "message"),
    [
        ({"kvn": {"ordre": 3}}, [], "bad.yaml: kvn: unknown key 'ordre'"),
        ({"plasma": {"density": "x"}}, only("bad"), "bad.yaml: plasma.density"),
        ({"grid": {"points": [40] * 3}, "kvn": {"interval": 2}}, [], "What would fit"),
        ({}, ["--config", "cases=cas_a"], "Did you mean 'case_a'"),
        ({}, ["--config", "circuit1d=true"], "Did you mean 'circuit_1d'"),
    ],
)
def test_bad_input_stops_the_workflow_before_any_job(fresh, changes, arguments, message):
    fresh.add("bad", sine(**changes))
    output = fresh.run(*arguments, fails=True)
    assert message in output
    assert "Traceback" not in output
    assert not list(fresh.results.rglob("*.log"))


def test_fields_that_the_circuit_cannot_resolve_still_get_their_table(fresh):
    amplitudes = {"zero": 0, "weak": 1e-7, "strong": 1e14}
    runs = {
        name: {"initial": {"u_x": size, "E_x": 0}, "terms": {"advection": 1 / max(size, 1)}}
        for name, size in amplitudes.items()
    }
    fresh.add("odd", sine(runs=runs, methods="qsvt"))
    assert {row["engine"] for row in fresh.table("odd")} == {"polynomial", "classical"}


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_the_next_call_finishes_after_an_interruption(fresh, how):
    case = sine(time={"dt": 0.002, "steps": 2500}, methods="upwind")
    fresh.add("long", case)
    arguments = ("simulate_long", *only("long"))
    process, run = fresh.start(*arguments), fresh.results / "runs/long/main"
    while not (run / "upwind.nc").exists() and process.poll() is None:
        time.sleep(0.02)
    os.killpg(process.pid, how)
    process.communicate()
    assert not (run / "rk4.nc").exists()
    if how == signal.SIGKILL:
        fresh.run("--unlock")
    fresh.run(*arguments)
    assert [open_trajectory(path).sizes["time"] for path in run.glob("*.nc")] == [2501] * 2


def test_an_older_file_moved_over_a_data_file_is_used(fresh):
    cases = fresh.path / "config/cases"
    for name, values in (("old.csv", "2 1 3 1 2"), ("n.csv", "1 2 1 2 1")):
        (cases / name).write_text("\n".join(["density", *values.split()]))
    os.utime(cases / "old.csv", (0, 0))
    case = sine(plasma={"density": {"file": "n.csv"}}, kvn={"protocol": "coherent"}, methods="expm")
    fresh.add("2024_01", case)  # Snakemake reads this name as a number
    fresh.run("results/runs/2024_01/main/expm.nc", *only("2024_01"))
    (cases / "old.csv").replace(cases / "n.csv")
    fresh.run("results/runs/2024_01/main/expm.nc", *only("2024_01"))
    made = open_trajectory(fresh.results / "runs/2024_01/main/expm.nc")
    np.testing.assert_allclose(made.E_x, run_case(cases / "2024_01.yaml").E_x, atol=1e-13)
    assert made.density.values.tolist() == [2, 1, 3, 1, 2]
    assert list(json.loads(made.attrs["made_from"])["data"]) == ["config/cases/n.csv"]


def test_the_first_call_after_an_edit_to_a_data_file_succeeds(fresh):
    """The check of the engines needs an eigenbasis, which is gone after the first build."""
    case = sine(grid={"points": [22], "length": [22]}, initial={"u_x": {"file": "u.csv"}})
    fresh.add("u22", case | {"methods": "qsvt", "kvn": {"order": 2, "rescale": 100}})
    for size in (0.02, 0.04):
        u = size * np.sin(2 * np.pi * np.arange(22) / 22)
        np.savetxt(fresh.path / "config/cases/u.csv", u, header="u_x", comments="")
        assert "rule eigenbasis:" in fresh.run("results/analysis/runs/u22.json", *only("u22"))
    np.testing.assert_allclose(open_trajectory(fresh.results / "runs/u22/main/qsvt.nc").u_x[0], u)


def test_a_replaced_start_brings_its_own_plasma(fresh):
    fresh.add("later", sine(methods="rk4") | {"initial": {"file": "start.nc"}, "plasma": {}})
    target = "results/runs/later/main/rk4.nc"
    for mass, flags in ((1, ["--dry-run"]), (4, [])):
        start = run_case(sine(plasma={"mass": mass}), "rk4")
        start.to_netcdf(fresh.path / "config/cases/start.nc")
        fresh.run(target, *flags, "--config", "cases=later")
    assert json.loads(open_trajectory(fresh.path / target).case)["plasma"]["mass"] == 4


def test_runs_share_a_classical_solution_only_if_their_physics_is_the_same(fresh):
    runs = {"a": {}, "order": {"kvn": {"order": 3}}, "accuracy": {"grid": {"accuracy": 4}}}
    runs |= {"value": {"parameters": {"A": 0.2}}, "moving": {"plasma": {"continuity": True}}}
    case = sine(parameters={"A": 0.1}, initial={"u_x": "A*sin(2*pi*x/Lx)"}, methods="rk4")
    case |= {"time": STEPS}  # with `tau`, each run would have its own step
    fresh.add("truths", case | {"runs": runs})
    fresh.run("simulate_truths", *only("truths"))
    for name, changes in runs.items():
        made = open_trajectory(fresh.results / f"runs/truths/{name}/rk4.nc")
        np.testing.assert_array_equal(made.u_x, run_case(merge(case, changes), "rk4").u_x)


def test_the_table_has_the_budget_the_observable_and_the_drift_of_the_warning(fresh):
    case = {
        "grid": {"points": [8]},
        "initial": {"E_y": "0.01*cos(2*pi*x/Lx)", "B_z": 1},
        "time": {"dt": 0.5, "end": 10},
        "kvn": {"rescale": "auto", "background": "mean", "protocol": "coherent"},
        "observable": {"field": "E_y", "mode": [1]},
        "methods": ["upwind", "spectral"],
    }
    fresh.add("drift", case)
    rows = {row["method"]: row for row in fresh.table("drift")}
    row, made = rows["upwind"], open_trajectory(fresh.results / "runs/drift/main/upwind.nc")
    assert f"drifts by {float(row['moving_norm_drift']):.0%}" in made.attrs["warnings"]
    assert float(row["norm_drift"]) < 1e-4  # the released column keeps the background
    for part, error in error_budget(case, "upwind").items():
        assert float(row[f"{part}_error"]) == pytest.approx(error, abs=1e-5)
    assert float(rows["rk4"]["grid_error"]) > float(rows["spectral"]["total_error"]) == 0
    mode = (made.E_y[-1] * np.exp(-2j * np.pi * made.x / 8)).mean().item()
    assert complex(float(row["value_real"]), float(row["value_imag"])) == pytest.approx(mode)


def test_equations_without_a_grid_get_a_report_with_a_price(fresh):
    fresh.run("results/cases/euler_top/report.pdf", *only("euler_top"))
    assert {path.stem for path in fresh.results.glob("runs/*/*/*")} == {"qsvt", "expm", "rk4"}
    price = json.loads((fresh.results / "analysis/cases/euler_top/price.json").read_text())
    expected = price_case(ROOT / "config/examples/euler_top.yaml", 0.01)["end_to_end"]
    assert price["rows"][0]["t"] == expected["t"]
    assert price["rows"][0]["truncation_error"] == pytest.approx(expected["truncation_error"])


def test_a_long_sweep_takes_few_jobs(fresh):
    runs = {f"a{k}": {"initial": {"u_x": k / 1000}} for k in range(1, 51)}
    # Together, the runs' settings are far longer than a command line may be.
    fresh.add("sweep", sine(runs=runs, methods="expm", description="word " * 1000))
    fresh.run("simulate_sweep", *only("sweep"))
    assert len(list(fresh.results.glob("runs/*/*/*"))) == 100
    assert len(list(fresh.results.glob("logs/**/*.log"))) == 3


def test_a_costly_run_has_its_own_job_and_survives_a_new_neighbour(tmp_path):
    init_project(tmp_path, copy=True)
    fresh = Folder(tmp_path)
    runs = {"m2": {}, "m3": {"kvn": {"order": 3}}}
    case = sine(kvn={"protocol": "coherent"}, time=STEPS, methods="expm")
    fresh.add("own", case | {"runs": runs})
    with edited(
        fresh.path / "workflow/planning/batches.py", "BATCH_SECONDS = 30", "BATCH_SECONDS = 0"
    ):
        fresh.run("results/runs/own/m3/expm.nc", *only("own"))
        fresh.add("own", case | {"runs": runs | {"m1": {"kvn": {"order": 1}}}})
        pending = fresh.pending("simulate_own", *only("own"))
    assert simulations(pending) == {"expm_own__m1", "expm_own__m2", "classical_own"}


def test_a_scan_has_its_keys_in_the_table_and_one_plot(fresh):
    case = sine(
        parameters={"A": 0.1},
        initial={"u_x": "A*sin(2*pi*x/Lx)"},
        kvn={"protocol": "coherent", "rescale": "auto"},
        methods=["expm", "carleman"],
        scan={"parameters.A": [0.01, 0.1], "kvn.order": [2, 3]},
    )
    fresh.add("scan", case)
    fresh.run("--config", "cases=scan")
    rows = {(r["parameters.A"], r["kvn.order"], r["method"]): r for r in fresh.rows("scan")}
    row = rows["0.1", "3", "expm"]
    run = {
        path.stem: open_trajectory(path) for path in fresh.results.glob(f"runs/*/{row['run']}/*")
    }
    worst = float(field_errors(run["expm"], run["rk4"]).to_dataarray().max())
    assert float(row["max_field_error"]) == pytest.approx(worst)
    assert float(row["rescale"]) == pytest.approx(run["expm"].attrs["rescale"])
    assert rows["0.1", "3", "carleman"]["order"] == "3"
    assert [path.name for path in fresh.results.glob("cases/scan/figures/*.pdf")] == ["scan.pdf"]
    fresh.run("--report", "report.html", "--config", "cases=scan")
    opening = re.search("var workflow_desc = (.*);", (fresh.path / "report.html").read_text())[1]
    assert "<td>parameters.A</td>" in json.loads(opening)
    assert "cases/scan/report.pdf" in opening


def test_a_run_by_sectors_is_scattered_and_resumes_from_its_parts(fresh):
    case = sine(
        grid={"points": [32, 32]},
        initial={"u_x": "0.1*sin(2*pi*x/Lx) + 0.1*cos(4*pi*y/Ly)"},
        kvn={"protocol": "coherent"},
        methods="expm",
    )
    fresh.add("wide", case)
    target, config = "results/runs/wide/main/expm.nc", ["--config", "cases=wide"]
    config.append("part_seconds=0.5")
    parts = re.findall(r"output: (.+_of_\d+.npz)", fresh.run(target, "--dry-run", *config))
    assert len(parts) > 1
    fresh.run(parts[0], *config)
    assert fresh.run(target, *config).count("rule part:") == len(parts) - 1
    whole = run_case(case, "expm")
    assert whole.attrs["route"] == "sectors"
    np.testing.assert_array_equal(open_trajectory(fresh.path / target).u_x, whole.u_x)
    assert not fresh.pending(target, *config[:2])


def test_a_setting_that_no_rule_reads_any_more_is_passed_over(monkeypatch):
    released = {"config/config.yaml": {"gone": 1, "check": {"old": 1}}}
    monkeypatch.setattr(folder, "releases", lambda: {"a": {"settings": released}})
    with pytest.warns(KvnWarning, match="no longer used") as caught:
        config = folder.with_defaults({"gone": 2, "typo": 2, "check": {"old": 2, "rtol": 5}})
    assert len(caught) == 2
    assert config.keys() & {"gone", "typo"} == {"typo"}
    assert config["check"].keys() == {"baseline", "rtol", "atol"}


def test_a_case_may_have_the_name_of_an_example_but_not_of_another_case(tmp_path, monkeypatch):
    init_project(tmp_path, copy=True)
    monkeypatch.chdir(tmp_path)
    Path("config/cases/burgers.yaml").touch()
    assert folder.case_files()["burgers"] == Path("config/cases/burgers.yaml")
    Path("config/cases/burgers.yml").touch()
    with pytest.raises(KvnError, match="has the same name"):
        folder.case_files()


def test_a_script_edited_after_the_build_began_is_not_taken_as_run(tmp_path, monkeypatch):
    """Snakemake runs a copy of the text that it first read."""
    monkeypatch.chdir(tmp_path)
    script, copy = specs.WORKFLOW / "scripts/report/tables.py", tmp_path / "copy.py"
    monkeypatch.setitem(sys.modules, "__main__", SimpleNamespace(__file__=str(script)))
    monkeypatch.setattr(sys, "argv", [str(copy)])
    own = specs.Specs("results")
    for text, stale in ((script.read_text("utf-8"), False), ("older text", True)):
        copy.write_text(f"# the preamble\n{text}", "utf-8")
        spec = own.write("job", "output", {}, {}, False)["spec"].path
        with specs.receipting(Path(spec), Path(own.receipt("job")), [], []):
            pass
        assert own.write("job", "output", {}, {}, False)["spec/code"].changed == stale


def test_results_that_cannot_be_written_get_one_line(fresh):
    """A file in the way stops root too, which a folder's mode would not."""
    (fresh.path / "taken").touch()
    output = fresh.run("--config", "cases=case_a", "results=taken/out", fails=True)
    assert "error: results: taken/out cannot be written" in output
    assert "Traceback" not in output
