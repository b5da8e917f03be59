"""The gates that apply whichever branch the index names, to the first one or two registers.

Let a term take the state |s⟩ to |t⟩. With the *side* qubit written second, `forward` takes |s, 0⟩
to |t, 1⟩, and leaves |t, 0⟩ as it is. The `middle` flips the side, so undoing `forward` then gives
|t, 0⟩ for |s, 0⟩, and |s, 0⟩ for |t, 0⟩. A state that no term joins to another ends with its side
at 1, so it adds nothing to the encoded block. branches.py defines terms and branches.

The ancillas follow the registers, in this order. Any that a lattice does not need has no qubits.

    first choice    which register the branch acts on
    second choice   which of the others a cubic branch empties
    index           the branch, with a top bit that says "cubic" if there are both kinds
    side            whether the term has acted
    damping         gives a cubic term the factor 1/√n₀, where n₀ registers are empty after it
    counter         how many spectators are occupied
    waves, flag     the Fourier series of the profiles
    marker          marks a group of branches that share some gates
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise
from math import sqrt
from typing import NamedTuple

import numpy as np

from kvn_plasma.qsvt.branches import Branch, Term
from kvn_plasma.qsvt.elementary.arithmetic import (
    cases,
    controlled,
    flip,
    holds,
    phase,
    shift,
    swap,
    transpose,
    turn,
)
from kvn_plasma.qsvt.elementary.cosines import Cosines, Wavevector
from kvn_plasma.qsvt.elementary.loading import uniform
from kvn_plasma.qsvt.gates import HADAMARD, NOT, Controls, Gate, composite, width
from kvn_plasma.qsvt.registers import Registers

#: The gate on the side. It is i·[[0, 1], [-1, 0]], since H = iA and a term leads from side 1 to 0.
Y = np.array([[0, 1j], [-1j, 0]])
#: On an axis of at most this many bits, sharing an adder would save nothing.
FEW_BITS = 3
#: A Fourier series as pairs of a wavevector and its coefficient, a form that can be a key.
Pairs = tuple[tuple[Wavevector, complex], ...]


class _Increment(NamedTuple):
    """One of the steps that a shift is made of."""

    #: The number of cells, which is plus or minus a power of two.
    cells: int
    #: Tells apart the repeats of one step within a shift.
    repeat: int


def _increments(amount: int, points: int) -> set[_Increment]:
    """Split a shift by `amount` cells into powers of two.

    Only a power that divides the points is a single increment, so the largest such is repeated. On
    2^n points all steps are forward, since a complement before and after reverses them.
    """
    largest_power = points & -points
    power_of_two = largest_power == points
    repeats, rest = divmod(abs(amount), largest_power)
    sign = 1 if amount > 0 or power_of_two else -1
    set_bits = [bit for bit in range(rest.bit_length()) if (rest >> bit) & 1]
    increments = {_Increment(sign * 2**bit, 0) for bit in set_bits}
    if not power_of_two:  # there a repeat would be a whole lap
        increments |= {_Increment(sign * largest_power, repeat) for repeat in range(repeats)}
    return increments


def _cells_moved(branch: Branch, register: int, axis: int) -> int:
    """Return how far a branch moves the first or the second register along an axis."""
    moves = branch.motion.moves
    return moves[register][axis] if register < len(moves) else 0


def _values_by_series(values: Sequence[int], spectra: Sequence[Pairs]) -> dict[Pairs, set[int]]:
    """Return each distinct series, with the values of the index whose branches have it."""
    groups: dict[Pairs, set[int]] = {}
    for value, spectrum in zip(values, spectra, strict=False):  # `spectra` may be empty
        groups.setdefault(spectrum, set()).add(value)
    return groups


class _Ancillas(NamedTuple):
    """The qubits of the ancillas before the waves, as the module's docstring lists them."""

    first_choice: range
    second_choice: range
    branch_index: range
    side: range
    damping: range
    counter: range


def _ancillas(registers: Registers, index_bits: int, spectators: int) -> _Ancillas:
    """Lay the ancillas out above the registers, for a cubic term with so many spectators."""
    first_choice_bits = (registers.order - 1).bit_length()
    second_choice_bits = spectators.bit_length()
    damping_bits = 1 if spectators > 0 else 0
    counter_bits = spectators.bit_length() if spectators > 1 else 0
    widths = (first_choice_bits, second_choice_bits, index_bits, 1, damping_bits, counter_bits)
    edges = accumulate(widths, initial=registers.qubits)
    return _Ancillas(*(range(start, stop) for start, stop in pairwise(edges)))


