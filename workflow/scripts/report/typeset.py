"""Compile a Typst report. Numbers and users' words reach it as data, never as markup."""

import json
import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from kvn_plasma.accuracy.error import percent
from kvn_plasma.accuracy.error_budget import PARTS
from kvn_plasma.accuracy.observable import without_rounding
from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import atomic
from scripts.job import Job, read_json
from scripts.tables.columns import (
    BUDGET,
    Row,
    error_rows,
    naming,
    parameter_rows,
    pick,
    scanned_columns,
)
from scripts.tables.files import format_value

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


def typeset(job: Job, data: dict[str, Any]) -> None:
    """Compile the input `source` to the output `pdf`, with a section for each summary."""
    source = job.input.source
    sources = {path.name: path for path in (*job.input.typst, source)}
    cases = [
        section(name, case, job.input.plots[name], read_json(job.input.prices[name]))
        for name, case in job.summaries().items()
    ]
    data = data | {"results": "/results", "cases": cases}
    # Typst reads from one folder, and the sources may be partly the user's and partly shipped.
    with TemporaryDirectory() as root:
        for name, path in (sources | {"results": Path(job.params.results)}).items():
            Path(root, name).symlink_to(path.resolve())
        try:
            pdf = typst.compile(
                str(shutil.copy(source, Path(root, f".{source.name}"))),
                root=root,
                sys_inputs={"data": json.dumps(data)},
                ignore_system_fonts=True,
                timestamp=0,
            )
        except typst.TypstError as error:
            # The place to correct is the sentence, not the shared function that it calls.
            places = re.findall(r"([^\s/.][^\s/]*\.typ):(\d+):\d+", error.diagnostic)
            lines = (f"{sources.get(f, f)}: line {k}" for f, k in places if f != "common.typ")
            raise KvnError(
                f"{next(lines, source)}: {error}. Correct the report, or restore the run it cites."
            ) from None
    with atomic(job.output.pdf) as partial:
        partial.write_bytes(pdf)
