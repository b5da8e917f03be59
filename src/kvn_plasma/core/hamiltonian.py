"""The truncated KvN Hamiltonian H = P H P, held as the real antisymmetric A = -iH.

P projects on at most m particles, and the paper's Section III A gives

    H = Σ_p Σ_(j ∈ p) α_(p→j)·Λ^(2-|p|)·k_j·Π_(l ∈ p, l ≠ j) x_l.

With x = (a + a†)/√2 and -ik = (a† - a)/√2, a set p gives one ladder term for each choice
δ ∈ {±1}^p of creating or removing a particle in its modes, with the coefficient
Λ^(2-|p|) 2^(-|p|/2) Σ_j α_j δ_j. No two terms share an entry, so counts and the Frobenius
norm have closed forms. The couplings sum to zero, so every term both creates and removes.

The particles that a term does not act on are its *spectators*.
"""

from functools import cached_property
from hashlib import sha256
from itertools import product
from math import comb, sqrt
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kvn_plasma.core.encoding import hermite_table
from kvn_plasma.core.fock import FockSpace, count_states
from kvn_plasma.core.norms import largest_singular_value, nonnegative_norm_bound
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.support.files import atomic
from kvn_plasma.support.threads import thread_map

#: A sum Σ α_j δ_j up to this share of its largest coupling is 0 but for rounding.
CANCELLED_SHARE = 1e-14
#: The entries of the matrix that are built at a time, which keeps the temporaries in cache.
CHUNK_ENTRIES = 2**16
#: A matrix with more entries than this is built on several threads.
THREADED_ENTRIES = 2**20
#: Counts of states are scaled down to about this many bits, which a float holds with room to spare.
COUNT_BITS = 400
#: The hexadecimal digits of a Hamiltonian's digest.
DIGEST_LENGTH = 16


class LadderTerms(NamedTuple):
    """Terms coefficient·Π a†·Π a that all create, and all remove, the same number of particles."""

    #: The ascending modes of the a†, over (particle, term).
    created: np.ndarray
    #: The ascending modes of the a, over (particle, term).
    removed: np.ndarray
    #: Each term's factor in A.
    coefficient: np.ndarray

    @property
    def reach(self) -> int:
        """The larger of the counts created and removed. A term has at most m - reach spectators."""
        return max(len(self.created), len(self.removed))


def ladder_coefficient(couplings: np.ndarray, signs: np.ndarray, rescale: float) -> np.ndarray:
    """Return Λ^(2-|p|) 2^(-|p|/2) Σ_j α_j δ_j, the coefficient of one ladder term of each set.

    Args:
        couplings: The α_j of one set along the last axis, with any number of sets before it.
        signs: The δ_j: +1 where the term creates a particle, and -1 where it removes one.
        rescale: Λ.
    """
    set_size = len(signs)
    total = (couplings * signs).sum(axis=-1)
    # Rounding must not turn a term that cancels into an entry.
    total = np.where(abs(total) > CANCELLED_SHARE * abs(couplings).max(axis=-1), total, 0.0)
    return total * rescale ** (2.0 - set_size) * 2 ** (-set_size / 2)


def _joined(group: list[LadderTerms]) -> LadderTerms:
    """Join terms of one shape into one `LadderTerms`."""
    return LadderTerms(
        np.concatenate([terms.created for terms in group], axis=-1),
        np.concatenate([terms.removed for terms in group], axis=-1),
        np.concatenate([terms.coefficient for terms in group]),
    )


def ladder_terms(system: InteractionSystem, order: int, rescale: float) -> list[LadderTerms]:
    """List the ladder terms of A that are not 0 on at most m particles.

    Args:
        system: The equations.
        order: m.
        rescale: Λ.

    Returns:
        The terms, grouped by how many particles they create and how many they remove.
    """
    by_shape: dict[tuple[int, int], list[LadderTerms]] = {}
    for indices, couplings in system.sets:
        set_size = indices.shape[1]
        for choice in product((1, -1), repeat=set_size):
            shape = (choice.count(1), choice.count(-1))
            if min(shape) == 0 or max(shape) > order:
                continue
            signs = np.array(choice)
            coefficient = ladder_coefficient(couplings, signs, rescale)
            keep = coefficient != 0
            if keep.any():
                modes = indices[keep].T.astype(np.int32)
                terms = LadderTerms(modes[signs > 0], modes[signs < 0], coefficient[keep])
                by_shape.setdefault(shape, []).append(terms)
    return [_joined(group) for group in by_shape.values()]


