"""Does Case C converge as its grid is refined at a fixed length, and does KvN's norm follow?

The study measures the order of the paper's central scheme and of `upwind`, and the trend of the
norm deviation Δ. paper/studies.typ reports the result.
"""

import numpy as np
import xarray as xr

from kvn_plasma import scaled_state
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.trajectory import case_of
from scripts.analysis.facts import Facts
from scripts.analysis.measures import deviation_trend, fitted_order
from scripts.job import Job, run_script

#: The asymptotic order is fitted to this many of the finest grids.
FINEST = 3


def _relative_distance(found: np.ndarray, exact: np.ndarray) -> float:
    return float(np.linalg.norm(found - exact) / np.linalg.norm(exact))


def final_error(trajectory: xr.Dataset, reference: xr.Dataset) -> float:
    """Measure the relative error of a 1D run's last state, against a grid that has its points."""
    shared_points = reference.indexes["x"].get_indexer(trajectory["x"], method="nearest")
    reference_fields = scaled_state(reference)[-1].reshape(-1, reference.sizes["x"])
    exact = reference_fields[:, shared_points].ravel()
    return _relative_distance(scaled_state(trajectory)[-1], exact)


def operator_error(trajectory: xr.Dataset) -> float:
    """Measure the relative error of the discrete advection at time 0, when it alone acts on u.

    The exact term is -(3/2)·u·∂u/∂x, by Fourier differentiation.
    """
    model = PlasmaModel(case_of(trajectory))
    u = model.initial_fields[0]
    derivative = 2j * np.pi * np.fft.fftfreq(len(u), model.case.grid.steps[0])
    slope = np.fft.ifft(derivative * np.fft.fft(u)).real
    exact = -1.5 * u * slope
    discrete = model.system.rhs(model.initial_state)[: len(u)]
    return _relative_distance(discrete, exact)


def main(job: Job) -> None:
    """Write each scheme's error on each grid, their orders, and the trend of Δ."""
    runs = job.runs("study_convergence")
    reference = runs.pop("reference")["rk4"]
    points = np.array([run["rk4"].sizes["x"] for run in runs.values()])
    errors = {
        "central": np.array([final_error(run["rk4"], reference) for run in runs.values()]),
        "upwind": np.array([final_error(run["upwind"], reference) for run in runs.values()]),
        "operator": np.array([operator_error(run["rk4"]) for run in runs.values()]),
    }
    facts: Facts = {}
    for name, error in zip(runs, errors["operator"], strict=True):
        facts[f"refinement.{name}.operator_error"] = error

    # The coarse grids are those that the authors' revision runs KvN on.
    kvn_runs = job.runs("study_refinement").values()
    coarse = points <= max(run["rk4"].sizes["x"] for run in kvn_runs)
    spacings = 1 / points
    for name, error in errors.items():
        facts[f"refinement.{name}.order"] = fitted_order(spacings[-FINEST:], error[-FINEST:])
        facts[f"refinement.{name}.coarse_order"] = fitted_order(spacings[coarse], error[coarse])

    facts |= deviation_trend("refinement", [run["expm"] for run in kvn_runs])
    facts["refinement.length"] = reference.sizes["x"] * case_of(reference).grid.steps[0]
    facts["refinement.fitted_grids"] = FINEST
    job.write({"facts": facts, "points": points, "errors": errors})


if __name__ == "__main__":
    run_script(main, globals())
