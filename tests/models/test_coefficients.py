"""Equations with coefficients that vary: what they conserve, and their stencils at a jump."""

import numpy as np
import pytest

from kvn_plasma import KvnError, KvnWarning, price_case, run_case
from kvn_plasma.case.load import resolve
from kvn_plasma.models import model_of

STEP = "where(abs(x) < 5, 1, 3)"


def case(equations, points, length="2*pi", initial=None, accuracy=2, end=1):
    grid = {"points": points, "length": length, "accuracy": accuracy}
    time = {"dt": end, "steps": 1}
    return {"equations": equations, "grid": grid, "initial": initial or {}, "time": time}


def model(*arguments, **more):
    return model_of(resolve(case(*arguments, **more)))


@pytest.mark.parametrize(
    ("points", "absorber"),
    [
        ([16], "exp(-((x - 0.77)/1e-3)^2)"),
        ([2**30], "(1.3 < x < 1.3001)"),
        ([300, 300], "((x - 1)^2 + (y + 2)^2 < 0.03^2)"),
        ([1024] * 3, "max(0, 0.3 - sqrt((x - 1)^2 + y^2 + z^2))"),
    ],
)
def test_a_small_absorber_is_refused(points, absorber):
    with pytest.raises(KvnError, match=r"None is conserved.*Remove any damping"):
        _ = model({"u": f"-dx(u) - {absorber}*u"}, points).weights


@pytest.mark.parametrize(
    ("rate", "reason"),
    [
        ("-dx(u) - exp(-((x - 1)/1e-8)^2)*u", "in equations has a feature too narrow"),
        ("where(abs(x) < 1, 1, 2)*dx(u)", "the derivative of where"),
        ("abs(x - 1)*dx(u) + sign(x - 1)*u/2", "the derivative of abs"),
    ],
)
def test_a_test_that_cannot_decide_says_so(rate, reason):
    with pytest.raises(KvnError, match=f"cannot decide.*{reason}"):
        _ = model({"u": rate}, [64]).weights


@pytest.mark.parametrize("width", [1, 0.03, 1e-4])
def test_a_narrow_bump_with_its_slope_written_out_conserves(width):
    bump = f"exp(-((x - 0.3)/{width})^2)"
    rate = f"-(1 + {bump})*dx(u) + (x - 0.3)/{width}^2*{bump}*u"
    accepted = model({"u": rate}, [64])
    assert accepted.weights == [1]
    assert not accepted.warnings(1)
    with pytest.raises(KvnError, match="None is conserved"):
        _ = model({"u": f"{rate}*1.001"}, [64]).weights


def test_what_conserves_for_any_coefficient_needs_no_sight():
    c = "(1 + exp(-(x/1e-9)^2))"
    assert model({"q": f"4*{c}*dx(v)", "v": f"dx({c}*q)"}, [16]).weights == pytest.approx([1, 4])


def test_a_flow_from_data_follows_its_fourier_series(tmp_path):
    x, y = np.meshgrid(*[np.arange(16) * np.pi / 8] * 2, indexing="ij")

    def weights(stretch=1, digits=16):
        flow = {"a": np.sin(3 * x) * np.cos(2 * y), "b": -1.5 * np.cos(3 * x) * np.sin(2 * y)}
        flow["a"] *= stretch
        for name, values in flow.items():
            np.save(tmp_path / f"{name}.npy", values.round(digits))
        initial = {name: {"file": str(tmp_path / f"{name}.npy")} for name in flow}
        equations = {"u": "-a*dx(u) - b*dy(u)", "a": 0, "b": 0}
        return model(equations, [16, 16], initial=initial).weights

    assert weights() == [1]
    with pytest.raises(KvnError, match="cannot decide"):
        weights(digits=4)
    for digits in (4, 16):
        with pytest.raises(KvnError, match="None is conserved"):
            weights(1.2, digits)


