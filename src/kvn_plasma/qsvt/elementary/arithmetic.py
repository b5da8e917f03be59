"""Named gates, and permutations of a register's values.

A register lists its qubits from the lowest. A *test* is a set of controls. Costs count one-qubit
gates with any controls, which lowering.py decomposes further.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from math import cos, sin
from typing import TypeVar

import numpy as np

from kvn_plasma.qsvt.gates import NOT, Controls, Gate, composite

#: Qubits that hold a whole number, from its lowest bit.
Register = Sequence[int]
#: Whatever a table gives for a register's value. A false one means that nothing is done.
Action = TypeVar("Action", bound=Hashable)


def holds(register: Register, value: int) -> Controls:
    """Return the controls that test whether a register holds `value`.

    They run from the highest bit, so that tests for neighbouring values begin alike.
    """
    from_lowest = [(qubit, (value >> bit) & 1) for bit, qubit in enumerate(register)]
    return tuple(reversed(from_lowest))


def cases(
    register: Register, table: Mapping[int, Action], where: Controls = ()
) -> Iterator[tuple[Controls, Action]]:
    """Turn a table of actions by a register's value into tests, in the order of a unary iteration.

    In that order neighbouring tests share their first controls, so that a scan of the table takes
    about one Toffoli an entry (Babbush et al. 2018).

    Args:
        register: The qubits that are tested.
        table: The action for each value. A value that it lacks may get any action, so only the bits
            that matter are tested.
        where: Controls that go before every test.

    Yields:
        Controls, and the action for the values that they pick out. False actions are left out.
    """
    actions = set(table.values())
    if len(actions) < 2:
        for action in actions:
            if action:
                yield where, action
        return
    *rest, top = register
    size = 2 ** len(rest)
    low = {value % size: action for value, action in table.items() if value // size == 0}
    high = {value % size: action for value, action in table.items() if value // size == 1}
    halves_agree = all(high.get(value, action) == action for value, action in low.items())
    if halves_agree:
        yield from cases(rest, low | high, where)
    else:
        yield from cases(rest, low, (*where, (top, 0)))
        yield from cases(rest, high, (*where, (top, 1)))


def flip(qubit: int, controls: Controls = ()) -> Gate:
    """Return a NOT of one qubit, with any controls."""
    return Gate("X", (qubit,), NOT, controls)


def rotate(qubit: int, angle: float, controls: Controls = ()) -> Gate:
    """Return the rotation exp(-i·angle·Y/2) of one qubit, with any controls."""
    cosine = cos(angle / 2)
    sine = sin(angle / 2)
    return Gate("Ry", (qubit,), np.array([[cosine, -sine], [sine, cosine]]), controls)


def turn(qubit: int, angles: Iterable[tuple[float, Controls]]) -> list[Gate]:
    """Return a Y rotation of one qubit by the sum of those angles whose controls hold.

    An angle θ with controls takes a rotation by -θ/2 between two controlled NOTs, which make it
    +θ/2 where the controls hold. One last rotation adds every such θ/2, which leaves θ or 0, and
    also adds the angles without controls.

    Args:
        qubit: The qubit that is turned.
        angles: Pairs of an angle in radians and its controls.
    """
    gates = []
    total = 0.0
    for angle, where in angles:
        total += angle / 2 if where else angle
        if angle and where:
            gates += [flip(qubit, where), rotate(qubit, -angle / 2), flip(qubit, where)]
    return [*gates, rotate(qubit, total)]


def phase(factor: complex, pattern: Controls) -> Gate:
    """Return the one gate that multiplies the states which match `pattern` by `factor`.

    The factor -1 makes it a reflection. The pattern's last qubit is its target.
    """
    qubit, value = pattern[-1]
    diagonal = [1, factor] if value else [factor, 1]
    return Gate("P", (qubit,), np.diag(diagonal), pattern[:-1])


def controlled(gates: Iterable[Gate], controls: Controls) -> list[Gate]:
    """Return the gates with `controls` before each one's own.

    A gate that recurs stays one object, and a composite and its inverse stay each other's inverse.
    """

    @cache
    def with_controls(gate: Gate) -> Gate:
        if gate.original:
            return with_controls(gate.original).inverse
        if gate.matrix is None:
            return composite(gate.name, [with_controls(part) for part in gate.parts])
        return replace(gate, controls=controls + gate.controls)

    return [with_controls(gate) for gate in gates]


def swap(first: Register, second: Register, controls: Controls) -> list[Gate]:
    """Return gates that exchange two registers where the controls hold.

    Each pair of qubits takes three CNOTs, of which only the middle one has those controls too.
    """
    gates = []
    for a, b in zip(first, second, strict=True):
        outer = flip(a, ((b, 1),))
        gates += [outer, flip(b, (*controls, (a, 1))), outer]
    return gates


def transpose(
    register: Register, first: int, second: int, where: Controls, keep: Iterable[int] | None = None
) -> list[Gate]:
    """Return gates that exchange two values of a register.

    CNOTs make the two differ only in one *pivot* bit. One NOT with many controls flips that bit,
    and the CNOTs are undone. That is two CNOTs for each other bit in which the values differ.

    Args:
        register: The qubits.
        first: One value.
        second: Another.
        where: The exchange is made only where these controls hold.
        keep: The values that must stay as they are, which takes fewer tests. The default is all.
    """
    differing = first ^ second
    pivot_bit, *other_bits = (bit for bit in range(len(register)) if (differing >> bit) & 1)
    pivot = register[pivot_bit]
    cnots = [flip(register[bit], ((pivot, 1),)) for bit in other_bits]

    def folded(value: int) -> int:
        """Return what the CNOTs make of a value, with its pivot cleared."""
        return value ^ differing if (value >> pivot_bit) & 1 else value

    if keep is None:
        tests = holds(register, folded(first))
    else:
        is_exchanged = dict.fromkeys(map(folded, keep), False)
        is_exchanged[folded(first)] = True
        ((tests, _),) = cases(register, is_exchanged)
    tests = tuple((qubit, value) for qubit, value in tests if qubit != pivot)
    return [*cnots, flip(pivot, where + tests), *cnots]


def shift(register: Register, amount: int, modulus: int, controls: Controls) -> list[Gate]:
    """Return gates that take a register from |v⟩ to |v + amount mod modulus⟩.

    An increment of n bits is n NOTs, and about n Toffolis once it is decomposed. A modulus below
    2^n adds a `transpose`. The increment is repeated |amount| times, divided by any power of two
    that the amount shares with the modulus, so the amount should be small.

    Args:
        register: The qubits.
        amount: What is added. It may be negative.
        modulus: The number of values that wrap around. Values past them stay past them.
        controls: The shift is made only where these hold.
    """
    if amount < 0:
        return shift(register, -amount, modulus, controls)[::-1]
    if amount % 2 == 0 and modulus % 2 == 0:
        return shift(register[1:], amount // 2, modulus // 2, controls)
    # From the highest bit down, each flips if all below it are 1.
    all_ones = tuple((qubit, 1) for qubit in register)
    increment = [flip(qubit, controls + all_ones[:bit]) for bit, qubit in enumerate(register)]
    increment.reverse()
    if modulus < 2 ** len(register):
        increment += transpose(register, 0, modulus, controls)
    return increment * amount
