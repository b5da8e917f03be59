import json

import numpy as np
import pytest

from kvn_plasma import InteractionSystem, KvnError, error_budget, export_case, price_case, run_case
from kvn_plasma.accuracy.observable import final_value
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.models import model_of
from kvn_plasma.output.qasm import whole_run
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.qsvt.gates import run as run_gates
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.qsvt.registers import Registers

#: Without advection and magnetic force, a flow along k only oscillates: u = u(0)·cos t.
WAVE = {
    "grid": {"points": [8], "length": 5, "origin": 0.3},
    "initial": {"u_x": "0.2*cos(4*pi*x/5 + 1)"},
    "terms": {"advection": 0},
    "time": {"dt": 0.5, "steps": 4},
}


@pytest.mark.parametrize("points", [5, 8, 200])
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
    assert final_value(run) == pytest.approx(start * np.cos(2), abs=1e-8)


@pytest.mark.parametrize("time", [{}, {"dt": 2, "steps": 1}, {"save_every": 3}])
def test_the_error_is_taken_at_the_end_over_the_largest_size_between_the_steps(time):
    # The wave of 4 periods folds onto that of 1. Both go as sin t, whose peak no step meets.
    initial = {"u_x": "0.2*cos(2*pi*x/5) + 0.02*cos(8*pi*x/5)"}
    changes = {"grid": {"points": [5], "origin": 0}, "initial": initial, "time": time}
    case = merge(WAVE, changes | {"observable": {"field": "E_x", "mode": [1]}})
    assert error_budget(case, "rk4")["total"] == pytest.approx(0.1 * np.sin(2), rel=1e-4)


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        ({"field": "u_x", "mode": [1]}, r"stays 0.*mode: \[2\]"),
        ({"field": "u_y", "point": [1]}, "All of u_y does"),
        ({"field": "u_x", "mode": [5]}, r"up to \[4\]"),
    ],
)
def test_a_number_that_is_0_or_off_the_grid_is_refused(wanted, words):
    case = merge(WAVE, {"initial": {"u_y": 0}, "observable": wanted})
    with pytest.raises(KvnError, match=words):
        error_budget(case, "rk4")


@pytest.mark.parametrize("field", ["B_z", "u_x"])
@pytest.mark.parametrize("place", [{"mode": [1, -2]}, {"mode": [0, 0]}, {"point": [1.7, -2.4]}])
def test_the_weights_give_the_fourier_series_of_the_physical_field(field, place):
    case = {
        "grid": {"points": [5, 7], "origin": [0.3, -3]},
        "plasma": {"mass": 3, "density": "2 + sin(2*pi*x/5)"},
        "initial": {"B_z": "2 + sin(2*pi*(x/5 - 2*y/7) + 0.4)", "u_x": "0.1*cos(2*pi*y/7)"},
        "time": {"dt": 0.5, "steps": 1},
        "kvn": {"background": "mean"},
        "observable": {"field": field, **place},
    }
    run = run_case(case, "rk4")
    x, y = np.meshgrid(run.x, run.y, indexing="ij")

    def coefficient(k, q):
        return (run[field].values[-1] * np.exp(-2j * np.pi * (k * x / 5 + q * y / 7))).mean()

    if "mode" in place:
        expected = coefficient(*place["mode"])
    else:
        expected = sum(
            coefficient(k, q) * np.exp(2j * np.pi * (k * 1.7 / 5 - q * 2.4 / 7))
            for k in range(-2, 3)
            for q in range(-3, 4)
        )
    assert final_value(run) == pytest.approx(expected)


def test_the_exported_circuit_reads_a_point_between_cells(tmp_path):
    case = {
        "grid": {"points": 3, "length": "2*pi"},
        "initial": {"u_x": "1e-4*cos(x)"},
        "time": {"dt": 1, "steps": 1},
        "kvn": {"protocol": "coherent", "order": 1},
        "observable": {"field": "E_x", "point": [0.4]},
    }
    _, key = export_case(case, tmp_path / "c.qasm")
    weights = json.loads(key.read_text())["observable"]
    x = whole_run(CircuitInputs(resolve(case))).variables()
    read = x[weights["variables"]] @ weights["real"]
    assert read == pytest.approx(1e-4 * np.cos(0.4) * np.sin(1), rel=1e-8)
    assert read == pytest.approx(final_value(run_case(case)), rel=1e-8)


@pytest.mark.parametrize("shape", [(5, 4), (100, 3)])
def test_the_priced_gates_load_the_weights_of_a_point(shape):
    reading = Reading(1, cell=(2.3, -0.6), factor=3)
    registers = Registers(2, shape, 1)
    (vector,) = reading.parts(shape)
    gates = vector.gates(registers, 0, registers.qubits)
    state = run_gates(gates).get_vector()
    variables, weights = reading.weights(shape)
    unoccupied = registers.value(variables) - 2 ** registers.occupied(0)
    assert vector.norm(registers) * state[unoccupied] == pytest.approx(weights, abs=1e-12)


def test_reading_a_point_takes_no_more_gates_on_a_longer_axis():
    def rotations(points):
        case = merge(WAVE, {"grid": {"points": [points]}, "kvn": {"protocol": "coherent"}})
        price = price_case(case | {"observable": {"field": "u_x", "point": [1.234]}})["end_to_end"]
        return price["stages"]["readout"]["t"] / price["repetitions"]

    assert rotations(2**20) < 2 * rotations(2**8)


def test_under_continuity_the_error_of_u_is_that_of_its_linear_part():
    # The true harmonic of u is -A²·sin 2x·sin 2t/4, and the factor √n adds half as much again.
    case = {
        "grid": {"points": 32, "length": "2*pi", "accuracy": 6},
        "plasma": {"continuity": True},
        "initial": {"u_x": "1e-3*sin(x)"},
        "time": {"dt": "pi/4", "steps": 1},
        "observable": {"field": "u_x", "mode": [2]},
    }
    budget = error_budget(case, "rk4")
    assert (budget["model"], budget["total"]) == pytest.approx((0.5, 0.5), rel=0.01)


def test_a_system_names_a_variable():
    system = InteractionSystem(2, [([0, 1], [1, -1])])
    case = system.case([0, 1], time={"dt": 1, "steps": 1}, observable={"field": "x0"})
    assert final_value(run_case(case, "rk4"), model_of(case)) == pytest.approx(np.sin(1))
