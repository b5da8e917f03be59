"""Expands `initial: {file: run.nc}` into the keys that restart a run from that trajectory.

Each stored field becomes a data file, as in `u_x: {file: run.nc}`. The grid and the physics are
copied from the case that the trajectory stores.
"""

import json
from pathlib import Path
from typing import Any

from kvn_plasma.case.data.netcdf import is_trajectory, open_netcdf
from kvn_plasma.case.sections import FIELDS, DataFile
from kvn_plasma.case.validation import Document, validate
from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.files import is_file

#: The sections that, with the initial fields, say what the problem is.
PROBLEM_SECTIONS = ("grid", "plasma", "terms", "equations", "parameters")

_NOT_A_TRAJECTORY = "is not a trajectory. Give each field its file, as in u_x: {file: PATH}."


def _read_trajectory(file: str) -> tuple[Document, list[str]]:
    """Return the case that a trajectory stores, and the names of the fields that it has."""
    if not is_file(Path(file)):
        raise KvnError("no such file. Give its path relative to the case file.")
    if not file.lower().endswith(".nc"):
        raise KvnError(_NOT_A_TRAJECTORY)
    with open_netcdf(file) as dataset:
        if not is_trajectory(dataset):
            raise KvnError(_NOT_A_TRAJECTORY)
        stored = json.loads(dataset.case)
        # Without `equations` it is a plasma, whose fields are among the nine of 3D, `FIELDS[3]`.
        possible_fields = stored.get("equations", FIELDS[3])
        fields = [field for field in possible_fields if field in dataset.variables]
    return stored, fields


def _inherited_sections(stored: Document, file: str, case: Document) -> Document:
    """Return what a restarting `case` takes over from the case that is stored in `file`."""
    sections = {name: stored[name] for name in PROBLEM_SECTIONS if name in stored}
    # A density from a formula or a file is read from the trajectory, which stores its values. One
    # that is a number is kept, since the fastest routes need to know that it is uniform.
    if "plasma" in sections and not isinstance(sections["plasma"]["density"], int | float):
        sections["plasma"]["density"] = {"file": file}
    # With `time.stretch` s, the time t on the axis stands for an evolution of s·t. The restart
    # inherits s, so that its axis means the same.
    stretch = stored["time"].get("stretch", 1)
    if stretch != 1:
        sections["time"] = {"stretch": stretch}

    if case.get("equations") is not None:  # they take the plasma's place
        sections.pop("plasma", None)
        sections.pop("terms", None)
    # A grid may have only one of `spacing` and `length`, so the case's own displaces both of these.
    own_grid = case.get("grid")
    if isinstance(own_grid, dict) and own_grid.keys() & {"spacing", "length"}:
        stored_grid = sections.get("grid", {})
        stored_grid.pop("spacing", None)
        stored_grid.pop("length", None)
    return sections


def with_restart(case: Any, folder: Path | None) -> Any:
    """Give a case the fields, the grid and the physics of the trajectory that it starts from.

    Args:
        case: The keys of a case, not yet checked. Those that it gives itself win.
        folder: The one that the trajectory's path is relative to.

    Returns:
        New keys with a data file for each field, or the same if `initial` has no `file`.

    Raises:
        KvnError: If that file is missing, or is not a trajectory.
    """
    initial = case.get("initial") if isinstance(case, dict) else None
    if not isinstance(initial, dict) or "file" not in initial:
        return case
    source = {key: value for key, value in initial.items() if key in ("file", "time")}
    own_fields = {key: value for key, value in initial.items() if key not in source}
    file = validate(DataFile, {"file": source["file"]}, folder, "initial").file
    with located(f"initial: {file}"):
        stored, fields = _read_trajectory(file)

    # The new keys get the path as it was written, and not `file`. They are validated later, which
    # would put `folder` in front a second time.
    keys = dict(case)
    for name, inherited in _inherited_sections(stored, source["file"], case).items():
        own = case.get(name) or {}
        keys[name] = (inherited | own) if isinstance(own, dict) else own
    keys["initial"] = dict.fromkeys(fields, source) | own_fields
    return keys
