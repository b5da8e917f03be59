"""The Fock space of at most m particles in N modes, in the order of the paper's Appendix B.

A state of K particles is the ascending list of their modes, its *labels*. The appendix's
order, by K and then by occupations read from the last mode, is the combinatorial number
system: G = C(N+K-1, N) + Σ_k C(label_k + k, k + 1), with k from 0.
"""

from collections.abc import Sequence
from functools import cached_property
from math import comb
from typing import Any

import numpy as np


def count_states(modes: int, order: int) -> int:
    return comb(modes + order, order) if order >= 0 else 0


def relabel(labels: Sequence[int], modes: int) -> int:
    """The index G of one state, in integers of any size.

    >>> [relabel(labels, 2) for labels in [(), (0,), (1,), (0, 0), (0, 1), (1, 1)]]
    [0, 1, 2, 3, 4, 5]
    """
    within = sum(comb(label + k, k + 1) for k, label in enumerate(sorted(labels)))
    return count_states(modes, len(labels) - 1) + within


def labels_of(index: int, modes: int) -> tuple[int, ...]:
    """The inverse of `relabel`."""
    particles = 0
    while count_states(modes, particles) <= index:
        particles += 1
    rest = index - count_states(modes, particles - 1)
    labels = []
    for k in reversed(range(particles)):
        low, high = 0, modes
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if comb(middle + k, k + 1) <= rest else (low, middle)
        labels.append(low)
        rest -= comb(low + k, k + 1)
    return tuple(reversed(labels))


class FockSpace:
    """The same relabelling on arrays, for spaces whose indices fit 63 bits.

    Arrays of labels have a row for each particle and a column for each state.
    """

    def __init__(self, modes: int, order: int) -> None:
        self.modes, self.order = modes, order
        self.size = count_states(modes, order)
        #: States of K particles have the indices offsets[K] to offsets[K + 1] - 1.
        self.offsets = [count_states(modes, k - 1) for k in range(order + 2)]
        self.index_type: Any = np.int32 if self.size < 2**31 else np.int64

    @cached_property
    def _binomials(self) -> np.ndarray:
        """C(label + k, k + 1) at [k, label]."""
        rows = [np.arange(self.modes)]
        for _ in range(self.order - 1):
            rows.append(np.cumsum(rows[-1]))
        return np.array(rows, dtype=self.index_type)

    def index(self, labels: np.ndarray) -> np.ndarray:
        total = np.full(labels.shape[1], self.offsets[len(labels)], dtype=self.index_type)
        for binomials, row in zip(self._binomials, labels, strict=False):
            total += binomials[row]
        return total

    def labels(self, indices: np.ndarray, particles: int) -> np.ndarray:
        rest = indices - self.offsets[particles]
        labels = np.empty((particles, len(indices)), dtype=np.int32)
        for k in range(particles - 1, 0, -1):
            labels[k] = np.searchsorted(self._binomials[k], rest, side="right") - 1
            rest -= self._binomials[k][labels[k]]
        labels[:1] = rest
        return labels

    def sectors(self, indices: np.ndarray) -> list[tuple[slice, np.ndarray]]:
        """Split ascending indices by particle number: each stretch, with its labels."""
        edges = np.searchsorted(indices, np.array(self.offsets, dtype=self.index_type))
        stretches = map(slice, edges[:-1], edges[1:])
        return [(part, self.labels(indices[part], k)) for k, part in enumerate(stretches)]

    def creation_table(self) -> tuple[np.ndarray, np.ndarray]:
        """For each state below the top level and each mode: the state with one more particle
        in that mode, and the mode's occupation there."""
        below = self.offsets[self.order]
        raised = np.empty((below, self.modes), dtype=self.index_type)
        occupation = np.ones((below, self.modes), dtype=np.uint8)
        for part, labels in self.sectors(np.arange(below, dtype=self.index_type))[:-1]:
            raised[part] = self.offsets[len(labels) + 1]
            # Once mode j is sorted in, label k is j clipped to the old labels k - 1 and k.
            for k, binomials in enumerate(self._binomials[: len(labels) + 1]):
                low = binomials[labels[k - 1], None] if k else None
                high = binomials[labels[k], None] if k < len(labels) else None
                raised[part] += np.clip(binomials, low, high)
            for row in labels:
                occupation[np.arange(part.start, part.stop), row] += 1
        return raised, occupation
