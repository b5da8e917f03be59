"""Solves a plasma without a grid or KvN, so that only the error of its model is left."""

import numpy as np
import xarray as xr

from kvn_plasma.accuracy.truth import ENOUGH
from kvn_plasma.case.advice import Keys
from kvn_plasma.case.model import Case
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.continuum import converged
from kvn_plasma.trajectory import trajectory_of

#: The keys that give a case each model: without nonlinear terms, with the paper's frozen density,
#: and with our evolving one (paper/density.typ).
MODELS: dict[str, Keys] = {
    "linear": {"terms": {"advection": 0.0, "lorentz": 0.0}},
    "frozen": {},
    "evolving": {"plasma": {"continuity": True}},
}


def steps_of(case: Case) -> tuple[np.ndarray, float]:
    """Return the steps from 0 to the last, and their length, of a case with `dt` and `steps`."""
    assert case.time.steps and case.time.dt
    return np.arange(case.time.steps + 1), case.time.dt


def _solved(model: Model) -> xr.Dataset:
    """Refine the solution of the model's continuum equations until it converges."""
    steps, dt = steps_of(model.case)
    solution = converged(model, dt * steps, enough=lambda found: found.uncertainty <= ENOUGH)
    return trajectory_of(model, solution.fields(model), steps, {"dt": dt})


def without_grid(case: Case, name: str) -> xr.Dataset:
    """Find the converged solution of one model's equations.

    Args:
        case: A plasma whose time is given by `dt` and `steps`.
        name: One of `MODELS`, or "true" for the true fluid.

    Returns:
        The fields at the case's points, at every step.
    """
    if name == "true":
        return _solved(model_of(case))
    model = model_of(case.replaced(**MODELS[name]))
    return _solved(model.limit)
