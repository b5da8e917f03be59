"""Each method's route and cost, and everything that can be refused before a run starts."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from math import prod

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.core.fock import count_states
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models import Model, model_of
from kvn_plasma.routes import ROUTES
from kvn_plasma.routes.advice import Check, advising, grids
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

#: In units of the fastest time scale. Beyond it a single step would seem to hang.
LONGEST_STEP = 5e4
#: States are numbered by 64-bit integers.
MOST_STATES = 2**63
#: Up to this many variables, a plan takes under about a second. Beyond, counts come first.
QUICK_VARIABLES = 10**5
#: The same for the entries of H, where α is taken from them.
QUICK_ENTRIES = 3 * 10**5


class LongStepError(KvnError):
    """A step of over `LONGEST_STEP`."""


def declined(model: Model, method: str) -> list[str]:
    """Why routes that are meant for this method and protocol cannot serve the model."""
    reasons = ((route.name, route.declines(model, method)) for route in ROUTES)
    return [f"the route '{name}' cannot serve it, as {why}" for name, why in reasons if why]


def _least(model: Model, method: str) -> Need:
    """A method's memory, from the counts alone."""
    base = variables_need(model)
    needs = filter(None, (route.least(model, method) for route in ROUTES))
    need = min(needs, default=base._replace(memory=BASE_BYTES))
    if base.memory > available_memory():  # no order or protocol helps
        return base
    return need._replace(memory=need.memory + base.memory)


def screen(model: Model, methods: Sequence[str]) -> None:
    """Refuse from the counts alone, before anything the size of the grid is built."""
    variables_need(model).require()
    for method in methods:
        if reason := model.declines(method):
            raise KvnError(f"methods: {reason}")
        if model.size > QUICK_VARIABLES:
            _least(model, method).require()
        states = count_states(model.size, model.case.kvn.order)
        if method in KVN_METHODS and states >= MOST_STATES:
            raise TooLargeError(
                f"{size_keys(model, 'kvn.order')}: {Decimal(states):.3g} states are past "
                "the limit of 2^63 that can be numbered."
            )


def _problem(model: Model, methods: Sequence[str], stored: Stored | None = None) -> Problem:
    screen(model, methods)
    with np.errstate(over="ignore"):
        energy = np.square(x := model.initial_state).sum()
    if not np.isfinite(energy) or (x.any() and not energy):
        size = "large" if energy else "small"
        raise KvnError(f"initial: the energy is too {size} for a float. Choose other units.")
    return Problem(model, stored)


def _fastest(problem: Problem, method: str, room: float) -> Route:
    """Of the routes that fit in so many bytes."""
    serving = []
    for route in (kind(problem, method) for kind in ROUTES):
        if route.serves():
            if route.preferred:
                return route
            serving.append(route)

    def rank(route: Route) -> tuple[float, float]:
        memory, seconds = route.cost()
        memory += variables_need(problem.model).memory
        # All that fit, with the saved steps, are equal in the first.
        return max(memory + problem.saved_memory, room), seconds

    return min(serving, key=rank)


def _alpha_from_matrix(problem: Problem, method: str) -> bool:
    uses_alpha = method in KVN_METHODS or problem.settings.time.dt is None
    return uses_alpha and problem.encoding.alpha_needs_matrix


def _route(problem: Problem, method: str, room: float = np.inf) -> tuple[Route, Cost]:
    model, available = problem.model, available_memory()
    for_alpha = 0.0
    if _alpha_from_matrix(problem, method):
        for_alpha = matrix_cost(problem.hamiltonian).memory
        space_need(model, for_alpha).require()
    if method in KVN_METHODS:
        _ = problem.encoding.alpha  # refuses a number below the norm
    if method == "qsvt":
        _ = problem.series  # refuses an R that is too small
    clock = problem.clock
    rate = stepped_rate(problem) if method == "spectral" else problem.probe.rate
    if rate * clock.dt > LONGEST_STEP:
        raise LongStepError(
            f"time: a step of {clock.dt:.3g} is far too long for fields that change in about "
            f"{1 / rate:.1e}. Set time.dt near that."
        )

    route = _fastest(problem, method, min(room, available))
    route.check()
    cost = route.cost()
    working = max(cost.memory, for_alpha) + variables_need(model).memory
    if working > available:
        notes = "".join(f" Also, {reason}." for reason in declined(model, method))
        raise TooLargeError(f"{route.refusal(working)}{notes}")
    memory = working + problem.saved_memory
    Need(memory, "time.save_every", f"saving a run of {clock.steps:,} steps").require()
    return route, Cost(memory, cost.seconds)


