"""A field named e hides Euler's number."""

import numpy as np
import pytest

from kvn_plasma import KvnError, run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge

ROTATION = {
    "equations": {"a": "e*b/2", "b": "-a*e/2", "e": 0},
    "initial": {"a": 1, "e": 0.6},
    "time": {"dt": 2, "steps": 1},
}
LINE = {"points": 8, "length": "2*pi"}


@pytest.mark.parametrize("method", ["expm", "rk4", "spectral"])
def test_a_fixed_field_named_e_hides_the_constant(method):
    assert float(run_case(ROTATION, method).a[-1]) == pytest.approx(np.cos(0.6))


def test_a_varying_field_named_e_hides_the_constant():
    run = run_case(merge(ROTATION, {"grid": LINE, "initial": {"e": "2 + sin(x)"}}), "rk4")
    assert np.allclose(run.a[-1], np.cos(2 + np.sin(run.x)))


@pytest.mark.parametrize(
    "changes, key",
    [
        ({"initial": {"a": "2*e"}}, "initial.a"),
        ({"grid": LINE, "initial": {"a": "e^2*cos(x)"}}, "initial.a"),
        ({"parameters": {"k": "1/e"}}, "parameters.k"),
        ({"time": {"dt": "e"}}, "time.dt"),
        ({"grid": {"points": 4, "length": ["e"]}}, "grid.length"),
    ],
)
def test_eulers_number_is_refused_beside_a_field_named_e(changes, key):
    with pytest.raises(KvnError, match=rf"{key}: 'e' is a field.*exp\(1\)"):
        resolve(merge(ROTATION, changes))


@pytest.mark.parametrize("formula", ["e^cos(x)", "e ** (cos(x))", "1/e^-cos(x)"])
def test_an_exponential_is_eulers_beside_a_field_named_e(formula):
    run = run_case(merge(ROTATION, {"grid": LINE, "initial": {"a": formula}}), "rk4")
    assert np.allclose(run.a[0], np.exp(np.cos(run.x)))


def test_e_may_still_name_an_observable_a_column_and_an_exponent():
    initial = {"a": "1e-3*sin(x)", "e": {"file": "e.csv", "variable": "e"}}
    resolve(ROTATION | {"grid": LINE, "initial": initial, "observable": {"field": "e", "mode": 1}})


def test_a_stored_case_with_both_meanings_of_e_still_opens():
    case = {"grid": LINE, "equations": {"e": "dx(b)", "b": "dx(e)"}, "time": ROTATION["time"]}
    run = run_case(case | {"initial": {"e": "0.5*exp(1)*cos(x)"}}, "rk4")
    earlier = run.assign_attrs(case=run.attrs["case"].replace("exp(1)", "e"))
    assert np.array_equal(scaled_state(earlier), scaled_state(run))
