"""The one number that a circuit is run for, as weights on the variables."""

from collections import defaultdict
from collections.abc import Sequence
from math import prod, sqrt
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.lattice import Profile
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.fourier import Coefficients, profile_series
from kvn_plasma.qsvt.vectors import MOST_SERIES_WAVES, Values, Vector, Waves

OBSERVABLES = ("point", "mode", "mean")


class Reading(NamedTuple):
    """`factor` times a Fourier coefficient or a point value of one row of the variables.

    The coefficient is the mean of x·exp(-2πi·mode·cell/points). Without a grid, give the row alone.
    """

    field: int
    mode: tuple[int, ...] | None = None
    cell: tuple[int, ...] = ()
    factor: complex = 1.0
    #: Added to that, such as a background.
    constant: complex = 0.0
    #: Multiplies the variables first, where their scale varies in space.
    profile: Profile | None = None

    def _variable(self, shape: Sequence[int]) -> int:
        index = self.field
        for place, points in zip(self.cell, shape, strict=True):
            index = index * points + place % points
        return index

    def _factors(self, cells: np.ndarray) -> np.ndarray:
        return self.factor * (self.profile.at(cells) if self.profile else np.ones(cells.shape[1:]))

    @property
    def _at_cell(self) -> np.ndarray:
        return self._factors(np.array(self.cell, int)[:, None])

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
            return [Values({self._variable(shape): abs(self._at_cell.item())})]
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

    def weights(self, shape: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """Variables and their complex weights, whose sum with `constant` is the number."""
        if self.mode is None:
            return np.array([self._variable(shape)]), self._at_cell + 0j
        count = prod(shape)
        cells = np.indices(shape).reshape(len(shape), count)
        wave = np.exp(-2j * np.pi * (np.divide(self.mode, shape) @ cells))
        return self.field * count + np.arange(count), wave * self._factors(cells) / count


def typical(observable: str, shape: Sequence[int]) -> Vector:
    """In the first field: the first point, the amplitude of the longest cosine along x, or the
    mean. Without a grid each is the first variable."""
    zero = (0,) * len(shape)
    if observable == "point" or not shape:
        reading = Reading(0, cell=zero)
    else:
        reading = Reading(0, (1, *zero[1:]), factor=2) if observable == "mode" else Reading(0, zero)
    return reading.parts(shape)[0]
