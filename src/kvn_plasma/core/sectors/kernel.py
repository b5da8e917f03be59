"""The Chebyshev recurrence on a block, compiled: a small block's product takes microseconds.

A block is A = -iH on the states of one total wavevector, and level.py explains how it is stored.
The recurrence is S_(k+1)·ψ = (2/ρ)·A·S_k·ψ + S_(k-1)·ψ, as in core/chebyshev.py. `Block` has
already multiplied the stored values by 2/ρ, so that factor does not appear here.

A linear term stays within a level. A quadratic one, a†·a·a, merges two of K particles into one,
and minus its transpose splits one into two. Both are applied in two stages, which meet at the
K - 2 spectators:

    merging:    level K      → a·a → `to_below`   → a†     → level K - 1
    splitting:  level K - 1  → a   → `from_below` → -a†·a† → level K

`_multiply` applies a·a and -a†·a†, with the term's coefficient. `_recur` applies the single a,
which is the lower level's `Removal`, and its transpose a†.
"""

# The functions of lanes.py declare a first parameter that Numba supplies, and callers leave out.
# mypy would report that as a missing argument.
# mypy: disable-error-code="call-arg, var-annotated"

from pathlib import Path

import numpy as np
from numba import njit

from kvn_plasma.core.sectors.lanes import load, multiply_add, prefetch, store
from kvn_plasma.core.sectors.level import LANES, Arrays
from kvn_plasma.support.compiled import cached


@njit
def _multiply(
    level: Arrays,
    state: np.ndarray,
    image: np.ndarray,
    from_below: np.ndarray,
    to_below: np.ndarray,
    rows: int,
    width: int,
) -> float:
    """Apply the terms within one level, and those between it and the level below.

    Args:
        level: The level's arrays.
        state: The level's part of the vector that A acts on.
        image: The level's part of the result. It gains what A makes of `state` and of `from_below`.
        from_below: An input: the lower level's part of the vector, with one particle taken out. It
            is flattened from (tuple of spectators, half, that particle's field, their fields).
        to_below: An output, in the layout of `from_below`. It gains what merging makes of `state`,
            before the merged particle is put back among the spectators.
        rows: The count of tensor entries of one tuple.
        width: The same count in the lower level, which `from_below` and `to_below` hold for each
            tuple of spectators.

    Returns:
        The squared norm of `image` afterwards.
    """
    values = level.values
    rests = level.rests
    starts = level.starts
    columns = level.columns
    numbers = level.numbers
    merged = level.merged
    tiles = len(state) // (rows * LANES)
    pairs = len(rests) // (tiles * LANES)
    value_count = len(values) // (tiles * LANES)
    # One tile's input and output, by the rows of the `Pattern`.
    source = np.zeros((len(starts), LANES))
    target = np.zeros((len(starts), LANES))
    zero = load(source, 0)
    squares = zero
    for tile in range(tiles):
        # Gather the tile's own states, and then each pair's merged states from the level below.
        for row in range(rows):
            store(source, row, load(state, tile * rows + row))
        for pair in range(pairs):
            first = np.uint64(rows + pair * len(merged))  # unsigned indices need no wrapping
            for lane in range(LANES):
                rest = np.uint64(rests[(tile * pairs + pair) * LANES + lane] * width)
                for slot in range(np.uint64(len(merged))):
                    # The terms that raise are minus the transposes of those that lower.
                    source[first + slot, lane] = -from_below[rest + merged[slot]]

        # Multiply by the pattern, in all lanes at once, and ask for the next tile meanwhile.
        for row in range(len(starts) - 1):
            total = load(image, tile * rows + row) if row < rows else zero
            for entry in range(starts[row], starts[row + 1]):
                value = load(values, tile * value_count + numbers[entry])
                total = multiply_add(value, load(source, columns[entry]), total)
            if row < rows:
                store(image, tile * rows + row, total)
                squares = multiply_add(total, total, squares)
                prefetch(state, (tile + 1) * rows + row)
                prefetch(image, (tile + 1) * rows + row)
            else:
                store(target, row, total)
            if row < value_count:
                prefetch(values, (tile + 1) * value_count + row)

        # Scatter the merged states to the level below.
        for pair in range(pairs):
            first = np.uint64(rows + pair * len(merged))
            for lane in range(LANES):
                rest = np.uint64(rests[(tile * pairs + pair) * LANES + lane] * width)
                for slot in range(np.uint64(len(merged))):
                    to_below[rest + merged[slot]] += target[first + slot, lane]

    # A single lane of a register cannot be read, so `squares` is stored in an array to be summed.
    store(target, 0, squares)
    square = 0.0
    for lane in range(LANES):
        square += target[0, lane]
    return square


