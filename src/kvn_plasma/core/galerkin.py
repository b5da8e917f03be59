"""Polynomial equations on a fixed set of Fourier modes, in the frame of their linear waves.

On mode k the scaled fields v obey dv/dt = L·v + N(v). L holds the linear terms with constant
coefficients, and N all others. The anti-Hermitian part of L is the waves, W = V·iω·V†. The
variables are y = exp(-iωt)·V†·v, which the waves leave as they are:

    dy/dt = exp(-iωt)·V†·((L - W)·v + N(v)).

This is the integrating factor of Lawson (1967). For products of degree p and the highest mode K,
N is taken on more than (p + 1)·K points, so that nothing aliases onto a kept mode (Orszag 1971).
"""

from collections.abc import Mapping, Sequence
from math import prod
from typing import NamedTuple

import numpy as np
from scipy import fft

from kvn_plasma.core import fourier
from kvn_plasma.core.fourier import Modes
from kvn_plasma.core.polynomial import Polynomial

#: L - W is dropped if each entry of L equals that of W to this relative tolerance.
WAVES_ROUNDING = 1e-14
#: The seconds that one call of the right-hand side takes, however few the points.
RHS_CALL_SECONDS = 8e-5
#: The seconds that it takes besides, for each point of each array that it goes through.
RHS_VALUE_SECONDS = 1.3e-8


class Products:
    """Some polynomials, as a function of the values of their factors on any grid.

    Args:
        polynomials: The polynomials.
        names: The field or profile in each row of the spectra that the factors come from.
    """

    def __init__(self, polynomials: Sequence[Polynomial], names: Sequence[str]) -> None:
        terms = list(dict.fromkeys(term for polynomial in polynomials for term in polynomial))
        #: The distinct factors of all terms.
        self.factors = list(dict.fromkeys(factor for term in terms for factor in term))
        #: For each factor, the row of the spectra that it is a derivative of.
        self.rows = [names.index(factor.name) for factor in self.factors]
        #: The most factors in one term, and at least 1.
        self.degree = max([1, *map(len, terms)])
        self._terms = [[self.factors.index(factor) for factor in term] for term in terms]
        self._weights = np.array(
            [[polynomial.get(term, 0.0) for term in terms] for polynomial in polynomials]
        )
        #: How many arrays over the grid one call goes through.
        self.arrays = len(self.factors) + sum(self._weights.shape)

    def derivatives(self, modes: Modes, lengths: Sequence[float]) -> np.ndarray:
        """Return the multipliers that take the spectra of `rows` to those of `factors`.

        Args:
            modes: The highest mode on each axis.
            lengths: The box's length on each axis.

        Returns:
            An array over (factor, *modes).
        """
        multipliers = [fourier.derivative(modes, lengths, factor.orders) for factor in self.factors]
        # The shape must be right even if there are no factors.
        spectrum_shape = fourier.derivative(modes, lengths, ()).shape
        return np.reshape(multipliers, (-1, *spectrum_shape))

    def __call__(self, factors: np.ndarray) -> np.ndarray:
        """Return the values over (polynomial, *points), from those over (factor, *points)."""
        points = factors.shape[1:]
        products = np.empty((len(self._terms), *points))
        for product, term in zip(products, self._terms, strict=True):
            product[...] = factors[term[0]] if term else 1.0
            for other in term[1:]:
                product *= factors[other]
        flat = products.reshape(len(products), prod(points))
        return (self._weights @ flat).reshape(-1, *points)


class LinearTerm(NamedTuple):
    """One term of L: a constant times a derivative of one scaled field."""

    #: The index of the field that changes.
    row: int
    #: The index of the field that changes it.
    column: int
    #: The derivative's order on each axis.
    orders: tuple[int, ...]
    coefficient: float


class Terms:
    """Equations, split into their linear terms with constant coefficients (L) and the rest (N).

    Args:
        equations: The rate of change of each field, by the field's name.
        names: The fields, and then the fixed profiles.
        scales: The factor that takes each field to its scaled field.
        lengths: The box's length on each axis.
    """

    def __init__(
        self,
        equations: Mapping[str, Polynomial],
        names: Sequence[str],
        scales: np.ndarray,
        lengths: Sequence[float],
    ) -> None:
        self.scales = scales
        self.lengths = lengths
        #: L, for the scaled fields.
        self.linear: list[LinearTerm] = []
        others = [dict(polynomial) for polynomial in equations.values()]
        for row, polynomial in enumerate(equations.values()):
            for term in polynomial:
                if len(term) == 1 and term[0].name in equations:
                    (factor,) = term
                    column = names.index(factor.name)
                    coefficient = others[row].pop(term) * scales[row] / scales[column]
                    self.linear.append(LinearTerm(row, column, factor.orders, coefficient))
        #: N, for the fields without their scales.
        self.products = Products(others, names)


