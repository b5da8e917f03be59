"""Takes a system's first few steps, for choices that must be made before a run."""

from typing import NamedTuple

import numpy as np

from kvn_plasma.core.rk4 import integrate
from kvn_plasma.core.system import InteractionSystem

#: The steps that a probe keeps.
PROBE_STEPS = 4
#: The length of each, times the fastest rate met so far.
PROBE_STEP_PHASE = 0.8
#: A step that multiplies ‖x‖² by more than this was unstable, and is tried again.
UNSTABLE_GROWTH = 2
#: The factor on the rate after such a step.
RETRY_FACTOR = 4


class Probe(NamedTuple):
    """How a system starts to move."""

    #: The initial state and a few after it, a row each. They span the fastest time scale a few
    #: times.
    states: np.ndarray
    #: The fastest relative change met, per unit of time.
    rate: float

    @classmethod
    def of(cls, system: InteractionSystem, x: np.ndarray) -> "Probe":
        """Probe `system` from the state x, by a few steps of RK4."""
        states = [x]
        rate = system.rate(x)
        with np.errstate(all="ignore"):
            while 0 < rate < np.inf and len(states) <= PROBE_STEPS:
                following = integrate(system.rhs, states[-1], PROBE_STEP_PHASE / rate, substeps=1)
                # The norm is conserved. If it grew, the step was too long and so unstable.
                if following @ following <= UNSTABLE_GROWTH * (x @ x):
                    states.append(following)
                    rate = max(rate, system.rate(following))
                else:
                    rate *= RETRY_FACTOR
        return cls(np.array(states), rate)
