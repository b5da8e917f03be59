"""The circuit from elementary gates: its block, its preparation, its runs and its export."""

import json

import numpy as np
import pytest
import yaml

from helpers import CASES, problem_of, sine
from kvn_plasma import run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli import main
from kvn_plasma.core.encoding import Encoder
from kvn_plasma.output.qasm import whole_run, write_circuit
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.qsvt import estimation
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.gates import run, width, zero_branch
from kvn_plasma.qsvt.preparation import prepare
from kvn_plasma.qsvt.reading import OBSERVABLES, typical
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import Values, Waves, vector_of
from scripts.analysis.query_check import block_error, column_error

pytestmark = pytest.mark.filterwarnings("ignore::kvn_plasma.KvnWarning")


def stencil(points, order, **changes):
    case = sine(grid={"points": points}, kvn={"order": order, "rescale": 0.7})
    return merge(merge(case, {"qsvt": {"block_encoding": "stencil"}}), changes)


MAGNETISED = {"initial": {"B_z": "2 + cos(2*pi*x/Lx)"}, "kvn": {"background": "mean"}}


@pytest.mark.parametrize(
    "case",
    [
        stencil([3], 2),
        stencil([8], 2),
        stencil([11], 2),
        stencil([4], 3),
        stencil([4], 2, **MAGNETISED),
        stencil([3, 5], 1, **MAGNETISED),
        stencil([3, 4, 3], 1, **MAGNETISED),
        stencil([5], 2, terms={"electric": 0}),
    ],
)
def test_the_block_is_h_over_alpha_in_qulacs(case):
    encoding = problem_of(case).encoding
    assert block_error(encoding) < 1e-12
    assert encoding.defect() < 1e-12


CASE_D = {**yaml.safe_load((CASES / "case_d.yaml").read_text()), "runs": None}
UNEVEN = {"grid": {"spacing": [1, 0.7, 1.3]}, **MAGNETISED}


@pytest.mark.parametrize(
    "case",
    [
        CASE_D,
        merge(CASE_D, {"kvn": {"background": "mean", "order": 3}}),
        stencil([1024] * 3, 2, **MAGNETISED),
        stencil([20, 11, 6], 2, **UNEVEN),
        stencil([5], 4),
        stencil([2**20, 13], 2, grid={"accuracy": 6}, plasma={"continuity": True}),
    ],
)
def test_a_query_gives_the_columns_of_the_oracles_at_any_size(case):
    inputs = CircuitInputs(resolve(case))
    assert column_error(inputs.stencil, inputs.model, samples=4) < 1e-12


def test_both_checks_show_a_wrong_rescale():
    inputs = CircuitInputs(resolve(stencil([8], 2)))
    wrong = Stencil(inputs.model.lattice, 2, 0.71)
    assert wrong.alpha < inputs.stencil.alpha
    wrong.rescale = 0.7
    inputs.problem.encoding.stencil = wrong
    assert min(column_error(wrong, inputs.model), block_error(inputs.problem.encoding)) > 1e-4


def test_a_query_grows_as_the_logarithm_of_the_grid():
    stencils = [CircuitInputs(resolve(stencil([2**bits] * 3, 2))).stencil for bits in (8, 16, 24)]
    small, middle, large = (Counts.of([s.query()], s.qubits).toffoli for s in stencils)
    assert large - middle == middle - small < small
    assert len({s.alpha for s in stencils}) == 1


@pytest.mark.parametrize(
    ("points", "order", "u", "kind"),
    [
        ([8], 1, "1", Waves),
        ([20], 2, "0.3 + sin(2*pi*x/Lx + 1)", Waves),
        ([7], 2, "exp(sin(2*pi*x/Lx))", Values),
        ([6, 5], 1, "sin(2*pi*x/Lx)*cos(4*pi*y/Ly)", Waves),
        ([3], 3, "x + 0.2", Values),
        ([4], 3, "-0.8", Waves),
    ],
)
def test_the_gates_prepare_the_hermite_state(points, order, u, kind):
    case = stencil(points, order) | {"initial": {"u_x": u, "E_x": 0.2}}
    problem = problem_of(case)
    registers, vector = problem.encoding.stencil.registers, vector_of(problem.initial, points)
    assert isinstance(vector, kind)
    state = zero_branch(run([prepare(registers, vector, 0.7)]), registers.qubits)
    # The encoded zero is the vacuum and -P/√2, which is left out.
    encode = Encoder(problem.hamiltonian.space, 0.7)
    expected = encode(problem.initial)
    expected[1:] -= encode(0 * problem.initial)[1:]
    assert abs(problem.hamiltonian.matrix @ encode(0 * problem.initial)).max() < 1e-15
    assert abs(state - registers.embedding @ expected / np.linalg.norm(expected)).max() < 1e-13


