"""Coefficients and initial fields as Fourier series: their error, circuits and price."""

import json

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

from kvn_plasma import KvnError, KvnWarning, export_case, run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.core.sight import Sight
from kvn_plasma.models.templates import sets_at
from kvn_plasma.output.qasm import whole_run, write_circuit
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import end_to_end
from kvn_plasma.pricing.task import task_of
from kvn_plasma.qsvt.estimation import Estimation
from kvn_plasma.qsvt.fourier import rms, truncated_series
from kvn_plasma.qsvt.gates import run
from kvn_plasma.qsvt.reading import Reading

pytestmark = pytest.mark.filterwarnings("ignore::kvn_plasma.KvnWarning")

ONE_STEP = {"time": {"dt": 0.2, "steps": 1}, "kvn": {"order": 2, "protocol": "coherent"}}
BUMPY = merge(ONE_STEP, {"grid": {"points": [4]}, "plasma": {"density": "2 + cos(pi*x/2 + 1)"}})
BUMPY["initial"] = {"u_x": "0.3*sin(pi*x/2)", "E_x": "0.1*cos(pi*x/2)"}
PULSE = "0.01*exp(-((x - 30)/4)^2)*cos(3*x)"
RAMP = {
    "grid": {"points": [1024], "length": 100, "origin": 0},
    "plasma": {"density": "1 + 2*(tanh((x - 50)/2) - tanh((x - 70)/2))"},
    "initial": {"E_y": PULSE, "B_z": PULSE},
    "time": {"dt": 30, "steps": 1},
    "kvn": {"order": 1, "protocol": "coherent"},
}


def summed(pairs, shape, cells):
    return sum(
        c * np.exp(2j * np.pi * np.tensordot(np.divide(k, shape), cells, 1)) for k, c in pairs
    )


@pytest.mark.parametrize(
    ("shape", "carrier"), [((500,), 40), ((10**9 + 7,), 2**15), ((2**20, 1000, 3), 32)]
)
def test_a_series_is_within_its_tolerance_at_cells_that_it_never_saw(shape, carrier):
    """On the first sample of the large grids, the carrier aliases to a constant."""

    def at(cells):
        x = cells / np.reshape(shape, (-1, *[1] * (cells.ndim - 1)))
        envelope = np.exp(-(((x[:2] - 0.5) / 0.1) ** 2).sum(axis=0))
        return (envelope * np.cos(2 * np.pi * carrier * x[0] + 1))[None]

    sight = Sight((16, 16, 1)[: len(shape)], "")
    found = truncated_series(at, shape, sight, 1e-4, 2000)
    cells = np.stack([np.random.default_rng(n).integers(n, size=500) for n in shape])
    error = rms(summed(((k, c) for (_, k), c in found.items()), shape, cells).real - at(cells))
    assert 1e-5 < error < 1e-4
    assert truncated_series(at, shape, sight, 1e-4, len(found) - 1) is None


@pytest.mark.parametrize(
    "case",
    [
        BUMPY,
        merge(BUMPY, {"plasma": {"density": "2 + (x > 0)", "continuity": True}}),
        merge(BUMPY, {"grid": {"points": [7]}, "kvn": {"order": 1}}),
    ],
)
def test_qulacs_runs_a_density_that_varies_from_the_zero_state(case):
    found = whole_run(
        CircuitInputs(resolve(merge(case, {"qsvt": {"tolerance": 1e-7}})))
    ).variables()
    assert abs(found - scaled_state(run_case(case, "expm"))[-1]).max() < 1e-7
    uniform = merge(case, {"plasma": {"density": 2}})
    assert abs(found - scaled_state(run_case(uniform, "expm"))[-1]).max() > 1e-3


def test_qiskit_runs_its_export_and_the_key_gives_the_fields(tmp_path):
    from qiskit import qasm2
    from qiskit.quantum_info import Statevector

    case = merge(BUMPY, {"kvn": {"order": 1}, "qsvt": {"tolerance": 1e-5}})
    model = CircuitInputs(resolve(case)).model
    profile = model.profile("plasma.density", -0.5, lambda cells: 1 / model.scales_at(cells)[0])
    write_circuit(resolve(case), tmp_path / "c.qasm", Reading(0, (1,), profile=profile))
    key = json.loads((tmp_path / "c.json").read_text())
    state = Statevector(qasm2.load(tmp_path / "c.qasm", strict=True))
    x = (key["scale"] * state.data[key["readout"]] / state.data[key["vacuum"]]).real
    u, number = run_case(case, "expm").u_x.values[-1], key["observable"]
    assert x[:4] / key["scales"]["u_x"] == pytest.approx(u, abs=1e-5)
    assert not key["indirect"]
    mode = x[number["variables"]] @ (number["real"] + 1j * np.array(number["imag"]))
    assert mode == pytest.approx(np.fft.fft(u)[1] / 4, abs=1e-5)


def test_the_key_names_the_fields_that_are_not_linear_in_the_state(tmp_path):
    keys = {"plasma": {"continuity": True}, "observable": {"field": "u_x", "mode": [1]}}
    with pytest.warns(KvnWarning, match="u_x is not linear"):
        export_case(merge(BUMPY, keys), tmp_path / "c.qasm")
    assert list(json.loads((tmp_path / "c.json").read_text())["indirect"]) == ["u_x"]


