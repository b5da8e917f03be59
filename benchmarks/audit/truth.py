"""A problem's true solution, with its uncertainty, and what a low order can make of it."""

from typing import NamedTuple

import numpy as np

from benchmarks.audit.measures import number, strength, worst_field_error
from benchmarks.audit.problem import Problem
from benchmarks.audit.solver import Solution, perturbation_theory, solve

#: Refining stops when two levels agree to this, a hundredth of the least error that matters.
AGREEMENT = 1e-5
#: The last level. It has five times the points of the first, which bounds the time to seconds.
LAST_LEVEL = 4
#: A number is 0 to rounding below the first share of the largest variable. Above the second,
#: rounding leaves it five digits, so that it is fair to ask for two.
ZERO, FAINT = 1e-14, 1e-10


class RealError(NamedTuple):
    """A distance from the truth, and how far the solver may be off in it."""

    value: float
    uncertainty: float

    @property
    def least(self) -> float:
        """What the error is at least."""
        return self.value - self.uncertainty


class Truth:
    """The first two successive levels of refinement that agree, or else the last two."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.fine = solve(problem, 0)
        for level in range(1, LAST_LEVEL + 1):
            self.coarse = self.fine
            self.coarse_level = level - 1
            self.fine = solve(problem, level)
            self.uncertainty = self._distance(self.coarse)
            if self.uncertainty < AGREEMENT or self.strength < ZERO:
                break

    @property
    def strength(self) -> float:
        """The number's size as a share of the largest variable, or 1 if none is asked for."""
        observable = self.problem.observable
        return strength(self.fine, self.problem.system, observable) if observable else 1.0

    def _distance(self, other: Solution) -> float:
        """The largest error of another solution throughout the run."""
        observable = self.problem.observable
        if observable is None:
            return worst_field_error(other, self.fine, self.problem.system)
        true = number(self.fine, observable)
        size = abs(true).max()
        return float(abs(number(other, observable) - true).max() / size) if size else np.inf

    def number_error(self, found: complex) -> RealError:
        """The error of a value of the observable at the end time."""
        assert self.problem.observable is not None
        true = number(self.fine, self.problem.observable)
        return RealError(float(abs(found - true[-1]) / abs(true).max()), self.uncertainty)

    def field_error(self, run: Solution, steps: np.ndarray) -> RealError:
        """The worst field's error in a run that saved these steps."""
        system = self.problem.system
        value, rougher = (
            worst_field_error(run, true.at_steps(steps, self.problem.steps), system)
            for true in (self.fine, self.coarse)
        )
        return RealError(value, max(self.uncertainty, abs(value - rougher)))

    def solving_order(self, error: float) -> int | None:
        """The lowest order up to 3 at which equations that the library holds are within `error`.

        A number is taken from their variables, as a circuit reads it.
        """
        if not self.strength > FAINT:
            return None
        system = self.problem.system
        orders = []
        for equations in system.models or [system.truth]:
            sums = perturbation_theory(self.problem, equations, self.coarse_level)
            for order, (space, fields) in enumerate(sums, 1):
                if self.problem.observable is None:
                    fields = equations.to_physical(fields, space)
                if self._distance(Solution(space, fields)) + self.uncertainty <= error:
                    orders.append(order)
            if 1 in orders:
                break
        return min(orders, default=None)
