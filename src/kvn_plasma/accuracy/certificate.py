"""Whether an error meets a target, without luck, and what it then leaves for the readout."""

from decimal import ROUND_FLOOR, Context
from typing import NamedTuple

import numpy as np

from kvn_plasma.accuracy.error import Error, percent


class Certificate(NamedTuple):
    """An error, with all that could be cancelling in it."""

    error: Error
    #: The algorithm's part, which is the whole against `rk4`.
    algorithm: Error
    #: The other parts, and the whole without Λ's part, each by the words that name it.
    others: dict[str, Error]

    @property
    def largest(self) -> tuple[str, Error]:
        """Of the error and all its parts, with its name."""
        every = {"the error": self.error, "the algorithm's part": self.algorithm, **self.others}
        return max(every.items(), key=lambda item: item[1].most)

    @property
    def bound(self) -> float:
        """The error that is counted: no less than any of its parts."""
        return self.largest[1].most


class Goal(NamedTuple):
    """A target for the error. This is the one rule for sharing it with the readout.

    If it is `shared`, the readout gets what the error leaves, and otherwise the target again. The
    algorithm's error may not pass the readout's, since `kvn resources` holds it to that.
    """

    target: float
    shared: bool = False
    #: Whether parts above the target may cancel.
    lucky: bool = False

    def counted(self, certificate: Certificate) -> float:
        """The error that is held to the target."""
        return certificate.error.most if self.lucky else certificate.bound

    def left(self, certificate: Certificate) -> float:
        """The most that the readout's error may be."""
        return self.target - self.counted(certificate) if self.shared else self.target

    def readout(self, certificate: Certificate) -> float:
        """What is `left`, in two digits that can be typed."""
        if not self.shared:
            return self.target
        return float(Context(2, ROUND_FLOOR).create_decimal(f"{self.left(certificate):.12g}"))

    def excess(self, certificate: Certificate) -> float:
        """How many times too large the error is. Below 1, the goal is met."""
        counted = self.counted(certificate)
        if not self.lucky:
            counted = max(counted, certificate.error.history.max())
        if not counted < self.target:
            return float(np.nan_to_num(counted / self.target, nan=np.inf))
        return float(
            max(counted / self.target, certificate.algorithm.most / self.readout(certificate))
        )

    def objection(self, certificate: Certificate) -> str:
        """A clause on why an error that is within the target is no sound certificate, if so."""
        if not certificate.error.most < self.target:
            return ""
        name, part = certificate.largest
        if part.most >= self.target:
            return f"{name} is {percent(part.most)}, and others cancel it"
        if certificate.error.history.max() >= self.target:
            return (
                f"earlier in the run the error reaches {percent(certificate.error.history.max())}"
            )
        if self.excess(certificate) >= 1:
            return "the algorithm's part is more than what is left for the readout"
        return ""
