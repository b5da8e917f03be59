"""Measures of a run that only the report takes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.trajectory import scaled_state

if TYPE_CHECKING:
    import xarray as xr


def norm_deviation(trajectory: xr.Dataset) -> np.ndarray:
    """The paper's Δ(t) = |‖x(t)‖ - ‖x(0)‖|."""
    norms = np.linalg.norm(scaled_state(trajectory), axis=1)
    return abs(norms - norms[0])


def fitted_order(step: np.ndarray, error: np.ndarray) -> float:
    """The slope of log error against log step."""
    return float(np.polyfit(np.log(step), np.log(error), 1)[0])
