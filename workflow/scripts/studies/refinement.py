"""Case C on ever finer grids of one length: the order of the central and upwind schemes."""

import numpy as np
import xarray as xr

from kvn_plasma import scaled_state
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.trajectory import case_of
from scripts.analysis.measures import fitted_order, trend
from scripts.job import Job, run_script

#: The asymptotic order is fitted to this many of the finest grids.
FINEST = 3


def final_error(trajectory: xr.Dataset, reference: xr.Dataset) -> float:
    shared = reference.indexes["x"].get_indexer(trajectory["x"], method="nearest")
    exact = scaled_state(reference)[-1].reshape(-1, reference.sizes["x"])[:, shared].ravel()
    return float(np.linalg.norm(scaled_state(trajectory)[-1] - exact) / np.linalg.norm(exact))


def operator_error(trajectory: xr.Dataset) -> float:
    """Of the discrete advection at time 0, against -(3/2)·u·u_x by Fourier differentiation."""
    model = PlasmaModel(case_of(trajectory))
    u, step = model.initial_fields[0], model.case.grid.steps[0]
    slope = np.fft.ifft(2j * np.pi * np.fft.fftfreq(len(u), step) * np.fft.fft(u)).real
    exact, discrete = -1.5 * u * slope, model.system.rhs(model.initial_state)[: len(u)]
    return float(np.linalg.norm(discrete - exact) / np.linalg.norm(exact))


def main(job: Job) -> None:
    runs, revised = job.runs("study_convergence"), job.runs("study_refinement")
    reference = runs.pop("reference")["rk4"]
    points = np.array([trajectories["rk4"].sizes["x"] for trajectories in runs.values()])
    coarse = points <= max(trajectories["rk4"].sizes["x"] for trajectories in revised.values())
    errors = {
        "central": np.array([final_error(t["rk4"], reference) for t in runs.values()]),
        "upwind": np.array([final_error(t["upwind"], reference) for t in runs.values()]),
        "operator": np.array([operator_error(t["rk4"]) for t in runs.values()]),
    }
    facts = {
        f"refinement.{name}.operator_error": e
        for name, e in zip(runs, errors["operator"], strict=True)
    }
    for name, error in errors.items():
        facts[f"refinement.{name}.order"] = fitted_order(1 / points[-FINEST:], error[-FINEST:])
        facts[f"refinement.{name}.coarse_order"] = fitted_order(1 / points[coarse], error[coarse])
    facts |= trend("refinement", (run["expm"] for run in revised.values()))
    facts["refinement.length"] = reference.sizes["x"] * case_of(reference).grid.steps[0]
    facts["refinement.fitted_grids"] = FINEST
    job.write({"facts": facts, "points": points, "errors": errors})


if __name__ == "__main__":
    run_script(main, globals())
