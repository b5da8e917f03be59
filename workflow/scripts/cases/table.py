"""Writes one case's parameters and errors as one table, and a short overview of it as HTML."""

from collections.abc import Iterable
from html import escape

from kvn_plasma.support.files import write_text
from scripts.job import Job, read_json, run_script
from scripts.tables.columns import CASE_COLUMNS, naming_columns, pick, scanned_columns
from scripts.tables.files import write_table
from scripts.tables.formatting import format_value
from scripts.tables.summaries import Summary

#: The columns that fit on the opening page of `snakemake --report`, each with its heading.
OVERVIEW_HEADINGS = {
    "method": "method",
    "protocol": "protocol",
    "max_field_error": "largest error against rk4",
    "total_error": "total error",
    "estimated": "only estimated",  # the parts of the error that were not measured
}


def _html_row(texts: Iterable[str]) -> str:
    cells = "".join(f"<td>{escape(text)}</td>" for text in texts)
    return f"<tr>{cells}</tr>"


def _overview(summary: Summary) -> str:
    """Write a case's title, description, warnings and main errors as a piece of HTML."""
    scanned = scanned_columns(summary["scanned"])
    # The first columns say which run a row is from.
    headings = {key: key for key in naming_columns(scanned)} | OVERVIEW_HEADINGS
    table = _html_row(headings.values())
    for row in summary["rows"]:
        if row["method"] != "rk4":
            cells = row | scanned[row["run"]]
            table += _html_row(format_value(cells.get(key)) for key in headings)

    texts = [summary["description"], *(f"Warning: {line}" for line in summary["warnings"])]
    paragraphs = "".join(f"<p>{escape(text)}</p>" for text in texts)
    return f"<h2>{escape(summary['title'])}</h2>{paragraphs}<table>{table}</table>\n"


def main(job: Job) -> None:
    """Write the outputs `csv`, `tex` and `overview` of the param `case`, from its `summary`."""
    summary: Summary = read_json(job.input.summary)
    scanned = scanned_columns(summary["scanned"])
    rows = []
    for row in summary["rows"]:
        run = row["run"]
        names = {"case": job.params.case, "title": summary["title"], "run": run}
        rows.append(names | scanned[run] | pick(row, CASE_COLUMNS))
    write_table(job.output.csv, rows)  # and the .tex beside it
    write_text(job.output.overview, _overview(summary))


if __name__ == "__main__":
    run_script(main, globals())
