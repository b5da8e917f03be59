"""The main kernel: one step of a three-term recurrence with a sparse matrix, on threads."""

import numpy as np
from scipy import sparse

from kvn_plasma.threads import thread_map

#: A block's product stays in cache. Blocks do not depend on the threads, so results do not.
BLOCK_ROWS = 2**16


class Kernel:
    def __init__(self, matrix: sparse.csr_array) -> None:
        self._blocks = []
        for first in range(0, matrix.shape[0], BLOCK_ROWS):
            pointers = matrix.indptr[first : first + BLOCK_ROWS + 1]
            # Slicing, or the constructor, would copy the entries.
            block = sparse.csr_array((len(pointers) - 1, matrix.shape[1]))
            block.data = matrix.data[pointers[0] : pointers[-1]]
            block.indices = matrix.indices[pointers[0] : pointers[-1]]
            block.indptr = pointers - pointers[0]
            self._blocks.append((slice(first, first + len(pointers) - 1), block))

    def __call__(
        self, scale: float, current: np.ndarray, previous: np.ndarray, with_norm: bool = False
    ) -> float:
        """Add scale·A·current to `previous`, and return its squared norm if asked."""

        def update(block: tuple[slice, sparse.csr_array]) -> float:
            rows, matrix = block
            product = matrix @ current
            product *= scale
            part = previous[rows]
            part += product
            return squared_norm(part) if with_norm else 0.0

        return sum(thread_map(update, self._blocks))


def squared_norm(vector: np.ndarray) -> float:
    """Without BLAS, which would start threads of its own beside ours."""
    return float(np.einsum("i,i", vector, vector))