@pytest.mark.parametrize("accuracy", [2, 4, 6])
@pytest.mark.parametrize("speed", [STEP, f"sqrt({STEP})*sqrt({STEP} + 0)"])
def test_a_jump_in_the_speed_reflects_as_it_should(speed, accuracy):
    """From speed 1 to speed 3, the share is (3 - 1)/(3 + 1)."""
    equations = {"q": f"{speed}*dx(v)", "v": f"dx({speed}*q)"}
    initial = {"q": "exp(-2*(x - 2)^2)", "v": "-exp(-2*(x - 2)^2)"}
    run = run_case(case(equations, [1600], 32, initial, accuracy, end=5), "rk4")
    left = run.q[-1].sel(x=slice(-4, 4.8))
    assert abs(left - 0.5 * np.exp(-2 * (left.x - 3) ** 2)).max() < 0.03
    assert not run.attrs["warnings"]


def test_a_jump_whose_derivative_stays_is_warned_of_on_any_grid():
    def impedance(step, points):
        equations = {
            "q": f"(2 + cos(pi*x/10))*dx({step}*v)",
            "v": f"{step}*dx((2 + cos(pi*x/10))*q)",
        }
        return case(equations, [points], 20, {"q": "exp(-x^2)"}, end=0.01)

    with pytest.warns(KvnWarning, match="has a jump.*wrong limit. Smooth it"):
        run_case(impedance(STEP, 64), "rk4")
    assert "has a jump" in model_of(resolve(impedance(STEP, 2**30))).formula_warnings()[0]
    assert not run_case(impedance("(2 + tanh(x^2/5 - 5))", 128), "rk4").attrs["warnings"]


def test_a_grid_without_a_sample_still_has_its_formulas_checked():
    given = case({"u": "dx(u)"}, [2**40], initial={"u": "x"}) | {"kvn": {"order": 1}}
    with pytest.warns(KvnWarning, match="initial.u is not periodic"):
        price_case(given, 0.1)


@pytest.mark.parametrize("accuracy", [2, 4])
def test_a_mass_that_varies_keeps_the_order(accuracy):
    c = "(2 + cos(x))"
    equations = {"a": f"-dx({c}*dx(b)) + dx(dx({c}*b))", "b": f"dx({c}*dx(a)) - {c}*dx(dx(a))"}
    errors = []
    for points in (64, 128):
        fine = model(equations, [points], initial={"a": "sin(x)", "b": "cos(x)"}, accuracy=accuracy)
        exact = -np.r_[np.cos(2 * fine.coordinates["x"]), np.sin(2 * fine.coordinates["x"]) / 2]
        errors.append(abs(fine.system.rhs(fine.initial_state) - exact).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(accuracy, abs=0.1)


@pytest.mark.parametrize(
    ("refused", "remedy", "accepted"),
    [
        ({"u": "v", "v": "lap(u)"}, r"w = dx\(u\)", {"w": "dx(v)", "v": "dx(w)"}),
        (
            {"E": "-dx(E) + P", "P": "E*N", "N": "-E*P"},
            "n - 1 for N",
            {"E": "-dx(E) + P", "P": "E*(n - 1)", "n": "-E*P"},
        ),
    ],
)
def test_a_refusal_names_the_change_of_fields_that_mends_it(refused, remedy, accepted):
    with pytest.raises(KvnError, match=remedy) as error:
        _ = model(refused, [16]).weights
    assert "damping" not in str(error.value)
    assert (model(accepted, [16]).weights == 1).all()


@pytest.mark.parametrize("method", ["spectral", "rk4"])
def test_equations_of_the_fifth_degree_without_a_grid_turn_at_their_rate(method):
    rate = "(a^2 + b^2 + c^2 + d^2)^2"
    equations = {"a": f"-{rate}*b", "b": f"{rate}*a", "c": f"-{rate}*d", "d": f"{rate}*c"}
    given = {"equations": equations, "initial": {"a": 0.3, "c": 0.9}, "time": {"dt": 1, "steps": 1}}
    assert run_case(given, method).a[-1] == pytest.approx(0.3 * np.cos(0.81), abs=1e-6)
