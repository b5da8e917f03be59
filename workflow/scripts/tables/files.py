"""Tables as CSV and LaTeX. Text stays text in both."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from kvn_plasma.support.files import write_text
from scripts.tables.formatting import format_value
from scripts.tables.latex import latex_table

Row = Mapping[str, Any]


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.12g}"
    # A spreadsheet would take such text for a formula.
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows([_csv_cell(row[key]) for key in rows[0]] for row in rows)
    write_text(path, text.getvalue())


def write_table(path: Path, rows: Sequence[Row]) -> None:
    """Write `path` as CSV, and beside it LaTeX that needs no package."""
    write_csv(path, rows)
    keys = list(rows[0])
    cells = [[format_value(row[key], 5) for key in keys] for row in rows]
    textual = [any(isinstance(row[key], str) and row[key] for row in rows) for key in keys]
    write_text(path.with_suffix(".tex"), latex_table(keys, cells, textual))
