"""Derivatives of fields on a periodic grid. The grid's axes are an array's last."""

import numpy as np

from kvn_plasma.case.sections import Grid
from kvn_plasma.models.templates import WEIGHTS


def central_difference(values: np.ndarray, axis: int, step: float, cells: int = 1) -> np.ndarray:
    """Take the centred difference of second order.

    Args:
        values: A periodic function's values.
        axis: The axis of that array to differentiate along.
        step: The distance to each of the two neighbours.
        cells: The same distance in cells.
    """
    ahead = np.roll(values, -cells, axis)
    behind = np.roll(values, cells, axis)
    return (ahead - behind) / (2 * step)


def stencil_derivative(values: np.ndarray, grid: Grid, axis: int) -> np.ndarray:
    """Differentiate `values` along an `axis` of their `grid`, by the stencil of its accuracy."""
    along = axis - len(grid.points)
    parts = [
        weight * central_difference(values, along, h * grid.steps[axis], h)
        for h, weight in enumerate(WEIGHTS[grid.accuracy], 1)
    ]
    return np.sum(parts, axis=0)


def fourier_derivative(values: np.ndarray, grid: Grid, axis: int) -> np.ndarray:
    """Differentiate the Fourier series of `values` along an `axis` of their `grid`."""
    along = axis - len(grid.points)
    points = grid.points[axis]
    spectrum = np.fft.rfft(values.swapaxes(along, -1))
    ik = 2j * np.pi * np.fft.rfftfreq(points, grid.steps[axis])
    return np.fft.irfft(ik * spectrum, points).swapaxes(along, -1)
