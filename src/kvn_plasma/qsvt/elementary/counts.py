"""Counts the qubits and the gates of a decomposed circuit, without listing what recurs."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from math import pi, remainder
from typing import NamedTuple

from kvn_plasma.qsvt.elementary.lowering import (
    ANGLE_ROUNDING,
    Operation,
    is_composite,
    lower,
    segments,
)
from kvn_plasma.qsvt.gates import Gate, width


class Counts(NamedTuple):
    """The qubits and the gates that a decomposed circuit needs."""

    #: All qubits, with the work qubits.
    qubits: int
    #: The Toffolis, without those that are `measured`.
    toffoli: int
    #: The rotations by an odd multiple of π/4.
    t: int
    #: The rotations by any angle that is no multiple of π/4.
    rotations: int
    #: x, h and cx, and the rotations by a multiple of π/2.
    clifford: int
    #: The ANDs that are undone by measurement.
    measured: int = 0

    @classmethod
    def of(cls, gates: Iterable[Gate], qubits: int) -> "Counts":
        """Count what `lower` would give. Each of the `segments` is decomposed just once.

        Args:
            gates: The circuit.
            qubits: The number of its qubits, to which the work qubits are added.
        """
        total = cls(qubits=0, toffoli=0, t=0, rotations=0, clifford=0)
        for segment, times in Counter(segments(gates)).items():
            total = total.plus(_count(segment), times)
        return total._replace(qubits=qubits + total.qubits)

    def plus(self, other: "Counts", times: float = 1) -> "Counts":
        """Return the counts with `times` the gates of `other`, rounded, on the same qubits."""
        return Counts(
            qubits=max(self.qubits, other.qubits),
            toffoli=self.toffoli + round(times * other.toffoli),
            t=self.t + round(times * other.t),
            rotations=self.rotations + round(times * other.rotations),
            clifford=self.clifford + round(times * other.clifford),
            measured=self.measured + round(times * other.measured),
        )

    def repeated(self, times: int) -> "Counts":
        """Return the counts of running the circuit so many `times`, on the same qubits."""
        return self.plus(self, times - 1)

    @property
    def unitary(self) -> "Counts":
        """The counts if each AND is undone by a Toffoli, and not by a measurement."""
        return self._replace(toffoli=self.toffoli + self.measured, measured=0)

    @property
    def gates(self) -> int:
        """The number of gates of all kinds."""
        return self.toffoli + self.t + self.rotations + self.clifford + self.measured


@lru_cache(maxsize=256)
def _count(segment: tuple[Gate, ...]) -> Counts:
    """Count one segment, with only its work qubits as the `qubits`."""
    first = segment[0]
    if is_composite(first):
        forward = first.original or first
        return Counts.of(forward.parts, qubits=0)
    own_qubits = width(segment)
    operations = lower(segment, own_qubits)
    kinds = Counter(map(_kind, operations))
    highest_target = max((operation.qubits[-1] for operation in operations), default=0)
    return Counts(
        qubits=max(highest_target + 1 - own_qubits, 0),
        toffoli=kinds["toffoli"],
        t=kinds["t"],
        rotations=kinds["rotations"],
        clifford=kinds["clifford"],
        measured=kinds["measured"],
    )


def _kind(operation: Operation) -> str:
    """Return the name of the field of `Counts` that an operation belongs to."""
    if operation.undoes:
        return "measured"
    if operation.angle is None:
        return "toffoli" if operation.name == "ccx" else "clifford"
    if abs(remainder(operation.angle, pi / 2)) < ANGLE_ROUNDING:
        return "clifford"
    if abs(remainder(operation.angle, pi / 4)) < ANGLE_ROUNDING:
        return "t"
    return "rotations"
