"""The two protocols, written once for every kind of step.

`coherent` encodes once. `reencode` decodes all variables after every `interval` steps and
encodes them afresh, so `coherent` is the interval that never ends.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np


class Stepper(Protocol):
    def advance(self, x: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
        """Encode x, evolve it coherently, and decode it after each wanted number of steps."""


def evolve(
    stepper: Stepper, x: np.ndarray, saved: np.ndarray, interval: int
) -> Iterator[tuple[int, np.ndarray]]:
    """Yield (step, x) at each saved step after 0, and at each re-encoding."""
    final, single = int(saved[-1]), np.array([1])
    for start in range(0, final, interval):
        wanted = single
        if interval > 1:
            stop = min(start + interval, final)
            wanted = np.append(saved[(saved > start) & (saved < stop)], stop) - start
        for count, decoded in zip(wanted, stepper.advance(x, wanted), strict=True):
            yield start + int(count), decoded
        x = decoded
