"""The main kernel: one step of a three-term recurrence with a sparse matrix, on threads."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import sparse

from kvn_plasma.support.threads import thread_map

#: The rows that a thread takes at a time. It is fixed, so results do not depend on the threads.
BLOCK_ROWS = 2**17


def _public_matvec(
    rows: int,
    columns: int,
    pointers: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    x: np.ndarray,
    total: np.ndarray,
) -> None:
    """Add to `total` the product with x of those rows of a CSR matrix that `pointers` names."""
    used = slice(pointers[0], pointers[-1])
    arrays = (values[used], indices[used], pointers - pointers[0])
    total += sparse.csr_array(arrays, shape=(rows, columns)) @ x


def _fastest_matvec() -> Callable[..., None]:
    """Return SciPy's own loop with the arguments of `_public_matvec`, or else that function.

    The loop behind SciPy's `@` adds in place, which saves three passes over the vector and a sixth
    of the time. It is private, so it is taken only if it is there and passes a trial.
    """
    with suppress(ImportError, TypeError, ValueError):
        from scipy.sparse._sparsetools import csr_matvec as private_matvec

        # The trial is the second row, (0, 3), of a matrix whose first entry must be skipped.
        pointers = np.array([1, 2])
        indices = np.arange(2)
        values = np.array([2.0, 3.0])
        x = np.array([5.0, 7.0])
        total = np.ones(1)
        private_matvec(1, 2, pointers, indices, values, x, total)
        if total[0] == 1 + 3 * 7:
            return private_matvec
    return _public_matvec


#: Adds the product of a CSR matrix and a vector to another vector, as `_public_matvec` does.
csr_matvec = _fastest_matvec()


class Kernel:
    """The update `previous` += scale·A·`current`, in place and on threads.

    Args:
        matrix: A.
        scale: The factor on A. Any but 1 makes a copy of the matrix's values.
    """

    def __init__(self, matrix: sparse.csr_array, scale: float = 1.0) -> None:
        self._pointers = matrix.indptr
        self._indices = matrix.indices
        self._values = matrix.data if scale == 1 else scale * matrix.data

    def __call__(self, current: np.ndarray, previous: np.ndarray, with_norm: bool = False) -> float:
        """Add scale·A·`current` to `previous`. Return the sum's squared norm, or 0 if unasked."""

        def update(first: int) -> float:
            part = previous[first : first + BLOCK_ROWS]
            pointers = self._pointers[first : first + BLOCK_ROWS + 1]
            csr_matvec(
                len(part), len(current), pointers, self._indices, self._values, current, part
            )
            return squared_norm(part) if with_norm else 0.0

        return sum(thread_map(update, range(0, len(previous), BLOCK_ROWS)))


def squared_norm(vector: np.ndarray) -> float:
    """Return ‖vector‖² without BLAS, which would start threads of its own beside ours."""
    return float(np.einsum("i,i", vector, vector))
