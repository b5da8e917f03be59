"""The race's quantum side: the cheapest stencil, grid and Λ at m = 2, and their price.

At Λ = ∞ the circuit's answer is its lattice's perturbation theory, which a classical machine can
run. Λ's part is predicted from the stencil, and checked against `expm` where that can be run
(paper/race.typ).
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from math import sqrt
from typing import NamedTuple

import numpy as np

from kvn_plasma.accuracy.certificate import Certificate, Goal
from kvn_plasma.accuracy.error import Error
from kvn_plasma.accuracy.rescale_law import ladder
from kvn_plasma.core.zero_point import ZeroPoint
from kvn_plasma.errors import KvnError
from kvn_plasma.models import model_of
from kvn_plasma.models.templates import WEIGHTS
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd, end_to_end
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.qsvt.vectors import Waves
from scripts.analysis.kvn_modes import kvn_modes
from scripts.race import pairs, stencils
from scripts.race.problem import DIAGONALS, FIELDS, Flow, rms

#: The points per axis that may be tried. There are four grids to each doubling, with the powers of
#: two, whose adders are the cheapest.
GRIDS = [base * 2**doublings for doublings in range(1, 11) for base in (4, 5, 6, 7)]
#: The fewest points per shortest wavelength that are tried.
FEWEST_POINTS = 5
#: For a uniform density, the finest grid that is tried has this many times the coarsest's points.
UNIFORM_SPAN = 16
#: The same for a varying density, which starts from the uniform one's grid.
VARYING_SPAN = 2
#: So many adequate grids of each stencil are priced.
PRICED_GRIDS = 3
#: The points per shortest wavelength at which Λ's part is found.
KERNEL_POINTS = 8
#: The largest Λ that is tried. Λ's part is found there, and scaled to the others as 1/Λ².
LARGE_RESCALE = 1e4


class Choice(NamedTuple):
    """Settings of the circuit that meet the target. The fields' names are those of facts."""

    #: The points on each axis.
    points: int
    #: The order of the stencils.
    accuracy: int
    #: Λ.
    rescale: float
    #: The `Flow.error` of the circuit's exact answers.
    error: float
    #: What that leaves of the target for the readout.
    readout: float


@cache
def rescale_effect(flow: Flow, accuracy: int) -> np.ndarray:
    """Predict Λ's part of the answers, times (Λ·Δx)², for the stencils of one `accuracy`.

    That product serves for every Λ and every grid. It needs only the history of the wanted modes,
    so it is found in a cube of one period of those modes.
    """
    period = Flow(size=1, contrast=flow.contrast, strength=0)
    model = model_of(period.case(KERNEL_POINTS, accuracy))
    kx, ky, kz = DIAGONALS.T

    # Over (step, field, mode).
    history = flow.truth.mT
    spectra = np.zeros((len(history), FIELDS, *model.shape), complex)
    spectra[..., kx, ky, kz] = history
    spectra[..., -kx, -ky, -kz] = history.conj()
    fields = np.fft.ifftn(spectra, axes=(2, 3, 4), norm="forward").real
    states = fields.reshape(-1, model.size)

    times = np.linspace(0, flow.duration, len(states))
    strengths = np.zeros(model.shape)
    strengths[kx, ky, kz] = 1
    strengths[-kx, -ky, -kz] = 1
    spacing_ratio = np.ones(3)
    zero_point = ZeroPoint(model.lattice, model.lattice, spacing_ratio, strengths, times)
    final_effect = zero_point.effect(states, LARGE_RESCALE)[-1]
    rescale_times_spacing = LARGE_RESCALE * period.length / KERNEL_POINTS
    return period.answers(final_effect, model) * rescale_times_spacing**2


def limit(flow: Flow, points: int, accuracy: int) -> np.ndarray:
    """Find the answers at m = 2 and Λ = ∞, on so many `points` with stencils of that `accuracy`.

    Raises:
        KvnError: If the stencil is wider than the grid.
    """
    if not flow.contrast:
        symbol = pairs.on_grid(model_of(flow.case(points, accuracy)))
        return flow.by_pairs(symbol)
    model = flow.model(points, accuracy=accuracy)
    state = stencils.evolve(model, flow.duration, flow.fine_steps, second_order=True)
    return flow.answers(state, model)


