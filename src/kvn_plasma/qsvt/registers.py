"""Holds the Fock space as the symmetric states of m registers, one for each particle.

From its lowest qubit a register holds a cell (last axis first), a field's code, and a bit that
says whether it is occupied. An empty register is all 0, so |0…0⟩ is the vacuum.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, permutations
from math import factorial, prod
from typing import Any

import numpy as np
from scipy import sparse

from kvn_plasma.core.fock import FockSpace


@dataclass(frozen=True)
class Registers:
    """The layout of the m registers on the lowest qubits. Registers are numbered from 0."""

    #: The number of fields.
    fields: int
    #: The grid's points on each axis.
    shape: tuple[int, ...]
    #: m, the number of registers.
    order: int

    @cached_property
    def _axis_starts(self) -> list[int]:
        """The bit of a register at which each axis starts, from the last, and then the field."""
        widths = [(points - 1).bit_length() for points in reversed(self.shape)]
        return list(accumulate(widths, initial=0))

    @cached_property
    def _field_start(self) -> int:
        """The bit of a register at which the field's code starts."""
        return self._axis_starts[-1]

    @cached_property
    def _occupied_bit(self) -> int:
        """The bit of a register that says whether it is occupied, which is its highest."""
        return self._field_start + (self.fields - 1).bit_length()

    @property
    def cells(self) -> int:
        """The number of cells of the grid."""
        return prod(self.shape)

    @property
    def variables(self) -> int:
        """N, the number of variables."""
        return self.fields * self.cells

    @property
    def width(self) -> int:
        """The number of qubits in one register."""
        return self._occupied_bit + 1

    @property
    def qubits(self) -> int:
        """The number of qubits in all the registers."""
        return self.order * self.width

    def whole(self, register: int) -> range:
        """Return all qubits of a register."""
        return range(register * self.width, (register + 1) * self.width)

    def axes(self, register: int) -> list[range]:
        """Return the qubits of each axis of a register's cell, from the first axis."""
        whole = self.whole(register)
        starts = self._axis_starts
        return [whole[starts[k] : starts[k + 1]] for k in reversed(range(len(self.shape)))]

    def cell(self, register: int) -> range:
        """Return the qubits of a register's cell."""
        return self.whole(register)[: self._field_start]

    def field(self, register: int) -> range:
        """Return the qubits of a register's field."""
        return self.whole(register)[self._field_start : self._occupied_bit]

    def variable(self, register: int) -> range:
        """Return the qubits of a register's cell and field, which together name a variable."""
        return self.whole(register)[: self._occupied_bit]

    def label(self, register: int) -> range:
        """Return the qubits of a register's field, and its occupied bit."""
        return self.whole(register)[self._field_start :]

    def occupied(self, register: int) -> int:
        """Return the qubit that says whether a register is occupied."""
        return self.whole(register)[self._occupied_bit]

    def code(self, field: Any) -> Any:
        """Return what the field's qubits hold for a field's index, or for each in an array.

        The code is the index plus 1, since a code that is not 0 shows by itself that the register
        is occupied. If the count of fields is a power of two, the last code wraps round to 0.
        """
        return (field + 1) % 2 ** len(self.field(0))

    def value(self, variable: Any) -> Any:
        """Return what a register holds for a particle of this variable, or of each in an array."""
        value = 1 << self._occupied_bit
        rest = variable
        for points, start in zip(reversed(self.shape), self._axis_starts, strict=False):
            rest, index = divmod(rest, points)
            value += index << start
        # With all axes divided out, the field is left.
        return value + (self.code(rest) << self._field_start)

    def state(self, variables: tuple[int, ...]) -> dict[int, complex]:
        """Return one Fock state on the registers, as amplitudes by basis state.

        Args:
            variables: The variable of each of its particles.
        """
        empty = [0] * (self.order - len(variables))
        values = [self.value(variable) for variable in variables] + empty
        basis_states = set()
        for placing in permutations(values):
            shifted = [value << (register * self.width) for register, value in enumerate(placing)]
            basis_states.add(sum(shifted))
        return dict.fromkeys(basis_states, len(basis_states) ** -0.5)

    @cached_property
    def embedding(self) -> sparse.csr_array:
        """The isometry from Fock amplitudes to the registers', with each `state` as a column."""
        space = FockSpace(self.variables, self.order)
        values = np.zeros((self.order, space.size), dtype=np.int64)  # over (register, state)
        for part, labels in space.levels(np.arange(space.size, dtype=space.index_type)):
            values[: len(labels), part] = self.value(labels.astype(np.int64))
        place_values = 1 << (self.width * np.arange(self.order))
        rows = np.concatenate(
            [np.array(placing) @ values for placing in permutations(place_values)]
        )
        columns = np.tile(np.arange(space.size), factorial(self.order))
        shape = (2**self.qubits, space.size)
        # Permutations that give the same basis state add up. Every basis state of a column gets
        # equally many, so normalising the column gives the symmetric state.
        repeats = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
        inverse_norms = repeats.power(2).sum(axis=0) ** -0.5
        return repeats @ sparse.diags_array(inverse_norms)
