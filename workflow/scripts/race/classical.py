"""The race's classical side: each of four methods at the least work that meets the error."""

from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len

from kvn_plasma.core.rk4 import STAGES
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.plasma.upwind import COURANT
from kvn_plasma.models.templates import WEIGHTS
from scripts.race import pairs, spectral, stencils
from scripts.race.problem import FIELDS, FINE_POINTS, Flow

#: The operations that are counted for `upwind`, for one variable along one axis in one stage.
UPWIND_OPERATIONS = 8
#: The points per axis of the grid on which a stencil's work per cell is counted. All of them fit.
COUNTING_POINTS = 16
#: The spectral solver's grids are tried with the steps of a converged run, divided by this.
TRIAL_STEP_DIVISOR = 2
#: Its steps are then sought above those of the trial, divided by this.
FEWEST_STEP_DIVISOR = 3


class Entry(NamedTuple):
    """One method at one choice of its settings."""

    #: The points on each axis, or 0 for a method without a grid.
    points: int
    #: The counted operations for one answer.
    operations: float
    #: Makes the run, and gives its answers. For `pairs` that is all of them, at the cost of each.
    run: Callable[[], np.ndarray]


class Result(NamedTuple):
    """An entry that has been run."""

    entry: Entry
    #: The `Flow.error` of its answers.
    error: float


def by_pairs(flow: Flow) -> Entry:
    """Enter the sum over pairs of waves.

    It takes the density as uniform, so where the density varies it is only a control.
    """
    symbol = pairs.without_grid(flow.uniform.model(flow.fewest_points))
    pair_count = len(pairs.partners(flow.modes, flow.wanted[0]))
    work = pairs.operations(FIELDS, pair_count)
    return Entry(points=0, operations=work, run=partial(flow.by_pairs, symbol))


def by_spectral(flow: Flow, target: float) -> tuple[Entry, int]:
    """Enter the spectral solver, on the coarsest grid and then the fewest steps that suffice.

    Args:
        flow: The problem.
        target: The error that is allowed.

    Returns:
        The entry, and its number of steps.
    """

    def answers(points: int, steps: int) -> np.ndarray:
        return flow.spectral(points, steps)[-1]

    @cache
    def meets_target(points: int, steps: int) -> bool:
        with np.errstate(all="ignore"):  # too few steps are unstable
            return flow.error(answers(points, steps)) <= target

    fine_points = FINE_POINTS * flow.size
    fast_grids = [n for n in range(flow.fewest_points, fine_points) if n == next_fast_len(n)]
    ample_steps = flow.fine_steps // TRIAL_STEP_DIVISOR
    for points in fast_grids:
        if meets_target(points, ample_steps):
            break
    else:  # only the converged run will do
        points = fine_points
        ample_steps = flow.fine_steps

    fewest_steps = ample_steps // FEWEST_STEP_DIVISOR + 1
    # Bisection finds the first number of steps that meets the target, or else `ample_steps`.
    steps = bisect_left(range(ample_steps), True, fewest_steps, key=partial(meets_target, points))
    entry = Entry(points, spectral.operations(points, steps), partial(answers, points, steps))
    return entry, steps


def _finest_grid(flow: Flow, work: Callable[[int], float], allowed: float) -> int | None:
    """Find the most points per axis whose `work` is allowed, or None if too few hold the waves."""
    finest = None
    points = flow.fewest_points
    while work(points) <= allowed:
        finest = points
        points += 1
    return finest


def _finest_rk4_grid(flow: Flow, accuracy: int, steps: int, allowed: float) -> int | None:
    """Find the `_finest_grid` for the stencils of one `accuracy`."""
    model = model_of(flow.case(COUNTING_POINTS, accuracy))
    work_per_cell = stencils.operations(model, steps) / model.cells
    return _finest_grid(flow, lambda points: work_per_cell * points**3, allowed)


def by_rk4(flow: Flow, allowed: float, steps: int) -> list[Entry]:
    """Enter the circuit's own equations, with each stencil on the finest grid that it can afford.

    Args:
        flow: The problem.
        allowed: The most operations.
        steps: The number of RK4 steps.
    """

    def answers(model: Model) -> np.ndarray:
        return flow.answers(stencils.evolve(model, flow.duration, steps), model)

    entries = []
    for accuracy in WEIGHTS:
        points = _finest_rk4_grid(flow, accuracy, steps, allowed)
        if points is None:
            continue
        with suppress(KvnError):  # the stencil is wider than the grid
            model = flow.model(points, accuracy=accuracy)
            work = stencils.operations(model, steps)
            entries.append(Entry(points, work, partial(answers, model)))
    return entries


def upwind_operations(dimension: int, variables: int, cells_crossed: float) -> float:
    """Count the operations of an `upwind` run, in steps of four stages.

    Args:
        dimension: The number of axes.
        variables: N.
        cells_crossed: How many cells the signals along all axes together cross in the run.
    """
    steps = ceil(cells_crossed / COURANT)
    return float(STAGES) * steps * dimension * variables * UPWIND_OPERATIONS


def by_upwind(flow: Flow, allowed: float) -> list[Entry]:
    """Enter the paper's baseline on the finest grid within the `allowed` operations, if any is."""

    def work(points: int) -> float:
        # Light is the fastest signal, along each of three axes.
        cells_crossed = 3 * points * flow.duration / flow.length
        return upwind_operations(3, FIELDS * points**3, cells_crossed)

    def answers(points: int) -> np.ndarray:
        model = flow.model(points, continuity=False)
        ((_, state),) = model.upwind(flow.duration, 1)
        return flow.answers(state, model)

    points = _finest_grid(flow, work, allowed)
    if points is None:
        return []
    return [Entry(points, work(points), partial(answers, points))]


def results(flow: Flow, target: float) -> dict[str, Result]:
    """Run every method.

    `rk4` and `upwind` get the work that `spectral` needs. One that misses the target with that work
    has lost, so it is not refined further.

    Args:
        flow: The problem.
        target: The error that is allowed.

    Returns:
        Each method's most accurate entry. A method that can afford no grid is left out.
    """
    spectral_entry, steps = by_spectral(flow, target)
    entries_by_method = {
        "pairs": [by_pairs(flow)],
        "spectral": [spectral_entry],
        "rk4": by_rk4(flow, spectral_entry.operations, steps),
        "upwind": by_upwind(flow, spectral_entry.operations),
    }
    best = {}
    for method, entries in entries_by_method.items():
        tried = [Result(entry, flow.error(entry.run())) for entry in entries]
        if tried:
            best[method] = min(tried, key=lambda result: result.error)
    return best
