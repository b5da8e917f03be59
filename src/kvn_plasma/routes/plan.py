"""The choice of each method's route, and every refusal that can come before a run starts."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from math import prod
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.core.fock import count_states
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models import Model, model_of
from kvn_plasma.routes import ROUTES
from kvn_plasma.routes.advice import Check, advising, smaller_grids
from kvn_plasma.routes.base import Route
from kvn_plasma.routes.cost import (
    BASE_BYTES,
    Cost,
    Need,
    TooLargeError,
    matrix_cost,
    saved_memory,
    size_keys,
    space_need,
    variables_need,
)
from kvn_plasma.routes.problem import Problem, Stored
from kvn_plasma.routes.spectral import stepped_rate
from kvn_plasma.support.memory import available_memory

#: The longest step, in units of the fastest time scale. A longer one would seem to hang.
LONGEST_STEP = 5e4
#: States are numbered by 64-bit integers.
MOST_STATES = 2**63
#: Up to this many variables, a plan takes under about a second. Beyond, counts come first.
QUICK_VARIABLES = 10**5
#: The same limit for the entries of H, where α is taken from them.
QUICK_ENTRIES = 3 * 10**5
#: Memory that is extrapolated from a piece of the grid must fit this many times to be trusted.
EXTRAPOLATION_MARGIN = 2


class LongStepError(KvnError):
    """The refusal of a step that is longer than `LONGEST_STEP`."""


class Planned(NamedTuple):
    """A method's route, with all that the run costs: its system and its saved steps too."""

    route: Route
    cost: Cost


def declined(model: Model, method: str) -> list[str]:
    """Say why each route that is meant for this `method` and protocol cannot serve the `model`."""
    clauses = []
    for route in ROUTES:
        reason = route.declines(model, method)
        if reason:
            clauses.append(f"the route '{route.name}' cannot serve it, as {reason}")
    return clauses


def _least_need(model: Model, method: str) -> Need:
    """Estimate a method's memory on its leanest route, from the counts alone."""
    system = variables_need(model)
    needs = [route.least_need(model, method) for route in ROUTES]
    leanest = min(filter(None, needs), default=system._replace(memory=BASE_BYTES))
    if system.memory > available_memory():  # no order or protocol helps
        return system
    return leanest._replace(memory=leanest.memory + system.memory)


def _screen(model: Model, methods: Sequence[str]) -> None:
    """Refuse what the counts alone rule out, before anything the size of the grid is built."""
    variables_need(model).require()
    for method in methods:
        reason = model.declines(method)
        if reason:
            raise KvnError(f"methods: {reason}")
        if model.size > QUICK_VARIABLES:
            _least_need(model, method).require()
        states = count_states(model.size, model.case.kvn.order)
        if method in KVN_METHODS and states >= MOST_STATES:
            raise TooLargeError(
                f"{size_keys(model, 'kvn.order')}: {Decimal(states):.3g} states are past "
                "the limit of 2^63 that can be numbered."
            )


def _screened_problem(
    model: Model, methods: Sequence[str], stored: Stored | None = None
) -> Problem:
    """Make a model's problem, unless its counts or its initial energy rule it out."""
    _screen(model, methods)
    with np.errstate(over="ignore"):
        x = model.initial_state
        energy = np.square(x).sum()
    underflows = x.any() and not energy
    if not np.isfinite(energy) or underflows:
        size = "small" if underflows else "large"
        raise KvnError(f"initial: the energy is too {size} for a float. Choose other units.")
    return Problem(model, stored)


def _best_route(problem: Problem, method: str, room: float) -> Route:
    """Choose a preferred route, or the fastest that fits in `room` bytes, or else the leanest."""
    serving = []
    for route_class in ROUTES:
        route = route_class(problem, method)
        if route.serves():
            if route.preferred:
                return route
            serving.append(route)

    def rank(route: Route) -> tuple[float, float]:
        cost = route.cost()
        memory = cost.memory + variables_need(problem.model).memory + problem.saved_memory
        # max(memory, room) is the same for all routes that fit, so among them the time decides.
        return max(memory, room), cost.seconds

    return min(serving, key=rank)


def _alpha_needs_matrix(problem: Problem, method: str) -> bool:
    """Tell whether H must be built to find α, for the method itself or for its time step."""
    uses_alpha = method in KVN_METHODS or problem.settings.time.dt is None
    return uses_alpha and problem.encoding.alpha_needs_matrix


def _check_settings(problem: Problem, method: str) -> None:
    """Refuse an α, an R or a time step that no route could run."""
    if method in KVN_METHODS:
        _ = problem.encoding.alpha  # refuses a number below the norm
    if method == "qsvt":
        _ = problem.series  # refuses an R that is too small
    dt = problem.clock.dt
    rate = stepped_rate(problem) if method == "spectral" else problem.probe.rate
    if rate * dt > LONGEST_STEP:
        raise LongStepError(
            f"time: a step of {dt:.3g} is far too long for fields that change in about "
            f"{1 / rate:.1e}. Set time.dt near that."
        )


