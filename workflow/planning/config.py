"""The keys of config/config.yaml and their types. The topics add their own."""

import os
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator

from kvn_plasma.case.validation import Count, Document, Number, Positive, Section
from planning.topics import SETTINGS


def _case_names(value: Any) -> list[str]:
    """Turn the value of `cases` into a list of distinct names.

    `--config cases=a,b` arrives as one string, or as a number if that is what it spells.
    """
    if value is None:
        return []
    given = value if isinstance(value, list) else str(value).split(",")
    names = [str(name).strip() for name in given]
    return list(dict.fromkeys(name for name in names if name))


def _folder_path(path: str) -> str:
    """Normalise a folder's path. Snakemake would take braces in it for a wildcard."""
    if not path.strip() or "{" in path or "}" in path:
        raise ValueError(f"must be a folder's path without braces, but is {path!r}.")
    return os.path.normpath(path)


#: Text, which YAML or the command line may have read as a number.
Text = Annotated[str, BeforeValidator(str)]


class EngineCheck(Section):
    """The settings for repeating each QSVT run with the other engine."""

    #: How many saved steps must agree.
    steps: Count
    #: A run of the polynomial with more states than this is not repeated on the circuit.
    most_states: Count
    #: The largest difference that passes, relative to the largest initial variable.
    tolerance: Positive


class Check(Section):
    """The settings for comparing fresh results with recorded ones."""

    #: The path of the baseline.
    baseline: str
    #: A result has moved when it differs by more than atol + rtol·|recorded|.
    rtol: Number
    atol: Number


class Config(*SETTINGS):  # type: ignore[misc]
    """The whole config: the keys below, and those of each topic's `Settings`."""

    #: A shipped file of settings to lay over the defaults.
    preset: Literal["small"] | None
    #: The folder of the results.
    results: Annotated[Text, AfterValidator(_folder_path)]
    #: The only cases to build. If it is empty, the paper is built too.
    cases: Annotated[list[str], BeforeValidator(_case_names)]
    #: The cases that the report is written about.
    paper_cases: list[str]
    #: By case, the keys that go on top of each of its runs.
    overrides: dict[Text, Document]
    #: Whether every 1D QSVT run goes on the circuit.
    circuit_1d: bool
    #: The threads of a long job with a large state.
    threads: Count
    #: A run by sectors is split into jobs of about this many seconds each.
    part_seconds: Positive
    engine_check: EngineCheck
    check: Check
    #: Keys for the user's own rules.
    user: Document
