"""Compares the fresh results with the recorded baseline, or records a new one."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING

from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.files import read_text
from scripts.baseline.comparison import DAMAGED, Values, require_match
from scripts.job import Job, read_json, run_script
from scripts.tables.files import write_csv

if TYPE_CHECKING:  # Pydantic loads slowly
    from kvn_plasma.case.validation import Document

#: Of each trajectory's many numbers, these pin down the rest.
PER_TRAJECTORY = ("fingerprint", "max_error", "max_field_error", "end")
#: The baseline leaves out the facts whose names start with these.
LEFT_OUT = ("engines.", "claims.", "recorded.")
REMEDY = "If that is intended, record it with `snakemake --cores 2 baseline` and commit the file."


def read_values(path: Path) -> dict[str, str]:
    """Read a record or the baseline: a CSV file at `path` with the columns `name` and `value`.

    Returns:
        The text of each value, by its name.

    Raises:
        KvnError: If the file cannot be read, or a row does not have two cells.
    """
    with located(path):
        lines = read_text(path).splitlines()[1:]  # without the heading
        try:
            rows = [row for row in csv.reader(lines) if row]
            return dict(rows)
        except ValueError:
            raise KvnError(DAMAGED) from None


def _baseline_values(gathered: "Document") -> Values:
    """Choose the numbers and the verdicts of facts.json that the baseline has."""
    tables = gathered["tables"]
    cases = {row["case"] for row in tables["parameters"]}
    values = {}
    for name, value in gathered["facts"].items():
        if isinstance(value, str) or name.startswith(LEFT_OUT):
            continue
        is_of_trajectory = name.split(".")[0] in cases
        if not is_of_trajectory or name.endswith(PER_TRAJECTORY):
            values[name] = value
    for row in tables["claims"]:
        values[f"verdict.{row['id']}"] = row["verdict"]
    return values


def main(job: Job) -> None:
    """Compare the input `facts` with the baseline, or replace that if the param `record` is set.

    The param `settings` is the config's `check`, which has the path that is written. The param
    `recorded` is the path that is read, which may be that of the shipped baseline.
    """
    fresh = _baseline_values(read_json(job.input.facts))
    own_path = Path(job.params.settings["baseline"])
    if job.params.record:
        rows = [{"name": name, "value": fresh[name]} for name in sorted(fresh)]
        write_csv(own_path, rows)
        print(f"recorded {len(fresh)} values in {own_path}")
        return

    path = Path(job.params.recorded)
    if not path.exists():
        raise KvnError(f"{own_path}: is missing. Record it with `snakemake --cores 2 baseline`.")
    print(require_match(path, read_values(path), fresh, job.params.settings, REMEDY))


if __name__ == "__main__":
    run_script(main, globals())
