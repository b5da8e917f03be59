"""Defines a whole case: its sections, its parameters, runs and scan, and the checks between them.

The docstrings of `Case` and of its keys are the text of docs/case-reference.md.
"""

import dataclasses
import difflib
import re
from collections.abc import Iterable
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

from kvn_plasma.case.formula import Names, check
from kvn_plasma.case.parameters import check_parameter_names, parameter_values, refuse_ambiguous_e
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
    Document,
    Number,
    Section,
    as_list,
    using_parameters,
    validate,
)
from kvn_plasma.errors import KvnError, located

if TYPE_CHECKING:
    import numpy as np

#: The newest version of the format of case files.
FORMAT_VERSION = 1
#: The default `methods` of a plasma.
PLASMA_METHODS: tuple[Method, ...] = ("qsvt", "expm", "rk4", "upwind")
#: The default `methods` of a user's own equations, and of a system from Python.
OWN_METHODS = ("qsvt", "expm", "rk4")

#: A name that suits a path, such as `case_a` or `A_0.1 fine`, of at most 80 characters.
_PATH_NAME = re.compile(r"\w([\w .+-]{0,78}\w)?")


def check_name(name: str) -> str:
    """Return the name of a case or a run, or raise `KvnError` if it cannot be part of a path."""
    if not _PATH_NAME.fullmatch(name):
        raise KvnError(
            f"the name {name!r} must begin and end with a letter or digit, and have only those, "
            "spaces and _ . + - between. Rename it."
        )
    return name


def _check_plasma_keys(data: Document) -> None:
    """Refuse a plasma that asks for physics which it lacks, or that has no grid."""
    refuse_other_physics(data)
    # An unknown key may be a misspelt `grid`, and gets a better message later.
    all_known = data.keys() <= Case.model_fields.keys()
    if "grid" not in data and all_known:
        raise KvnError("grid: is required. Add it.")


def _equations_keys(data: Document) -> Document:
    """Check and complete a case with `equations`, which has no `upwind` and needs no grid."""
    for key, section in (("plasma", Plasma), ("terms", Terms)):
        # The defaults are let through, since the dump of a case has them.
        if data.get(key) and data[key] != section().model_dump():
            raise KvnError(f"{key}: belongs to the built-in plasma. Remove it, or 'equations'.")
    refuse_ambiguous_e(data)
    keys = {"methods": list(OWN_METHODS)} | data
    if keys.get("grid") in (None, NO_GRID.model_dump()):
        keys.pop("grid", None)
    return keys


def _grid_sizes(grid_keys: Any, parameters: Document) -> dict[str, float]:
    """Return Lx, Nx and so on, for a grid that may use the parameters which do not need it."""
    if grid_keys is None:
        return {}
    with using_parameters(parameter_values(parameters, grid_sizes=None)):
        grid = validate(Grid, grid_keys, section="grid")
    names = grid.names(grid.first_cell)
    return {name: value for name, value in names.items() if name not in AXES}


@dataclasses.dataclass(frozen=True)
class Written:
    """A case's keys in the user's own words. Two cases may be equal though these differ."""

    #: The keys, by section, before any formula for a number was worked out.
    keys: Document | None = dataclasses.field(default=None, compare=False)
    #: The folder that its data files are relative to.
    folder: Path | None = dataclasses.field(default=None, compare=False)


class System(Protocol):
    """All that a case knows of a system from Python: how many variables it has."""

    size: int


