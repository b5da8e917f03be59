"""The chance that an estimate is within its error.

In standard errors u, phase estimation with a sine window misses with the density

    p(u) = (4/π²)·cos²(πu/2)/(1 - u²)².

So it is within one standard error with the chance 0.70, where a normal law has 0.68. But its tails
fall as a power, so at a high confidence a normal law would promise too much. The *reach* is the
allowed error in units of the standard error. docs/quantum.md has the details.
"""

from functools import cache
from math import hypot
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.surface_code import FAILURE

#: The range of `--confidence`.
LEAST_CONFIDENCE = 0.01
MOST_CONFIDENCE = 0.999999
#: A failure of the machine may take up at most this share of 1 − confidence.
MACHINE_SHARE = 0.1
#: For a stated confidence, the estimation's counter gets so many more bits. Without them its
#: outcomes lie up to two standard errors apart, and the chance depends on the value.
PADDING = 5
#: The density is summed in steps of this many standard errors,
STEP = 0.004
#: and up to this many, which leaves out 2e-9 of it.
FARTHEST = 400
#: The reach of a confidence is found to within this many standard errors.
REACH_TOLERANCE = 1e-4


@cache
def _distribution() -> tuple[np.ndarray, np.ndarray]:
    """Tabulate sizes of a miss, in standard errors, and the chance of being within each."""
    sizes = np.arange(0, FARTHEST, STEP)
    middles = sizes[:-1] + STEP / 2
    # This is p(u), in a form that has no 0/0 at u = 1.
    density = (np.sinc((middles - 1) / 2) + np.sinc((middles + 1) / 2)) ** 2 / 4
    on_both_sides = 2 * STEP * density
    return sizes, np.append(0, np.cumsum(on_both_sides))


def chance_within(reach: float, parts: tuple[float, ...]) -> float:
    """Compute the chance that an estimate is within so many standard errors of its number.

    Args:
        reach: That many standard errors.
        parts: The relative sizes of the standard errors of the real and any imaginary part, which
            are estimated separately: (1.0,) for a real number, or (1.0, 1.0) for a usual mode.
    """
    sizes, chances = _distribution()
    if len(parts) == 1:
        return float(np.interp(reach, sizes, chances))
    # Sum, over the misses of the real part, the chance that the imaginary part stays in the circle.
    real_share, imaginary_share = (part / hypot(*parts) for part in parts)
    middles = sizes[:-1] + STEP / 2
    real_misses = real_share * middles[middles < reach / real_share]
    room = np.sqrt(np.maximum(reach**2 - real_misses**2, 0))
    real_chances = np.diff(chances[: len(room) + 1])
    imaginary_chances = np.interp(room / imaginary_share, sizes, chances)
    return float(real_chances @ imaginary_chances)


def require_confidence(confidence: float | None) -> None:
    """Raise `KvnError` if a `confidence` is given and is out of range."""
    if confidence is not None and not LEAST_CONFIDENCE <= confidence <= MOST_CONFIDENCE:
        raise KvnError(
            f"--confidence must be from {LEAST_CONFIDENCE} to {MOST_CONFIDENCE}, but is "
            f"{confidence:g}. For 95%, give 0.95."
        )


class Confidence(NamedTuple):
    """How an estimate is made, and how often it is then within its error."""

    #: The chance of that, with the machine's failures counted as misses.
    chance: float
    #: The error, in standard errors.
    reach: float
    #: The chance that the machine fails.
    failure: float
    #: The extra bits of the estimation's counter.
    padding: int


@cache
def confidence_of(wanted: float | None, parts: tuple[float, ...], many: bool = False) -> Confidence:
    """Work out how an estimate must be made to have a confidence.

    Args:
        wanted: The chance of being within the error. None asks for one standard error.
        parts: As for `chance_within`.
        many: Whether the errors of many readings add up. Their sum is nearly normal, and the
            normal law's chance is taken where it is the lower.
    """

    def chance(reach: float) -> float:
        single = chance_within(reach, parts)
        if not many:
            return single
        normal = 2 * float(ndtr(reach)) - 1
        return min(single, normal)

    if wanted is None:
        return Confidence(chance(1) * (1 - FAILURE), reach=1.0, failure=FAILURE, padding=0)
    failure = min(FAILURE, MACHINE_SHARE * (1 - wanted))
    # Bisection, which ends on the side that is sure to be enough.
    too_short = 0.0
    enough = FARTHEST / 2
    while enough - too_short > REACH_TOLERANCE:
        middle = (too_short + enough) / 2
        if chance(middle) * (1 - failure) < wanted:
            too_short = middle
        else:
            enough = middle
    # An outcome is at most this many standard errors from where the density puts it.
    rounding = 2.0**-PADDING
    return Confidence(wanted, enough + rounding, failure, PADDING)
