"""A pseudo-spectral solver that shares no code with the library.

Its steps are fixed, and stable for the shortest wave. Their error then stays in the modes where
it arose, so only rounding limits how weak a harmonic can be resolved.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import next_fast_len
from scipy.integrate import solve_ivp

from benchmarks.audit.problem import Equations, Fields, Problem, Space

#: The step times the fastest rate. DOP853 is stable up to about 5.9.
COURANT = 3
#: The fewest steps, which resolve the few radians that the initial waves turn by.
LEAST_STEPS = 8
#: The fewest times that are kept. A number's largest size among them is within 1% of its peak.
LEAST_TIMES = 128
#: Each level has this many times the points and the steps of the last.
REFINEMENT = 1.5
#: Power iterations for the fastest rate, which `COURANT` leaves room to underestimate.
ITERATIONS = 12

#: Rates of change of an array over (field, ..., *points).
Rates = Callable[[np.ndarray], np.ndarray]


class Solution(NamedTuple):
    """Fields over (time, *points), at evenly spaced times that hold every step of the case."""

    space: Space
    fields: Fields

    def at_steps(self, steps: np.ndarray, last: int) -> "Solution":
        """At these of the case's steps, of which `last` is the end."""
        times = len(next(iter(self.fields.values())))
        rows = steps * ((times - 1) // last)
        return Solution(self.space, {name: values[rows] for name, values in self.fields.items()})


def space_of(problem: Problem, level: int) -> Space:
    """Points that hold the initial fields and the observable already at level 0."""
    asked = (problem.observable or {}).get("mode") or problem.bandwidth
    highest = np.maximum(problem.bandwidth, np.abs(asked))
    counts = [ceil((3 * mode + 9) * REFINEMENT**level) for mode in highest]
    return Space(problem.box, [next_fast_len(count, real=True) for count in counts])


def _stacked(
    fields: Mapping[str, ArrayLike], names: Sequence[str], shape: tuple[int, ...]
) -> np.ndarray:
    """The fields as one array over (field, *shape). One that is left out is 0."""
    return np.stack([np.broadcast_to(fields.get(name, 0.0), shape) for name in names])


def _rates(equations: Equations, names: Sequence[str], space: Space) -> Rates:
    """The equations as a function of one array."""

    def rates(state: np.ndarray) -> np.ndarray:
        """The rate of each field."""
        found = equations.rates(dict(zip(names, state, strict=True)), space)
        return np.stack([found[name] for name in names])

    return rates


def _fastest_rate(rates: Rates, state: np.ndarray) -> float:
    """The spectral radius of the Jacobian, which a central difference of a quadratic gives."""
    size = np.linalg.norm(state)
    probe = np.random.default_rng(0).standard_normal(state.shape)
    growth = []
    for _ in range(ITERATIONS):
        probe *= size / np.linalg.norm(probe)
        probe = (rates(state + probe) - rates(state - probe)) / 2
        growth.append(np.linalg.norm(probe) / size)
        if not growth[-1]:
            return 0.0
    # A wave passes between two fields, whose units may differ.
    return float(np.sqrt(growth[-1] * growth[-2]))


def _evolved(
    problem: Problem, rates: Rates, start: np.ndarray, fastest: float, level: int
) -> np.ndarray:
    """The state over (*start.shape, time). It is NaN if it blows up."""
    end = problem.dt * problem.steps
    stable = fastest * end / COURANT
    # The second part refines the step too where finer points do not raise the fastest rate.
    step = end / ceil(stable + LEAST_STEPS * REFINEMENT**level)
    times = np.linspace(0, end, problem.steps * ceil(LEAST_TIMES / problem.steps) + 1)
    with np.errstate(all="ignore"):
        found = solve_ivp(
            lambda _, flat: rates(flat.reshape(start.shape)).ravel(),
            (0, end),
            start.ravel(),
            "DOP853",
            times,
            first_step=step,
            max_step=step,
            atol=1e6 * abs(start).max(),  # so large that no step is rejected
        )
    if not found.success:
        return np.full((*start.shape, len(times)), np.nan)
    return found.y.reshape(*start.shape, len(times))


def _start(problem: Problem, equations: Equations, space: Space) -> np.ndarray:
    """The initial variables, with the background."""
    system = problem.system
    names = list(system.scales)
    moving = {name: formula.at(space.x) for name, formula in problem.initial.items()}
    whole = {name: moving.get(name, 0.0) + system.background.get(name, 0.0) for name in names}
    physical = dict(zip(names, _stacked(whole, names, space.points), strict=True))
    return _stacked(equations.to_variables(physical, space), names, space.points)


def _solution(problem: Problem, space: Space, states: np.ndarray) -> Solution:
    """From an array over (field, *points, time)."""
    by_time = np.moveaxis(states, -1, 1)
    return Solution(space, dict(zip(problem.system.scales, by_time, strict=True)))


def solve(problem: Problem, level: int) -> Solution:
    """The solution of the true equations, at one level of refinement."""
    space = space_of(problem, level)
    equations = problem.system.truth
    rates = _rates(equations, list(problem.system.scales), space)
    start = _start(problem, equations, space)
    states = _evolved(problem, rates, start, _fastest_rate(rates, start), level)
    return _solution(problem, space, states)


def perturbation_theory(problem: Problem, equations: Equations, level: int) -> list[Solution]:
    """The variables of `equations` to the orders 1, 2 and 3 in their distance from the background.

    With the rates L·y + Q(y), these sums obey y₁′ = L·y₁, y₂′ = L·y₂ + Q(y₁) and
    y₃′ = L·y₃ + Q(y₂) − Q(y₂ − y₁). L and Q are the odd and the even part of the rates.
    """
    space = space_of(problem, level)
    names = list(problem.system.scales)
    rates = _rates(equations, names, space)
    start = _start(problem, equations, space)
    background = _stacked(problem.system.background, names, (1, *space.points))

    def hierarchy(sums: np.ndarray) -> np.ndarray:
        """The rates of the three sums, over (field, order, *points)."""
        arguments = np.concatenate([sums, sums[:, [1]] - sums[:, [0]]], axis=1)
        forward = rates(background + arguments)
        backward = rates(background - arguments)
        quadratic = (forward + backward) / 2
        found = (forward - backward)[:, :3] / 2
        found[:, 1] += quadratic[:, 0]
        found[:, 2] += quadratic[:, 1] - quadratic[:, 3]
        return found

    sums = np.repeat(start[:, None] - background, 3, axis=1)
    states = _evolved(problem, hierarchy, sums, _fastest_rate(rates, start), level)
    states = states + background[..., None]
    return [_solution(problem, space, states[:, order]) for order in range(3)]
