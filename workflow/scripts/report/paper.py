"""Typesets the report on the paper."""

import math
from typing import Any

from kvn_plasma.case.validation import Document
from scripts.analysis.facts import Facts
from scripts.job import Job, read_json, run_script
from scripts.report.section import TextRow, formatted
from scripts.report.typeset import typeset
from scripts.tables.columns import Row
from scripts.tables.formatting import format_value

#: The significant digits of a fact that the report cites with `precise`.
PRECISE_DIGITS = 4
#: The same with `rough` and with `percent`.
ROUGH_DIGITS = 2
#: The tables whose floats are shown as `rough` shows them.
ROUGH_TABLES = ("prices", "race")


def _rough(value: float) -> str:
    # Rounding comes first, since format_value would keep all digits before the point.
    rounded = float(f"{value:.{ROUGH_DIGITS}g}")
    return format_value(rounded, ROUGH_DIGITS)


def _rough_cell(value: Any) -> str:
    return _rough(value) if isinstance(value, float) else format_value(value)


def _fact_forms(facts: Facts) -> Document:
    """Write the `facts` in each form that a function of paper/common.typ looks up."""
    numbers = {name: value for name, value in facts.items() if isinstance(value, int | float)}
    percentages = {name: 100.0 * value for name, value in numbers.items()}
    return {
        "facts": {name: format_value(value) for name, value in facts.items()},
        "precise": {name: format_value(value, PRECISE_DIGITS) for name, value in facts.items()},
        "rough": {name: _rough(value) for name, value in numbers.items()},
        "percent": {name: format_value(value, ROUGH_DIGITS) for name, value in percentages.items()},
        "tenths": {name: f"{value:.1f}" for name, value in percentages.items()},
        # The report's tests compare these. JSON has no NaN and no infinity.
        "numbers": {
            name: value if math.isfinite(value) else None for name, value in numbers.items()
        },
    }


def _table_texts(tables: dict[str, list[Row]]) -> dict[str, list[TextRow]]:
    """Write every cell of the `tables` as text."""
    texts = {name: formatted(rows) for name, rows in tables.items()}
    for name in ROUGH_TABLES:
        rows = tables.get(name, [])
        texts[name] = [{key: _rough_cell(value) for key, value in row.items()} for row in rows]
    return texts


def main(job: Job) -> None:
    """Write the output `pdf`, from the input `facts` and those that `typeset` lists.

    The param `overridden` says whether the config changed any case. The report then does not test
    its conclusions.
    """
    gathered = read_json(job.input.facts)
    data = {
        "overridden": job.params.overridden,
        **_fact_forms(gathered["facts"]),
        "tables": _table_texts(gathered["tables"]),
    }
    typeset(job, data)


if __name__ == "__main__":
    run_script(main, globals())
