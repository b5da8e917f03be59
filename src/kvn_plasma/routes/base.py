"""What a route says of itself: whether it serves, what it costs and shares, and how it steps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from kvn_plasma.core.carleman import Carleman
from kvn_plasma.core.chebyshev import StepFunction, exponential
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.protocol import Stepper, evolve
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.routes.cost import Cost, Need, refuse, variables_need
from kvn_plasma.routes.problem import Problem

Steps = Iterator[tuple[int, np.ndarray]]
#: A Chebyshev series in H feels a nonlinear term only if its radius is not far below that term's
#: rate on the fields. A large Λ hides the term from ‖H‖, so the radius is kept at this share.
NONLINEAR_SHARE = 0.1


class Route(ABC):
    """One way to run one method on one problem. Making one is free."""

    name: ClassVar[str]
    #: Whether it is taken wherever it serves, whatever the others cost.
    preferred: ClassVar[bool] = False

    def __init__(self, problem: Problem, method: str) -> None:
        self.problem, self.method = problem, method

    @staticmethod
    def declines(model: Model, method: str) -> str:
        """Why it cannot serve a model, though the method and the protocol are its own."""
        return ""

    @staticmethod
    def least(model: Model, method: str) -> Need | None:
        """What it needs for its states, if it may serve: known before the system is built."""
        return None

    @abstractmethod
    def serves(self) -> bool: ...

    def check(self) -> None:  # noqa: B027
        """Refuse settings that cannot work on this route."""

    @abstractmethod
    def cost(self) -> Cost: ...

    def memory_on(self, larger: Model) -> float:
        """On a grid of the same spacing that is too large to plan. Infinite if it cannot say."""
        return np.inf

    def refusal(self, needed: float) -> KvnError:
        """What to say when it needs more memory than there is."""
        model = self.problem.model
        _, keys, what = self.least(model, self.method) or variables_need(model)
        return refuse(keys, what, needed)

    @property
    def shares(self) -> set[str]:
        """The fields of `Stored` that it would read."""
        return set()

    def describe(self) -> str:
        """For `kvn plan`."""
        return ""

    @abstractmethod
    def steps(self) -> Steps:
        """Yield (step, x) at least at each of the clock's `method_saved` after 0."""

    def fields(self) -> dict[str, np.ndarray] | None:
        """In place of `steps`, the physical fields at each saved step, if it has no state."""
        return None

    def attributes(self) -> dict[str, Any]:
        """For the trajectory, once the steps are made."""
        return {}


class KvnRoute(Route):
    """For `expm`, `qsvt` and `carleman`."""

    engine: ClassVar[str] = "polynomial"

    @cached_property
    def hamiltonian(self) -> Hamiltonian:
        problem = self.problem
        if self.method != "carleman":
            return problem.hamiltonian
        rescale = 1 / (NONLINEAR_SHARE * (problem.amplitude or 1))
        return Carleman(problem.ordered[0], problem.settings.kvn.order, rescale)

    @cached_property
    def radius(self) -> float:
        problem, bound = self.problem, self.hamiltonian.norm_bound
        rate = problem.system.nonlinear_rate(problem.amplitude) * self.hamiltonian.nonlinear
        if self.method != "qsvt":
            return max(bound, NONLINEAR_SHARE * rate)
        # Beyond α the polynomial is tame only as far as it is a Taylor series.
        floor = min(NONLINEAR_SHARE * rate, 0.1 / problem.clock.dt)
        return max(min(bound, problem.encoding.alpha), floor)

    @cached_property
    def step(self) -> StepFunction:
        problem = self.problem
        if self.method != "qsvt":
            return exponential(self.radius, problem.clock.dt)
        amplify = problem.settings.qsvt.amplify
        return problem.series.step(problem.encoding.alpha, self.radius, amplify)

    def describe(self) -> str:
        return f"by {self.name}"

    def attributes(self) -> dict[str, Any]:
        problem, kvn = self.problem, self.problem.settings.kvn
        attrs = {
            "protocol": kvn.protocol,
            "route": self.name,
            "states": problem.states,
            "readouts": problem.clock.readouts,
            "background": kvn.background,
        }
        if self.method != "carleman":
            attrs |= {"alpha": problem.encoding.alpha, "rescale": problem.rescale}
        if self.method == "qsvt":
            attrs |= {"engine": self.engine, "truncation": problem.series.truncation}
            attrs["qubits"] = problem.encoding.qubits + 2
        return attrs


class SteppedRoute(KvnRoute):
    """One that serves either protocol, which drives its stepper."""

    @abstractmethod
    def stepper(self) -> Stepper:
        """It works on the modes of `hamiltonian`."""

    def steps(self) -> Steps:
        problem, clock, modes = self.problem, self.problem.clock, self.problem.ordered[1]
        variables, start = np.argsort(modes), problem.initial[modes]
        for step, x in evolve(self.stepper(), start, clock.method_saved, clock.interval):
            yield step, x[variables]
