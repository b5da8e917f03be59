"""The mean, the size and the range of a function over a grid of any size."""

from collections.abc import Callable, Iterator
from math import hypot, prod, sqrt
from typing import NamedTuple, Self

import numpy as np

from kvn_plasma.core.lattice import Sight, spread
from kvn_plasma.errors import KvnError
from kvn_plasma.models.spectrum import Spectrum

#: A grid of up to this many cells is listed: a formula takes about a tenth of a second on it.
LISTED = 2**21
#: More points than this would take seconds. They are taken so many at a time, to save memory.
MOST_CELLS, AT_ONCE = 2**24, 2**17

#: A function's values at grid indices that have a row for each axis and need not be whole.
Values = Callable[[np.ndarray], np.ndarray]


def _batches(counts: tuple[int, ...], shape: tuple[int, ...]) -> Iterator[np.ndarray]:
    """The indices of so many evenly spaced points of a grid, with a column for each."""
    for start in range(0, prod(counts), AT_ONCE):
        numbers = np.arange(start, min(start + AT_ONCE, prod(counts)))
        yield spread(np.array(np.unravel_index(numbers, counts)), counts, shape)


def _summit(at: Values, start: np.ndarray, spacing: np.ndarray, shape: tuple[int, ...]) -> float:
    """The largest value among the cells near a point, by ever smaller steps from this spacing."""
    around = np.indices([5] * len(shape)).reshape(len(shape), -1).T - 2
    best = np.round(start)
    while True:
        spacing = np.ceil(spacing / 2)
        cells = (best + around * spacing).astype(int) % shape
        values = at(cells.T)
        best = cells[values.argmax()]
        if spacing.max() == 1:
            return float(values.max())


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
        """The survey of a function whose modes on the grid are known."""
        sizes = [abs(c) for c in modes.values()]
        mean = modes.get((0,) * len(shape), 0).real
        return cls(mean, hypot(*sizes), sum(sizes), prod(shape) if any(sizes) else 0)

    @classmethod
    def of(cls, at: Values, shape: tuple[int, ...], sight: Sight) -> Self:
        """The survey from all cells if they are few, and else from points that see the function."""
        counts = sight.within(shape, LISTED)
        if prod(counts) > MOST_CELLS:
            raise KvnError(
                f"{sight.hidden}, and the grid's {prod(shape):,} cells are too many to list, so "
                "the size of the fields is unknown. Widen the feature, or shorten grid.length."
            )
        total, norm, peak, nonzero = 0.0, 0.0, 0.0, 0
        highest = np.zeros(len(shape))
        for cells in _batches(counts, shape):
            values = at(cells)
            place = abs(values).argmax()
            if largest := float(abs(values[place])):
                total += float(values.sum())
                norm = hypot(norm, largest * sqrt(np.square(values / largest).sum()))
                nonzero += int(np.count_nonzero(values))
            if largest > peak:
                peak = largest
                highest = cells[:, place]
        spacing = np.divide(shape, counts)
        peak = _summit(lambda cells: abs(at(cells)), highest, spacing, shape)
        points = prod(counts)
        return cls(total / points, norm / sqrt(points), peak, nonzero * prod(shape) // points)