def _recur(
    joined: Arrays,
    edges: np.ndarray,
    sizes: np.ndarray,
    current: np.ndarray,
    previous: np.ndarray,
    total: np.ndarray,
    coefficients: np.ndarray,
    readouts: np.ndarray,
    squares: np.ndarray,
) -> None:
    """Run the recurrence as `Operator.recur` describes.

    Args:
        joined: The arrays of all levels, one after another.
        edges: Where each level starts, a row each, and then where the last one ends. There is a
            column for each field of `Arrays`, in their order, and a last one for a vector.
        sizes: Each level's `rows` and `head_count`, a row each.
        current: S_k·ψ, with the levels from 1 to m and then the vacuum. It is overwritten.
        previous: S_(k-1)·ψ. It is overwritten.
        total: A sum that gains each new vector times its coefficient, or an empty array.
        coefficients: The c_k of the new vectors.
        readouts: It receives the new vectors' one-particle amplitudes, a row each.
        squares: It receives their squared norms.
    """
    for k in range(len(coefficients)):
        squares[k] = previous[-1] ** 2  # the vacuum, on which A is 0
        # From the top down, so that a level's image is complete when its norm is taken.
        for number in range(len(sizes) - 1, -1, -1):
            start = edges[number]
            stop = edges[number + 1]
            level = Arrays(
                joined.values[start[0] : stop[0]],
                joined.rests[start[1] : stop[1]],
                joined.starts[start[2] : stop[2]],
                joined.columns[start[3] : stop[3]],
                joined.numbers[start[4] : stop[4]],
                joined.merged[start[5] : stop[5]],
                joined.removal_weights[start[6] : stop[6]],
                joined.removal_rows[start[7] : stop[7]],
                joined.removal_columns[start[8] : stop[8]],
            )
            own = slice(start[-1], stop[-1])
            rows = sizes[number, 0]

            # The first level has no pairs and an empty removal, so nothing below it is read.
            below = max(number - 1, 0)
            state_below = current[edges[below, -1] :]
            image_below = previous[edges[below, -1] :]
            width = sizes[below, 0]
            head_count = sizes[below, 1]
            weights = level.removal_weights
            removal_rows = level.removal_rows
            removal_columns = level.removal_columns

            from_below = np.zeros(head_count * width)
            to_below = np.zeros(head_count * width)
            for entry in range(len(weights)):
                from_below[removal_rows[entry]] += (
                    weights[entry] * state_below[removal_columns[entry]]
                )
            squares[k] += _multiply(
                level, current[own], previous[own], from_below, to_below, rows, width
            )
            for entry in range(len(weights)):
                image_below[removal_columns[entry]] += (
                    weights[entry] * to_below[removal_rows[entry]]
                )
        current, previous = previous, current
        # Level 1 comes first, and has its only tuple in lane 0.
        for row in range(readouts.shape[1]):
            readouts[k, row] = current[row * LANES]
        coefficient = coefficients[k]
        for entry in range(len(total)):
            total[entry] += coefficient * current[entry]


#: `_recur`, compiled. It is compiled afresh if either of the files that it draws on changes.
recur = cached(_recur, Path(__file__).with_name("lanes.py"), Path(__file__).with_name("level.py"))
