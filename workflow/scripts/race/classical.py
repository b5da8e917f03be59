"""The classical side: each method at the least work that meets the error."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import count, takewhile
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len

from kvn_plasma.errors import KvnError
from kvn_plasma.models import model_of
from kvn_plasma.models.plasma.upwind import COURANT
from kvn_plasma.models.templates import WEIGHTS
from scripts.race import pairs, spectral, stencils
from scripts.race.problem import FIELDS, FINE_POINTS, Flow

#: For one variable along one axis, in one stage.
UPWIND_OPERATIONS = 8


class Entry(NamedTuple):
    points: int
    operations: float
    #: Makes the run, and gives its answers. For `pairs` that is all of them, at the cost of each.
    run: Callable[[], np.ndarray]


def by_pairs(flow: Flow) -> Entry:
    """It takes the density as uniform, so where that varies it is a control."""
    symbol = pairs.without_grid(flow.uniform.model(2 * flow.size + 1))
    work = pairs.operations(FIELDS, len(pairs.partners(flow.modes, flow.wanted[0])))
    return Entry(0, work, partial(flow.by_pairs, symbol))


def by_spectral(flow: Flow, target: float) -> tuple[Entry, int]:
    """The coarsest grid that meets the target, and then the fewest steps."""

    @cache
    def meets(points: int, steps: int) -> bool:
        with np.errstate(all="ignore"):
            return flow.error(flow.spectral(points, steps)[-1]) <= target

    grids = [n for n in range(2 * flow.size + 1, FINE_POINTS * flow.size) if n == next_fast_len(n)]
    ample = flow.fine_steps // 2
    points = next((n for n in grids if meets(n, ample)), None)
    if points is None:
        points, ample = FINE_POINTS * flow.size, flow.fine_steps
    steps = bisect_left(range(ample), True, ample // 3 + 1, key=partial(meets, points))
    work = spectral.operations(points, steps)
    return Entry(points, work, lambda: flow.spectral(points, steps)[-1]), steps


def _finest(flow: Flow, work: Callable[[int], float], allowed: float) -> list[int]:
    """The finest grid within that work, if any holds the initial waves."""
    return [*takewhile(lambda points: work(points) <= allowed, count(2 * flow.size + 1))][-1:]


def by_rk4(flow: Flow, allowed: float, steps: int) -> Iterator[Entry]:
    """The circuit's own equations, with each stencil on the finest grid within that work."""
    for accuracy in WEIGHTS:
        model = model_of(flow.case(16, accuracy))
        each = stencils.operations(model, steps) / model.cells
        for points in _finest(flow, lambda n, each=each: each * n**3, allowed):  # type: ignore[misc]
            with suppress(KvnError):  # the stencil is wider than the grid
                model = flow.model(points, accuracy=accuracy)
                yield Entry(
                    points,
                    stencils.operations(model, steps),
                    lambda m=model: flow.answers(stencils.evolve(m, flow.duration, steps), m),  # type: ignore[misc]
                )


def upwind_operations(dimension: int, variables: int, cells_crossed: float) -> float:
    """Of a run in which the signals along all axes together cross so many cells."""
    return 4.0 * ceil(cells_crossed / COURANT) * dimension * variables * UPWIND_OPERATIONS


def by_upwind(flow: Flow, allowed: float) -> Iterator[Entry]:
    """On the finest grid within that work."""

    def work(points: int) -> float:
        return upwind_operations(3, FIELDS * points**3, 3 * points * flow.duration / flow.length)

    def run(points: int) -> np.ndarray:
        model = flow.model(points, continuity=False)
        ((_, state),) = model.upwind(flow.duration, 1)
        return flow.answers(state, model)

    for points in _finest(flow, work, allowed):
        yield Entry(points, work(points), partial(run, points))


def entries(flow: Flow, target: float) -> dict[str, tuple[Entry, float]]:
    """Each method's, with its error. One that misses the target at the work of `spectral` has
    lost, so it is not refined further."""
    best, steps = by_spectral(flow, target)
    methods = {
        "pairs": [by_pairs(flow)],
        "spectral": [best],
        "rk4": [*by_rk4(flow, best.operations, steps)],
        "upwind": [*by_upwind(flow, best.operations)],
    }
    return {
        name: min(((entry, flow.error(entry.run())) for entry in tried), key=lambda e: e[1])
        for name, tried in methods.items()
        if tried
    }
