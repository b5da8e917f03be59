"""The time grid of a run, which all its methods share."""

import sys
from math import ceil
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.settings import Settings
from kvn_plasma.errors import KvnError

MOST_STEPS = 10**18
#: Rounding may move the end time by this share unremarked: a tenth of the usual target of 1%.
UNNOTICED_SHIFT = 1e-3


class Clock(NamedTuple):
    dt: float
    #: The steps on the time axis. The method takes `time.stretch` for each.
    steps: int
    settings: Settings

    @classmethod
    def of(cls, settings: Settings, dt: float) -> "Clock":
        if not sys.float_info.min < dt < sys.float_info.max:
            raise KvnError(f"time: a step of {dt:.3g} is past the range of a float. Set time.dt.")
        steps = settings.time.steps or round(min((settings.time.end or 0) / dt, MOST_STEPS))
        if steps >= MOST_STEPS:
            raise KvnError(
                f"time.end: steps of {dt:.1e} are too many to count. Give time.dt a larger value."
            )
        if not steps:
            raise KvnError(f"time.end: is under half a step of {dt:.3g}. Lower the step.")
        return cls(dt, steps, settings)

    @property
    def method_steps(self) -> int:
        return self.steps * self.settings.time.stretch

    @property
    def duration(self) -> float:
        """The time that the state is evolved for."""
        return self.method_steps * self.dt

    @property
    def warnings(self) -> list[str]:
        """A message if whole steps end noticeably far from `time.end`."""
        asked = self.settings.time.end
        reached = self.steps * self.dt
        if asked is None or abs(reached - asked) <= UNNOTICED_SHIFT * asked:
            return []
        fitting = asked / ceil(asked / self.dt)
        instead = " in place of time.tau" if self.settings.time.tau else ""
        return [
            f"time.end: is {asked:.6g}, but whole steps of {self.dt:.6g} end at t = {reached:.6g}, "
            f"and the results are for that time. Set time.dt: {fitting:.10g}{instead}."
        ]

    @property
    def saved(self) -> np.ndarray:
        time = self.settings.time
        extra = [step for step in time.save_steps if step < self.steps]
        return np.union1d(np.arange(0, self.steps, time.save_every), [*extra, self.steps])

    @property
    def saved_count(self) -> int:
        """At least the length of `saved`, which may be too long to list."""
        time = self.settings.time
        return self.steps // time.save_every + len(time.save_steps) + 2

    @property
    def method_saved(self) -> np.ndarray:
        """`saved`, counted in the method's steps."""
        return self.saved * self.settings.time.stretch

    @property
    def interval(self) -> int:
        """Steps of the method between re-encodings."""
        kvn, steps = self.settings.kvn, self.method_steps
        return steps if kvn.protocol == "coherent" else min(kvn.interval, steps)

    @property
    def readouts(self) -> int:
        """How often the whole state must be read to reach the end."""
        return -(-self.method_steps // self.interval)
