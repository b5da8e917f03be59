"""Values of the coefficients and their derivatives, on which conservation is tested."""

from collections.abc import Callable, Collection
from functools import cache
from math import ceil, prod

import numpy as np

from kvn_plasma.case.model import Grid
from kvn_plasma.core.lattice import Sight, spread
from kvn_plasma.core.polynomial import ROUNDING, Factor
from kvn_plasma.models.equations import stencils
from kvn_plasma.models.equations.conservation import NUMERICAL, Trial
from kvn_plasma.models.equations.expansion import MOST_FIELDS

#: The points are so many times those that see the coefficients, and at least so many an axis,
#: as far as they stay within the last many cells.
FINER, FEWEST_POINTS, CHEAP_CELLS = 4, 64, 2**16
#: A difference reaches this many strides to each side, with so many strides from point to point.
#: So its error is near 1e-9, and the differences overlap, which leaves no jump between them.
REACH, STRIDES = 6, 8
#: An error of this share of a derivative may be what fails the test.
NOTICED = NUMERICAL / 10
#: A derivative whose error is within this share of it can show a fault of the second share.
CERTAIN, GROSS = 1e-3, 1e-2


def arbitrary() -> Trial:
    """Unrelated numbers for each coefficient and derivative. What holds for them holds for any."""
    rng = np.random.default_rng(0)
    return Trial(cache(lambda _: rng.uniform(1, 2, MOST_FIELDS)), NUMERICAL)


def _counts(sight: Sight, shape: tuple[int, ...], data: bool) -> tuple[int, ...]:
    """The points on each axis. With data they include the grid's own."""
    if data:
        return tuple(n * ceil(seen / n) for n, seen in zip(shape, sight.points, strict=True))
    counts = tuple(max(FINER * seen, FEWEST_POINTS) if seen > 1 else 1 for seen in sight.points)
    while prod(counts) > CHEAP_CELLS and counts != sight.points:
        counts = tuple(max(n // 2, seen) for n, seen in zip(counts, sight.points, strict=True))
    return counts


class Measured:
    """The coefficients on points that see them, and their derivatives with their errors.

    `at` gives one at grid indices. Those in `data` have values only at the cells, and follow their
    Fourier series.
    """

    def __init__(
        self,
        at: Callable[[str, np.ndarray], np.ndarray],
        data: Collection[str],
        grid: Grid,
        sight: Sight,
    ) -> None:
        self._at = at
        self._data = data
        self._grid = grid
        self._shape = tuple(grid.points)
        self._counts = _counts(sight, self._shape, bool(data))
        self._found: dict[Factor, np.ndarray] = {}

    def _difference(self, factor: Factor, second: bool) -> np.ndarray:
        """A formula's derivative. The `second` estimate takes strides of half the length."""
        cells = spread(np.indices(self._counts), self._counts, self._shape)
        cells = cells.reshape(len(self._shape), -1)
        strides = np.divide(self._shape, self._counts) / (2 * STRIDES if second else STRIDES)
        total, size = np.zeros((2, cells.shape[1]))
        for offset, weight in stencils.centred(factor.orders, REACH).items():
            part = weight * self._at(factor.name, cells + (strides * offset)[:, None])
            total += part
            size += abs(part)
        total[abs(total) < ROUNDING * size] = 0
        return total / np.prod((strides * self._grid.steps) ** factor.orders)

    def _series(self, factor: Factor, second: bool) -> np.ndarray:
        """The derivative of data's Fourier series. The `second` estimate lacks its top third."""
        from kvn_plasma.core import fourier  # SciPy's FFT loads slowly

        spectra = fourier.spectra_of(self._at(factor.name, np.indices(self._shape))[None])
        modes = fourier.modes_of(spectra)
        if any(factor.orders):
            spectra[abs(spectra) < ROUNDING * abs(spectra).max()] = 0
            spectra *= fourier.derivative(modes, self._grid.lengths, factor.orders)
            if second:
                spectra = fourier.resized(spectra, tuple(k - k // 3 for k in modes))
        return fourier.values(spectra, self._counts).ravel()

    def _estimate(self, factor: Factor, second: bool = False) -> np.ndarray:
        """A factor at each point, and NaN where it is not finite."""
        find = self._series if factor.name in self._data else self._difference
        with np.errstate(invalid="ignore"):
            values = find(factor, second)
        return np.where(np.isfinite(values), values, np.nan)

    def _best(self, factor: Factor) -> np.ndarray:
        if factor not in self._found:
            self._found[factor] = self._estimate(factor)
        return self._found[factor]

    def _error(self, factor: Factor) -> np.ndarray:
        return abs(self._best(factor) - self._estimate(factor, second=True))

    @property
    def everywhere(self) -> Trial:
        """The values at all points."""
        return Trial(self._best, NUMERICAL)

    @property
    def where_certain(self) -> Trial:
        """The values at the points where their error is small, for faults that are not."""

        def values(factor: Factor) -> np.ndarray:
            best = self._best(factor)
            return np.where(self._error(factor) <= CERTAIN * abs(best), best, np.nan)

        return Trial(cache(values), GROSS)

    def uncertain(self) -> list[str]:
        """The coefficients with a derivative that was used, and is too inexact for the test."""
        return [
            factor.name
            for factor, best in self._found.items()
            if np.fmax.reduce(self._error(factor)) > NOTICED * np.fmax.reduce(abs(best))
        ]
