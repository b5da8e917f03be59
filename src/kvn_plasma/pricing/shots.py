"""What it costs to read one value from the encoded state by sampling."""

import numpy as np

from kvn_plasma.core.encoding import sector_weights
from kvn_plasma.qsvt.readout import shot_variance


def shots_for(x: np.ndarray, order: int, rescale: float, error: float) -> float:
    """For the largest variable of x, to this standard error, after amplitude amplification."""
    norm_squared = float(sector_weights(x, order, rescale).sum())
    return shot_variance(float(abs(x).max()), norm_squared, rescale, 1) / error**2
