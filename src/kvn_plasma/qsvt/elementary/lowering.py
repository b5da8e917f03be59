"""Decomposes controlled one-qubit gates into x, h, ry, rz, cx and ccx, and counts them.

Many controls become one by a chain of Toffolis, which leaves their AND on *work qubits*. A
measurement and a Clifford gate can return such an AND to 0, in place of a second Toffoli
(Gidney 2018). A *composite* is a `Gate` that is made of other gates.
"""

from cmath import phase as argument
from collections.abc import Iterable, Iterator
from itertools import groupby
from math import acos, atan2, pi
from typing import NamedTuple

from kvn_plasma.qsvt.gates import HADAMARD, NOT, Controls, Gate

#: Angles that differ by less than this, in radians, are equal but for rounding.
ANGLE_ROUNDING = 1e-14


class Operation(NamedTuple):
    """A gate of OpenQASM 2's standard library."""

    #: Its name there.
    name: str
    #: Any controls, and last the target.
    qubits: tuple[int, ...]
    #: A rotation's angle, in radians.
    angle: float | None = None
    #: Whether it is a Toffoli that returns an AND to 0, which a measurement can do instead.
    undoes: bool = False


def _siblings(first: Controls, second: Controls) -> bool:
    """Whether two tests differ at most in their last value, so that a CNOT converts their ANDs."""
    if len(first) != len(second) or first[:-1] != second[:-1]:
        return False
    first_qubit, _ = first[-1]
    second_qubit, _ = second[-1]
    return first_qubit == second_qubit


class _Lowering:
    """A decomposition in progress. Work qubit k holds the AND of the first k + 2 *held* controls.

    The ANDs stay for as long as they are valid, so gates whose controls begin alike share them.
    That makes an increment linear in its bits, and a scan of a register's values linear in them.

    Args:
        first_work: The first work qubit.
    """

    def __init__(self, first_work: int) -> None:
        self._operations: list[Operation] = []
        self._first_work = first_work
        self._held: Controls = ()
        self._upcoming: Controls = ()  # those of the next gate that needs an AND
        self._negated: set[int] = set()  # qubits left flipped, to serve as controls on 0

    def _emit(
        self,
        name: str,
        target: int,
        controls: Controls = (),
        angle: float | None = None,
        undoes: bool = False,
    ) -> None:
        """Append one operation, with its controls on 0 flipped and its other qubits not flipped."""
        for qubit, value in (*controls, (target, 1)):
            must_be_negated = value == 0
            if must_be_negated != (qubit in self._negated):
                self._negated ^= {qubit}
                self._operations.append(Operation("x", (qubit,)))
        control_qubits = [qubit for qubit, _ in controls]
        self._operations.append(Operation(name, (*control_qubits, target), angle, undoes))

    def _work_qubit(self, count: int) -> int:
        """Return the qubit that holds the AND of the first `count` held controls, two or more."""
        return self._first_work + count - 2

    def _conjunction(self, count: int) -> tuple[int, int]:
        """Return one control that stands for the first `count` held controls."""
        return self._held[0] if count == 1 else (self._work_qubit(count), 1)

    def _toggle_last(self, undoes: bool = False) -> None:
        """Compute the AND of all held controls, or return it to 0, by one Toffoli."""
        count = len(self._held)
        if count > 1:
            inputs = (self._conjunction(count - 1), self._held[-1])
            self._emit("ccx", self._work_qubit(count), inputs, undoes=undoes)

    def _drop(self) -> None:
        """Let go of the last held control."""
        self._toggle_last(undoes=True)
        self._held = self._held[:-1]

    def _release(self, target: int) -> None:
        """Let go of every AND that depends on a qubit which is about to change."""
        while any(qubit == target for qubit, _ in self._held):
            self._drop()

    def _hold(self, controls: Controls) -> tuple[int, int]:
        """Hold these controls, with the ANDs that are there, and return one that stands for all."""
        if len(controls) == 1:
            return controls[0]
        # Go back until one of the two lists is the beginning of the other.
        while self._held[: len(controls)] != controls[: len(self._held)]:
            count = len(self._held)
            if count > 1 and _siblings(self._held, controls[:count]):
                self._emit("cx", self._work_qubit(count), (self._conjunction(count - 1),))
                self._held = controls[:count]
            else:
                self._drop()
        for control in controls[len(self._held) :]:
            self._held += (control,)
            self._toggle_last()
        return self._conjunction(len(controls))

    def _not(self, target: int, controls: Controls) -> None:
        """Append a NOT with any controls."""
        count = len(controls)
        # The AND of all controls is worth a work qubit only if the last or the next gate shares it.
        shared = count > 1 and (
            _siblings(controls, self._held[:count]) or _siblings(controls, self._upcoming[:count])
        )
        if shared:
            controls = (self._hold(controls),)
        elif count > 2:
            controls = (self._hold(controls[:-1]), controls[-1])
        self._emit("c" * len(controls) + "x", target, controls)

    def _turn(self, name: str, target: int, angle: float) -> None:
        """Append the rotation "ry" or "rz" without controls, unless its angle is 0."""
        if abs(angle) > ANGLE_ROUNDING:
            self._emit(name, target, angle=angle)

    def _rotation(self, name: str, target: int, angle: float, controls: Controls) -> None:
        """Append "ry" or "rz" with any controls, as two halves that NOTs make add or cancel."""
        self._upcoming = controls
        if not controls:
            self._turn(name, target, angle)
            return
        self._turn(name, target, angle / 2)
        self._not(target, controls)
        self._turn(name, target, -angle / 2)
        self._not(target, controls)

    def _reflection(self, target: int, a: float, c: complex, controls: Controls) -> None:
        """Append [[a, c*], [c, -a]] with any controls. It is a NOT in another basis."""
        tilt = acos(a) - pi / 2
        azimuth = argument(c)
        self._turn("rz", target, -azimuth)
        self._turn("ry", target, -tilt)
        self._not(target, controls)
        self._turn("ry", target, tilt)
        self._turn("rz", target, azimuth)

    def _phase(self, factor: complex, pattern: Controls) -> None:
        """Append a factor on the states that match `pattern`, as one rotation of their AND."""
        if factor != 1:
            qubit, value = self._hold(pattern)
            angle = argument(factor)
            self._turn("rz", qubit, angle if value else -angle)

    def add(self, gate: Gate, upcoming: Controls) -> None:
        """Append a one-qubit gate. `upcoming` are the controls of the next gate with several."""
        (target,) = gate.targets
        controls = gate.controls
        (a, b), (c, d) = gate.matrix.tolist()
        self._upcoming = upcoming
        self._release(target)
        if gate.matrix is NOT or (a, b, c, d) == (0, 1, 1, 0):
            self._not(target, controls)
        elif not controls and (a, b, c, d) == tuple(HADAMARD.flat):
            self._emit("h", target)
        elif a == -d and b == c.conjugate() and a.imag == 0:
            self._reflection(target, a.real, c, controls)
        elif c != 0:  # a real rotation
            self._rotation("ry", target, 2 * atan2(c, a), controls)
        elif abs(a * d - 1) < ANGLE_ROUNDING:  # diagonal, with opposite phases
            self._rotation("rz", target, 2 * argument(d), controls)
        else:
            self._phase(a, (*controls, (target, 0)))
            self._phase(d, (*controls, (target, 1)))

    def finish(self) -> list[Operation]:
        """Return all the operations, with the work qubits back in 0 and no qubit left flipped."""
        while self._held:
            self._drop()
        flips = [Operation("x", (qubit,)) for qubit in sorted(self._negated)]
        self._operations += flips
        return self._operations


