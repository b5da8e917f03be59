"""The end-to-end price, against real gate lists, real problems and Microsoft's estimator."""

import json

import numpy as np
import pytest
import yaml

from helpers import problem_of, sine
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli import main
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import end_to_end
from kvn_plasma.pricing.free_oracles import resources
from kvn_plasma.pricing.surface_code import Machine
from kvn_plasma.qsvt import estimation
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.elementary.lowering import lower
from kvn_plasma.qsvt.gates import width
from kvn_plasma.qsvt.phases import find_phases
from kvn_plasma.qsvt.reading import Reading, typical
from kvn_plasma.qsvt.series import Series

COHERENT = sine(kvn={"protocol": "coherent"}, time={"steps": 20})
#: So large an error takes so few uses that the whole estimate can be listed.
ROUGH = 1.5
PLANE = merge(
    COHERENT,
    {
        "grid": {"points": [12, 10], "origin": 0.3},
        "initial": {"u_y": "-cos(2*pi*(x/Lx - 2*y/Ly))^2/3", "B_z": "2 + sin(2*pi*y/Ly)*0.1"},
        "kvn": {"background": "mean"},
    },
)


@pytest.mark.parametrize(
    "case",
    [
        COHERENT,
        merge(PLANE, {"kvn": {"rescale": 0.1}, "time": {"steps": 1}}),
        merge(COHERENT, {"kvn": {"order": 3}, "qsvt": {"amplify": True}, "time": {"steps": 1}}),
    ],
)
def test_the_price_is_that_of_the_real_gate_list(case):
    inputs = CircuitInputs(resolve(case))
    price, stencil = end_to_end(inputs, error=ROUGH), inputs.stencil
    amplify, rescale = inputs.case.qsvt.amplify, inputs.rescale
    series = Series(
        price.alpha * inputs.clock.duration, price.queries // (3 if amplify else 1) // 2
    )
    circuit = Circuit(stencil, find_phases(series), amplify)
    weights = typical("mode", inputs.model.shape)
    reader = estimation.Estimation(stencil.registers, inputs.vector, rescale, weights, circuit.gain)
    once = reader.circuit(circuit.gates)
    estimate = estimation.PhaseEstimation(price.repetitions, width(once))
    operations = lower(estimate.gates(once), estimate.qubits)
    assert price.queries == circuit.queries
    assert price.toffoli == sum(op.name == "ccx" and not op.undoes for op in operations)
    assert price.logical_qubits == 1 + max(max(op.qubits) for op in operations)
    assert price.rotations == Counts.of(estimate.gates(once), estimate.qubits).rotations
    assert price.t == sum(stage["t"] for stage in price.stages.values()) > 4 * price.toffoli
    # The repetitions are those that reach the error, and the polynomial is well within it.
    allowed = ROUGH * inputs.norm / np.sqrt(inputs.model.cells) / reader.slope
    assert np.pi / 2 < 0.98 * price.repetitions * allowed < np.pi / 2 + allowed
    assert series.error < 0.02 * allowed


@pytest.mark.parametrize("error", [1e-2, 1e-6])
def test_a_long_run_makes_alpha_t_queries_and_few_more(error):
    """J_k(τ) dies away within a few τ^(1/3) past k = τ, so no shorter polynomial would do."""
    price = end_to_end(resolve(merge(COHERENT, {"time": {"dt": 50, "steps": 20}})), error=error)
    tau = price.alpha * 1000
    assert tau < price.queries < tau + 10 * tau ** (1 / 3)


def test_a_general_preparation_is_extrapolated_to_its_real_count(monkeypatch):
    case = resolve(merge(COHERENT, {"grid": {"points": 2048}, "initial": {"u_x": "x", "E_x": 0}}))
    rough = end_to_end(case)
    monkeypatch.setattr("kvn_plasma.pricing.task.MOST_VALUES", 2048)
    real = end_to_end(case)
    assert (rough.preparation, rough.kind, real.kind) == (
        "general",
        "preparation extrapolated",
        "exact",
    )
    assert rough.stages["preparation"] == pytest.approx(real.stages["preparation"], rel=0.05)


def test_a_reencode_run_reads_every_variable_at_every_step():
    once, each = (
        end_to_end(resolve(case), "point") for case in (COHERENT, sine(time={"steps": 20}))
    )
    assert (each.protocol, each.preparation) == ("reencode", "general")
    assert each.repetitions / once.repetitions == pytest.approx(10 * 20 * np.sqrt(20), rel=0.05)
    assert each.queries < once.queries


