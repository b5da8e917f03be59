"""Finds an order of the variables that keeps products with a large H in cache."""

import numpy as np

from kvn_plasma.core.system import InteractionSystem


def reordered(system: InteractionSystem) -> tuple[InteractionSystem, np.ndarray]:
    """Renumber a system so that linearly coupled variables are close together.

    Most entries of H move one particle by a linear term. If it seldom passes another particle
    on the way, neighbouring rows read neighbouring amplitudes, which halves a product's time. The
    order is that of Cuthill and McKee (1969), reversed.

    Returns:
        The renumbered system, and the old number of each of its variables.
    """
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    linear = system.jacobian(np.zeros(system.size))
    linear.eliminate_zeros()
    old_number = reverse_cuthill_mckee(linear, symmetric_mode=True)
    new_number = np.argsort(old_number)
    interactions = [(new_number[indices], couplings) for indices, couplings in system.sets]
    return InteractionSystem(system.size, interactions), old_number
