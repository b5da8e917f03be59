"""Linear terms without the derivatives of their coefficients, by the product rule in reverse.

dx(c*q) is multiplied out to c*dx(q) + dx(c)*q. A difference of c alone has no limit at a jump, but
a difference of c·q does, and it is what makes c·q continuous there.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator

from kvn_plasma.core.polynomial import Factor, Polynomial, collected, derivative

Orders = tuple[int, ...]


def _roughness(term: tuple[Factor, ...], fields: Collection[str]) -> int:
    """How many derivatives fall on the coefficients of a linear term. For any other it is 0."""
    if sum(factor.name in fields for factor in term) != 1:
        return 0
    return sum(sum(factor.orders) for factor in term if factor.name not in fields)


def _moved(orders: Orders, axis: int, by: int) -> Orders:
    return (*orders[:axis], orders[axis] + by, *orders[axis + 1 :])


def _primitives(
    polynomial: Polynomial, fields: Collection[str], roughness: int
) -> Iterator[tuple[int, Polynomial]]:
    """For each term of this roughness, the axes and the terms whose derivatives hold it."""
    for term, coefficient in polynomial.items():
        if _roughness(term, fields) != roughness:
            continue
        for k, (name, orders) in enumerate(term):
            for axis, order in enumerate(orders):
                if order and name not in fields:
                    factors = (*term[:k], Factor(name, _moved(orders, axis, -1)), *term[k + 1 :])
                    times = derivative({factors: 1.0}, axis)[term]
                    yield axis, collected([(factors, coefficient / times)])


def _step(
    polynomial: Polynomial, fields: Collection[str], roughness: int
) -> tuple[int, Polynomial, Polynomial] | None:
    """An axis, a term to be differentiated along it, and a rest that has fewer such rough terms."""

    def count(terms: Polynomial) -> int:
        return sum(_roughness(term, fields) == roughness for term in terms)

    for axis, primitive in _primitives(polynomial, fields, roughness):
        taken = [(term, -c) for term, c in derivative(primitive, axis).items()]
        rest = collected([*polynomial.items(), *taken])
        if count(rest) < count(polynomial):
            return axis, primitive, rest
    return None


def by_parts(rate: Polynomial, fields: Collection[str], axes: int) -> dict[Orders, Polynomial]:
    """A rate as a sum of derivatives of polynomials, by the orders of each derivative.

    A coefficient keeps its derivative only where that is no part of a whole one, as in a*dx(c*q).

    >>> c, q = Factor("c", (0,)), Factor("q", (0,))
    >>> by_parts(derivative({(c, q): 1.0}, 0), ["q"], 1) == {(0,): {}, (1,): {(c, q): 1.0}}
    True
    """
    parts: dict[Orders, Polynomial] = defaultdict(dict, {(0,) * axes: rate})
    for roughness in range(max((_roughness(term, fields) for term in rate), default=0), 0, -1):
        for outer in list(parts):
            while step := _step(parts[outer], fields, roughness):
                axis, primitive, parts[outer] = step
                raised = _moved(outer, axis, 1)
                parts[raised] = collected([*parts[raised].items(), *primitive.items()])
    return dict(parts)
