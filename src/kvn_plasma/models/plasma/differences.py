"""Derivatives of fields on a periodic grid."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    pass


def central_difference(values: np.ndarray, axis: int, step: float, cells: int = 1) -> np.ndarray:
    return (np.roll(values, -cells, axis) - np.roll(values, cells, axis)) / (2 * step)