def test_gates_read_both_parts_of_a_mode_through_a_scale_that_varies():
    case = merge(BUMPY, {"grid": {"points": [6]}, "kvn": {"order": 1}})
    inputs = CircuitInputs(resolve(case))
    model = inputs.model
    profile = model.profile("plasma.density", -0.5, lambda cells: 1 / model.scales_at(cells)[0])
    evolution, parts = whole_run(inputs).evolution, []
    for weights in Reading(0, (2,), profile=profile).parts((6,)):
        reader = Estimation(inputs.stencil.registers, inputs.vector, 1, weights, evolution.gain)
        sine = run(reader.circuit(evolution.gates)).get_amplitude(0).real
        parts.append(reader.value(np.arcsin(sine)))
    expected = np.fft.fft(run_case(case, "expm").u_x.values[-1])[2] / 6
    assert complex(*parts) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("error", np.geomspace(1e-7, 1e-5, 5))
def test_the_weights_of_a_mode_keep_to_their_share_of_the_error(error):
    """The density nearly vanishes, so each further wave of its series gains only a little."""
    case = merge(RAMP, {"grid": {"points": [256]}, "plasma": {"density": "1.02 + cos(pi*x/50)"}})
    inputs, cells = CircuitInputs(resolve(case)), np.indices((256,))
    model = inputs.model
    profile = model.profile("plasma.density", -0.5, lambda cells: 1 / model.scales_at(cells)[0])
    task = task_of(inputs, Reading(0, (40,), profile=profile), error, None)
    loaded = summed([(k, c) for (_, k), c in task.weights.vector.entries.items()], (256,), cells)
    true = profile.at(cells) * np.cos(2 * np.pi * 40 * cells[0] / 256) / 256
    largest_miss = np.linalg.norm(loaded - true) * inputs.norm
    # Half of the share is for sampling the profile, which loses nothing on so few points.
    assert 0.1 < largest_miss / (task.shares["weights"] * error) <= 0.5


def test_the_series_that_are_cut_short_keep_to_their_shares():
    case = merge(RAMP, {"grid": {"points": [256]}})
    inputs, distance = CircuitInputs(resolve(case)), 1e-4
    stencil, cells = inputs.stencil.within(distance / 30, 0.01), np.indices((256,))

    def cut(template):
        pairs = stencil.spectra.get(template.profile, [((0,), 1)])
        profile = inputs.model.profile("", 0, lambda c: summed(pairs, (256,), c).real)
        return template._replace(profile=profile)

    def end(templates):
        matrix = np.zeros((inputs.model.size,) * 2)
        for indices, couplings in (sets_at(t, cells, (256,)) for t in templates if len(t[0]) == 2):
            matrix[indices, indices[:, ::-1]] += couplings
        return expm_multiply(30 * sparse.csr_array(matrix), inputs.model.encoded_state)

    templates = inputs.model.lattice.templates
    assert 1e-3 < np.linalg.norm(end(map(cut, templates)) - end(templates)) / distance < 1


def test_a_pulse_on_a_ramp_takes_gates_that_grow_as_the_logarithm_of_the_grid():
    prices = [
        end_to_end(resolve(merge(RAMP, {"grid": {"points": [2**bits]}})), error=0.01)
        for bits in (12, 22, 32)
    ]
    assert {price.preparation for price in prices} == {"fourier"}
    assert set(prices[0].budget) == {"polynomial", "profiles", "state", "estimate"}
    assert sum(prices[0].budget.values()) == pytest.approx(1)
    for count in (
        lambda price: price.rotations / price.repetitions / price.queries,
        lambda price: price.stages["preparation"]["toffoli"] / price.repetitions,
    ):
        assert count(prices[0]) < count(prices[1]) < count(prices[2]) < 3 * count(prices[0])


def test_a_profile_that_is_slightly_rough_gets_more_of_the_error():
    open_ended = merge(RAMP, {"plasma": {"density": "3 + tanh((x - 50)/3) - tanh((x - 85)/3)"}})
    smooth, rough = (end_to_end(resolve(case), error=0.01) for case in (RAMP, open_ended))
    assert rough.budget["profiles"] == 0.3
    assert rough.t < 2 * smooth.t


def test_a_data_file_is_priced_as_its_formula_is(tmp_path):
    density = CircuitInputs(resolve(RAMP)).model.values("plasma.density", np.indices((1024,)))
    np.savetxt(tmp_path / "n.txt", density, "%.8g")
    filed = merge(RAMP, {"plasma": {"density": {"file": str(tmp_path / "n.txt")}}})
    by_file, by_formula = (end_to_end(resolve(case), error=0.01).t for case in (filed, RAMP))
    assert by_file == pytest.approx(by_formula, rel=0.05)


def test_a_jump_is_served_at_its_cost_or_refused():
    step = merge(RAMP, {"plasma": {"density": "1 + (x > 50)"}})
    small, larger = (
        end_to_end(resolve(merge(step, {"grid": {"points": [n]}})), error=0.01) for n in (64, 256)
    )
    assert larger.toffoli_per_query > 2 * small.toffoli_per_query
    with pytest.raises(KvnError, match=r"plasma.density: .* a jump"):
        end_to_end(resolve(merge(step, {"grid": {"points": [2**16]}})))
