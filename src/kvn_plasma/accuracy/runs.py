"""Runs that are made to be measured: on a fixed clock, within an allowance, with no warnings."""

from functools import partial

import numpy as np

from kvn_plasma.accuracy.observable import Number
from kvn_plasma.case.settings import Qsvt
from kvn_plasma.core import rk4
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.routes.base import Route
from kvn_plasma.routes.clock import Clock
from kvn_plasma.routes.cost import Cost, TooLargeError, variables_need
from kvn_plasma.routes.plan import LongStepError, route_for
from kvn_plasma.routes.rk4 import CALLS_A_STEP, field_sizes, rhs_seconds
from kvn_plasma.simulate import saved_states
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: A coherent run is judged after each of so many even steps, whatever its own are. A prime, so
#: that they do not fall in step with a whole number of periods.
JUDGED_STEPS = 31
#: The work of planning a run: in all, for each template, and for each byte that its system takes.
PLAN_SECONDS = 4e-3
TEMPLATE_SECONDS = 1e-4
BYTE_SECONDS = 6e-9


class DivergedError(KvnError):
    """A run that was started, and failed."""


def on_clock(model: Model, clock: Clock) -> Model:
    """With this clock's steps. Under `time.tau` they would follow α, and so the settings."""
    fixed = {"tau": None, "dt": clock.dt, "end": None, "steps": clock.steps}
    return model.replaced(time=fixed, qsvt=dict(Qsvt(amplify=model.case.qsvt.amplify)))


def as_judged(model: Model, clock: Clock) -> Model:
    """`on_clock`, but a coherent run keeps only its end time. Its steps change no number."""
    model = on_clock(model, clock)
    if model.case.kvn.protocol != "coherent":
        return model
    steps = {"dt": clock.duration / JUDGED_STEPS, "steps": JUDGED_STEPS, "stretch": 1}
    return model.replaced(time=steps | {"save_every": 1, "save_steps": []})


def clock_of(model: Model) -> Clock:
    """That of a model which is `on_clock`."""
    assert model.case.time.dt
    return Clock.of(model.case, model.case.time.dt)


def times_of(model: Model) -> np.ndarray:
    """How long a model which is `on_clock` has evolved at each saved step."""
    clock = clock_of(model)
    return clock.method_saved * clock.dt


def listing_seconds(model: Model) -> float:
    """The work of listing a model's system."""
    templates = len(model.lattice.templates)
    return TEMPLATE_SECONDS * (templates + 10) + BYTE_SECONDS * variables_need(model).memory


def planning_seconds(model: Model) -> float:
    """The work of that, and of choosing a route."""
    return PLAN_SECONDS + listing_seconds(model)


def planned(model: Model, method: str, allowance: Allowance) -> tuple[Route, Cost]:
    """A run's route and cost. Raises `OverAllowanceError` unless the allowance has room for it."""
    allowance.spend(planning_seconds(model), variables_need(model).memory)
    try:
        route, cost = route_for(model, method, allowance.memory)
    except TooLargeError:
        raise OverAllowanceError("it does not fit in this machine.") from None
    except KvnError as refusal:
        if isinstance(refusal, LongStepError) and model.case.kvn.protocol == "coherent":
            # Its steps are not the user's, whose time.dt would change nothing.
            raise OverAllowanceError(
                "the grid's fastest waves turn too often in the run. Take fewer grid.points, "
                "or end the run sooner."
            ) from None
        raise OverAllowanceError(str(refusal)) from None
    return route, cost


def run_states(model: Model, method: str, allowance: Allowance) -> np.ndarray:
    """The variables, less any background, at each saved step."""
    route, cost = planned(model, method, allowance)
    allowance.spend(cost.seconds, cost.memory)
    with doing(f"running {method} at order {model.case.kvn.order}"):
        try:
            return saved_states(route)
        except KvnError as error:
            raise DivergedError(str(error)) from None


def _weak_parts(model: Model, number: Number | None, x: np.ndarray) -> np.ndarray:
    sizes = field_sizes(model, x)
    return np.append(sizes, abs(number.change(x)) / number.norm) if number else sizes


def classical_states(model: Model, allowance: Allowance) -> np.ndarray:
    """As `run_states` by `rk4`, but it resolves any observable too, and its work is counted as it
    goes."""
    route, cost = planned(model, "rk4", allowance)
    problem = route.problem
    clock = problem.clock
    each = rhs_seconds(problem.system)
    fewest_steps = max(problem.probe.rate * clock.duration / rk4.STABLE, clock.saved_count)
    allowance.require(CALLS_A_STEP * each * fewest_steps, cost.memory)

    def rhs(x: np.ndarray) -> np.ndarray:
        allowance.spend(each)
        return problem.system.rhs(x)

    number = Number(model) if model.case.observable else None
    parts = partial(_weak_parts, model, number)
    steps = rk4.converged(rhs, problem.initial, clock.dt, clock.method_saved, parts)
    with doing("solving by rk4"), np.errstate(all="ignore"):
        return np.array([problem.initial, *(x for _, x in steps)])
