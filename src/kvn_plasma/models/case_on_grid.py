"""A case's functions of space, as values on its grid or on another.

The *sources* of a case are its initial fields and a plasma's density, each under its key, such as
"initial.u_x". A source is a number, a formula or a data file.

*Cells* are grid indices, in an array over (axis, ...). For a formula they need not be whole. The
attribute `cells` is not such an array, but their count. To *list* a grid is to evaluate something
in every cell.
"""

from __future__ import annotations

import ast
from collections.abc import Hashable, Sequence
from functools import cached_property, partial
from math import prod
from typing import ClassVar, Self

import numpy as np

from kvn_plasma.case.data import read_field
from kvn_plasma.case.formula import evaluate, parse
from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import AXES, DataFile
from kvn_plasma.core.lattice import Profile
from kvn_plasma.core.sight import Sight, spread
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models.sight import joint_sight, sight_of
from kvn_plasma.models.spectrum import Spectrum, spectrum
from kvn_plasma.models.survey import MOST_LISTED_CELLS, Survey, Values

#: A grid with more cells is judged by its formulas and by a sample, where that can be done.
MANY_CELLS = 2**16
#: The fewest points on an axis that show the range of a formula.
FEWEST_WATCHED = 16


class CaseOnGrid:
    """The part of a model that knows no physics: its grid, and the values of its sources.

    Args:
        case: The case.
        files: The values of data files on this grid, by key, if they are at hand.
        box: Nx, Lx and so on, where formulas must keep those of another grid.

    Attributes:
        shape: The points on each axis. It is () for equations without a grid.
        cells: Their product.
    """

    #: The keys whose values must be above 0.
    positive: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self,
        case: Case,
        files: dict[str, np.ndarray] | None = None,
        box: dict[str, float] | None = None,
    ) -> None:
        self.case = case
        self.shape = tuple(case.grid.points)
        self.cells = prod(self.shape)
        # Not a copy, so that the models of one grid read each file once between them.
        self._files = {} if files is None else files
        self._box = box or {}
        self._sights: dict[str, Sight] = {}

    # The grid.

    @property
    def axes(self) -> tuple[str, ...]:
        """The names of the grid's axes."""
        return tuple(AXES[: len(self.shape)])

    @property
    def coordinates(self) -> dict[str, np.ndarray]:
        """The positions of the grid's points along each axis."""
        names = self.case.grid.names([np.arange(points) for points in self.shape])
        return {axis: names[axis] for axis in self.axes}

    @property
    def first_cell(self) -> np.ndarray:
        """The indices of the cell at the grid's origin."""
        return np.zeros(len(self.shape), int)

    @property
    def many_cells(self) -> bool:
        """Whether the grid has too many cells for a quick classical solution."""
        return self.cells > MANY_CELLS

    @property
    def large(self) -> bool:
        """Whether listing the grid is avoided: it has `many_cells`, and no data file lists it."""
        return self.many_cells and not self.case.data_files

    # The values of the sources.

    @property
    def constants(self) -> dict[str, float]:
        """What a formula may use besides the grid's own names, or in their place."""
        return (self.case.parameters or {}) | self._box

    def names(self, cells: np.ndarray) -> dict[str, np.ndarray | float]:
        """Give the value at these `cells` of each name that a formula may use."""
        return self.case.grid.names(cells) | self.constants

    def _unchecked_values(self, key: str, cells: np.ndarray) -> np.ndarray:
        source = self.case.sources.get(key, 0.0)
        if isinstance(source, DataFile) and key not in self._files:
            _, name = key.split(".")
            self._files[key] = read_field(source, name, self.case.grid, self.case.equations)
        if key in self._files:
            return self._files[key][tuple(cells)]
        if isinstance(source, str):
            return evaluate(source, self.names(cells))
        return np.array(source)

    def _require_valid(self, key: str, values: np.ndarray, cells: np.ndarray) -> None:
        rule = "finite"
        valid = np.isfinite(values)
        if key in self.positive:
            rule = "finite and above 0"
            valid = valid & (values > 0)
        if valid.all():
            return
        first_bad = np.unravel_index(np.argmin(valid), valid.shape)
        place = ""
        if self.shape:
            place = f" at {self.case.grid.point([indices[first_bad] for indices in cells])}"
        source = self.case.sources.get(key)
        origin = source.file if isinstance(source, DataFile) else "the value"
        raise KvnError(f"must be {rule}, but is {values[first_bad]:g}{place}. Correct {origin}.")

    def values(self, key: str, cells: np.ndarray) -> np.ndarray:
        """Evaluate a source. One that the case does not give is 0.

        Args:
            key: The source's key.
            cells: Where to evaluate it.

        Returns:
            An array with the shape of one row of `cells`.

        Raises:
            KvnError: If a value is not finite, or not above 0 where it must be.
        """
        with located(key):
            values = np.broadcast_to(self._unchecked_values(key, cells), cells.shape[1:])
            self._require_valid(key, values, cells)
        return values

    def listed(self, key: str) -> np.ndarray:
        """Evaluate the source with this `key` in every cell."""
        return self.values(key, np.indices(self.shape))

    def constant(self, key: str) -> float | None:
        """Give the value of the source with this `key`, if that is the same in every cell."""
        if self.cells <= MOST_LISTED_CELLS or self.case.data_files:
            values = self.listed(key)
            return None if np.ptp(values) else float(values.flat[0])
        # There are too many cells to list, so a formula must not name an axis at all.
        source = self.case.sources.get(key, 0.0)
        one_cell = self.first_cell[:, None]
        if isinstance(source, str) and evaluate(source, self.names(one_cell)).ndim:
            return None
        return float(self.values(key, one_cell)[0])

    def spectrum(self, key: str) -> Spectrum | None:
        """Give the modes on the grid of the source with this `key`, if it is a few waves."""
        source = self.case.sources.get(key, 0.0)
        if isinstance(source, DataFile):
            return None
        return spectrum(str(source), self.case.grid, self.constants)

    def mean_and_peak(self, key: str) -> tuple[float, float]:
        """Find the mean over the grid, and the largest size, of the source with this `key`."""
        if not self.large:
            values = self.listed(key)
            # Subtracting one value first makes the mean of a constant exact.
            first = values.flat[0]
            return first + (values - first).mean(), abs(values).max()
        modes = self.spectrum(key)
        if modes is None:
            survey = Survey.of(partial(self.values, key), self.shape, self.sight_of([key]))
        else:
            survey = Survey.of_waves(modes, self.shape)
        return survey.mean, survey.peak

    def profile(self, key: str, form: Hashable, at: Values) -> Profile:
        """Make a factor that is a function of one source.

        Args:
            key: The source's key.
            form: Anything that tells this function from others of the same source.
            at: Gives the factor's values at any cells.
        """
        return Profile(key, form, at, partial(self.sight_of, [key]))

    # The points that see the sources.

    @property
    def formulas(self) -> dict[str, ast.expr]:
        """Every function of space that the case gives as a formula, by its key."""
        sources = self.case.sources
        return {key: parse(source) for key, source in sources.items() if isinstance(source, str)}

    @cached_property
    def sight(self) -> Sight:
        """The points of the box that see every feature of the `formulas`, and all of any data."""
        return self.sight_of([*self.case.sources, *self.formulas])

    def sight_of(self, keys: Sequence[str]) -> Sight:
        """Find the `sight` of the sources and `formulas` with these `keys`."""
        formulas = self.formulas
        formula_keys = [key for key in keys if key in formulas]
        for key in formula_keys:
            if key not in self._sights:
                self._sights[key] = sight_of(key, formulas[key], self.case.grid, self.constants)
        sight = joint_sight([(key, self._sights[key]) for key in formula_keys], len(self.shape))
        sources = self.case.sources
        if any(isinstance(sources.get(key), DataFile) for key in keys):  # data need every point
            return sight._replace(points=tuple(map(max, sight.points, self.shape)))
        return sight

    def watched_cells(self) -> np.ndarray:
        """Give the cells at which formulas are checked: all, or points that see a large grid."""
        if not self.large:
            return np.indices(self.shape)
        counts = []
        for points, seeing in zip(self.shape, self.sight.points, strict=True):
            varies = seeing > 1
            counts.append(min(points, max(seeing, FEWEST_WATCHED)) if varies else 1)
        return spread(np.indices(counts), tuple(counts), self.shape)

    # The same sources on another grid.

    def _with_grid(
        self, keys: dict[str, object], files: dict[str, np.ndarray] | None = None
    ) -> Self:
        """Make a copy with other `keys` of `grid`, whose formulas keep this grid's Nx and Lx."""
        names = self.case.grid.names(self.first_cell)
        box = {name: value for name, value in names.items() if name not in self.axes}
        return type(self)(self.case.replaced(grid=keys), files, box | self._box)

    def on_grid(self, points: Sequence[int], lengths: Sequence[float] | None = None) -> Self:
        """Put the same problem on other points. Data follow their Fourier series.

        Args:
            points: The points on each axis.
            lengths: For formulas, a shorter box with the same first point. By default it stays.
        """
        if not self.shape:
            return self
        grid = self.case.grid
        origin = grid.origin
        if lengths:
            first_point = grid.names(self.first_cell)
            origin = [first_point[axis] for axis in self.axes]
        files = {}
        for key, source in self.case.sources.items():
            if isinstance(source, DataFile):
                from kvn_plasma.core.fourier import interpolated  # SciPy's FFT loads slowly

                files[key] = interpolated(self.listed(key), points)
        keys: dict[str, object] = {
            "points": list(points),
            "spacing": None,
            "length": list(lengths or grid.lengths),
            "origin": origin,
        }
        return self._with_grid(keys, files)
