"""A `reencode` step from the one-particle rows of the step matrix alone.

Those rows are local. They are built by the Chebyshev recurrence on sparse rows, which meets
only the states that it needs, so time and memory grow linearly with the system.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kvn_plasma.core.chebyshev import StepFunction, step_series
from kvn_plasma.core.encoding import Encoder, decode
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.neighbours import Neighbours
from kvn_plasma.support.threads import thread_map

BLOCK_ROWS = 1000
#: SciPy's sparse product clears a work array as long as the states for every block.
MOST_BLOCKS = 16
PART_ENTRIES = 250_000
#: A cost estimate builds this many rows, and gives up when they reach this many states.
SAMPLE_ROWS = 40
SAMPLE_STATES = 2_000_000
#: A product takes about a millisecond however small the rows, so more of them are a long wait.
MOST_PRODUCTS = 10**4
#: A step of more products than this is not local: its rows fill up.
LOCAL_PRODUCTS = 60


class _NotLocalError(Exception):
    pass


class _Explored:
    """The states met so far, numbered in the order of meeting, and their rows of A."""

    def __init__(self, hamiltonian: Hamiltonian, seeds: np.ndarray) -> None:
        self._neighbours = Neighbours(hamiltonian)
        self.states = seeds.astype(hamiltonian.space.index_type)
        self._expanded = np.zeros(len(seeds), dtype=bool)
        self.matrix = sparse.csr_array((len(seeds), len(seeds)))

    def expand(self, blocks: list[sparse.csr_array]) -> None:
        """Make sure that `matrix` has the row of each state on which a block has an entry."""
        used = np.zeros_like(self._expanded)
        for block in blocks:
            used[block.indices] = True
        fresh = np.flatnonzero(used & ~self._expanded)
        fresh = fresh[np.argsort(self.states[fresh])]
        place, met, value = self._neighbours(self.states[fresh])
        known = len(self.states)
        distinct, which = np.unique(np.concatenate([self.states, met]), return_inverse=True)
        number = np.full(len(distinct), -1, dtype=np.int32)
        number[which[:known]] = np.arange(known)
        new = number < 0
        number[new] = np.arange(known, len(distinct))
        self.states = np.concatenate([self.states, distinct[new]])
        self._expanded = np.pad(self._expanded | used, (0, len(distinct) - known))
        shape = (len(distinct), len(distinct))
        self.matrix.resize(shape)
        rows = fresh.astype(np.int32)[place]
        self.matrix += sparse.csr_array((value, (rows, number[which[known:]])), shape=shape)


def _pruned(block: sparse.csr_array, floor: np.ndarray) -> sparse.csr_array:
    block.data[abs(block.data) < floor[block.indices]] = 0
    block.eliminate_zeros()
    return block


def _recur(
    blocks: tuple[sparse.csr_array, sparse.csr_array, sparse.csr_array],
    matrix: sparse.csr_array,
    coefficient: float,
    floor: np.ndarray,
) -> tuple[sparse.csr_array, sparse.csr_array, sparse.csr_array]:
    current, previous, total = blocks
    for block in blocks:
        block.resize((block.shape[0], matrix.shape[0]))
    following = _pruned(current @ matrix + previous, floor)
    return following, current, total + coefficient * following


def build_rows(
    hamiltonian: Hamiltonian,
    step: StepFunction,
    variables: np.ndarray,
    tolerance: float,
    amplitude: float,
    most_states: float = np.inf,
) -> tuple[sparse.csr_array, np.ndarray]:
    """The step matrix's rows for `variables`, and the states that index its columns.

    An entry is dropped when its effect on the step is below `tolerance`, for variables up to
    `amplitude` in size. On K particles the encoding is (√2·Λ·amplitude)^(K-1) times larger
    than on one, so the floor is lower by that factor.
    """
    series = step_series(step, 1)[1]
    # An error in S_k comes back, up to j + 1 times as large, in S_(k+j).
    influence = np.cumsum(np.cumsum(abs(series[::-1])))[::-1]
    growth = max(1.0, np.sqrt(2) * hamiltonian.rescale * amplitude)
    offsets = np.array(hamiltonian.space.offsets[1:])

    def floor(states: np.ndarray) -> np.ndarray:
        return tolerance * growth ** (1.0 - np.searchsorted(offsets, states, side="right"))

    explored = _Explored(hamiltonian, variables + 1)
    identity = sparse.eye_array(len(variables), format="csr")
    count = min(MOST_BLOCKS, -(-len(variables) // BLOCK_ROWS))
    starts = [identity[part] for part in np.array_split(np.arange(len(variables)), count)]
    blocks = [(start, sparse.csr_array(start.shape), series[0] * start) for start in starts]
    for k in range(1, len(series)):
        explored.expand([block[0] for block in blocks])
        if len(explored.states) > most_states:
            raise _NotLocalError
        kernel = partial(
            _recur,
            matrix=explored.matrix * ((2 if k > 1 else 1) / step.radius),
            coefficient=series[k],
            floor=floor(explored.states) / influence[k],
        )
        blocks = thread_map(kernel, blocks)

    totals = [block[2] for block in blocks]
    del blocks
    rows = sparse.vstack(thread_map(partial(_pruned, floor=floor(explored.states)), totals))
    used = np.zeros(len(explored.states), dtype=bool)
    used[rows.indices] = True
    kept = np.flatnonzero(used)
    kept = kept[np.argsort(explored.states[kept])]
    column = np.zeros(len(used), dtype=rows.indices.dtype)
    column[kept] = np.arange(len(kept))
    parts = (rows.data, column[rows.indices], rows.indptr)
    return sparse.csr_array(parts, shape=(len(variables), len(kept))), explored.states[kept]


class RowSize(NamedTuple):
    entries: float
    #: Whether a step by rows is less work than a step in the full space.
    worthwhile: bool
    #: The sparse products that build them.
    products: int


def estimate_rows(
    hamiltonian: Hamiltonian, step: StepFunction, tolerance: float, amplitude: float
) -> RowSize:
    """The size of all the rows, from a sample of them."""
    modes, states = hamiltonian.space.modes, hamiltonian.space.size
    products = len(step_series(step, 1)[1])
    dense = RowSize(modes * states, modes * states <= hamiltonian.entries * products, products)
    if modes * states <= 10**6:
        return dense._replace(worthwhile=products <= MOST_PRODUCTS)
    if products > LOCAL_PRODUCTS:
        return dense
    # Evenly spaced rows could all belong to one field.
    sample = np.unique(np.random.default_rng(0).integers(modes, size=SAMPLE_ROWS))
    try:
        rows, _ = build_rows(hamiltonian, step, sample, tolerance, amplitude, SAMPLE_STATES)
    except _NotLocalError:
        return dense._replace(worthwhile=False)
    entries = rows.nnz / len(sample) * modes
    return RowSize(entries, entries <= hamiltonian.entries * products, products)


class LocalRows:
    def __init__(
        self, hamiltonian: Hamiltonian, step: StepFunction, tolerance: float, amplitude: float
    ) -> None:
        self._hamiltonian, space = hamiltonian, hamiltonian.space
        variables = np.arange(space.modes)
        rows, states = build_rows(hamiltonian, step, variables, tolerance, amplitude)
        # Stored by column, a product reads the states in order and each thread encodes its own.
        rows = rows.tocsc()
        count = min(MOST_BLOCKS, 1 << (rows.nnz // (2 * PART_ENTRIES)).bit_length())
        cuts = np.searchsorted(rows.indptr, np.linspace(0, rows.nnz, count + 1))
        self._parts = [
            (rows[:, a:b], Encoder(space, hamiltonian.rescale, states[a:b]))
            for a, b in pairwise(cuts)
        ]

    def advance(self, x: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
        """One step, whatever is wanted: only a protocol that re-encodes each step may use it."""
        table = self._hamiltonian.table(x)
        sums = thread_map(lambda part: part[0] @ part[1].products(table), self._parts)
        yield decode(sum(sums[1:], sums[0]), self._hamiltonian.rescale)