def _plan(problem: Problem, method: str, room: float = np.inf) -> Planned:
    """Choose a route, and refuse the run if it cannot work or would not fit in memory."""
    model = problem.model
    available = available_memory()
    memory_for_alpha = 0.0
    if _alpha_needs_matrix(problem, method):
        memory_for_alpha = matrix_cost(problem.hamiltonian).memory
        space_need(model, memory_for_alpha).require()
    _check_settings(problem, method)

    route = _best_route(problem, method, min(room, available))
    route.check()
    cost = route.cost()
    working_memory = max(cost.memory, memory_for_alpha) + variables_need(model).memory
    if working_memory > available:
        notes = "".join(f" Also, {reason}." for reason in declined(model, method))
        raise TooLargeError(f"{route.refusal(working_memory)}{notes}")
    memory = working_memory + problem.saved_memory
    Need(memory, "time.save_every", f"saving a run of {problem.clock.steps:,} steps").require()
    return Planned(route, Cost(memory, cost.seconds))


def _extrapolated_memory(model: Model, method: str) -> float:
    """Estimate the bytes for a grid that is too slow to plan, from a piece of it.

    The estimate is infinite where a piece would not behave as the whole does.
    """
    case = model.case
    most_cells = QUICK_VARIABLES / 3 * model.cells / model.size
    points = next((n for n in smaller_grids(model.shape) if prod(n) <= most_cells), None)
    steps_follow_alpha = not (case.time.dt or case.time.steps)
    if not points or steps_follow_alpha:
        return np.inf
    piece = case.replaced(grid={"points": points, "spacing": case.grid.steps, "length": None})
    problem = _screened_problem(model_of(piece), [method])
    if _alpha_needs_matrix(problem, method):
        return np.inf
    route = _plan(problem, method).route
    saved = saved_memory(model, problem.clock.saved_count)
    return route.memory_on(model) + variables_need(model).memory + saved


def _fit_check(methods: Sequence[str], further: Callable[[Problem], object] | None = None) -> Check:
    """Make the quick test that an advised case must pass: the methods fit, and `further` passes.

    What cannot be told quickly counts as too large.
    """

    def check_large(model: Model) -> None:
        _screen(model, methods)
        if further:
            raise TooLargeError
        for method in methods or ["rk4"]:
            if EXTRAPOLATION_MARGIN * _extrapolated_memory(model, method) > available_memory():
                raise TooLargeError

    def check_small(model: Model) -> None:
        problem = _screened_problem(model, methods)
        for method in methods:
            if _alpha_needs_matrix(problem, method) and problem.hamiltonian.entries > QUICK_ENTRIES:
                raise TooLargeError
            _plan(problem, method)
        if further:
            further(problem)

    def check(case: Case) -> None:
        model = model_of(case)
        if model.size > QUICK_VARIABLES:
            check_large(model)
        else:
            check_small(model)

    return check


def build_problem(
    case: Case | Model, methods: Sequence[str] = (), stored: Stored | None = None
) -> Problem:
    """Make the problem of a case, unless it is plainly too large.

    Args:
        case: The case, or its model.
        methods: The methods that are to run on it.
        stored: Files that it may read in place of computing them.

    Raises:
        KvnError: If the counts rule out one of the methods. The message says what would fit.
    """
    model = case if isinstance(case, Model) else model_of(case)
    with advising(model.case, _fit_check(methods)):
        return _screened_problem(model, methods, stored)


def choose_route(problem: Problem, method: str) -> Planned:
    """Choose the route by which `method` runs on `problem`.

    Raises:
        KvnError: If the run cannot work, or would not fit. The message says what would.
    """
    with advising(problem.model.case, _fit_check([method])):
        return _plan(problem, method)


def route_for(model: Model, method: str, room: float = np.inf) -> Planned:
    """Choose a route for a search. Unlike `choose_route`, it does not look for what would fit.

    Args:
        model: What is to be run.
        method: The method.
        room: The search's memory in bytes. A route that fits in it is preferred, whatever the
            machine has.

    Raises:
        TooLargeError: If the run would not fit in the machine.
        KvnError: If it cannot work.
    """
    return _plan(_screened_problem(model, [method]), method, room)


def build_for_matrix(case: Case) -> Problem:
    """Make the problem of a case whose whole H is to be written, and so must fit in memory twice.

    Raises:
        KvnError: If it does not. The message says what would fit.
    """

    def require_room(problem: Problem) -> None:
        hamiltonian = Hamiltonian(problem.system, problem.settings.kvn.order, problem.rescale)
        memory = 2 * matrix_cost(hamiltonian).memory
        need = space_need(problem.model, memory)
        need._replace(what="the whole of H").require()

    with advising(case, _fit_check((), require_room)):
        problem = _screened_problem(model_of(case), ())
        require_room(problem)
    return problem


class Plan:
    """What running several methods on one case would take.

    Args:
        case: The case.
        methods: The methods.
        stored: Files that the runs may read in place of computing them.

    Attributes:
        problem: The problem that the methods share.
        routes: Each method's route.
        costs: Each method's cost.

    Raises:
        KvnError: If a method cannot work, or would not fit. The message says what would.
    """

    def __init__(self, case: Case, methods: Sequence[str], stored: Stored | None = None) -> None:
        with located(case.source), advising(case, _fit_check(methods)):
            self.problem = _screened_problem(model_of(case), methods, stored)
            plans = {method: _plan(self.problem, method) for method in methods}
        self.routes = {method: planned.route for method, planned in plans.items()}
        self.costs = {method: planned.cost for method, planned in plans.items()}