class Selection:
    """The unitary forward†·middle·forward, which applies the branch that the index holds.

    With the other ancillas in 0, its block on the symmetric states is that branch's part of H
    divided by the branch's share of α. It acts on the registers and on the ancillas that the module
    lists, and does not depend on Λ.

    Its gates are linear in the bits of a cell: a controlled swap of each register into the first
    places, one increment for each power of two in the shifts of each axis, and a comparison of two
    cells. The tests and changes of the fields grow with the number of terms. Profiles add the
    rotations of `Cosines`.

    Args:
        registers: The registers that hold the state.
        branches: The branches, with the linear ones first.
        spectra: The Fourier series of each branch's profile. It is empty if none varies.
    """

    def __init__(
        self, registers: Registers, branches: Sequence[Branch], spectra: Sequence[Pairs]
    ) -> None:
        self.registers = registers
        cubic_count = len([branch for branch in branches if branch.motion.cubic])
        linear_count = len(branches) - cubic_count
        self._any_cubic = cubic_count > 0
        number_bits = (max(linear_count, cubic_count) - 1).bit_length()
        both_kinds = linear_count > 0 and cubic_count > 0
        first_cubic = 2**number_bits if both_kinds else 0
        #: Each branch's value of the index. The linear ones come first, and a top bit parts them.
        self.values = [*range(linear_count), *range(first_cubic, first_cubic + cubic_count)]
        self._branches = dict(zip(self.values, branches, strict=True))

        # The spectators are the registers that a cubic branch does not act on.
        spectators = registers.order - 2 if self._any_cubic else 0
        index_bits = number_bits + 1 if both_kinds else number_bits
        ancillas = _ancillas(registers, index_bits, spectators)
        self._choices = (ancillas.first_choice, ancillas.second_choice)
        #: The qubits of the index.
        self.index = ancillas.branch_index
        self._if_cubic = holds(self.index[number_bits:], 1)
        (self._side,) = ancillas.side
        self._damping_qubits = ancillas.damping
        # With a single spectator, its occupied bit serves as the counter.
        self._counter = [registers.occupied(2)] if spectators == 1 else ancillas.counter

        self._values_by_series = _values_by_series(self.values, spectra)
        first_free = ancillas.counter.stop
        self._cosines = None
        self._marker = first_free
        if spectra:
            distinct = [dict(pairs) for pairs in self._values_by_series]
            self._cosines = Cosines(distinct, registers.shape, first_free)
            self._marker = self._cosines.flag + 1

        #: The part of V that follows the choice of a branch.
        self.forward = composite("V", [*self._choose(), *self._join()])
        middle = [*self._signs(), *self._damping()]
        if self._cosines:
            middle += self._profile(self._cosines)
        self._middles: dict[Controls, Gate] = {(): composite("Y", middle)}
        #: The number of all qubits, with the registers.
        self.qubits = max(self._marker, width([self.forward, self.middle(())]))

    def middle(self, controls: Controls) -> Gate:
        """Return the Hermitian block between `forward` and its inverse, with these controls.

        It is ±Y on the side, a reflection of the damping qubit, and one of the profiles' flag. The
        same controls give the same object, so that it is compiled and counted once.
        """
        if controls not in self._middles:
            (gate,) = controlled([self._middles[()]], controls)
            self._middles[controls] = gate
        return self._middles[controls]

    def _shared(self, values: set[int], gates: Callable[[Controls], list[Gate]]) -> list[Gate]:
        """Return `gates` once, with controls that hold for just these values of the index.

        If no one test finds the values, the marker is set for them first, and cleared afterwards.
        """
        is_member = {value: value in values for value in self.values}
        tests = [where for where, _ in cases(self.index, is_member)]
        if len(tests) == 1:
            return gates(tests[0])
        marks = [flip(self._marker, where) for where in tests]
        if_marked = ((self._marker, 1),)
        return [*marks, *gates(if_marked), *reversed(marks)]

    def _choose(self) -> Iterator[Gate]:
        """Choose the registers to act on, swap them into the first places, and choose any wave."""
        registers = self.registers
        for place, choice in enumerate(self._choices):
            if choice:
                yield from uniform(choice, registers.order - place)
                for other in range(place + 1, registers.order):
                    if_chosen = holds(choice, other - place)
                    yield from swap(registers.whole(place), registers.whole(other), if_chosen)
        if self._cosines:
            for series, values in enumerate(self._values_by_series.values()):
                yield from self._shared(values, partial(self._cosines.choose, series))

    def _complements(self, qubits: range, amounts: Mapping[int, int]) -> list[Gate]:
        """Return gates that flip all bits of an axis, for the branches with negative `amounts`.

        On 2^n points, to subtract is to add between two complements.
        """
        # A branch that does not move is left out, since two complements do nothing to it.
        backward = {value: amount < 0 for value, amount in amounts.items() if amount}
        gates = []
        for where, _ in cases(self.index, backward):
            gates += [flip(qubit, where) for qubit in qubits]
        return gates

    def _move(self, register: int, axis: int, where: Controls) -> Iterator[Gate]:
        """Shift one axis of the first or the second register by each branch's amount.

        One increment for each power of two serves all the branches.
        """
        qubits = self.registers.axes(register)[axis]
        points = self.registers.shape[axis]

        def add(cells: int, tests: Controls) -> list[Gate]:
            return shift(qubits, cells, points, where + tests)

        amounts = {
            value: _cells_moved(branch, register, axis) for value, branch in self._branches.items()
        }
        increments = {value: _increments(amount, points) for value, amount in amounts.items()}
        complements = self._complements(qubits, amounts) if points == 2 ** len(qubits) else []
        yield from complements
        for increment in sorted(set().union(*increments.values())):
            is_user = {value: increment in own for value, own in increments.items()}
            if len(qubits) > FEW_BITS:
                users = {value for value in is_user if is_user[value]}
                yield from self._shared(users, partial(add, increment.cells))
            else:
                for tests, _ in cases(self.index, is_user):
                    yield from add(increment.cells, tests)
        yield from reversed(complements)

    def _by_fields(
        self, gate_names: Mapping[tuple[int, ...], str], register: int, where: Controls
    ) -> Iterator[Gate]:
        """Apply X or H to the side, for just the named fields of the registers from `register` on.

        Each level of the recursion tests one register's field, and passes the rest on.
        """
        if () in gate_names:
            name = gate_names[()]
            yield Gate(name, (self._side,), NOT if name == "X" else HADAMARD, where)
            return
        qubits = self.registers.field(register)
        rests_by_code: dict[int, frozenset] = dict.fromkeys(range(2 ** len(qubits)), frozenset())
        for (field, *rest), name in gate_names.items():
            rests_by_code[self.registers.code(field)] |= {(tuple(rest), name)}
        for tests, rests in cases(qubits, rests_by_code, where):
            yield from self._by_fields(dict(rests), register + 1, tests)

    def _mark(self, cubic: bool, where: Controls) -> Iterator[Gate]:
        """Set the side to 1 for the states that a term of a cubic branch, or a linear one, changes.

        If a term only moves a particle, each of its inputs is also one of its results. The side
        then gets a Hadamard in place of a NOT.
        """
        gates_by_value = {}
        for value, branch in self._branches.items():
            if branch.motion.cubic == cubic:
                gates_by_value[value] = frozenset(
                    (term.before, "H" if term.only_moves else "X") for term in branch.terms
                )
        for tests, gate_names in cases(self.index, gates_by_value, where):
            yield from self._by_fields(dict(gate_names), 0, tests)

    def _relabel(self, terms: Sequence[Term], where: Controls) -> Iterator[Gate]:
        """Change the fields and occupied bits from those before each term to those after it.

        Only the terms' own labels are on side 1, so few tests tell them apart.
        """
        registers = self.registers
        qubits = list(registers.label(0))
        label_bits = len(qubits)
        occupied = 1 << (label_bits - 1)
        if self._any_cubic:
            qubits += registers.label(1)

        def label(fields: Sequence[int]) -> int:
            value = 0
            for register, field in enumerate(fields):
                value += (occupied | registers.code(field)) << (register * label_bits)
            return value

        present = {label(term.before) for term in terms}
        for term in terms:
            before = label(term.before)
            after = label([term.after])
            if before != after:
                present.remove(before)
                yield from transpose(qubits, before, after, where, present)
                present.add(after)

    def _mark_pairs(self, if_first_occupied: Controls) -> Iterator[Gate]:
        """Set the side to 1 for the pairs of particles that a cubic term changes.

        The second particle goes to the first one's cell, so their XOR is 0 if they match.
        """
        registers = self.registers
        if_second_occupied = ((registers.occupied(1), 1),)
        for axis in range(len(registers.shape)):
            yield from self._move(1, axis, if_second_occupied)
        if_pair = self._if_cubic + if_second_occupied
        for first, second in zip(registers.cell(0), registers.cell(1), strict=True):
            yield flip(second, (*if_pair, (first, 1)))
        if_matched = holds(registers.cell(1), 0)
        yield from self._mark(cubic=True, where=if_pair + if_first_occupied + if_matched)

    def _join(self) -> Iterator[Gate]:
        """Take each state that a term changes to its result on side 1, and count spectators."""
        registers = self.registers
        if_occupied = ((registers.occupied(0), 1),)
        if self._any_cubic:
            yield from self._mark_pairs(if_occupied)
        if_linear = tuple((qubit, 0) for qubit, _ in self._if_cubic)
        yield from self._mark(cubic=False, where=if_occupied + if_linear)

        if_marked = ((self._side, 1),)
        terms_by_value = {value: branch.terms for value, branch in self._branches.items()}
        for where, terms in cases(self.index, terms_by_value, if_marked):
            yield from self._relabel(terms, where)
        for axis in range(len(registers.shape)):
            yield from self._move(0, axis, if_marked)

        if len(self._counter) > 1:
            for spectator in range(2, registers.order):
                if_there = ((registers.occupied(spectator), 1),)
                yield from shift(self._counter, 1, 2 ** len(self._counter), if_there)

    def _signs(self) -> Iterator[Gate]:
        """Apply Y to the side, or -Y for a negative term. Its branch and its result name a term."""
        field = self.registers.field(0)
        is_negative = {}
        for value, branch in self._branches.items():
            for term in branch.terms:
                key = (value << len(field)) | self.registers.code(term.after)
                is_negative[key] = term in branch.negative
        # The gate has the first term's sign, and the terms of the other sign get a phase.
        first_is_negative = next(iter(is_negative.values()))
        yield Gate("Y", (self._side,), -Y if first_is_negative else Y)
        differs = {key: negative != first_is_negative for key, negative in is_negative.items()}
        for where, _ in cases([*field, *self.index], differs):
            yield phase(-1, where)

    def _damping(self) -> Iterator[Gate]:
        """Apply the factor 1/√n₀, where n₀ registers are empty after a cubic term.

        On symmetric states the empty registers act as bosons, so emptying one more gives a factor
        √n₀ that H does not have. The 1/√n₀ that cancels it is the ⟨0|·|0⟩ entry of a reflection of
        the damping qubit. No gate is needed for n₀ = 1.
        """
        order = self.registers.order
        for qubit in self._damping_qubits:
            for occupied_spectators in range(order - 2):
                empty = order - 1 - occupied_spectators
                kept = 1 / sqrt(empty)
                lost = sqrt(1 - kept * kept)
                matrix = np.array([[kept, lost], [lost, -kept]])
                where = self._if_cubic + holds(self._counter, occupied_spectators)
                yield Gate("D", (qubit,), matrix, where)

    def _profile(self, cosines: Cosines) -> Iterator[Gate]:
        """Apply each branch's profile at its anchor, as the ⟨0|·|0⟩ entry of the flag.

        A Z and a rotation make a reflection, which keeps U Hermitian.
        """
        yield phase(-1, ((cosines.flag, 1),))
        for series, values in enumerate(self._values_by_series.values()):
            yield from self._shared(values, partial(cosines.shifts, series))
        angles = list(cosines.angles(self.registers.axes(0)))
        for axis in range(len(self.registers.shape)):
            anchors = {
                value: branch.motion.anchor[axis]
                for value, branch in self._branches.items()
                if branch.motion.anchor
            }
            for where, cells in cases(self.index, anchors):
                angles += cosines.offset(axis, cells, where)
        yield from turn(cosines.flag, angles)

    @property
    def wires(self) -> dict[str, Sequence[int]]:
        """The qubits by what they hold, for a drawing."""
        registers = self.registers
        wires: dict[str, Sequence[int]] = {}
        for register in range(registers.order):
            wires[f"cell {register + 1}"] = registers.cell(register)
            wires[f"field {register + 1}"] = registers.field(register)
            wires[f"occupied {register + 1}"] = [registers.occupied(register)]
        cubic = [qubit for qubit, _ in self._if_cubic]
        wires["register"] = [qubit for choice in self._choices for qubit in choice]
        wires["branch"] = self.index[: len(self.index) - len(cubic)]
        wires["cubic"] = cubic
        wires["side"] = [self._side]
        wires["others"] = range(self._side + 1, self.qubits)
        return wires
