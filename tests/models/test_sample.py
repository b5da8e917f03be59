"""A huge grid's sample, norm, mean and series, against closed forms and the listed grid."""

import numpy as np
import pytest

from kvn_plasma import KvnError
from kvn_plasma.case.load import resolve
from kvn_plasma.models import model_of
from kvn_plasma.models.sample import Sample
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import end_to_end

KVN = {"protocol": "coherent", "rescale": "auto", "background": "mean"}


def case(points, initial, length=None, **more):
    grid = {"points": points, "length": length}
    time = {"dt": 1, "steps": 1}
    return resolve({"grid": grid, "initial": initial, "time": time, "kvn": KVN} | more)


def pulse(centre, width):
    squares = (f"({axis} - {place})^2" for axis, place in zip("xyz", centre, strict=False))
    return f"0.0121*exp(-({' + '.join(squares)})/{width}^2)"


@pytest.mark.parametrize(
    ("points", "width"), [([2**40], 2e7), ([512] * 2, 2), ([128] * 3, 2), ([1024] * 3, 60)]
)
def test_a_pulse_has_its_own_norm_and_rescale_wherever_it_is(points, width):
    axes, rescales = len(points), set()
    for centre in ([0, 0, 0], [7, -29, 13]):
        inputs = CircuitInputs(case(points, {"u_x": pulse(centre[:axes], width)}))
        assert inputs.norm == pytest.approx(0.0121 * (width**2 * np.pi / 2) ** (axes / 4), 1e-6)
        rescales.add(inputs.rescale)
    assert list(rescales) == [pytest.approx(300 / 0.0121, 0.25)]


def test_a_shift_by_whole_cells_changes_no_price():
    first, second = (
        end_to_end(case([512] * 2, {"u_x": pulse(centre, 1.5)}), error=0.01)
        for centre in ([0, 0], [7, 3])
    )
    assert first.seconds == second.seconds


def test_the_mean_of_a_narrow_pulse_is_taken_out():
    inputs = CircuitInputs(case([2**30], {"B_z": f"1 + {pulse([13.3], 0.01)}"}, 100))
    assert inputs.model.mean_field["B_z"] - 1 == pytest.approx(0.0121 * 1e-4 * np.sqrt(np.pi))
    assert inputs.norm == pytest.approx(0.0121 * (2**30 * 1e-4 * np.sqrt(np.pi / 2)) ** 0.5, 1e-3)


@pytest.mark.parametrize("continuity", [False, True])
def test_a_large_grid_agrees_with_its_list(continuity):
    initial = {"u_x": "0.1*(abs(x - 3) < 0.5)", "E_x": pulse([3], 2)}
    plasma = {"density": "2 + cos(2*pi*x/Lx)", "continuity": continuity}
    inputs = CircuitInputs(case([2**17], initial, 100, plasma=plasma))
    listed = model_of(inputs.case).encoded_state
    assert inputs.norm == pytest.approx(np.linalg.norm(listed), 1e-12)
    assert inputs.nonzero == np.count_nonzero(listed)


def test_a_series_has_a_narrow_pulse_that_sits_on_a_wave():
    inputs = CircuitInputs(case([2**30], {"E_x": f"sin(2*pi*x) + {pulse([0.1337], 1e-4)}"}, 1))
    waves = inputs.series(1e-6 * 2**15, 10**5)
    top = sum(
        c * np.exp(2j * np.pi * k * round(0.6337 * 2**30) / 2**30)
        for (_, (k,)), c in waves.entries.items()
    )
    assert top.real - np.sin(2 * np.pi * 0.1337) == pytest.approx(0.0121, 0.01)


def test_what_can_be_neither_seen_nor_listed_is_refused():
    narrow = pulse([7, 3, 1], 1)
    with pytest.raises(KvnError, match=r"initial.u_x has a feature too narrow.*Widen the feature"):
        end_to_end(case([1024] * 3, {"u_x": f"sin(2*pi*x/Lx) + {narrow}"}))
    given = case([2**40], {"E_x": "sin(2*pi*x/Lx)"}, plasma={"density": f"1 + {pulse([7], 9)}"})
    assert "plasma.density has a feature too narrow" in Sample.of(model_of(given)).doubt
    with pytest.raises(KvnError, match=r"plasma.density has a feature too narrow"):
        end_to_end(given)


@pytest.mark.parametrize(("width", "resolved"), [(0.1, True), (1e-3, False)])
def test_a_pulse_of_little_weight_is_in_the_sample_or_doubted(width, resolved):
    formula = f"10*sin(2*pi*4*x/Lx) + {pulse([13.3], width)}"
    model, doubt, _ = Sample.of(model_of(case([2**24], {"E_x": formula}, 100)))
    assert bool(doubt) != resolved
    if resolved:
        wave = 10 * np.sin(2 * np.pi * 4 * model.coordinates["x"] / 100)
        assert (model.initial_fields[1] - wave).max() > 0.0121 / 2


def test_a_weak_wave_that_drives_the_observable_is_kept():
    """Its modes 101 and 99 make the mode 2, in which the strong wave has no part."""
    formula = "tanh(sin(2*pi*4*x)/9) + 1e-5*(sin(2*pi*101*x) + sin(2*pi*99*x))"
    observable = {"field": "u_x", "mode": [2]}
    model, doubt, _ = Sample.of(model_of(case([2**24], {"u_x": formula}, 1, observable=observable)))
    sizes = 2 * abs(np.fft.rfft(model.initial_fields[0], norm="forward"))
    assert (doubt, model.case.observable.mode) == ("", [2])
    assert sizes[[99, 101]] == pytest.approx(1e-5)


def test_one_period_is_kept_with_the_observable_in_it():
    observable = {"field": "u_x", "mode": [2000]}
    given = case([2**24], {"u_x": "exp(sin(2*pi*1000*x))"}, 1, observable=observable)
    model, doubt, _ = Sample.of(model_of(given))
    assert (doubt, model.case.observable.mode) == ("", [2])
    assert model.case.grid.lengths == pytest.approx([1e-3])