def test_a_large_grid_is_judged_as_the_real_problem_would_be(monkeypatch):
    monkeypatch.setattr("kvn_plasma.pricing.free_oracles.MOST_ENTRIES", 0)
    real = CircuitInputs(resolve(PLANE))
    assert real.waves
    monkeypatch.setattr("kvn_plasma.models.case_on_grid.MANY_CELLS", 0)
    judged = CircuitInputs(resolve(PLANE))
    assert judged.waves.entries == pytest.approx(real.waves.entries, abs=1e-14)
    assert judged.norm == pytest.approx(np.linalg.norm(real.problem.initial))
    for rough, row in zip(resources(judged, 1e-3), resources(problem_of(PLANE), 1e-3), strict=True):
        assert rough == pytest.approx(row)
    assert "problem" not in vars(judged)


@pytest.mark.parametrize("u", ["sin(x)", "exp(-x^2)", "sin(2*pi*x*y)", "1/(2 + cos(2*pi*x/Lx))"])
def test_other_formulas_are_not_taken_for_a_few_modes(u):
    case = merge(COHERENT, {"grid": {"points": [4096] * 2}, "initial": {"u_x": u}})
    assert CircuitInputs(resolve(case)).waves is None


def printed(case, tmp_path, capsys, *flags):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
    main(["resources", str(tmp_path / "case.yaml"), *flags])
    return capsys.readouterr().out


def test_a_billion_cells_are_priced_without_being_listed(tmp_path, capsys, monkeypatch):
    values = PlasmaModel.values

    def few(model, key, cells):
        assert cells.size < 10**6
        return values(model, key, cells)

    monkeypatch.setattr(PlasmaModel, "values", few)
    case = merge(PLANE, {"grid": {"points": [1024] * 3}, "kvn": {"rescale": "auto"}})
    mode = json.loads(printed(case, tmp_path, capsys, "--json"))["end_to_end"]
    point = end_to_end(resolve(case), "point")._asdict()
    assert (mode["preparation"], mode["truncation_kind"]) == ("fourier", "predicted")
    assert point["repetitions"] / mode["repetitions"] == pytest.approx(np.sqrt(1024**3 / 2), 0.01)


def test_the_command_says_what_comes_on_top_and_what_it_cannot_price(tmp_path, capsys):
    assert "its measured error is 0." in printed(COHERENT, tmp_path, capsys)
    text = printed(sine(kvn={"order": 4}), tmp_path, capsys)
    assert "sparse_access" in text
    assert "No price from end to end. kvn.order" in text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"plasma": {"density": "2 + cos(x)"}}, "if time.dt is given"),
        ({"kvn": {"order": 4}, "time": {"end": 1}}, "too many to count. Give time.dt"),
    ],
)
def test_a_large_case_that_cannot_be_priced_gets_the_remedy(changes, message, tmp_path, capsys):
    case = merge(merge(COHERENT, {"grid": {"points": [1024] * 3}}), changes)
    with pytest.raises(SystemExit, match=message) as refusal:
        printed(case, tmp_path, capsys)
    assert str(refusal.value).count("case.yaml") == 1


@pytest.mark.parametrize(
    ("counts", "distance", "qubits", "seconds"),
    [
        # From qdk 1.33, with qubit_gate_ns_e3, a budget of 0.01 and one rotation a layer.
        ((200, 10**12, 10**10, 10**10), 33, 1_951_938, 43_428_000),
        ((30, 10**8, 10**6, 10**7), 23, 647_906, 4885.2),
        ((90, 10**10, 10**8, 10**8), 27, 1_349_784, 352_080),
    ],
)
def test_the_machine_is_that_of_microsofts_estimator(counts, distance, qubits, seconds):
    machine = Machine.running(Counts(*counts, clifford=0))
    assert (machine.code_distance, machine.seconds) == (distance, pytest.approx(seconds))
    # Its factories are as wide as their widest round throughout; ours never idle.
    assert 0.7 * qubits < machine.physical_qubits <= qubits


def test_a_named_reading_is_priced_to_an_absolute_error():
    inputs = CircuitInputs(resolve(COHERENT))
    rms = inputs.norm / np.sqrt(inputs.model.cells)
    point = end_to_end(inputs, Reading(0, cell=(0,), factor=3), 3e-3 * rms)
    assert point.repetitions == end_to_end(inputs, "point").repetitions
    # The coefficient is half the cosine's amplitude, and its two parts share the error.
    mode = end_to_end(inputs, Reading(0, (1,)), 1e-3 * rms / np.sqrt(2))
    assert mode.repetitions == pytest.approx(2 * end_to_end(inputs).repetitions, rel=0.01)


@pytest.mark.parametrize("mode", [(1, -2), (0, 0), (2, 0), None])
def test_a_reading_is_numpys_fourier_coefficient(mode):
    x, reading = np.random.default_rng(0).normal(size=(2, 4, 5)), Reading(1, mode, (3, 1), 2)
    expected = 2 * (np.fft.fft2(x[1], norm="forward")[mode] if mode else x[1, 3, 1])
    variables, weights = reading.weights((4, 5))
    assert weights @ x.ravel()[variables] == pytest.approx(expected)
