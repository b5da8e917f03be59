"""The states of K particles in a block, and the entries of A on them.

A = -iH conserves the sum of the particles' wavevectors, and a *block* is A on the states with one
such total. The states are held as ascending tuples of K wavevectors that add up to the total, each
with a full tensor over the K field labels. So every tuple has the same sparsity pattern.

Where wavevectors repeat, the tensor is symmetric and holds a state more than once. Each of its c
copies has the amplitude divided by √c, which keeps the norm. For K = 2 and the tuple (k, k), the
entries [u, v] and [v, u] each hold 1/√2 of the amplitude of |u_k, v_k⟩, and [u, u] holds all of
that of |u_k, u_k⟩.

A block is real if the equations have the mirror symmetry of waves.py. Otherwise it is complex, and
the tensor has one more axis in front, for its real and imaginary *halves*.

The tuples are stored in *tiles* of LANES. A tuple's place in its tile is its *lane*, and each entry
of its flattened tensor is a *row*.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.fock import FockSpace
from kvn_plasma.core.sectors.waves import Key, WaveBasis

#: Tuples in a tile. The kernel's innermost loops run along them.
LANES = 16

#: Multiplication by v as a real matrix: [[v]] on one half, or [[Re v, -Im v], [Im v, Re v]] on two.
#: Each entry is (row, column, index into (Re v, Im v, -Im v)).
_AS_REAL = {1: [(0, 0, 0)], 2: [(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, 2)]}


class Pattern(NamedTuple):
    """The sparse matrix that all tuples share, by rows, without its values.

    Rows and columns are numbered alike. A tuple's own tensor entries come first. Then, for each
    pair of its particles, come the `merged` states, in which a quadratic term has made the pair
    into one particle.
    """

    #: Where each row's entries start, and then where the last one's end.
    starts: np.ndarray
    #: Each entry's column.
    columns: np.ndarray
    #: The index of each entry's value, among a tuple's values.
    numbers: np.ndarray
    #: The merged states of one pair, as flat indices over (half, the new particle's field, the
    #: others' fields).
    merged: np.ndarray


class Removal(NamedTuple):
    """The entries of the annihilation operator a on a level, as a sparse matrix."""

    #: Each entry's value.
    weights: np.ndarray
    #: Its flat index over (the tuple that is left, half, the particle's field, the others' fields).
    #: That is the layout of `from_below` and `to_below` in kernel.py.
    rows: np.ndarray
    #: Its place in the level's part of a vector.
    columns: np.ndarray


#: The removal of the level below the first.
NO_REMOVAL = Removal(np.empty(0), np.empty(0, np.uint64), np.empty(0, np.uint64))


class Arrays(NamedTuple):
    """All that the kernel reads of a level, as flat arrays.

    Attributes:
        values: `Level.values`.
        rests: `Level.rests`.
        starts, columns, numbers, merged: The level's `Pattern`.
        removal_weights, removal_rows, removal_columns: The `Removal` of the level below.
    """

    values: np.ndarray
    rests: np.ndarray
    starts: np.ndarray
    columns: np.ndarray
    numbers: np.ndarray
    merged: np.ndarray
    removal_weights: np.ndarray
    removal_rows: np.ndarray
    removal_columns: np.ndarray


class _Term(NamedTuple):
    """A term of the equations, as it acts on one particle of a tuple or on a pair."""

    key: Key
    #: The places in the tuple of the particles that it removes.
    places: tuple[int, ...]


def tiled(array: np.ndarray) -> np.ndarray:
    """Rearrange an array over (row, tuple) to one over (tile, row, lane)."""
    return array.reshape(len(array), -1, LANES).swapaxes(0, 1)


class Level:
    """The states of one particle number, in the block of any total wavevector.

    Args:
        waves: The equations between plane waves.
        particles: K.
        raising: Whether A has the terms that raise the particle number. Carleman's does not.
    """

    def __init__(self, waves: WaveBasis, particles: int, raising: bool) -> None:
        self.waves = waves
        self.particles = particles
        #: How many floats a vector holds for each tuple.
        self.rows = waves.halves * waves.fields**particles
        self._space = FockSpace(waves.cells, particles)

        # A *head* is a tuple without its last particle, which the block's total then fixes.
        offsets = self._space.offsets
        head_indices = np.arange(offsets[particles - 1], offsets[particles])
        self._heads = self._space.labels(head_indices, particles - 1)
        self._head_sums = waves.vectors[:, self._heads].sum(axis=1)
        #: How many tuples there are of one particle fewer, whatever their sum.
        self.head_count = self._heads.shape[1]

        # The row of each state of a tuple, over (half, field, ..., field).
        self._states = np.arange(self.rows).reshape(-1, *[waves.fields] * particles)
        self._pairs: list[tuple[int, ...]] = list(combinations(range(particles), 2))
        self._terms: list[_Term] = []
        for key in waves.terms:
            degree = len(key) - 1
            self._terms += [_Term(key, places) for places in combinations(range(particles), degree)]
        # A complex value v is held as Re v, Im v and -Im v.
        self._values_per_term = 1 if waves.halves == 1 else 3
        #: The entries that every tuple has.
        self.pattern = self._pattern(raising)

    def _pattern(self, raising: bool) -> Pattern:
        """Find the entries that every tuple has."""
        halves = self.waves.halves
        fields = self.waves.fields
        # A pair becomes only a particle of a field that some quadratic term changes.
        new_fields = sorted({term.key[0] for term in self._terms if len(term.places) == 2})
        # This is fields^(K-2), the size of the tensor over a pair's spectators. The division keeps
        # it an integer at K = 1, where there are no pairs.
        spectator_rows = fields**self.particles // fields**2
        lower_rows = np.arange(halves * fields * spectator_rows)
        merged = lower_rows.reshape(halves, fields, spectator_rows)[:, new_fields]
        # The pattern's row of each merged state, over (pair, half, new field, the others' fields).
        shape = (len(self._pairs), *merged.shape)
        merged_rows = self.rows + np.arange(np.prod(shape)).reshape(shape)

        entries = [np.empty((3, 0), dtype=int)]  # each column is (row, column, number of the value)
        for number, (key, places) in enumerate(self._terms):
            changed_field = key[0]
            factor_fields = key[1:]
            # With the removed particles' fields as the first axes.
            states = np.moveaxis(self._states, np.add(places, 1), range(len(places)))
            before = states[factor_fields].reshape(halves, -1)
            if len(places) == 1:
                after = states[changed_field].reshape(halves, -1)
            else:
                after = merged_rows[self._pairs.index(places), :, new_fields.index(changed_field)]
            for half_after, half_before, which in _AS_REAL[halves]:
                value_number = np.full(after.shape[1], number * self._values_per_term + which)
                # The transposed entry splits a particle in two. The kernel supplies its minus sign.
                if raising and len(places) == 2:
                    entries.append(np.stack([before[half_before], after[half_after], value_number]))
                entries.append(np.stack([after[half_after], before[half_before], value_number]))

        table = np.concatenate(entries, axis=1)
        rows, columns, numbers = table[:, np.argsort(table[0], kind="stable")]
        starts = np.searchsorted(rows, np.arange(self.rows + merged_rows.size + 1))
        arrays = (starts, columns, numbers, merged.ravel())
        return Pattern(*(array.astype(np.uint32) for array in arrays))

    def tuples(self, total: int) -> tuple[np.ndarray, np.ndarray]:
        """List the ascending tuples of wavevectors that add up to the one with index `total`.

        Returns:
            The wavevectors' indices over (particle, tuple), padded to whole tiles, and for each
            tuple whether it is *filled*, which padding is not.
        """
        last = self.waves.number(self.waves.vectors[:, [total]] - self._head_sums)
        ascending = last >= self._heads.max(axis=0, initial=0)
        tuples = np.vstack([self._heads, last])[:, ascending]
        count = tuples.shape[1]
        padding = -count % LANES
        tuples = np.pad(tuples, ((0, 0), (0, padding)), mode="edge")
        return tuples, np.arange(count + padding) < count

    def _rest(self, tuples: np.ndarray, places: list[int]) -> np.ndarray:
        """Return the index of each tuple without these particles, among all of that length."""
        rest = np.delete(tuples, places, axis=0)
        return self._space.index(rest) - self._space.offsets[len(rest)]

    def rests(self, tuples: np.ndarray) -> np.ndarray:
        """Return the index of the tuple of each pair's spectators, over (tile, pair, lane)."""
        tile_count = tuples.shape[1] // LANES
        rests = np.empty((tile_count, len(self._pairs), LANES), dtype=np.uint32)
        for number, pair in enumerate(self._pairs):
            rests[:, number] = self._rest(tuples, list(pair)).reshape(-1, LANES)
        return rests

    def values(self, tuples: np.ndarray, filled: np.ndarray, rescale: float) -> np.ndarray:
        """Return the values of A's entries.

        A linear term's value is its `WaveBasis.coefficient`. A quadratic term's is that divided by
        Λ·√(2·cells·ways). The √2·Λ is from the amplitudes √2·Λ·x, and √cells is from the unitary
        Fourier transform of a product.

        If the pair's wavevectors occur n and n' times in the tuple, `ways` is n·n', or n·(n - 1) if
        they are the same wavevector. The term is applied to each such pair in turn, so dividing by
        √ways leaves the bosonic factor √ways of a·a.

        Args:
            tuples: The wavevectors, over (particle, tuple).
            filled: Which tuples are not padding. The others get 0.
            rescale: Λ.

        Returns:
            An array over (tile, term, value of the term, lane).
        """
        # For each particle of each tuple, how many have its wavevector.
        repeats = (tuples[:, None] == tuples).sum(axis=1)
        weights: dict[tuple[int, ...], np.ndarray] = {}
        unless_padding = np.where(filled, 1.0, 0.0)
        for place in range(self.particles):
            weights[(place,)] = unless_padding
        for i, j in self._pairs:
            partners = np.where(tuples[i] == tuples[j], repeats[j] - 1, repeats[j])
            ways = repeats[i] * partners
            weights[i, j] = unless_padding / (rescale * np.sqrt(2.0 * self.waves.cells * ways))

        tile_count = tuples.shape[1] // LANES
        values = np.empty((tile_count, len(self._terms), self._values_per_term, LANES))
        for number, (key, places) in enumerate(self._terms):
            value = self.waves.coefficient(key, tuples[list(places)]) * weights[places]
            value = value.reshape(-1, LANES)
            values[:, number, 0] = value.real
            if self._values_per_term == 3:
                values[:, number, 1] = value.imag
                values[:, number, 2] = -value.imag
        return values

    def removal(self, tuples: np.ndarray, filled: np.ndarray) -> Removal:
        """Return the matrix that takes one particle out of this level.

        Each of the n particles that share a wavevector is taken out in turn, with the weight 1/√n.
        Together they give the factor √n of a|n⟩ = √n·|n - 1⟩.

        Args:
            tuples: The wavevectors, over (particle, tuple).
            filled: Which tuples are not padding.
        """
        # The place in a vector of each state, over (row, tuple).
        positions = np.arange(self.rows * len(filled)).reshape(-1, self.rows, LANES)
        positions = positions.swapaxes(0, 1).reshape(self.rows, -1)[:, filled]
        tuples = tuples[:, filled]
        by_particle = []
        for place in range(self.particles):
            first_rows = self._rest(tuples, [place]) * np.int64(self.rows)
            rows = first_rows + np.arange(self.rows)[:, None]
            own_field_first = np.moveaxis(self._states, place + 1, 1).ravel()
            columns = positions[own_field_first]
            weights = (tuples == tuples[place]).sum(axis=0) ** -0.5
            arrays = np.broadcast_arrays(weights, rows, columns)
            by_particle.append([array.ravel("F") for array in arrays])  # tuple by tuple
        del arrays  # it would keep the last rows and columns alive beside the joined ones
        weights, rows, columns = map(np.concatenate, zip(*by_particle, strict=True))
        return Removal(weights, rows.astype(np.uint64), columns.astype(np.uint64))
