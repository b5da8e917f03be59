"""An interaction system as a few sets that repeat at every cell of a periodic grid."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

import numpy as np

#: Points that stand for a grid stop doubling within this factor of a cheap one: a doubling in 3D.
SPARE = 8


class Sight(NamedTuple):
    """How many evenly spaced points see every feature of some functions of space.

    They see it, but need not resolve it: a pulse has two or three of them, and a jump is seen
    once each of its sides is.
    """

    #: On each axis of the box. It is 1 where nothing varies.
    points: tuple[int, ...]
    #: "", or a clause that names the key with a feature that the most points may still miss.
    hidden: str

    def within(self, shape: tuple[int, ...], cheap: int) -> tuple[int, ...]:
        """The points on each axis that stand for a grid's, with one where nothing varies.

        They are the grid's own if it has at most `cheap`, or if a feature is hidden. Otherwise they
        are at least twice those that see the functions, so that they also see their squares.
        """
        whole = tuple(n if seen > 1 else 1 for n, seen in zip(shape, self.points, strict=True))
        if self.hidden or prod(whole) <= cheap:
            return whole
        counts = self.points
        while True:
            counts = tuple(min(2 * count, n) for count, n in zip(counts, whole, strict=True))
            if prod(counts) * SPARE > cheap:
                return counts


def spread(indices: np.ndarray, counts: tuple[int, ...], shape: tuple[int, ...]) -> np.ndarray:
    """A grid's indices, from those on so many evenly spaced points of its box, with a row an axis.

    They are whole numbers where they can be, since data have values only at the cells.
    """
    if any(n % count for n, count in zip(shape, counts, strict=True)):
        return (indices.T * np.divide(shape, counts)).T
    return (indices.T * (np.array(shape, int) // np.array(counts, int))).T


@dataclass(frozen=True)
class Profile:
    """A factor that varies in space. Two are equal if `key` and `form` are."""

    #: The case's key that it comes from, for messages.
    key: str
    #: Which function of that key's values it is.
    form: Hashable
    #: Its values at grid indices with a row for each axis.
    at: Callable[[np.ndarray], np.ndarray] = field(compare=False)
    #: Finds the points that see it.
    sight: Callable[[], Sight] = field(compare=False)


class Template(NamedTuple):
    """One index set at every cell: each member's field, its offset from the cell, its coupling.

    The couplings are multiplied by any `profile` at that cell.
    """

    fields: tuple[int, ...]
    offsets: tuple[tuple[int, ...], ...]
    couplings: tuple[float, ...]
    profile: Profile | None = None


class Lattice(NamedTuple):
    """Variables are numbered by field, then by cell with the last axis fastest.

    Nothing here grows with the grid. On a short axis two sets may coincide, and add; the members
    of one set never do. Without a grid the shape is (), and there is one cell.
    """

    shape: tuple[int, ...]
    fields: int
    templates: tuple[Template, ...]

    @property
    def cells(self) -> int:
        return prod(self.shape)

    @property
    def size(self) -> int:
        return self.fields * self.cells

    @property
    def uniform(self) -> bool:
        return not any(template.profile for template in self.templates)
