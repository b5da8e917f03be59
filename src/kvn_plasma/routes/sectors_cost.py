"""The memory and the time of one block of the route `sectors`, from counts alone.

A block has a *level* for each count K of particles, which `core/sectors/level.py` lays out. A
*tuple* is the wavevectors of the K particles, and its *rows* are the choices of a field for each.
The entries of H lie in the same *pattern* for every tuple, and only their *values* differ. The
constants are fitted to runs on the machine of docs/performance.md.
"""

from math import comb
from typing import NamedTuple

from kvn_plasma.core.sectors.level import LANES
from kvn_plasma.core.sectors.waves import WaveBasis
from kvn_plasma.routes.cost import Cost

#: The count of tuples is cut at this before it meets a float, whose range it may pass.
MOST_TUPLES = 10**100

#: For each row of each tuple: the vectors of Chebyshev's recurrence.
ROW_BYTES = 48
#: For each entry of the matrix that removes a particle, while it is built.
REMOVAL_BYTES = 64
#: For each value of each tuple.
VALUE_BYTES = 16
#: For each tuple, times the square of its particles: the work arrays that compare them.
TUPLE_BYTES = 64
#: For each entry of the pattern that all tuples share.
PATTERN_BYTES = 60

#: The time to build a level, whatever its size,
BUILD_SECONDS = 5e-4
#: and for each number that is written.
BUILD_NUMBER_SECONDS = 1e-8
#: An entry of the matrix that removes a particle is as slow to build as this many numbers.
REMOVAL_NUMBERS = 6

#: The time of one product with a level, whatever its size.
PRODUCT_SECONDS = 1.5e-6
#: For each tuple, a product takes this for each entry of the pattern,
ENTRY_SECONDS = 1e-10
#: this for each number that it reads in order,
STREAMED_SECONDS = 5e-10
#: and this for each that it reads or writes out of order.
SCATTERED_SECONDS = 1e-9


class _Level(NamedTuple):
    """The sizes of one level. All but `tuples` are for one tuple."""

    particles: int
    tuples: int
    rows: int
    #: The pairs among its particles.
    pairs: int
    #: The distinct values of its entries, and the stencil's terms that are summed to make them.
    values: int
    stencil_terms: int
    #: The entries of the pattern.
    entries: float
    #: The states in which a pair of its particles has become one.
    merged: float
    #: For each row, the entries of the matrix that removes a particle. The top level has none.
    removals: int


def _level(waves: WaveBasis, particles: int, order: int) -> _Level:
    halves = waves.halves
    fields = waves.fields
    linear = [key for key in waves.terms if len(key) == 2]
    quadratic = [key for key in waves.terms if len(key) == 3]
    pairs = comb(particles, 2)
    rows = halves * fields**particles

    # One in `cells` of all tuples has the block's total wavevector. Up to `LANES` more pad them.
    all_tuples = comb(waves.cells + particles - 1, particles)
    tuples = min(all_tuples // waves.cells, MOST_TUPLES) + LANES

    # A linear term acts on each particle, and a quadratic one on each pair.
    values = (2 * halves - 1) * (particles * len(linear) + pairs * len(quadratic))
    stencil_terms = particles * sum(len(waves.terms[key]) for key in linear)
    stencil_terms += pairs * sum(len(waves.terms[key]) for key in quadratic)
    acting = particles * len(linear) + 2 * pairs * len(quadratic) / fields
    entries = halves * rows * acting / fields

    targets = len({key[0] for key in quadratic})
    merged = pairs * targets * rows / fields**2
    removals = particles if particles < order else 0
    return _Level(particles, tuples, rows, pairs, values, stencil_terms, entries, merged, removals)


def _memory(level: _Level) -> float:
    bytes_per_row = ROW_BYTES + REMOVAL_BYTES * level.removals
    bytes_per_tuple = (
        bytes_per_row * level.rows + VALUE_BYTES * level.values + TUPLE_BYTES * level.particles**2
    )
    return level.tuples * bytes_per_tuple + PATTERN_BYTES * level.entries


def _building_seconds(level: _Level) -> float:
    numbers_per_row = 1 + REMOVAL_NUMBERS * level.removals
    numbers_per_tuple = numbers_per_row * level.rows + level.values + level.stencil_terms
    return BUILD_SECONDS + BUILD_NUMBER_SECONDS * level.tuples * numbers_per_tuple


def _product_seconds(level: _Level) -> float:
    streamed = level.rows + level.values
    scattered = level.merged + 4 * level.pairs + 2 * level.removals * level.rows
    seconds_per_tuple = (
        ENTRY_SECONDS * level.entries + STREAMED_SECONDS * streamed + SCATTERED_SECONDS * scattered
    )
    return PRODUCT_SECONDS + level.tuples * seconds_per_tuple


def block_cost(waves: WaveBasis, order: int, products: float) -> Cost:
    """Estimate the cost of one block on one core.

    Args:
        waves: The lattice in Fourier space.
        order: The most particles, m.
        products: How often H is applied to the state.
    """
    # A real block evolves the real and the imaginary part of its state apart.
    passes = 2 / waves.halves * products
    memory = 0.0
    seconds = 0.0
    for particles in range(1, order + 1):
        level = _level(waves, particles, order)
        memory += _memory(level)
        seconds += _building_seconds(level)
        seconds += passes * _product_seconds(level)
    return Cost(memory, seconds)
