"""Solves for the narrowest stencils of quadratic terms along one axis, to save gates.

Terms with the same three fields and the same number of derivatives conserve the norm among
themselves. So their couplings can be solved for, from Taylor's series. A coupling α that changes a
field at cell c by the product of f at cell a and g at cell b adds, at unit spacing,

    α·f_a·g_b = α · Σ_{m,n} (a - c)^m·(b - c)^n/(m!·n!) · ∂^m f·∂^n g.

Summed over all couplings, these must give the wanted terms and none with fewer derivatives. That is
a linear system, whose solution of least norm is taken on the fewest cells that have one.

Burgers' equation gets the one set of du₀/dt = -(u₁u₂ - u₋₁u₋₂)/6Δx, where a product of centred
stencils has three wider ones.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import factorial
from typing import NamedTuple

import numpy as np

from kvn_plasma.models.equations.stencils import Member, Product, Term, products_on_grid

#: A product of centred stencils spans at most this many more cells than it has derivatives. So no
#: wider set is tried.
_MOST_EXTRA_WIDTH = 4
#: Singular values below this share of the largest count as 0 when the couplings are solved for.
_SINGULAR_SHARE = 1e-12
#: The couplings are a solution if no term is off by more than this share of the largest.
_RESIDUAL_SHARE = 1e-8
#: A coupling below this share of the largest is the solver's rounding, and is set to 0.
_NEGLIGIBLE_COUPLING_SHARE = 1e-11

#: A set on a line of cells: for each of its three members, a field's index and a cell.
_Triple = list[tuple[int, int]]
#: A quadratic term: the field that it changes, and its two sorted factors as (field, order).
_TermKey = tuple[int, tuple[tuple[int, int], ...]]


class Family(NamedTuple):
    """What the quadratic terms that are solved for together have in common."""

    #: The indices of the field that changes and of the two factors, sorted.
    fields: tuple[int, ...]
    #: The one axis that their derivatives are along.
    axis: int
    #: The number of derivatives in each term.
    order: int


def family_of(term: Term) -> Family | None:
    """Return a term's family if it is quadratic, has no profile, and is along only one axis."""
    if len(term.factors) != 2 or term.profile:
        return None
    total_orders = np.sum([orders for _, orders in term.factors], axis=0)
    if np.count_nonzero(total_orders) > 1:
        return None
    fields = sorted([term.target, *(field for field, _ in term.factors)])
    return Family(tuple(fields), axis=int(total_orders.argmax()), order=int(total_orders.max()))


def _term_key(target: int, factors: list[tuple[int, int]]) -> _TermKey:
    return target, tuple(sorted(factors))


def _triples_within(fields: tuple[int, ...], width: int) -> list[_Triple]:
    """Return each set of three distinct variables of these fields that spans `width` or less."""
    triples = []
    for cells in product(range(width), repeat=3):
        first, second, third = zip(fields, cells, strict=True)
        # Each set is counted once: it begins at cell 0, and its members ascend.
        if 0 in cells and first < second < third:
            triples.append([first, second, third])
    return triples


def _taylor_series(triples: list[_Triple], order: int) -> dict[_TermKey, np.ndarray]:
    """Return what each coupling adds to each term, as an array of shape (triples, 3) for each.

    Only terms with `order` derivatives, or an even number fewer, are listed. Those of the other
    parity cancel by themselves, as the least couplings are mirror-symmetric.
    """
    listed_orders = range(order, -1, -2)
    series: dict[_TermKey, np.ndarray] = defaultdict(lambda: np.zeros((len(triples), 3)))
    for row, members in enumerate(triples):
        for place in range(3):
            target, c = members[place]
            f, a = members[(place + 1) % 3]
            g, b = members[(place + 2) % 3]
            for m, n in product(range(order + 1), repeat=2):
                if m + n in listed_orders:
                    share = (a - c) ** m * (b - c) ** n / (factorial(m) * factorial(n))
                    series[_term_key(target, [(f, m), (g, n)])][row, place] += share
    return series


def _solve_couplings(
    triples: list[_Triple], wanted: dict[_TermKey, float], order: int
) -> np.ndarray | None:
    """Return the least couplings that give the wanted terms at unit spacing, if any do.

    They have the shape (triples, 3).
    """
    series = _taylor_series(triples, order)
    rows = []
    for shares in series.values():
        # Without each set's mean in the rows, the least solution's couplings sum to 0 in each set.
        without_means = shares - shares.mean(axis=1, keepdims=True)
        rows.append(without_means.ravel())
    matrix = np.array(rows)
    right_side = np.array([wanted.get(term, 0.0) for term in series])
    couplings, *_ = np.linalg.lstsq(matrix, right_side, rcond=_SINGULAR_SHARE)
    residual = abs(matrix @ couplings - right_side).max()
    if residual > _RESIDUAL_SHARE * abs(right_side).max():
        return None
    couplings[abs(couplings) < _NEGLIGIBLE_COUPLING_SHARE * abs(couplings).max()] = 0
    return couplings.reshape(-1, 3)


def _products_of(
    triple: _Triple, couplings: np.ndarray, axis: int, dimension: int
) -> Iterator[Product]:
    """Yield the product that changes each member of one set, which lies along an axis."""
    members: list[Member] = []
    for field, cell in triple:
        offset = [0] * dimension
        offset[axis] = cell
        members.append((field, tuple(offset)))
    for place, coupling in enumerate(couplings.tolist()):
        target_first = (*members[place:], *members[:place])
        yield Product(target_first, coupling, None)


def narrowest_products(
    terms: Sequence[Term], family: Family, steps: Sequence[float]
) -> Iterator[Product]:
    """Yield the products of the narrowest sets that give some terms and conserve the norm.

    Args:
        terms: All terms of one family, from all the equations.
        family: That family.
        steps: Δx on each axis.
    """
    wanted = {}
    for term in terms:
        factors = [(field, orders[family.axis]) for field, orders in term.factors]
        wanted[_term_key(term.target, factors)] = term.coefficient

    for width in range(1, family.order + _MOST_EXTRA_WIDTH + 1):
        triples = _triples_within(family.fields, width)
        if not triples:
            continue
        at_unit_spacing = _solve_couplings(triples, wanted, family.order)
        if at_unit_spacing is None:
            continue
        # Python's own power would raise an error where NumPy's overflows.
        couplings = at_unit_spacing / np.float64(steps[family.axis]) ** family.order
        for triple, own_couplings in zip(triples, couplings, strict=True):
            yield from _products_of(triple, own_couplings, family.axis, len(steps))
        return

    # These terms conserve the norm only together with others whose coefficients vary.
    for term in terms:
        yield from products_on_grid(term, steps)
