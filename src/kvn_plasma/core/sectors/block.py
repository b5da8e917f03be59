"""One block of A = -iH, on the states of one total wavevector, and the encoded state's part in it.

level.py explains the tuples, tiles, rows and lanes in which a block's amplitudes are stored.
"""

from collections.abc import Sequence

import numpy as np

from kvn_plasma.core.sectors.level import LANES, NO_REMOVAL, Arrays, Level, tiled
from kvn_plasma.core.sectors.waves import WaveBasis

#: States encoded at a time, which keeps the temporaries in cache.
CHUNK_STATES = 2**16
#: Compiled code does not hear Ctrl-C, so it returns after about this many states' products.
UNINTERRUPTED = 2**26


def _hermite(waves: WaveBasis, y: np.ndarray, tuples: np.ndarray, zero_point: bool) -> np.ndarray:
    """Return the Hermite tensor of y, or without the zero-point part the plain product of the y.

    The recurrence is He_(n+1) = y·He_n - n·He_(n-1). Its last part has one term for each other
    particle whose wavevector is the opposite of the first one's.

    Args:
        waves: The basis of plane waves.
        y: The one-particle amplitudes, over (field, wavevector).
        tuples: The wavevectors, over (particle, tuple).
        zero_point: Whether to keep the terms that pair two particles.

    Returns:
        An array over (field, ..., field, tuple), with a field for each particle.
    """
    particles = len(tuples)
    if particles == 0:
        return np.ones(tuples.shape[1])
    first = np.expand_dims(y.take(tuples[0], axis=1), tuple(range(1, particles)))
    tensor = first * _hermite(waves, y, tuples[1:], zero_point)
    if not zero_point:
        return tensor
    for partner in range(1, particles):
        paired = np.flatnonzero(tuples[partner] == waves.opposite[tuples[0]])
        if len(paired):
            others = np.delete(tuples[:, paired], [0, partner], axis=0)
            rest = _hermite(waves, y, others, zero_point=True)
            pairing = np.multiply.outer(np.diag(waves.phases**2), rest)
            tensor[..., paired] -= np.moveaxis(pairing, 1, partner)
    return tensor


class Block:
    """A multiple of A on the states of one total wavevector, as an `Operator`.

    A vector holds the levels of 1 to m particles in turn, each flattened from (tile, row, lane).
    Its last entry is the vacuum's amplitude, which is 0 unless the total wavevector is 0.

    Args:
        levels: The levels of 1 to m particles.
        wavevector: The index of the total wavevector.
        rescale: Λ.
        scale: The factor on A, which is 2/ρ for the Chebyshev recurrence.
    """

    def __init__(
        self, levels: Sequence[Level], wavevector: int, rescale: float, scale: float
    ) -> None:
        self._levels = levels
        self._wavevector = wavevector
        self._tuples = [level.tuples(wavevector) for level in levels]
        by_level = []
        lengths = []
        removal_below = NO_REMOVAL
        for level, (tuples, filled) in zip(levels, self._tuples, strict=True):
            values = level.values(tuples, filled, rescale).ravel()
            values *= scale
            arrays = Arrays(values, level.rests(tuples).ravel(), *level.pattern, *removal_below)
            by_level.append(arrays)
            vector_length = level.rows * len(filled)
            lengths.append([*map(len, arrays), vector_length])
            if level is not levels[-1]:
                removal_below = level.removal(tuples, filled)
        # Joined, they have one type at every order, so one compiled kernel serves all.
        self._joined = Arrays(*(np.concatenate(parts) for parts in zip(*by_level, strict=True)))
        # Where each level starts: a column for each of the joined arrays, and last for a vector.
        zeros = [0] * len(lengths[0])
        self._edges = np.cumsum([zeros, *lengths], axis=0)
        self._vector_edges = self._edges[:, -1]
        self._sizes = np.array([(level.rows, level.head_count) for level in levels])
        #: Where a vector has its one-particle amplitudes. A lone particle must carry the total
        #: wavevector, so that level has one tuple, in lane 0. The other lanes are padding.
        self.one_particle = slice(0, self._vector_edges[1], LANES)

    @property
    def traffic(self) -> int:
        """The bytes that a product must move: two vectors in and one out, and the values."""
        vector_bytes = 8 * self._vector_edges[-1]
        return int(3 * vector_bytes + self._joined.values.nbytes + self._joined.rests.nbytes)

    def _tiles(self, vector: np.ndarray, number: int) -> np.ndarray:
        """Return a view of one level's part of a vector, over (tile, row, lane)."""
        part = vector[self._vector_edges[number] : self._vector_edges[number + 1]]
        return part.reshape(-1, self._levels[number].rows, LANES)

    def encode(self, y: np.ndarray, zero_point: bool) -> list[np.ndarray]:
        """Return this block's part of the encoded state, as the real vectors that evolve apart.

        Args:
            y: The one-particle amplitudes √2·Λ·x, over (field, wavevector).
            zero_point: Whether the encoding is by Hermite polynomials, and not by plain products.

        Returns:
            The state's real and imaginary halves if the block is real, or else one vector that
            holds both.
        """
        apart = self._levels[0].waves.halves == 1
        length = self._vector_edges[-1] + 1
        vectors = [np.zeros(length) for _ in range(2 if apart else 1)]
        if self._wavevector == 0:
            vectors[0][-1] = 1  # the vacuum
        for number, level in enumerate(self._levels):
            tuples, filled = self._tuples[number]
            # The n particles that share a wavevector get the repeats 1, 2, ..., n, so the weights
            # are 1/√(Π n!).
            repeats = [(tuples[: k + 1] == row).sum(axis=0) for k, row in enumerate(tuples)]
            weights = np.where(filled, 1 / np.sqrt(np.prod(repeats, axis=0)), 0)
            tile_count = max(1, CHUNK_STATES // (level.rows * LANES))
            for tile in range(0, len(filled) // LANES, tile_count):
                part = slice(tile * LANES, (tile + tile_count) * LANES)
                tensor = _hermite(level.waves, y, tuples[:, part], zero_point)
                tensor = tensor.reshape(-1, tensor.shape[-1]) * weights[part]
                halves = [tensor.real, tensor.imag]
                by_vector = halves if apart else [np.vstack(halves)]
                for vector, values in zip(vectors, by_vector, strict=True):
                    self._tiles(vector, number)[tile : tile + tile_count] = tiled(values)
        return vectors

    def recur(
        self,
        current: np.ndarray,
        previous: np.ndarray,
        total: np.ndarray,
        coefficients: np.ndarray,
        with_norm: bool = True,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Run the recurrence as `Operator.recur` describes, but always with the squared norms."""
        # Numba takes a second to load, which planning and the other routes need not pay.
        from kvn_plasma.core.sectors.kernel import recur

        readouts = np.empty((len(coefficients), self._levels[0].rows))
        squares = np.empty(len(coefficients))
        count = 2 * max(1, UNINTERRUPTED // (2 * len(current)))  # even, so the swaps cancel
        for start in range(0, len(coefficients), count):
            part = slice(start, start + count)
            recur(
                self._joined,
                self._edges,
                self._sizes,
                current,
                previous,
                total,
                coefficients[part],
                readouts[part],
                squares[part],
            )
        return readouts, squares
