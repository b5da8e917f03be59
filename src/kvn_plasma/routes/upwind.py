"""The paper's classical baseline, which a model may have."""

from kvn_plasma.models import Model
from kvn_plasma.routes.base import Route, Steps
from kvn_plasma.routes.cost import BASE_BYTES, Cost


class UpwindRoute(Route):
    name, preferred = "upwind", True

    def serves(self) -> bool:
        return self.method == "upwind"

    def cost(self) -> Cost:
        problem, clock = self.problem, self.problem.clock
        substeps = clock.method_steps + problem.probe.rate * clock.duration
        each = len(problem.shape) * (5e-5 + 1.5e-8 * problem.system.size)
        return Cost(BASE_BYTES, 4 * substeps * each)

    def memory_on(self, larger: Model) -> float:
        return BASE_BYTES

    def steps(self) -> Steps:
        model, clock = self.problem.model, self.problem.clock
        background = model.uniform(model.background)
        for step, x in model.upwind(clock.dt, clock.method_steps):
            yield step, x - background
