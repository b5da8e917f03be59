"""The seeded generator: problem k of a seed is always the same."""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.random import Generator

from benchmarks.audit import equations, plasmas, shapes
from benchmarks.audit.measures import strength
from benchmarks.audit.problem import Box, Problem, System
from benchmarks.audit.shapes import Pattern, log_uniform, one_of, uniform
from benchmarks.audit.solver import solve
from benchmarks.audit.truth import FAINT

Family = Callable[[Generator, Box, float], System]

#: The chance of 0, 1 and 2 axes.
DIMENSIONS = (0.15, 0.75, 0.1)
#: What is drawn for each number of axes. One that is listed twice is twice as likely.
FAMILIES: dict[int, list[Family]] = {
    0: [equations.top, equations.oscillators, equations.weak_beside_strong],
    1: [
        *[plasmas.electrostatic] * 3,
        *[plasmas.light] * 3,
        *[plasmas.magnetised] * 2,
        *[equations.burgers] * 2,
        equations.advection,
        equations.kdv,
        equations.three_wave,
        equations.sound,
        equations.shallow_water,
        equations.spin_wave,
    ],
    2: [plasmas.light, plasmas.magnetised, equations.burgers, equations.sound],
}
PATTERNS = {
    1: [*[shapes.wave] * 3, shapes.two_waves, *[shapes.pulse] * 2],
    2: [*[shapes.wave] * 2, shapes.hill],
}
POINTS = {1: (8, 9, 12, 16, 16, 20, 24, 32, 48), 2: (6, 7, 8)}
#: The most variables at which a run of each order takes about a second.
MOST_VARIABLES = {1: np.inf, 2: 350, 3: 64}
#: How often an observable is drawn to find one that is not 0.
ATTEMPTS = 20


def _grid(rng: Generator, axes: int) -> tuple[dict[str, Any], Box]:
    """The case's `grid`, and its box."""
    lengths = [one_of(rng, (2 * np.pi, log_uniform(rng, 2, 30))) for _ in range(axes)]
    grid: dict[str, Any] = {
        "points": [one_of(rng, POINTS[axes]) for _ in range(axes)],
        "length": lengths,
    }
    # The widest stencils need more points than the smallest grids have.
    grid["accuracy"] = one_of(rng, (2, 4, 6) if min(grid["points"]) >= 16 else (2, 2, 4))
    origin = [-length / 2 for length in lengths]
    if rng.random() < 0.4:
        origin = [one_of(rng, (0.0, uniform(rng, -5, 5))) for _ in range(axes)]
        grid["origin"] = origin
    return grid, Box(tuple(lengths), tuple(origin))


def _amplitude(rng: Generator, system: System) -> float:
    """From 1e-8 to strong. The top two decades get a further share, as orders matter there."""
    highest = min(system.strongest, 1.0)
    return log_uniform(rng, highest / 100 if rng.random() < 0.3 else 1e-8, highest)


def _end_time(rng: Generator, system: System, amplitude: float) -> float:
    """Up to a period of the waves, and mostly a small part of a nonlinear time."""
    ends = []
    if system.frequency or rng.random() < 0.5:
        ends.append(uniform(rng, 0.5, 6) / (system.frequency or 1))
    if system.nonlinearity:
        steepening = log_uniform(rng, 0.03, 0.3) if rng.random() < 0.85 else uniform(rng, 0.3, 0.7)
        ends.append(steepening / (system.nonlinearity * amplitude))
    return min(ends)


def _time(rng: Generator, dt: float, steps: int) -> dict[str, Any]:
    """The case's `time`, in either of its forms."""
    lengths: list[dict[str, float]] = [{"steps": steps}, {"end": dt * steps}]
    time = {"dt": dt} | one_of(rng, lengths)
    if rng.random() < 0.25:
        time["save_every"] = one_of(rng, (2, 3, steps))
    return time


def _kvn(rng: Generator, variables: int, amplitude: float) -> dict[str, Any]:
    """Settings as a user might first guess them, good or bad."""
    orders = [order for order in (1, 2, 2, 2, 3) if variables <= MOST_VARIABLES[order]]
    rescales = ["auto", "auto", 1.0, log_uniform(rng, 0.3 / amplitude, 300 / amplitude)]
    return {
        "protocol": "coherent" if rng.random() < 0.85 else "reencode",
        "order": one_of(rng, orders),
        "rescale": one_of(rng, rescales),
        "background": one_of(rng, ("none", "mean")),
    }


