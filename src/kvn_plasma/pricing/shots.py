"""What it costs to read one value from the encoded state by sampling."""

import numpy as np

from kvn_plasma.core.encoding import sector_weights
from kvn_plasma.qsvt.readout import shot_variance


def shots_for(
    x: np.ndarray, order: int, rescale: float, error: float, value: float | None = None
) -> float:
    """To this standard error, after amplitude amplification.

    `value` is the part of x along the unit vector that is read. By default it is x's largest entry.
    """
    norm_squared = float(sector_weights(x, order, rescale).sum())
    read = float(abs(x).max()) if value is None else value
    return shot_variance(read, norm_squared, rescale, 1) / error**2
