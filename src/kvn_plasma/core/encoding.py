"""Encodes the variables x as the position state |Λx⟩ in the number basis, and decodes them.

This is the position state of the paper's Section II B, scaled so that the vacuum amplitude is 1:

    ⟨n_0, n_1, …|Λx⟩ = Π_j h_(n_j)(Λ·x_j),

where h_n is the orthonormal Hermite polynomial of degree n divided by that of degree 0. The
Gaussian weight and π^(N/4) are never formed, since they leave the range of a float. The
one-particle amplitudes are then √2·Λ·x.
"""

import numpy as np

from kvn_plasma.core.fock import FockSpace

#: The rounding error of a step that mixes all amplitudes, as a share of the state's norm.
MIXING_ROUNDING = 1e-15


def hermite_table(x: np.ndarray, order: int, rescale: float) -> np.ndarray:
    """Return the Hermite polynomials h_n(Λx), by √(n+1)·h_(n+1) = h_1·h_n - √n·h_(n-1).

    Args:
        x: The N variables.
        order: m, the highest degree.
        rescale: Λ.

    Returns:
        An array over (degree n from 0 to m, variable).
    """
    table = np.ones((order + 1, len(x)))
    table[1] = np.sqrt(2) * rescale * x
    for n in range(1, order):
        table[n + 1] = (table[1] * table[n] - np.sqrt(n) * table[n - 1]) / np.sqrt(n + 1)
    return table


def decode(one_particle: np.ndarray, rescale: float) -> np.ndarray:
    """Return the variables x from the one-particle amplitudes √2·Λ·x, where Λ is `rescale`."""
    return one_particle / (np.sqrt(2) * rescale)


def level_weights(x: np.ndarray, order: int, rescale: float) -> np.ndarray:
    """Return the encoded state's squared norm on each particle number, without listing any state.

    On K particles it is the coefficient of z^K in the product Π_j Σ_n h_n(Λ·x_j)²·z^n.

    Args:
        x: The N variables.
        order: m, the most particles.
        rescale: Λ.

    Returns:
        The m + 1 squared norms, from that of the vacuum.
    """
    # Each column is one polynomial in z. They are multiplied in pairs until one is left.
    weights = hermite_table(x, order, rescale) ** 2
    while weights.shape[1] > 1:
        if weights.shape[1] % 2:
            constant_one = np.eye(order + 1)[0]
            weights = np.column_stack([weights, constant_one])
        left, right = np.hsplit(weights, 2)
        weights = np.array([(left[: k + 1] * right[k::-1]).sum(axis=0) for k in range(order + 1)])
    return weights[:, 0]


def mixing_error(x: np.ndarray, order: int, rescale: float) -> float:
    """Estimate the relative rounding error of x after a step that mixes all amplitudes.

    A circuit's step does so. The error is large where the one-particle amplitudes are a small part
    of the state.

    Args:
        x: The N variables.
        order: m, the most particles.
        rescale: Λ.

    Returns:
        The error as a share of ‖x‖. It is huge or infinite where the state's norm overflows.
    """
    with np.errstate(all="ignore"):
        weights = level_weights(x, order, rescale)
        whole_over_one_particle = np.sqrt(weights.sum() / weights[1])
        return float(np.nan_to_num(MIXING_ROUNDING * whole_over_one_particle, nan=np.inf))


class Encoder:
    """A function from the variables x to the amplitudes of |Λx⟩ on some states.

    Args:
        space: The Fock space.
        rescale: Λ.
        states: The ascending indices of the wanted states. The default is all of them.
    """

    def __init__(self, space: FockSpace, rescale: float, states: np.ndarray | None = None) -> None:
        self._order = space.order
        self._rescale = rescale
        if states is None:
            states = np.arange(space.size, dtype=space.index_type)
        # An amplitude is a product of m entries of the flattened table, one for each particle. The
        # first of the n particles in mode j takes table[n, j]. The others, and the places of absent
        # particles, take entry 0, which is 1.
        self._entries = np.zeros((space.order, len(states)), dtype=np.intp)
        for part, labels in space.levels(states):
            for particle, mode in enumerate(labels):
                occupation = (labels[particle:] == mode).sum(axis=0, dtype=np.int32)
                entry = occupation * space.modes + mode
                if particle > 0:
                    entry[mode == labels[particle - 1]] = 0
                self._entries[particle, part] = entry

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """Return the amplitude of each wanted state, for the N variables x."""
        return self.products(hermite_table(x, self._order, self._rescale))

    def products(self, table: np.ndarray) -> np.ndarray:
        """Return the amplitude Π_j table[n_j, j] of each wanted state.

        Args:
            table: Each variable's factor, over (occupation, variable). Its first row must be 1.
        """
        amplitudes = table.take(self._entries[0])
        for entries in self._entries[1:]:
            amplitudes *= table.take(entries)
        return amplitudes
