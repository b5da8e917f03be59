"""How much longer does coherent KvN follow Case D if the mean of B is taken as a background?

Three runs are compared with `rk4`: "paper" has the paper's encoding, and "linear" and "m2" have the
background, at m = 1 and 2. paper/coherent.typ reports the result.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr

from kvn_plasma.accuracy.fields import time_within, worst_error
from scripts.analysis.facts import Facts, prefixed
from scripts.job import Job, run_script

#: The errors, in percent, for which the time that a run stays within them is reported.
PERCENT_LEVELS = (1, 10)


class Comparison(NamedTuple):
    """A KvN run and its reference, over the same times."""

    expm: xr.Dataset
    rk4: xr.Dataset


class ErrorCurve(NamedTuple):
    """The error of a run's worst field at each saved time."""

    time: np.ndarray
    error: np.ndarray


def comparisons(job: Job) -> dict[str, Comparison]:
    """Give each of the three runs with its `rk4`, up to the time at which "m2" ends."""
    runs = {"paper": job.runs("case_d")["coherent"], **job.runs("study_background")}
    span = slice(0, float(runs["m2"]["rk4"]["time"][-1]))
    return {
        name: Comparison(run["expm"].sel(time=span), run["rk4"].sel(time=span))
        for name, run in runs.items()
    }


def _error_facts(curve: ErrorCurve, steps: np.ndarray, snapshots: list[int]) -> Facts:
    """Give the error at the saved `steps` nearest to the `snapshots`, and how long it is small."""
    facts = {}
    for number, snapshot in enumerate(snapshots):
        nearest = abs(steps - snapshot).argmin()
        facts[f"snapshot{number}"] = curve.error[nearest]
    for percent in PERCENT_LEVELS:
        facts[f"within{percent}"] = time_within(curve.time, curve.error, percent / 100)
    facts["final"] = curve.error[-1]
    return facts


def _better_until(nonlinear: ErrorCurve, linear: ErrorCurve) -> float:
    """Find the last time at which the nonlinear run beats the linear one, or 0 if it never does."""
    better = np.flatnonzero(nonlinear.error < linear.error)
    return nonlinear.time[better[-1]] if len(better) else 0.0


def main(job: Job) -> None:
    """Write each run's error curve, and its facts."""
    snapshots = job.params.settings["snapshots"]
    facts: Facts = {}
    curves = {}
    for name, (expm, rk4) in comparisons(job).items():
        curves[name] = ErrorCurve(rk4["time"].values, worst_error(expm, rk4))
        facts |= prefixed(name, _error_facts(curves[name], expm["step"].values, snapshots))
    facts["better_until"] = _better_until(curves["m2"], curves["linear"])
    job.write({"facts": prefixed("background", facts), "curves": curves})


if __name__ == "__main__":
    run_script(main, globals())
