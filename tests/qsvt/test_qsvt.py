import re

import numpy as np
import pytest
from scipy import sparse

from helpers import problem_of, random_system, sine
from kvn_plasma import KvnError, relative_error, run_case, scaled_state
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.qsvt import phases
from kvn_plasma.qsvt.eigenbasis import Eigenbasis
from kvn_plasma.qsvt.gates import apply, loaded_state, zero_branch
from kvn_plasma.qsvt.series import Series, paper_bound, smallest_truncation
from kvn_plasma.routes.plan import choose_route

THREE_POINTS = sine(
    grid={"points": 3}, plasma={"density": "2 + x/2"}, time={"dt": 0.05, "steps": 2}
)


@pytest.mark.parametrize(("tau", "truncation"), [(0.01, 1), (1, 2), (1, 12), (25, 18), (60, 45)])
def test_phases_make_the_polynomial(tau, truncation):
    series = Series(tau, truncation)
    found = phases.find_phases(series)
    for x in (-0.9, 0.0, 0.35, 1.0):
        signal = np.array([[x, 1j * np.sqrt(1 - x * x)], [1j * np.sqrt(1 - x * x), x]])
        parts = []
        for angles in (found.cos, found.sin):
            turns = [np.diag(np.exp([1j * angle, -1j * angle])) for angle in angles]
            product = np.linalg.multi_dot([m for turn in turns for m in (signal, turn)][1:])
            parts.append(product[0, 0].imag / found.scale)
        value = parts[0] - 1j * parts[1]
        assert value == pytest.approx(series(np.array(x)), abs=1e-11)
        assert abs(value - np.exp(-1j * tau * x)) <= paper_bound(tau, truncation) + 1e-11


def test_phases_that_miss_are_refused(monkeypatch):
    solve = phases._solve
    monkeypatch.setattr(
        phases, "_solve", lambda *a, **k: [phase + 1e-8 for phase in solve(*a, **k)]
    )
    with pytest.raises(KvnError, match="miss the polynomial"):
        phases.find_phases(Series(1, 3))


@pytest.mark.parametrize("tau", [0.3, 1, 25, 400])
def test_auto_truncation_meets_the_tolerance_without_waste(tau):
    truncation = smallest_truncation(tau, 1e-8)
    assert Series(tau, truncation).error <= 1e-8 < Series(tau, truncation - 2).error


def test_an_r_too_small_is_refused_with_one_that_works():
    case = sine(time={"tau": 25, "steps": 1}, qsvt={"truncation": 5, "engine": "polynomial"})
    with pytest.raises(KvnError, match=r"qsvt\.truncation: R = 5 is too small") as refusal:
        run_case(case, "qsvt")
    case["qsvt"]["truncation"] = int(re.search(r"at least R = (\d+)", str(refusal.value))[1])
    expected = scaled_state(run_case(case, "expm"))
    assert scaled_state(run_case(case, "qsvt")) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("splits", [True, False])
def test_the_eigenbasis_diagonalises_h(splits):
    hamiltonian = problem_of(sine()).hamiltonian if splits else Hamiltonian(random_system(0), 3, 1)
    basis, h = Eigenbasis.of(hamiltonian.matrix), 1j * hamiltonian.matrix.toarray()
    assert (basis.rotation.size == 0) == splits
    v = np.transpose([basis.analyse(unit) for unit in np.eye(len(h))])
    assert v @ v.conj().T == pytest.approx(np.eye(len(h)), abs=1e-12)
    assert v @ h @ v.conj().T == pytest.approx(np.diag(basis.energies), abs=1e-12)
    assert basis.synthesise(v[:, 3]) == pytest.approx(np.eye(len(h))[3], abs=1e-12)


def as_matrix(gates, qubits):
    """The product of a gate list, multiplied out without Qulacs."""
    total, index = sparse.eye_array(2**qubits, format="csr"), np.arange(2**qubits)
    for gate in gates:
        order = [*gate.targets, *(q for q in range(qubits) if q not in gate.targets)]
        place = sum(((index >> qubit) & 1) << k for k, qubit in enumerate(order))
        idle = sparse.eye_array(2 ** (qubits - len(gate.targets)))
        total = (
            sparse.kron(idle, sparse.csr_array(gate.matrix), format="csr")[place][:, place] @ total
        )
    return total


