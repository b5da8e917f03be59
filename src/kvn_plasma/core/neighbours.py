"""Finds the rows of A for chosen states from the ladder terms, without listing the space.

A row of A is a column of its transpose, whose terms have their two sides exchanged. Such a term
acts on a state that holds the particles which it removes. Its entry is its coefficient times
√Π(n_j + 1), where n_j counts the spectators in each of its modes.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.hamiltonian import Hamiltonian, LadderTerms


class Entries(NamedTuple):
    """The nonzero entries in some rows of A, as three arrays of one length."""

    #: The place of each entry's row among the states that were asked for.
    places: np.ndarray
    #: The index of its column in the Fock space.
    columns: np.ndarray
    values: np.ndarray


class _SortedTerms(NamedTuple):
    """Transposed terms of one shape, sorted by what they remove, to be found by bisection."""

    #: For each term, the index of the state that holds just the particles which it removes.
    keys: np.ndarray
    terms: LadderTerms


def _sorted_columns(labels: np.ndarray) -> np.ndarray:
    """Sort each column in place, far quicker than `np.sort` does millions of short ones."""
    for i, j in combinations(range(len(labels)), 2):
        # A sorting network: the two rows swap wherever they are out of order.
        labels[i], labels[j] = np.minimum(labels[i], labels[j]), np.maximum(labels[i], labels[j])
    return labels


class Neighbours:
    """A function from states to their rows of A = -iH, for the H that is `hamiltonian`."""

    def __init__(self, hamiltonian: Hamiltonian) -> None:
        self._space = hamiltonian.space
        self._tables = []
        for terms in hamiltonian.terms:
            keys = self._space.index(terms.created)
            by_key = np.argsort(keys, kind="stable")
            transposed = LadderTerms(
                created=terms.removed[:, by_key],
                removed=terms.created[:, by_key],
                coefficient=terms.coefficient[by_key],
            )
            self._tables.append(_SortedTerms(keys[by_key], transposed))

    def __call__(self, states: np.ndarray) -> Entries:
        """Return the nonzero entries in the rows of `states`, whose indices must ascend."""
        found = [Entries(np.empty(0, int), np.empty(0, self._space.index_type), np.empty(0))]
        for part, labels in self._space.levels(states):
            for entries in self._of_level(labels):
                found.append(entries._replace(places=entries.places + part.start))
        return Entries(
            np.concatenate([entries.places for entries in found]),
            np.concatenate([entries.columns for entries in found]),
            np.concatenate([entries.values for entries in found]),
        )

    def _of_level(self, labels: np.ndarray) -> Iterator[Entries]:
        """Yield the entries of states with one particle number, from their labels."""
        particles = len(labels)
        for table in self._tables:
            removed = len(table.terms.removed)
            if particles - removed + table.terms.reach > self._space.order:
                continue
            for chosen in combinations(range(particles), removed):
                yield self._removing(list(chosen), labels, table)

    def _removing(self, chosen: list[int], labels: np.ndarray, table: _SortedTerms) -> Entries:
        """Return the entries of the terms that remove the `chosen` particles of each state."""
        keys, terms = table
        key = self._space.index(labels[chosen])
        first_term = np.searchsorted(keys, key)
        count = np.searchsorted(keys, key, side="right") - first_term
        # Of the particles in one mode only the first is removed, or entries repeat.
        for particle in chosen:
            if particle > 0:
                count[labels[particle] == labels[particle - 1]] = 0

        # State s has count[s] entries, from the terms first_term[s], first_term[s] + 1 and so on.
        place = np.repeat(np.arange(len(key)), count)
        first_entry = np.cumsum(count) - count
        term = np.arange(len(place)) + (first_term - first_entry)[place]

        spectators = np.delete(labels, chosen, axis=0)[:, place]
        created = terms.created[:, term]
        occupation_product = np.ones(len(place))
        for mode in (*created, *terms.removed[:, term]):
            occupation_product *= 1 + (spectators == mode).sum(axis=0, dtype=np.uint8)
        column = self._space.index(_sorted_columns(np.concatenate([spectators, created])))
        return Entries(place, column, terms.coefficient[term] * np.sqrt(occupation_product))
