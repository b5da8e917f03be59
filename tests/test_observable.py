import numpy as np
import pytest

from kvn_plasma import InteractionSystem, KvnError, run_case, scaled_state
from kvn_plasma.accuracy.observable import observable_error, observable_values, reading_of
from kvn_plasma.case.load import merge, resolve
from kvn_plasma.models import model_of

#: Without advection and magnetic force, a flow along k only oscillates: u = u(0)·cos t.
WAVE = {
    "grid": {"points": [8], "length": 5, "origin": 0.3},
    "initial": {"u_x": "0.2*cos(4*pi*x/5 + 1)"},
    "terms": {"advection": 0},
    "time": {"dt": 0.5, "steps": 4},
}


@pytest.mark.parametrize("points", [5, 8])
@pytest.mark.parametrize(
    ("place", "start"),
    [
        ({"mode": [2]}, 0.1 * np.exp(1j)),
        ({"point": [1.234]}, 0.2 * np.cos(0.8 * np.pi * 1.234 + 1)),
    ],
)
def test_the_number_is_the_same_on_any_grid(points, place, start):
    case = merge(WAVE, {"grid": {"points": [points]}, "observable": {"field": "u_x", **place}})
    run = run_case(case, "rk4")
    assert observable_values(run) == pytest.approx(start * np.cos(run.time.values), abs=1e-8)


def test_the_error_is_taken_at_the_end_over_the_largest_size():
    case = WAVE | {"observable": {"field": "u_x", "mode": [2]}}
    slower = merge(case, {"plasma": {"density": 0.81}, "grid": {"points": [6]}})
    error = observable_error(run_case(slower, "rk4"), run_case(case, "rk4"))
    assert error == pytest.approx(abs(np.cos(1.8) - np.cos(2)), rel=1e-6)


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        ({"field": "u_x", "mode": [1]}, r"stays 0.*mode: \[2\]"),
        ({"field": "u_y", "point": [1]}, "All of u_y does"),
        ({"field": "u_x", "mode": [5]}, r"up to \[4\]"),
    ],
)
def test_a_number_that_is_0_or_off_the_grid_is_refused(wanted, words):
    run = run_case(merge(WAVE, {"initial": {"u_y": 0}, "observable": wanted}), "rk4")
    with pytest.raises(KvnError, match=words):
        observable_error(run, run)


@pytest.mark.parametrize("field", ["B_z", "u_x"])
@pytest.mark.parametrize("place", [{"mode": [1, -2]}, {"mode": [0, 0]}, {"point": [1.3, -2]}])
def test_the_reading_gives_the_number_from_the_variables(field, place):
    case = {
        "grid": {"points": [4, 6], "origin": [0.3, -3]},
        "plasma": {"mass": 3, "density": "2 + sin(pi*x/2)"},
        "initial": {"B_z": "2 + sin(2*pi*(x/4 - y/3) + 0.4)", "u_x": "0.1*cos(pi*y/3)"},
        "time": {"dt": 0.5, "steps": 1},
        "kvn": {"background": "mean"},
        "observable": {"field": field, **place},
    }
    model, run = model_of(resolve(case)), run_case(case, "rk4")
    reading, x = reading_of(model), scaled_state(run)[-1] - model.uniform(model.background)
    variables, weights = reading.weights(model.shape)
    assert x[variables] @ weights + reading.constant == pytest.approx(observable_values(run)[-1])


def test_a_system_names_a_variable():
    system = InteractionSystem(2, [([0, 1], [1, -1])])
    case = system.case([0, 1], time={"dt": 1, "steps": 1}, observable={"field": "x0"})
    values = observable_values(run_case(case, "rk4"), model_of(case))
    assert values == pytest.approx([0, np.sin(1)])