def test_a_few_modes_are_prepared_in_logarithmic_gates_on_any_number_of_points():
    counts = []
    for points in (10**3, 10**6, 10**12):
        inputs = CircuitInputs(resolve(stencil([points], 2)))
        gate = prepare(inputs.stencil.registers, inputs.vector, 1)
        counts.append(Counts.of([gate], len(gate.targets)).gates)
    assert counts[0] < counts[1] < 2.2 * counts[0]
    assert counts[2] < 2.2 * counts[1]


@pytest.mark.parametrize(
    ("changes", "preparation"),
    [
        ({"kvn": {"protocol": "reencode"}}, "gates"),
        ({"kvn": {"protocol": "coherent"}, "qsvt": {"truncation": 2}}, "loaded"),
        ({"kvn": {"protocol": "coherent", "order": 1}, "qsvt": {"amplify": True}}, "gates"),
    ],
)
def test_both_engines_agree(changes, preparation):
    case = merge(stencil([4], 2, time={"steps": 3}), changes)
    circuit, polynomial = (
        run_case(merge(case, {"qsvt": {"engine": engine}}), "qsvt")
        for engine in ("circuit", "polynomial")
    )
    assert circuit.attrs["preparation"] == preparation
    assert abs(scaled_state(circuit) - scaled_state(polynomial)).max() < 1e-11


@pytest.mark.parametrize("points", range(3, 9))
@pytest.mark.parametrize("u", ["sin(2*pi*x/Lx)", "exp(x)"])
def test_a_small_case_is_exported_on_22_qubits(points, u):
    case = stencil([points], 2, initial={"u_x": u}, qsvt={"amplify": True}, time={"steps": 1})
    circuit = whole_run(CircuitInputs(resolve(case)))
    assert Counts.of(circuit.gates, circuit.qubits).qubits <= 22


@pytest.mark.parametrize(
    "case",
    [
        stencil([4], 2, time={"tau": 0.3}, qsvt={"truncation": 1}),
        stencil([5], 1, qsvt={"amplify": True, "tolerance": 1e-3}, **MAGNETISED),
    ],
)
def test_qiskit_reads_runs_and_counts_the_export(case, tmp_path):
    from qiskit import qasm2
    from qiskit.quantum_info import Statevector

    case = merge(case, {"time": {"steps": 1}})
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
    main(["export", str(tmp_path / "case.yaml"), "--output", str(tmp_path / "c.qasm")])
    circuit = qasm2.load(tmp_path / "c.qasm", strict=True)
    key, uses = json.loads((tmp_path / "c.json").read_text()), circuit.count_ops()
    assert uses["query_0"] + uses["query_controlled_0"] == key["queries"]
    assert (tmp_path / "c.qasm").read_text().count("gate query_0 ") == 1
    state, circuit = Statevector(circuit).data, circuit.decompose("query*")
    x = key["scale"] * state[key["readout"]] / state[key["vacuum"]]
    x += np.repeat([key["background"].get(f, 0) for f in key["fields"]], key["points"][0])
    polynomial = run_case(merge(case, {"qsvt": {"engine": "polynomial"}}), "qsvt")
    assert abs(x - scaled_state(polynomial)[-1]).max() < 1e-9

    eighths = np.array([4 * gate.params[0] / np.pi for gate in circuit.data if gate.params])
    whole = abs(eighths - eighths.round()) < 1e-13
    counts = key["counts"]
    assert (counts.pop("qubits"), sum(counts.values())) == (circuit.num_qubits, circuit.size())
    assert counts["toffoli"] == circuit.count_ops()["ccx"]
    assert counts["toffoli"] == key["priced"]["toffoli"] + key["priced"]["measured"]
    assert counts["rotations"] == np.count_nonzero(~whole)
    assert counts["t"] == np.count_nonzero(eighths[whole].round() % 2)
    assert max(len(gate.qubits) for gate in circuit.data) == 3


TOP = {
    "equations": {"a": "-b*c/6", "b": "2*c*a/3", "c": "-a*b/2"},
    "initial": {"a": 0.5, "b": -0.3, "c": 1},
}
KDV = {
    "grid": {"points": [8], "spacing": [2]},
    "equations": {"u": "-u*dx(u) - dx(dx(dx(u)))"},
    "initial": {"u": "0.5*sin(pi*x/8)"},
}


