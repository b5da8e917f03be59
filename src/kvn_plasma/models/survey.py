"""Finds the mean, the size and the peak of a function over a grid of any size."""

from collections.abc import Callable, Iterator
from math import hypot, prod, sqrt
from typing import NamedTuple, Self

import numpy as np

from kvn_plasma.core.sight import Sight, spread
from kvn_plasma.errors import KvnError
from kvn_plasma.models.spectrum import Spectrum

#: A grid of up to this many cells is listed: a formula takes about a tenth of a second on it.
MOST_LISTED_CELLS = 2**21
#: The most points of a survey. More would take seconds.
_MOST_SURVEYED_POINTS = 2**24
#: The points that are evaluated at a time, to save memory.
_BATCH_POINTS = 2**17

#: A function's values at grid indices that have a row for each axis and need not be whole.
Values = Callable[[np.ndarray], np.ndarray]


def _batches(counts: tuple[int, ...], shape: tuple[int, ...]) -> Iterator[np.ndarray]:
    """Yield the grid indices of `counts` evenly spaced points, in batches of (axes, points)."""
    points = prod(counts)
    for start in range(0, points, _BATCH_POINTS):
        numbers = np.arange(start, min(start + _BATCH_POINTS, points))
        indices = np.array(np.unravel_index(numbers, counts))
        yield spread(indices, counts, shape)


def _peak_near(at: Values, start: np.ndarray, spacing: np.ndarray, shape: tuple[int, ...]) -> float:
    """Return a function's largest absolute value among the cells near a point.

    Each round halves the `spacing`, which is in cells, and moves to the best cell within two such
    steps on every axis.
    """
    dimension = len(shape)
    offsets = np.indices([5] * dimension).reshape(dimension, -1).T - 2  # -2 to 2 on each axis
    best = np.round(start)
    while True:
        spacing = np.ceil(spacing / 2)
        cells = (best + offsets * spacing).astype(int) % shape
        sizes = abs(at(cells.T))
        best = cells[sizes.argmax()]
        if spacing.max() == 1:
            return float(sizes.max())


class Survey(NamedTuple):
    """A function over the cells of a grid, in a few numbers."""

    mean: float
    #: The root mean square.
    rms: float
    #: The largest absolute value. For a sum of waves it is a bound.
    peak: float
    #: How many values are not 0. For a sum of waves it is all of them.
    nonzero: int

    @classmethod
    def of_waves(cls, modes: Spectrum, shape: tuple[int, ...]) -> Self:
        """Survey a function whose modes are known, without evaluating it.

        The mean is c_0, the mean square is Σ|c_k|² by Parseval's theorem, and Σ|c_k| bounds the
        peak.

        Args:
            modes: The coefficients c_k, as the grid has them.
            shape: The grid's points on each axis.
        """
        sizes = [abs(coefficient) for coefficient in modes.values()]
        mean = modes.get((0,) * len(shape), 0).real
        nonzero = prod(shape) if any(sizes) else 0
        return cls(mean=mean, rms=hypot(*sizes), peak=sum(sizes), nonzero=nonzero)

    @classmethod
    def of(cls, at: Values, shape: tuple[int, ...], sight: Sight) -> Self:
        """Survey a function on all cells if they are few, and otherwise on points that see it.

        Args:
            at: The function.
            shape: The grid's points on each axis.
            sight: The points that see the function.

        Raises:
            KvnError: If it has a feature too narrow to see, and the grid is too large to list.
        """
        counts = sight.within(shape, MOST_LISTED_CELLS)
        points = prod(counts)
        if points > _MOST_SURVEYED_POINTS:
            raise KvnError(
                f"{sight.hidden}, and the grid's {prod(shape):,} cells are too many to list, so "
                "the size of the fields is unknown. Widen the feature, or shorten grid.length."
            )
        total = 0.0
        norm = 0.0
        nonzero = 0
        largest_so_far = 0.0
        largest_at = np.zeros(len(shape))
        for cells in _batches(counts, shape):
            values = at(cells)
            place = abs(values).argmax()
            largest = float(abs(values[place]))
            if largest == 0:
                continue
            total += float(values.sum())
            # Divided by the largest first, the squares stay within the range of a float.
            batch_norm = largest * sqrt(np.square(values / largest).sum())
            norm = hypot(norm, batch_norm)
            nonzero += int(np.count_nonzero(values))
            if largest > largest_so_far:
                largest_so_far = largest
                largest_at = cells[:, place]

        # The grid's own peak may lie between the points.
        peak = _peak_near(at, largest_at, np.divide(shape, counts), shape)
        return cls(
            mean=total / points,
            rms=norm / sqrt(points),
            peak=peak,
            nonzero=nonzero * prod(shape) // points,
        )
