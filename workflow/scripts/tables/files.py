"""Writes tables to files, as CSV and LaTeX. Text stays text in both."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from kvn_plasma.support.files import write_text
from scripts.tables.formatting import format_value
from scripts.tables.latex import latex_table

#: The significant digits of a number in CSV.
CSV_DIGITS = 12
#: The same in LaTeX.
LATEX_DIGITS = 5
#: A spreadsheet would take text that starts with one of these for a formula.
FORMULA_PREFIXES = ("=", "+", "-", "@")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.{CSV_DIGITS}g}"
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_PREFIXES):
        return f"'{value}"
    return value


def write_csv(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write `rows` to `path` as CSV. The keys of the first row are the columns."""
    keys = list(rows[0])
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(keys)
    for row in rows:
        writer.writerow([_csv_cell(row[key]) for key in keys])
    write_text(path, text.getvalue())


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and value != ""


def write_table(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write a table as CSV, and beside it as LaTeX that needs no package.

    Args:
        path: The CSV file. The other has the suffix .tex.
        rows: At least one row. The keys of the first are the columns, and every row has them all.
    """
    write_csv(path, rows)
    keys = list(rows[0])
    cells = [[format_value(row[key], LATEX_DIGITS) for key in keys] for row in rows]
    textual = [any(_is_text(row[key]) for row in rows) for key in keys]
    write_text(path.with_suffix(".tex"), latex_table(keys, cells, textual))
