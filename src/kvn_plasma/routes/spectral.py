"""The true solution: a model's equations before any grid, converged, at the grid's points."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from kvn_plasma.errors import KvnError, warn
from kvn_plasma.routes.base import Route, Steps
from kvn_plasma.routes.cost import BASE_BYTES, SAVED_BYTES, Cost
from kvn_plasma.routes.problem import Problem

if TYPE_CHECKING:
    from kvn_plasma.models.continuum import Converged

#: A solution that is certain only to this, or less, says so.
NOTABLE = 1e-4
#: The solution's harmonics are taken to change at most this many times faster than its start.
HARMONICS = 100


def stepped_rate(problem: Problem) -> float:
    """The fastest change that `spectral` must follow step by step.

    It holds only the waves that the fields have, and not the grid's shortest. It steps through
    their periods only for terms that are nonlinear or have a coefficient that varies.
    """
    terms = [term for rate in problem.model.continuum.values() for term in rate]
    in_closed_form = all(len(term) == 1 for term in terms)
    if in_closed_form or not problem.amplitude:
        return 0.0
    return float(abs(problem.system.rhs(problem.initial)).max()) / problem.amplitude


class SpectralRoute(Route):
    name, preferred = "spectral", True

    def serves(self) -> bool:
        return self.method == "spectral"

    def cost(self) -> Cost:
        """If the case's own points resolve it. It finds the modes that it needs as it goes."""
        problem, clock = self.problem, self.problem.clock
        padded = problem.system.size * 1.5 ** len(problem.shape)
        rate = min(problem.probe.rate, HARMONICS * stepped_rate(problem))
        calls = 200 * rate * clock.duration + 10 * clock.saved_count
        saved = SAVED_BYTES * problem.system.size * clock.saved_count
        return Cost(BASE_BYTES + saved, calls * (7e-5 + 5e-8 * padded))

    @cached_property
    def _solved(self) -> "Converged":
        from kvn_plasma.models import continuum  # SciPy's integrators load slowly

        def enough(found: continuum.Converged) -> bool:
            return max(found.uncertainty, found.field_uncertainty) <= continuum.CONVERGED

        model, clock = self.problem.model, self.problem.clock
        found = continuum.converged(model, clock.method_saved * clock.dt, enough=enough)
        if found.field_uncertainty > continuum.USABLE:
            raise KvnError(found.doubt)
        if found.field_uncertainty > NOTABLE:
            warn(
                f"spectral has converged only to {found.field_uncertainty:.1g}, since the fields "
                "are not smooth. For more digits, make them smooth and periodic.",
                model.case.source,
            )
        if model.case.observable and found.uncertainty > max(NOTABLE, found.field_uncertainty):
            warn(
                f"observable: is certain only to ±{found.number_uncertainty:.1g}, since "
                f"{found.doubt}",
                model.case.source,
            )
        return found

    def fields(self) -> dict[str, np.ndarray]:
        return self._solved.fields(self.problem.model)

    def steps(self) -> Steps:
        raise NotImplementedError("it gives `fields`")

    def attributes(self) -> dict[str, Any]:
        found = self._solved
        attrs = {"converged_to": found.field_uncertainty, "modes": str(list(found.points))}
        if self.problem.model.case.observable:
            # From its own modes, some of which would fold onto this one at the grid's points.
            value = complex(found.number[-1])
            attrs["observable"] = np.array([value.real, value.imag])
        return attrs
