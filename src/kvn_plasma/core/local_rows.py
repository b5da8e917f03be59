"""Makes a `reencode` step from the one-particle rows of the step matrix alone.

Re-encoding reads only the one-particle amplitudes, so no other rows are needed. Those rows are
*local*: in one short step a variable is affected only by nearby ones. With E the one-particle rows
of the identity, they are Σ c_k·E·S_k, in the notation of chebyshev.py. They are built by the
recurrence

    E·S_(k+1) = E·S_k·(2A/ρ) + E·S_(k-1)

on sparse rows, which meets only the states that it needs, so time and memory grow linearly with
the system. A *block* is here a batch of rows for one thread.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kvn_plasma.core.chebyshev import StepFunction, step_series
from kvn_plasma.core.encoding import Encoder, decode
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.neighbours import Neighbours
from kvn_plasma.support.threads import thread_map

#: The rows that one thread builds together, unless that would make too many blocks.
ROWS_IN_A_BLOCK = 1000
#: The most blocks of rows, and parts of a step. SciPy's sparse product clears a work array as long
#: as the states for every block.
MOST_BLOCKS = 16
#: A step is split among threads only into parts of at least about this many entries.
PART_ENTRIES = 250_000
#: A cost estimate builds this many rows.
SAMPLE_ROWS = 40
#: It gives up when those rows reach more than this many states.
SAMPLE_STATES = 2_000_000
#: Rows that have at most this many entries even if they are full are not sampled.
FEW_ENTRIES = 10**6
#: A product takes about a millisecond however small the rows, so more of them are a long wait.
MOST_PRODUCTS = 10**4
#: A step of more products than this is not local: its rows fill up.
LOCAL_PRODUCTS = 60


class _NotLocalError(Exception):
    """The rows have reached more states than they may."""


class _Explored:
    """The states met so far, numbered in the order of meeting, and their rows of A.

    Args:
        hamiltonian: H.
        seeds: The indices of the states to start from.
    """

    def __init__(self, hamiltonian: Hamiltonian, seeds: np.ndarray) -> None:
        self._neighbours = Neighbours(hamiltonian)
        #: The index in the Fock space of each state that has been met.
        self.states = seeds.astype(hamiltonian.space.index_type)
        #: A between those states. A row is empty until its state is expanded.
        self.matrix = sparse.csr_array((len(seeds), len(seeds)))
        self._expanded = np.zeros(len(seeds), dtype=bool)

    def _meet(self, met: np.ndarray) -> np.ndarray:
        """Append those of the states `met` that are new, and return the number of each state."""
        known = len(self.states)
        distinct, place = np.unique(np.concatenate([self.states, met]), return_inverse=True)
        number = np.full(len(distinct), -1, dtype=np.int32)
        number[place[:known]] = np.arange(known)
        new = number < 0
        number[new] = np.arange(known, len(distinct))
        self.states = np.concatenate([self.states, distinct[new]])
        return number[place[known:]]

    def expand(self, blocks: list[sparse.csr_array]) -> None:
        """Make sure that `matrix` has the row of each state on which a block has an entry."""
        used = np.zeros_like(self._expanded)
        for block in blocks:
            used[block.indices] = True
        fresh = np.flatnonzero(used & ~self._expanded)
        fresh = fresh[np.argsort(self.states[fresh])]
        entries = self._neighbours(self.states[fresh])
        columns = self._meet(entries.columns)
        rows = fresh.astype(np.int32)[entries.places]
        size = len(self.states)
        self._expanded = np.pad(self._expanded | used, (0, size - len(used)))
        self.matrix.resize((size, size))
        self.matrix += sparse.csr_array((entries.values, (rows, columns)), shape=(size, size))


class _Block(NamedTuple):
    """The recurrence on some of the rows, after term k. Its columns are the states met so far."""

    #: E·S_k.
    current: sparse.csr_array
    #: E·S_(k-1).
    previous: sparse.csr_array
    #: The sum of the series up to term k.
    total: sparse.csr_array


def _first_blocks(rows: int, coefficient: float) -> list[_Block]:
    """Start the recurrence on so many rows, with S_0 and its `coefficient`."""
    identity = sparse.eye_array(rows, format="csr")
    count = min(MOST_BLOCKS, ceil(rows / ROWS_IN_A_BLOCK))
    blocks = []
    for part in np.array_split(np.arange(rows), count):
        start = identity[part]
        blocks.append(_Block(start, sparse.csr_array(start.shape), coefficient * start))
    return blocks


def _pruned(rows: sparse.csr_array, floor: np.ndarray) -> sparse.csr_array:
    """Drop, in place, each entry that is smaller than the `floor` of its column."""
    rows.data[abs(rows.data) < floor[rows.indices]] = 0
    rows.eliminate_zeros()
    return rows


def _recur(
    block: _Block, matrix: sparse.csr_array, coefficient: float, floor: np.ndarray
) -> _Block:
    """Take a block to the next term, where `matrix` is the recurrence's multiple of A."""
    for rows in block:
        rows.resize((rows.shape[0], matrix.shape[0]))
    following = _pruned(block.current @ matrix + block.previous, floor)
    return _Block(following, block.current, block.total + coefficient * following)


