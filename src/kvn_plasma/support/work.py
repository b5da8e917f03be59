"""Limits work by counting it and not timing it, so that one input gives one output under any load.

The unit of work is the second that the machine of docs/performance.md would take. There is *room*
for some work if its seconds and its memory fit in what an allowance has left.
"""

from __future__ import annotations

from math import inf

from kvn_plasma.errors import KvnError


class OverAllowanceError(KvnError):
    """The error for work that was not started, or not finished, for want of an allowance.

    Its message is a clause that says why.
    """


class Allowance:
    """The work that a task may do, and the memory that it may take.

    >>> whole = Allowance(3)
    >>> whole.part(2).spend(0.5)
    >>> whole.left
    2.5

    Args:
        seconds: The work that is allowed, in counted seconds.
        memory: The most bytes that any one piece of that work may need.
        remedy: A sentence that says how a user gets more work.
        whole: A larger allowance that this one's work is charged to as well. See `part`.

    Attributes:
        spent: The work that has been charged so far, in counted seconds.
    """

    def __init__(
        self,
        seconds: float = inf,
        memory: float = inf,
        remedy: str = "",
        *,
        whole: Allowance | None = None,
    ) -> None:
        self.seconds = seconds
        self.memory = memory
        self.remedy = remedy
        self.spent = 0.0
        self._whole = whole

    @property
    def left(self) -> float:
        """The counted seconds that remain, here and in every allowance that this is a part of."""
        own = self.seconds - self.spent
        if self._whole is None:
            return own
        return min(own, self._whole.left)

    def part(self, seconds: float) -> Allowance:
        """Return an allowance of so many counted seconds, whose work is charged to this one too."""
        return Allowance(seconds, self.memory, self.remedy, whole=self)

    def require(self, seconds: float, memory: float = 0) -> None:
        """Check that there is room for some work, without counting it.

        Args:
            seconds: The work, in counted seconds.
            memory: The bytes that it needs.

        Raises:
            OverAllowanceError: If it needs more of either than is allowed.
        """
        if memory > self.memory:
            raise OverAllowanceError(f"it needs about {memory / 1e9:.2g} GB. Raise --memory.")
        if seconds > self.left:
            needed = f"about {seconds:.2g} s, which is " if seconds > 1 else ""
            reason = f"it needs {needed}more work than is left. {self.remedy}"
            raise OverAllowanceError(reason.strip())

    def charge(self, seconds: float) -> None:
        """Count so many seconds of work that is done, whether or not there was room."""
        self.spent += seconds
        if self._whole is not None:
            self._whole.charge(seconds)

    def spend(self, seconds: float, memory: float = 0) -> None:
        """Count work that is about to be done, or refuse it.

        Args:
            seconds: The work, in counted seconds.
            memory: The bytes that it needs.

        Raises:
            OverAllowanceError: If it needs more of either than is allowed. Nothing is then counted.
        """
        self.require(seconds, memory)
        self.charge(seconds)
