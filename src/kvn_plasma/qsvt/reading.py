"""Expresses the one number that a circuit is run for as weights on the variables."""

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

#: The kinds of number that `typical` knows.
OBSERVABLES = ("point", "mode", "mean")
#: A point is read from at most this many cells of each axis. On a longer axis, the polynomial
#: through them matches Fourier interpolation to 1e-10 for a wavelength of four cells.
INTERPOLATION_CELLS = 64
#: A point that is within this share of a spacing from a cell is on that cell, but for rounding.
ON_CELL = 1e-9


def interpolation(cell: float, points: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the cells of one axis, and their weights, that give the value at any index.

    A short axis takes Fourier interpolation. A long one takes the polynomial through the nearest
    `INTERPOLATION_CELLS` cells, so that the gates that read the value do not grow with the grid.

    Args:
        cell: The index, which need not be whole.
        points: The number of cells on the periodic axis.

    >>> [part.round(3).tolist() for part in interpolation(0.5, 3)]
    [[0, 1, 2], [0.667, 0.667, -0.333]]
    """
    if abs(cell - round(cell)) < ON_CELL:
        return np.array([round(cell) % points]), np.ones(1)
    if points <= INTERPOLATION_CELLS:
        waves = np.exp(2j * np.pi * np.fft.fftfreq(points) * (cell % points))
        return np.arange(points), np.fft.fft(waves).real / points
    # The barycentric formula for evenly spaced nodes (Berrut and Trefethen 2004).
    nodes = np.arange(INTERPOLATION_CELLS)
    first = floor(cell) - INTERPOLATION_CELLS // 2 + 1
    weights = (-1.0) ** nodes * binom(INTERPOLATION_CELLS - 1, nodes) / (cell - first - nodes)
    return (first + nodes) % points, weights / weights.sum()


def _mode_weights(mode: int, points: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the cells of one axis, and their weights, that give one Fourier coefficient."""
    cells = np.arange(points)
    return cells, np.exp(-2j * np.pi * (mode * cells % points) / points) / points


class Reading(NamedTuple):
    """A number that is `factor` times a Fourier coefficient or a point value, plus `constant`.

    The coefficient is the mean of x·exp(-2πi·mode·cell/points) over one field. Without a grid, give
    the field alone.
    """

    #: The index of the field.
    field: int
    #: The mode on each axis, or None for a point value.
    mode: tuple[int, ...] | None = None
    #: The point's grid indices, which need not be whole.
    cell: tuple[float, ...] = ()
    #: Multiplies the coefficient or the value.
    factor: complex = 1.0
    #: Is added to that product, as a background is.
    constant: complex = 0.0
    #: Multiplies the variables first, where their scale varies in space.
    profile: Profile | None = None

    def _lines(self, shape: Sequence[int]) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return the cells and the weights along each axis. The weights are their outer product."""
        if self.mode is None:
            return [interpolation(cell, n) for cell, n in zip(self.cell, shape, strict=True)]
        return [_mode_weights(mode, n) for mode, n in zip(self.mode, shape, strict=True)]

    def weights(self, shape: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """List the weights on a grid with `shape` points on each axis.

        Returns:
            The indices of some variables and their complex weights. The number that is read is
            `constant` + Σ weights·x[variables].
        """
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
        """Return the weights of a point value, without the phase of `factor`."""
        lines = self._lines(shape)
        on_cell = all(len(cells) == 1 for cells, _ in lines)
        if self.profile or on_cell:
            variables, weights = self.weights(shape)
            real = (weights * abs(self.factor) / self.factor).real
            return Values(dict(zip(variables.tolist(), real.tolist(), strict=True)))
        factor_per_axis = abs(self.factor) ** (1 / len(shape))
        scaled_lines = []
        for cells, line in lines:
            values = factor_per_axis * line
            scaled_lines.append(tuple(zip(cells.tolist(), values.tolist(), strict=True)))
        return Product(self.field, tuple(scaled_lines))

    def _envelope(self, shape: Sequence[int], tolerance: float) -> Coefficients:
        """Return the Fourier series of the profile to an RMS `tolerance`, or else that of 1."""
        if self.profile is None:
            zero_mode = (0,) * len(shape)
            return {(0, zero_mode): 1.0}
        found = profile_series(self.profile, tuple(shape), tolerance, MOST_SERIES_WAVES)
        if not found:
            raise KvnError(
                f"{self.profile.key}: is too rough for a circuit to read a mode of a field that it "
                "scales. Smooth it, or read a point."
            )
        return found

    def parts(self, shape: Sequence[int], tolerance: float = 0) -> list[Vector]:
        """Return the real weights w whose ⟨w, x⟩ are, up to a phase, the parts of the number.

        Args:
            shape: The grid's points on each axis.
            tolerance: The distance by which the weights may miss the true ones.

        Returns:
            The weights of the real part, and those of the imaginary part if there can be one. They
            leave out `constant`.

        Raises:
            KvnError: If a mode is read, and the profile is too rough for a Fourier series.
        """
        if self.mode is None:
            return [self._point(shape)]
        size = abs(self.factor) / prod(shape)
        envelope = self._envelope(shape, tolerance / (size * sqrt(prod(shape))))
        # A cosine and a sine have these coefficients at +mode, and their conjugates at -mode. A
        # mode that is its own opposite has no sine.
        has_sine = np.any(2 * np.array(self.mode) % shape)
        coefficients = [0.5, 0.5j] if has_sine else [0.5]
        parts: list[Vector] = []
        for coefficient in coefficients:
            entries: Coefficients = defaultdict(complex)
            for (_, k), c in envelope.items():
                for sign, share in ((1, coefficient), (-1, coefficient.conjugate())):
                    wave = np.add(k, np.multiply(sign, self.mode)) % shape
                    entries[self.field, tuple(wave.tolist())] += size * share * c
            parts.append(Waves({key: c for key, c in entries.items() if c}))
        return parts


def typical(observable: str, shape: Sequence[int]) -> Vector:
    """Return the weights of a typical number of the first field, for a case that names none.

    Args:
        observable: "point" for the first point, "mode" for the amplitude of the longest cosine
            along x, or "mean". Without a grid each is the first variable.
        shape: The grid's points on each axis.
    """
    zero = (0,) * len(shape)
    if observable == "point" or not shape:
        reading = Reading(field=0, cell=zero)
    elif observable == "mode":
        reading = Reading(field=0, mode=(1, *zero[1:]), factor=2)
    else:
        reading = Reading(field=0, mode=zero)
    return reading.parts(shape)[0]
