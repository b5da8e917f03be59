"""Measures the growth and the roll-up of a 2D shear flow along x, in a run.

A trajectory's fields are over (time, x, y).
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.models.plasma.differences import central_difference

if TYPE_CHECKING:
    import xarray as xr

#: The times between which a rate is fitted. The start is left out, and the end is included.
Window = tuple[float, float]


def ripple(trajectory: xr.Dataset) -> np.ndarray:
    """Return the RMS of the part of u_y that varies along x, at each saved step."""
    u_y = trajectory["u_y"].values
    varying = u_y - u_y.mean(axis=1, keepdims=True)
    return np.sqrt(np.square(varying).mean(axis=(1, 2)))


def peak_u_y(trajectory: xr.Dataset) -> np.ndarray:
    """Return max|u_y|, which the paper's Fig. 6 plots, at each saved step."""
    return abs(trajectory["u_y"].values).max(axis=(1, 2))


def _is_inside(time: np.ndarray, window: Window) -> np.ndarray:
    start, end = window
    return (time > start) & (time <= end)


def _slope_of_log(time: np.ndarray, values: np.ndarray) -> float:
    slope, _ = np.polyfit(time, np.log(values), 1)
    return float(slope)


def growth_rate(trajectory: xr.Dataset, window: Window) -> float:
    """Fit the exponential rate of the `ripple`. It is NaN if the `window` has under two times."""
    time = trajectory["time"].values
    inside = _is_inside(time, window)
    if inside.sum() < 2:
        return float("nan")
    return _slope_of_log(time[inside], ripple(trajectory)[inside])


def envelope_rate(trajectory: xr.Dataset, window: Window) -> float:
    """Fit the exponential rate of the largest |u_y| so far, as Fig. 6 invites the eye to.

    It is NaN if the `window` has under two times.
    """
    time = trajectory["time"].values
    inside = _is_inside(time, window)
    if inside.sum() < 2:
        return float("nan")
    envelope = np.maximum.accumulate(peak_u_y(trajectory))[inside]
    return _slope_of_log(time[inside], envelope / envelope[0])


def vorticity(trajectory: xr.Dataset) -> xr.DataArray:
    """Return ∂u_y/∂x - ∂u_x/∂y by central differences, over (time, x, y)."""
    dx = float(trajectory["x"][1] - trajectory["x"][0])
    dy = float(trajectory["y"][1] - trajectory["y"][0])
    u_x = trajectory["u_x"]
    u_y = trajectory["u_y"]
    curl = central_difference(u_y.values, 1, dx) - central_difference(u_x.values, 2, dy)
    return u_x.copy(data=curl).rename("vorticity")


def roll_up(trajectory: xr.Dataset, step: int) -> float:
    """Return the share of the vorticity's norm that varies along x, which is 0 for straight layers.

    It is taken at the saved step that is nearest to `step`.
    """
    by_step = vorticity(trajectory).swap_dims(time="step")
    curl = by_step.sel(step=step, method="nearest")
    varying = curl - curl.mean("x")
    return float(np.linalg.norm(varying) / np.linalg.norm(curl))
