"""The growth of max|u_y| in Case D and in a control without shear, over many fitting windows."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import xarray as xr

from scripts.analysis.shear_measures import envelope_rate
from scripts.job import Job, run_script


def fit(
    settings: str, kvn: xr.Dataset, control: xr.Dataset, windows: Sequence[tuple[float, float]]
) -> tuple[dict[str, float], list[dict[str, Any]]]:
    facts: dict[str, float] = {}
    rows = []
    for start, end in windows:
        rates = {"kvn": envelope_rate(kvn, (start, end))}
        rates["control"] = envelope_rate(control, (start, end))
        rates["control_share"] = rates["control"] / (rates["kvn"] or float("nan"))
        facts |= {f"windows.{settings}.{key}.{start:g}_{end:g}": v for key, v in rates.items()}
        rows.append({"settings": settings, "start": start, "end": end, **rates})
    return facts, rows


def main(job: Job) -> None:
    starts, ends = (job.params.settings["initial_stage"][key] for key in ("starts", "ends"))
    facts = {"windows.first_start": min(starts), "windows.last_start": max(starts)}
    facts |= {"windows.first_end": min(ends), "windows.last_end": max(ends)}
    controls, table = job.runs("study_control"), []
    for settings, kvn in (
        ("text", job.runs("case_d")["coherent"]["qsvt"]),
        ("published", job.runs("case_d_published")["main"]["qsvt"]),
    ):
        found, rows = fit(settings, kvn, controls[settings]["expm"], list(product(starts, ends)))
        facts |= found
        table += rows
        for key in ("kvn", "control", "control_share"):
            facts[f"windows.{settings}.least_{key}"] = min(row[key] for row in rows)
            facts[f"windows.{settings}.most_{key}"] = max(row[key] for row in rows)
    for name, run in controls.items():
        facts |= {f"control.{name}.{m}.peak_u_y": float(abs(run[m]["u_y"]).max()) for m in run}
    job.write({"facts": facts, "tables": {"growth_windows": table}})


if __name__ == "__main__":
    run_script(main, globals())
