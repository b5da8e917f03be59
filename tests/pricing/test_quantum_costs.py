import itertools

import numpy as np
import pytest

from helpers import brute_force_state, circuit_of, problem_of, sine
from kvn_plasma import run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.core.fock import relabel
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.pricing import free_oracles as costs
from kvn_plasma.pricing.shots import shots_for
from kvn_plasma.qsvt.oracles import Oracles
from kvn_plasma.qsvt.readout import Readout, shot_variance
from scripts.analysis.connectivity import connectivity
from scripts.analysis.measures import fitted_order


def plasma_oracles(points, order):
    model = PlasmaModel(resolve(sine(grid={"points": points}, plasma={"density": "2 + cos(x)"})))
    return model, Oracles(model.sets_of, model.size, order, 1.0, 3)


@pytest.mark.parametrize(("points", "order"), [([3], 3), ([4], 2), ([3, 3], 2)])
def test_every_slot_of_the_oracles_rebuilds_h_with_no_entry_twice(points, order):
    model, oracles = plasma_oracles(points, order)
    h = 1j * problem_of(model.case.model_dump() | {"kvn": {"order": order}}).hamiltonian.matrix
    signs = list(itertools.product((1, -1), repeat=3))
    for column in range(0, h.shape[0], 1 + h.shape[0] // 90):
        slots = itertools.product(range(order), range(connectivity(len(points))), signs)
        answers = list(filter(None, (oracles.query(column, *slot) for slot in slots)))
        expected = h[:, [column]].tocoo()
        assert len(answers) == expected.nnz
        assert dict(answers) == pytest.approx(dict(zip(expected.row, expected.data, strict=True)))


def test_the_oracles_answer_on_a_grid_that_no_machine_holds():
    model, oracles = plasma_oracles([4096] * 3, 3)
    u_x, e_x = 123_456_789, 3 * model.cells + 123_456_789
    index = relabel([u_x, u_x, 8 * model.cells + 5], model.size)
    assert index > 2**64
    column = dict(oracles.column(index))
    assert 0 < len(column) <= 3 * 12 * 8
    # Turning one of two particles of u_x into E_x has the amplitude -ω_p·√2.
    x = u_x // 4096**2 - 2048
    row = relabel([u_x, e_x, 8 * model.cells + 5], model.size)
    assert column[row] == pytest.approx(1j * np.sqrt((2 + np.cos(x)) / 4) * np.sqrt(2))
    for row, value in column.items():
        assert dict(oracles.column(row))[index] == pytest.approx(np.conj(value))


@pytest.mark.parametrize("amplify", [False, True])
@pytest.mark.parametrize("variable", [1, 3])
def test_shots_give_the_signed_value_with_the_predicted_error(variable, amplify):
    case = sine(time={"steps": 1}, qsvt={"amplify": amplify})
    problem, exact = problem_of(case), scaled_state(run_case(case))[-1, variable]
    circuit = circuit_of(problem)
    readout = Readout(problem.hamiltonian, circuit, problem.initial, variable)
    assert readout.estimate(1000, 7) == readout.estimate(1000, 7)
    assert readout.estimate(400_000, 0) == pytest.approx(exact, rel=0.1)
    shots = np.array([200, 2000, 20000])
    errors = [
        np.sqrt(np.mean([(readout.estimate(n, n + k) - exact) ** 2 for k in range(80)]))
        for n in shots
    ]
    assert fitted_order(shots, errors) == pytest.approx(-0.5, abs=0.06)
    state = sum(np.square(problem_state(problem)))
    predicted = np.sqrt(shot_variance(exact, state, 1.0, circuit.gain) / shots)
    assert errors == pytest.approx(predicted, rel=0.25)
    if amplify:  # and so the count of shots for an error is the one that gave it
        needed = [shots_for(problem.initial, 2, 1.0, error, exact) for error in errors]
        assert np.mean(needed / shots) == pytest.approx(1, rel=0.3)


def problem_state(problem):
    return brute_force_state(problem.initial, problem.settings.kvn.order, problem.rescale)


@pytest.mark.parametrize("encoding", ["frobenius", "spectral", "sparse_access"])
def test_the_resources_are_those_of_the_real_circuit(encoding):
    case = sine(time={"dt": 0.5, "steps": 1})
    (row,) = (r for r in costs.resources(problem_of(case), 1e-4) if r.normalization == encoding)
    key = "block_encoding" if encoding == "sparse_access" else "normalization"
    problem = problem_of(case | {"qsvt": {key: encoding, "tolerance": 1e-4, "amplify": True}})
    circuit = circuit_of(problem)
    assert (row.qubits, row.queries, row.kind) == (circuit.qubits, circuit.queries, "exact")
    assert row.two_qubit_gates == costs.counted_gates(circuit.gates)
    assert row.alpha == pytest.approx(problem.encoding.alpha)
    assert problem.series.error <= 1e-4


@pytest.mark.parametrize("order", [1, 2, 3])
def test_bounds_stand_in_where_h_is_not_built(order, monkeypatch):
    problem = problem_of(sine(kvn={"order": order}))
    exact = costs.resources(problem, 1e-3)
    monkeypatch.setattr(costs, "MOST_ENTRIES", 0)
    for true, bound in list(zip(exact, costs.resources(problem, 1e-3), strict=True))[1:]:
        assert bound.kind == "upper bound"
        assert bound.alpha >= true.alpha * (1 - 1e-12)
