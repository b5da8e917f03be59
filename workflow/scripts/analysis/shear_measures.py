"""Measure the growth and the roll-up of a 2D shear flow in a run."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.models.plasma.differences import central_difference

if TYPE_CHECKING:
    import xarray as xr


def ripple(trajectory: xr.Dataset) -> np.ndarray:
    """The RMS of the part of u_y that varies along x, at each saved step."""
    u_y = trajectory["u_y"].values
    return np.sqrt(np.square(u_y - u_y.mean(axis=1, keepdims=True)).mean(axis=(1, 2)))


def growth_rate(trajectory: xr.Dataset, window: tuple[float, float]) -> float:
    """The slope of log `ripple` over the window."""
    time = trajectory["time"].values
    inside = (time > window[0]) & (time <= window[1])
    if inside.sum() < 2:
        return float("nan")
    return float(np.polyfit(time[inside], np.log(ripple(trajectory)[inside]), 1)[0])


def vorticity(trajectory: xr.Dataset) -> xr.DataArray:
    dx, dy = (float(trajectory[axis][1] - trajectory[axis][0]) for axis in "xy")
    u_x, u_y = trajectory["u_x"], trajectory["u_y"]
    curl = central_difference(u_y.values, 1, dx) - central_difference(u_x.values, 2, dy)
    return u_x.copy(data=curl).rename("vorticity")


def roll_up(trajectory: xr.Dataset, step: int) -> float:
    """The share of the vorticity that varies along x, near a step. It is 0 for a straight layer."""
    curl = vorticity(trajectory).swap_dims(time="step").sel(step=step, method="nearest")
    return float(np.linalg.norm(curl - curl.mean("x")) / np.linalg.norm(curl))


def envelope_rate(trajectory: xr.Dataset, window: tuple[float, float]) -> float:
    """The slope of log max|u_y| so far, which is what Fig. 6 invites the eye to fit."""
    time = trajectory["time"].values
    highest = np.maximum.accumulate(abs(trajectory["u_y"].values).max(axis=(1, 2)))
    inside = (time > window[0]) & (time <= window[1])
    if inside.sum() < 2:
        return float("nan")
    return float(np.polyfit(time[inside], np.log(highest[inside] / highest[inside][0]), 1)[0])