class _Chunk(NamedTuple):
    """The entries that terms of one shape make beside some states of spectators."""

    terms: LadderTerms
    #: The indices of the spectators' states.
    spectators: slice
    #: The place of the first of these entries among all.
    start: int


class Hamiltonian:
    """The truncated KvN Hamiltonian of a system. Only `matrix` and `spectral_norm` list the states.

    Args:
        system: The equations.
        order: m, the most particles.
        rescale: Λ.
        stored: A file that `save` wrote, to read the matrix from in place of building it.
    """

    def __init__(
        self, system: InteractionSystem, order: int, rescale: float, stored: Path | None = None
    ) -> None:
        self.system = system
        self.rescale = rescale
        self.space = FockSpace(system.size, order)
        self._stored = stored

    @cached_property
    def terms(self) -> list[LadderTerms]:
        """The ladder terms of A, grouped by shape. The list is empty if H is 0."""
        return ladder_terms(self.system, self.space.order, self.rescale)

    def table(self, x: np.ndarray) -> np.ndarray:
        """Return each variable's factor in the encoding of x, over (occupation, variable)."""
        return hermite_table(x, self.space.order, self.rescale)

    @property
    def nonlinear(self) -> bool:
        """Whether any term that comes from a product of variables survives the truncation."""
        return any(terms.reach > 1 for terms in self.terms)

    @property
    def digest(self) -> str:
        """A short checksum that is equal for two Hamiltonians only if their matrices are."""
        digest = sha256(repr((self.space.modes, self.space.order)).encode())
        for terms in self.terms:
            for array in terms:
                digest.update(repr(array.shape).encode() + array.tobytes())
        return digest.hexdigest()[:DIGEST_LENGTH]

    def _spectator_states(self, terms: LadderTerms) -> int:
        """Count the states of spectators beside which these terms act."""
        return count_states(self.space.modes, self.space.order - terms.reach)

    @property
    def entries(self) -> int:
        """The number of nonzero entries of H."""
        return sum(len(terms.coefficient) * self._spectator_states(terms) for terms in self.terms)

    @cached_property
    def frobenius_norm(self) -> float:
        """The Frobenius norm of H, in closed form. It is the paper's α.

        A squared entry is a squared coefficient times Π(n_j + 1), where n_j counts the spectators
        in mode j of the set p. The sum of that product over the spectators' states equals the count
        of states of at most m - reach particles in N + |p| modes.
        """
        counts = []
        for terms in self.terms:
            set_size = len(terms.created) + len(terms.removed)
            counts.append(count_states(self.space.modes + set_size, self.space.order - terms.reach))
        # The square may be past the range of a float where the norm is not.
        excess_bits = max(max(counts, default=0).bit_length() - COUNT_BITS, 0)
        unit = 2 ** (excess_bits // 2)
        squares = [
            float(np.square(terms.coefficient).sum()) * (count / unit**2)
            for terms, count in zip(self.terms, counts, strict=True)
        ]
        return unit * sqrt(sum(squares))

    @cached_property
    def norm_bound(self) -> float:
        """An upper bound on the spectral norm of H, from the terms alone.

        Terms that turn a particles into c are the second quantisation of a matrix T. On K
        particles their norm is at most ‖T‖·√(C(K, a)·C(K - a + c, c)). These bounds form a small
        matrix between particle numbers, whose norm bounds that of H.
        """
        order = self.space.order
        level_bounds = np.zeros((order + 1, order + 1))
        for terms in self.terms:
            rows = _numbered(terms.created)
            columns = _numbered(terms.removed)
            norm = nonnegative_norm_bound(
                sparse.csr_array((abs(terms.coefficient), (rows, columns)))
            )
            created = len(terms.created)
            removed = len(terms.removed)
            for spectators in range(order - terms.reach + 1):
                before = spectators + removed
                after = spectators + created
                ways = comb(before, removed) * comb(after, created)
                level_bounds[after, before] += norm * sqrt(ways)
        return float(np.linalg.norm(level_bounds, 2))

    @cached_property
    def spectral_norm(self) -> float:
        """The largest |eigenvalue| of H, from the whole matrix."""
        return largest_singular_value(self.matrix)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """The matrix A = -iH on the whole truncated space."""
        return sparse.load_npz(self._stored) if self._stored else self._build()

    def _chunks(self) -> list[_Chunk]:
        """Cut the matrix's entries into pieces that can be built independently."""
        chunks = []
        start = 0
        for terms in self.terms:
            state_count = self._spectator_states(terms)
            term_count = len(terms.coefficient)
            states_at_a_time = max(1, CHUNK_ENTRIES // term_count)
            for first in range(0, state_count, states_at_a_time):
                spectators = slice(first, min(first + states_at_a_time, state_count))
                chunks.append(_Chunk(terms, spectators, start + first * term_count))
            start += state_count * term_count
        return chunks

    def _build(self) -> sparse.csr_array:
        """Build A. Each entry is one term acting beside one state of spectators.

        Its row is the spectators with the created particles, its column is the spectators with the
        removed ones, and its value is the coefficient times √Π(n_j + 1) over the term's modes.
        """
        raised, occupation = self.space.creation_table()
        rows, columns = np.empty((2, self.entries), dtype=self.space.index_type)
        values = np.empty(self.entries)

        def fill(chunk: _Chunk) -> None:
            terms, spectators, start = chunk
            shape = (spectators.stop - spectators.start, len(terms.coefficient))
            part = slice(start, start + shape[0] * shape[1])
            occupation_product = np.ones(shape)
            for modes, indices in ((terms.created, rows), (terms.removed, columns)):
                states = raised[spectators].take(modes[0], axis=1)
                for mode in modes[1:]:
                    states = raised[states, mode]
                indices[part] = states.ravel()
                for mode in modes:
                    occupation_product *= occupation[spectators].take(mode, axis=1)
            own_values = values[part].reshape(shape)
            np.multiply(np.sqrt(occupation_product), terms.coefficient, out=own_values)

        if self.entries > THREADED_ENTRIES:
            thread_map(fill, self._chunks())
        else:
            for chunk in self._chunks():
                fill(chunk)
        size = self.space.size
        entries = sparse.coo_array((values, (rows, columns)), shape=(size, size))
        entries.has_canonical_format = True  # no entry repeats, so skip the sort that merges them
        return entries.tocsr()

    def save(self, path: Path) -> None:
        """Write the matrix A to `path`, in SciPy's .npz format."""
        with atomic(path) as partial, partial.open("wb") as file:
            sparse.save_npz(file, self.matrix, compressed=False)


class StandInHamiltonian(Hamiltonian):
    """The H of a large uniform grid, as far as a few of its cells show it. It has no `matrix`.

    It has the states and the Frobenius norm of the whole grid, and the terms of the few cells.

    Args:
        few_cells: The equations on those cells.
        variables: N, for the whole grid.
        order: m, the most particles.
        rescale: Λ.
    """

    def __init__(
        self, few_cells: InteractionSystem, variables: int, order: int, rescale: float
    ) -> None:
        super().__init__(few_cells, order, rescale)
        self.space = FockSpace(variables, order)

    @cached_property
    def frobenius_norm(self) -> float:
        """The Frobenius norm of the whole grid's H. Its square is proportional to the cells."""
        copies = self.space.modes / self.system.size
        return super().frobenius_norm * sqrt(copies)


def _numbered(modes: np.ndarray) -> np.ndarray:
    """Give the columns of `modes` small numbers, which are equal where the columns are."""
    numbers = modes[0].astype(np.int64)
    for row in modes[1:]:
        base = int(row.max()) + 1
        _, numbers = np.unique(numbers * base + row, return_inverse=True)
    return numbers
