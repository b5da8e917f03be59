"""Case D under the coherent protocol: as the paper encodes it, and with the background."""

import numpy as np
import xarray as xr

from kvn_plasma.accuracy.fields import time_within, worst_error
from scripts.job import Job, run_script


def compared(job: Job) -> dict[str, tuple[xr.Dataset, xr.Dataset]]:
    """Each `expm` run with its `rk4`, over the same span."""
    runs = {"paper": job.runs("case_d")["coherent"], **job.runs("study_background")}
    span = slice(0, float(runs["m2"]["rk4"]["time"][-1]))
    return {name: (r["expm"].sel(time=span), r["rk4"].sel(time=span)) for name, r in runs.items()}


def main(job: Job) -> None:
    facts, curves = {}, {}
    for name, (run, truth) in compared(job).items():
        time, error = truth["time"].values, worst_error(run, truth)
        curves[name] = time, error
        for k, step in enumerate(job.params.settings["snapshots"]):
            facts[f"background.{name}.snapshot{k}"] = error[abs(run["step"].values - step).argmin()]
        for percent in (1, 10):
            facts[f"background.{name}.within{percent}"] = time_within(time, error, percent / 100)
        facts[f"background.{name}.final"] = error[-1]
    (time, nonlinear), (_, linear) = curves["m2"], curves["linear"]
    better = np.flatnonzero(nonlinear < linear)
    facts["background.better_until"] = time[better[-1]] if len(better) else 0.0
    job.write({"facts": facts, "curves": curves})


if __name__ == "__main__":
    run_script(main, globals())
