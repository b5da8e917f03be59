"""What it costs to read one value from the encoded state by sampling."""

import numpy as np

from kvn_plasma.core.encoding import level_weights
from kvn_plasma.qsvt.readout import shot_variance


def shots_for(
    x: np.ndarray, order: int, rescale: float, error: float, value: float | None = None
) -> float:
    """Count the shots that give one value to a standard error, after amplitude amplification.

    For the value v and the standard error ε that is (Z²·(1 + 2Λ²v²)/(8Λ²) − v²)/ε², where Z is the
    encoded state's norm with the vacuum's amplitude as 1.

    Args:
        x: The variables that are encoded.
        order: The order, m.
        rescale: Λ.
        error: The standard error, in the units of x.
        value: The part of x along the unit vector that is read. By default it is x's largest entry.
    """
    norm_squared = float(level_weights(x, order, rescale).sum())
    if value is None:
        value = float(abs(x).max())
    return shot_variance(value, norm_squared, rescale, 1) / error**2