def _on_used_states(
    rows: sparse.csr_array, states: np.ndarray
) -> tuple[sparse.csr_array, np.ndarray]:
    """Drop the empty columns, sort the others by their `states`, and return both."""
    used = np.zeros(len(states), dtype=bool)
    used[rows.indices] = True
    kept = np.flatnonzero(used)
    kept = kept[np.argsort(states[kept])]
    new_column = np.zeros(len(used), dtype=rows.indices.dtype)
    new_column[kept] = np.arange(len(kept))
    arrays = (rows.data, new_column[rows.indices], rows.indptr)
    return sparse.csr_array(arrays, shape=(rows.shape[0], len(kept))), states[kept]


def build_rows(
    hamiltonian: Hamiltonian,
    step: StepFunction,
    variables: np.ndarray,
    tolerance: float,
    amplitude: float,
    most_states: float = np.inf,
) -> tuple[sparse.csr_array, np.ndarray]:
    """Build some one-particle rows of the step matrix, without their negligible entries.

    Args:
        hamiltonian: H.
        step: One step, as a function of H.
        variables: The indices of the variables whose rows are wanted.
        tolerance: An entry is dropped when its effect on the step is below this.
        amplitude: The size of the variables that the effect is judged for. On K particles the
            encoding is (√2·Λ·amplitude)^(K-1) times larger than on one, so the floor is lower by
            that factor.
        most_states: The most states that the rows may meet.

    Returns:
        The rows, over (variable, state), and the ascending indices of those states.

    Raises:
        _NotLocalError: If the rows meet more than `most_states`.
    """
    _, series = step_series(step, 1)
    # An error in S_k comes back, up to j + 1 times as large, in S_(k+j).
    influence = np.cumsum(np.cumsum(abs(series[::-1])))[::-1]
    growth = max(1.0, np.sqrt(2) * hamiltonian.rescale * amplitude)
    sector_ends = np.array(hamiltonian.space.offsets[1:])

    def floor(states: np.ndarray) -> np.ndarray:
        particles = np.searchsorted(sector_ends, states, side="right")
        return tolerance * growth ** (1.0 - particles)

    explored = _Explored(hamiltonian, variables + 1)  # state 0 is the vacuum
    blocks = _first_blocks(len(variables), series[0])
    for k in range(1, len(series)):
        explored.expand([block.current for block in blocks])
        if len(explored.states) > most_states:
            raise _NotLocalError
        factor = 2 if k > 1 else 1  # S_1 is A/ρ
        next_term = partial(
            _recur,
            matrix=explored.matrix * (factor / step.radius),
            coefficient=series[k],
            floor=floor(explored.states) / influence[k],
        )
        blocks = thread_map(next_term, blocks)

    totals = [block.total for block in blocks]
    del blocks  # frees the last two terms before the totals are copied
    prune = partial(_pruned, floor=floor(explored.states))
    rows = sparse.vstack(thread_map(prune, totals))
    return _on_used_states(rows, explored.states)


