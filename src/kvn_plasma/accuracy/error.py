"""An error: a distance from a reference, with that reference's own uncertainty."""

from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

#: A distance is known if its uncertainty is at most this share of it. The real one is then within
#: a factor of 1.5.
CLOSE = 1 / 3
#: Against a reference that is certain to this share, every distance is known well enough.
CERTAIN = 3e-4


def percent(error: float) -> str:
    """A share as text.

    >>> [percent(error) for error in (1.91, 0.0237, 3.1e-5, 2e-9, 0.0, nan)]
    ['191%', '2.4%', '0.0031%', '<0.0001%', '0', 'unknown']
    """
    if isnan(error):
        return "unknown"
    if not error:
        return "0"
    if error < 1e-6:
        return "<0.0001%"
    return f"{error:.0%}" if error > 0.1 else f"{100 * error:.2g}%"


class Error(NamedTuple):
    """All are shares of the size of what is asked for."""

    #: The observable's at the end, or else the worst field's at the worst time.
    distance: float
    #: The real distance is within this of it.
    uncertainty: float = 0.0
    #: Why that is no smaller.
    doubt: str = ""
    #: The distance at each time.
    history: np.ndarray = np.zeros(1)

    @classmethod
    def unknown(cls, doubt: str) -> "Error":
        return cls(0.0, inf, doubt)

    def is_close(self, floor: float = 0.0) -> bool:
        """Whether the distance is near the real one: in proportion, or else to within `floor`."""
        return self.uncertainty <= max(CLOSE * self.distance, floor)

    @property
    def value(self) -> float:
        """The distance, or NaN if it is too uncertain to be stated."""
        return self.distance if self.is_close(CERTAIN) else nan

    @property
    def most(self) -> float:
        """What the real distance does not pass."""
        return self.distance + self.uncertainty

    def plus(self, other: "Error") -> "Error":
        """The most that two errors can add up to."""
        doubt = max(self, other, key=lambda error: error.uncertainty).doubt
        uncertainty = self.uncertainty + other.uncertainty
        return Error(
            self.distance + other.distance, uncertainty, doubt, self.history + other.history
        )

    def within(self, target: float) -> bool | None:
        """Whether the real distance is within a target. None if that cannot be told."""
        if self.most <= target:
            return True
        return False if self.distance - self.uncertainty > target else None

    def __str__(self) -> str:
        if isnan(self.value) or self.distance >= self.uncertainty or self.most < 1e-6:
            return percent(self.value)
        return f"<{percent(self.most)}"
