"""Terms as products of distinct variables, gathered into sets whose couplings sum to 0.

On a grid, each factor takes the narrowest centred stencil that avoids the cells which its field
has taken already. Without one, a field that is squared has twins to take their place.

A set's couplings then lose their mean. That is the gradient of the stencils' own d/dt of the norm,
so for equations that conserve the norm it changes them only by the grid's error.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count, product
from math import factorial, lcm, prod
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.lattice import Profile, Template
from kvn_plasma.core.polynomial import ROUNDING
from kvn_plasma.errors import KvnError

#: Each product becomes part of a set at every cell, and more would take seconds to gather.
MOST_PRODUCTS = 20_000

Offset = tuple[int, ...]
Member = tuple[int, Offset]


class Term(NamedTuple):
    """In the scaled variables. A factor is a field's number and the orders of its derivative."""

    target: int
    factors: tuple[Member, ...]
    coefficient: float
    profile: Profile | None
    #: The orders of a derivative of all that, with the profile.
    outer: Offset


class Product(NamedTuple):
    #: The first is the variable that changes.
    members: tuple[Member, ...]
    coefficient: float
    profile: Profile | None


@cache
def difference(order: int, nearest: int, farthest: int) -> dict[int, float]:
    """The weights of a derivative on the points from ±nearest to ±farthest, at unit spacing.

    >>> difference(2, 0, 1)
    {-1: 1.0, 0: -2.0, 1: 1.0}
    """
    points = sorted({side * n for n in range(nearest, farthest + 1) for side in (1, -1)})
    weights = {}
    for point in points:
        others = [other for other in points if other != point]
        lagrange = np.atleast_1d(np.poly(others))[-1 - order] / prod(point - n for n in others)
        weights[point] = factorial(order) * float(lagrange)
    return {point: weight for point, weight in weights.items() if weight}


def across(lines: Sequence[dict[int, float]]) -> dict[Offset, float]:
    """The stencil that applies one line of weights on each axis."""
    return {
        offset: prod(line[n] for line, n in zip(lines, offset, strict=True))
        for offset in product(*lines)
    }


def centred(orders: Offset, reach: int) -> dict[Offset, float]:
    """A derivative's weights at unit spacing, to the order of twice `reach`."""
    return across([difference(n, 0, reach + n // 2 if n else 0) for n in orders])


def _narrowest(orders: Offset, taken: set[Offset]) -> dict[Offset, float]:
    for widening, axis in ((w, axis) for w in count() for axis in range(len(orders))):
        nearest = [n % 2 + widening * (k == axis) for k, n in enumerate(orders)]
        stencil = across(
            [difference(n, s, s + n // 2) for n, s in zip(orders, nearest, strict=True)]
        )
        if taken.isdisjoint(stencil):
            break
    return stencil


def on_grid(term: Term, steps: Sequence[float]) -> Iterator[Product]:
    """A term's products, about the cell at which its profile is taken."""

    def unit(orders: Offset) -> float:
        return float(np.prod(np.array(steps) ** np.negative(orders)))

    # An outer derivative hands the term to the cells around, each of which sees it from its side.
    outer = _narrowest(term.outer, set())
    taken = defaultdict(set, {term.target: set(outer)})
    coefficient = term.coefficient * unit(term.outer)
    stencils = [[((term.target, tuple(-n for n in o)), weight) for o, weight in outer.items()]]
    # A derivative's error grows fastest with its width, so it chooses first.
    for field, orders in sorted(term.factors, key=lambda factor: -sum(factor[1])):
        stencil = _narrowest(orders, taken[field])
        taken[field].update(stencil)
        coefficient *= unit(orders)
        stencils.append([((field, offset), weight) for offset, weight in stencil.items()])
    for choice in product(*stencils):
        members, weights = zip(*choice, strict=True)
        yield Product(members, coefficient * prod(weights), term.profile)


def with_twins(term: Term, twins: Sequence[Sequence[int]]) -> Iterator[Product]:
    """A term's products without a grid: each field's first twins, and every rotation of those.

    No twin of a field differs from another in that, so they stay equal.
    """
    powers = Counter([term.target, *(field for field, _ in term.factors)])
    turns = lcm(*(len(twins[field]) for field in powers))
    share = len(twins[term.target]) / (turns * powers[term.target])
    for turn in range(turns):
        members = [
            (twins[field][(turn + k) % len(twins[field])], ())
            for field, power in powers.items()
            for k in range(power)
        ]
        for k in range(powers[term.target]):  # the target's twins come first
            yield Product(
                (members[k], *members[:k], *members[k + 1 :]), share * term.coefficient, None
            )


def gathered(products: Iterable[Product]) -> Iterator[Template]:
    sets: dict[tuple[tuple[Member, ...], Profile | None], np.ndarray] = {}
    for number, (given, coefficient, profile) in enumerate(products):
        if number == MOST_PRODUCTS:
            raise KvnError(
                f"equations: written in distinct variables, they have over {MOST_PRODUCTS:,} "
                "products, the limit. Use fewer terms, or terms of lower degree."
            )
        members = sorted(given)
        place = members.index(given[0])
        if profile is None:  # then a set is the same wherever it is anchored
            first = members[0][1]
            members = [(f, tuple(n - m for n, m in zip(o, first, strict=True))) for f, o in members]
        sets.setdefault((tuple(members), profile), np.zeros(len(members)))[place] += coefficient
    for (members_, profile), raw in sets.items():
        if not np.isfinite(raw).all():
            raise KvnError("equations: a coupling is too large for a float. Choose other units.")
        couplings = raw - raw.mean()
        if abs(couplings).max() > ROUNDING * abs(raw).max():
            fields, offsets = zip(*members_, strict=True)
            # Again, since the first mean leaves the rounding of larger numbers.
            yield Template(fields, offsets, tuple((couplings - couplings.mean()).tolist()), profile)
