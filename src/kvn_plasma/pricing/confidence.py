"""The chance that an estimate is within its error.

In standard errors u, phase estimation with a sine window misses with the density
(4/π²)·cos²(πu/2)/(1 - u²)². Its tails fall as a power, so a normal law would promise too much.
"""

from functools import cache
from math import hypot
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.surface_code import FAILURE

#: The range of `--confidence`.
LEAST, MOST = 0.01, 0.999999
#: Of the chance to miss, the most that is left to a failure of the machine.
MACHINE_SHARE = 0.1
#: For a stated confidence, the estimation's counter gets so many more bits. Without them its
#: outcomes lie up to two standard errors apart, and the chance depends on the value.
PADDING = 5
#: The density is summed in these steps, and this far, which leaves out 2e-9 of it.
STEP, FARTHEST = 0.004, 400


@cache
def _table() -> tuple[np.ndarray, np.ndarray]:
    """Sizes of a miss, and the chance of being within each."""
    edges = np.arange(0, FARTHEST, STEP)
    middles = edges[:-1] + STEP / 2
    density = (np.sinc((middles - 1) / 2) + np.sinc((middles + 1) / 2)) ** 2 / 4
    return edges, np.append(0, np.cumsum(2 * STEP * density))


def chance_within(reach: float, parts: tuple[float, ...]) -> float:
    """That a number is within `reach` times its standard error.

    Its one or two `parts`, real and imaginary, are estimated apart, with errors in this proportion.
    """
    sizes, chances = _table()
    first, *others = (part / hypot(*parts) for part in parts)
    if not others:
        return float(np.interp(reach, sizes, chances))
    middles = sizes[:-1] + STEP / 2
    room = np.sqrt(np.maximum(reach**2 - (first * middles[middles < reach / first]) ** 2, 0))
    return float(np.diff(chances[: len(room) + 1]) @ np.interp(room / others[0], sizes, chances))


def require_confidence(confidence: float | None) -> None:
    if confidence is not None and not LEAST <= confidence <= MOST:
        raise KvnError(
            f"--confidence must be from {LEAST} to {MOST}, but is {confidence:g}. "
            "For 95%, give 0.95."
        )


class Confidence(NamedTuple):
    """How an estimate is made, and how often it is then within its error."""

    chance: float
    #: The error, in standard errors.
    reach: float
    #: The chance that the machine fails.
    failure: float
    padding: int


@cache
def confidence_of(wanted: float | None, parts: tuple[float, ...], many: bool = False) -> Confidence:
    """That of one standard error, or the one that is `wanted`.

    The errors of `many` readings add up to a nearly normal one, whose chance may be the lower.
    """

    def chance(reach: float) -> float:
        own = chance_within(reach, parts)
        return min(own, 2 * float(ndtr(reach)) - 1) if many else own

    if wanted is None:
        return Confidence(chance(1) * (1 - FAILURE), 1.0, FAILURE, 0)
    failure = min(FAILURE, MACHINE_SHARE * (1 - wanted))
    low, high = 0.0, FARTHEST / 2
    while high - low > 1e-4:
        middle = (low + high) / 2
        if chance(middle) * (1 - failure) < wanted:
            low = middle
        else:
            high = middle
    # An outcome is at most this many standard errors from where the density puts it.
    rounding = 2.0**-PADDING
    return Confidence(wanted, high + rounding, failure, PADDING)
