"""Polynomial equations on a fixed set of Fourier modes, in the frame of their linear waves."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np
from scipy import fft

from kvn_plasma.core import fourier
from kvn_plasma.core.fourier import Modes
from kvn_plasma.core.polynomial import Polynomial


class Products:
    """Polynomials in the rows of a spectrum, for any Fourier modes."""

    def __init__(self, polynomials: Sequence[Polynomial], names: Sequence[str]) -> None:
        terms = list(dict.fromkeys(term for polynomial in polynomials for term in polynomial))
        self.factors = list(dict.fromkeys(factor for term in terms for factor in term))
        self.rows = [names.index(factor.name) for factor in self.factors]
        self.degree = max([1, *map(len, terms)])
        self._terms = [[self.factors.index(factor) for factor in term] for term in terms]
        self._weights = np.array([[p.get(term, 0.0) for term in terms] for p in polynomials])
        self.arrays = len(self.factors) + sum(self._weights.shape)

    def slopes(self, modes: Modes, lengths: Sequence[float]) -> np.ndarray:
        """What takes the spectra of `rows` to those of `factors`."""
        slopes = [fourier.derivative(modes, lengths, factor.orders) for factor in self.factors]
        return np.reshape(slopes, (-1, *fourier.derivative(modes, lengths, ()).shape))

    def __call__(self, factors: np.ndarray) -> np.ndarray:
        products = np.empty((len(self._terms), *factors.shape[1:]))
        for product, term in zip(products, self._terms, strict=True):
            product[...] = factors[term[0]] if term else 1.0
            for other in term[1:]:
                product *= factors[other]
        flat = products.reshape(len(products), prod(factors.shape[1:]))
        return (self._weights @ flat).reshape(-1, *factors.shape[1:])


class Terms:
    """Equations as their linear terms with constant coefficients, and the rest.

    `names` are the fields, and then the fixed profiles. `linear` is for the scaled fields.
    """

    def __init__(
        self,
        equations: Mapping[str, Polynomial],
        names: Sequence[str],
        scales: np.ndarray,
        lengths: Sequence[float],
    ) -> None:
        self.scales, self.lengths, self.linear = scales, lengths, []
        others = [dict(polynomial) for polynomial in equations.values()]
        for row, polynomial in enumerate(equations.values()):
            for term in polynomial:
                if len(term) == 1 and term[0].name in equations:
                    column = names.index(term[0].name)
                    value = others[row].pop(term) * scales[row] / scales[column]
                    self.linear.append((row, column, term[0].orders, value))
        self.products = Products(others, names)


class Galerkin:
    """The equations on fixed modes. Their variables turn with the linear waves."""

    def __init__(self, terms: Terms, profiles: np.ndarray, modes: Modes) -> None:
        self.modes, self._scales, self._products = modes, terms.scales, terms.products
        degree, count = self._products.degree, len(terms.scales)
        self._points = tuple(fft.next_fast_len((degree + 1) * k + 1, real=True) for k in modes)
        self._profiles = fourier.resized(profiles, modes)
        self._shape = (count, *self._profiles.shape[1:])
        self._slopes = self._products.slopes(modes, terms.lengths)
        self._where = fourier.places(modes)
        linear = np.zeros((*self._shape[1:], count, count), complex)
        for row, column, orders, value in terms.linear:
            linear[..., row, column] += value * fourier.derivative(modes, terms.lengths, orders)
        linear = linear.reshape(-1, count, count)
        waves = (linear - linear.conj().mT) / 2
        self._rest = None if np.allclose(linear, waves, 1e-14, 0) else linear - waves
        frequencies, self._basis = np.linalg.eigh(-1j * waves)
        self._turn, self._inverse = 1j * frequencies[..., None], self._basis.conj().mT.copy()
        #: Of one call of `rhs`.
        self.seconds = 8e-5 + 1.3e-8 * self._products.arrays * prod(self._points)

    def _as_columns(self, spectra: np.ndarray) -> np.ndarray:
        return (spectra.reshape(len(spectra), -1).T * self._scales)[..., None]

    def _as_spectra(self, columns: np.ndarray) -> np.ndarray:
        return (columns[..., 0] / self._scales).T.reshape(self._shape)

    def variables(self, time: float, spectra: np.ndarray) -> np.ndarray:
        columns = self._as_columns(fourier.resized(spectra, self.modes))
        return (self._inverse @ columns * np.exp(-time * self._turn)).ravel()

    def spectra(self, times: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Over (time, field, *modes), from the variables with a column for each time."""
        turned = y.reshape(*self._turn.shape[:2], -1) * np.exp(times * self._turn)
        fields = (self._basis @ turned) / self._scales[:, None]
        return fields.T.reshape(len(times), *self._shape)

    def _change(self, spectra: np.ndarray, points: Sequence[int]) -> np.ndarray:
        """By all but the linear terms, with the modes that are not kept."""
        factors = np.concatenate([spectra, self._profiles])[self._products.rows] * self._slopes
        return fourier.transform(self._products(fourier.values(factors, points)))

    def rhs(self, time: float, y: np.ndarray) -> np.ndarray:
        phase = np.exp(time * self._turn)
        columns = self._basis @ (y.reshape(phase.shape) * phase)
        change = self._as_columns(
            self._change(self._as_spectra(columns), self._points)[self._where]
        )
        if self._rest is not None:
            change += self._rest @ columns
        return (self._inverse @ change * phase.conj()).ravel()

    def spill(self, spectra: np.ndarray) -> np.ndarray:
        """The rate at which the terms feed the modes beyond the last, on each axis."""
        points = [n | 1 for n in self._points]  # an even number is blind to one sine
        change = abs(self._change(spectra, points))
        power = np.einsum("f,f...->...", self._scales**2, change**2)
        beyond = zip(self.modes, points, strict=True)
        return np.sqrt(
            [power.swapaxes(0, a)[k + 1 : n - k].sum() for a, (k, n) in enumerate(beyond)]
        )
