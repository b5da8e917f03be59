"""Chooses which of a case's numbers go into which table."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

#: One row of a table: its cells, by the names of their columns.
Row = dict[str, Any]

#: The columns of a run's sizes and settings.
PARAMETERS = [
    "engine",
    "variables",
    "order",
    "rescale",
    "states",
    "qubits",
    "alpha",
    "truncation",
    "dt",
    "steps",
    "end",
]
#: The columns of one method's errors against rk4, and of its change of the norm.
ERRORS = [
    "max_error",
    "final_error",
    "time_within_1pct",
    "max_norm_deviation",
    "norm_drift",
    "max_field_error",
    "final_field_error",
]
#: The columns of the error budget's parts.
BUDGET = ["algorithm_error", "grid_error", "model_error", "total_error"]
#: The columns of the observable and its value.
OBSERVABLE = ["observable", "value_real", "value_imag"]

#: The columns of the paper's tables `parameters` and `errors`, after the case.
PARAMETER_COLUMNS = ["run", *PARAMETERS]
ERROR_COLUMNS = ["run", "method", "engine", *ERRORS]
#: The columns of a case's own table, after those that name the run.
CASE_COLUMNS = [
    "method",
    "protocol",
    *PARAMETERS,
    *ERRORS,
    "background",
    "moving_norm_drift",
    *BUDGET,
    "estimated",
    *OBSERVABLE,
]
#: The methods that a run may be shown by, with the most preferred first. Every run has the last.
LEADING_METHODS = ("qsvt", "expm", "carleman", "upwind", "rk4")


def leading_method(methods: Collection[str]) -> str:
    """Choose the one of a run's `methods` that its plots show and its remedies are for."""
    return next(method for method in LEADING_METHODS if method in methods)


def pick(row: Row, keys: list[str]) -> Row:
    """Return the cells of a `row` under these `keys`, with None for any that it lacks."""
    return {key: row.get(key) for key in keys}


def parameter_rows(rows: list[Row], keys: list[str] = PARAMETER_COLUMNS) -> list[Row]:
    """Make one row for each run of a summary's `rows`, with the columns `keys`.

    It is that of the method with the most cells, or of the last such method.
    """
    fullest: dict[str, Row] = {}
    for row in rows:
        run = row["run"]
        if run not in fullest or len(row) >= len(fullest[run]):
            fullest[run] = row
    return [pick(row, keys) for row in fullest.values()]


def error_rows(rows: list[Row], keys: list[str] = ERROR_COLUMNS) -> list[Row]:
    """Keep the columns `keys` of a summary's `rows`, without those of the reference, rk4."""
    return [pick(row, keys) for row in rows if row["method"] != "rk4"]


def _scanned_cell(value: Any) -> Any:
    if isinstance(value, list):  # a value for each axis
        if len(value) == 1:
            return _scanned_cell(value[0])
        return "×".join(str(part) for part in value)
    if isinstance(value, dict):  # a data file
        return Path(value["file"]).name
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return value


def scanned_cells(values: Row) -> Row:
    """Turn the `values` that a scan gives one run into numbers and words.

    >>> scanned_cells({"grid.points": [8, 4], "plasma.continuity": True, "kvn.order": 2})
    {'grid.points': '8×4', 'plasma.continuity': 'true', 'kvn.order': 2}
    """
    return {key: _scanned_cell(value) for key, value in values.items()}


def scanned_columns(scanned: dict[str, Row]) -> dict[str, Row]:
    """Give each run of a summary's `scanned` a cell for every key that any run scans."""
    keys = list(dict.fromkeys(key for values in scanned.values() for key in values))
    return {run: pick(scanned_cells(values), keys) for run, values in scanned.items()}


def naming_columns(cells_by_run: dict[str, Row]) -> list[str]:
    """List the columns that tell a case's runs apart: the scanned keys, after `run` if need be.

    Args:
        cells_by_run: What `scanned_columns` returns.
    """
    rows = list(cells_by_run.values())
    keys = list(rows[0])
    all_differ = len({repr(row) for row in rows}) == len(rows)
    return keys if keys and all_differ else ["run", *keys]
