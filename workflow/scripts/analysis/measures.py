"""Measures runs in the ways that several studies share: errors, trends and fitted powers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from kvn_plasma.accuracy.fields import norm_deviation, worst_error
from scripts.analysis.facts import Facts

if TYPE_CHECKING:
    import xarray as xr


def fitted_order(step: ArrayLike, error: ArrayLike) -> float:
    """Fit the power p in `error` ∝ `step`^p, as the slope of a line through their logarithms."""
    slope, _ = np.polyfit(np.log(step), np.log(error), 1)
    return float(slope)


def largest_error(run: xr.Dataset, reference: xr.Dataset) -> float:
    """Return the largest relative error of any field of a `run`, over all its saved times."""
    return float(worst_error(run, reference).max())


def deviation_trend(prefix: str, trajectories: Iterable[xr.Dataset]) -> Facts:
    """Measure how the norm deviation Δ changes along a series of runs.

    Args:
        prefix: What the names of the facts start with.
        trajectories: The runs, in the order of the series.

    Returns:
        `last_over_first`, the last run's Δ over the first's, and `worst_ratio`, the largest factor
        from one run to the next. They compare each run's largest Δ, and with the suffix
        `_of_means` its mean Δ.
    """
    deviations = [norm_deviation(trajectory) for trajectory in trajectories]
    maxima = np.array([deviation.max() for deviation in deviations])
    means = np.array([deviation.mean() for deviation in deviations])
    facts = {}
    for suffix, sizes in (("", maxima), ("_of_means", means)):
        facts[f"{prefix}.last_over_first{suffix}"] = sizes[-1] / sizes[0]
        facts[f"{prefix}.worst_ratio{suffix}"] = (sizes[1:] / sizes[:-1]).max()
    return facts
