"""The quantum side: the cheapest stencil, grid and Λ at m = 2, and their price.

At Λ = ∞ the circuit's answer is its lattice's perturbation theory, which a classical machine can
run. Λ's part is predicted from the stencil, and checked against `expm` where that can be run.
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

#: Four grids to each doubling, with the powers of two, whose adders are the cheapest.
GRIDS = [n << k for k in range(1, 11) for n in (4, 5, 6, 7)]
#: The fewest points to the shortest wave that are tried, and those at which Λ's part is found.
FEWEST_POINTS, KERNEL_POINTS = 5, 8
#: So many adequate grids of each stencil are priced.
TRIED = 3
LARGE_RESCALE = 1e4


class Choice(NamedTuple):
    points: int
    accuracy: int
    rescale: float
    #: Of the circuit's exact answer.
    error: float
    #: What that leaves of the target for the readout.
    readout: float


@cache
def rescale_effect(flow: Flow, accuracy: int) -> np.ndarray:
    """Λ's part of the answers, times (Λ·Δx)². One period of those modes has all that it needs."""
    period = Flow(1, flow.contrast, 0)
    model, (x, y, z) = model_of(period.case(KERNEL_POINTS, accuracy)), DIAGONALS.T
    spectra = np.zeros((len(flow.truth), FIELDS, *model.shape), complex)
    spectra[..., x, y, z] = flow.truth.mT
    spectra[..., -x, -y, -z] = flow.truth.mT.conj()
    states = np.fft.ifftn(spectra, axes=(2, 3, 4), norm="forward").real.reshape(-1, model.size)
    times, strength = np.linspace(0, flow.duration, len(states)), np.zeros(model.shape)
    strength[x, y, z] = strength[-x, -y, -z] = 1
    law = ZeroPoint(model.lattice, model.lattice, np.ones(3), strength, times)
    effect = period.answers(law.effect(states, LARGE_RESCALE)[-1], model)
    return effect * (LARGE_RESCALE * period.length / KERNEL_POINTS) ** 2


def limit(flow: Flow, points: int, accuracy: int) -> np.ndarray:
    """The answers at m = 2 and Λ = ∞."""
    if not flow.contrast:
        return flow.by_pairs(pairs.on_grid(model_of(flow.case(points, accuracy))))
    model = flow.model(points, accuracy=accuracy)
    return flow.answers(stencils.evolve(model, flow.duration, flow.fine_steps, True), model)


def _choices(flow: Flow, target: float, points: int, accuracy: int) -> Iterator[Choice]:
    """Each Λ that meets the target on one grid, by the rule of `kvn tune --total`."""
    goal = Goal(target, shared=True)
    found = limit(flow, points, accuracy)
    at_limit = Error(flow.error(found))
    effect = rescale_effect(flow, accuracy) * (points / flow.length) ** 2
    for rescale in ladder(1, LARGE_RESCALE):
        part = effect / rescale**2
        error = Error(flow.error(found + part))
        certificate = Certificate(error, Error(rms(part) / flow.signal), {"at Λ = ∞": at_limit})
        if goal.excess(certificate) < 1:
            yield Choice(points, accuracy, rescale, error.distance, goal.left(certificate))


def adequate(
    flow: Flow, target: float, accuracy: int, fewest: int, span: int = 16
) -> Iterator[Choice]:
    """Grids up to `span` times the `fewest` points, each with the Λ of the fewest repetitions."""
    for points in (n for n in GRIDS if fewest <= n <= span * fewest):
        with suppress(KvnError):  # the stencil is wider than the grid
            if choices := list(_choices(flow, target, points, accuracy)):
                yield max(choices, key=lambda choice: choice.readout / choice.rescale)


@cache
def price(flow: Flow, choice: Choice, prepared: bool, order: int = 2) -> EndToEnd:
    """Of one answer. Unless the flow is `prepared`, one wave of the same norm stands in for it."""
    points, accuracy, rescale, *_ = choice
    case = flow.case(points, accuracy, rescale=rescale, order=order)
    wave = Waves({(0, (k, 0, 0)): flow.speed / sqrt(2) for k in (1, points - 1)})
    inputs = CircuitInputs(case, flow.start(model_of(case)).encoded_state if prepared else wave)
    reading = Reading(inputs.model.fields.index("B_z"), flow.wanted[0])
    return end_to_end(inputs, reading, choice.readout * flow.signal)


@cache
def cheapest(flow: Flow, target: float) -> Choice:
    """Were the preparation free. A varying density starts from the uniform one's stencil and
    grid, since each of its grids takes a whole run to judge."""
    if flow.contrast:
        start = cheapest(flow.uniform, target)
        choices = [*islice(adequate(flow, target, start.accuracy, start.points, 2), 1)]
    else:
        choices = [
            choice
            for accuracy in WEIGHTS
            for choice in islice(adequate(flow, target, accuracy, FEWEST_POINTS * flow.size), TRIED)
        ]
    if not choices:
        raise KvnError("race: at m = 2 no grid meets the error. Raise it, or lower the strength.")
    return min(choices, key=lambda choice: price(flow, choice, False).seconds)


def by_kvn(flow: Flow, choice: Choice, method: str = "expm") -> np.ndarray:
    """A real run of the KvN equations, for a uniform density."""
    model = flow.model(choice.points, accuracy=choice.accuracy, rescale=choice.rescale)
    return kvn_modes(model, flow.wanted, method)
