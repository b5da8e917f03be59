"""Oracles 1 to 4 of the paper's Appendix C, as functions on relabelled indices.

They need only the sets that contain a given variable, so they answer for systems, and state
indices, of any size. As in the appendix, a *site* is a variable and a *term* is a set. An entry in
a column of H is named by (k, l, δ): the k-th occupied site, the l-th term on that site, and whether
the term creates or removes a particle at each of its sites. Here k and l count from 0.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import prod, sqrt
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.fock import labels_of, relabel
from kvn_plasma.core.hamiltonian import Hamiltonian, ladder_coefficient
from kvn_plasma.core.system import Sets

#: δ: +1 for each site where a particle is created, and -1 where one is removed.
Signs = tuple[int, ...]


class _Term(NamedTuple):
    """One index set, with the coupling of each of its sites."""

    sites: list[int]
    couplings: np.ndarray


class Oracles:
    """The entries of H, one at a time, for states that are given by their index G.

    Args:
        sets_of: Gives the merged sets that contain a variable.
        modes: N, the number of variables.
        order: m, the most particles.
        rescale: Λ.
        degree: The paper's d, the size of the largest set.
    """

    def __init__(
        self,
        sets_of: Callable[[int], Iterable[Sets]],
        modes: int,
        order: int,
        rescale: float,
        degree: int,
    ) -> None:
        self._sets_of = sets_of
        self._modes = modes
        self._order = order
        self._rescale = rescale
        self._degree = degree
        self._known_terms: dict[int, list[_Term]] = {}

    @classmethod
    def of(cls, hamiltonian: Hamiltonian) -> "Oracles":
        """Return the oracles of a Hamiltonian whose system is listed."""
        system = hamiltonian.system

        def sets_of(variable: int) -> Iterator[Sets]:
            for indices, couplings in system.sets:
                contains = (indices == variable).any(axis=1)
                yield Sets(indices[contains], couplings[contains])

        return cls(
            sets_of, system.size, hamiltonian.space.order, hamiltonian.rescale, system.degree
        )

    def _terms(self, site: int) -> list[_Term]:
        """Return the terms that act on a site."""
        if site not in self._known_terms:
            terms = []
            for sets in self._sets_of(site):
                for indices, couplings in zip(sets.indices, sets.couplings, strict=True):
                    terms.append(_Term(indices.tolist(), couplings))
            self._known_terms[site] = terms
        return self._known_terms[site]

    def _occupations(self, index: int) -> Counter[int]:
        """Return the particle number of each site in a state."""
        return Counter(labels_of(index, self._modes))

    def occupied_site(self, index: int, k: int) -> tuple[int, int] | None:
        """Oracle 1: return a state's k-th occupied site and its particle number, if it has one."""
        occupied = sorted(self._occupations(index).items())
        return occupied[k] if k < len(occupied) else None

    def term_sites(self, index: int, site: int, term: int) -> tuple[list[int], list[int]] | None:
        """Oracle 2: return the sites of a term and their particle numbers, if there is such a term.

        Args:
            index: The state.
            site: A site that the term acts on.
            term: l, the term's number among those on that site.
        """
        terms = self._terms(site)
        if term >= len(terms):
            return None
        sites = terms[term].sites
        occupations = self._occupations(index)
        return sites, [occupations[other] for other in sites]

    def entry(self, site: int, term: int, after: list[int], signs: Signs) -> complex:
        """Oracle 3: return the entry of H that a term makes.

        Args:
            site: A site that the term acts on.
            term: l, the term's number among those on that site.
            after: The particle number of each of the term's sites, after it acts.
            signs: δ, with one sign for each of those sites.
        """
        couplings = self._terms(site)[term].couplings
        coefficient = ladder_coefficient(couplings, np.array(signs), self._rescale)
        # A ladder operator gives √n, where n is the larger of the occupations before and after.
        larger = (n if sign > 0 else n + 1 for n, sign in zip(after, signs, strict=True))
        return 1j * float(coefficient) * sqrt(prod(larger))

    def neighbour(self, index: int, sites: list[int], after: list[int]) -> int | None:
        """Oracle 4: return the index of the state after a term acts, unless it is truncated.

        Args:
            index: The state before.
            sites: The term's sites.
            after: The particle number of each of them afterwards.
        """
        occupations = self._occupations(index)
        for site, number in zip(sites, after, strict=True):
            occupations[site] = number
        if occupations.total() > self._order:
            return None
        return relabel(list(occupations.elements()), self._modes)

    def query(self, index: int, k: int, term: int, signs: Signs) -> tuple[int, complex] | None:
        """Return the row and the entry that (k, l, δ) stands for in a column of H.

        Args:
            index: The column.
            k: The number of one of its occupied sites.
            term: l, the number of a term on that site.
            signs: δ, with d signs.

        Returns:
            The row's index and the entry, or None if (k, l, δ) is only padding.
        """
        occupied = self.occupied_site(index, k)
        if occupied is None:
            return None
        site, _ = occupied
        found = self.term_sites(index, site, term)
        if found is None:
            return None
        sites, before = found

        # An entry would come up once for each occupied site of its term, and once for each
        # value of the signs that a short term does not use. Only the first of each counts.
        first_occupied = next(own for own, n in zip(sites, before, strict=True) if n > 0)
        used_signs = signs[: len(sites)]
        unused_signs = signs[len(sites) :]
        if site != first_occupied or -1 in unused_signs:
            return None

        after = [n + sign for n, sign in zip(before, used_signs, strict=True)]
        if min(after) < 0:
            return None
        row = self.neighbour(index, sites, after)
        if row is None:
            return None
        value = self.entry(site, term, after, used_signs)
        return (row, value) if value else None

    def column(self, index: int) -> list[tuple[int, complex]]:
        """List the row and the value of each nonzero entry in the column j = `index` of H.

        The l-th row is the c(j, l) of the appendix's lemma.
        """
        entries = []
        for k, site in enumerate(sorted(self._occupations(index))):
            for term in range(len(self._terms(site))):
                for signs in product((1, -1), repeat=self._degree):
                    entry = self.query(index, k, term, signs)
                    if entry:
                        entries.append(entry)
        return entries
