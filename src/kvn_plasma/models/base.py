"""All that the routes, the analysis and the commands know of the physics."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property, partial
from math import prod
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from kvn_plasma.case.data import read_field
from kvn_plasma.case.formula import evaluate, parse
from kvn_plasma.case.model import AXES, Case, DataFile
from kvn_plasma.case.settings import Settings
from kvn_plasma.core.lattice import Lattice, Profile, Sight, Template, spread
from kvn_plasma.core.polynomial import Polynomial
from kvn_plasma.core.probe import Probe
from kvn_plasma.core.system import InteractionSystem, Sets, merge_sets
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models.sight import sight_of, together
from kvn_plasma.models.spectrum import Spectrum, spectrum
from kvn_plasma.models.survey import LISTED, Survey, Values
from kvn_plasma.models.templates import extrapolated, sets_at, shifted

if TYPE_CHECKING:
    import xarray as xr

#: A grid with more cells is judged by its formulas and by a sample, where that can be done.
MOST_CELLS = 2**16
#: The fewest points on an axis that show the range of a formula.
FEWEST_WATCHED = 16
#: A part of the state below this share of the largest is rounding.
NEGLIGIBLE = 1e-12
#: The keys that say how a problem is solved or shown. All others say what it is.
NOT_PHYSICS = {"title", "description", "methods", "observable", "runs", "scan"}
NOT_PHYSICS |= set(Settings.model_fields)


class Labelled(NamedTuple):
    """An array of a trajectory, with the names of its dimensions."""

    dimensions: tuple[str, ...]
    values: np.ndarray


class Model(ABC):
    """The state is the scaled variables, by field, then by cell with the last axis fastest.

    Everything is computed when first asked for, so a model of a huge grid costs nothing.
    """

    #: The keys whose values must be above 0.
    positive: ClassVar[tuple[str, ...]] = ()
    #: What `kvn.background: mean` takes out of the variables, for messages.
    mean_name: ClassVar[str] = "the conserved mean of a field"
    #: A group of fields is at rest if it stays below this share of the state's norm.
    at_rest: ClassVar[float] = 1e-12

    def __init__(self, case: Case) -> None:
        self.case = case
        self.shape = tuple(case.grid.points)
        self.cells = prod(self.shape)
        self._files: dict[str, np.ndarray] = {}
        self._sights: dict[str, Sight] = {}
        #: Nx, Lx and so on, where they are those of the model that this one was made from.
        self._box: dict[str, float] = {}

    # What a kind of physics must say.

    @property
    @abstractmethod
    def fields(self) -> tuple[str, ...]:
        """The physical fields that evolve."""

    @abstractmethod
    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        """Scaled over physical, for each of `variables`, at grid indices with a row an axis."""

    @abstractmethod
    def templates(self, steps: Sequence[float]) -> Iterable[Template]:
        """Centred stencils of second order for this spacing, with `background` taken out."""

    @property
    @abstractmethod
    def continuum(self) -> dict[str, Polynomial]:
        """The true problem: each physical field's rate, in the fields and the `profiles`."""

    # What it may say.

    @property
    def variables(self) -> tuple[str, ...]:
        """The state's rows: the fields, and then any that repeat one."""
        return self.fields

    @property
    def profiles(self) -> Mapping[str, Callable[[np.ndarray], np.ndarray]]:
        """The fixed functions of space that `continuum` names, at any grid indices."""
        return {}

    @property
    def formulas(self) -> dict[str, ast.expr]:
        """Every function of space that the case gives as a formula, by its key."""
        sources = self.case.sources.items()
        return {key: parse(source) for key, source in sources if isinstance(source, str)}

    @property
    def derived(self) -> dict[str, Polynomial]:
        """What a true solution holds besides the fields."""
        return {}

    @property
    def limit(self) -> Model:
        """The model whose `continuum` the stencils converge to. Its error is "the model's"."""
        return self

    @property
    def truer(self) -> dict[str, dict[str, Any]]:
        """Keys, by section, that would lessen the model's error."""
        return {}

    @property
    def indirect(self) -> dict[str, str]:
        """How each field that is not its variable over its scale follows from those quotients."""
        return {}

    def scale_key(self, field: str) -> str:
        """The key that makes a field's scale vary in space, if any does."""
        return ""

    def physical(self, solved: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """From the solution of `continuum`, with what is `derived`."""
        return solved

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The fields whose error is measured together, such as the components of a vector."""
        return {field: (field,) for field in self.fields}

    @property
    def steady(self) -> tuple[str, ...]:
        """The fields whose mean the equations conserve, and whose scale is a constant."""
        return ()

    @property
    def mean_rate(self) -> float:
        """How fast `mean_field` turns the other fields."""
        return self.system.nonlinear_rate(max(map(abs, self.mean_field.values()), default=0))

    def upwind(self, dt: float, steps: int) -> Iterator[tuple[int, np.ndarray]]:
        """The whole scaled state after each step of the paper's classical baseline."""
        raise NotImplementedError

    def declines(self, method: str) -> str:
        """Why it has no such method, if so."""
        return "upwind is the paper's scheme for a plasma. Use rk4." if method == "upwind" else ""

    def warnings(self, duration: float) -> list[str]:
        """Signs that the initial state is not what the equations assume."""
        return self.formula_warnings()

    def formula_warnings(self) -> list[str]:
        """Those of the `warnings` that need no state, and so can be had on a grid of any size."""
        return [
            f"{key} is not periodic in {AXES[axis]}, so it jumps at the boundary. Make it "
            "periodic, or lengthen the grid until it has died away."
            for key in self.case.sources
            for axis in range(len(self.shape))
            if self._jumps(key, axis)
        ]

    def outcome_warnings(self, fields: Mapping[str, np.ndarray]) -> list[str]:
        """Signs that a run has left what the equations assume."""
        return []

    def to_state(self, fields: np.ndarray) -> np.ndarray:
        """The scaled state of physical fields over (..., field, *shape)."""
        axis = fields.ndim - len(self.shape) - 1
        numbers = {field: number for number, field in enumerate(self.fields)}
        rows = fields.take([numbers[name] for name in self.variables], axis)
        return (rows * self.scales).reshape(*fields.shape[:axis], -1)

    def to_fields(self, states: np.ndarray) -> dict[str, np.ndarray]:
        """The physical fields over (time, *shape), from the scaled state at each time."""
        fields = states.reshape(-1, *self.scales.shape) / self.scales
        return dict(zip(self.fields, fields.swapaxes(0, 1), strict=False))

    def stored(self, fields: Mapping[str, np.ndarray]) -> dict[str, Labelled]:
        """A trajectory's variables."""
        return {name: Labelled(("time", *self.axes), values) for name, values in fields.items()}

    def stored_profiles(self) -> dict[str, Labelled]:
        """Give the fixed functions of space that a trajectory holds among its coordinates."""
        return {}

    @property
    def coordinates(self) -> dict[str, np.ndarray]:
        """The positions of the grid's points along each axis."""
        names = self.case.grid.names([np.arange(n) for n in self.shape])
        return {axis: names[axis] for axis in self.axes}

    def recall(self, trajectory: xr.Dataset) -> None:  # noqa: B027
        """Take what is fixed in time from a trajectory of this case, in place of its files."""

    def state_of(self, trajectory: xr.Dataset) -> np.ndarray:
        """The scaled state at each time."""
        return self.to_state(np.stack([trajectory[f].values for f in self.fields], axis=1))

    # What follows from those.

    @property
    def axes(self) -> tuple[str, ...]:
        return tuple(AXES[: len(self.shape)])

    @property
    def size(self) -> int:
        return self.cells * len(self.variables)

    @property
    def large(self) -> bool:
        """Whether the grid has too many cells to solve on in passing. Data are listed anyway."""
        return self.cells > MOST_CELLS and not self.case.data_files

    @property
    def methods(self) -> list[str]:
        """The case's. One that the model declines is left out of the default list."""
        asked = tuple(self.case.methods) != self.case.default_methods
        return [method for method in self.case.methods if asked or not self.declines(method)]

    @property
    def key(self) -> str:
        """Equal for cases whose classical solutions are equal, given the same times and files."""
        return self.case.model_dump_json(exclude=NOT_PHYSICS, exclude_none=True)

    def names(self, cells: np.ndarray) -> dict[str, Any]:
        """What a formula may use, at grid indices with a row for each axis."""
        return self.case.grid.names(cells) | self.constants

    @property
    def constants(self) -> dict[str, float]:
        """What a formula may use besides the grid's own names, or in their place."""
        return (self.case.parameters or {}) | self._box

    @cached_property
    def sight(self) -> Sight:
        """The points of the box that see every feature of the `formulas`, and all of any data."""
        return self.sight_of([*self.case.sources, *self.formulas])

    def sight_of(self, keys: Sequence[str]) -> Sight:
        """The `sight` of some of the case's sources and `formulas`. Other keys are constants."""
        formulas, sources = self.formulas, self.case.sources
        for key in (formulas.keys() & keys) - self._sights.keys():
            self._sights[key] = sight_of(key, formulas[key], self.case.grid, self.constants)
        seen = together(((k, self._sights[k]) for k in keys if k in formulas), len(self.shape))
        if any(isinstance(sources.get(key), DataFile) for key in keys):
            return seen._replace(points=tuple(map(max, seen.points, self.shape)))
        return seen

    def profile(self, key: str, form: Hashable, at: Values) -> Profile:
        """A factor that is a function of one source's values."""
        return Profile(key, form, at, partial(self.sight_of, [key]))

    def spectrum(self, key: str) -> Spectrum | None:
        """A source's modes on the grid, if it is a number or a sum of a few waves."""
        source = self.case.sources.get(key, 0.0)
        if isinstance(source, DataFile):
            return None
        return spectrum(str(source), self.case.grid, self.constants)

    def values(self, key: str, cells: np.ndarray) -> np.ndarray:
        """One of the case's `sources`, checked, at grid indices with a row for each axis."""
        source, grid = self.case.sources.get(key, 0.0), self.case.grid
        with located(key):
            if isinstance(source, DataFile) and key not in self._files:
                self._files[key] = read_field(source, key.split(".")[1], grid, self.case.equations)
            if key in self._files:
                values = self._files[key][tuple(cells)]
            elif isinstance(source, str):
                values = evaluate(source, self.names(cells))
            else:
                values = np.array(source)
            values = np.broadcast_to(values, cells.shape[1:])
            good = np.isfinite(values) & (values > 0 if key in self.positive else True)
            if not good.all():
                bad = np.unravel_index(np.argmin(good), good.shape)
                place = f" at {grid.point([cell[bad] for cell in cells])}" * bool(self.shape)
                rule = "finite and above 0" if key in self.positive else "finite"
                origin = source.file if isinstance(source, DataFile) else "the value"
                raise KvnError(f"must be {rule}, but is {values[bad]:g}{place}. Correct {origin}.")
        return values

    def constant(self, key: str) -> float | None:
        """A source's value, if it is the same in every cell."""
        if self.cells <= LISTED or self.case.data_files:
            values = self.values(key, np.indices(self.shape))
            return None if np.ptp(values) else float(values.flat[0])
        # Too many cells to list, so the formula must be a constant.
        source, cells = self.case.sources.get(key, 0.0), np.zeros((len(self.shape), 1), int)
        if isinstance(source, str) and evaluate(source, self.names(cells)).ndim:
            return None
        return float(self.values(key, cells)[0])

    def watched_cells(self) -> np.ndarray:
        """The indices at which formulas are checked: all cells, or points that see a large grid."""
        if not self.large:
            return np.indices(self.shape)
        pairs = zip(self.shape, self.sight.points, strict=True)
        counts = tuple(min(n, max(seen, FEWEST_WATCHED)) if seen > 1 else 1 for n, seen in pairs)
        return spread(np.indices(counts), counts, self.shape)

    def _jumps(self, key: str, axis: int) -> bool:
        cells = self.watched_cells()
        values = np.moveaxis(self.values(key, cells), axis, 0)
        if not isinstance(self.case.sources[key], str):
            steps = abs(np.diff(values, axis=0))
            return bool(abs(values[0] - values[-1]).max() > 2 * steps.max(initial=0))
        edge = cells.take([0], axis + 1)
        edge[axis] += self.shape[axis]  # a formula also has a value a period after the first point
        try:
            beyond = np.moveaxis(self.values(key, edge), axis, 0)[0]
        except ValueError:
            return True
        allowed = 0.01 * np.ptp(values) + NEGLIGIBLE * abs(values).max()
        return bool(abs(beyond - values[0]).max() > allowed)

    def replaced(self, **sections: dict[str, Any]) -> Self:
        """With other keys, which leave the points and the sources as they are."""
        case = self.case.replaced(**sections)
        if sections.keys() <= Settings.model_fields.keys() and (
            case.kvn.background == self.case.kvn.background
        ):
            # A search changes these often, and nothing that a model has found depends on them.
            other = copy(self)
            other.case = case
            return other
        other = type(self)(case)
        other._files, other._box = self._files, self._box
        return other

    def _with_grid(self, **keys: Any) -> Self:
        other = type(self)(self.case.replaced(grid=keys))
        names = self.case.grid.names([0] * len(self.shape))
        other._box = {name: names[name] for name in names if name not in self.axes} | self._box
        return other

    def on_grid(self, points: Sequence[int], lengths: Sequence[float] | None = None) -> Self:
        """The same problem on other points. Data follow their Fourier series.

        For formulas, `lengths` may cut the box short, from the same first point.
        """
        if not self.shape:
            return self
        grid = self.case.grid
        first = grid.names([0] * len(self.shape))
        origin = [first[axis] for axis in self.axes] if lengths else grid.origin
        box = {"spacing": None, "length": list(lengths or grid.lengths), "origin": origin}
        other = self._with_grid(points=list(points), **box)
        for key, source in self.case.sources.items():
            if isinstance(source, DataFile):
                from kvn_plasma.core.fourier import interpolated  # SciPy's FFT loads slowly

                other._files[key] = interpolated(self.values(key, np.indices(self.shape)), points)
        return other

    def _with_background(self, other: Self) -> Self:
        """Another grid's model with these stencils, since its own points could miss the mean."""
        if self.case.kvn.background == "mean":
            other.mean_field = self.mean_field
        return other

    def few_cells(self, most: int) -> Self:
        """The same spacing and `background` on at most this many points an axis."""
        points, spacing = [min(n, most) for n in self.shape], self.case.grid.steps
        return self._with_background(self._with_grid(points=points, spacing=spacing, length=None))

    def coarsened(self, most: int) -> Self:
        """The same box and `background` on at most this many points an axis."""
        return self._with_background(self.on_grid([min(n, most) for n in self.shape]))

    @cached_property
    def scales(self) -> np.ndarray:
        return self.scales_at(np.indices(self.shape))

    @cached_property
    def initial_fields(self) -> np.ndarray:
        cells = np.indices(self.shape)
        return np.stack([self.values(f"initial.{field}", cells) for field in self.fields])

    @property
    def initial_state(self) -> np.ndarray:
        return self.to_state(self.initial_fields)

    def _mean_and_peak(self, key: str) -> tuple[float, float]:
        """A source's mean over the grid, and its largest size."""
        if not self.large:
            values = self.values(key, np.indices(self.shape))
            # Measured from one value, the mean of a constant is exact.
            return values.flat[0] + (values - values.flat[0]).mean(), abs(values).max()
        if (modes := self.spectrum(key)) is not None:
            survey = Survey.of_waves(modes, self.shape)
        else:
            survey = Survey.of(partial(self.values, key), self.shape, self.sight_of([key]))
        return survey.mean, survey.peak

    @cached_property
    def mean_field(self) -> dict[str, float]:
        """The scaled mean of each `steady` field, if it is not 0."""
        means, corner = {}, np.zeros(len(self.shape), int)
        for field in self.steady:
            mean, peak = self._mean_and_peak(f"initial.{field}")
            if abs(mean) > NEGLIGIBLE * peak:
                means[field] = float(mean * self.scales_at(corner)[self.fields.index(field)])
        return means

    @property
    def background(self) -> dict[str, float]:
        """The scaled constants that are taken out of the variables."""
        return self.mean_field if self.case.kvn.background == "mean" else {}

    def uniform(self, values: Mapping[str, float]) -> np.ndarray:
        """The state in which these fields are constant, and the others 0."""
        return np.repeat([values.get(field, 0.0) for field in self.variables], self.cells)

    @property
    def encoded_state(self) -> np.ndarray:
        """The initial values of `system`'s variables."""
        return self.initial_state - self.uniform(self.background)

    @cached_property
    def probe(self) -> Probe:
        return Probe.of(self.system, self.encoded_state)

    @cached_property
    def group_sizes(self) -> dict[str, float]:
        """How large each group soon gets, scaled and less `mean_field`, unless it stays 0."""
        whole = self.probe.states + self.uniform(self.background)
        moving = abs(whole - self.uniform(self.mean_field))
        largest = moving.reshape(len(whole), -1, self.cells).max(axis=(0, 2)).tolist()
        peaks = dict(zip(self.fields, largest, strict=False))
        sizes = {name: max(peaks[f] for f in fields) for name, fields in self.groups.items()}
        return {name: s for name, s in sizes.items() if s > self.at_rest * abs(whole[0]).max()}

    @cached_property
    def _templates(self) -> list[Template]:
        return extrapolated(self.templates, self.case.grid)

    @cached_property
    def lattice(self) -> Lattice:
        """`system` without a list of its sets."""
        acting = tuple(template for template in self._templates if any(template.couplings))
        return Lattice(self.shape, len(self.variables), acting)

    @cached_property
    def system(self) -> InteractionSystem:
        cells = np.indices(self.shape).reshape(len(self.shape), self.cells)
        return InteractionSystem(
            self.size, [sets_at(t, cells, self.shape) for t in self._templates]
        )

    def sets_of(self, variable: int) -> list[Sets]:
        """The sets that contain one variable, without building the system or the grid."""
        number, flat = divmod(variable, self.cells)
        cell = np.array(np.unravel_index(flat, self.shape), int)[:, None]
        return merge_sets(
            sets_at(template, shifted(cell, np.negative(offset), self.shape), self.shape)
            for template in self._templates
            for field, offset in zip(template.fields, template.offsets, strict=True)
            if field == number
        )
