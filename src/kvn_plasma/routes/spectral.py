"""The route `spectral`: the converged solution of the true equations, at the grid's points."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.errors import KvnError, warn
from kvn_plasma.routes.base import Attributes, Route, Steps
from kvn_plasma.routes.cost import BASE_BYTES, Cost
from kvn_plasma.routes.problem import Problem

if TYPE_CHECKING:
    from kvn_plasma.models.converged import Converged

#: A solution whose relative uncertainty is above this gets a warning.
NOTABLE_UNCERTAINTY = 1e-4
#: The solution's harmonics are taken to change at most this many times faster than its start.
HARMONICS = 100
#: Products are taken on this many times the points of each axis, against aliasing.
PADDING = 1.5
#: The evaluations of the rates for each radian of the fastest phase, over all tolerances,
CALLS_PER_RADIAN = 200
#: and for each saved step.
CALLS_PER_SAVE = 10
#: The time of one evaluation, whatever its size,
CALL_SECONDS = 7e-5
#: and for each padded value.
VALUE_SECONDS = 5e-8


def stepped_rate(problem: Problem) -> float:
    """Estimate the fastest relative change that `spectral` must follow step by step.

    The method holds only the waves that the fields have, and not the grid's shortest. It steps
    through their periods only for terms that are nonlinear or have a coefficient that varies.
    """
    terms = [term for rate in problem.model.continuum.values() for term in rate]
    in_closed_form = all(len(term) == 1 for term in terms)
    if in_closed_form or not problem.amplitude:
        return 0.0
    change = problem.system.rhs(problem.initial)
    return float(abs(change).max()) / problem.amplitude


class SpectralRoute(Route):
    """The method `spectral`. It has no variables on the grid, so it gives `fields`, not `steps`."""

    name = "spectral"
    preferred = True

    def serves(self) -> bool:
        """Serve its own method."""
        return self.method == "spectral"

    def cost(self) -> Cost:
        """Estimate the cost if the case's points resolve the solution, which only the run shows."""
        problem = self.problem
        clock = problem.clock
        values = problem.system.size * PADDING ** len(problem.shape)
        rate = min(problem.probe.rate, HARMONICS * stepped_rate(problem))
        calls = CALLS_PER_RADIAN * rate * clock.duration + CALLS_PER_SAVE * clock.saved_count
        seconds = calls * (CALL_SECONDS + VALUE_SECONDS * values)
        return Cost(BASE_BYTES + problem.saved_memory, seconds)

    @cached_property
    def _solved(self) -> "Converged":
        """The solution. It is refused if it is of no use, and warned of if it is uncertain."""
        from kvn_plasma.models import continuum  # SciPy's integrators load slowly

        def is_enough(solved: "Converged") -> bool:
            return max(solved.uncertainty, solved.field_uncertainty) <= continuum.CONVERGED

        model = self.problem.model
        clock = self.problem.clock
        solved = continuum.converged(model, clock.method_saved * clock.dt, enough=is_enough)
        if solved.field_uncertainty > continuum.USABLE:
            raise KvnError(solved.doubt)
        if solved.field_uncertainty > NOTABLE_UNCERTAINTY:
            warn(
                f"spectral has converged only to {solved.field_uncertainty:.1g}, since the fields "
                "are not smooth. For more digits, make them smooth and periodic.",
                model.case.source,
            )
        already_said = max(NOTABLE_UNCERTAINTY, solved.field_uncertainty)
        if model.case.observable and solved.uncertainty > already_said:
            warn(
                f"observable: is certain only to ±{solved.number_uncertainty:.1g}, since "
                f"{solved.doubt}",
                model.case.source,
            )
        return solved

    def fields(self) -> dict[str, np.ndarray]:
        """Solve the equations, and give the physical fields at the grid's points."""
        return self._solved.fields(self.problem.model)

    def steps(self) -> Steps:
        """Raise, since the route has no variables on the grid."""
        raise NotImplementedError("it gives `fields`")

    def attributes(self) -> Attributes:
        """Give the solution's uncertainty, its modes, and any observable at the end."""
        solved = self._solved
        attributes: Attributes = {
            "converged_to": solved.field_uncertainty,
            "modes": str(list(solved.points)),
        }
        if self.problem.model.case.observable:
            # It is taken from the whole Fourier series. At the grid's points, higher modes would
            # alias onto the observed one.
            value = complex(solved.number[-1])
            attributes["observable"] = np.array([value.real, value.imag])
        return attributes
