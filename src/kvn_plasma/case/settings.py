"""Defines the sections of a case that set up the methods: `time`, `kvn` and `qsvt`.

They serve a case file and a system from Python alike. The docstrings of the sections and of their
keys are the text of docs/case-reference.md.
"""

import math
from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from kvn_plasma.case.validation import Count, Positive, Section, as_list, as_number, number_or_text

#: The methods that a user may ask for.
Method = Literal["qsvt", "expm", "carleman", "rk4", "upwind", "spectral"]
#: The methods that evolve a linear embedding of the equations, which the section `kvn` sets up.
KVN_METHODS = ("qsvt", "expm", "carleman")
#: The block encodings of H. Each is the file of that name in qsvt/encodings.
Encoding = Literal["eigenbasis", "sparse_access", "series", "stencil"]

#: The highest `kvn.order` that is accepted.
_HIGHEST_ORDER = 20
#: The least `kvn.rescale`. The key's docstring and its message state this number too.
_LEAST_RESCALE = 1e-30
#: The largest `kvn.rescale`, which they also state.
_LARGEST_RESCALE = 1e30
#: The largest `kvn.row_tolerance`.
_LOOSEST_ROW_TOLERANCE = 1e-6
#: The least `qsvt.tolerance`, which is about the rounding of a float.
_TIGHTEST_TOLERANCE = 1e-16
#: The largest `qsvt.tolerance`.
_LOOSEST_TOLERANCE = 1e-2
#: The largest `qsvt.truncation`. The key's message and docs/generate.py state this number too.
_LARGEST_TRUNCATION = 10**6


def _require_exactly_one(section: Section, first: str, second: str) -> None:
    """Refuse a section that gives both of two keys, or neither."""
    given = [key for key in (first, second) if getattr(section, key) is not None]
    if len(given) != 1:
        raise ValueError(f"give exactly one of '{first}' and '{second}'.")


class Time(Section):
    """The time grid, which all methods share."""

    tau: Positive | None = None
    """The step in units of 1/α (τ), so that dt = τ/α. Give this or `dt`."""
    dt: Positive | None = None
    """The step (Δt). Give this or `tau`."""
    steps: Count | None = None
    """The number of steps. Give this or `end`."""
    end: Positive | None = None
    """The end time, rounded to the nearest whole step. Give this or `steps`."""
    save_every: Count = 1
    """Save every n-th step. The first and the last are always saved."""
    save_steps: Annotated[list[Count], BeforeValidator(as_list)] = Field(default_factory=list)
    """Further steps to save, as far as the run goes."""
    stretch: Count = 1
    """Evolve for this many times the time on the axis. The published Case D needs 2."""

    @model_validator(mode="after")
    def _alternatives(self) -> Self:
        """Require one key for the step, and one for the end."""
        _require_exactly_one(self, "tau", "dt")
        _require_exactly_one(self, "steps", "end")
        return self


class Kvn(Section):
    """The linearisation, for `expm`, `qsvt` and `carleman`."""

    order: Annotated[int, Field(ge=1, le=_HIGHEST_ORDER), BeforeValidator(as_number)] = 2
    """The most particles kept (m)."""
    rescale: float | Literal["auto"] = 1.0
    """The factor on the variables before encoding (Λ), from 1e-30 to 1e30. `auto` takes one so
    large that it adds no error, as far as the engine's rounding allows."""
    background: Literal["none", "mean"] = "none"
    """`mean` takes the mean of B out of the variables, which makes gyration in it linear. With
    `equations` it takes out each conserved mean."""
    protocol: Literal["reencode", "coherent"] = "reencode"
    """`coherent` encodes once; `reencode` decodes all variables and encodes afresh."""
    interval: Count = 1
    """Steps between re-encodings. `coherent` ignores it."""
    row_tolerance: Annotated[
        float, Field(ge=0, le=_LOOSEST_ROW_TOLERANCE), BeforeValidator(as_number)
    ] = 1e-15
    """Entries of a `reencode` step that change a variable by less than this are dropped."""

    @field_validator("rescale", mode="before")
    @classmethod
    def _rescale(cls, value: Any) -> Any:
        """Accept `auto`, or a number or a formula within the range."""
        number = number_or_text(value)
        if value == "auto":
            return value
        # By way of text, no integer can overflow.
        if isinstance(number, Real) and _LEAST_RESCALE <= float(str(number)) <= _LARGEST_RESCALE:
            return float(number)
        raise ValueError(f"must be 'auto' or a number from 1e-30 to 1e30, but is {value!r:.40}.")


class Qsvt(Section):
    """The polynomial and its circuit."""

    truncation: int | Literal["auto"] = "auto"
    """Where the Jacobi-Anger series is cut (R). `auto` takes the least that meets `tolerance`."""
    tolerance: Annotated[
        float, Field(ge=_TIGHTEST_TOLERANCE, le=_LOOSEST_TOLERANCE), BeforeValidator(as_number)
    ] = 1e-10
    """The polynomial's error in one step, for `truncation: auto`."""
    normalization: Literal["frobenius", "spectral"] | float = "frobenius"
    """α: a norm of H, or a number no smaller than the spectral norm."""
    engine: Literal["auto", "circuit", "polynomial"] = "auto"
    """`auto` runs the circuit up to 1,024 states (22 qubits with `sparse_access`, 16 with
    `stencil`), unless its rounding would show."""
    block_encoding: Encoding = "eigenbasis"
    """How the circuit holds H. `sparse_access` sets α to s²·A_max; `series` is nearly unitary;
    `stencil` is built from elementary gates, and sets its own α."""
    amplify: bool = False
    """Use oblivious amplitude amplification."""

    @field_validator("truncation", mode="before")
    @classmethod
    def _truncation(cls, value: Any) -> Any:
        """Accept `auto`, or a whole number or a formula for one within the range."""
        number = number_or_text(value)
        if value == "auto":
            return value
        is_in_range = isinstance(number, int | float) and 1 <= number <= _LARGEST_TRUNCATION
        if is_in_range and number == int(number):
            return int(number)
        raise ValueError(f"must be 'auto' or a whole number from 1 to 1e6, but is {value!r}.")

    @field_validator("normalization", mode="before")
    @classmethod
    def _normalization(cls, value: Any) -> Any:
        """Accept the name of a norm, or a positive number or a formula for one."""
        number = number_or_text(value)
        if value in ("frobenius", "spectral"):
            return value
        if isinstance(number, int | float) and 0 < number < math.inf:
            return number
        raise ValueError(f"must be 'frobenius', 'spectral' or a positive number, but is {value!r}.")

    @model_validator(mode="after")
    def _one_alpha(self) -> Self:
        """Refuse a choice of α beside a block encoding that sets its own."""
        name = self.block_encoding
        if name in ("sparse_access", "stencil") and self.normalization != "frobenius":
            raise ValueError(f"'block_encoding: {name}' fixes α. Remove 'normalization'.")
        return self


class Settings(Section):
    """The sections that say how a problem is solved, and not what it is."""

    time: Time
    kvn: Kvn = Kvn()
    qsvt: Qsvt = Qsvt()