@pytest.mark.parametrize(
    "case",
    [
        THREE_POINTS,
        sine(kvn={"order": 1}),
        sine(grid={"points": [3, 3]}, kvn={"order": 1}, terms={"curl": 0}),
    ],
)
def test_sparse_access_is_a_hermitian_unitary_with_the_block_h(case):
    problem = problem_of(case | {"qsvt": {"block_encoding": "sparse_access"}})
    encoding, h = problem.encoding, 1j * problem.hamiltonian.matrix.toarray()
    alpha = np.count_nonzero(h, axis=0).max() ** 2 * abs(h).max()
    assert problem.encoding.alpha == pytest.approx(alpha)
    assert encoding.defect() < 1e-13
    state = loaded_state(np.eye(len(h))[2], encoding.system_qubits, encoding.ancillas)
    apply([encoding.query()], state)
    column = zero_branch(state, encoding.system_qubits)[: len(h)]
    assert column == pytest.approx(h[:, 2] / alpha, abs=1e-14)
    if encoding.qubits <= 14:
        u = as_matrix(encoding.query().parts, encoding.qubits)
        assert abs(u - u.conj().T).max() < 1e-14
        assert abs(u @ u.conj().T - sparse.eye_array(u.shape[0])).max() < 1e-14
        assert u[: len(h), : len(h)].toarray() == pytest.approx(h / alpha, abs=1e-14)


def test_the_series_encoding_is_as_nearly_unitary_as_it_says():
    case = sine(qsvt={"block_encoding": "series", "normalization": 200, "engine": "circuit"})
    problem = problem_of(case)
    assert 1e-13 < problem.encoding.defect() < (problem.hamiltonian.spectral_norm / 200) ** 4 / 4
    with pytest.raises(KvnError, match="would miss being unitary"):
        run_case(sine(qsvt={"block_encoding": "series"}), "qsvt")


@pytest.mark.parametrize("protocol", ["coherent", "reencode"])
@pytest.mark.parametrize(
    ("case", "qsvt"),
    [
        (sine(kvn={"order": 3}), {}),
        (sine(time={"tau": 25, "steps": 2}), {"truncation": 18}),
        (sine(), {"amplify": True, "truncation": 2}),
        (sine(), {"block_encoding": "series", "normalization": 2000}),
        (THREE_POINTS, {"block_encoding": "sparse_access"}),
        (sine(kvn={"order": 1}), {"block_encoding": "sparse_access", "amplify": True}),
    ],
)
def test_the_circuit_equals_the_polynomial(case, qsvt, protocol):
    case = case | {"kvn": case.get("kvn", {}) | {"protocol": protocol}}
    circuit, polynomial = (
        run_case(case | {"qsvt": qsvt | {"engine": engine}}, "qsvt")
        for engine in ("circuit", "polynomial")
    )
    assert "queries" in circuit.attrs
    assert scaled_state(circuit) == pytest.approx(scaled_state(polynomial), abs=1e-10)


def test_auto_takes_the_circuit_up_to_its_stated_size():
    problems = [problem_of(sine(grid={"points": 8}, kvn={"order": m})) for m in (2, 3, 4)]
    engines = [choose_route(problem, "qsvt")[0].engine for problem in problems]
    assert engines == ["circuit", "circuit", "polynomial"]


@pytest.mark.parametrize("truncation", [2, 5])
def test_amplification_lifts_a_quarter_to_one(truncation):
    plain, amplified = (
        run_case(sine(qsvt={"truncation": truncation, "amplify": amplify}), "qsvt").attrs
        for amplify in (False, True)
    )
    error = Series(1, truncation).error
    assert plain["success_probability"] == pytest.approx(0.25, abs=error + 1e-6)
    assert amplified["success_probability"] == pytest.approx(1, abs=error + 1e-11)
    assert (plain["queries"], amplified["queries"]) == (2 * truncation + 1, 6 * truncation + 3)


SI = {
    "grid": {"points": 8, "length": 0.01},
    "plasma": {"charge": -1.6e-19, "mass": 9.1e-31, "permittivity": 8.9e-12, "density": 1e18},
    "initial": {"u_x": "1e5*sin(2*pi*x/Lx)"},
    "time": {"dt": 1e-12, "steps": 20},
}


def test_the_circuit_is_not_run_where_rounding_would_swamp_the_fields():
    truth, auto = run_case(SI, "rk4"), run_case(SI, "qsvt")
    assert auto.attrs["engine"] == "polynomial"
    assert relative_error(auto, truth).max() < 1e-6
    with pytest.raises(KvnError, match=r"Set kvn\.rescale near 1e-14"):
        run_case(SI | {"qsvt": {"engine": "circuit"}}, "qsvt")
    rescaled = run_case(SI | {"kvn": {"rescale": 1e-14}}, "qsvt")
    assert rescaled.attrs["engine"] == "circuit"
    assert relative_error(rescaled, truth).max() < 1e-6
