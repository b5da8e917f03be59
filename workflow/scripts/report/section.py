"""A case's section of a report."""

from pathlib import Path
from typing import Any

from kvn_plasma.accuracy.error import percent
from kvn_plasma.accuracy.error_budget import PARTS
from kvn_plasma.accuracy.observable import without_rounding
from scripts.tables.columns import (
    BUDGET,
    Row,
    error_rows,
    naming,
    parameter_rows,
    pick,
    scanned_columns,
)
from scripts.tables.formatting import format_value

KINDS = ("fields", "cut", "spectrum", "errors", "vorticity")
SETTINGS = ["protocol", "order", "rescale", "background", "dt", "steps", "end"]
SIZES = ["engine", "variables", "states", "qubits", "alpha", "truncation"]
ERRORS = ["method", "engine", "max_field_error", "final_field_error", "time_within_1pct"]
ERRORS += ["max_error", "moving_norm_drift"]
PRICE = ["order", "rescale", "truncation_error", "truncation_kind", "t", "logical_qubits"]
PRICE += ["physical_qubits", "time"]
ENGINES = ["engine", "qubits", "steps_compared", "difference", "unitarity_defect"]


def formatted(rows: list[Row]) -> list[dict[str, str]]:
    return [{key: format_value(value, 4) for key, value in row.items()} for row in rows]


def shown(rows: list[Row], keys: list[str]) -> list[dict[str, str]]:
    """Without the columns that are empty."""
    keys = [key for key in keys if any(row.get(key) not in (None, "") for row in rows)]
    return formatted([pick(row, keys) for row in rows])


def budget_cells(row: Row) -> Row:
    cells = {f"{part}_error": percent(row[f"{part}_error"]) for part in PARTS}
    for part in row["estimated"].split():
        cells[f"{part}_error"] += "*" * (cells[f"{part}_error"] != "unknown")
    if "observable" in row:
        value = without_rounding(complex(row["value_real"], row["value_imag"]))
        parts = {"": value.real, "i": value.imag}
        terms = [format_value(v, 4) + unit for unit, v in parts.items() if v]
        cells["value"] = " + ".join(terms).replace("+ −", "− ") or "0"
    return row | cells


def section(name: str, summary: dict[str, Any], folder: Path, price: Row) -> dict[str, Any]:
    scanned, names = scanned_columns(summary), naming(summary)
    rows = [row | scanned[row["run"]] for row in summary["rows"]]
    engines = [row | scanned[row["run"]] for row in summary["engines"]]
    budget = [budget_cells(row) for row in rows if "total_error" in row]
    prices = [row | scanned[row["run"]] for row in price["rows"]]
    for row in prices:
        row["truncation_error"] = row["truncation_error"] and percent(row["truncation_error"])
    protocols = {row["run"]: row["protocol"] for row in rows if "protocol" in row}
    plots = [("scan.pdf", "", "scan")]
    plots += [(f"{run}_{kind}.pdf", run, kind) for run in scanned for kind in KINDS]
    return {key: summary[key] for key in ("title", "description", "warnings", "remedies")} | {
        "name": name,
        "groups": summary["groups"],
        "subjects": list(dict.fromkeys(row["observable"] for row in rows if "observable" in row)),
        "budget": shown(budget, [*names, "method", "value", *BUDGET[:-1]]),
        "estimated": any(row["estimated"] for row in budget),
        "price": shown(prices, names + PRICE),
        "price_error": f"{price['error']:.0%}",
        "price_notes": price["notes"],
        "settings": shown(parameter_rows(rows, names + SETTINGS), names + SETTINGS),
        "sizes": shown(parameter_rows(rows, names + SIZES), names + SIZES),
        "errors": shown(error_rows(rows, names + ERRORS), names + ERRORS),
        "engines": formatted([pick(row, names + ENGINES) for row in engines]),
        "figures": [
            {"file": file, "run": run, "kind": kind, "protocol": protocols.get(run, "")}
            for file, run, kind in plots
            if (folder / file).exists()
        ],
    }
