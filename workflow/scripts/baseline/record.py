"""Writes the numbers of an opt-in target, with the commit that made them."""

import csv
from pathlib import Path

from kvn_plasma.case.settings import KVN_METHODS
from planning.records import Origin
from scripts.job import Job, read_json, run_script
from scripts.tables.files import write_csv
from scripts.tables.summaries import Summary

#: The numbers of each KvN trajectory that are recorded, where it has them.
TRAJECTORY_KEYS = [
    "states",
    "qubits",
    "dt",
    "steps",
    "end",
    "fingerprint",
    "success_probability",
    "max_field_error",
    "final_field_error",
    "time_within_1pct",
]
#: The columns of the showcase's table of growth that are recorded.
GROWTH_KEYS = ("growth_rate", "final_roll_up")
#: How many hexadecimal digits of the commit's hash are recorded.
HASH_DIGITS = 7


def _commit_text(origin: Origin) -> str:
    commit = origin["commit"]
    if not commit:
        return "unknown"
    modified = "-modified" if origin["uncommitted_changes"] else ""
    # The word keeps a spreadsheet from taking a hash for a number.
    return f"git {commit[:HASH_DIGITS]}{modified}"


def _case_values(case: str, summary: Summary) -> dict[str, float]:
    """Name the numbers of a case's KvN trajectories, and of its engine checks."""
    values: dict[str, float] = {}
    for row in summary["rows"]:
        if row["method"] in KVN_METHODS:
            prefix = f"{case}.{row['run']}.{row['method']}"
            values |= {f"{prefix}.{key}": row[key] for key in TRAJECTORY_KEYS if key in row}
    for row in summary["engines"]:
        values[f"{case}.{row['run']}.engines.difference"] = row["difference"]
    return values


def _growth_values(table: Path) -> dict[str, float]:
    """Name the numbers in the showcase's `table` of growth."""
    values: dict[str, float] = {}
    lines = table.read_text(encoding="utf-8").splitlines()
    for row in csv.DictReader(lines):
        prefix = f"{row['case']}.{row['run']}.{row['method']}"
        values |= {f"{prefix}.{key}": float(row[key]) for key in GROWTH_KEYS}
    return values


def main(job: Job) -> None:
    """Write a target's record to the output `csv`, with the commit in the param `origin`.

    The inputs are the `summaries` of its cases, any table of `growth`, and any files of `facts`.
    """
    values: dict[str, str | float] = {"commit": _commit_text(job.params.origin)}
    for case, summary in job.summaries().items():
        values |= _case_values(case, summary)
    for path in job.input.growth:
        values |= _growth_values(path)
    for path in job.input.facts:
        values |= read_json(path)["facts"]
    write_csv(job.output.csv, [{"name": name, "value": value} for name, value in values.items()])


if __name__ == "__main__":
    run_script(main, globals())
