"""Run a method on a case, or on any interaction system."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from kvn_plasma.case.load import load_case, resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS, Method
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.errors import KvnError, collecting, located, warn
from kvn_plasma.routes.base import Route
from kvn_plasma.routes.cautions import cautions, drift_warnings, norm_drift
from kvn_plasma.routes.plan import build_problem, choose_route
from kvn_plasma.routes.problem import Problem, Stored
from kvn_plasma.support.progress import progress
from kvn_plasma.trajectory import Contents, contents_of

if TYPE_CHECKING:
    import xarray as xr

#: The equations conserve ‖x‖. A run has diverged when it grows by this factor.
DIVERGENCE = 1e6


def forewarnings(problem: Problem, method: str) -> list[str]:
    """What can be said against a run before it starts."""
    if method == "spectral":  # it has neither a grid's faults nor a model's, and knows its own
        return problem.clock.warnings
    messages = problem.clock.warnings + problem.model.warnings(problem.clock.duration)
    return messages + (cautions(problem, method) if method in KVN_METHODS else [])


def saved_states(route: Route) -> np.ndarray:
    """The variables, less any background, at each saved step. Raises if the run diverges."""
    problem, clock = route.problem, route.problem.clock
    rows = {int(step): row for row, step in enumerate(clock.method_saved)}
    states = np.empty((len(rows), problem.system.size))
    states[0] = problem.initial
    limit, done = DIVERGENCE**2 * (np.square(problem.initial).sum() or 1), 0
    steps = route.steps()  # a route that works ahead shows its own progress here
    with progress(route.method, clock.method_steps) as update, np.errstate(all="ignore"):
        for step, x in steps:
            if not np.square(x).sum() <= limit:
                shown = step / problem.settings.time.stretch
                raise KvnError(
                    f"{route.method} diverged at step {np.ceil(shown):.0f} of {clock.steps} "
                    f"(t = {shown * clock.dt:.4g}). Lower the time step or the fields, or raise "
                    "kvn.order."
                )
            if step in rows:
                states[rows[step]] = x
            update(step - done)
            done = step
    return states


def run_contents(route: Route, given: Sequence[str] = ()) -> Contents:
    """The trajectory of a chosen route. It keeps the warnings `given` so far, with its own."""
    problem, method, model = route.problem, route.method, route.problem.model
    source = model.case.source
    with collecting() as messages:
        for message in forewarnings(problem, method):
            warn(message, source)
        attrs: dict[str, Any] = {}
        drift = []
        if (fields := route.fields()) is None:
            states = saved_states(route)
            attrs["norm_drift"] = norm_drift(states)
            drift = drift_warnings(attrs["norm_drift"], method)
            states += model.uniform(model.background)
            fields = model.to_fields(states)
        for message in drift + model.outcome_warnings(fields):
            warn(message, source)
    attrs |= route.attributes() | {"method": method, "dt": problem.clock.dt}
    attrs["warnings"] = "\n".join(dict.fromkeys([*given, *messages]))
    return contents_of(model, fields, problem.clock.saved, attrs)


def run_route(route: Route, given: Sequence[str] = ()) -> xr.Dataset:
    return run_contents(route, given).dataset()


def _require_method(method: str, known: Sequence[str]) -> None:
    if method not in known:
        raise KvnError(f"method must be one of {', '.join(known)}, but is {method!r}.")


def timed_run(case: Case, method: str, stored: Stored | None = None) -> tuple[xr.Dataset, float]:
    """The trajectory, and the seconds that its route expected to take."""
    _require_method(method, get_args(Method))
    with located(case.source):
        with collecting() as of_data:
            problem = build_problem(case, [method], stored)
        route, cost = choose_route(problem, method)
        return run_route(route, [*case.warnings, *of_data]), cost.seconds


def simulate(case: Case, method: str, stored: Stored | None = None) -> xr.Dataset:
    return timed_run(case, method, stored)[0]


def as_case(case: Case | Mapping[str, Any] | Path | str) -> Case:
    """What the public functions accept: a file, a mapping with the same keys, or a loaded case."""
    if isinstance(case, Case):
        return case
    return resolve(dict(case)) if isinstance(case, Mapping) else load_case(case)


def run_case(case: Case | Mapping[str, Any] | Path | str, method: str = "expm") -> xr.Dataset:
    """Run one method on a case, given as a file, as a mapping with the same keys, or loaded.

    >>> case = {"grid": {"points": 4}, "initial": {"u_x": 1}, "time": {"dt": 0.5, "steps": 2}}
    >>> round(float(run_case(case, "rk4").u_x[-1, 0]), 6)  # cos(1)
    0.540302
    """
    return simulate(as_case(case), method)


def solve(
    system: InteractionSystem,
    initial: ArrayLike,
    method: str = "expm",
    *,
    time: Mapping[str, Any],
    kvn: Mapping[str, Any] | None = None,
    qsvt: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Solve dx/dt = system.rhs(x) from `initial`, by any method but `upwind`.

    `time`, `kvn` and `qsvt` take the keys of a case file. The result has `state` over
    (time, variable).

    >>> oscillator = InteractionSystem(2, [([0, 1], [1, -1])])
    >>> solve(oscillator, [0, 1], "qsvt", time={"dt": 0.5, "steps": 2}).state.values[-1].round(6)
    array([0.841471, 0.540302])
    """
    return run_case(system.case(initial, time=time, kvn=kvn, qsvt=qsvt), method)
