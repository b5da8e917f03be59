"""The interface of a route, and what the routes of the KvN methods share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

import numpy as np

from kvn_plasma.core.carleman import Carleman
from kvn_plasma.core.chebyshev import StepFunction, exponential
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.protocol import Stepper, evolve
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.routes.cost import Cost, Need, refuse, variables_need
from kvn_plasma.routes.problem import Problem

#: A step is a Chebyshev series in H, which holds for frequencies up to its *radius*. In H the
#: nonlinear terms are divided by Λ, so ‖H‖ may be far below the rate at which they change the
#: fields. To resolve them, the radius is at least this share of that rate.
NONLINEAR_SHARE = 0.1
#: At frequencies beyond α, the polynomial of `qsvt` stays bounded only while it acts as a Taylor
#: series. So the radius is raised past α only until radius·Δt is this many radians.
TAYLOR_PHASE = 0.1

#: Pairs of a step's index and the variables after it, less any background.
Steps = Iterator[tuple[int, np.ndarray]]
#: The attributes of a trajectory, by name. docs/api.md lists them.
Attributes = dict[str, str | float | np.ndarray]


class Route(ABC):
    """One way to run one method on one problem. Making a route does no work.

    Args:
        problem: What is to be solved.
        method: The method that the user asked for, such as "expm".
    """

    #: What messages and trajectories call it.
    name: ClassVar[str]
    #: Whether it is taken wherever it serves, whatever the others cost.
    preferred: ClassVar[bool] = False

    def __init__(self, problem: Problem, method: str) -> None:
        self.problem = problem
        self.method = method

    @staticmethod
    def declines(model: Model, method: str) -> str:
        """Say why the route cannot serve a model, though it is meant for this method and protocol.

        Returns:
            A clause, or "" if there is no such reason.
        """
        return ""

    @staticmethod
    def least_need(model: Model, method: str) -> Need | None:
        """Estimate the memory for the route's states, before the model's system is built.

        Returns:
            The need, or None if the route cannot serve this method or holds no states.
        """
        return None

    @abstractmethod
    def serves(self) -> bool:
        """Tell whether the route can run its method on its problem."""

    def check(self) -> None:  # noqa: B027
        """Raise `KvnError` for settings that cannot work on this route."""

    @abstractmethod
    def cost(self) -> Cost:
        """Estimate the peak memory and the time of the run."""

    def memory_on(self, larger: Model) -> float:
        """Estimate the bytes for a `larger` grid of the same spacing, which is too slow to plan.

        The estimate is infinite if the route cannot say.
        """
        return np.inf

    def refusal(self, needed: float) -> KvnError:
        """Make the error that refuses the run, whose `needed` bytes are more than there are."""
        model = self.problem.model
        need = self.least_need(model, self.method) or variables_need(model)
        return refuse(need.keys, need.what, needed)

    @property
    def stored_kinds(self) -> set[str]:
        """Which files of `Stored` the route would read: "hamiltonian" or "eigenbasis"."""
        return set()

    def describe(self) -> str:
        """Say in a few words how the run is made, for `kvn plan`."""
        return ""

    @abstractmethod
    def steps(self) -> Steps:
        """Yield (step, x), at least at each of the clock's `method_saved` after 0."""

    def fields(self) -> dict[str, np.ndarray] | None:
        """Give the physical fields at each saved step, if the route has those and no `steps`."""
        return None

    def attributes(self) -> Attributes:
        """Give the route's attributes of the trajectory. Call it once the steps are made."""
        return {}


class KvnRoute(Route):
    """A route of `expm`, `qsvt` or `carleman`, whose step is a polynomial in H."""

    #: What runs `qsvt` on this route.
    engine: ClassVar[str] = "polynomial"

    @cached_property
    def hamiltonian(self) -> Hamiltonian:
        """The generator of the steps: H, or for `carleman` Carleman's matrix in its place."""
        problem = self.problem
        if self.method != "carleman":
            return problem.hamiltonian
        # Carleman's result does not depend on Λ. This one keeps the matrix's norm near the radius.
        rescale = 1 / (NONLINEAR_SHARE * (problem.amplitude or 1))
        return Carleman(problem.ordered.system, problem.settings.kvn.order, rescale)

    @cached_property
    def radius(self) -> float:
        """The frequency up to which the step's Chebyshev series must hold."""
        problem = self.problem
        norm = self.hamiltonian.norm_bound
        nonlinear_radius = 0.0
        if self.hamiltonian.nonlinear:
            nonlinear_radius = NONLINEAR_SHARE * problem.system.nonlinear_rate(problem.amplitude)
        if self.method != "qsvt":
            return max(norm, nonlinear_radius)
        least = min(nonlinear_radius, TAYLOR_PHASE / problem.clock.dt)
        return max(min(norm, problem.encoding.alpha), least)

    @cached_property
    def step(self) -> StepFunction:
        """One step as a function of H: exp(-iH·Δt), or for `qsvt` the circuit's polynomial."""
        problem = self.problem
        if self.method != "qsvt":
            return exponential(self.radius, problem.clock.dt)
        amplify = problem.settings.qsvt.amplify
        return problem.series.step(problem.encoding.alpha, self.radius, amplify)

    def describe(self) -> str:
        """Name the route."""
        return f"by {self.name}"

    def attributes(self) -> Attributes:
        """Give the settings of the linearisation, and for `qsvt` those of the circuit."""
        problem = self.problem
        kvn = problem.settings.kvn
        attributes: Attributes = {
            "protocol": kvn.protocol,
            "route": self.name,
            "states": problem.states,
            "readouts": problem.clock.readouts,
            "background": kvn.background,
        }
        if self.method != "carleman":
            attributes["alpha"] = problem.encoding.alpha
            attributes["rescale"] = problem.rescale
        if self.method == "qsvt":
            attributes["engine"] = self.engine
            attributes["truncation"] = problem.series.truncation
            attributes["qubits"] = problem.qubits
        return attributes


class SteppedRoute(KvnRoute):
    """A KvN route that serves either protocol, by giving it a stepper to drive."""

    @abstractmethod
    def stepper(self) -> Stepper:
        """Make the stepper. It takes the variables in the order of `Problem.ordered`, as H does."""

    def steps(self) -> Steps:
        """Drive the stepper, and put each result back in the order of the model's variables."""
        clock = self.problem.clock
        variable_of_mode = self.problem.ordered.variables
        mode_of_variable = np.argsort(variable_of_mode)
        start = self.problem.initial[variable_of_mode]
        for step, x in evolve(self.stepper(), start, clock.method_saved, clock.interval):
            yield step, x[mode_of_variable]
