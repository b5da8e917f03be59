"""Evenly spaced points that see every feature of some functions, and stand for a grid's."""

from math import prod
from typing import NamedTuple

import numpy as np

#: The factor by which one doubling of each axis multiplies the points in 3D. `Sight.within` stops
#: doubling once this factor would take the count of points past `cheap`.
DOUBLING_IN_3D = 8


class Sight(NamedTuple):
    """How many evenly spaced points see every feature of some functions of space.

    They see a feature, but need not resolve it: a pulse has two or three of them, and a jump is
    seen once each of its sides is.
    """

    #: The points on each axis of the box. It is 1 where nothing varies.
    points: tuple[int, ...]
    #: "", or a clause that names the key with a feature that the most points may still miss.
    hidden: str

    def within(self, shape: tuple[int, ...], cheap: int) -> tuple[int, ...]:
        """Choose evenly spaced points that stand for a grid's.

        They are the grid's own if it has at most `cheap`, or if a feature is hidden. Otherwise they
        are at least twice those that see the functions, so that they also see their squares.

        Args:
            shape: The grid's points on each axis.
            cheap: The most points in all that the caller can list at little cost.

        Returns:
            The number of points on each axis. It is 1 where nothing varies.
        """
        whole = tuple(n if seen > 1 else 1 for n, seen in zip(shape, self.points, strict=True))
        if self.hidden or prod(whole) <= cheap:
            return whole
        counts = self.points
        while True:
            counts = tuple(min(2 * count, n) for count, n in zip(counts, whole, strict=True))
            if prod(counts) * DOUBLING_IN_3D > cheap:
                return counts


def spread(indices: np.ndarray, counts: tuple[int, ...], shape: tuple[int, ...]) -> np.ndarray:
    """Convert the indices of evenly spaced points to those of a grid on the same box.

    Args:
        indices: The points' own indices, over (axis, ...).
        counts: The number of those points on each axis.
        shape: The grid's points on each axis.

    Returns:
        The grid's indices, in the shape of `indices`. They are whole numbers where they can be,
        since data have values only at the cells.
    """
    on_cells = all(n % count == 0 for n, count in zip(shape, counts, strict=True))
    strides = (
        np.array(shape, int) // np.array(counts, int) if on_cells else np.divide(shape, counts)
    )
    return (indices.T * strides).T
