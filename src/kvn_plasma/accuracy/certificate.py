"""Whether an error meets a target, and how much of the target is then left for the readout.

*Luck* is an error that is small only because its parts cancel. With a target of 1%, a total of 0.5%
from the grid's +3% and the algorithm's −2.5% counts as 3%, and fails.
"""

from decimal import ROUND_FLOOR, Context
from typing import NamedTuple

import numpy as np

from kvn_plasma.accuracy.error import Error, percent


class Certificate(NamedTuple):
    """An error, with all the parts that could be cancelling in it.

    An error that is small only because large parts cancel is small by luck: any change to the case
    would undo it.
    """

    error: Error
    #: The algorithm's part. Where the reference is `rk4`, that is the whole error.
    algorithm: Error
    #: Further errors that must each meet the target, such as "the grid's part" or the total at
    #: Λ = ∞. The keys are the words that messages use for them.
    others: dict[str, Error]

    @property
    def largest(self) -> tuple[str, Error]:
        """The name and the value of the largest among the error and all its parts."""
        named = {"the error": self.error, "the algorithm's part": self.algorithm, **self.others}
        name = max(named, key=lambda name: named[name].most)
        return name, named[name]

    @property
    def bound(self) -> float:
        """The error without luck: the largest upper bound among the error and all its parts."""
        _, largest = self.largest
        return largest.most


class Goal(NamedTuple):
    """A target for the error, with the one rule for sharing it with the readout.

    The algorithm's error may not pass the readout's, since `kvn resources` holds it to that.
    """

    #: The largest relative error, such as 0.01 for 1%.
    target: float
    #: True for `kvn tune --total`: the error is against the truth, and the readout's may be only
    #: the target minus that. If False, the error is against `rk4`, and each may reach the target.
    total: bool = False
    #: Whether parts that are above the target may cancel.
    lucky: bool = False

    def counted(self, certificate: Certificate) -> float:
        """Give the error that is held to the target."""
        return certificate.error.most if self.lucky else certificate.bound

    def left(self, certificate: Certificate) -> float:
        """Give the most that the readout's error may be."""
        if not self.total:
            return self.target
        return self.target - self.counted(certificate)

    def readout(self, certificate: Certificate) -> float:
        """Give what is `left`, rounded down to two digits that a user can type."""
        if not self.total:
            return self.target
        # Twelve digits drop the float's own rounding, which could cost a whole last digit.
        left = f"{self.left(certificate):.12g}"
        two_digits = Context(prec=2, rounding=ROUND_FLOOR)
        return float(two_digits.create_decimal(left))

    def excess(self, certificate: Certificate) -> float:
        """Find how many times too large the error is. Below 1, the goal is met.

        That is error/target. If this is below 1, it is the larger of this and the algorithm's error
        divided by the readout's.
        """
        counted = self.counted(certificate)
        if not self.lucky:  # a small error at the end may be luck too
            counted = max(counted, certificate.error.history.max())
        over_target = counted / self.target
        if not counted < self.target:  # so written that NaN fails too
            return float(np.nan_to_num(over_target, nan=np.inf))
        over_readout = certificate.algorithm.most / self.readout(certificate)
        return float(max(over_target, over_readout))

    def is_met(self, certificate: Certificate) -> bool:
        """Tell whether an error meets the goal."""
        return self.excess(certificate) < 1

    def objection(self, certificate: Certificate) -> str:
        """Say in a clause why an error that is within the target still fails the goal, if so."""
        if not certificate.error.most < self.target:
            return ""
        name, part = certificate.largest
        if part.most >= self.target:
            return f"{name} is {percent(part.most)}, and others cancel it"
        worst_in_time = certificate.error.history.max()
        if worst_in_time >= self.target:
            return f"earlier in the run the error reaches {percent(worst_in_time)}"
        if not self.is_met(certificate):
            return "the algorithm's part is more than what is left for the readout"
        return ""
