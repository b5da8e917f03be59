"""Defines the sections of a case that describe the physics: its grid, its plasma and its fields.

The docstrings of the sections and of their keys are the text of docs/case-reference.md.
"""

import cmath
import datetime
import math
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from kvn_plasma.case.formula import Names
from kvn_plasma.case.validation import (
    MOST_COUNT,
    Count,
    Number,
    Section,
    as_count,
    as_list,
    as_number,
    number_or_text,
)

#: The names of the axes. A grid of d dimensions has the first d.
AXES = "xyz"
#: The fewest fields that a plasma has in each dimension, in the paper's order.
FIELDS = {
    1: ("u_x", "E_x"),
    2: ("u_x", "u_y", "E_x", "E_y", "B_z"),
    3: ("u_x", "u_y", "u_z", "E_x", "E_y", "E_z", "B_x", "B_y", "B_z"),
}
#: The fewest points on an axis. With fewer, a cell's two neighbours would be one cell.
FEWEST_POINTS = 3
#: The largest size of a length or a physical constant. A product of a few of them is still within
#: the range of a float.
_LARGEST_SCALE = 1e100
#: The least size of a positive one, for the same reason.
_LEAST_SCALE = 1e-100


def _as_text(value: Any) -> Any:
    """Turn back into text what YAML took for nothing, a number or a date."""
    if value is None:
        return ""
    if isinstance(value, int | float | datetime.date):
        return str(value)
    return value


#: The type of a key that takes text.
Text = Annotated[str, BeforeValidator(_as_text)]


class DataFile(Section):
    """Values from a file, in place of a formula."""

    file: str
    """A .npy, NetCDF or CSV file, relative to the case file."""
    variable: Text = ""
    """The column or variable to read. By default the field's name, or the only one there is."""
    time: Number | None = None
    """Which saved time of a NetCDF file or a trajectory to read. By default the last."""

    @field_validator("file")
    @classmethod
    def _beside_the_case(cls, file: str, info: ValidationInfo) -> str:
        """Take a relative path from the case file's folder, which is the validation's context."""
        folder = info.context or Path()
        path = Path(file.replace("\\", "/")).expanduser()
        return os.path.normpath(folder / path)


def _as_source(value: Any, info: ValidationInfo) -> Any:
    """Turn what a user gives for a field into a float, the text of a formula, or a `DataFile`."""
    if isinstance(value, dict):
        return DataFile.model_validate(value, context=info.context)
    number = number_or_text(value)
    if isinstance(number, int | float):
        if math.isfinite(float(str(number))):  # by way of text, no integer can overflow
            return float(number)
        raise ValueError(f"must be finite, but is {value}. Give a number or a formula.")
    if isinstance(value, str | DataFile):
        return value
    raise ValueError(f"must be a number, a formula or {{file: PATH}}, but is {str(value)[:40]}.")


#: The type of a key that takes a function of space: a number, a formula or a data file.
Source = Annotated[float | str | DataFile, BeforeValidator(_as_source)]
#: The type of a key that takes a positive length or physical constant.
Scale = Annotated[
    float,
    Field(ge=_LEAST_SCALE, le=_LARGEST_SCALE, allow_inf_nan=False),
    BeforeValidator(as_number),
]
#: The type of a key that takes a position, or a physical constant of either sign.
Signed = Annotated[
    float,
    Field(ge=-_LARGEST_SCALE, le=_LARGEST_SCALE, allow_inf_nan=False),
    BeforeValidator(as_number),
]
#: The type of a key that takes a whole number of either sign.
Whole = Annotated[int, Field(ge=-MOST_COUNT, le=MOST_COUNT), BeforeValidator(as_count)]


