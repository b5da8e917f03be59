"""Finds the phase factors for the two halves of the polynomial, and checks their residual.

In the Wx convention of quantum signal processing (Martyn et al. 2021), phases φ_0 to φ_d give

    U(x) = e^(iφ_0·Z)·W(x)·e^(iφ_1·Z)·…·W(x)·e^(iφ_d·Z),
    W(x) = [[x, i√(1 - x²)], [i√(1 - x²), x]].

Im U_00 is then a polynomial of degree d, with the parity of d. The phases are taken to be
symmetric, φ_k = φ_(d-k), so there is one unknown for each of that polynomial's coefficients.
"""

import json
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from kvn_plasma.core.chebyshev import nodes
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.series import Series
from kvn_plasma.support.files import write_text

#: Phases that miss the polynomial by this much are refused.
LARGEST_RESIDUAL = 1e-11
#: The most iterations of Newton's method.
MOST_ITERATIONS = 40
#: A residual below this is rounding, and ends the iteration.
RESIDUAL_ROUNDING = 1e-15
#: An acceptable residual that falls by less than this factor in an iteration is rounding too.
LEAST_IMPROVEMENT = 4


class Phases(NamedTuple):
    """Symmetric phases in the Wx convention, for both halves of the polynomial."""

    #: The 2R + 1 phases, in radians, for which Im U_00 is scale·P_cos.
    cos: list[float]
    #: The 2R + 2 phases for which it is scale·P_sin.
    sin: list[float]
    #: The factor that keeps both halves below 1.
    scale: float
    #: The largest distance from scale·P that was found when the phases were multiplied out.
    residual: float

    def save(self, path: Path) -> None:
        """Write the phases to `path` as JSON."""
        write_text(path, json.dumps(self._asdict()))


def _partial_products(phases: ArrayLike, x: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the first row of U(x) at each x, multiplied out up to each phase in turn."""
    diagonal = x.astype(complex)
    off_diagonal = 1j * np.sqrt((1 - x) * (1 + x))
    first_factor, *factors = np.exp(1j * np.asarray(phases))
    u00 = np.full(x.shape, first_factor)
    u01 = np.zeros(x.shape, complex)
    yield u00, u01
    for factor in factors:
        u00, u01 = diagonal * u00 + off_diagonal * u01, off_diagonal * u00 + diagonal * u01
        u00 *= factor
        u01 *= factor.conjugate()
        yield u00, u01


def _first_row(phases: ArrayLike, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return U_00 and U_01 of the whole sequence, at each x."""
    only_last = deque(_partial_products(phases, x), maxlen=1)
    return only_last.pop()


def response(phases: list[float], x: np.ndarray) -> np.ndarray:
    """Return the polynomial Im U_00 that these phases give, at each x in [-1, 1]."""
    u00, _ = _first_row(phases, x)
    return u00.imag


def _solve(coefficients: np.ndarray, even: bool) -> list[float]:
    """Find phases by Newton's method on their first half, from zero, at the Chebyshev nodes.

    Args:
        coefficients: The 2R + 2 Chebyshev coefficients of one half of the polynomial.
        even: Whether that half is of degree 2R, and not 2R + 1. It then has one middle phase.
    """
    count = len(coefficients) // 2
    x = nodes(2 * count)[:count]
    target = chebval(x, coefficients)
    half = np.zeros(count)
    jacobian = np.empty((count, count))  # over (phase, node)
    last_residual = np.inf
    for _ in range(MOST_ITERATIONS):
        mirrored = half[-2::-1] if even else half[::-1]
        phases = np.r_[half, mirrored]
        u00, u01 = _first_row(phases, x)
        miss = u00.imag - target
        residual = abs(miss).max()
        acceptable = residual < LARGEST_RESIDUAL
        stalled = residual > last_residual / LEAST_IMPROVEMENT
        if residual < RESIDUAL_ROUNDING or (acceptable and stalled):
            break
        # With the product L = [[a, b], [-b*, a*]] up to a phase, U's derivative by that phase is
        # i·L·Z·L†·U. Its mirror image adds as much again.
        for row, (a, b) in zip(jacobian, _partial_products(half, x), strict=True):
            row[:] = 2 * (2 * a * (a.conj() * u00 + b * u01.conj()) - u00).real
        if even:
            jacobian[-1] /= 2  # the middle phase has no mirror image
        half = half - np.linalg.solve(jacobian.T, miss)
        last_residual = residual
    return phases.tolist()


def find_phases(series: Series) -> Phases:
    """Find the phases of a polynomial, and check them at points that the solver did not see.

    Raises:
        KvnError: If they miss the polynomial by `LARGEST_RESIDUAL` or more.
    """
    scaled = series.scale * series.coefficients
    cos = _solve(scaled.real, even=True)
    sin = _solve(-scaled.imag, even=False)
    # Twice the points that fix the polynomial, and none that the solver saw. Parity gives the rest.
    x = nodes(2 * len(scaled))[: len(scaled)]
    found = response(cos, x) - 1j * response(sin, x)
    residual = float(abs(found - series.scale * series(x)).max())
    if not residual < LARGEST_RESIDUAL:
        raise KvnError(
            f"qsvt.truncation: the phases for tau = {series.tau:g} and R = {series.truncation} "
            f"miss the polynomial by {residual:.1e}. Lower tau, or set qsvt.engine: polynomial."
        )
    return Phases(cos, sin, series.scale, residual)
