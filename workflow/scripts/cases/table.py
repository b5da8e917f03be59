"""One case's parameters and errors in one table."""

from html import escape
from typing import Any

from kvn_plasma.support.files import write_text
from scripts.job import Job, read_json, run_script
from scripts.tables.columns import TABLE, naming, pick, scanned_columns
from scripts.tables.files import write_table
from scripts.tables.formatting import format_value

#: What fits on the opening page of `snakemake --report`.
BRIEF = {"method": "method", "protocol": "protocol", "max_field_error": "largest error against rk4"}
BRIEF |= {"total_error": "total error", "estimated": "only estimated"}


def overview(summary: dict[str, Any]) -> str:
    scanned = scanned_columns(summary)
    heads = {key: key for key in naming(summary)} | BRIEF
    rows = [row | scanned[row["run"]] for row in summary["rows"] if row["method"] != "rk4"]
    lines = [heads.values(), *([format_value(row.get(key)) for key in heads] for row in rows)]
    table = "".join(f"<tr>{''.join(f'<td>{escape(c)}</td>' for c in line)}</tr>" for line in lines)
    texts = [summary["description"], *(f"Warning: {line}" for line in summary["warnings"])]
    words = "".join(f"<p>{escape(text)}</p>" for text in texts)
    return f"<h2>{escape(summary['title'])}</h2>{words}<table>{table}</table>\n"


def main(job: Job) -> None:
    name, summary = job.params.case, read_json(job.input.summary)
    scanned, start = scanned_columns(summary), {"case": name, "title": summary["title"]}
    rows = [
        start | {"run": row["run"]} | scanned[row["run"]] | pick(row, TABLE)
        for row in summary["rows"]
    ]
    write_table(job.output.csv, rows)
    write_text(job.output.overview, overview(summary))


if __name__ == "__main__":
    run_script(main, globals())
