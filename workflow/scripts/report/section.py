"""Prepares the texts and the tables of a case's section of a report, for paper/section.typ."""

from pathlib import Path
from typing import TypedDict

from kvn_plasma.accuracy.error import percent
from kvn_plasma.accuracy.observable import without_rounding
from scripts.tables.columns import (
    BUDGET,
    Row,
    error_rows,
    naming_columns,
    parameter_rows,
    pick,
    scanned_columns,
)
from scripts.tables.formatting import format_value
from scripts.tables.summaries import Prices, Summary

#: The significant digits of a number in a report's table.
TABLE_DIGITS = 4
#: The plots that a run may have, as RUN_KIND.pdf, in the order that they are shown.
PLOT_KINDS = ("fields", "cut", "spectrum", "errors", "vorticity")

# The columns of each table, after those that name the run.
BUDGET_COLUMNS = ["method", "value", *BUDGET]
PRICE_COLUMNS = [
    "order",
    "rescale",
    "truncation_error",
    "truncation_kind",
    "t",
    "logical_qubits",
    "physical_qubits",
    "time",
]
SETTING_COLUMNS = ["protocol", "order", "rescale", "background", "dt", "steps", "end"]
SIZE_COLUMNS = ["engine", "variables", "states", "qubits", "alpha", "truncation"]
ERROR_COLUMNS = [
    "method",
    "engine",
    "max_field_error",
    "final_field_error",
    "time_within_1pct",
    "max_error",
    "moving_norm_drift",
]
ENGINE_COLUMNS = ["engine", "qubits", "steps_compared", "difference", "unitarity_defect"]

#: A row whose cells are all text.
TextRow = dict[str, str]


class Plot(TypedDict):
    """One plot of a case's section."""

    #: Its name in the case's folder of figures.
    file: str
    #: The run that it shows, or "" for the plot of a scan.
    run: str
    #: "scan", or one of `PLOT_KINDS`.
    kind: str
    #: The run's protocol, or "" if it has none.
    protocol: str


class CaseSection(TypedDict):
    """All that a report shows of one case."""

    #: These five are those of the case's `Summary`.
    title: str
    description: str
    warnings: list[str]
    remedies: list[str]
    groups: list[str]
    #: The case's name.
    name: str
    #: Each observable of its runs, in words.
    subjects: list[str]
    #: The table of the error budget, and whether any of its errors is only an estimate.
    budget: list[TextRow]
    estimated: bool
    #: The table of the price, the readout's error that it is for, and the sentences under it.
    price: list[TextRow]
    price_error: str
    price_notes: list[str]
    #: The tables of the settings, the sizes, the errors against rk4 and the engine checks.
    settings: list[TextRow]
    sizes: list[TextRow]
    errors: list[TextRow]
    engines: list[TextRow]
    figures: list[Plot]


def formatted(rows: list[Row]) -> list[TextRow]:
    """Write every cell of a table's `rows` as text."""
    return [{key: format_value(value, TABLE_DIGITS) for key, value in row.items()} for row in rows]


def _table(rows: list[Row], keys: list[str]) -> list[TextRow]:
    """Write the columns `keys` of some `rows` as text, without the columns that are empty."""
    filled_keys = []
    for key in keys:
        if any(row.get(key) not in (None, "") for row in rows):
            filled_keys.append(key)
    return formatted([pick(row, filled_keys) for row in rows])


def _complex_text(value: complex) -> str:
    """Write a number as in "1.5 − 2i", without a part that is 0 or only rounding."""
    value = without_rounding(value)
    terms = []
    if value.real:
        terms.append(format_value(value.real, TABLE_DIGITS))
    if value.imag:
        terms.append(format_value(value.imag, TABLE_DIGITS) + "i")
    return " + ".join(terms).replace("+ −", "− ") or "0"


def _budget_row(row: Row) -> Row:
    """Give a `row` its errors as percentages, with * on an estimate, and any observable's value."""
    cells = {key: percent(row[key]) for key in BUDGET}
    for part in row["estimated"].split():
        key = f"{part}_error"
        if cells[key] != "unknown":
            cells[key] += "*"
    if "observable" in row:
        cells["value"] = _complex_text(complex(row["value_real"], row["value_imag"]))
    return row | cells


def _price_row(row: Row) -> Row:
    """Give a `row` of the prices its circuit's error as a percentage, unless that is None or 0."""
    error = row["truncation_error"]
    return row | {"truncation_error": percent(error)} if error else row


def _plots(runs: list[str], rows: list[Row], folder: Path) -> list[Plot]:
    """List those plots of a case that are in its `folder` of figures."""
    protocols = {row["run"]: row["protocol"] for row in rows if "protocol" in row}
    possible = [Plot(file="scan.pdf", run="", kind="scan", protocol="")]
    for run in runs:
        protocol = protocols.get(run, "")
        for kind in PLOT_KINDS:
            possible.append(Plot(file=f"{run}_{kind}.pdf", run=run, kind=kind, protocol=protocol))
    return [plot for plot in possible if (folder / plot["file"]).exists()]


def case_section(name: str, summary: Summary, prices: Prices, plots: Path) -> CaseSection:
    """Prepare one case's section.

    Args:
        name: The case's name.
        summary: Its summary, with the error budgets.
        prices: Its prices.
        plots: Its folder of figures.
    """
    scanned = scanned_columns(summary["scanned"])
    naming = naming_columns(scanned)

    def with_scanned(rows: list[Row]) -> list[Row]:
        return [row | scanned[row["run"]] for row in rows]

    rows = with_scanned(summary["rows"])
    budget_rows = [_budget_row(row) for row in rows if "total_error" in row]
    price_rows = [_price_row(row) for row in with_scanned(prices["rows"])]
    engine_rows = [pick(row, naming + ENGINE_COLUMNS) for row in with_scanned(summary["engines"])]
    observables = [row["observable"] for row in rows if "observable" in row]
    setting_keys = naming + SETTING_COLUMNS
    size_keys = naming + SIZE_COLUMNS
    error_keys = naming + ERROR_COLUMNS
    return CaseSection(
        title=summary["title"],
        description=summary["description"],
        warnings=summary["warnings"],
        remedies=summary["remedies"],
        groups=summary["groups"],
        name=name,
        subjects=list(dict.fromkeys(observables)),
        budget=_table(budget_rows, naming + BUDGET_COLUMNS),
        estimated=any(row["estimated"] for row in budget_rows),
        price=_table(price_rows, naming + PRICE_COLUMNS),
        price_error=f"{prices['error']:.0%}",
        price_notes=prices["notes"],
        settings=_table(parameter_rows(rows, setting_keys), setting_keys),
        sizes=_table(parameter_rows(rows, size_keys), size_keys),
        errors=_table(error_rows(rows, error_keys), error_keys),
        engines=formatted(engine_rows),
        figures=_plots(list(scanned), rows, plots),
    )
