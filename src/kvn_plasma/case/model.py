"""A case: its sections, with its parameters, runs and scan."""

import dataclasses
import difflib
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Protocol, Self

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    SerializeAsAny,
    ValidationInfo,
    field_validator,
    model_validator,
)

from kvn_plasma.case.formula import check
from kvn_plasma.case.parameters import check_names, computed, require_unhidden
from kvn_plasma.case.sections import (
    AXES,
    FIELDS,
    NO_GRID,
    DataFile,
    Grid,
    Initial,
    Observable,
    OwnInitial,
    Plasma,
    Terms,
    Text,
    refuse_other_physics,
)
from kvn_plasma.case.settings import Method, Settings
from kvn_plasma.case.validation import (
    Count,
    Number,
    Section,
    as_list,
    using,
    validate,
)
from kvn_plasma.errors import KvnError, located

if TYPE_CHECKING:
    import numpy as np

FORMAT_VERSION = 1
#: The default `methods` of a plasma, and of all else.
PLASMA_METHODS: tuple[Method, ...] = ("qsvt", "expm", "rk4", "upwind")
OWN_METHODS = ("qsvt", "expm", "rk4")


def check_name(name: str) -> str:
    """The name of a case or a run becomes part of a path."""
    if not re.fullmatch(r"\w([\w .+-]{0,78}\w)?", name):
        raise KvnError(
            f"the name {name!r} must begin and end with a letter or digit, and have only those, "
            "spaces and _ . + - between. Rename it."
        )
    return name


def _of_one_kind(data: dict[str, Any]) -> dict[str, Any]:
    """A case is a plasma or has equations. These have no `upwind`, and need no grid."""
    if data.get("equations") is None:
        refuse_other_physics(data)
        if "grid" not in data and data.keys() <= Case.model_fields.keys():
            raise KvnError("grid: is required. Add it.")
        return data
    for key, section in (("plasma", Plasma), ("terms", Terms)):
        if data.get(key) and data[key] != section().model_dump():
            raise KvnError(f"{key}: belongs to the built-in plasma. Remove it, or 'equations'.")
    require_unhidden(data)
    data = {"methods": list(OWN_METHODS)} | data
    gridless = data.get("grid") in (None, NO_GRID.model_dump())
    return {key: value for key, value in data.items() if not (key == "grid" and gridless)}


@dataclasses.dataclass(frozen=True)
class Written:
    """A case's keys in the user's own words. Two cases may be equal though these differ."""

    keys: dict[str, Any] | None = dataclasses.field(default=None, compare=False)
    #: The one that its data files are relative to.
    folder: Path | None = dataclasses.field(default=None, compare=False)


class System(Protocol):
    """All that a case knows of a system from Python: how many variables it has."""

    size: int


class GivenSystem(NamedTuple):
    """A system from Python, with the values that its variables start from."""

    system: System
    initial: "np.ndarray"


