"""A surface-code machine, after Beverland et al. (arXiv:2211.07629) and Microsoft's estimator.

Its qubits are their `qubit_gate_ns_e3`. Gates run one after another, Clifford gates are free,
and there are as many 15-to-1 factories as keep up. docs/quantum.md states the model.
"""

from math import ceil, log2, sqrt
from typing import NamedTuple

from kvn_plasma.qsvt.elementary.lowering import Counts

PHYSICAL_ERROR, THRESHOLD, PREFACTOR = 1e-3, 1e-2, 0.03
#: One round of syndrome measurement: four gates of 50 ns and two measurements of 100 ns.
ROUND_SECONDS = 4e-7
#: The chance that anything in the whole job fails. Logical errors, distillation and the
#: synthesis of rotations get a third each.
FAILURE = 0.01
T_PER_TOFFOLI, STEPS_PER_TOFFOLI = 4, 3
FACTORY_TILES, FACTORY_STEPS = 20, 13


def _logical_error(distance: int) -> float:
    return PREFACTOR * (PHYSICAL_ERROR / THRESHOLD) ** ((distance + 1) / 2)


def _distance(error: float) -> int:
    """The least at which one tile fails in one step with at most this chance."""
    distance = 3
    while _logical_error(distance) > error:
        distance += 2
    return distance


def _distillation(error: float) -> float:
    """Qubits times seconds for one T state. A round gives the error 35p³ + 7.1·p_logical."""
    if error >= PHYSICAL_ERROR:
        return 0.0
    distance, inputs = _distance(error / 2 / 7.1), min((error / 2 / 35) ** (1 / 3), PHYSICAL_ERROR)
    own = FACTORY_TILES * 2 * distance**2 * FACTORY_STEPS * distance * ROUND_SECONDS
    return (own + 15 * _distillation(inputs)) / (1 - 15 * inputs - 356 * _logical_error(distance))


class Machine(NamedTuple):
    t_per_rotation: int
    code_distance: int
    physical_qubits: int
    seconds: float

    @classmethod
    def running(cls, counts: Counts, measurements: int = 0, failure: float = FAILURE) -> "Machine":
        share = failure / 3
        synthesis = ceil(0.53 * log2(max(counts.rotations, 1) / share) + 4.86)
        steps = measurements + counts.measured + counts.t + (1 + synthesis) * counts.rotations
        steps += STEPS_PER_TOFFOLI * counts.toffoli
        tiles = 2 * counts.qubits + ceil(sqrt(8 * counts.qubits)) + 1
        distance = _distance(share / (tiles * steps))
        seconds, states = steps * distance * ROUND_SECONDS, t_gates(counts, synthesis)
        factories = states / seconds * _distillation(share / states)
        return cls(synthesis, distance, ceil(tiles * 2 * distance**2 + factories), seconds)


def t_gates(counts: Counts, t_per_rotation: int) -> int:
    """All of them: the circuit's own, and those that make its Toffolis and its rotations."""
    return counts.t + T_PER_TOFFOLI * counts.toffoli + t_per_rotation * counts.rotations
