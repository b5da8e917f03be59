"""The report on the paper."""

import math
from typing import Any

from scripts.job import Job, read_json, run_script
from scripts.report.section import formatted
from scripts.report.typeset import typeset
from scripts.tables.formatting import format_value


def _rough(value: float) -> str:
    return format_value(float(f"{value:.2g}"), 2)


def main(job: Job) -> None:
    paper = read_json(job.input.facts)
    numbers = {name: v for name, v in paper["facts"].items() if isinstance(v, int | float)}
    data: dict[str, Any] = {
        "overridden": job.params.overridden,
        "facts": {name: format_value(value) for name, value in paper["facts"].items()},
        "precise": {name: format_value(value, 4) for name, value in paper["facts"].items()},
        "rough": {name: _rough(value) for name, value in numbers.items()},
        "percent": {name: format_value(100.0 * value, 2) for name, value in numbers.items()},
        "tenths": {name: f"{100.0 * value:.1f}" for name, value in numbers.items()},
        "numbers": {name: v if math.isfinite(v) else None for name, v in numbers.items()},
        "tables": {name: formatted(rows) for name, rows in paper["tables"].items()},
    }
    for name in ("prices", "race"):
        data["tables"][name] = [
            {key: _rough(v) if isinstance(v, float) else format_value(v) for key, v in row.items()}
            for row in paper["tables"].get(name, [])
        ]
    typeset(job, data)


if __name__ == "__main__":
    run_script(main, globals())
