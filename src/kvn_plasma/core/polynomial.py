"""Polynomials in fields and their derivatives, which is how equations are held before a grid."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

#: A sum below this share of its terms' sizes is 0 but for rounding.
ROUNDING = 1e-13


class Factor(NamedTuple):
    """A field or a fixed function of space, with the order of its derivative on each axis."""

    name: str
    orders: tuple[int, ...]


#: A coefficient for each sorted product of factors. The empty product is the constant.
Polynomial = dict[tuple[Factor, ...], float]


def collected(terms: Iterable[tuple[Iterable[Factor], float]]) -> Polynomial:
    """The sum of the terms, without those that cancel."""
    parts: dict[tuple[Factor, ...], list[float]] = defaultdict(list)
    for factors, coefficient in terms:
        parts[tuple(sorted(factors))].append(coefficient)
    return {
        factors: sum(values)
        for factors, values in parts.items()
        if any(values) and not abs(sum(values)) < ROUNDING * max(map(abs, values))
    }


def times(first: Polynomial, second: Polynomial) -> Polynomial:
    return collected((f + g, c * d) for f, c in first.items() for g, d in second.items())


def substituted(polynomial: Polynomial, constants: Mapping[str, float]) -> Polynomial:
    """With numbers in place of the factors that have these names."""
    terms = []
    for factors, coefficient in polynomial.items():
        for factor in factors:
            if factor.name in constants:
                coefficient *= 0.0 if any(factor.orders) else constants[factor.name]
        terms.append(([factor for factor in factors if factor.name not in constants], coefficient))
    return collected(terms)


def derivative(polynomial: Polynomial, axis: int) -> Polynomial:
    """By the product rule.

    >>> u = Factor("u", (0,))
    >>> derivative({(u, u): 1.0}, 0) == {(u, Factor("u", (1,))): 2.0}
    True
    """

    def raised(factor: Factor) -> Factor:
        return factor._replace(orders=tuple(n + (k == axis) for k, n in enumerate(factor.orders)))

    return collected(
        ((*factors[:k], raised(factor), *factors[k + 1 :]), coefficient)
        for factors, coefficient in polynomial.items()
        for k, factor in enumerate(factors)
    )
