"""Signs that an initial state is not what the equations assume."""

import numpy as np

from kvn_plasma.case.model import AXES
from kvn_plasma.plasma.model import PlasmaModel


def central_difference(values: np.ndarray, axis: int, step: float) -> np.ndarray:
    return (np.roll(values, -1, axis) - np.roll(values, 1, axis)) / (2 * step)


def _jumps(model: PlasmaModel, key: str, axis: int) -> bool:
    cells = np.indices(model.shape)
    values = np.moveaxis(model.values(key, cells), axis, 0)
    inside = abs(np.diff(values, axis=0)).max()
    if not isinstance(model.case.sources[key], str):
        return bool(abs(values[0] - values[-1]).max() > 2 * inside)
    cells[axis] += 1  # a formula also has a value one period after the first point
    try:
        beyond = np.moveaxis(model.values(key, cells), axis, 0)[-1]
    except ValueError:
        return True
    return bool(abs(beyond - values[0]).max() > 0.01 * np.ptp(values) + 1e-12 * abs(values).max())


def initial_warnings(model: PlasmaModel) -> list[str]:
    dimension, steps = len(model.shape), model.case.grid.steps
    messages = [
        f"{key} is not periodic in {AXES[axis]}, so it jumps at the boundary."
        for key in model.case.sources
        for axis in range(dimension)
        if _jumps(model, key, axis)
    ]
    flux = model.density * model.initial_fields[:dimension]
    gradient = np.array([central_difference(flux, k + 1, step) for k, step in enumerate(steps)])
    divergence, total = np.linalg.norm(np.trace(gradient)), np.linalg.norm(gradient)
    if divergence > 0.1 * total + 1e-12 * np.linalg.norm(flux) / min(steps):
        messages.append(
            f"∇·(nu) is far from 0 ({divergence / total:.0%} of the gradient of nu), so the "
            "scaled momentum equation that is solved differs from the physical one."
        )
    return messages
