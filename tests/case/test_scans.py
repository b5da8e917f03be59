import json
import warnings

import pytest

from helpers import sine
from kvn_plasma import KvnError, KvnWarning, run_case
from kvn_plasma.case.load import load_runs, resolve
from kvn_plasma.trajectory import save_trajectory

PLANE = {"grid": {"points": [4, 4]}}
SCALED = {"parameters": {"A": 1, "B": "2*A"}, "initial": {"u_x": "B*cos(x)"}}


@pytest.fixture
def runs_of(tmp_path):
    def load(case, overrides=None):
        (tmp_path / "c.yaml").write_text(json.dumps(case))
        return load_runs(tmp_path / "c.yaml", overrides)

    with warnings.catch_warnings(action="error"):
        yield load


def test_a_scan_of_the_points_keeps_the_dimension(runs_of):
    runs = runs_of(sine(**PLANE, scan={"grid.points": [8, [8, 3], [6]]}))
    found = {name: run.grid.points for name, run in runs.items()}
    assert found == {"points_8": [8, 8], "points_8x3": [8, 3], "points_6": [6]}


@pytest.mark.parametrize(
    ("case", "overrides"),
    [
        (PLANE | {"runs": {"a": {"grid": {"points": 8}}}}, None),
        (PLANE | {"runs": {"a": {}}}, {"grid": {"points": 8}}),
        ({"grid": {"points": [6, 3]}, "scan": {"grid.points": [8]}}, None),
    ],
)
def test_a_lone_number_of_points_that_may_mean_something_else(runs_of, case, overrides):
    with pytest.warns(KvnWarning, match="c.yaml: .*8 is taken for each of the case's 2 axes"):
        (run,) = runs_of(sine(**case), overrides).values()
    assert (run.grid.points, len(run.warnings)) == ([8, 8], 1)


@pytest.mark.parametrize(
    ("key", "changes", "message"),
    [
        ("time.steps", {"time": {"end": 9}}, "time.end: .* replaced by the scan of time.steps"),
        ("time.dt", {"time": {"tau": 2}}, "time.tau: .* replaced by the scan of time.dt"),
        ("grid.length", {"grid": {"spacing": 2}}, "grid.spacing: .* replaced by the scan"),
        ("kvn.order", {"kvn": {"order": 3}}, "kvn.order: is both set by .* and scanned"),
    ],
)
def test_a_scanned_key_cannot_be_set(runs_of, key, changes, message):
    with pytest.raises(KvnError, match=f"runs.a: {message}"):
        runs_of(sine(scan={key: [1, 2]}, runs={"a": changes}))
    with pytest.raises(KvnError, match=f"{message}.*config's overrides"):
        runs_of(sine(scan={key: [1, 2]}), changes)


def test_the_config_may_give_a_scan_other_values(runs_of):
    runs = runs_of(sine(scan={"kvn.order": [1]}), {"scan": {"kvn.order": [2, 3]}})
    assert [run.scan for run in runs.values()] == [{"kvn.order": [2]}, {"kvn.order": [3]}]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"scan": {"parameters.A": [2]}, "runs": {"a": {"initial": {"u_x": 1}}}}, "parameters.A"),
        ({"scan": {"parameters.B": [2]}, "runs": {"a": {"parameters": {"A": 3}}}}, "parameters.A"),
        ({"kvn": {"order": 3}, "runs": {"a": {"kvn": None}}}, "kvn: is empty"),
    ],
)
def test_a_change_that_is_lost_or_loses_others_is_warned_of(runs_of, changes, message):
    assert not runs_of(sine(**SCALED, scan={"parameters.A": [2]}))["A_2"].warnings
    with pytest.warns(KvnWarning, match=message):
        (run,) = runs_of(sine(**SCALED, **changes)).values()
    assert run.warnings[0].startswith(message)


def test_a_run_from_a_trajectory_takes_every_field_from_it(runs_of, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        save_trajectory(run_case(sine(), "rk4"), tmp_path / "first.nc")
    (run,) = runs_of(sine(runs={"later": {"initial": {"file": "first.nc"}}})).values()
    assert len(run.data_files) == 2


ORDINARY = {
    "parameters": {"k": 1},
    "equations": {"x": "-k*y", "y": "k*x"},
    "initial": {"x": 1},
    "time": {"dt": 0.1, "steps": 2},
}


@pytest.mark.parametrize(
    ("case", "key", "values"),
    [
        (ORDINARY, "equations.x", ["-k*y", "-2*y"]),
        (ORDINARY, "initial.y", [0.5, None]),
        (ORDINARY, "parameters.k", [2, 3]),
        (ORDINARY | {"initial": None}, "initial.x", [2]),
        (sine(), "grid.accuracy", [2, 4]),
        (sine(), "plasma.continuity", [False, True]),
        (sine(observable={"field": "E_x", "point": 0}), "observable.mode", [[1], [2]]),
    ],
)
def test_any_key_of_a_section_can_be_scanned(runs_of, case, key, values):
    runs = runs_of(case | {"scan": {key: values}}).values()
    stored = [resolve(json.loads(run.to_json())) for run in runs]
    assert [run.scanned for run in stored] == [{key: value} for value in values]


@pytest.mark.parametrize("key", ["grid.points", "plasma.mass", "initial.u_x", "equations.z"])
def test_a_key_that_the_case_lacks_cannot_be_scanned(runs_of, key):
    with pytest.raises(KvnError, match=f"scan: unknown key '{key}'"):
        runs_of(ORDINARY | {"scan": {key: [4]}})
