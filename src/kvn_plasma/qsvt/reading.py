"""The one number that a circuit is run for, as weights on the variables."""

from collections import defaultdict
from collections.abc import Sequence
from math import floor, prod, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import binom

from kvn_plasma.core.lattice import Profile
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.fourier import Coefficients, profile_series
from kvn_plasma.qsvt.vectors import MOST_SERIES_WAVES, Product, Values, Vector, Waves

OBSERVABLES = ("point", "mode", "mean")
#: A point is read from at most this many cells of each axis. On a longer one, they give a wave of
#: four cells as its Fourier series does, to 1e-10.
MOST_CELLS = 64
#: A point this share of a cell from one is on it, but for rounding.
ON_CELL = 1e-9


def interpolation(cell: float, points: int) -> tuple[np.ndarray, np.ndarray]:
    """The cells of one axis, and their weights, that give the value at an index between them.

    That is the Fourier series' value. On a long axis it is the polynomial's through the nearest
    cells, so that the gates that read it do not grow with the grid.

    >>> [part.round(3).tolist() for part in interpolation(0.5, 3)]
    [[0, 1, 2], [0.667, 0.667, -0.333]]
    """
    if abs(cell - round(cell)) < ON_CELL:
        return np.array([round(cell) % points]), np.ones(1)
    if points <= MOST_CELLS:
        waves = np.exp(2j * np.pi * np.fft.fftfreq(points) * (cell % points))
        return np.arange(points), np.fft.fft(waves).real / points
    # The barycentric formula, for evenly spaced nodes.
    nodes = np.arange(MOST_CELLS)
    first = floor(cell) - MOST_CELLS // 2 + 1
    weights = (-1.0) ** nodes * binom(MOST_CELLS - 1, nodes) / (cell - first - nodes)
    return (first + nodes) % points, weights / weights.sum()


class Reading(NamedTuple):
    """`factor` times a Fourier coefficient or a point value of one row of the variables.

    The coefficient is the mean of x·exp(-2πi·mode·cell/points). Without a grid, give the row alone.
    """

    field: int
    mode: tuple[int, ...] | None = None
    #: The point's grid indices, which need not be whole.
    cell: tuple[float, ...] = ()
    factor: complex = 1.0
    #: Added to that, such as a background.
    constant: complex = 0.0
    #: Multiplies the variables first, where their scale varies in space.
    profile: Profile | None = None

    def _lines(self, shape: Sequence[int]) -> list[tuple[np.ndarray, np.ndarray]]:
        """The cells and the weights along each axis, whose product the weights are."""
        if self.mode is None:
            return [interpolation(cell, n) for cell, n in zip(self.cell, shape, strict=True)]
        return [
            (np.arange(n), np.exp(-2j * np.pi * (k * np.arange(n) % n) / n) / n)
            for k, n in zip(self.mode, shape, strict=True)
        ]

    def weights(self, shape: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """Variables and their complex weights, whose sum with `constant` is the number."""
        lines = self._lines(shape)
        variables = np.array(self.field)
        weights = np.array(self.factor, complex)
        for (cells, line), points in zip(lines, shape, strict=True):
            variables = np.add.outer(variables * points, cells)
            weights = np.multiply.outer(weights, line)
        if self.profile:
            grid = np.meshgrid(*(cells for cells, _ in lines), indexing="ij")
            weights = weights * self.profile.at(np.array(grid))
        return variables.ravel(), weights.ravel()

    def _point(self, shape: Sequence[int]) -> Vector:
        lines = self._lines(shape)
        if self.profile or all(len(cells) == 1 for cells, _ in lines):
            variables, weights = self.weights(shape)
            real = (weights * abs(self.factor) / self.factor).real
            return Values(dict(zip(variables.tolist(), real.tolist(), strict=True)))
        share = abs(self.factor) ** (1 / len(shape))
        pairs = (zip(cells.tolist(), (share * line).tolist(), strict=True) for cells, line in lines)
        return Product(self.field, tuple(map(tuple, pairs)))

    def _envelope(self, shape: Sequence[int], tolerance: float) -> Coefficients:
        if (profile := self.profile) is None:
            return {(0, (0,) * len(shape)): 1.0}
        found = profile_series(profile, tuple(shape), tolerance, MOST_SERIES_WAVES)
        if not found:
            raise KvnError(
                f"{profile.key}: is too rough for a circuit to read a mode of a field that it "
                "scales. Smooth it, or read a point."
            )
        return found

    def parts(self, shape: Sequence[int], tolerance: float = 0) -> list[Vector]:
        """The weights w whose ⟨w, x⟩ are, up to a phase, its real and any imaginary part.

        They are within `tolerance` of the true ones.
        """
        if self.mode is None:
            return [self._point(shape)]
        size = abs(self.factor) / prod(shape)
        envelope = self._envelope(shape, tolerance / (size * sqrt(prod(shape))))
        real = not np.any(2 * np.array(self.mode) % shape)
        parts: list[Vector] = []
        for half in (0.5, 0.5j)[: 2 - real]:
            entries: Coefficients = defaultdict(complex)
            for (_, k), c in envelope.items():
                for sign, share in ((1, half), (-1, half.conjugate())):
                    wave = np.add(k, np.multiply(sign, self.mode)) % shape
                    entries[self.field, tuple(wave.tolist())] += size * share * c
            parts.append(Waves({key: c for key, c in entries.items() if c}))
        return parts


def typical(observable: str, shape: Sequence[int]) -> Vector:
    """In the first field: the first point, the amplitude of the longest cosine along x, or the
    mean. Without a grid each is the first variable."""
    zero = (0,) * len(shape)
    if observable == "point" or not shape:
        reading = Reading(0, cell=zero)
    else:
        reading = Reading(0, (1, *zero[1:]), factor=2) if observable == "mode" else Reading(0, zero)
    return reading.parts(shape)[0]
