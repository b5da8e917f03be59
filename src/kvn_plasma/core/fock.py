"""Numbers the states of at most m particles in N modes, in the order of the paper's Appendix B.

A *mode* is the oscillator of one variable, and a *level* is the states of one particle
number. A state of K particles is the ascending list of their modes, its *labels*. The appendix's
order, by K and then by occupations read from the last mode, is the combinatorial number system:

    G = C(N+K-1, N) + Σ_k C(label_k + k, k + 1),    with k from 0.
"""

from collections.abc import Sequence
from functools import cached_property
from math import comb
from typing import Any

import numpy as np


def count_states(modes: int, order: int) -> int:
    """Count the states of at most `order` particles in `modes` modes. A negative order has none."""
    return comb(modes + order, order) if order >= 0 else 0


def relabel(labels: Sequence[int], modes: int) -> int:
    """Return the index G of one state, in integers of any size.

    Args:
        labels: The mode of each particle, in any order.
        modes: N.

    >>> [relabel(labels, 2) for labels in [(), (0,), (1,), (0, 0), (0, 1), (1, 1)]]
    [0, 1, 2, 3, 4, 5]
    """
    with_fewer_particles = count_states(modes, len(labels) - 1)
    within_level = sum(comb(label + k, k + 1) for k, label in enumerate(sorted(labels)))
    return with_fewer_particles + within_level


def _largest_label(k: int, rest: int, modes: int) -> int:
    """Find the largest label with C(label + k, k + 1) ≤ `rest`, by bisection."""
    low = 0
    high = modes
    while high - low > 1:
        middle = (low + high) // 2
        if comb(middle + k, k + 1) <= rest:
            low = middle
        else:
            high = middle
    return low


def labels_of(index: int, modes: int) -> tuple[int, ...]:
    """Return the ascending labels of the state G = `index` in `modes` modes, undoing `relabel`."""
    particles = 0
    while count_states(modes, particles) <= index:
        particles += 1
    rest = index - count_states(modes, particles - 1)
    labels = []
    for k in reversed(range(particles)):
        label = _largest_label(k, rest, modes)
        labels.append(label)
        rest -= comb(label + k, k + 1)
    return tuple(reversed(labels))


class FockSpace:
    """The numbering G on arrays of states, for spaces whose indices fit 63 bits.

    Arrays of labels have a row for each particle and a column for each state. Each column ascends.

    Args:
        modes: N, the number of variables.
        order: m, the most particles.
    """

    def __init__(self, modes: int, order: int) -> None:
        self.modes = modes
        self.order = order
        #: The number of states.
        self.size = count_states(modes, order)
        #: States of K particles have the indices offsets[K] to offsets[K + 1] - 1.
        self.offsets = [count_states(modes, k - 1) for k in range(order + 2)]
        #: The integer type of arrays of indices.
        self.index_type: Any = np.int32 if self.size < 2**31 else np.int64

    @cached_property
    def _binomials(self) -> np.ndarray:
        """C(label + k, k + 1) at [k, label]."""
        rows = [np.arange(self.modes)]
        for _ in range(self.order - 1):
            rows.append(np.cumsum(rows[-1]))
        return np.array(rows, dtype=self.index_type)

    def index(self, labels: np.ndarray) -> np.ndarray:
        """Return the index G of each state, from `labels` over (particle, state)."""
        total = np.full(labels.shape[1], self.offsets[len(labels)], dtype=self.index_type)
        for binomials, row in zip(self._binomials, labels, strict=False):
            total += binomials[row]
        return total

    def labels(self, indices: np.ndarray, particles: int) -> np.ndarray:
        """Return the labels over (particle, state), for states that all have so many particles."""
        rest = indices - self.offsets[particles]
        labels = np.empty((particles, len(indices)), dtype=np.int32)
        for k in range(particles - 1, 0, -1):
            labels[k] = np.searchsorted(self._binomials[k], rest, side="right") - 1
            rest -= self._binomials[k][labels[k]]
        if particles > 0:
            labels[0] = rest
        return labels

    def levels(self, indices: np.ndarray) -> list[tuple[slice, np.ndarray]]:
        """Split states by their particle number.

        Args:
            indices: The states, in ascending order.

        Returns:
            For each particle number from 0 to m, its slice of `indices` and those states' labels.
        """
        edges = np.searchsorted(indices, np.array(self.offsets, dtype=self.index_type))
        levels = []
        for particles in range(self.order + 1):
            part = slice(edges[particles], edges[particles + 1])
            levels.append((part, self.labels(indices[part], particles)))
        return levels

    def creation_table(self) -> tuple[np.ndarray, np.ndarray]:
        """Tabulate the creation operators, a†_j|state⟩ = √occupation·|raised⟩.

        Returns:
            Two arrays over (state of fewer than m particles, mode j). The first has the index of
            the state with one more particle in mode j, and the second has j's new occupation.
        """
        below_top = self.offsets[self.order]
        raised = np.empty((below_top, self.modes), dtype=self.index_type)
        occupation = np.ones((below_top, self.modes), dtype=np.uint8)
        levels = self.levels(np.arange(below_top, dtype=self.index_type))
        for part, labels in levels[:-1]:
            particles = len(labels)
            raised[part] = self.offsets[particles + 1]
            # Once mode j is sorted in, label k is j clipped to the old labels k - 1 and k. Adding 3
            # to (1, 5) gives (min(3, 1), clip(3, 1, 5), max(3, 5)). The binomials rise with the
            # label, so clipping them does the same for every j at once.
            for k, binomials in enumerate(self._binomials[: particles + 1]):
                low = binomials[labels[k - 1], None] if k > 0 else None
                high = binomials[labels[k], None] if k < particles else None
                raised[part] += np.clip(binomials, low, high)
            for mode in labels:
                occupation[np.arange(part.start, part.stop), mode] += 1
        return raised, occupation
