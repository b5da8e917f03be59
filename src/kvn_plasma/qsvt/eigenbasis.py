"""Finds the eigenbasis of H = iA from one real singular value decomposition.

If the states split into two sides that A maps onto each other, A = [[0, B], [-Bᵀ, 0]], and each
singular triple (σ, p, q) of B gives the eigenvectors (p, ±iq)/√2 of H with energies ∓σ. That is
an order of magnitude less work than a complex eigenproblem. Time reversal splits the plasma's
states in this way; any other A is first rotated to tridiagonal form, which splits too.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kvn_plasma.support.files import atomic


def _sides(matrix: sparse.csr_array) -> np.ndarray | None:
    """Return a two-colouring of the matrix's graph, as a boolean for each state, if it has one."""
    from scipy.sparse.csgraph import connected_components

    # In the doubled graph the two copies of a state are joined only through an odd cycle.
    doubled = sparse.block_array([[None, matrix], [matrix, None]])
    _, components = connected_components(doubled, directed=False)
    first_copy, second_copy = np.split(components, 2)
    if (first_copy == second_copy).any():
        return None
    return first_copy < second_copy


class Eigenbasis(NamedTuple):
    """The eigenvectors of H, held as the factors of B = left·diag(σ)·right.

    They are in this order: those of energy -σ, those of +σ, and then those of energy 0, which are
    the singular vectors of the larger side that have no partner.
    """

    #: The orthogonal matrix that makes A tridiagonal. It is empty where A splits as it stands.
    rotation: np.ndarray
    #: For each state, whether it is on the side of B's rows.
    side: np.ndarray
    #: The vectors p, a column each.
    left: np.ndarray
    #: The σ, from the largest.
    singular_values: np.ndarray
    #: The vectors q, a row each.
    right: np.ndarray

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "Eigenbasis":
        """Diagonalise H, from the real antisymmetric `matrix` A = -iH."""
        side = _sides(matrix)
        if side is None:
            from scipy.linalg import hessenberg

            tridiagonal, rotation = hessenberg(matrix.toarray(), calc_q=True)
            side = np.arange(len(rotation)) % 2 == 0
            block = tridiagonal[side][:, ~side]
        else:
            rotation = np.empty(0)
            block = matrix[side][:, ~side].toarray()
        left, singular_values, right = np.linalg.svd(block)
        return cls(rotation, side, left, singular_values, right)

    @property
    def energies(self) -> np.ndarray:
        """The eigenvalues of H, in the order of the eigenvectors."""
        sigma = self.singular_values
        unpaired = len(self.side) - 2 * len(sigma)
        return np.concatenate([-sigma, sigma, np.zeros(unpaired)])

    def analyse(self, state: np.ndarray) -> np.ndarray:
        """Return the complex amplitudes in the eigenbasis, of a real state in the Fock basis."""
        if self.rotation.size:
            state = state @ self.rotation
        p = state[self.side] @ self.left
        q = self.right @ state[~self.side]
        pairs = len(self.singular_values)
        paired = (p[:pairs] - 1j * q[:pairs]) / np.sqrt(2)
        return np.concatenate([paired, paired.conj(), p[pairs:], q[pairs:]])

    def synthesise(self, amplitudes: np.ndarray) -> np.ndarray:
        """Return the real part of the Fock amplitudes, from those in the eigenbasis."""
        pairs = len(self.singular_values)
        cuts = [pairs, 2 * pairs, pairs + len(self.left)]
        minus, plus, unpaired_p, unpaired_q = np.split(amplitudes, cuts)
        paired = (minus + plus.conj()) / np.sqrt(2)
        state = np.empty(len(self.side))
        state[self.side] = self.left @ np.concatenate([paired.real, unpaired_p.real])
        state[~self.side] = np.concatenate([-paired.imag, unpaired_q.real]) @ self.right
        return self.rotation @ state if self.rotation.size else state

    def save(self, path: Path) -> None:
        """Write the arrays to `path`, in NumPy's .npz format."""
        with atomic(path) as partial, partial.open("wb") as file:
            np.savez(file, *self)

    @classmethod
    def load(cls, path: Path) -> "Eigenbasis":
        """Read a file that `save` wrote."""
        with np.load(path) as arrays:
            return cls(*arrays.values())
