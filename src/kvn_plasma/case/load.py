"""From a case file to its resolved runs."""

from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from math import prod
from pathlib import Path
from typing import Any

from kvn_plasma.case.data.restart import spelled_out
from kvn_plasma.case.model import Case, Written
from kvn_plasma.case.overrides import check_effect, merge, on_every_axis, require_unscanned
from kvn_plasma.case.scan import MOST_RUNS, combinations
from kvn_plasma.case.validation import read_yaml, validate
from kvn_plasma.errors import KvnError, collecting, located

#: The name of the only run of a case without `runs` or `scan`.
MAIN = "main"


def resolve(
    data: Any, source: str = "", folder: Path | None = None, warned: Iterable[str] = ()
) -> Case:
    with located(source):
        case = validate(Case, spelled_out(data, folder), folder)
    case._source, case._warnings = source, tuple(warned)
    case._written = Written(deepcopy(data), folder)
    return case


def _scanned(case: Case, entry: str, room: int) -> dict[str, Any]:
    """The further overrides of each run that the scan makes of one entry of `runs`."""
    scan = case.scan or {}
    if (count := prod(map(len, scan.values()))) > room:
        raise KvnError(f"makes over {MOST_RUNS} runs. Scan fewer values, or split the case.")
    runs = dict(combinations(scan, entry)) if scan else {entry or MAIN: {}}
    if len(runs) < count:
        raise KvnError("scan: lists a value twice. Keep one.")
    return runs


def _points(data: Mapping[str, Any]) -> Any:
    grid = data.get("grid")
    return grid.get("points") if isinstance(grid, dict) else None


def _runs(
    path: Path,
    data: dict[str, Any],
    base: Case,
    entry: str,
    overrides: Mapping[str, Any],
    room: int,
) -> Iterator[tuple[str, Case, dict[str, Any]]]:
    """The name, the case and the changes of each run that one entry of `runs` makes."""
    source = f"{path}: runs.{entry}" if entry else str(path)
    changes = (base.runs or {}).get(entry) or {}
    with located(source), collecting() as warned:
        if "runs" in changes:
            raise KvnError("a run cannot have runs of its own. Move them up.")
        merged = merge(data, on_every_axis(changes, base.grid.points, source))
        merged = merge(merged, on_every_axis(overrides, _points(merged), source, True)) | {
            "runs": None
        }
    case = resolve(merged, source, path.parent)
    with located(source):
        require_unscanned(changes, case.scan or {}, "the run")
        require_unscanned(overrides, case.scan or {}, "the config's overrides")
        scanned = _scanned(case, entry, room)
    for name, values in scanned.items():
        place, both = f"{path}: scan: run {name}" if values else source, merge(changes, values)
        with located(place), collecting() as own:
            whole = merge(merged, on_every_axis(values, case.grid.points, place, scanned=True))
            check_effect(both, spelled_out(whole, path.parent), base, place)
        yield name, resolve(whole, place, path.parent, [*base.warnings, *warned, *own]), both


def _load(path: Path, overrides: Mapping[str, Any]) -> tuple[Case, dict[str, Case]]:
    with located(path), collecting() as warned:
        data = read_yaml(path)
        if not isinstance(data, dict):
            raise KvnError("must have the keys grid, initial and time. `kvn new` writes a start.")
        data = merge({"title": path.stem, **data}, on_every_axis(overrides, _points(data), path))
    base = resolve(data, str(path), path.parent, warned)
    if not base.runs and not base.scan:
        return base, {MAIN: base}
    runs: dict[str, Case] = {}
    listed = {}
    for entry in base.runs or [""]:
        for name, case, changes in _runs(path, data, base, entry, overrides, MOST_RUNS - len(runs)):
            if name in runs:
                raise KvnError(f"{path}: runs.{entry}: two runs are named {name!r}. Rename one.")
            runs[name], listed[name] = case, changes
    return base.model_copy(update={"runs": listed}), runs


def load_runs(path: Path, overrides: Mapping[str, Any] | None = None) -> dict[str, Case]:
    """Every run of a case file, with `overrides` merged on top of each."""
    return _load(path, overrides or {})[1]


def load_case(path: Path | str, run: str | None = None) -> Case:
    """Read a case file: as it stands, or with the overrides of a run of its `runs` or `scan`."""
    base, runs = _load(Path(path), {})
    if run is not None and run not in runs:
        raise KvnError(f"{path}: runs: there is no run {run!r}. Choose from {', '.join(runs)}.")
    return base if run is None else runs[run]
