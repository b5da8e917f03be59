"""No wrong answer passes for a right one: the errors, the warnings, and the check of `kvn run`."""

import json

import numpy as np
import pytest

from helpers import random_system, sine
from kvn_plasma import KvnError, field_errors, open_trajectory, relative_error, run_case, solve
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli import main

WAVE = {
    "grid": {"points": 6},
    "initial": {"E_y": "1e-4*sin(2*pi*x/Lx)", "B_z": 1.5},
    "time": {"dt": 0.25, "end": 12},
    "kvn": {"rescale": 1e6, "protocol": "coherent"},
}
RIGHT = merge(WAVE, {"kvn": {"background": "mean"}})
# The flow is the weak field here, and the largest one is not weak at all.
DRIFT = {
    "grid": {"points": [3, 3]},
    "plasma": {"density": 1e-6},
    "initial": {"E_y": 0.2, "B_z": 1},
    "time": {"dt": 0.02, "end": 12},
    "kvn": {"order": 3},
}


def test_each_vector_is_measured_against_its_own_size():
    truth = run_case(RIGHT, "rk4")
    wave = truth.B_z - 1.5
    off = truth.assign(u_x=1.1 * truth.u_x, u_y=1.1 * truth.u_y, B_z=1.5 - wave)
    errors = field_errors(off, truth)
    assert {k: float(v.max()) for k, v in errors.items()} == pytest.approx(
        {"u": 0.1, "E": 0, "B": 2}
    )
    assert (errors.time == truth.time).all()
    assert relative_error(off, truth).max() < 1e-3


def test_an_error_in_the_mean_of_b_counts_against_that_mean():
    truth = run_case(RIGHT, "rk4")
    assert field_errors(truth.assign(B_z=truth.B_z + 0.015), truth).B.values == pytest.approx(0.01)


def test_a_vector_that_stays_zero_is_measured_against_the_largest():
    truth = run_case(sine(initial={"u_x": 2, "E_x": 0, "B_z": 0}, plasma={"mass": 1}), "rk4")
    errors = field_errors(truth.assign(B_z=truth.B_z + 0.02), truth)
    assert errors.B.values == pytest.approx(0.01)
    still = run_case(sine(initial={"u_x": 0, "E_x": 0}), "rk4")
    assert not worst_error(still, still).any()


def test_a_system_of_ones_own_has_one_vector():
    run = solve(random_system(0), [1, 0, 0, 0], "rk4", time={"dt": 1, "steps": 1})
    assert field_errors(run.assign(state=1.5 * run.state), run).state.values == pytest.approx(0.5)


def test_rk4_resolves_a_wave_beside_a_field_a_million_times_stronger():
    case = merge(WAVE, {"initial": {"E_y": 0, "E_z": "1e-6*sin(2*pi*x/Lx)"}})
    field = run_case(case, "rk4").E_z
    exact = field[0] * np.cos(np.hypot(1, np.sin(np.pi / 3)) * field.time)
    assert abs(field - exact).max() < 1e-12


@pytest.mark.parametrize(
    ("case", "remedy", "cure"),
    [
        (WAVE, "kvn.background: mean", {"background": "mean"}),
        (merge(WAVE, {"kvn": {"protocol": "reencode"}}), "kvn.background", {"background": "mean"}),
        (DRIFT, "kvn.rescale", {"rescale": "auto"}),
        (merge(RIGHT, {"kvn": {"rescale": 1}}), "kvn.rescale", {"rescale": "auto"}),
    ],
)
def test_unsafe_settings_get_a_warning_whose_remedy_works(case, remedy, cure):
    truth, wrong, cured = (
        run_case(case, "rk4"),
        run_case(case),
        run_case(merge(case, {"kvn": cure})),
    )
    assert worst_error(wrong, truth).max() > 0.1
    assert remedy in wrong.attrs["warnings"]
    assert worst_error(cured, truth).max() < 0.01
    assert cured.attrs["warnings"] == ""


def test_a_flow_along_the_field_needs_no_background():
    case = merge(WAVE, {"initial": {"E_y": 0, "B_z": 0, "B_x": 2, "u_x": "1e-4*sin(2*pi*x/Lx)"}})
    assert run_case(case).attrs["warnings"] == ""


@pytest.mark.parametrize(("amplitude", "warns"), [(1e-3, False), (0.03, False), (0.5, True)])
@pytest.mark.parametrize("field", ["u_x", "E_x"])
def test_compression_is_mentioned_only_where_it_matters(field, amplitude, warns):
    case = {"grid": {"points": 8}, "initial": {field: f"{amplitude}*sin(2*pi*x/Lx)"}}
    run = run_case(case | {"time": {"dt": 1, "end": 6}}, "rk4")
    assert ("∇·(nu)" in run.attrs["warnings"]) == warns


@pytest.mark.parametrize(
    ("case", "flags", "checked", "wrong"),
    [(WAVE, [], True, True), (RIGHT, [], True, False), (WAVE, ["--no-check"], False, False)],
)
def test_run_checks_itself_against_rk4(tmp_path, capsys, case, flags, checked, wrong):
    (tmp_path / "c.yaml").write_text(json.dumps(case))
    main(["run", str(tmp_path / "c.yaml"), "--output", str(tmp_path / "c.nc"), *flags])
    out, err = capsys.readouterr()
    assert ("errors against rk4: u " in out) == checked
    kept = open_trajectory(tmp_path / "c.nc").attrs["warnings"]
    assert ("wrong by up to" in err, "wrong by up to" in kept) == (wrong, wrong)


def test_a_data_files_warning_is_kept_in_the_trajectory(tmp_path):
    rows = "".join(f"{k + 100},0.01\n" for k in range(5))
    (tmp_path / "u.csv").write_text(f"x,u_x\n{rows}")
    run = run_case(sine(initial={"u_x": {"file": str(tmp_path / "u.csv")}}), "rk4")
    assert "u.csv" in run.attrs["warnings"]


def test_runs_in_other_boxes_or_at_other_times_are_not_compared():
    def run(points, length, dt=1):
        case = {"grid": {"points": points, "length": length}, "initial": {"u_x": 1}}
        return run_case(case | {"time": {"dt": dt, "steps": 1}}, "rk4")

    first = run([4, 6], 3)
    assert field_errors(first, run([4, 6], 3))["u"].max() == 0
    for other in (run([6, 4], 3), run([4, 6], 4), run([4, 6], 3, 0.5), run([24], 3)):
        with pytest.raises(KvnError, match="same grid and times"):
            field_errors(first, other)
