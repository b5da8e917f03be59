"""The two protocols, written once for every kind of step.

`coherent` encodes once. `reencode` decodes all variables after every `interval` steps and
encodes them afresh, so `coherent` is the interval that never ends.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np


class Stepper(Protocol):
    """Anything that can evolve the variables from one encoding of them."""

    def advance(self, x: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
        """Encode x, evolve it coherently, and decode it after each wanted number of steps.

        Args:
            x: The N variables.
            wanted: Ascending numbers of steps, each at least 1.
        """


def evolve(
    stepper: Stepper, x: np.ndarray, saved: np.ndarray, interval: int
) -> Iterator[tuple[int, np.ndarray]]:
    """Run a protocol from step 0 to the last saved step.

    Args:
        stepper: What makes the steps.
        x: The N variables at step 0.
        saved: The ascending numbers of the steps that are saved.
        interval: The steps from one encoding to the next.

    Yields:
        A step's number and its variables, at each saved step after 0 and at each re-encoding.
    """
    final = int(saved[-1])
    one_step = np.array([1])
    for start in range(0, final, interval):
        wanted = one_step
        if interval > 1:
            stop = min(start + interval, final)
            inside = saved[(saved > start) & (saved < stop)]
            wanted = np.append(inside, stop) - start
        for count, decoded in zip(wanted, stepper.advance(x, wanted), strict=True):
            yield start + int(count), decoded
        x = decoded
