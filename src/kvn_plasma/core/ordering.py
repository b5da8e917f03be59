"""An order of the variables that keeps products with a large H in cache."""

import numpy as np

from kvn_plasma.core.system import InteractionSystem


def reordered(system: InteractionSystem) -> tuple[InteractionSystem, np.ndarray]:
    """The same system with linearly coupled variables close together, and the old number of each.

    Most entries of H move one particle by a linear term. If it seldom passes another particle
    on the way, neighbouring rows read neighbouring amplitudes, which halves a product's time.
    """
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    linear = system.jacobian(np.zeros(system.size))
    linear.eliminate_zeros()
    old = reverse_cuthill_mckee(linear, symmetric_mode=True)
    new = np.argsort(old)
    return InteractionSystem(system.size, [(new[p], alpha) for p, alpha in system.sets]), old
