"""Work that is counted and not timed, so that one input gives one output under any load.

Its unit is the second that the machine of docs/performance.md would take.
"""

from __future__ import annotations

from math import inf

from kvn_plasma.errors import KvnError


class OverAllowanceError(KvnError):
    """Work that was not started, or not finished. The message is a clause that says why."""


class Allowance:
    """An allowance of work, and of memory in bytes. `remedy` says how a user gets more work."""

    def __init__(self, seconds: float = inf, memory: float = inf, remedy: str = "") -> None:
        self.seconds = seconds
        self.memory = memory
        self.remedy = remedy
        self.spent = 0.0
        self._whole: Allowance | None = None

    @property
    def left(self) -> float:
        own = self.seconds - self.spent
        return own if self._whole is None else min(own, self._whole.left)

    def part(self, seconds: float) -> Allowance:
        """A smaller allowance, whose work is charged to this one too."""
        part = Allowance(seconds, self.memory, self.remedy)
        part._whole = self
        return part

    def require(self, seconds: float, memory: float = 0) -> None:
        """Raise `OverAllowanceError` unless there is room for this."""
        if memory > self.memory:
            raise OverAllowanceError(f"it needs about {memory / 1e9:.2g} GB. Raise --memory.")
        if seconds > self.left:
            needed = f"about {seconds:.2g} s, which is " if seconds > 1 else ""
            reason = f"it needs {needed}more work than is left. {self.remedy}"
            raise OverAllowanceError(reason.strip())

    def charge(self, seconds: float) -> None:
        """Count work that is done, whether or not there was room."""
        self.spent += seconds
        if self._whole is not None:
            self._whole.charge(seconds)

    def spend(self, seconds: float, memory: float = 0) -> None:
        """Count work that is about to be done, or refuse it."""
        self.require(seconds, memory)
        self.charge(seconds)
