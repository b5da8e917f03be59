"""Finds or bounds the spectral norm of a sparse matrix."""

import numpy as np
from scipy import sparse

from kvn_plasma.core.kernel import Kernel, squared_norm
from kvn_plasma.support.work import Allowance

#: The power iterations that tighten a bound. Any number gives a valid one.
POWER_ITERATIONS = 12
#: The least entry of the iterated vector, whose largest is 1. The bound needs all to be positive.
SMALLEST_ENTRY = 1e-100

#: The seconds that a Lanczos iteration takes for each iteration before it.
EARLIER_ITERATION_SECONDS = 6e-7
#: The seconds that it takes for each number of the matrix and the vectors that it goes through.
ENTRY_SECONDS = 1e-9
#: Lanczos stops when its estimate has settled over this many iterations.
SETTLING_ITERATIONS = 8
#: The estimate has settled if it has grown by at most this share of itself.
SETTLED_SHARE = 1e-12
#: A β up to this share of the estimate is 0 but for rounding, so the Krylov space is complete.
BREAKDOWN_SHARE = 1e-13


def nonnegative_norm_bound(matrix: sparse.csr_array) -> float:
    """Return a rigorous upper bound on the spectral norm of a matrix M with no negative entry.

    By the Collatz-Wielandt formula, ‖M‖² ≤ max_j (MᵀM·v)_j/v_j for any positive vector v. Power
    iteration finds a v that makes this tight.
    """
    transpose = matrix.T.tocsr()
    vector = np.ones(matrix.shape[1])
    squared_bound = np.inf
    for _ in range(POWER_ITERATIONS):
        image = transpose @ (matrix @ vector)
        squared_bound = min(squared_bound, (image / vector).max())
        vector = np.maximum(image / image.max(), SMALLEST_ENTRY)
    return float(np.sqrt(squared_bound))


def _still_growing(estimates: list[float]) -> bool:
    """Whether Lanczos must go on. The first of its `estimates` is only the starting 0."""
    if len(estimates) <= 1 + SETTLING_ITERATIONS:
        return True
    growth = estimates[-1] - estimates[-1 - SETTLING_ITERATIONS]
    return growth > SETTLED_SHARE * estimates[-1]


def largest_singular_value(matrix: sparse.csr_array, allowance: Allowance | None = None) -> float:
    """Return the spectral norm of an antisymmetric matrix, by the iteration of Lanczos (1950).

    The unit vectors with β_(k+1)·v_(k+1) = A·v_k + β_k·v_(k-1) make A tridiagonal, with 0 on the
    diagonal. The estimate is the largest eigenvalue of the symmetric matrix with those β beside
    its diagonal. ARPACK would hold twenty vectors and restart; for one value two are enough.

    Args:
        matrix: A.
        allowance: What the work is charged to, if anything.

    Raises:
        OverAllowanceError: If the allowance runs out.
    """
    from scipy.linalg import eigvalsh_tridiagonal

    kernel = Kernel(matrix)
    current = np.random.default_rng(0).standard_normal(matrix.shape[0])
    current /= np.sqrt(squared_norm(current))
    previous = np.zeros_like(current)
    product_seconds = ENTRY_SECONDS * (matrix.nnz + 4 * len(current))
    betas = [0.0]
    estimates = [0.0]
    while _still_growing(estimates):
        if allowance:
            allowance.spend(EARLIER_ITERATION_SECONDS * len(betas) + product_seconds)
        previous *= betas[-1]
        betas.append(np.sqrt(kernel(current, previous, with_norm=True)))
        if betas[-1] <= BREAKDOWN_SHARE * estimates[-1]:
            break
        previous *= 1 / betas[-1]
        previous, current = current, previous
        last = len(betas) - 1
        largest = eigvalsh_tridiagonal(
            np.zeros(len(betas)), betas[1:], select="i", select_range=(last, last)
        )
        estimates.append(float(largest[0]))
    return estimates[-1]
