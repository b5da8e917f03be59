"""Polynomials in fields and their derivatives, which is how equations are held before a grid."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

#: A sum below this share of its terms' sizes is 0 but for rounding.
ROUNDING = 1e-13


class Factor(NamedTuple):
    """A derivative of a field or of a fixed function of space."""

    #: The field or the function.
    name: str
    #: The order of the derivative on each axis. All are 0 for the field itself.
    orders: tuple[int, ...]


#: A coefficient for each sorted product of factors. The empty product is the constant.
Polynomial = dict[tuple[Factor, ...], float]


def collected(terms: Iterable[tuple[Iterable[Factor], float]]) -> Polynomial:
    """Add terms up to a polynomial, and leave out those that cancel.

    Args:
        terms: Pairs of a product's factors, in any order, and its coefficient.
    """
    parts: dict[tuple[Factor, ...], list[float]] = defaultdict(list)
    for factors, coefficient in terms:
        parts[tuple(sorted(factors))].append(coefficient)
    polynomial = {}
    for product, coefficients in parts.items():
        total = sum(coefficients)
        cancels = abs(total) < ROUNDING * max(map(abs, coefficients))
        if any(coefficients) and not cancels:
            polynomial[product] = total
    return polynomial


def times(first: Polynomial, second: Polynomial) -> Polynomial:
    """Return the product of two polynomials."""
    terms = []
    for factors, coefficient in first.items():
        for other_factors, other_coefficient in second.items():
            terms.append((factors + other_factors, coefficient * other_coefficient))
    return collected(terms)


def substituted(polynomial: Polynomial, constants: Mapping[str, float]) -> Polynomial:
    """Return a polynomial with the named `constants` put in. Their derivatives are 0."""
    terms = []
    for factors, coefficient in polynomial.items():
        remaining = []
        for factor in factors:
            if factor.name in constants:
                coefficient *= 0.0 if any(factor.orders) else constants[factor.name]
            else:
                remaining.append(factor)
        terms.append((remaining, coefficient))
    return collected(terms)


def _differentiated(factor: Factor, axis: int) -> Factor:
    """Return the derivative of one factor along an axis."""
    orders = (order + 1 if own == axis else order for own, order in enumerate(factor.orders))
    return Factor(factor.name, tuple(orders))


def derivative(polynomial: Polynomial, axis: int) -> Polynomial:
    """Return the derivative of a polynomial along an axis, by the product rule.

    >>> u = Factor("u", (0,))
    >>> derivative({(u, u): 1.0}, 0) == {(u, Factor("u", (1,))): 2.0}
    True
    """
    terms = []
    for factors, coefficient in polynomial.items():
        for place, factor in enumerate(factors):
            changed = list(factors)
            changed[place] = _differentiated(factor, axis)
            terms.append((changed, coefficient))
    return collected(terms)
