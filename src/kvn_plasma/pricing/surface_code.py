"""A surface-code machine, after Beverland et al. (arXiv:2211.07629) and Microsoft's estimator.

Its qubits are their `qubit_gate_ns_e3`. Gates run one after another, Clifford gates are free,
and there are as many 15-to-1 factories as keep up. docs/quantum.md states the model, whose
constants are all from that source.

A *tile* is one logical qubit, of 2d² physical ones at the code distance d. A *step* is d rounds of
syndrome measurement. A *factory* distils the T states that T gates, Toffolis and rotations use up.
"""

from math import ceil, log2, sqrt
from typing import NamedTuple

from kvn_plasma.qsvt.elementary.counts import Counts

#: The chance that a physical gate or measurement fails, p.
PHYSICAL_ERROR = 1e-3
#: A tile fails in one step with the chance PREFACTOR·(p/THRESHOLD)^((d + 1)/2).
THRESHOLD = 1e-2
PREFACTOR = 0.03
#: One round of syndrome measurement: four gates of 50 ns and two measurements of 100 ns.
ROUND_SECONDS = 4e-7
#: The chance that anything in the whole job fails. Logical errors, distillation and the
#: synthesis of rotations get a third each.
FAILURE = 0.01

#: The T states that one Toffoli takes,
T_PER_TOFFOLI = 4
#: and its steps.
STEPS_PER_TOFFOLI = 3
#: A rotation to within ε takes SYNTHESIS_SLOPE·log₂(1/ε) + SYNTHESIS_OFFSET T gates.
SYNTHESIS_SLOPE = 0.53
SYNTHESIS_OFFSET = 4.86

#: A factory makes one T state from this many noisier ones,
FACTORY_INPUTS = 15
#: on this many tiles,
FACTORY_TILES = 20
#: in this many steps.
FACTORY_STEPS = 13
#: With inputs of error q, its output has the error CUBIC_WEIGHT·q³ + LOGICAL_WEIGHT·p_logical.
CUBIC_WEIGHT = 35
LOGICAL_WEIGHT = 7.1
#: It rejects its output with the chance FACTORY_INPUTS·q + REJECTION_WEIGHT·p_logical.
REJECTION_WEIGHT = 356


def _logical_error(distance: int) -> float:
    """Give the chance that one tile fails in one step."""
    return PREFACTOR * (PHYSICAL_ERROR / THRESHOLD) ** ((distance + 1) / 2)


def _least_distance(error: float) -> int:
    """Find the least odd distance at which `_logical_error` is at most `error`."""
    distance = 3
    while _logical_error(distance) > error:
        distance += 2
    return distance


def _distillation_volume(error: float) -> float:
    """Find the physical qubits times seconds that make one T state with this `error`."""
    if error >= PHYSICAL_ERROR:  # a raw state will do
        return 0.0
    # Half of the error comes from the factory's own tiles, and half from its inputs.
    distance = _least_distance(error / 2 / LOGICAL_WEIGHT)
    input_error = min((error / 2 / CUBIC_WEIGHT) ** (1 / 3), PHYSICAL_ERROR)
    qubits = FACTORY_TILES * 2 * distance**2
    own_volume = qubits * FACTORY_STEPS * distance * ROUND_SECONDS
    input_volume = FACTORY_INPUTS * _distillation_volume(input_error)
    acceptance = 1 - FACTORY_INPUTS * input_error - REJECTION_WEIGHT * _logical_error(distance)
    return (own_volume + input_volume) / acceptance


def t_gates(counts: Counts, t_per_rotation: int) -> int:
    """Count all T gates: the plain ones in `counts`, and those of its Toffolis and rotations."""
    return counts.t + T_PER_TOFFOLI * counts.toffoli + t_per_rotation * counts.rotations


class Machine(NamedTuple):
    """The smallest machine that runs one job, and how long it takes."""

    t_per_rotation: int
    code_distance: int
    #: Those of the circuit's tiles and of the factories.
    physical_qubits: int
    seconds: float

    @classmethod
    def running(cls, counts: Counts, measurements: int = 0, failure: float = FAILURE) -> "Machine":
        """Size the machine for a job.

        Args:
            counts: The job's gates and logical qubits.
            measurements: Its measurements, besides those in `counts`.
            failure: The chance that anything in it may fail.
        """
        third = failure / 3
        synthesis_bits = log2(max(counts.rotations, 1) / third)
        t_per_rotation = ceil(SYNTHESIS_SLOPE * synthesis_bits + SYNTHESIS_OFFSET)

        steps = measurements + counts.measured + counts.t
        steps += (1 + t_per_rotation) * counts.rotations
        steps += STEPS_PER_TOFFOLI * counts.toffoli
        # The logical qubits, with the tiles that route between them.
        tiles = 2 * counts.qubits + ceil(sqrt(8 * counts.qubits)) + 1
        distance = _least_distance(third / (tiles * steps))
        seconds = steps * distance * ROUND_SECONDS

        t_states = t_gates(counts, t_per_rotation)
        factory_qubits = t_states / seconds * _distillation_volume(third / t_states)
        physical_qubits = ceil(tiles * 2 * distance**2 + factory_qubits)
        return cls(t_per_rotation, distance, physical_qubits, seconds)
