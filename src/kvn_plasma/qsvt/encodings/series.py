"""The block encoding `series`: a dilation in the Fock basis, for an H too large to diagonalise."""

import numpy as np
from scipy import sparse

from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.encodings.base import Effort
from kvn_plasma.qsvt.encodings.dilation import Dilation

#: The most that U†U may differ from 1.
LARGEST_DEFECT = 1e-8
#: The bytes that the gates take for each entry of H².
SQUARE_ENTRY_BYTES = 310
#: The seconds that a query takes for each entry of H².
SQUARE_ENTRY_SECONDS = 5e-8


class SeriesEncoding(Dilation):
    """The `Dilation` with s ≈ 1 - h²/2. It is only nearly unitary: U†U = 1 + h⁴/4."""

    def check(self) -> None:
        """Raise `KvnError` if α is so small that U†U could miss 1 by over `LARGEST_DEFECT`."""
        bound = self.hamiltonian.norm_bound
        largest_h = min(1.0, bound / self.alpha)
        defect = largest_h**4 / 4
        if defect > LARGEST_DEFECT:
            least_alpha = bound / (4 * LARGEST_DEFECT) ** 0.25
            raise KvnError(
                f"qsvt.block_encoding: 'series' would miss being unitary by up to {defect:.1e}. "
                f"Use 'eigenbasis', or raise qsvt.normalization above {np.ceil(least_alpha):g}."
            )

    def effort(self) -> Effort:
        """Estimate the memory and the time in Qulacs, from the entries of H²."""
        square_entries = self.hamiltonian.entries**2 // self.states
        return Effort(
            memory=SQUARE_ENTRY_BYTES * square_entries,
            setup=0,
            query=super().effort().query + SQUARE_ENTRY_SECONDS * square_entries,
        )

    def blocks(self) -> tuple[sparse.sparray, sparse.sparray]:
        """Return h = i·a and s = 1 + a²/2, where a = A/α."""
        size = 2**self.system_qubits
        a = self.hamiltonian.matrix / self.alpha
        a.resize((size, size))
        return 1j * a, sparse.eye_array(size, format="csr") + (a @ a) / 2


ENCODING = SeriesEncoding
