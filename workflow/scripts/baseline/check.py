"""Compare the fresh results with the recorded baseline, or record a new one."""

import csv
from pathlib import Path
from typing import Any

from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.files import read_text
from scripts.baseline.comparison import DAMAGED, compare
from scripts.job import Job, read_json, run_script
from scripts.tables.files import write_csv

#: Of each trajectory's many numbers, these pin down the rest.
PER_TRAJECTORY = ("fingerprint", "max_error", "max_field_error", "end")
RECORD = "If that is intended, record it with `snakemake --cores 2 baseline` and commit the file."


def watched(results: dict[str, Any]) -> dict[str, float | str]:
    cases = {row["case"] for row in results["tables"]["parameters"]}
    values = {
        name: value
        for name, value in results["facts"].items()
        if not isinstance(value, str)
        and not name.startswith(("engines.", "claims.", "recorded."))
        and (name.split(".")[0] not in cases or name.endswith(PER_TRAJECTORY))
    }
    return values | {f"verdict.{row['id']}": row["verdict"] for row in results["tables"]["claims"]}


def read_values(path: Path) -> dict[str, str]:
    with located(path):
        try:
            return dict(filter(None, csv.reader(read_text(path).splitlines()[1:])))
        except ValueError:
            raise KvnError(DAMAGED) from None


def main(job: Job) -> None:
    fresh, path = watched(read_json(job.input.facts)), Path(job.params.settings["baseline"])
    if job.params.record:
        write_csv(path, [{"name": name, "value": value} for name, value in sorted(fresh.items())])
        print(f"recorded {len(fresh)} values in {path}")
    elif (recorded := Path(job.params.recorded)).exists():
        print(compare(recorded, read_values(recorded), fresh, job.params.settings, RECORD))
    else:
        raise KvnError(f"{path}: is missing. Record it with `snakemake --cores 2 baseline`.")


if __name__ == "__main__":
    run_script(main, globals())