def is_composite(gate: Gate) -> bool:
    """Say whether a `gate` is made of other gates, and so has no matrix of its own."""
    return gate.matrix is None


def segments(gates: Iterable[Gate]) -> Iterator[tuple[Gate, ...]]:
    """Cut a circuit into the pieces that are each decomposed by themselves.

    Yields:
        Each composite alone, and all the gates between two composites together.
    """
    for are_composites, group in groupby(gates, is_composite):
        if are_composites:
            for gate in group:
                yield (gate,)
        else:
            yield tuple(group)


def _mirrored(operations: list[Operation], first_work: int) -> Iterator[Operation]:
    """Yield the inverse of some operations, in which computing and undoing an AND swap roles."""
    for name, qubits, angle, undoes in reversed(operations):
        on_work_qubit = name == "ccx" and qubits[-1] >= first_work
        opposite = None if angle is None else -angle
        yield Operation(name, qubits, opposite, undoes=on_work_qubit and not undoes)


def _lower_plain(gates: tuple[Gate, ...], first_work: int) -> list[Operation]:
    """Decompose gates of which none is a composite."""
    lowering = _Lowering(first_work)
    with_several_controls = (gate.controls for gate in gates if len(gate.controls) > 1)
    upcoming = next(with_several_controls, ())
    for gate in gates:
        if len(gate.controls) > 1:
            upcoming = next(with_several_controls, ())
        lowering.add(gate, upcoming)
    return lowering.finish()


def lower(gates: Iterable[Gate], qubits: int) -> list[Operation]:
    """Decompose gates into OpenQASM's, which give the same unitary up to a global phase.

    Args:
        gates: One-qubit gates with any controls, or composites. Each must be real, diagonal or
            a reflection.
        qubits: The first work qubit, which must be above the gates' own. The work qubits are 0
            before and after.
    """
    operations: list[Operation] = []
    for segment in segments(gates):
        first = segment[0]
        if first.original:
            operations += _mirrored(lower(first.original.parts, qubits), qubits)
        elif is_composite(first):
            operations += lower(first.parts, qubits)
        else:
            operations += _lower_plain(segment, qubits)
    return operations
