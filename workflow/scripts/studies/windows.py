"""Is the early growth of max|u_y| in the paper's Fig. 6 the instability of the shear?

Its rate is fitted in Case D and in a control without shear. The paper does not say when its
"initial stage" is, so many windows are tried. paper/reproduction.typ reports the result.
"""

from collections.abc import Sequence
from itertools import product

import xarray as xr

from scripts.analysis.facts import Facts
from scripts.analysis.shear_measures import Window, envelope_rate
from scripts.job import Job, run_script
from scripts.tables.columns import Row

#: What is found in each window: Case D's rate, the control's, and the second over the first.
MEASURED = ("kvn", "control", "control_share")


def fit(
    variant: str, kvn: xr.Dataset, control: xr.Dataset, windows: Sequence[Window]
) -> tuple[Facts, list[Row]]:
    """Fit the rates of Case D and of its control in each window.

    Args:
        variant: Whose settings both runs have: "text" or "published".
        kvn: The KvN run of Case D.
        control: The KvN run without shear.
        windows: The times to fit between.

    Returns:
        The facts of each window and then their ranges, and a row for each window.
    """
    facts: Facts = {}
    rows: list[Row] = []
    for window in windows:
        start, end = window
        kvn_rate = envelope_rate(kvn, window)
        control_rate = envelope_rate(control, window)
        row: Row = {
            "settings": variant,
            "start": start,
            "end": end,
            "kvn": kvn_rate,
            "control": control_rate,
            "control_share": control_rate / kvn_rate if kvn_rate else float("nan"),
        }
        rows.append(row)
        for column in MEASURED:
            facts[f"windows.{variant}.{column}.{start:g}_{end:g}"] = row[column]
    for column in MEASURED:
        facts[f"windows.{variant}.least_{column}"] = min(row[column] for row in rows)
        facts[f"windows.{variant}.most_{column}"] = max(row[column] for row in rows)
    return facts, rows


def main(job: Job) -> None:
    """Write the rates in every window, and the peak of |u_y| in each control."""
    starts = job.params.settings["initial_stage"]["starts"]
    ends = job.params.settings["initial_stage"]["ends"]
    windows = list(product(starts, ends))
    facts = {
        "windows.first_start": min(starts),
        "windows.last_start": max(starts),
        "windows.first_end": min(ends),
        "windows.last_end": max(ends),
    }
    controls = job.runs("study_control")
    case_d = {
        "text": job.runs("case_d")["coherent"]["qsvt"],
        "published": job.runs("case_d_published")["main"]["qsvt"],
    }
    table = []
    for variant, kvn in case_d.items():
        variant_facts, rows = fit(variant, kvn, controls[variant]["expm"], windows)
        facts |= variant_facts
        table += rows

    for name, run in controls.items():
        for method, trajectory in run.items():
            facts[f"control.{name}.{method}.peak_u_y"] = float(abs(trajectory["u_y"]).max())
    job.write({"facts": facts, "tables": {"growth_windows": table}})


if __name__ == "__main__":
    run_script(main, globals())
