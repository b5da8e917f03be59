"""A case's runs: their parameters, their errors against rk4, and the check of their engines."""

from typing import Any

import numpy as np
import xarray as xr

from kvn_plasma import relative_error, scaled_state
from kvn_plasma.accuracy.fields import ACCURATE, WRONG, time_within, worst_error
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.models import model_of
from kvn_plasma.trajectory import case_of
from scripts.analysis.measures import norm_deviation
from scripts.job import Job, run_script
from scripts.runs.engine_check import compare_engines
from scripts.runs.messages import grouped

COPIED = ["protocol", "states", "qubits", "alpha", "truncation", "readouts", "rescale"]
COPIED += ["background", "queries", "success_probability"]


def summary(method: str, trajectories: dict[str, xr.Dataset]) -> dict[str, Any]:
    trajectory = trajectories[method]
    attrs, case, x = trajectory.attrs, case_of(trajectory), scaled_state(trajectory)
    time, deviation = trajectory["time"].values, norm_deviation(trajectory)
    norm = np.linalg.norm(x[0]) or 1.0
    row = {
        "method": method,
        "engine": attrs.get("engine", attrs.get("route", "classical")),
        "points": case.grid.points[0] if case.grid.points else None,
        "variables": x.shape[1],
        "dt": attrs["dt"],
        "steps": int(trajectory["step"][-1]),
        "end": time[-1],
        "max_norm_deviation": deviation.max(),
        "norm_drift": deviation.max() / norm,
        # As the warning has it: without a background, which would hide a weak wave's drift.
        "moving_norm_drift": attrs.get("norm_drift"),
        # A signed projection of the whole trajectory, which moves even if no error does.
        "fingerprint": np.cos(np.arange(x.size) ** 2 % 10007) @ x.ravel() / x.size**0.5,
    }
    row |= {key: attrs[key] for key in COPIED if key in attrs}
    if "protocol" in attrs:
        row["order"] = case.kvn.order
    if "alpha" in attrs:
        row["tau"] = attrs["alpha"] * attrs["dt"]
    if method != "rk4":
        error = relative_error(trajectory, trajectories["rk4"])
        row |= {"max_error": error.max(), "final_error": error[-1]}
        worst = worst_error(trajectory, trajectories["rk4"])
        row |= {"max_field_error": worst.max(), "final_field_error": worst[-1]}
        row["time_within_1pct"] = time_within(time, worst, ACCURATE)
    if method == "qsvt" and "expm" in trajectories:
        row["gap_to_expm"] = relative_error(trajectory, trajectories["expm"]).max()
    return row


def main(job: Job) -> None:
    runs = job.runs(job.params.case)
    case = case_of(next(iter(runs.values()))["rk4"])
    warned: dict[str, list[str]] = {}
    rows: list[dict[str, Any]] = []
    for name, trajectories in runs.items():
        warned[name] = [w for t in trajectories.values() for w in t.attrs["warnings"].splitlines()]
        own = [{"run": name, **summary(method, trajectories)} for method in trajectories]
        if any(row["method"] in KVN_METHODS and row["max_field_error"] > WRONG for row in own):
            line = f"KvN is over {WRONG:.0%} from rk4. `kvn tune` looks for settings that work."
            warned[name].append(line)
        rows += own
    job.write(
        {
            "title": case.title,
            "description": case.description,
            "warnings": grouped(warned),
            "groups": list(model_of(case).groups),
            "scanned": {name: case_of(run["rk4"]).scanned for name, run in runs.items()},
            "engines": list(compare_engines(job)),
            "rows": rows,
        }
    )


if __name__ == "__main__":
    run_script(main, globals())