def route_for(model: Model, method: str, room: float = np.inf) -> tuple[Route, Cost]:
    """`choose_route` for a search, which has no time or use for advice with a `TooLargeError`.

    It prefers a route that fits in the search's `room`, in bytes, whatever the machine has.
    """
    return _route(_problem(model, [method]), method, room)


def _memory_unplanned(model: Model, method: str) -> float:
    """Of a grid that would take too long to plan, judged by a piece of it. It may be infinite."""
    case, cells = model.case, QUICK_VARIABLES / 3 * model.cells / model.size
    points = next((n for n in grids(model.shape) if prod(n) <= cells), None)
    if not points or not (case.time.dt or case.time.steps):  # the steps would follow α
        return np.inf
    piece = case.replaced(grid={"points": points, "spacing": case.grid.steps, "length": None})
    problem = _problem(model_of(piece), [method])
    if _alpha_from_matrix(problem, method):
        return np.inf
    route = _route(problem, method)[0]
    saved = saved_memory(model, problem.clock.saved_count)
    return route.memory_on(model) + variables_need(model).memory + saved


def _fitting(methods: Sequence[str], check: Callable[[Problem], object] | None = None) -> Check:
    """Whether these methods, and any further `check`, are known to fit in memory."""

    def fits(case: Case) -> None:
        if (model := model_of(case)).size > QUICK_VARIABLES:
            screen(model, methods)
            needs = (_memory_unplanned(model, method) for method in methods or ["rk4"])
            if check or any(2 * memory > available_memory() for memory in needs):
                raise TooLargeError
            return
        problem = _problem(model, methods)
        for method in methods:
            if _alpha_from_matrix(problem, method) and problem.hamiltonian.entries > QUICK_ENTRIES:
                raise TooLargeError
            _route(problem, method)
        if check:
            check(problem)

    return fits


def build_problem(
    case: Case | Model, methods: Sequence[str] = (), stored: Stored | None = None
) -> Problem:
    model = case if isinstance(case, Model) else model_of(case)
    with advising(model.case, _fitting(methods)):
        return _problem(model, methods, stored)


def choose_route(problem: Problem, method: str) -> tuple[Route, Cost]:
    """A method's route, and all that it costs. Raises if it would not fit, or cannot work."""
    with advising(problem.model.case, _fitting([method])):
        return _route(problem, method)


def build_for_matrix(case: Case) -> Problem:
    """A problem whose whole H fits in memory twice, as writing it needs."""

    def check(problem: Problem) -> None:
        hamiltonian = Hamiltonian(problem.system, problem.settings.kvn.order, problem.rescale)
        memory = 2 * matrix_cost(hamiltonian).memory
        space_need(problem.model, memory)._replace(what="the whole of H").require()

    with advising(case, _fitting((), check)):
        check(problem := _problem(model_of(case), ()))
    return problem


class Plan:
    """What running these methods on a case would take."""

    def __init__(self, case: Case, methods: Sequence[str], stored: Stored | None = None) -> None:
        with located(case.source), advising(case, _fitting(methods)):
            self.problem = _problem(model_of(case), methods, stored)
            chosen = {method: _route(self.problem, method) for method in methods}
        self.routes = {method: route for method, (route, _) in chosen.items()}
        self.costs = {method: cost for method, (_, cost) in chosen.items()}
