"""`initial: {file: run.nc}`, which stands for every field of that file."""

import json
from pathlib import Path
from typing import Any

from kvn_plasma.case.data.netcdf import is_trajectory, opened
from kvn_plasma.case.sections import FIELDS, DataFile
from kvn_plasma.case.validation import validate
from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.files import is_file

#: The sections that, with the initial fields, say what the problem is.
PROBLEM = ("grid", "plasma", "terms", "equations", "parameters")


def _problem(stored: dict[str, Any], file: str) -> dict[str, Any]:
    """What a restart takes over from the case that is stored in `file`."""
    sections = {key: stored[key] for key in PROBLEM if key in stored}
    # A uniform density stays a number, which the fastest routes need.
    if "plasma" in sections and not isinstance(sections["plasma"]["density"], int | float):
        sections["plasma"]["density"] = {"file": file}
    # A stretch says what the time axis means.
    if stored["time"].get("stretch", 1) != 1:
        sections["time"] = {"stretch": stored["time"]["stretch"]}
    return sections


def with_restart(data: Any, folder: Path | None) -> Any:
    """The case with the trajectory's fields, grid and physics, where it gives none itself."""
    initial = data.get("initial") if isinstance(data, dict) else None
    if not isinstance(initial, dict) or "file" not in initial:
        return data
    source = {key: value for key, value in initial.items() if key in ("file", "time")}
    file = validate(DataFile, {"file": source["file"]}, folder, "initial").file
    with located(f"initial: {file}"):
        if not is_file(Path(file)):
            raise KvnError("no such file. Give its path relative to the case file.")
        other = KvnError("is not a trajectory. Give each field its file, as in u_x: {file: PATH}.")
        if not file.lower().endswith(".nc"):
            raise other
        with opened(file) as dataset:
            if not is_trajectory(dataset) or "case" not in dataset.ncattrs():
                raise other
            stored = json.loads(dataset.case)
            fields = [f for f in stored.get("equations", FIELDS[3]) if f in dataset.variables]
    inherited = _problem(stored, source["file"])
    if data.get("equations") is not None:  # they take the plasma's place
        inherited = {key: part for key, part in inherited.items() if key not in ("plasma", "terms")}
    if isinstance(own := data.get("grid"), dict) and own.keys() & {"spacing", "length"}:
        for key in ("spacing", "length"):
            inherited.get("grid", {}).pop(key, None)
    for key, section in inherited.items():
        own = data.get(key) or {}
        data = data | {key: section | own if isinstance(own, dict) else own}
    given = {key: value for key, value in initial.items() if key not in source}
    return data | {"initial": dict.fromkeys(fields, source) | given}
