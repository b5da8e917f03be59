"""The time grid of a run, which all its methods share."""

import sys
from math import ceil
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.settings import Settings
from kvn_plasma.errors import KvnError

#: Steps are counted in 64-bit integers, which end soon after this.
MOST_STEPS = 10**18
#: Rounding may move the end time by this share unremarked: a tenth of the usual target of 1%.
UNNOTICED_SHIFT = 1e-3


class Clock(NamedTuple):
    """The steps of a run, and which of them are saved.

    The method takes `time.stretch` steps, usually one, for each step on the trajectory's time axis.
    The names that begin with `method_` count the method's steps.
    """

    dt: float
    #: The number of steps on the time axis.
    steps: int
    settings: Settings

    @classmethod
    def of(cls, settings: Settings, dt: float) -> "Clock":
        """Make the clock that reaches the end time of `settings` in whole steps of `dt`.

        Raises:
            KvnError: If the step is past the range of a float, or gives no steps or too many.
        """
        if not sys.float_info.min < dt < sys.float_info.max:
            raise KvnError(f"time: a step of {dt:.3g} is past the range of a float. Set time.dt.")
        end = settings.time.end or 0
        steps = settings.time.steps or round(min(end / dt, MOST_STEPS))
        if steps >= MOST_STEPS:
            raise KvnError(
                f"time.end: steps of {dt:.1e} are too many to count. Give time.dt a larger value."
            )
        if not steps:
            raise KvnError(f"time.end: is under half a step of {dt:.3g}. Lower the step.")
        return cls(dt, steps, settings)

    @property
    def method_steps(self) -> int:
        """The number of steps that the method takes."""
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
        fitting_dt = asked / ceil(asked / self.dt)
        instead = " in place of time.tau" if self.settings.time.tau else ""
        return [
            f"time.end: is {asked:.6g}, but whole steps of {self.dt:.6g} end at t = {reached:.6g}, "
            f"and the results are for that time. Set time.dt: {fitting_dt:.10g}{instead}."
        ]

    @property
    def saved(self) -> np.ndarray:
        """The indices of the steps that are saved, in order. Step 0 and the last always are."""
        time = self.settings.time
        regular = np.arange(0, self.steps, time.save_every)
        named = [step for step in time.save_steps if step < self.steps]
        return np.union1d(regular, [*named, self.steps])

    @property
    def saved_count(self) -> int:
        """An upper bound on the length of `saved`, which may be too long to list."""
        time = self.settings.time
        return self.steps // time.save_every + len(time.save_steps) + 2

    @property
    def method_saved(self) -> np.ndarray:
        """The saved steps, counted in the method's steps."""
        return self.saved * self.settings.time.stretch

    @property
    def interval(self) -> int:
        """The number of the method's steps from one encoding to the next."""
        kvn = self.settings.kvn
        if kvn.protocol == "coherent":
            return self.method_steps
        return min(kvn.interval, self.method_steps)

    @property
    def readouts(self) -> int:
        """How often the state is read: before each re-encoding, and at the end. 1 if coherent."""
        whole_intervals, steps_left = divmod(self.method_steps, self.interval)
        return whole_intervals + 1 if steps_left else whole_intervals
