"""The converged classical solution of the very system that KvN linearises."""

from functools import partial

import numpy as np

from kvn_plasma.core import rk4
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.models import Model
from kvn_plasma.routes.base import Route, Steps
from kvn_plasma.routes.cost import BASE_BYTES, Cost


def field_sizes(model: Model, x: np.ndarray) -> np.ndarray:
    """The norm of each field, less its mean if there is a grid: a strong mean hides a weak wave.

    A system from Python is one field.
    """
    if model.case.given:
        return np.empty(0)
    fields = x.reshape(-1, model.cells)
    if model.shape:
        fields = fields - fields.mean(axis=1, keepdims=True)
    return np.sqrt(np.einsum("fc,fc->f", fields, fields))


def rhs_seconds(system: InteractionSystem) -> float:
    """The work of one call of its `rhs`, with that call's share of a step."""
    terms = sum(np.count_nonzero(sets.couplings) for sets in system.sets)
    return 1e-5 + 2.5e-9 * terms


class Rk4Route(Route):
    name, preferred = "rk4", True

    def serves(self) -> bool:
        return self.method == "rk4"

    def cost(self) -> Cost:
        problem, clock = self.problem, self.problem.clock
        phase = problem.probe.rate * clock.duration
        substeps = clock.saved_count + 8 * phase * np.maximum(phase, 1) ** 0.25
        return Cost(BASE_BYTES, 12 * substeps * rhs_seconds(problem.system))

    def memory_on(self, larger: Model) -> float:
        return BASE_BYTES

    def steps(self) -> Steps:
        problem, clock = self.problem, self.problem.clock
        parts = partial(field_sizes, problem.model)
        rhs = problem.system.rhs
        return rk4.converged(rhs, problem.initial, clock.dt, clock.method_saved, parts)
