"""Spectral norms of sparse matrices."""

import numpy as np
from scipy import sparse

from kvn_plasma.core.kernel import Kernel, squared_norm
from kvn_plasma.support.work import Allowance

#: The work of an iteration: for each one before it, and for each number that it goes through.
STEP_SECONDS, ENTRY_SECONDS = 6e-7, 1e-9


def nonnegative_norm_bound(matrix: sparse.csr_array) -> float:
    """A rigorous upper bound, by Collatz and Wielandt, tightened by power iteration."""
    transpose = matrix.T.tocsr()
    vector, bound = np.ones(matrix.shape[1]), np.inf
    for _ in range(12):
        image = transpose @ (matrix @ vector)
        bound = min(bound, (image / vector).max())
        # The bound needs a strictly positive vector.
        vector = np.maximum(image / image.max(), 1e-100)
    return float(np.sqrt(bound))


def largest_singular_value(matrix: sparse.csr_array, allowance: Allowance | None = None) -> float:
    """Of an antisymmetric matrix, by Lanczos iteration, whose work is charged to any `allowance`.

    ARPACK would hold twenty vectors and restart; for the extreme value two are enough.
    """
    from scipy.linalg import eigvalsh_tridiagonal

    kernel = Kernel(matrix)
    current = np.random.default_rng(0).standard_normal(matrix.shape[0])
    current /= np.sqrt(squared_norm(current))
    previous = np.zeros_like(current)
    betas, estimates = [0.0], [0.0]
    while len(estimates) < 10 or estimates[-1] - estimates[-9] > 1e-12 * estimates[-1]:
        if allowance:
            allowance.spend(
                STEP_SECONDS * len(betas) + ENTRY_SECONDS * (matrix.nnz + 4 * len(current))
            )
        previous *= betas[-1]
        betas.append(np.sqrt(kernel(current, previous, with_norm=True)))
        if betas[-1] <= 1e-13 * estimates[-1]:
            break
        previous *= 1 / betas[-1]
        previous, current = current, previous
        top = (len(betas) - 1,) * 2
        ritz = eigvalsh_tridiagonal(np.zeros(len(betas)), betas[1:], "i", top)
        estimates.append(float(ritz[0]))
    return estimates[-1]
