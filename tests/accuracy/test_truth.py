"""The truth in the number that is asked for, against closed forms, and when it is unknown."""

import numpy as np
import pytest
from scipy.special import jv

from kvn_plasma import KvnError, KvnWarning, error_budget, run_case, tune_case
from kvn_plasma.accuracy.error import Error
from kvn_plasma.accuracy.observable import final_value
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.models import model_of
from kvn_plasma.models.continuum import converged

TIME = {"dt": 0.5, "steps": 2}
COHERENT = {"protocol": "coherent", "rescale": "auto"}


def burgers(amplitude, harmonic):
    return {
        "grid": {"points": 16, "length": "2*pi", "accuracy": 4},
        "equations": {"u": "-u*dx(u)"},
        "initial": {"u": f"{amplitude}*sin(x)"},
        "time": TIME,
        "kvn": COHERENT | {"order": 3},
        "observable": {"field": "u", "mode": [harmonic]},
    }


def fubini(amplitude, harmonic):
    return 1j * (-1) ** harmonic * jv(harmonic, harmonic * amplitude) / harmonic


def advected(start, **changes):
    case = {"grid": {"points": 16, "length": 20}, "equations": {"u": "-dx(u)"}, "time": TIME}
    return merge(case | {"initial": {"u": start}, "kvn": COHERENT | {"order": 1}}, changes)


@pytest.mark.parametrize(("amplitude", "harmonic"), [(0.3, 4), (5e-4, 3), (1e-8, 2)])
def test_a_harmonic_is_within_its_own_uncertainty(amplitude, harmonic):
    case, true = burgers(amplitude, harmonic), fubini(amplitude, harmonic)
    found = converged(model_of(resolve(case)), np.array([0, 1.0]))
    assert abs(found.number[-1] - true) <= found.number_uncertainty < 1e-4 * abs(true)
    real = abs(final_value(run_case(case)) / true - 1)
    assert error_budget(case)["total"] == pytest.approx(real, rel=0.01)


@pytest.mark.parametrize("method", ["spectral", "rk4"])
def test_a_weak_field_is_resolved_beside_a_strong_one(method):
    case = {
        "equations": {"a": "b", "b": "-a", "p": "20*b*q", "q": "-20*b*p"},
        "initial": {"b": 1, "p": 3e-9},
        "time": TIME,
        "observable": {"field": "p"},
    }
    true = 3e-9 * np.cos(20 * np.sin(1))
    assert final_value(run_case(case, method)) == pytest.approx(true, abs=1e-4 * 3e-9)


@pytest.mark.parametrize(("share", "highest"), [(0.014, 5), (0.016, 1)])
def test_a_mode_is_needed_if_it_has_the_share(share, highest):
    case = advected("cos(pi*x/10) + 0.015*cos(5*pi*x/10)")
    found = converged(model_of(resolve(case)), np.array([0, 1.0]))
    assert found.needed_modes(share) == (highest,)


def test_a_mode_is_not_that_of_the_waves_that_fold_onto_it():
    case = advected("cos(2*pi*x/Lx) + cos(2*pi*17*x/Lx)", observable={"field": "u", "mode": [1]})
    assert final_value(run_case(case, "spectral")) == pytest.approx(np.exp(-0.1j * np.pi) / 2)
    assert error_budget(case)["total"] == pytest.approx(1, rel=0.01)


def test_a_pulse_that_the_grid_misses_is_in_the_truth():
    case = advected("0.01*sin(2*pi*x/Lx) + exp(-((x - 1.5)/0.04)^2)")
    assert run_case(case, "spectral").u.sel(x=2.5)[-1] == pytest.approx(1, abs=0.01)
    # It lies between the points at every saved step, and is nearly all of the norm.
    unseen = merge(case, {"time": {"dt": 0.25, "steps": 1}})
    assert abs(run_case(unseen, "spectral").u).max() < 0.011
    assert error_budget(unseen)["total"] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (advected("exp(-((x - 1.5)/1e-4)^2) + sin(2*pi*x/Lx)"), "u is not resolved at the start"),
        (advected("exp(-((x - 1.5)/1e-9)^2) + sin(2*pi*x/Lx)"), "too narrow for"),
        (
            advected("exp(-x^2)", equations={"u": "-(1 + (x > 1))*dx(u) - dx((1 + (x > 1))*u)"}),
            "jump",
        ),
        (burgers(2, 2), "shock"),
    ],
)
def test_without_a_truth_the_error_is_unknown_with_the_reason(case, reason):
    with pytest.warns(KvnWarning, match=f"total: not known, since .*{reason}"):
        budget = error_budget(case, "rk4")
    assert np.isnan([budget["grid"], budget["total"]]).all()
    with pytest.raises(KvnError, match=reason):
        tune_case(case, total=True, seconds=3)


def test_a_number_near_rounding_is_too_weak_and_gets_no_certificate():
    case = burgers(3e-7, 3)
    with pytest.warns(KvnWarning, match="too weak"):
        run_case(case, "spectral")
    with pytest.raises(KvnError, match="too weak"):
        tune_case(case, total=True)


@pytest.mark.parametrize(
    ("error", "shown", "within"),
    [
        (Error(0.02, 1e-3), "2%", False),
        (Error(0.009, 2e-3), "0.9%", None),
        (Error(1e-7, 1e-4), "<0.01%", True),
        (Error(0.002, 2e-3), "unknown", True),
        (Error.unknown("no truth"), "unknown", None),
    ],
)
def test_an_error_claims_no_more_than_its_reference_bears(error, shown, within):
    assert (str(error), error.within(0.01)) == (shown, within)
