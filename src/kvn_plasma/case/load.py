"""Turns a case file into its runs, each of which is a checked `Case`.

A run's keys are the file's, overridden in turn by its entry of `runs`, by the workflow's config and
by its values of the `scan`.
"""

from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

from kvn_plasma.case.data.restart import with_restart
from kvn_plasma.case.model import Case, Written
from kvn_plasma.case.overrides import (
    check_effect,
    grid_points,
    merge,
    on_every_axis,
    require_unscanned,
)
from kvn_plasma.case.scan import MOST_RUNS, combinations
from kvn_plasma.case.validation import Document, read_yaml, validate
from kvn_plasma.errors import KvnError, collecting, located

#: The name of the only run of a case without `runs` or `scan`.
MAIN = "main"


def resolve(
    data: Any, source: str = "", folder: Path | None = None, warned: Iterable[str] = ()
) -> Case:
    """Check the keys of a case, and work out its parameters and numbers.

    Args:
        data: The keys, as they are in a case file. Any `runs` or `scan` is kept but not applied.
        source: The file and the run that they came from, for messages.
        folder: The one that data files are relative to. By default it is the working folder.
        warned: The warnings that reading the keys gave, for the case to keep.

    Raises:
        KvnError: If a key is unknown, missing or wrong.
    """
    with located(source):
        case = validate(Case, with_restart(data, folder), folder)
    return case.with_origin(source, warned, Written(deepcopy(data), folder))


class _CaseFile(NamedTuple):
    """A case file that has been read."""

    path: Path
    #: The workflow's overrides, which win over an entry of `runs`.
    overrides: Mapping[str, Any]
    #: The file's keys, with those overrides.
    keys: Document
    #: The case of those keys.
    base: Case


class _Run(NamedTuple):
    """One run of a case file."""

    name: str
    case: Case
    #: What its entry of `runs` and the scan change in the file's keys.
    changes: Document


def _read(path: Path, overrides: Mapping[str, Any]) -> _CaseFile:
    """Read a case file as it stands, with the workflow's overrides."""
    with located(path), collecting() as warned:
        written = read_yaml(path)
        if not isinstance(written, dict):
            raise KvnError("must have the keys grid, initial and time. `kvn new` writes a start.")
        titled = {"title": path.stem, **written}
        keys = merge(titled, on_every_axis(overrides, grid_points(written), path))
    base = resolve(keys, str(path), path.parent, warned)
    return _CaseFile(path, overrides, keys, base)


def _keys_of_entry(file: _CaseFile, changes: Document, source: str) -> Document:
    """Return the file's keys with the changes of one entry of `runs`, and the overrides on top."""
    if "runs" in changes:
        raise KvnError("a run cannot have runs of its own. Move them up.")
    keys = merge(file.keys, on_every_axis(changes, file.base.grid.points, source))
    overrides = on_every_axis(file.overrides, grid_points(keys), source, quiet_if_square=True)
    return merge(keys, overrides) | {"runs": None}


def _scan_of_entry(case: Case, entry: str, most_runs: int) -> dict[str, Document]:
    """Return the further overrides of each run that the scan makes of one entry, by its name."""
    scan = case.scan or {}
    count = prod(len(values) for values in scan.values())
    if count > most_runs:
        raise KvnError(f"makes over {MOST_RUNS} runs. Scan fewer values, or split the case.")
    if not scan:
        return {entry or MAIN: {}}
    runs = dict(combinations(scan, entry))
    if len(runs) < count:
        raise KvnError("scan: lists a value twice. Keep one.")
    return runs


def _runs_of_entry(file: _CaseFile, entry: str, most_runs: int) -> Iterator[_Run]:
    """Yield the runs that one entry of `runs` makes. A case with only a scan has the entry ""."""
    folder = file.path.parent
    source = f"{file.path}: runs.{entry}" if entry else str(file.path)
    entry_changes = (file.base.runs or {}).get(entry) or {}
    with located(source), collecting() as entry_warnings:
        entry_keys = _keys_of_entry(file, entry_changes, source)
    entry_case = resolve(entry_keys, source, folder)
    with located(source):
        require_unscanned(entry_changes, entry_case.scan or {}, "the run")
        require_unscanned(file.overrides, entry_case.scan or {}, "the config's overrides")
        scan = _scan_of_entry(entry_case, entry, most_runs)

    points = entry_case.grid.points
    for name, scanned in scan.items():
        place = f"{file.path}: scan: run {name}" if scanned else source
        changes = merge(entry_changes, scanned)
        with located(place), collecting() as run_warnings:
            keys = merge(entry_keys, on_every_axis(scanned, points, place, quiet_if_square=True))
            check_effect(changes, with_restart(keys, folder), file.base, place)
        warned = [*file.base.warnings, *entry_warnings, *run_warnings]
        yield _Run(name, resolve(keys, place, folder, warned), changes)


def _load(path: Path, overrides: Mapping[str, Any]) -> tuple[Case, dict[str, Case]]:
    """Return the case as it stands, with any scan expanded under `runs`, and each run's case."""
    file = _read(path, overrides)
    if not file.base.runs and not file.base.scan:
        return file.base, {MAIN: file.base}
    cases: dict[str, Case] = {}
    changes = {}
    for entry in file.base.runs or [""]:
        for run in _runs_of_entry(file, entry, most_runs=MOST_RUNS - len(cases)):
            if run.name in cases:
                raise KvnError(
                    f"{path}: runs.{entry}: two runs are named {run.name!r}. Rename one."
                )
            cases[run.name] = run.case
            changes[run.name] = run.changes
    return file.base.model_copy(update={"runs": changes}), cases


def load_runs(path: Path, overrides: Mapping[str, Any] | None = None) -> dict[str, Case]:
    """Read every run of a case file.

    Args:
        path: The case file.
        overrides: Keys, by section, to merge on top of each run.

    Returns:
        The case of each run, by its name. A file without `runs` or `scan` has the one run `MAIN`.

    Raises:
        KvnError: If the file cannot be read, or any of its runs is wrong.
    """
    _, cases = _load(path, overrides or {})
    return cases


def load_case(path: Path | str, run: str | None = None) -> Case:
    """Read and check a case file: as it stands, or as one run of its `runs` or `scan`.

    Args:
        path: A YAML file with the keys of docs/case-reference.md. `kvn new` writes one to start
            from. The data files that it names are relative to it.
        run: The name of an entry of the file's `runs`, or of a run that its `scan` makes, such as
            "A_0.1_order_2". That run's overrides are then applied. A file with neither has the one
            run "main".

    Returns:
        The case, for `run_case` or any other function that takes one. It cannot be changed. Its
        sections are its attributes, as in `case.grid.points`, and `case.runs` has the name of each
        run, if the file makes any and none was chosen.

    Raises:
        KvnError: If the file cannot be read, if a key of it or of any of its runs is unknown,
            missing or wrong, or if there is no such run. The message names the key and the remedy.
            The values in data files are read and checked only when they are needed.
    """
    base, cases = _load(Path(path), {})
    if run is None:
        return base
    if run not in cases:
        raise KvnError(f"{path}: runs: there is no run {run!r}. Choose from {', '.join(cases)}.")
    return cases[run]