def _choices_on_grid(flow: Flow, target: float, points: int, accuracy: int) -> list[Choice]:
    """List each Λ that meets the target on one grid, by the rule of `kvn tune --total`."""
    goal = Goal(target, total=True)
    at_limit = limit(flow, points, accuracy)
    other_parts = {"at Λ = ∞": Error(flow.error(at_limit))}
    effect = rescale_effect(flow, accuracy) * (points / flow.length) ** 2
    choices = []
    for rescale in ladder(1, LARGE_RESCALE):
        rescale_part = effect / rescale**2
        error = Error(flow.error(at_limit + rescale_part))
        algorithm_error = Error(rms(rescale_part) / flow.signal)
        certificate = Certificate(error, algorithm_error, other_parts)
        if goal.is_met(certificate):
            readout = goal.left(certificate)
            choices.append(Choice(points, accuracy, rescale, error.distance, readout))
    return choices


def _adequate_grids(
    flow: Flow, target: float, accuracy: int, fewest: int, span: int
) -> Iterator[Choice]:
    """Yield the grids that meet the target, from the `fewest` points to `span` times as many.

    Each has the Λ of the fewest repetitions, which grow as Λ over the readout's error.
    """
    for points in GRIDS:
        if not fewest <= points <= span * fewest:
            continue
        with suppress(KvnError):  # the stencil is wider than the grid
            choices = _choices_on_grid(flow, target, points, accuracy)
            if choices:
                yield max(choices, key=lambda choice: choice.readout / choice.rescale)


def _one_wave(flow: Flow, points: int) -> Waves:
    """Make one cosine of u_x with the norm of the whole flow, which is almost free to prepare."""
    u_x = 0
    coefficient = flow.speed / sqrt(2)
    return Waves({(u_x, (1, 0, 0)): coefficient, (u_x, (points - 1, 0, 0)): coefficient})


@cache
def price(flow: Flow, choice: Choice, *, prepared: bool, order: int = 2) -> EndToEnd:
    """Price one answer: the coefficient of B_z in the first of the wanted modes.

    Args:
        flow: The problem.
        choice: The circuit's settings.
        prepared: Whether gates prepare the flow. If not, one wave of the same norm stands in for
            it, which is the price with a free preparation.
        order: m.
    """
    case = flow.case(choice.points, choice.accuracy, rescale=choice.rescale, order=order)
    if prepared:
        inputs = CircuitInputs(case, flow.start(model_of(case)).encoded_state)
    else:
        inputs = CircuitInputs(case, _one_wave(flow, choice.points))
    reading = Reading(inputs.model.fields.index("B_z"), flow.wanted[0])
    return end_to_end(inputs, reading, choice.readout * flow.signal)


@cache
def cheapest(flow: Flow, target: float) -> Choice:
    """Choose the settings that meet the `target` in the least time, were the preparation free.

    A varying density starts from the uniform one's stencil and grid, and takes the first grid that
    is adequate, since each of its grids takes a whole run to judge.

    Raises:
        KvnError: If no grid meets the target.
    """
    choices: list[Choice] = []
    if flow.contrast:
        uniform = cheapest(flow.uniform, target)
        grids = _adequate_grids(flow, target, uniform.accuracy, uniform.points, VARYING_SPAN)
        choices += islice(grids, 1)
    else:
        for accuracy in WEIGHTS:
            grids = _adequate_grids(flow, target, accuracy, FEWEST_POINTS * flow.size, UNIFORM_SPAN)
            choices += islice(grids, PRICED_GRIDS)
    if not choices:
        raise KvnError("race: at m = 2 no grid meets the error. Raise it, or lower the strength.")
    return min(choices, key=lambda choice: price(flow, choice, prepared=False).seconds)


def by_kvn(
    flow: Flow, points: int, accuracy: int, rescale: float, method: str = "expm"
) -> np.ndarray:
    """Find the answers by a real run of the KvN equations at m = 2.

    Args:
        flow: A problem with a uniform density.
        points: The points on each axis.
        accuracy: The order of the stencils.
        rescale: Λ.
        method: "expm" or "carleman".
    """
    model = flow.model(points, accuracy=accuracy, rescale=rescale)
    return kvn_modes(model, flow.wanted, method)
