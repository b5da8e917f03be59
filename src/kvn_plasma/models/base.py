"""The interface of a model: all that the routes, the analysis and the commands know of physics."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

import numpy as np

from kvn_plasma.case.advice import Keys
from kvn_plasma.case.settings import Settings
from kvn_plasma.core.lattice import Lattice, Template
from kvn_plasma.core.polynomial import Polynomial
from kvn_plasma.core.probe import Probe
from kvn_plasma.core.system import InteractionSystem, Sets, merge_sets
from kvn_plasma.models.case_on_grid import CaseOnGrid
from kvn_plasma.models.periodicity import periodicity_warnings
from kvn_plasma.models.templates import extrapolated, sets_at, shifted

if TYPE_CHECKING:
    import xarray as xr

#: A field's mean below this share of its largest value is rounding.
NEGLIGIBLE_MEAN = 1e-12
#: The keys that say how a problem is solved or shown. All others say what it is.
NOT_PHYSICS = {"title", "description", "methods", "observable", "runs", "scan"}
NOT_PHYSICS |= set(Settings.model_fields)


class Labelled(NamedTuple):
    """An array of a trajectory, with the names of its dimensions."""

    dimensions: tuple[str, ...]
    values: np.ndarray


class Model(CaseOnGrid, ABC):
    """A kind of physics on a grid. A subclass must give only the four members that come first.

    The *state* is each physical field times its scale, by field and then by cell with the last axis
    fastest. The equations conserve its norm. The *variables* are the state minus any `background`.
    A *row* of the state is one field, or one twin, in all cells. `cells`, as an argument, are grid
    indices over (axis, ...).

    Everything is computed when it is first asked for, so a model of a huge grid costs nothing.
    """

    #: What `kvn.background: mean` takes out of the variables, for messages.
    mean_name: ClassVar[str] = "the conserved mean of a field"
    #: A group of fields is at rest if it stays below this share of the state's norm.
    at_rest: ClassVar[float] = 1e-12

    # What a kind of physics must say.

    @property
    @abstractmethod
    def fields(self) -> tuple[str, ...]:
        """The names of the physical fields that evolve."""

    @abstractmethod
    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        """Give the scale of each of the `variables` at these `cells`, with a row for each."""

    @abstractmethod
    def templates(self, steps: Sequence[float]) -> Iterable[Template]:
        """Make centred second-order stencils for the spacing `steps`, with `background` out."""

    @property
    @abstractmethod
    def continuum(self) -> dict[str, Polynomial]:
        """The true problem: each physical field's rate, in the fields and the `profiles`."""

    # What it may say of its fields.

    @property
    def row_fields(self) -> tuple[str, ...]:
        """The field of each row of the state: the `fields`, and then any twins."""
        return self.fields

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
        """The rate at which `mean_field` rotates the other fields, as a mean B gyrates u."""
        largest_mean = max(map(abs, self.mean_field.values()), default=0)
        return self.system.nonlinear_rate(largest_mean)

    @property
    def indirect(self) -> dict[str, str]:
        """For each field that is not its state divided by its scale, how it follows, in words."""
        return {}

    def scale_key(self, field: str) -> str:
        """Name the source that makes the scale of a `field` vary in space, or "" if none does."""
        return ""

    def to_state(self, fields: np.ndarray) -> np.ndarray:
        """Turn physical `fields` over (..., field, *shape) into the state over (..., variable)."""
        return self.scaled(fields)

    def to_fields(self, states: np.ndarray) -> dict[str, np.ndarray]:
        """Turn `states` over (time, variable) into each physical field over (time, *shape)."""
        physical = states.reshape(-1, *self.scales.shape) / self.scales
        return {field: physical[:, row] for row, field in enumerate(self.fields)}

    # What it may say of its true equations.

    @property
    def profiles(self) -> Mapping[str, Callable[[np.ndarray], np.ndarray]]:
        """The fixed functions of space that `continuum` names, each as a function of cells."""
        return {}

    @property
    def derived(self) -> dict[str, Polynomial]:
        """What a true solution holds besides the fields, each as a polynomial in them."""
        return {}

    def physical(self, solved: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Turn the `solved` fields of `continuum`, and the `derived` ones, into physical ones."""
        return solved

    @property
    def limit(self) -> Model:
        """The model whose `continuum` the stencils converge to.

        Its distance from the true solution is the model's part of the error budget.
        """
        return self

    @property
    def truer(self) -> Keys:
        """A change to the case that would lessen the model's error, if there is one."""
        return {}

    # What it may say of its methods and its warnings.

    def declines(self, method: str) -> str:
        """Say why the model has no such `method`, or "" if it has."""
        return "upwind is the paper's scheme for a plasma. Use rk4." if method == "upwind" else ""

    def upwind(self, dt: float, steps: int) -> Iterator[tuple[int, np.ndarray]]:
        """Yield (step, state) after each of so many `steps` of `dt`, by the paper's baseline."""
        raise NotImplementedError

    def warnings(self, duration: float) -> list[str]:
        """Warn of an initial state that the equations do not suit, for a run of this `duration`."""
        return self.formula_warnings()

    def formula_warnings(self) -> list[str]:
        """Give those `warnings` that need no state, and so can be had on a grid of any size."""
        return periodicity_warnings(self)

    def outcome_warnings(self, fields: Mapping[str, np.ndarray]) -> list[str]:
        """Warn of a run whose physical `fields` have left what the equations assume."""
        return []

    # What it may say of its trajectories.

    def stored(self, fields: Mapping[str, np.ndarray]) -> dict[str, Labelled]:
        """Give the variables of the trajectory that has these physical `fields`."""
        return {name: Labelled(("time", *self.axes), values) for name, values in fields.items()}

    def stored_profiles(self) -> dict[str, Labelled]:
        """Give the fixed functions of space that a trajectory holds among its coordinates."""
        return {}

    def recall(self, trajectory: xr.Dataset) -> None:
        """Take what is fixed in time from a `trajectory` of this case, in place of its files."""

    def state_of(self, trajectory: xr.Dataset) -> np.ndarray:
        """Give the state of a `trajectory`, over (time, variable)."""
        fields = [trajectory[field].values for field in self.fields]
        return self.to_state(np.stack(fields, axis=1))

    # The state that follows from those.

    @property
    def size(self) -> int:
        """The number of variables, N."""
        return self.cells * len(self.row_fields)

    @cached_property
    def group_rows(self) -> dict[str, list[int]]:
        """The rows of the state that each of the `groups` has."""
        row_of = {field: row for row, field in enumerate(self.fields)}
        return {name: [row_of[field] for field in fields] for name, fields in self.groups.items()}

    @cached_property
    def scales(self) -> np.ndarray:
        """The scales in every cell, over (row, *shape)."""
        return self.scales_at(np.indices(self.shape))

    def scaled(self, fields: np.ndarray) -> np.ndarray:
        """Multiply `fields` over (..., field, *shape) by their scales, and flatten to a state."""
        field_axis = fields.ndim - len(self.shape) - 1
        index_of = {field: index for index, field in enumerate(self.fields)}
        rows = fields.take([index_of[field] for field in self.row_fields], field_axis)
        return (rows * self.scales).reshape(*fields.shape[:field_axis], -1)

    def _given_fields(self) -> np.ndarray:
        """Evaluate the case's initial fields, over (field, *shape)."""
        cells = np.indices(self.shape)
        return np.stack([self.values(f"initial.{field}", cells) for field in self.fields])

    @cached_property
    def initial_fields(self) -> np.ndarray:
        """The physical fields at time 0, over (field, *shape)."""
        return self._given_fields()

    @property
    def initial_state(self) -> np.ndarray:
        """The state at time 0."""
        return self.to_state(self.initial_fields)

    @cached_property
    def mean_field(self) -> dict[str, float]:
        """The scaled mean of each `steady` field, if that is not 0."""
        means = {}
        for field in self.steady:
            mean, peak = self.mean_and_peak(f"initial.{field}")
            if abs(mean) > NEGLIGIBLE_MEAN * peak:
                scale = self.scales_at(self.first_cell)[self.fields.index(field)]
                means[field] = float(mean * scale)
        return means

    @property
    def background(self) -> dict[str, float]:
        """The scaled constants that are taken out of the state, by field."""
        return self.mean_field if self.case.kvn.background == "mean" else {}

    def uniform(self, values: Mapping[str, float]) -> np.ndarray:
        """Make the state in which some fields have these scaled `values`, and the others are 0."""
        return np.repeat([values.get(field, 0.0) for field in self.row_fields], self.cells)

    @property
    def encoded_state(self) -> np.ndarray:
        """The variables at time 0, which are what KvN encodes."""
        return self.initial_state - self.uniform(self.background)

    def fields_of(self, x: np.ndarray) -> dict[str, np.ndarray]:
        """Turn the variables `x` over (time, variable) into the physical fields."""
        return self.to_fields(x + self.uniform(self.background))

    # The equations that follow from those.

    @cached_property
    def _templates(self) -> list[Template]:
        """The stencils of the grid's accuracy, including those whose couplings are all 0."""
        return extrapolated(self.templates, self.case.grid)

    @cached_property
    def lattice(self) -> Lattice:
        """The equations of the variables as templates, which do not grow with the grid."""
        acting = tuple(template for template in self._templates if any(template.couplings))
        return Lattice(self.shape, len(self.row_fields), acting)

    @cached_property
    def system(self) -> InteractionSystem:
        """The equations of the variables, with every set listed."""
        cells = np.indices(self.shape).reshape(len(self.shape), self.cells)
        sets = [sets_at(template, cells, self.shape) for template in self._templates]
        return InteractionSystem(self.size, sets)

    def sets_of(self, variable: int) -> list[Sets]:
        """Find the sets that contain one `variable`, without listing the system or the grid."""
        row, flat_cell = divmod(variable, self.cells)
        cell = np.array(np.unravel_index(flat_cell, self.shape), int)[:, None]
        found = []
        for template in self._templates:
            for member_row, offset in zip(template.fields, template.offsets, strict=True):
                if member_row == row:
                    # Placed there, the template has the variable as this member.
                    anchor = shifted(cell, np.negative(offset), self.shape)
                    found.append(sets_at(template, anchor, self.shape))
        return merge_sets(found)

    @cached_property
    def probe(self) -> Probe:
        """A glance at how the system starts to move."""
        return Probe.of(self.system, self.encoded_state)

    @cached_property
    def group_sizes(self) -> dict[str, float]:
        """Each moving group's peak in the `probe`'s states, scaled and with `mean_field` out."""
        states = self.probe.states + self.uniform(self.background)
        moving = abs(states - self.uniform(self.mean_field))
        row_peaks = moving.reshape(len(states), -1, self.cells).max(axis=(0, 2))
        rounding = self.at_rest * abs(states[0]).max()
        sizes = {name: float(row_peaks[rows].max()) for name, rows in self.group_rows.items()}
        return {name: size for name, size in sizes.items() if size > rounding}

    # The case, and models of other cases.

    @property
    def methods(self) -> list[str]:
        """The case's methods. One that the model declines is left out of the default list."""
        if tuple(self.case.methods) != self.case.default_methods:
            return list(self.case.methods)
        return [method for method in self.case.methods if not self.declines(method)]

    @property
    def key(self) -> str:
        """A text that is equal for cases with equal classical solutions, given times and files."""
        return self.case.model_dump_json(exclude=NOT_PHYSICS, exclude_none=True)

    def replaced(self, **sections: Mapping[str, object]) -> Self:
        """Make a copy with other keys in these `sections`. The points and sources must stay."""
        case = self.case.replaced(**{name: dict(keys) for name, keys in sections.items()})
        only_settings = sections.keys() <= Settings.model_fields.keys()
        if only_settings and case.kvn.background == self.case.kvn.background:
            # A search changes these often, and nothing that a model has found depends on them.
            other = copy(self)
            other.case = case
            return other
        return type(self)(case, self._files, self._box)

    def starting_from(self, fields: np.ndarray) -> Self:
        """Make a copy whose initial physical `fields`, over (field, *shape), are these.

        Its `mean_field`, and its copies on other grids, still use the case's own initial fields.
        """
        other = type(self)(self.case, self._files, self._box)
        other.initial_fields = fields
        return other

    def _keeping_background(self, other: Self) -> Self:
        """Set this model's background on `other`, whose fewer points may give another mean."""
        if self.case.kvn.background == "mean":
            other.mean_field = self.mean_field
        return other

    def few_cells(self, most: int) -> Self:
        """Copy the spacing and the `background` to a grid of at `most` so many points per axis."""
        points = [min(n, most) for n in self.shape]
        keys: dict[str, object] = {
            "points": points,
            "spacing": self.case.grid.steps,
            "length": None,
        }
        return self._keeping_background(self._with_grid(keys))

    def coarsened(self, most: int) -> Self:
        """Copy the box and the `background` to a grid of at `most` so many points per axis."""
        points = [min(n, most) for n in self.shape]
        return self._keeping_background(self.on_grid(points))
