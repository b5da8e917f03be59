"""Writes terms as products of distinct variables, and gathers these into sets.

On a grid, each factor takes the narrowest centred stencil that avoids the cells which its field
has taken already. For u·∂v/∂x in the rate of u at cell 0, that cell of u is taken, so the term is
(u₋₁ + u₁)/2 · (v₁ - v₋₁)/2Δx: four products. Without a grid, a field that is squared has twins to
take the place of other cells.

Each set's mean coupling is then subtracted, so that its couplings sum to 0. What is subtracted
comes from the gradient of the stencils' own d‖x‖²/dt. So if the equations conserve the norm, it
changes them only by the grid's error.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from math import factorial, lcm, prod
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.lattice import Profile, Template
from kvn_plasma.core.polynomial import ROUNDING
from kvn_plasma.errors import KvnError

#: The most products of all equations. Each becomes part of a set at every cell, and more would take
#: seconds to gather.
MOST_PRODUCTS = 20_000

#: The order of a derivative along each axis.
Orders = tuple[int, ...]
#: A number of cells along each axis.
Offset = tuple[int, ...]
#: A variable of a set: its row of the state, and its offset from the set's cell.
Member = tuple[int, Offset]
#: The weight of each cell in a finite difference, by its offset.
Difference = dict[Offset, float]


class Term(NamedTuple):
    """One term of a field's rate, in the scaled variables and before any grid.

    It is ∂^outer(coefficient · profile · factors).
    """

    #: The index of the field that it changes.
    target: int
    #: For each field in it, that field's index and the orders of its derivative.
    factors: tuple[tuple[int, Orders], ...]
    coefficient: float
    #: Its functions of space, if it has any.
    profile: Profile | None
    #: The orders of the derivative that is taken of the whole product, including the profile.
    outer: Orders


class Product(NamedTuple):
    """One product of distinct variables in the rate of another variable."""

    #: The variable that changes, and then those that are multiplied.
    members: tuple[Member, ...]
    coefficient: float
    #: A further factor, which is taken at the offset 0.
    profile: Profile | None


@cache
def _line_weights(order: int, nearest: int, farthest: int) -> dict[int, float]:
    """Return the weights of a derivative at 0 on the points ±nearest to ±farthest, at unit spacing.

    The weight of a point p is that derivative of its Lagrange polynomial, Π (x - q)/(p - q) over
    the other points q. Weights of 0 are left out.

    >>> _line_weights(2, 0, 1)
    {-1: 1.0, 0: -2.0, 1: 1.0}
    """
    distances = range(nearest, farthest + 1)
    points = sorted({side * distance for distance in distances for side in (1, -1)})
    weights = {}
    for point in points:
        others = [other for other in points if other != point]
        numerator = np.atleast_1d(np.poly(others))  # its coefficients, from the highest power down
        denominator = prod(point - other for other in others)
        taylor_coefficient = numerator[-1 - order] / denominator
        weights[point] = factorial(order) * float(taylor_coefficient)
    return {point: weight for point, weight in weights.items() if weight}


def _tensor_product(lines: Sequence[dict[int, float]]) -> Difference:
    """Return the stencil that applies one line of weights on each axis."""
    return {
        offset: prod(line[n] for line, n in zip(lines, offset, strict=True))
        for offset in product(*lines)
    }


def centred(orders: Orders, reach: int) -> Difference:
    """Return the centred stencil of a derivative, at unit spacing.

    Args:
        orders: Those of the derivative.
        reach: The points to each side for a first derivative. A higher one takes more, so that the
            accuracy is always of at least the order 2·reach.
    """
    lines = []
    for order in orders:
        farthest = reach + order // 2 if order else 0
        lines.append(_line_weights(order, 0, farthest))
    return _tensor_product(lines)


def _widened(orders: Orders, widened_axis: int, gap: int) -> Difference:
    """Return a derivative's least stencil, with its points `gap` farther out along one axis."""
    lines = []
    for axis, order in enumerate(orders):
        nearest = order % 2  # an odd derivative has no weight on the centre
        if axis == widened_axis:
            nearest += gap
        lines.append(_line_weights(order, nearest, nearest + order // 2))
    return _tensor_product(lines)


def _narrowest(orders: Orders, taken: set[Offset]) -> Difference:
    """Return the narrowest centred stencil of a derivative that avoids the `taken` cells."""
    gap = 0
    while True:
        for axis in range(len(orders)):
            stencil = _widened(orders, axis, gap)
            if taken.isdisjoint(stencil):
                return stencil
        gap += 1


def _spacing_factor(orders: Orders, steps: Sequence[float]) -> float:
    """Return Π Δx^(-order), which takes a derivative from unit spacing to the grid's."""
    return float(np.prod(np.array(steps) ** np.negative(orders)))


def _derivative_count(factor: tuple[int, Orders]) -> int:
    _, orders = factor
    return sum(orders)


def products_on_grid(term: Term, steps: Sequence[float]) -> Iterator[Product]:
    """Yield a term's products, with offsets from the cell at which its profile is taken.

    Args:
        term: The term.
        steps: Δx on each axis.
    """
    # The outer derivative at cell c reads the product at c + offset. So the product at cell 0
    # changes the target at -offset, with the weight of that offset.
    outer = _narrowest(term.outer, taken=set())
    targets = []
    for offset, weight in outer.items():
        mirrored = tuple(-n for n in offset)
        targets.append(((term.target, mirrored), weight))
    coefficient = term.coefficient * _spacing_factor(term.outer, steps)
    taken: dict[int, set[Offset]] = defaultdict(set)
    taken[term.target].update(outer)

    # For each member of a product, the variables that it may be, each with its weight.
    choices = [targets]
    # A wider stencil harms a higher derivative more, so the highest gets the nearest cells.
    for field, orders in sorted(term.factors, key=_derivative_count, reverse=True):
        stencil = _narrowest(orders, taken[field])
        taken[field].update(stencil)
        coefficient *= _spacing_factor(orders, steps)
        choices.append([((field, offset), weight) for offset, weight in stencil.items()])

    for choice in product(*choices):
        members, weights = zip(*choice, strict=True)
        yield Product(members, coefficient * prod(weights), term.profile)


def products_with_twins(term: Term, twins: Sequence[Sequence[int]]) -> Iterator[Product]:
    """Yield a term's products without a grid: on each field's first twins, and on every rotation.

    A *rotation* shifts the twins of each field cyclically. All twins of a field are thus treated
    alike, so they stay equal. For a′ = -b², with the twins b₀ and b₁, the products are
    -b₀·b₁/2 and -b₁·b₀/2.

    Args:
        term: The term.
        twins: For each field, the rows of the state that hold it.
    """
    # How often each field is in a set, with the target first.
    powers = Counter([term.target, *(field for field, _ in term.factors)])
    rotations = lcm(*(len(twins[field]) for field in powers))
    # Each twin of the target gets the whole term, in equal shares from the products that change it.
    product_count = rotations * powers[term.target]
    share = len(twins[term.target]) / product_count
    for rotation in range(rotations):
        members: list[Member] = []
        for field, power in powers.items():
            rows = twins[field]
            members += [(rows[(rotation + k) % len(rows)], ()) for k in range(power)]
        for place in range(powers[term.target]):  # the target's twins come first
            others = members[:place] + members[place + 1 :]
            yield Product((members[place], *others), share * term.coefficient, None)


def _anchored(members: list[Member]) -> list[Member]:
    """Return the members of a set, moved so that the first has the offset 0."""
    _, anchor = members[0]
    moved = []
    for field, offset in members:
        from_anchor = tuple(n - origin for n, origin in zip(offset, anchor, strict=True))
        moved.append((field, from_anchor))
    return moved


def gathered(products: Iterable[Product]) -> Iterator[Template]:
    """Add up the products that have the same variables, into sets whose couplings sum to 0.

    Yields:
        A template for each set that is left with any coupling.

    Raises:
        KvnError: If there are over `MOST_PRODUCTS`, or a coupling is not finite.
    """
    sets: dict[tuple[tuple[Member, ...], Profile | None], np.ndarray] = {}
    for number, (given_members, coefficient, profile) in enumerate(products):
        if number == MOST_PRODUCTS:
            raise KvnError(
                f"equations: written in distinct variables, they have over {MOST_PRODUCTS:,} "
                "products, the limit. Use fewer terms, or terms of lower degree."
            )
        members = sorted(given_members)
        target_place = members.index(given_members[0])
        if profile is None:  # then a set is the same wherever it is anchored
            members = _anchored(members)
        couplings = sets.setdefault((tuple(members), profile), np.zeros(len(members)))
        couplings[target_place] += coefficient

    for (set_members, profile), raw in sets.items():
        if not np.isfinite(raw).all():
            raise KvnError("equations: a coupling is too large for a float. Choose other units.")
        couplings = raw - raw.mean()
        if abs(couplings).max() > ROUNDING * abs(raw).max():
            # The mean is subtracted twice, since the first pass leaves the rounding error of `raw`.
            couplings = couplings - couplings.mean()
            fields, offsets = zip(*set_members, strict=True)
            yield Template(fields, offsets, tuple(couplings.tolist()), profile)