class GivenSystem(NamedTuple):
    """A system from Python, with the values that its variables start from."""

    system: System
    #: The variables at time 0, of shape (size,).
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
    runs: dict[Text, Document | None] | None = None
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
        """Make the case of a system from Python, which has no grid and no formulas.

        Args:
            system: The system.
            x: Its variables at time 0, of shape (size,).
            **sections: The keys of `time`, `kvn`, `qsvt` and `observable`, each as a mapping or
                None. `observable` must be among them.

        Raises:
            KvnError: If a key is unknown, missing or wrong.
        """
        observable = sections.pop("observable")
        if observable is not None:
            observable = validate(Observable, dict(observable), section="observable")
        settings = validate(Settings, {name: dict(keys or {}) for name, keys in sections.items()})
        if settings.kvn.background != "none":
            raise KvnError("kvn.background: a system has no field to take a mean of. Remove it.")
        case = cls.model_construct(
            grid=NO_GRID,
            initial=Initial(),
            title="system",
            methods=list(OWN_METHODS),
            observable=observable,
            **dict(settings),
        )
        case._given = GivenSystem(system, x)
        case._check_observable()
        return case

    @field_validator("format_version")
    @classmethod
    def _readable(cls, version: int) -> int:
        """Refuse a format that is newer than this release."""
        if version > FORMAT_VERSION:
            raise ValueError(f"is {version}, but this release reads {FORMAT_VERSION}. Upgrade.")
        return version

    @field_validator("initial", mode="before")
    @classmethod
    def _own_fields(cls, initial: Any, info: ValidationInfo) -> Any:
        """Let `initial` have the fields of `equations` in place of the plasma's."""
        equations = info.data.get("equations")
        if equations is None:
            return initial
        own_initial = OwnInitial.model_validate(initial, context=info.context)
        for field, source in own_initial:
            if source is not None and field not in equations:
                raise ValueError(
                    f"'{field}' has no equation. The fields are {', '.join(equations)}. Correct "
                    "the name, or give it one."
                )
        return own_initial

    @field_validator("runs")
    @classmethod
    def _run_names(cls, runs: Document | None) -> Document | None:
        """Refuse a run whose name cannot be part of a path."""
        for name in runs or {}:
            check_name(name)
        return runs

    @model_validator(mode="wrap")
    @classmethod
    def _with_parameters(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Let any number use the parameters and, outside `grid`, the grid's sizes.

        `handler` is Pydantic's validation of all the keys.
        """
        if not isinstance(data, dict):
            return handler(data)
        if data.get("equations") is None:
            _check_plasma_keys(data)
        else:
            data = _equations_keys(data)

        parameters = data.get("parameters") or {}
        check_parameter_names(parameters)
        sizes = _grid_sizes(data.get("grid"), parameters)
        values = parameter_values(parameters, sizes)
        if values:
            data = data | {"parameters": values}
        with using_parameters(sizes | values):
            return handler(data)

    @model_validator(mode="after")
    def _formulas_and_observable(self) -> Self:
        """Refuse a field's formula that is wrong at any point, and an unsuitable observable."""
        names = self.names(self.grid.first_cell)
        for key, source in self.sources.items():
            if isinstance(source, str):
                with located(key):
                    check(source, names)
        self._check_observable()
        return self

    def _scannable_keys(self) -> list[str]:
        """Return each section.key that a scan of this case may name."""
        sections = {name: dict(part) for name, part in self if isinstance(part, Section)}
        sections["parameters"] = self.parameters or {}
        sections["equations"] = self.equations or {}
        if self.equations is not None:
            sections["initial"] = self.equations  # both have a key for each field
            del sections["plasma"]
            del sections["terms"]
        if not self.grid.points:
            del sections["grid"]
        return [f"{name}.{key}" for name, keys in sections.items() for key in keys]

    @model_validator(mode="after")
    def _scanned_keys(self) -> Self:
        """Refuse a scan of an unknown key, or of no values."""
        if not self.scan:
            return self
        known = self._scannable_keys()
        for key, values in self.scan.items():
            if key not in known:
                with_section = [name for name in known if name.endswith(f".{key}")]
                near = with_section or difflib.get_close_matches(key, known, n=1)
                hint = f"Did you mean '{near[0]}'? " if near else ""
                raise ValueError(
                    f"scan: unknown key {key!r}. {hint}Write section.key, as in kvn.order, and "
                    "give a scanned parameter a value under 'parameters' too."
                )
            if not values:
                raise ValueError(f"scan: {key}: has no values. List some.")
        return self

    def _check_observable(self) -> None:
        """Refuse an observable that does not suit the case's fields and its grid."""
        observable = self.observable
        if observable is None:
            return
        if observable.field not in self.fields:
            known = ", ".join(self.fields[:20])
            raise KvnError(
                f"observable.field: must be one of {known}, but is {observable.field!r}."
            )
        axes = len(self.grid.points)
        places = [place for place in (observable.mode, observable.point) if place is not None]
        if axes == 0:
            if places:
                raise KvnError("observable: give only the field.")
        elif len(places) != 1 or len(places[0]) != axes:
            raise KvnError(
                "observable: give one of 'mode' and 'point', with a value for each axis of the "
                f"grid ({axes})."
            )

    def names(self, cells: Any) -> Names:
        """Return all names that a formula may use: those of `Grid.names`, and the parameters.

        Args:
            cells: Grid indices, with a number or an array for each axis.
        """
        return self.grid.names(cells) | (self.parameters or {})

    def replaced(self, **sections: Document) -> Self:
        """Return a copy with some keys changed, as in `case.replaced(kvn={"order": 3})`.

        The new values are not checked, and do not replace their alternatives: setting `time.dt`
        leaves `time.tau` as it is.
        """
        changed = {}
        for name, keys in sections.items():
            changed[name] = getattr(self, name).model_copy(update=keys)
        return self.model_copy(update=changed)

    def with_origin(self, source: str, warnings: Iterable[str], written: Written) -> Self:
        """Return a copy that knows where it came from.

        Args:
            source: The file and the run, for messages.
            warnings: Those that reading the case file gave.
            written: Its keys in the user's own words.
        """
        case = self.model_copy()
        case._source = source
        case._warnings = tuple(warnings)
        case._written = written
        return case

    @property
    def given(self) -> GivenSystem | None:
        """The system and the initial state of a case that `InteractionSystem.case` made."""
        return self._given

    @property
    def _is_plasma(self) -> bool:
        return self._given is None and self.equations is None

    @property
    def fields(self) -> tuple[str, ...]:
        """The names of the case's fields.

        A plasma has the smallest set of `FIELDS` that serves its dimension and holds every field
        that `initial` names.
        """
        if self._given:
            return tuple(f"x{number}" for number in range(self._given.system.size))
        if self.equations is not None:
            return tuple(self.equations)
        needed = {field for field, source in self.initial if source is not None}
        needed.update(FIELDS[len(self.grid.points)])
        return next(fields for fields in FIELDS.values() if needed.issubset(fields))

    @property
    def default_methods(self) -> tuple[str, ...]:
        """The value of `methods` if the case does not give it."""
        return PLASMA_METHODS if self._is_plasma else OWN_METHODS

    @property
    def scanned(self) -> Document:
        """For a run of a scan, the value of each scanned key, by section.key. Otherwise empty."""
        # A case that still has `runs` is the whole file, and not one run of its scan.
        scan = {} if self.runs else (self.scan or {})
        scanned_keys = [scanned_key.split(".") for scanned_key in scan]
        dump = self.model_dump(include={section for section, _ in scanned_keys})
        return {f"{section}.{key}": dump[section].get(key) for section, key in scanned_keys}

    @property
    def sources(self) -> dict[str, float | str | DataFile]:
        """A plasma's density and every field that `initial` gives, by keys such as initial.u_x."""
        initial = {f"initial.{name}": source for name, source in self.initial if source is not None}
        if self._is_plasma:
            return {"plasma.density": self.plasma.density, **initial}
        return initial

    @property
    def data_files(self) -> list[DataFile]:
        """The `sources` that are read from files."""
        return [source for source in self.sources.values() if isinstance(source, DataFile)]

    @property
    def source(self) -> str:
        """The file and the run that the case came from, for messages."""
        return self._source

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings that reading the case file gave."""
        return self._warnings

    @property
    def written(self) -> Written:
        """The keys that the case was read from. A copy with other keys keeps those of the first."""
        return self._written

    def to_json(self) -> str:
        """Return the case as one run, in JSON that `resolve` accepts. A trajectory stores this."""
        left_out = {"runs"}
        if self.runs:  # a run of a scan keeps its `scan`, which says what was scanned
            left_out.add("scan")
        if self.equations is not None:
            left_out |= {"plasma", "terms"}
            if not self.grid.points:
                left_out.add("grid")
        return self.model_dump_json(exclude_none=True, exclude=left_out)
