"""Running a method on a case, or on any interaction system, to make a trajectory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from kvn_plasma.case.load import load_case, resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS, Method
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.errors import KvnError, collecting, located, warn
from kvn_plasma.routes.base import Attributes, Route
from kvn_plasma.routes.cautions import cautions, drift_warnings, norm_drift
from kvn_plasma.routes.plan import build_problem, choose_route
from kvn_plasma.routes.problem import Problem, Stored
from kvn_plasma.support.progress import progress
from kvn_plasma.trajectory import Contents, contents_of

if TYPE_CHECKING:
    import xarray as xr

#: The equations conserve ‖x‖. A run has diverged when it grows by this factor.
DIVERGENCE = 1e6

#: What the public functions take as a case: a loaded one, a mapping with its keys, or its file.
CaseLike = Case | Mapping[str, Any] | Path | str


class Run(NamedTuple):
    """A trajectory, with the work that went into it."""

    trajectory: xr.Dataset
    #: The seconds that its route was expected to take. No clock is read.
    seconds: float


def as_case(case: CaseLike) -> Case:
    """Load and check a `case` that is a file or a mapping. Raises `KvnError` if it is bad."""
    if isinstance(case, Case):
        return case
    if isinstance(case, Mapping):
        return resolve(dict(case))
    return load_case(case)


def forewarnings(problem: Problem, method: str) -> list[str]:
    """List what can be said against a run of `problem` by `method`, before it starts."""
    messages = problem.clock.warnings
    if method == "spectral":  # it has no grid's or model's error, and gives its own warnings
        return messages
    messages += problem.model.warnings(problem.clock.duration)
    if method in KVN_METHODS:
        messages += cautions(problem, method)
    return messages


def _divergence(route: Route, method_step: int) -> KvnError:
    clock = route.problem.clock
    step = method_step / route.problem.settings.time.stretch
    return KvnError(
        f"{route.method} diverged at step {np.ceil(step):.0f} of {clock.steps} "
        f"(t = {step * clock.dt:.4g}). Lower the time step or the fields, or raise kvn.order."
    )


def saved_states(route: Route) -> np.ndarray:
    """Make a route's steps, and show their progress.

    Returns:
        The variables, less any background, over (saved step, variable).

    Raises:
        KvnError: If the run diverges.
    """
    problem = route.problem
    clock = problem.clock
    row_of_step = {int(step): row for row, step in enumerate(clock.method_saved)}
    states = np.empty((len(row_of_step), problem.system.size))
    states[0] = problem.initial
    largest_energy = DIVERGENCE**2 * (np.square(problem.initial).sum() or 1)
    steps_done = 0
    steps = route.steps()  # `sectors` does all its work in this call, and shows its own progress
    with progress(route.method, clock.method_steps) as update, np.errstate(all="ignore"):
        for step, x in steps:
            if not np.square(x).sum() <= largest_energy:  # so written that NaN fails too
                raise _divergence(route, step)
            if step in row_of_step:
                states[row_of_step[step]] = x
            update(step - steps_done)
            steps_done = step
    return states


def run_contents(route: Route, earlier_warnings: Sequence[str] = ()) -> Contents:
    """Run a chosen route, and give its warnings.

    Args:
        route: The route.
        earlier_warnings: Those of reading the case. The trajectory keeps them with the run's own.

    Returns:
        The trajectory, before it is a dataset.

    Raises:
        KvnError: If the run diverges.
    """
    problem = route.problem
    model = problem.model
    attributes: Attributes = {}
    with collecting() as own_warnings:
        for message in forewarnings(problem, route.method):
            warn(message, model.case.source)
        outcome = []
        fields = route.fields()
        if fields is None:
            states = saved_states(route)
            drift = norm_drift(states)
            attributes["norm_drift"] = drift
            outcome = drift_warnings(drift, route.method)
            states += model.uniform(model.background)
            fields = model.to_fields(states)
        for message in outcome + model.outcome_warnings(fields):
            warn(message, model.case.source)
    distinct_warnings = dict.fromkeys([*earlier_warnings, *own_warnings])
    attributes |= route.attributes()
    attributes["method"] = route.method
    attributes["dt"] = problem.clock.dt
    attributes["warnings"] = "\n".join(distinct_warnings)
    return contents_of(model, fields, problem.clock.saved, attributes)


def run_route(route: Route, earlier_warnings: Sequence[str] = ()) -> xr.Dataset:
    """Make the trajectory of `run_contents` as a dataset."""
    return run_contents(route, earlier_warnings).dataset()


def planned_run(case: Case, method: str, stored: Stored | None = None) -> Run:
    """Plan a run and make it. The seconds that come with it are the plan's estimate.

    Args:
        case: The case.
        method: The method.
        stored: Files that the run may read in place of computing them.

    Raises:
        KvnError: If the method is unknown, or the run cannot work, would not fit or diverges.
    """
    methods = get_args(Method)
    if method not in methods:
        raise KvnError(f"method must be one of {', '.join(methods)}, but is {method!r}.")
    with located(case.source):
        with collecting() as data_warnings:
            problem = build_problem(case, [method], stored)
        route, cost = choose_route(problem, method)
        trajectory = run_route(route, [*case.warnings, *data_warnings])
    return Run(trajectory, cost.seconds)


def simulate(case: Case, method: str, stored: Stored | None = None) -> xr.Dataset:
    """Make the trajectory of `planned_run` alone."""
    return planned_run(case, method, stored).trajectory


def run_case(case: CaseLike, method: str = "expm") -> xr.Dataset:
    """Run one method on a case.

    Args:
        case: The path of a case file, a mapping with the same keys, or a loaded case.
            docs/case-reference.md lists the keys. Any `runs` or `scan` are not run: choose one run
            with `load_case(path, run)`.
        method: "expm" is the exact exponential of the KvN Hamiltonian, "qsvt" is the quantum
            algorithm's polynomial in it, and "carleman" is their limit at a large Λ. "rk4" solves
            the same equations classically on the same grid, "upwind" is the paper's classical
            scheme for a plasma, and "spectral" is the converged solution of the true equations.

    Returns:
        The trajectory: each physical field over (time, x[, y[, z]]), or `state` over
        (time, variable) for the case of an `InteractionSystem`. Its attributes say how it was made.

    Raises:
        KvnError: If the case or the method is bad, or the run would not fit in memory or diverges.

    Warns:
        KvnWarning: If the run may not mean what its author expects.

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
    """Solve dx/dt = system.rhs(x).

    Args:
        system: The equations.
        initial: The value of each variable at time 0.
        method: Any method of `run_case` but "upwind".
        time: The keys of a case's section `time`, such as `{"dt": 0.1, "end": 20}`.
        kvn: The keys of its section `kvn`, such as `{"order": 3}`.
        qsvt: The keys of its section `qsvt`.

    Returns:
        The trajectory, with `state` over (time, variable).

    Raises:
        KvnError: If an argument is bad, or the run would not fit in memory or diverges.

    >>> oscillator = InteractionSystem(2, [([0, 1], [1, -1])])
    >>> solve(oscillator, [0, 1], "qsvt", time={"dt": 0.5, "steps": 2}).state.values[-1].round(6)
    array([0.841471, 0.540302])
    """
    case = system.case(initial, time=time, kvn=kvn, qsvt=qsvt)
    return run_case(case, method)
