"""Runs that are made to be measured: on a fixed clock, within an allowance, with no warnings."""

from functools import partial

import numpy as np

from kvn_plasma.accuracy.observable import Number
from kvn_plasma.case.settings import Qsvt
from kvn_plasma.core import rk4
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.routes.clock import Clock
from kvn_plasma.routes.cost import TooLargeError, variables_need
from kvn_plasma.routes.plan import LongStepError, Planned, route_for
from kvn_plasma.routes.rk4 import CALLS_PER_STEP, field_sizes, rhs_seconds
from kvn_plasma.simulate import saved_states
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: A coherent run is judged after each of so many even steps, whatever its own are. A prime, so
#: that they do not fall in step with a whole number of periods.
JUDGED_STEPS = 31
#: The work of choosing a route, in seconds.
ROUTE_SECONDS = 4e-3
#: The work of listing a system: for each template,
TEMPLATE_SECONDS = 1e-4
#: as if it had this many templates more,
SETUP_TEMPLATES = 10
#: and for each byte that the system takes.
BYTE_SECONDS = 6e-9


class DivergedError(KvnError):
    """The failure of a run that was started."""


def on_clock(model: Model, clock: Clock) -> Model:
    """Fix the steps of a `model` to those of a `clock`, and reset the settings of `qsvt`.

    Under `time.tau` the step is τ/α, and α changes with the order and with Λ, which would move the
    end time. So `dt` and `steps` are pinned. The result is said to be `on_clock`.
    """
    time = {"tau": None, "dt": clock.dt, "end": None, "steps": clock.steps}
    qsvt = Qsvt(amplify=model.case.qsvt.amplify)
    return model.replaced(time=time, qsvt=dict(qsvt))


def as_judged(model: Model, clock: Clock) -> Model:
    """Do as `on_clock`, but give a coherent run `JUDGED_STEPS` even steps to the same end time.

    A coherent run's steps only set when it is saved, and do not change its result. With standard
    steps, its error and its price do not depend on them either. The result is `as_judged`.
    """
    model = on_clock(model, clock)
    if model.case.kvn.protocol != "coherent":
        return model
    time = {
        "dt": clock.duration / JUDGED_STEPS,
        "steps": JUDGED_STEPS,
        "stretch": 1,
        "save_every": 1,
        "save_steps": [],
    }
    return model.replaced(time=time)


def clock_of(model: Model) -> Clock:
    """Give the clock of a `model` that is `on_clock`."""
    assert model.case.time.dt
    return Clock.of(model.case, model.case.time.dt)


def times_of(model: Model) -> np.ndarray:
    """Give the time for which a `model` that is `on_clock` has evolved, at each saved step."""
    clock = clock_of(model)
    return clock.method_saved * clock.dt


def listing_seconds(model: Model) -> float:
    """Estimate the work of listing the system of a `model`: copying each template to each cell."""
    templates = len(model.lattice.templates) + SETUP_TEMPLATES
    return TEMPLATE_SECONDS * templates + BYTE_SECONDS * variables_need(model).memory


def planning_seconds(model: Model) -> float:
    """Estimate the work of listing the system of a `model`, and of choosing a route for it."""
    return ROUTE_SECONDS + listing_seconds(model)


def planned(model: Model, method: str, allowance: Allowance) -> Planned:
    """Choose the route of a run, without making it.

    Args:
        model: What is to be run.
        method: The method.
        allowance: What the planning is charged to.

    Raises:
        OverAllowanceError: If there is no room to plan the run, or the run is refused.
    """
    allowance.spend(planning_seconds(model), variables_need(model).memory)
    try:
        return route_for(model, method, allowance.memory)
    except TooLargeError:
        raise OverAllowanceError("it does not fit in this machine.") from None
    except KvnError as refusal:
        if isinstance(refusal, LongStepError) and model.case.kvn.protocol == "coherent":
            # The steps are those of `as_judged`, so the advice to shorten time.dt would not help.
            raise OverAllowanceError(
                "the grid's fastest waves turn too often in the run. Take fewer grid.points, "
                "or end the run sooner."
            ) from None
        raise OverAllowanceError(str(refusal)) from None


def run_states(model: Model, method: str, allowance: Allowance) -> np.ndarray:
    """Make a run, if there is room for it.

    Args:
        model: What is to be run.
        method: The method.
        allowance: What the run is charged to, at its estimated cost.

    Returns:
        The variables, less any background, over (saved step, variable).

    Raises:
        OverAllowanceError: If there is no room for the run.
        DivergedError: If it diverges.
    """
    route, cost = planned(model, method, allowance)
    allowance.spend(cost.seconds, cost.memory)
    with doing(f"running {method} at order {model.case.kvn.order}"):
        try:
            return saved_states(route)
        except KvnError as error:
            raise DivergedError(str(error)) from None


def _sizes_to_resolve(model: Model, number: Number | None, x: np.ndarray) -> np.ndarray:
    """Measure the parts of `x` that `rk4` must each resolve: the fields, and any observable."""
    sizes = field_sizes(model, x)
    if number is None:
        return sizes
    return np.append(sizes, abs(number.change(x)) / number.norm)


def classical_states(model: Model, allowance: Allowance) -> np.ndarray:
    """Solve a model by `rk4`, tightly enough to resolve any observable too.

    Args:
        model: What is to be solved.
        allowance: What each call of the equations is charged to, as it is made.

    Returns:
        The variables, less any background, over (saved step, variable).

    Raises:
        OverAllowanceError: If the allowance is too small, or runs out.
        KvnError: If `rk4` does not converge.
    """
    route, cost = planned(model, "rk4", allowance)
    problem = route.problem
    clock = problem.clock
    seconds_per_call = rhs_seconds(problem.system)
    stable_steps = problem.probe.rate * clock.duration / rk4.STABLE_PHASE
    fewest_steps = max(stable_steps, clock.saved_count)
    allowance.require(CALLS_PER_STEP * seconds_per_call * fewest_steps, cost.memory)

    def counted_rhs(x: np.ndarray) -> np.ndarray:
        allowance.spend(seconds_per_call)
        return problem.system.rhs(x)

    number = Number(model) if model.case.observable else None
    parts = partial(_sizes_to_resolve, model, number)
    steps = rk4.converged(counted_rhs, problem.initial, clock.dt, clock.method_saved, parts)
    with doing("solving by rk4"), np.errstate(all="ignore"):
        later_states = [x for _, x in steps]
    return np.array([problem.initial, *later_states])
