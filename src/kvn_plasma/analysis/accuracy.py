"""How far a trajectory is from the truth."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.errors import KvnError
from kvn_plasma.trajectory import scaled_state

if TYPE_CHECKING:
    import xarray as xr


def relative_error(trajectory: xr.Dataset, truth: xr.Dataset) -> np.ndarray:
    """‖x - x_truth‖/‖x_truth‖ at each saved step, in the scaled variables."""
    x, exact = scaled_state(trajectory), scaled_state(truth)
    if x.shape != exact.shape or not np.allclose(trajectory["time"], truth["time"], 1e-9, 0):
        raise KvnError("the trajectories must have the same grid and times. Run them on one case.")
    norms = np.linalg.norm(exact, axis=1)
    return np.linalg.norm(x - exact, axis=1) / np.where(norms > 0, norms, 1)


def norm_deviation(trajectory: xr.Dataset) -> np.ndarray:
    """The paper's Δ(t) = |‖x(t)‖ - ‖x(0)‖|."""
    norms = np.linalg.norm(scaled_state(trajectory), axis=1)
    return abs(norms - norms[0])


def time_within(time: np.ndarray, error: np.ndarray, level: float) -> float:
    """The last saved time before the error first passes `level`."""
    beyond = np.flatnonzero(error > level)
    return float(time[max(beyond[0] - 1, 0)] if len(beyond) else time[-1])


def fitted_order(step: np.ndarray, error: np.ndarray) -> float:
    """The slope of log error against log step."""
    return float(np.polyfit(np.log(step), np.log(error), 1)[0])
