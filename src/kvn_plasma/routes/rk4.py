"""The route `rk4`: the converged classical solution of the very system that KvN linearises."""

from functools import partial

import numpy as np

from kvn_plasma.core import rk4
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.models import Model
from kvn_plasma.routes.base import Route, Steps
from kvn_plasma.routes.cost import BASE_BYTES, Cost

#: The time of one call of `rhs` and its share of a step, whatever the system's size,
CALL_SECONDS = 1e-5
#: and for each term of the system.
TERM_SECONDS = 2.5e-9
#: The calls of `rhs` in one step, with the two half steps that check it.
CALLS_PER_STEP = 12
#: The steps for each radian of the fastest phase, in a run that is one radian long.
STEPS_PER_RADIAN = 8


def field_sizes(model: Model, x: np.ndarray) -> np.ndarray:
    """Measure the norm of each field in the variables `x`, so that `rk4` can resolve a weak one.

    On a grid the norm leaves out the field's mean, since a strong mean hides a weak wave. A system
    from Python is one field, and so has no such parts.
    """
    if model.case.given:
        return np.empty(0)
    fields = x.reshape(-1, model.cells)
    if model.shape:
        fields = fields - fields.mean(axis=1, keepdims=True)
    return np.sqrt(np.einsum("fc,fc->f", fields, fields))


def rhs_seconds(system: InteractionSystem) -> float:
    """Estimate the work of one call of a system's `rhs`, with that call's share of a step."""
    terms = sum(np.count_nonzero(sets.couplings) for sets in system.sets)
    return CALL_SECONDS + TERM_SECONDS * terms


class Rk4Route(Route):
    """The method `rk4`, with as many substeps as it needs to converge."""

    name = "rk4"
    preferred = True

    def serves(self) -> bool:
        """Serve its own method."""
        return self.method == "rk4"

    def cost(self) -> Cost:
        """Estimate the cost from the phase that the fastest motion turns through."""
        problem = self.problem
        phase = problem.probe.rate * problem.clock.duration
        # The total error grows as phase·(step)⁴, so the step must shrink as phase^(−1/4).
        refinement = np.maximum(phase, 1) ** 0.25
        substeps = problem.clock.saved_count + STEPS_PER_RADIAN * phase * refinement
        return Cost(BASE_BYTES, CALLS_PER_STEP * substeps * rhs_seconds(problem.system))

    def memory_on(self, larger: Model) -> float:
        """Give the memory besides the system's own, which does not grow with the grid."""
        return BASE_BYTES

    def steps(self) -> Steps:
        """Yield the converged variables at each saved step."""
        problem = self.problem
        clock = problem.clock
        parts = partial(field_sizes, problem.model)
        rhs = problem.system.rhs
        return rk4.converged(rhs, problem.initial, clock.dt, clock.method_saved, parts)
