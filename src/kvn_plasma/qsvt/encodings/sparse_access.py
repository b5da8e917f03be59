"""The block encoding `sparse_access`: V†·SWAP·V, from the second lemma of the paper's Appendix C.

Each of two halves has an index register, a slot register and a flag, from its lowest qubit. The
system is the first half's index. A *slot* numbers the nonzero entries of a column. docs/quantum.md
lists where this departs from the lemma as printed.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kvn_plasma.qsvt.encodings.base import QSVT_QUBITS, BlockEncoding, Effort, qubits_for
from kvn_plasma.qsvt.gates import SWAP, Controls, Gate, inverse
from kvn_plasma.qsvt.oracles import Oracles

#: `engine: auto` runs this encoding's circuit on up to this many qubits.
AUTO_SPARSE_QUBITS = 22
#: The seconds that the oracles take to list one column of H.
COLUMN_SECONDS = 1e-3
#: A query takes this many times as long as one of a single gate on as many qubits.
QUERY_FACTOR = 5


class Sparsity(NamedTuple):
    """The two properties of H on which the lemma's α and ancillas depend."""

    #: s, the most nonzero entries in a column.
    entries: int
    #: A_max, the largest magnitude of an entry.
    largest: float

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "Sparsity":
        """Find s and A_max from the whole matrix A = -iH, whose rows mirror its columns."""
        entries = int(np.diff(matrix.indptr).max())
        largest = float(abs(matrix.data).max(initial=0))
        return cls(entries, largest)

    @property
    def alpha(self) -> float:
        """α = s²·A_max."""
        return self.entries**2 * self.largest

    def ancillas(self, states: int) -> int:
        """Count the ancillas for so many states: a second index, two slots and two flags."""
        return qubits_for(states) + 2 * qubits_for(self.entries) + 2


def _uniform(count: int) -> np.ndarray:
    """Return D, as the reflection that takes |0⟩ to the uniform superposition of `count` slots."""
    normal = np.zeros(2 ** qubits_for(count))
    normal[:count] = 1 / np.sqrt(count)
    normal[0] -= 1
    return np.eye(len(normal)) - 2 * np.outer(normal, normal) / (normal @ normal)


def _rotations(entries: np.ndarray) -> sparse.csr_array:
    """Return O_A, which leaves √entry on the flag's 0, from H/A_max over (slot, index)."""
    # H is imaginary, so no entry lies on the cut of the principal root.
    keep = sparse.diags_array(np.sqrt(entries.ravel()))
    flip = sparse.diags_array(np.sqrt(1 - np.minimum(abs(entries.ravel()), 1)))
    return sparse.block_array([[keep, -flip], [flip, keep.conj()]], format="csr")


def _permutation(rows: np.ndarray) -> sparse.csr_array:
    """Return O_C, which XORs each entry's row into the other index, from `rows`[slot, index]."""
    index_values = rows.shape[1]
    size = rows.size * index_values
    # A basis state has the slot and the index in its low bits, and the other index above them.
    other_index, slot_and_index = np.divmod(np.arange(size), rows.size)
    image = (other_index ^ rows.ravel()[slot_and_index]) * rows.size + slot_and_index
    return sparse.csr_array((np.ones(size), (image, np.arange(size))))


class SparseAccessEncoding(BlockEncoding):
    """The unitary U = V†·SWAP·V, with V = O_C·O_A·(D⊗D) and α = s²·A_max.

    For w system qubits it has w + 2⌈log₂ s⌉ + 2 ancillas. A query takes each oracle twice, D four
    times, and a swap for each qubit of one half. Each oracle is one large gate, which holds a table
    of all entries of H.
    """

    alpha_needs_matrix = True

    @cached_property
    def sparsity(self) -> Sparsity:
        """The lemma's s and A_max."""
        return Sparsity.of(self.hamiltonian.matrix)

    @cached_property
    def alpha(self) -> float:
        """α = s²·A_max, whatever normalization was asked for."""
        return self.sparsity.alpha

    @property
    def ancillas(self) -> int:
        """The number of qubits in the second index, the two slots and the two flags."""
        return self.sparsity.ancillas(self.states)

    @property
    def small(self) -> bool:
        """Whether `engine: auto` runs the circuit, with its signal and its selector."""
        return self.qubits + QSVT_QUBITS <= AUTO_SPARSE_QUBITS

    def effort(self) -> Effort:
        """Estimate the memory and the time in Qulacs, with the time of tabulating the oracles."""
        return Effort(
            memory=0,
            setup=COLUMN_SECONDS * self.states,
            query=QUERY_FACTOR * super().effort().query,
        )

    def _tables(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the row of each entry of H, and its value/A_max, both over (slot, index)."""
        oracles = Oracles.of(self.hamiltonian)
        shape = (2 ** qubits_for(self.sparsity.entries), 2**self.system_qubits)
        # An empty slot has the entry 0, so its flag leaves |0⟩ and its index does not matter.
        rows = np.zeros(shape, dtype=int)
        entries = np.zeros(shape, dtype=complex)
        for index in range(self.states):
            for slot, (row, value) in enumerate(oracles.column(index)):
                rows[slot, index] = row
                entries[slot, index] = value / self.sparsity.largest
        return rows, entries

    @cached_property
    def _v(self) -> list[Gate]:
        """The gates of V."""
        rows, entries = self._tables()
        index_bits = self.system_qubits
        half = self.qubits // 2
        first = tuple(range(half))
        second = tuple(range(half, 2 * half))
        gates = []
        for qubits in (first, second):
            slot = qubits[index_bits:-1]
            if slot:  # with s = 1 it has no qubits
                gates.append(Gate("D", slot, _uniform(self.sparsity.entries)))
        index_and_slot = first[:-1]
        other_index = second[:index_bits]
        gates.append(Gate("O_A", first, _rotations(entries)))
        gates.append(Gate("O_C", index_and_slot + other_index, _permutation(rows)))
        return gates

    def parts(self, controls: Controls) -> tuple[Gate, ...]:
        """Return the gates of V, of the swap of the halves with these controls, and of V†."""
        # V†·V cancels, so only the swaps need the control.
        half = self.qubits // 2
        swaps = [Gate("SWAP", (qubit, qubit + half), SWAP, controls) for qubit in range(half)]
        return (*self._v, *swaps, *inverse(self._v))


ENCODING = SparseAccessEncoding
