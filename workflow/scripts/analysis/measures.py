"""Measures of a run that only the report takes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.accuracy.fields import worst_error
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


def largest_error(run: xr.Dataset, truth: xr.Dataset) -> float:
    return float(worst_error(run, truth).max())


def trend(prefix: str, trajectories: Iterable[xr.Dataset]) -> dict[str, float]:
    """How Δ changes along a series of runs, by its maximum and by its mean."""
    deviations, facts = list(map(norm_deviation, trajectories)), {}
    for suffix, sizes in (
        ("", np.array([deviation.max() for deviation in deviations])),
        ("_of_means", np.array([deviation.mean() for deviation in deviations])),
    ):
        facts[f"{prefix}.last_over_first{suffix}"] = sizes[-1] / sizes[0]
        facts[f"{prefix}.worst_ratio{suffix}"] = (sizes[1:] / sizes[:-1]).max()
    return facts
