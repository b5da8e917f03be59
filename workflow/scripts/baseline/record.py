"""The numbers of an opt-in target, with the commit that made them."""

import csv

from kvn_plasma.case.settings import KVN_METHODS
from scripts.job import Job, read_json, run_script
from scripts.tables.files import write_csv

KEPT = ["states", "qubits", "dt", "steps", "end", "fingerprint", "success_probability"]
KEPT += ["max_field_error", "final_field_error", "time_within_1pct"]


def main(job: Job) -> None:
    origin = job.params.origin
    changed = "-modified" if origin["uncommitted_changes"] else ""
    # The word keeps a spreadsheet from taking a hash for a number.
    commit = f"git {origin['commit'][:7]}{changed}" if origin["commit"] else "unknown"
    values: dict[str, str | float] = {"commit": commit}
    for case, summary in job.summaries().items():
        for row in (row for row in summary["rows"] if row["method"] in KVN_METHODS):
            name = f"{case}.{row['run']}.{row['method']}"
            values |= {f"{name}.{key}": row[key] for key in KEPT if key in row}
        for row in summary["engines"]:
            values[f"{case}.{row['run']}.engines.difference"] = row["difference"]
    for path in job.input.growth:
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            name = "{case}.{run}.{method}".format(**row)
            values |= {f"{name}.{key}": float(row[key]) for key in ("growth_rate", "final_roll_up")}
    for path in job.input.facts:
        values |= read_json(path)["facts"]
    write_csv(job.output.csv, [{"name": name, "value": value} for name, value in values.items()])


if __name__ == "__main__":
    run_script(main, globals())