class RowSize(NamedTuple):
    """An estimate of the size of all the one-particle rows of a step."""

    #: Their nonzero entries.
    entries: float
    #: Whether a step by rows is less work than a step in the full space.
    worthwhile: bool
    #: The sparse products that build them.
    products: int


def estimate_rows(
    hamiltonian: Hamiltonian, step: StepFunction, tolerance: float, amplitude: float
) -> RowSize:
    """Estimate the size of all the one-particle rows, from a sample of them.

    Args:
        hamiltonian: H.
        step: One step, as a function of H.
        tolerance: The effect below which `build_rows` drops an entry.
        amplitude: The size of the variables that the effect is judged for.

    Returns:
        The estimate. Rows that are tiny, or are not local, are counted as full.
    """
    modes = hamiltonian.space.modes
    _, series = step_series(step, 1)
    products = len(series)
    full_entries = modes * hamiltonian.space.size
    full_space_work = hamiltonian.entries * products
    if full_entries <= FEW_ENTRIES:
        return RowSize(full_entries, products <= MOST_PRODUCTS, products)
    if products > LOCAL_PRODUCTS:
        return RowSize(full_entries, full_entries <= full_space_work, products)
    # Evenly spaced rows could all belong to one field.
    sample = np.unique(np.random.default_rng(0).integers(modes, size=SAMPLE_ROWS))
    try:
        rows, _ = build_rows(hamiltonian, step, sample, tolerance, amplitude, SAMPLE_STATES)
    except _NotLocalError:
        return RowSize(full_entries, False, products)
    entries = rows.nnz / len(sample) * modes
    return RowSize(entries, entries <= full_space_work, products)


class _Part(NamedTuple):
    """The columns of the one-particle rows that one thread multiplies."""

    columns: sparse.csc_array
    #: Gives the amplitudes of those columns' states.
    encoder: Encoder


class LocalRows:
    """A `Stepper` that multiplies the encoded state by the step's one-particle rows.

    Args:
        hamiltonian: H.
        step: One step, as a function of H.
        tolerance: The effect below which `build_rows` drops an entry.
        amplitude: The size of the variables that the effect is judged for.
    """

    def __init__(
        self, hamiltonian: Hamiltonian, step: StepFunction, tolerance: float, amplitude: float
    ) -> None:
        self._hamiltonian = hamiltonian
        space = hamiltonian.space
        variables = np.arange(space.modes)
        rows, states = build_rows(hamiltonian, step, variables, tolerance, amplitude)
        # Stored by column, a product reads the states in order and each thread encodes its own.
        rows = rows.tocsc()
        doublings = (rows.nnz // (2 * PART_ENTRIES)).bit_length()
        count = min(MOST_BLOCKS, 2**doublings)
        cuts = np.searchsorted(rows.indptr, np.linspace(0, rows.nnz, count + 1))
        self._parts = [
            _Part(rows[:, start:stop], Encoder(space, hamiltonian.rescale, states[start:stop]))
            for start, stop in pairwise(cuts)
        ]

    def advance(self, x: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
        """Yield the variables one step after x, whatever steps are `wanted`.

        So only a protocol that re-encodes after each step may use this stepper.
        """
        table = self._hamiltonian.table(x)

        def multiply(part: _Part) -> np.ndarray:
            return part.columns @ part.encoder.products(table)

        first, *others = thread_map(multiply, self._parts)
        yield decode(sum(others, start=first), self._hamiltonian.rescale)
