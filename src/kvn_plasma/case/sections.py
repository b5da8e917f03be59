"""The sections of a case file that describe the physics."""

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

from kvn_plasma.case.validation import (
    Count,
    Number,
    Section,
    as_count,
    as_list,
    as_number,
    number_or_text,
)

AXES = "xyz"
#: The fewest fields that each dimension has, in the paper's order.
FIELDS = {
    1: ("u_x", "E_x"),
    2: ("u_x", "u_y", "E_x", "E_y", "B_z"),
    3: tuple(f"{field}_{axis}" for field in "uEB" for axis in AXES),
}


def _as_text(value: Any) -> Any:
    return (
        ""
        if value is None
        else str(value)
        if isinstance(value, int | float | datetime.date)
        else value
    )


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
        folder = info.context or Path()
        return os.path.normpath(folder / Path(file.replace("\\", "/")).expanduser())


def _as_source(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, dict):
        return DataFile.model_validate(value, context=info.context)
    number = number_or_text(value)
    if isinstance(number, int | float):
        if math.isfinite(float(str(number))):
            return float(number)
        raise ValueError(f"must be finite, but is {value}. Give a number or a formula.")
    if isinstance(value, str | DataFile):
        return value
    raise ValueError(f"must be a number, a formula or {{file: PATH}}, but is {str(value)[:40]}.")


Source = Annotated[float | str | DataFile, BeforeValidator(_as_source)]
#: Bounded, so that no product of a few of them leaves the range of a float.
Scale = Annotated[
    float, Field(ge=1e-100, le=1e100, allow_inf_nan=False), BeforeValidator(as_number)
]
Signed = Annotated[
    float, Field(ge=-1e100, le=1e100, allow_inf_nan=False), BeforeValidator(as_number)
]
Whole = Annotated[int, Field(ge=-(10**15), le=10**15), BeforeValidator(as_count)]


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
        if not 1 <= len(points) <= 3:
            raise ValueError(f"must have one to three axes, but has {len(points)}.")
        if min(points) < 3:
            raise ValueError(f"must be at least 3 on each axis, but is {points}. Add points.")
        return points

    @model_validator(mode="after")
    def _one_scale(self) -> Self:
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

    @property
    def steps(self) -> list[float]:
        """Δx on each axis, however it was given."""
        given = self.length or self.spacing or [1.0]
        given = given * (len(self.points) // len(given))
        return [
            value / (n if self.length else 1) for value, n in zip(given, self.points, strict=True)
        ]

    @property
    def lengths(self) -> list[float]:
        return [n * step for n, step in zip(self.points, self.steps, strict=True)]

    def names(self, cells: Any) -> dict[str, Any]:
        """What a formula may use, at the grid indices `cells` (one array for each axis)."""
        names: dict[str, Any] = {}
        for k, (cell, n, step) in enumerate(zip(cells, self.points, self.steps, strict=False)):
            axis, origin = AXES[k], self.origin
            place = origin[k % len(origin)] + cell * step if origin else (cell - n / 2) * step
            names |= {axis: place, f"L{axis}": n * step, f"N{axis}": n}
        return names

    def cells_at(self, place: Iterable[float]) -> list[float]:
        """The grid indices of a place, which need not be whole."""
        first = self.names([0] * len(self.points))
        axes = zip(AXES, place, self.steps, strict=False)
        return [(x - first[axis]) / step for axis, x, step in axes]

    def phase_of(self, mode: Iterable[int]) -> complex:
        """The factor from a Fourier coefficient that counts cells to one that counts x from 0."""
        axes = zip(mode, self.cells_at([0.0] * len(self.points)), self.points, strict=True)
        return cmath.exp(2j * math.pi * sum(k * cell / n for k, cell, n in axes))

    def point(self, cell: Any) -> str:
        """Where a cell lies, for messages."""
        names = self.names(cell)
        return ", ".join(f"{axis} = {names[axis]:g}" for axis in AXES[: len(self.points)])


#: That of ordinary differential equations, which have one cell.
NO_GRID = Grid.model_construct(points=[])


_OWN = "Write your own under 'equations:', in place of 'plasma:'"
#: Physics that people look for among the plasma's keys.
_LACKING = {
    r"temp|t_?[ei]?$|pressure|thermal|sound": f"The built-in fluid is cold. {_OWN}, as the "
    "example warm_plasma does.",
    "ion|species": f"The built-in fluid's ions are fixed. {_OWN}, with fields for each species.",
    "damp|colli|visco|resist|friction|source|nu$": "KvN needs equations that conserve a norm, so "
    "nothing can damp or drive the fields, here or under 'equations:'. Remove the key.",
}


def refuse_other_physics(keys: Iterable[Any]) -> None:
    for key in keys:
        for words, remedy in _LACKING.items():
            if re.match(words, str(key), re.IGNORECASE):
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
        refuse_other_physics(data if isinstance(data, dict) else ())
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
        return {} if data is None else data  # the case checks them against its equations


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
