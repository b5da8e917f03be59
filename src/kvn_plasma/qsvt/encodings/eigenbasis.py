"""The block encoding `eigenbasis`: the dilation in the eigenbasis of H."""

from functools import cached_property

import numpy as np
from scipy import sparse

from kvn_plasma.qsvt.eigenbasis import Eigenbasis
from kvn_plasma.qsvt.encodings.base import Effort
from kvn_plasma.qsvt.encodings.dilation import Dilation

#: The bytes that diagonalising H takes, for each square of its number of states.
DIAGONALISING_BYTES = 24
#: The seconds that it takes, for each cube of that number.
DIAGONALISING_SECONDS = 1e-10


class EigenbasisEncoding(Dilation):
    """The `Dilation` with diagonal h and s. It is exactly unitary, with two entries a row.

    The system register holds amplitudes in the eigenbasis of H. The change of basis cancels between
    queries, which leaves it to preparation and readout.
    """

    stored_kinds = frozenset({"hamiltonian", "eigenbasis"})

    @cached_property
    def _basis(self) -> Eigenbasis:
        if self._stored:
            return Eigenbasis.load(self._stored)
        return Eigenbasis.of(self.hamiltonian.matrix)

    def effort(self) -> Effort:
        """Estimate the memory and the time in Qulacs, with those of diagonalising H."""
        return Effort(
            memory=DIAGONALISING_BYTES * self.states**2,
            setup=DIAGONALISING_SECONDS * self.states**3,
            query=super().effort().query,
        )

    def blocks(self) -> tuple[sparse.sparray, sparse.sparray]:
        """Return the diagonal h and s. The register's unused states have h = 0."""
        h = np.zeros(2**self.system_qubits)
        h[: self.states] = np.clip(self._basis.energies / self.alpha, -1, 1)
        return sparse.diags_array(h), sparse.diags_array(np.sqrt(1 - h**2))

    def to_register(self, state: np.ndarray) -> np.ndarray:
        """Convert real Fock amplitudes to the eigenbasis."""
        return self._basis.analyse(state)

    def from_register(self, amplitudes: np.ndarray) -> np.ndarray:
        """Convert amplitudes in the eigenbasis to the real part of the Fock amplitudes."""
        return self._basis.synthesise(amplitudes[: self.states])


ENCODING = EigenbasisEncoding
