"""The route `upwind`: the paper's classical baseline, for the models that have one."""

from kvn_plasma.core.rk4 import STAGES
from kvn_plasma.models import Model
from kvn_plasma.routes.base import Route, Steps
from kvn_plasma.routes.cost import BASE_BYTES, Cost

#: The time of the fluxes along one axis, whatever the grid's size,
FLUX_SECONDS = 5e-5
#: and for each variable.
VARIABLE_SECONDS = 1.5e-8


class UpwindRoute(Route):
    """The method `upwind`, whose scheme is the model's."""

    name = "upwind"
    preferred = True

    def serves(self) -> bool:
        """Serve its own method."""
        return self.method == "upwind"

    def cost(self) -> Cost:
        """Estimate the cost of a substep in each step, and one more for each radian."""
        problem = self.problem
        clock = problem.clock
        substeps = clock.method_steps + problem.probe.rate * clock.duration
        seconds_per_axis = FLUX_SECONDS + VARIABLE_SECONDS * problem.system.size
        seconds_per_stage = len(problem.shape) * seconds_per_axis
        return Cost(BASE_BYTES, STAGES * substeps * seconds_per_stage)

    def memory_on(self, larger: Model) -> float:
        """Give the memory besides the system's own, which does not grow with the grid."""
        return BASE_BYTES

    def steps(self) -> Steps:
        """Yield the variables after each step, less the background, which the scheme keeps."""
        model = self.problem.model
        clock = self.problem.clock
        background = model.uniform(model.background)
        for step, x in model.upwind(clock.dt, clock.method_steps):
            yield step, x - background
