"""Gates as data, so that one list is run, drawn and counted.

A circuit is a list of gates in the order in which they act. Qubit 0 is the lowest bit of a basis
state's index.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

#: Pairs of a qubit and the value that it must have.
Controls = tuple[tuple[int, int], ...]

HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
NOT = np.array([[0, 1], [1, 0]])
SWAP = np.eye(4)[[0, 2, 1, 3]]
#: States of fewer qubits take one thread. Their gates are so short that on a busy machine waiting
#: for a second thread costs tens of times the work.
PARALLEL_QUBITS = 22


def simulator() -> Any:
    """Return the module `qulacs`, with its threshold for threads set before it first reads it."""
    os.environ.setdefault("QULACS_PARALLEL_NQUBIT_THRESHOLD", str(PARALLEL_QUBITS))
    import qulacs

    return qulacs


@dataclass(frozen=True, eq=False)
class Gate:
    """A unitary on some qubits: one matrix with any controls, or a *composite* of other gates.

    Gates are equal only if they are the same object, which is how one that recurs is recognised.
    """

    #: The label in a drawing. A query of a block encoding is named "U".
    name: str
    #: The qubits that it acts on. The first is the matrix's lowest bit.
    targets: tuple[int, ...]
    #: A dense or sparse matrix, or None for a composite.
    matrix: Any = None
    #: The matrix acts only where these hold. A composite's parts carry their own.
    controls: Controls = ()
    #: A composite's gates.
    parts: tuple["Gate", ...] = ()
    #: The composite that this one is the inverse of. The two are decomposed into mirror images.
    original: "Gate | None" = None

    @cached_property
    def inverse(self) -> "Gate":
        """The gate that undoes this one."""
        is_query = bool(self.parts) and self.name == "U"
        if self.matrix is NOT or is_query:  # both are Hermitian
            return self
        if self.matrix is not None:
            return replace(self, matrix=self.matrix.conj().T)
        if self.original:
            return self.original
        return replace(self, parts=tuple(inverse(self.parts)), original=self)

    @cached_property
    def compiled(self) -> Any:
        """The Qulacs gate of the matrix. It is applied directly, since `add_gate` would copy it."""
        qulacs_gates = simulator().gate
        if self.matrix is NOT and len(self.controls) == 1:
            ((qubit, value),) = self.controls
            if value == 1:
                return qulacs_gates.CNOT(qubit, self.targets[0])
        if not sparse.issparse(self.matrix):
            dense = qulacs_gates.DenseMatrix(list(self.targets), self.matrix.astype(complex))
            for qubit, value in self.controls:
                dense.add_control_qubit(qubit, value)
            return dense
        # A SparseMatrix takes no control qubits, so each one joins the matrix.
        matrix = self.matrix
        targets = list(self.targets)
        for qubit, value in self.controls:
            matrix = _with_control(matrix, value)
            targets.append(qubit)
        return qulacs_gates.SparseMatrix(targets, sparse.csc_array(matrix, dtype=complex))


def _with_control(matrix: sparse.sparray, value: int) -> sparse.csc_array:
    """Return the matrix with one more qubit on top, acting only where that qubit has `value`."""
    idle = sparse.eye_array(matrix.shape[0], format="csc")
    zero = sparse.csc_array(matrix.shape)
    on_zero = idle if value else matrix
    on_one = matrix if value else idle
    # With every block in one format SciPy stacks them without coordinate lists.
    return sparse.block_array([[on_zero, zero], [zero, on_one]], format="csc")


def inverse(gates: Sequence[Gate]) -> list[Gate]:
    """Return the gates that undo these."""
    return [gate.inverse for gate in reversed(gates)]


def width(gates: Iterable[Gate]) -> int:
    """Count the qubits from 0 up to the highest that these gates touch. There is at least one."""
    highest = 0
    for gate in gates:
        control_qubits = dict(gate.controls)
        highest = max(highest, *gate.targets, *control_qubits)
    return highest + 1


def composite(name: str, gates: Sequence[Gate]) -> Gate:
    """Join gates that recur together, so that they are inverted, decomposed and counted once."""
    return Gate(name, tuple(range(width(gates))), parts=tuple(gates))


def elementary(gates: Iterable[Gate]) -> Iterator[Gate]:
    """Yield the gates with every composite written out, so that each has a matrix."""
    for gate in gates:
        if gate.matrix is None:
            yield from elementary(gate.parts)
        else:
            yield gate


def apply(gates: Iterable[Gate], state: Any) -> None:
    """Apply the gates to a Qulacs state, in place."""
    for gate in elementary(gates):
        gate.compiled.update_quantum_state(state)


def run(gates: Sequence[Gate]) -> Any:
    """Return the Qulacs state that these gates make from |0…0⟩."""
    state = simulator().QuantumState(width(gates))
    apply(gates, state)
    return state


def loaded_state(amplitudes: np.ndarray, system_qubits: int, ancillas: int) -> Any:
    """Return a Qulacs state with given amplitudes on its lowest qubits, and its ancillas in |0⟩.

    Args:
        amplitudes: Those of the system's first basis states. Any others are 0.
        system_qubits: The number of the system's qubits.
        ancillas: The number of qubits above them.
    """
    qulacs = simulator()
    system = qulacs.QuantumState(system_qubits)
    unused_states = 2**system_qubits - len(amplitudes)
    system.load(np.pad(amplitudes, (0, unused_states)).tolist())
    return qulacs.state.tensor_product(qulacs.QuantumState(ancillas), system)


def zero_branch(state: Any, system_qubits: int) -> np.ndarray:
    """Return a Qulacs state's amplitudes on its lowest `system_qubits`, where all others are 0."""
    return state.get_vector()[: 2**system_qubits].copy()
