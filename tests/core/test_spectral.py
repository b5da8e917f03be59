"""The pseudo-spectral solver against closed forms."""

import numpy as np
import pytest
from scipy.optimize import newton
from scipy.special import ellipj

from kvn_plasma.core import fourier
from kvn_plasma.core.polynomial import Factor
from kvn_plasma.core.spectral import Continuum, NotConvergedError, Solver, TooSlowError
from kvn_plasma.support.work import Allowance

U, SLOPE = Factor("u", (0,)), Factor("u", (1,))
BURGERS = {"u": {(U, SLOPE): -1.0}}


def cells(shape, length=2 * np.pi):
    return np.ix_(*(length * (np.arange(n) / n - 0.5) for n in shape))


def solved(equations, start, shape, times, length=2 * np.pi, tolerance=1e-10, seconds=np.inf):
    lengths, scales = (length,) * len(shape), np.ones(len(equations))
    continuum = Continuum(equations, lengths, scales, lambda n: start(*cells(n, length)), shape)
    outputs = [{(Factor(name, (0,) * len(shape)),): 1.0} for name in equations]
    solution = Solver(continuum, Allowance(seconds)).run(np.array(times), tolerance)
    return solution.values(outputs, shape).swapaxes(0, 1).reshape(len(times), len(outputs), -1)


@pytest.mark.parametrize("k", [1, 40])
def test_burgers_before_the_shock_even_where_the_grid_aliases_it(k):
    u = solved(BURGERS, lambda x: {"u": np.sin(k * x)}, (7,), [0, 0.6 / k])[-1, 0]
    (x,) = cells((7,))
    assert u == pytest.approx(newton(lambda u: u - np.sin(k * x - 0.6 * u), 0 * x), abs=1e-8)


def test_a_stiff_soliton():
    kdv = {"u": {(U, SLOPE): -6.0, (Factor("u", (3,)),): -1.0}}
    u = solved(kdv, lambda x: {"u": 2 / np.cosh(x) ** 2}, (16,), [0, 0.2], 30)[-1, 0]
    assert u == pytest.approx(2 / np.cosh(cells((16,), 30)[0] - 0.8) ** 2, abs=1e-7)


def test_a_cubic_plane_wave_in_three_dimensions():
    """iψ̇ = -∇²ψ + |ψ|²ψ, with ψ = a + ib."""
    a, b = Factor("a", (0, 0, 0)), Factor("b", (0, 0, 0))

    def side(f, sign):
        laplacian = {(Factor(f.name, tuple(2 * o)),): -sign for o in np.eye(3, dtype=int)}
        return laplacian | {(a, a, f): sign, (b, b, f): sign}

    def wave(x, y, z, t=0):
        phase = x - 2 * y + 0 * z - (5 + 0.25) * t
        return {"a": 0.5 * np.cos(phase), "b": 0.5 * np.sin(phase)}

    result = solved({"a": side(b, 1.0), "b": side(a, -1.0)}, wave, (5, 4, 3), [0, 1])[-1]
    assert result.ravel() == pytest.approx(np.ravel([*wave(*cells((5, 4, 3)), 1).values()]), 1e-7)


def test_eulers_top_has_no_grid():
    s, c, d = (Factor(name, ()) for name in "scd")
    top = {"s": {(c, d): 1.0}, "c": {(d, s): -1.0}, "d": {(c, s): -0.5}}
    times = np.linspace(0, 10, 7)
    result = solved(top, lambda: {"s": 0.0, "c": 1.0, "d": 1.0}, (), times)[..., 0]
    assert pytest.approx(np.array(ellipj(times, 0.5)[:3]), abs=1e-8) == result.T


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [(np.sin, 1.5, r"near t = (0\.9|1).* shock"), (np.sign, 0.1, "u is not resolved .* jump")],
)
def test_what_is_not_smooth_is_refused(start, end, words):
    with pytest.raises(NotConvergedError, match=words):
        solved(BURGERS, lambda x: {"u": start(x)}, (8,), [0, end], tolerance=1e-5)


def test_it_keeps_to_the_work_allowed():
    with pytest.raises(TooSlowError):
        solved(BURGERS, lambda x: {"u": np.sin(x)}, (8,), [0, 0.9], seconds=1e-3)
    # Its first steps are tiny, which says nothing of the rest.
    solved(BURGERS, lambda x: {"u": 0.1 * np.sin(x)}, (8,), [0, 3], seconds=1, tolerance=1e-7)


@pytest.mark.parametrize("points", [(4, 6), (9, 5), (3, 20)])
def test_interpolation_is_exact_for_the_modes_that_the_data_hold(points):
    def field(x, y):
        return np.cos(2 * x) * np.sin(y) + np.sin(x - 2 * y) + np.cos(3 * y)

    assert fourier.interpolated(field(*cells((4, 6))), points) == pytest.approx(
        field(*cells(points))
    )
