"""Which of a run's numbers go into which table."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

Row = dict[str, Any]

PARAMETERS = ["run", "engine", "variables", "order", "rescale", "states", "qubits", "alpha"]
PARAMETERS += ["truncation", "dt", "steps", "end"]
ERRORS = ["run", "method", "engine", "max_error", "final_error", "time_within_1pct"]
ERRORS += ["max_norm_deviation", "norm_drift", "max_field_error", "final_field_error"]
#: A case's own table has them all.
TABLE = list(dict.fromkeys(["method", "protocol", *PARAMETERS[1:], *ERRORS[1:], "background"]))
BUDGET = ["algorithm_error", "grid_error", "model_error", "total_error", "estimated"]
OBSERVED = ["observable", "value_real", "value_imag"]
TABLE += ["moving_norm_drift", *BUDGET, *OBSERVED]


def leading(methods: Collection[str]) -> str:
    """The one that a run is shown and advised by."""
    return next(m for m in ("qsvt", "expm", "carleman", "upwind", "rk4") if m in methods)


def pick(row: Row, keys: list[str]) -> Row:
    return {key: row.get(key) for key in keys}


def parameter_rows(rows: list[Row], keys: list[str] = PARAMETERS) -> list[Row]:
    """One for each run, from the method that has the most to say."""
    richest = {row["run"]: row for row in sorted(rows, key=len)}
    return [pick(richest[run], keys) for run in dict.fromkeys(row["run"] for row in rows)]


def error_rows(rows: list[Row], keys: list[str] = ERRORS) -> list[Row]:
    return [pick(row, keys) for row in rows if row["method"] != "rk4"]


def scanned_cells(values: Row) -> Row:
    """A run's scanned values as numbers and words."""

    def cell(value: Any) -> Any:
        if isinstance(value, list):
            return cell(value[0]) if len(value) == 1 else "×".join(map(str, value))
        if isinstance(value, dict):
            return Path(value["file"]).name
        return str(value).lower() if value is None or isinstance(value, bool) else value

    return {key: cell(value) for key, value in values.items()}


def scanned_columns(summary: dict[str, Any]) -> dict[str, Row]:
    """For each run, a cell for every key that the case scans."""
    keys = list(dict.fromkeys(key for values in summary["scanned"].values() for key in values))
    return {run: pick(scanned_cells(values), keys) for run, values in summary["scanned"].items()}


def naming(summary: dict[str, Any]) -> list[str]:
    """The columns that tell the runs apart: the scanned keys, with the run's name if need be."""
    rows = list(scanned_columns(summary).values())
    distinct = len({repr(row) for row in rows}) == len(rows)
    return list(rows[0]) if rows[0] and distinct else ["run", *rows[0]]
