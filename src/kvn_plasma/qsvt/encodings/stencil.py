"""The block encoding `stencil`: elementary gates, on one register for each particle."""

from functools import cached_property

import numpy as np

from kvn_plasma.qsvt.encodings.base import QSVT_QUBITS, BlockEncoding, Effort
from kvn_plasma.qsvt.gates import Controls, Gate, elementary
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER, prepare, state_norm
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import vector_of

#: `engine: auto` runs this encoding's circuit on up to this many qubits.
AUTO_STENCIL_QUBITS = 16
#: The seconds that Qulacs takes for a query, however small the state.
STENCIL_QUERY_SECONDS = 2e-4
#: The seconds that it takes besides, for each basis state of the encoding that each gate acts on.
GATE_STATE_SECONDS = 1e-8


class StencilEncoding(BlockEncoding):
    """A `Stencil` as the block encoding of a run. That class gives its unitary and its cost.

    It needs the `lattice`, and never builds the matrix of H.
    """

    stored_kinds = frozenset()
    keeps_order = True
    alpha_needs_matrix = False

    @cached_property
    def stencil(self) -> Stencil:
        """The circuit of U, with any profiles kept down to rounding."""
        assert self.lattice
        return Stencil(self.lattice, self.hamiltonian.space.order, self.hamiltonian.rescale)

    @cached_property
    def alpha(self) -> float:
        """α, the sum over the branches, whatever normalization was asked for."""
        return self.stencil.alpha

    @property
    def system_qubits(self) -> int:
        """The number of qubits in the m registers."""
        return self.stencil.system_qubits

    @property
    def ancillas(self) -> int:
        """The number of the stencil's qubits above the registers."""
        return self.stencil.qubits - self.system_qubits

    @property
    def small(self) -> bool:
        """Whether `engine: auto` runs the circuit, with its signal and its selector."""
        return self.qubits + QSVT_QUBITS <= AUTO_STENCIL_QUBITS

    def effort(self) -> Effort:
        """Estimate the time in Qulacs. Each control halves the states that a gate acts on."""
        passes = sum(2.0 ** -len(gate.controls) for gate in elementary(self.parts(())))
        query = STENCIL_QUERY_SECONDS + GATE_STATE_SECONDS * passes * 2**self.qubits
        return Effort(memory=0, setup=0, query=query)

    def parts(self, controls: Controls) -> tuple[Gate, ...]:
        """Return the stencil's blocks of V†·Y·V, with these controls."""
        return self.stencil.parts(controls)

    def preparation(self, x: np.ndarray, steps: int) -> tuple[Gate, float] | None:
        """Return the gates that prepare x and the state's norm, or None where they would not serve.

        They serve any x but 0: at m = 1, and up to `HIGHEST_ORDER` if `steps` is 1.
        """
        registers = self.stencil.registers
        rescale = self.hamiltonian.rescale
        # From m = 2 the gates leave out the pair state P of preparation.py. That changes no field
        # in one step, but it would change the renormalisation between steps.
        highest_order = HIGHEST_ORDER if steps == 1 else 1
        if registers.order > highest_order or not x.any():
            return None
        vector = vector_of(x, registers.shape)
        return prepare(registers, vector, rescale), state_norm(registers, vector, rescale)

    def to_register(self, state: np.ndarray) -> np.ndarray:
        """Convert real Fock amplitudes to the symmetric state of the registers."""
        return self.stencil.registers.embedding @ state

    def from_register(self, amplitudes: np.ndarray) -> np.ndarray:
        """Convert the registers' amplitudes to the real part of the Fock amplitudes."""
        return amplitudes.real @ self.stencil.registers.embedding


ENCODING = StencilEncoding