class Case(Settings):
    """One simulation. It needs `initial` and `time`, and a plasma needs `grid`."""

    format_version: Count = FORMAT_VERSION
    """The version of this format."""
    title: Text = ""
    """Plain text for plots and the report. By default the file's name."""
    description: Text = ""
    """Plain text that opens the case's section of the report."""
    parameters: dict[str, Number] | None = None
    """Names for use in any formula or number. Each may use the others, and `Lx`, `Nx` and so on."""
    grid: Grid = NO_GRID
    plasma: Plasma = Plasma()
    equations: dict[str, Text] | None = None
    """Your own equations, in place of `plasma`: each field's rate of change, as a formula.
    Without `grid` they are ordinary differential equations."""
    initial: SerializeAsAny[Initial]
    terms: Terms = Terms()
    observable: Observable | None = None
    methods: Annotated[list[Method], BeforeValidator(as_list)] = Field(list(PLASMA_METHODS))
    """The methods that the workflow runs. It always adds `rk4`, to measure errors against."""
    runs: dict[Text, dict[str, Any] | None] | None = None
    """Named overrides of any keys above. The workflow makes one run of each, and no other."""
    scan: dict[str, Annotated[list[Any], BeforeValidator(as_list)]] | None = None
    """Lists of values for keys such as `kvn.order` or `parameters.A`: a run for each combination,
    and for each of `runs`."""

    _source: str = PrivateAttr("")
    _warnings: tuple[str, ...] = PrivateAttr(())
    _written: Written = PrivateAttr(Written())
    _given: GivenSystem | None = PrivateAttr(None)

    @classmethod
    def of_system(cls, system: System, x: "np.ndarray", **sections: Any) -> Self:
        if (wanted := sections.pop("observable")) is not None:
            wanted = validate(Observable, dict(wanted), section="observable")
        settings = validate(Settings, {key: dict(value or {}) for key, value in sections.items()})
        if settings.kvn.background != "none":
            raise KvnError("kvn.background: a system has no field to take a mean of. Remove it.")
        case = cls.model_construct(
            grid=NO_GRID,
            initial=Initial(),
            title="system",
            methods=list(OWN_METHODS),
            observable=wanted,
            **dict(settings),
        )
        case._given = GivenSystem(system, x)
        case._check_observable()
        return case

    @field_validator("format_version")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(f"is {version}, but this release reads {FORMAT_VERSION}. Upgrade.")
        return version

    @field_validator("initial", mode="before")
    @classmethod
    def _own_fields(cls, initial: Any, info: ValidationInfo) -> Any:
        if (fields := info.data.get("equations")) is None:
            return initial
        own = OwnInitial.model_validate(initial, context=info.context)
        for field, source in own:
            if source is not None and field not in fields:
                raise ValueError(
                    f"'{field}' has no equation. The fields are {', '.join(fields)}. Correct the "
                    "name, or give it one."
                )
        return own

    @field_validator("runs")
    @classmethod
    def _run_names(cls, runs: dict[str, Any] | None) -> dict[str, Any] | None:
        for name in runs or {}:
            check_name(name)
        return runs

    @model_validator(mode="wrap")
    @classmethod
    def _with_parameters(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Any number may use the parameters and, outside `grid`, the grid's sizes."""
        if not isinstance(data, dict):
            return handler(data)
        data = _of_one_kind(data)
        check_names(given := data.get("parameters") or {})
        sizes = {}
        if data.get("grid") is not None:
            with using(computed(given, None)):
                grid = validate(Grid, data["grid"], section="grid")
            sizes = {k: v for k, v in grid.names([0] * len(grid.points)).items() if k not in AXES}
        values = computed(given, sizes)
        with using(sizes | values):
            return handler(data | {"parameters": values} if values else data)

    @model_validator(mode="after")
    def _formulas(self) -> Self:
        names = self.names([0] * len(self.grid.points))
        for key, source in self.sources.items():
            if isinstance(source, str):
                with located(key):
                    check(source, names)
        self._check_observable()
        return self

    @model_validator(mode="after")
    def _scanned_keys(self) -> Self:
        if not self.scan:
            return self
        sections = {name: dict(part) for name, part in self if isinstance(part, Section)}
        sections |= {"parameters": self.parameters or {}, "equations": self.equations or {}}
        if self.equations is not None:
            sections["initial"] = self.equations
            del sections["plasma"], sections["terms"]
        if not self.grid.points:
            del sections["grid"]
        known = [f"{section}.{leaf}" for section, part in sections.items() for leaf in part]
        for key, values in self.scan.items():
            if key not in known:
                near = [name for name in known if name.endswith(f".{key}")]
                near = near or difflib.get_close_matches(key, known, n=1)
                hint = f"Did you mean '{near[0]}'? " if near else ""
                raise ValueError(
                    f"scan: unknown key {key!r}. {hint}Write section.key, as in kvn.order, and "
                    "give a scanned parameter a value under 'parameters' too."
                )
            if not values:
                raise ValueError(f"scan: {key}: has no values. List some.")
        return self

    def _check_observable(self) -> None:
        if (wanted := self.observable) is None:
            return
        if wanted.field not in self.fields:
            known = ", ".join(self.fields[:20])
            raise KvnError(f"observable.field: must be one of {known}, but is {wanted.field!r}.")
        axes, places = len(self.grid.points), [wanted.mode, wanted.point]
        if [len(place) for place in places if place is not None] != [axes] * bool(axes):
            rule = f"one of 'mode' and 'point', with a value for each axis of the grid ({axes})"
            raise KvnError(f"observable: give {rule if axes else 'only the field'}.")

    def names(self, cells: Any) -> dict[str, Any]:
        """What a formula may use, at the grid indices `cells` (one array for each axis)."""
        return self.grid.names(cells) | (self.parameters or {})

    def replaced(self, **sections: dict[str, Any]) -> Self:
        """A copy with some keys of these sections changed. They are not checked."""
        changed = {name: getattr(self, name).model_copy(update=v) for name, v in sections.items()}
        return self.model_copy(update=changed)

    @property
    def given(self) -> GivenSystem | None:
        """The system and the initial state of a case that `InteractionSystem.case` made."""
        return self._given

    @property
    def fields(self) -> tuple[str, ...]:
        """For a plasma, the smallest set that serves the dimension and holds all that is named."""
        if self._given:
            return tuple(f"x{number}" for number in range(self._given.system.size))
        if self.equations is not None:
            return tuple(self.equations)
        needed = {field for field, source in self.initial if source is not None}
        needed.update(FIELDS[len(self.grid.points)])
        return next(fields for fields in FIELDS.values() if needed.issubset(fields))

    @property
    def default_methods(self) -> tuple[str, ...]:
        """What `methods` is if the case does not give it."""
        return OWN_METHODS if self._given or self.equations is not None else PLASMA_METHODS

    @property
    def scanned(self) -> dict[str, Any]:
        """For a run of a scan, its value of each scanned key."""
        keys = [key.split(".") for key in ({} if self.runs else self.scan or {})]
        dump = self.model_dump(include={section for section, _ in keys})
        return {f"{section}.{leaf}": dump[section].get(leaf) for section, leaf in keys}

    @property
    def sources(self) -> dict[str, float | str | DataFile]:
        """The density and every field that is given, by key."""
        given = {f"initial.{field}": source for field, source in self.initial if source is not None}
        own = self._given or self.equations is not None
        return given if own else {"plasma.density": self.plasma.density, **given}

    @property
    def data_files(self) -> list[DataFile]:
        return [source for source in self.sources.values() if isinstance(source, DataFile)]

    @property
    def source(self) -> str:
        """The file and the run that this came from, for messages."""
        return self._source

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those that reading the case file gave."""
        return self._warnings

    @property
    def written(self) -> Written:
        """What it was read from."""
        return self._written

    def to_json(self) -> str:
        left_out = {"runs", "scan"} if self.runs else {"runs"}
        if self.equations is not None:
            left_out |= {"plasma", "terms"} if self.grid.points else {"plasma", "terms", "grid"}
        return self.model_dump_json(exclude_none=True, exclude=left_out)
