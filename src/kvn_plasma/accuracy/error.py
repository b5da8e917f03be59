"""An error: a distance from a reference, with that reference's own uncertainty."""

from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

#: A distance is known if its uncertainty is at most this share of it. The real one is then within
#: a factor of 1.5.
CLOSE = 1 / 3
#: A distance whose uncertainty is at most this counts as known too, however small the distance is.
CERTAIN = 3e-4
#: An error below this is shown only as being below it.
SMALLEST_SHOWN = 1e-6


def percent(error: float) -> str:
    """Write a relative `error` as a percentage, with the digits that matter.

    >>> [percent(error) for error in (1.91, 0.0237, 3.1e-5, 2e-9, 0.0, nan)]
    ['191%', '2.4%', '0.0031%', '<0.0001%', '0', 'unknown']
    """
    if isnan(error):
        return "unknown"
    if not error:
        return "0"
    if error < SMALLEST_SHOWN:
        return f"<{100 * SMALLEST_SHOWN:.2g}%"
    if error > 0.1:
        return f"{error:.0%}"
    return f"{100 * error:.2g}%"


class Error(NamedTuple):
    """A relative distance from a reference, such as |found − true|/(the peak of |true|)."""

    #: The observable's distance at the end, or else the worst field's at the worst time.
    distance: float
    #: The real distance is within this of `distance`.
    uncertainty: float = 0.0
    #: A clause that says why the uncertainty is no smaller.
    doubt: str = ""
    #: The distance at each saved time.
    history: np.ndarray = np.zeros(1)

    @classmethod
    def unknown(cls, doubt: str) -> "Error":
        """Make an error of which nothing is known, for the reason that `doubt` gives."""
        return cls(0.0, inf, doubt)

    def is_close(self, floor: float = 0.0) -> bool:
        """Tell whether the uncertainty is at most `CLOSE` times the distance, or else `floor`."""
        return self.uncertainty <= max(CLOSE * self.distance, floor)

    @property
    def value(self) -> float:
        """The distance, or NaN if it is too uncertain to be stated."""
        return self.distance if self.is_close(CERTAIN) else nan

    @property
    def least(self) -> float:
        """A lower bound on the real distance. It may be below 0."""
        return self.distance - self.uncertainty

    @property
    def most(self) -> float:
        """An upper bound on the real distance."""
        return self.distance + self.uncertainty

    def plus(self, other: "Error") -> "Error":
        """Add an `other` error to this one, as if nothing cancelled."""
        less_certain = max(self, other, key=lambda error: error.uncertainty)
        return Error(
            distance=self.distance + other.distance,
            uncertainty=self.uncertainty + other.uncertainty,
            doubt=less_certain.doubt,
            history=self.history + other.history,
        )

    def within(self, target: float) -> bool | None:
        """Tell whether the real distance is within `target`, or None if that cannot be told."""
        if self.most <= target:
            return True
        if self.least > target:
            return False
        return None

    def __str__(self) -> str:
        """Write the error as a percentage, or as its bound where that is all that is known."""
        if isnan(self.value) or self.distance >= self.uncertainty or self.most < SMALLEST_SHOWN:
            return percent(self.value)
        return f"<{percent(self.most)}"