class Grid(Section):
    """A periodic grid with x_j = origin + j·Δx."""

    points: Annotated[list[Count], BeforeValidator(as_list)]
    """Points on each of one to three axes, at least 3."""
    spacing: Annotated[list[Scale] | None, BeforeValidator(as_list)] = None
    """Δx for each axis, or one for all. 1 if neither this nor `length` is given."""
    length: Annotated[list[Scale] | None, BeforeValidator(as_list)] = None
    """The period of each axis, or one for all, in place of `spacing`."""
    origin: Annotated[list[Signed] | None, BeforeValidator(as_list)] = None
    """The first point of each axis, or one for all. By default -L/2."""
    accuracy: Annotated[Literal[2, 4, 6], BeforeValidator(as_number)] = 2
    """The stencils' order. 2 is the paper's; 4 and 6 need far fewer points, and more gates."""

    @field_validator("points")
    @classmethod
    def _enough_points(cls, points: list[int]) -> list[int]:
        """Require one to three axes, each with enough points."""
        if not 1 <= len(points) <= len(AXES):
            raise ValueError(f"must have one to three axes, but has {len(points)}.")
        if min(points) < FEWEST_POINTS:
            raise ValueError(
                f"must be at least {FEWEST_POINTS} on each axis, but is {points}. Add points."
            )
        return points

    @model_validator(mode="after")
    def _one_scale(self) -> Self:
        """Require at most one key for the size, and lists that suit the number of axes."""
        if self.spacing is not None and self.length is not None:
            raise ValueError("give only one of 'spacing' and 'length'.")
        for key in ("spacing", "length", "origin"):
            values = getattr(self, key)
            if values is not None and len(values) not in (1, len(self.points)):
                raise ValueError(
                    f"'{key}' must have one value for each axis of 'points' "
                    f"({len(self.points)}), but has {len(values)}."
                )
        return self

    def _for_each_axis(self, values: list[float]) -> list[float]:
        """Return a key's value on each axis, where it may give one for all."""
        return values * (len(self.points) // len(values))

    @property
    def steps(self) -> list[float]:
        """Δx on each axis, however it was given."""
        if not self.length:
            return self._for_each_axis(self.spacing or [1.0])
        lengths = self._for_each_axis(self.length)
        return [length / n for length, n in zip(lengths, self.points, strict=True)]

    @property
    def lengths(self) -> list[float]:
        """The period of each axis, however it was given."""
        return [n * step for n, step in zip(self.points, self.steps, strict=True)]

    @property
    def first_cell(self) -> list[int]:
        """The grid indices of the first point, which are 0 on each axis."""
        return [0] * len(self.points)

    def names(self, cells: Any) -> Names:
        """Return the names that the grid gives to a formula, with their values at some cells.

        >>> Grid(points=[8], length=[4]).names([1])
        {'x': -1.5, 'Lx': 4.0, 'Nx': 8}

        Args:
            cells: Grid indices, with a number or an array for each axis. They need not be whole.

        Returns:
            For each axis, the coordinate (x) in the shape of its indices, the period (Lx) and the
            number of points (Nx).
        """
        names: Names = {}
        for k, (cell, n, step) in enumerate(zip(cells, self.points, self.steps, strict=False)):
            axis = AXES[k]
            if self.origin:
                origin = self.origin[k % len(self.origin)]  # one value may serve all axes
                names[axis] = origin + cell * step
            else:
                names[axis] = (cell - n / 2) * step
            names[f"L{axis}"] = n * step
            names[f"N{axis}"] = n
        return names

    def cells_at(self, place: Iterable[float]) -> list[float]:
        """Return the grid indices, which need not be whole, of a place with these coordinates."""
        first_point = self.names(self.first_cell)
        return [
            (coordinate - first_point[axis]) / step
            for axis, coordinate, step in zip(AXES, place, self.steps, strict=False)
        ]

    def phase_of(self, mode: Iterable[int]) -> complex:
        """Return the factor from a Fourier coefficient that counts cells to one that counts x.

        The first multiplies exp(2πi·k·j/N) at the cell j, and the second exp(2πi·k·x/L). If x = 0
        lies at the cell j₀, the factor is exp(2πi·k·j₀/N), with a sum over the axes.

        Args:
            mode: The mode's periods k on each axis.
        """
        cell_of_zero = self.cells_at([0.0] * len(self.points))
        turns = sum(
            k * cell / n for k, cell, n in zip(mode, cell_of_zero, self.points, strict=True)
        )
        return cmath.exp(2j * math.pi * turns)

    def point(self, cell: Any) -> str:
        """Return where the cell with these grid indices lies, as in "x = 0.5, y = -2"."""
        names = self.names(cell)
        return ", ".join(f"{axis} = {names[axis]:g}" for axis in AXES[: len(self.points)])


#: The grid of ordinary differential equations, which has no axis and one cell.
NO_GRID = Grid.model_construct(points=[])


#: The start of a key that asks for a warm plasma, such as `temperature`, `T_e` or `sound_speed`.
_WARM_KEY = re.compile(r"temp|t_?[ei]?$|pressure|thermal|sound", re.IGNORECASE)
#: The start of a key that asks for moving ions, such as `ion_mass`.
_ION_KEY = re.compile("ion|species", re.IGNORECASE)
#: The start of a key that asks for damping or a drive, such as `viscosity` or `nu`.
_DAMPING_KEY = re.compile("damp|colli|visco|resist|friction|source|nu$", re.IGNORECASE)
_WRITE_YOUR_OWN = "Write your own under 'equations:', in place of 'plasma:'"
#: Physics that people look for among the plasma's keys, with what to tell them.
_LACKING_PHYSICS = {
    _WARM_KEY: f"The built-in fluid is cold. {_WRITE_YOUR_OWN}, as the example warm_plasma does.",
    _ION_KEY: (
        f"The built-in fluid's ions are fixed. {_WRITE_YOUR_OWN}, with fields for each species."
    ),
    _DAMPING_KEY: (
        "KvN needs equations that conserve a norm, so nothing can damp or drive the fields, here "
        "or under 'equations:'. Remove the key."
    ),
}


def refuse_other_physics(keys: Iterable[Any]) -> None:
    """Raise `ValueError`, with the remedy, for a key that names physics which the plasma lacks."""
    for key in keys:
        for pattern, remedy in _LACKING_PHYSICS.items():
            if pattern.match(str(key)):
                raise ValueError(f"has no key {key!r}. {remedy}")


class Plasma(Section):
    """The constants of the fluid."""

    charge: Signed = -1.0
    """q."""
    mass: Scale = 1.0
    """m_q."""
    permittivity: Scale = 1.0
    """ε₀."""
    permeability: Scale = 1.0
    """μ₀."""
    density: Source = 1.0
    """n₀, the ions' fixed and positive density: a number, a formula or a file."""
    continuity: bool = False
    """Whether the electrons' density evolves, by Gauss's law. The paper keeps it at n₀."""

    @model_validator(mode="before")
    @classmethod
    def _beyond_the_model(cls, data: Any) -> Any:
        """Say why a key such as `temperature` is missing, and not only that it is unknown."""
        if isinstance(data, dict):
            refuse_other_physics(data)
        return data


class Initial(Section):
    """The physical fields at time 0: each a number, a formula or a file. One left out is 0.

    A case evolves the smallest of three sets that holds the fields it names: `u_x E_x` (1D only),
    `u_x u_y E_x E_y B_z` (1D and 2D), or all nine. In place of the fields, `file` and `time` start
    from a trajectory. With `equations`, the keys are your own fields.
    """

    u_x: Source | None = None
    """Velocity along x."""
    u_y: Source | None = None
    """Velocity along y."""
    u_z: Source | None = None
    """Velocity along z."""
    E_x: Source | None = None
    """Electric field along x."""
    E_y: Source | None = None
    """Electric field along y."""
    E_z: Source | None = None
    """Electric field along z."""
    B_x: Source | None = None
    """Magnetic field along x."""
    B_y: Source | None = None
    """Magnetic field along y."""
    B_z: Source | None = None
    """Magnetic field along z."""


class OwnInitial(Initial):
    """The initial values of the fields of `equations`."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Source | None] = Field(init=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        """Accept any key, unlike other sections. The case checks them against its equations."""
        return {} if data is None else data


class Observable(Section):
    """The number that is wanted, at the end time. Errors and prices are then that number's."""

    field: str
    """The field that it is taken from."""
    mode: Annotated[list[Whole] | None, BeforeValidator(as_list)] = None
    """A complex Fourier coefficient, by its periods on each axis. All 0 is the mean."""
    point: Annotated[list[Signed] | None, BeforeValidator(as_list)] = None
    """A place on the grid, in place of `mode`. Without a grid, give neither."""


class Terms(Section):
    """A factor on each kind of term. 0 switches it off."""

    advection: Number = 1.0
    """The flow's transport of its own momentum."""
    electric: Number = 1.0
    """The electric force and the current, which make plasma oscillations."""
    lorentz: Number = 1.0
    """The u × B force."""
    curl: Number = 1.0
    """The curls of Maxwell's equations, which make light waves."""