def _mode(rng: Generator, pattern: Pattern, points: Sequence[int]) -> list[int]:
    """The initial mode, a harmonic, one at the grid's limit, or any that the grid holds."""
    limits = [(count - 1) // 2 for count in points]
    harmonic = [one_of(rng, (1, 1, -1, 2, 2, 2, 3)) * mode for mode in pattern.mode]
    anywhere = [int(rng.integers(limit + 1)) for limit in limits]
    mode = one_of(rng, [harmonic, harmonic, harmonic, limits, anywhere])
    return np.clip(mode, np.negative(limits), limits).tolist()


def _point(rng: Generator, pattern: Pattern, box: Box) -> list[float]:
    """Anywhere in the box, but more often than not near a pulse."""
    if pattern.centre and rng.random() < 0.7:
        reach = 3 / pattern.wavenumber
        return [uniform(rng, centre - reach, centre + reach) for centre in pattern.centre]
    sides = zip(box.origin, box.lengths, strict=True)
    return [uniform(rng, first, first + length) for first, length in sides]


def _observable(rng: Generator, problem: Problem, pattern: Pattern) -> tuple[str, dict[str, Any]]:
    """The kind of a number, and the case's `observable`."""
    field = {"field": one_of(rng, list(problem.system.scales))}
    if not problem.box.lengths:
        return "value", field
    kind = one_of(rng, ("mode", "mode", "mode", "mode", "mode", "point", "point", "mean"))
    if kind == "point":
        return kind, field | {"point": _point(rng, pattern, problem.box)}
    points = problem.case["grid"]["points"]
    mode = _mode(rng, pattern, points) if kind == "mode" else [0] * len(points)
    return kind, field | {"mode": mode}


def _with_observable(rng: Generator, problem: Problem, pattern: Pattern) -> Problem:
    """The problem with a number that is not 0. A few keep their first, to see that 0 is refused."""
    attempts = 1 if rng.random() < 0.05 else ATTEMPTS
    for _ in range(attempts):
        kind, observable = _observable(rng, problem, pattern)
        case = problem.case | {"observable": observable}
        asked = problem._replace(tags=(*problem.tags, kind), case=case)
        if strength(solve(asked, 0), problem.system, observable) > FAINT:
            break
    return asked


def _initial_texts(problem: Problem) -> dict[str, str]:
    """The case's `initial`, with the background."""
    formulas = dict(problem.initial)
    for field, value in problem.system.background.items():
        mean = shapes.constant(value)
        formulas[field] = shapes.added(mean, formulas[field]) if field in formulas else mean
    return {field: formula.text for field, formula in formulas.items()}


def draw(seed: int, index: int) -> Problem:
    """Problem `index` of a seed."""
    rng = np.random.default_rng([seed, index])
    axes = int(rng.choice(len(DIMENSIONS), p=DIMENSIONS))
    case: dict[str, Any] = {}
    points = []
    box = Box()
    pattern = shapes.numbers(rng)
    if axes:
        case["grid"], box = _grid(rng, axes)
        points = case["grid"]["points"]
        pattern = one_of(rng, PATTERNS[axes])(rng, box, points)
    family = one_of(rng, FAMILIES[axes])
    system = family(rng, box, pattern.wavenumber)

    amplitude = _amplitude(rng, system)
    initial = {
        field: shapes.scaled(float(f"{share * amplitude:.3g}"), pattern.draw())
        for field, share in system.excited.items()
    }
    steps = one_of(rng, (1, 2, 3, 5, 8, 12, 20))
    dt = float(f"{_end_time(rng, system, amplitude) / steps:.3g}")
    tags = (family.__name__, f"{axes}D" if axes else "ODE", pattern.name)
    problem = Problem(tags, case, system, box, initial, pattern.bandwidth, dt, steps)

    case |= system.sections
    case["initial"] = _initial_texts(problem)
    case["time"] = _time(rng, dt, steps)
    case["kvn"] = _kvn(rng, prod(points) * len(system.scales), amplitude)
    if rng.random() < 0.15:
        return problem._replace(tags=(*tags, "no observable"))
    return _with_observable(rng, problem, pattern)