@pytest.mark.parametrize("problem", [TOP, KDV])
def test_qiskit_runs_the_export_of_a_users_equations(problem, tmp_path):
    from qiskit import qasm2
    from qiskit.quantum_info import Statevector

    settings = {"time": {"dt": 0.1, "steps": 1}, "qsvt": {"tolerance": 1e-4}}
    case = problem | settings | {"kvn": {"order": 2, "rescale": 2, "protocol": "coherent"}}
    write_circuit(resolve(case), tmp_path / "c.qasm")
    key = json.loads((tmp_path / "c.json").read_text())
    state = Statevector(qasm2.load(tmp_path / "c.qasm", strict=True))
    x = (key["scale"] * state.data[key["readout"]] / state.data[key["vacuum"]]).real
    expected = run_case(case, "expm")
    for name, row in zip(key["fields"], x.reshape(-1, *key["points"]), strict=True):
        start, end = expected[name].values
        assert abs(row / key["scales"][name] - end).max() < 0.01 * abs(end - start).max()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"kvn": {"order": 4}}, "kvn.order: must be at most 3"),
        ({"plasma": {"density": "2 + (x > 2)"}, "grid": {"points": 2**14}}, "density: .* a jump"),
        ({"initial": {"u_x": 0, "E_x": 0}}, "fields are 0"),
        ({"grid": {"points": [1024] * 3}}, "too large to write"),
        ({"time": {"steps": 10**5}}, "Shorten the run"),
    ],
)
def test_an_export_that_cannot_be_made_is_refused(changes, message, tmp_path):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(sine(**changes)))
    with pytest.raises(SystemExit, match=message):
        main(["export", str(tmp_path / "case.yaml"), "--output", str(tmp_path / "c.qasm")])
    assert [path.name for path in tmp_path.iterdir()] == ["case.yaml"]


@pytest.mark.parametrize("observable", OBSERVABLES)
@pytest.mark.parametrize("sign", [1, -1])
def test_amplitude_estimation_gives_a_signed_value(observable, sign):
    u = f"{sign}*(0.6*cos(2*pi*x/Lx) + 0.2)"
    case = stencil([4], 2, initial={"u_x": u}, time={"steps": 1}, kvn={"rescale": 2})
    inputs, field = CircuitInputs(resolve(case)), scaled_state(run_case(case))[-1, :4]
    exact = {"point": field[0], "mode": (field[0] - field[2]) / 2, "mean": field.mean()}[observable]
    circuit, registers = whole_run(inputs).evolution, inputs.stencil.registers
    weights = typical(observable, registers.shape)
    reader = estimation.Estimation(registers, inputs.vector, 2, weights, circuit.gain)
    sine = run(reader.circuit(circuit.gates)).get_amplitude(0)
    assert reader.value(np.arcsin(sine.real)) == pytest.approx(exact, abs=1e-5)


@pytest.mark.parametrize("uses", [5, 6, 11])
def test_qulacs_runs_the_whole_estimate_with_its_counter(uses):
    inputs = CircuitInputs(resolve(stencil([4], 1, time={"steps": 1}, qsvt={"tolerance": 1e-3})))
    evolution, registers = whole_run(inputs).evolution, inputs.stencil.registers
    reader = estimation.Estimation(registers, inputs.vector, 0.7, estimation.point(1), 2)
    circuit = reader.circuit(evolution.gates)
    estimate = estimation.PhaseEstimation(uses, width(circuit))
    state, bits = run(estimate.gates(circuit)).get_vector(), len(estimate.register)
    found = (abs(state.reshape(4, *[2] * bits, -1)[0]) ** 2).sum(axis=-1).T.ravel()
    assert found == pytest.approx(
        estimate.chances(estimation.return_amplitudes(circuit, uses)), abs=1e-12
    )
    angle = np.arcsin(run(circuit).get_amplitude(0).real)
    assert np.sqrt(found @ (estimate.angles - angle) ** 2) < np.pi / (2 * uses)


@pytest.mark.parametrize("error", [0.05, 3e-3, np.pi / 2 / 1021.5])
def test_the_uses_give_the_error_that_is_priced_at_any_angle(error):
    estimate, spreads = estimation.PhaseEstimation(estimation.uses_for(error), 1), []
    for angle in np.linspace(0, 1.2, 200):
        chances = estimate.chances(np.cos((np.pi - 2 * angle) * np.arange(estimate.uses + 1)))
        spreads.append(np.sqrt(chances @ (estimate.angles - angle) ** 2))
    assert 0.9 * error < np.median(spreads) <= max(spreads) < error


def test_a_circuit_past_simulation_has_each_query_as_one_gate(tmp_path):
    from qiskit import qasm2

    write_circuit(resolve(stencil([256], 2, time={"steps": 20})), tmp_path / "c.qasm")
    circuit = qasm2.load(tmp_path / "c.qasm", strict=True)
    key, uses = json.loads((tmp_path / "c.json").read_text()), circuit.count_ops()
    assert uses["query"] + uses["query_controlled"] == key["queries"]
    assert (tmp_path / "c.qasm").read_text().count("gate ") == 2
    assert circuit.decompose("query*").count_ops()["ccx"] == key["counts"]["toffoli"]