class Galerkin:
    """The equations on fixed modes, as ordinary differential equations for y.

    Args:
        terms: The equations.
        profiles: The spectra of the fixed profiles, on any modes.
        modes: The highest mode on each axis.
    """

    def __init__(self, terms: Terms, profiles: np.ndarray, modes: Modes) -> None:
        self.modes = modes
        self._scales = terms.scales
        self._products = terms.products
        degree = self._products.degree
        self._points = tuple(fft.next_fast_len((degree + 1) * k + 1, real=True) for k in modes)
        self._profiles = fourier.resized(profiles, modes)
        self._shape = (len(terms.scales), *self._profiles.shape[1:])
        self._derivatives = self._products.derivatives(modes, terms.lengths)
        self._kept = fourier.places(modes)

        linear = self._linear_matrices(terms)
        waves = (linear - linear.conj().mT) / 2
        only_waves = np.allclose(linear, waves, rtol=WAVES_ROUNDING, atol=0)
        self._linear_rest = None if only_waves else linear - waves
        frequencies, self._basis = np.linalg.eigh(-1j * waves)
        self._i_omega = 1j * frequencies[..., None]
        self._inverse_basis = self._basis.conj().mT.copy()
        points = prod(self._points)
        #: The work of one call of `rhs`, in seconds.
        self.seconds = RHS_CALL_SECONDS + RHS_VALUE_SECONDS * self._products.arrays * points

    def _linear_matrices(self, terms: Terms) -> np.ndarray:
        """Return L, over (mode, field, field)."""
        fields, *spectrum_shape = self._shape
        linear = np.zeros((*spectrum_shape, fields, fields), complex)
        for term in terms.linear:
            derivative = fourier.derivative(self.modes, terms.lengths, term.orders)
            linear[..., term.row, term.column] += term.coefficient * derivative
        return linear.reshape(-1, fields, fields)

    def _as_columns(self, spectra: np.ndarray) -> np.ndarray:
        """Return v over (mode, field, 1), from the fields' spectra."""
        return (spectra.reshape(len(spectra), -1).T * self._scales)[..., None]

    def _as_spectra(self, columns: np.ndarray) -> np.ndarray:
        """Return the fields' spectra, from v over (mode, field, 1)."""
        return (columns[..., 0] / self._scales).T.reshape(self._shape)

    def variables(self, time: float, spectra: np.ndarray) -> np.ndarray:
        """Return the flat variables y, from the fields' `spectra` at `time`, on any modes."""
        columns = self._as_columns(fourier.resized(spectra, self.modes))
        return (self._inverse_basis @ columns * np.exp(-time * self._i_omega)).ravel()

    def spectra(self, times: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Return the spectra over (time, field, *modes), from y with a column for each time."""
        by_wave = y.reshape(*self._i_omega.shape[:2], -1)
        turned = by_wave * np.exp(times * self._i_omega)
        fields = (self._basis @ turned) / self._scales[:, None]
        return fields.T.reshape(len(times), *self._shape)

    def _nonlinear(self, spectra: np.ndarray, points: Sequence[int]) -> np.ndarray:
        """Return the `fourier.transform` of N on these points, even beyond the kept modes."""
        factors = np.concatenate([spectra, self._profiles])[self._products.rows] * self._derivatives
        return fourier.transform(self._products(fourier.values(factors, points)))

    def rhs(self, time: float, y: np.ndarray) -> np.ndarray:
        """Return dy/dt, for the flat variables y at `time`."""
        phase = np.exp(time * self._i_omega)
        columns = self._basis @ (y.reshape(phase.shape) * phase)
        nonlinear = self._nonlinear(self._as_spectra(columns), self._points)[self._kept]
        change = self._as_columns(nonlinear)
        if self._linear_rest is not None:
            change += self._linear_rest @ columns
        return (self._inverse_basis @ change * phase.conj()).ravel()

    def spill(self, spectra: np.ndarray) -> np.ndarray:
        """Return, for each axis, the rate at which N feeds the scaled fields beyond the last mode.

        Args:
            spectra: The fields, on these equations' modes.
        """
        # On an even count of points the sine of the Nyquist mode is 0, so an odd count is used.
        odd_points = [count + 1 if count % 2 == 0 else count for count in self._points]
        change = abs(self._nonlinear(spectra, odd_points))
        power = np.einsum("f,f...->...", self._scales**2, change**2)
        lost_power = []
        for axis, (highest, count) in enumerate(zip(self.modes, odd_points, strict=True)):
            beyond = power.swapaxes(0, axis)[highest + 1 : count - highest]
            lost_power.append(beyond.sum())
        return np.sqrt(lost_power)
