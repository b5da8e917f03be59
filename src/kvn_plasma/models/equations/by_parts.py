"""Rids linear terms of the derivatives of their coefficients, by the product rule in reverse.

dx(c*q) is multiplied out to c*dx(q) + dx(c)*q. A difference of c alone has no limit at a jump, but
a difference of c·q does, and it is what makes c·q continuous there. So the two terms are put
together again.

A term's *roughness* is the number of derivatives on its coefficients. The roughest terms go first:
each is written as the derivative of a smoother term, its *primitive*, minus whatever else that
derivative holds. So dx(c)*q becomes dx(c*q) - c*dx(q), with the primitive c*q.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from kvn_plasma.core.polynomial import Factor, Polynomial, collected, derivative
from kvn_plasma.models.equations.stencils import Orders


class _Split(NamedTuple):
    """A polynomial written as the derivative of `primitive` along `axis`, plus `rest`."""

    axis: int
    primitive: Polynomial
    rest: Polynomial


def _roughness(term: tuple[Factor, ...], fields: Collection[str]) -> int:
    """Return how many derivatives fall on a linear term's coefficients, and 0 for other terms."""
    degree = sum(factor.name in fields for factor in term)
    if degree != 1:
        return 0
    return sum(sum(factor.orders) for factor in term if factor.name not in fields)


def _changed(orders: Orders, axis: int, by: int) -> Orders:
    """Return the orders of a derivative, with `by` more along one axis."""
    return (*orders[:axis], orders[axis] + by, *orders[axis + 1 :])


def _primitives(
    term: tuple[Factor, ...], number: float, fields: Collection[str]
) -> Iterator[tuple[int, Polynomial]]:
    """Yield each axis and smoother term whose derivative along it holds `number` times `term`."""
    for place, factor in enumerate(term):
        if factor.name in fields:
            continue
        for axis, order in enumerate(factor.orders):
            if order == 0:
                continue
            lowered = Factor(factor.name, _changed(factor.orders, axis, -1))
            smoother = (*term[:place], lowered, *term[place + 1 :])
            # The derivative of c·c·q, for one, holds c·c′·q twice.
            multiplicity = derivative({smoother: 1.0}, axis)[term]
            yield axis, collected([(smoother, number / multiplicity)])


def _split_off_derivative(
    polynomial: Polynomial, fields: Collection[str], roughness: int
) -> _Split | None:
    """Return the first split whose rest has fewer terms of this roughness, if there is one."""

    def rough_terms(terms: Polynomial) -> list[tuple[Factor, ...]]:
        return [term for term in terms if _roughness(term, fields) == roughness]

    rough = rough_terms(polynomial)
    for term in rough:
        for axis, primitive in _primitives(term, polynomial[term], fields):
            whole_derivative = derivative(primitive, axis)
            subtracted = [(factors, -number) for factors, number in whole_derivative.items()]
            rest = collected([*polynomial.items(), *subtracted])
            if len(rough_terms(rest)) < len(rough):
                return _Split(axis, primitive, rest)
    return None


def by_parts(rate: Polynomial, fields: Collection[str], axes: int) -> dict[Orders, Polynomial]:
    """Write a rate as a sum of derivatives of polynomials.

    A coefficient keeps its derivative only where that is no part of a whole one, as in a*dx(c*q).

    >>> c, q = Factor("c", (0,)), Factor("q", (0,))
    >>> by_parts(derivative({(c, q): 1.0}, 0), ["q"], 1) == {(0,): {}, (1,): {(c, q): 1.0}}
    True

    Args:
        rate: A field's rate of change, multiplied out.
        fields: The names of the fields that move. Any other factor is a coefficient.
        axes: The number of the grid's axes.

    Returns:
        Each polynomial, by the orders of the derivative that is taken of it.
    """
    parts: dict[Orders, Polynomial] = defaultdict(dict)
    parts[(0,) * axes] = rate
    roughest = max((_roughness(term, fields) for term in rate), default=0)
    for roughness in range(roughest, 0, -1):
        for outer in list(parts):
            while split := _split_off_derivative(parts[outer], fields, roughness):
                parts[outer] = split.rest
                raised = _changed(outer, split.axis, 1)
                parts[raised] = collected([*parts[raised].items(), *split.primitive.items()])
    return dict(parts)
