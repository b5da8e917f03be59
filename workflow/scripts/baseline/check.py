"""Compare the fresh results with the recorded baseline, or record a new one."""

import csv
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.files import read_text
from scripts.job import Job, read_json, run_script
from scripts.tables.files import write_csv

#: Of each trajectory's many numbers, these pin down the rest.
PER_TRAJECTORY = ("fingerprint", "max_error", "max_field_error", "end")
DAMAGED = "is damaged. Restore it from git, or record a new one."
RECORD = "If that is intended, record it with `snakemake --cores 2 baseline` and commit the file."

Values = Mapping[str, float | str]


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


def changes(
    recorded: dict[str, str], fresh: Values, rtol: float, atol: float
) -> list[tuple[str, str, str, str]]:
    moved = []
    for name in sorted({*recorded, *fresh}):
        old, new = recorded.get(name), fresh.get(name)
        if old is None or new is None or isinstance(new, str):
            if old != new:
                moved.append((name, old or "absent", str("absent" if new is None else new), ""))
        elif not (
            abs(new - float(old)) <= atol + rtol * abs(float(old)) or old == "nan" == str(new)
        ):
            share = abs(new / float(old) - 1) if float(old) else math.inf
            moved.append((name, old, f"{new:.12g}", f"{new - float(old):+.2e} ({share:.1e} of it)"))
    return moved


def read_values(path: Path) -> dict[str, str]:
    with located(path):
        try:
            return dict(filter(None, csv.reader(read_text(path).splitlines()[1:])))
        except ValueError:
            raise KvnError(DAMAGED) from None


def compare(
    path: Path, recorded: dict[str, str], fresh: Values, limits: dict[str, Any], remedy: str
) -> str:
    """A line that says that all match. Otherwise it prints what moved, and raises."""
    with located(path):
        try:
            moved = changes(recorded, fresh, limits["rtol"], limits["atol"])
        except ValueError:
            raise KvnError(DAMAGED) from None
        if moved:
            rows = [("result", "recorded", "now", "change"), *moved]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            for row in rows:
                print("  ".join(map(str.ljust, row, widths)).rstrip(), flush=True)
            raise KvnError(f"{len(moved)} of {len(recorded)} results moved. {remedy}")
    return f"all {len(recorded)} results match {path}"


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
