"""Tables as CSV and LaTeX. Text stays text in both."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from kvn_plasma.support.files import write_text
from scripts.tables.latex import latex_table

Row = Mapping[str, Any]

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def format_value(value: Any, digits: int = 3) -> str:
    """For people to read.

    >>> [format_value(value) for value in (2003001, 2192.76, -0.012345, 5.45e-6, None)]
    ['2,003,001', '2,193', '−0.0123', '5.45×10⁻⁶', '']
    """
    if value is None or isinstance(value, str):
        return value or ""
    if not math.isfinite(value):
        return "n/a"
    if isinstance(value, int) and abs(value) < 10**10:
        text = f"{value:,}"
    elif value and not 1e-3 <= abs(value) < 1e6:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g}×10{str(int(exponent)).translate(_RAISED)}"
    else:
        text = f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    return text.replace("-", "−")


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
