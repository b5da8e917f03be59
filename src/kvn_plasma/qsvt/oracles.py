"""Oracles 1 to 4 of the paper's Appendix C, as functions on relabelled indices.

They need only the sets that contain a given variable, so they answer for systems, and state
indices, of any size.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import prod, sqrt

import numpy as np

from kvn_plasma.core.fock import labels_of, relabel
from kvn_plasma.core.hamiltonian import Hamiltonian, ladder_coefficient
from kvn_plasma.core.system import Sets

Signs = tuple[int, ...]


class Oracles:
    """`sets_of(j)` gives the merged sets that contain variable j; `degree` is the paper's d."""

    def __init__(
        self,
        sets_of: Callable[[int], Iterable[Sets]],
        modes: int,
        order: int,
        rescale: float,
        degree: int,
    ) -> None:
        self._sets_of, self._rescale = sets_of, rescale
        self._modes, self._order, self._degree = modes, order, degree
        self._cache: dict[int, list[tuple[list[int], np.ndarray]]] = {}

    @classmethod
    def of(cls, hamiltonian: Hamiltonian) -> "Oracles":
        system = hamiltonian.system

        def sets_of(variable: int) -> Iterator[Sets]:
            for indices, couplings in system.sets:
                has = (indices == variable).any(axis=1)
                yield Sets(indices[has], couplings[has])

        return cls(
            sets_of, system.size, hamiltonian.space.order, hamiltonian.rescale, system.degree
        )

    def _terms(self, site: int) -> list[tuple[list[int], np.ndarray]]:
        if site not in self._cache:
            groups = [zip(*sets, strict=True) for sets in self._sets_of(site)]
            self._cache[site] = [(p.tolist(), alpha) for group in groups for p, alpha in group]
        return self._cache[site]

    def _occupations(self, index: int) -> Counter[int]:
        return Counter(labels_of(index, self._modes))

    def occupied_site(self, index: int, k: int) -> tuple[int, int] | None:
        """Oracle 1: the k-th occupied site of a state and its particle number, if it has one."""
        occupied = sorted(self._occupations(index).items())
        return occupied[k] if k < len(occupied) else None

    def term_sites(self, index: int, site: int, term: int) -> tuple[list[int], list[int]] | None:
        """Oracle 2: the sites of the l-th term on `site`, and their particle numbers."""
        if term >= len(self._terms(site)):
            return None
        sites, occupations = self._terms(site)[term][0], self._occupations(index)
        return sites, [occupations[other] for other in sites]

    def entry(self, site: int, term: int, after: list[int], signs: Signs) -> complex:
        """Oracle 3: the entry of H, from the term and the particle numbers after it acts."""
        coefficient = ladder_coefficient(self._terms(site)[term][1], np.array(signs), self._rescale)
        larger = (n if sign > 0 else n + 1 for n, sign in zip(after, signs, strict=True))
        return 1j * float(coefficient) * sqrt(prod(larger))

    def neighbour(self, index: int, sites: list[int], after: list[int]) -> int | None:
        """Oracle 4: the index of the state after the term acts, if it is within the truncation."""
        occupations = self._occupations(index)
        for site, number in zip(sites, after, strict=True):
            occupations[site] = number
        if occupations.total() > self._order:
            return None
        return relabel(list(occupations.elements()), self._modes)

    def query(self, index: int, k: int, term: int, signs: Signs) -> tuple[int, complex] | None:
        """The row and the entry that (k, l, δ) stands for in a column of H, or None for padding."""
        occupied = self.occupied_site(index, k)
        if occupied is None or (found := self.term_sites(index, occupied[0], term)) is None:
            return None
        site, (sites, before) = occupied[0], found
        signs, spare = signs[: len(sites)], signs[len(sites) :]
        # An entry would come up once for each occupied site of its term, and once for each
        # value of the signs that a short term does not use. Only the first of each counts.
        if site != next(s for s, n in zip(sites, before, strict=True) if n) or -1 in spare:
            return None
        after = [n + sign for n, sign in zip(before, signs, strict=True)]
        if min(after) < 0 or (row := self.neighbour(index, sites, after)) is None:
            return None
        value = self.entry(site, term, after, signs)
        return (row, value) if value else None

    def column(self, index: int) -> list[tuple[int, complex]]:
        """Every nonzero entry of a column: the l-th is the lemma's c(j, l) with its value."""
        answers = (
            self.query(index, k, term, signs)
            for k, site in enumerate(sorted(self._occupations(index)))
            for term in range(len(self._terms(site)))
            for signs in product((1, -1), repeat=self._degree)
        )
        return [answer for answer in answers if answer]
