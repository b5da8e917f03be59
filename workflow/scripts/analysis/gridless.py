"""Solve a case without a grid, as each model of the density has it."""

from typing import Any

import numpy as np
import xarray as xr

from kvn_plasma.accuracy.truth import ENOUGH
from kvn_plasma.case.model import Case
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.continuum import converged
from kvn_plasma.trajectory import trajectory_of

MODELS: dict[str, dict[str, Any]] = {
    "linear": {"terms": {"advection": 0.0, "lorentz": 0.0}},
    "frozen": {},
    "evolving": {"plasma": {"continuity": True}},
}


def steps_of(case: Case) -> tuple[np.ndarray, float]:
    assert case.time.steps and case.time.dt
    return np.arange(case.time.steps + 1), case.time.dt


def solved(model: Model) -> xr.Dataset:
    steps, dt = steps_of(model.case)
    found = converged(model, dt * steps, enough=lambda found: found.uncertainty <= ENOUGH)
    return trajectory_of(model, found.fields(model), steps, {"dt": dt})


def without_grid(case: Case, name: str) -> xr.Dataset:
    """The converged solution of one of `MODELS`, or of the "true" fluid."""
    if name == "true":
        return solved(model_of(case))
    return solved(model_of(case.replaced(**MODELS[name])).limit)
