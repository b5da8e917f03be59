"""An interaction system as a few sets that repeat at every cell of a periodic grid."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

import numpy as np

#: The factor by which one doubling of each axis multiplies the points in 3D. Points that stand for
#: a grid stop doubling once they are within it of the most that are cheap.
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
        indices: The points' own indices, with a row for each axis.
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


@dataclass(frozen=True)
class Profile:
    """A factor that varies in space. Two are equal if `key` and `form` are."""

    #: The case's key that it comes from, for messages.
    key: str
    #: Which function of that key's values it is.
    form: Hashable
    #: Gives its values at grid indices that have a row for each axis.
    at: Callable[[np.ndarray], np.ndarray] = field(compare=False)
    #: Finds the points that see it.
    sight: Callable[[], Sight] = field(compare=False)


class Template(NamedTuple):
    """One index set, relative to a cell. A lattice has a copy of it at every cell."""

    #: The number of each member's field.
    fields: tuple[int, ...]
    #: Each member's offset from the cell, in cells on each axis.
    offsets: tuple[tuple[int, ...], ...]
    #: Each member's coupling α.
    couplings: tuple[float, ...]
    #: A factor on all the couplings, which is taken at the cell.
    profile: Profile | None = None


class Lattice(NamedTuple):
    """An interaction system on a periodic grid, as templates. Nothing here grows with the grid.

    Variables are numbered by field, then by cell with the last axis fastest. On a short axis two
    sets may coincide, and add; the members of one set never do.
    """

    #: The points on each axis. Without a grid it is (), and there is one cell.
    shape: tuple[int, ...]
    #: The number of fields.
    fields: int
    #: The sets of one cell.
    templates: tuple[Template, ...]

    @property
    def cells(self) -> int:
        """The number of cells of the grid."""
        return prod(self.shape)

    @property
    def size(self) -> int:
        """N, the number of variables."""
        return self.fields * self.cells

    @property
    def uniform(self) -> bool:
        """Whether the equations are the same in every cell."""
        return not any(template.profile for template in self.templates)
