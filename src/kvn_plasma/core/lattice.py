"""An interaction system as a few sets that repeat at every cell of a periodic grid."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.sight import Sight


@dataclass(frozen=True)
class Profile:
    """A factor that varies in space. Two are equal if `key` and `form` are."""

    #: The case's key that it comes from, for messages.
    key: str
    #: A label for which function of that key's values it is. For √density it is the power, 0.5.
    form: Hashable
    #: Takes grid indices over (axis, *points), and gives its values over (*points).
    at: Callable[[np.ndarray], np.ndarray] = field(compare=False)
    #: Finds how many evenly spaced points are needed to miss none of its features.
    sight: Callable[[], Sight] = field(compare=False)


class Template(NamedTuple):
    """One index set, relative to a cell. A lattice has a copy of it at every cell."""

    #: The index of each member's field, from 0 to `Lattice.fields` - 1.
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
    sets may wrap onto the same variables, and their couplings then add. The members of one set are
    always distinct variables.
    """

    #: The points on each axis. Without a grid it is (), and there is one cell.
    shape: tuple[int, ...]
    #: How many fields there are.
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
