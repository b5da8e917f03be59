"""What equations conserve, decided on the equations themselves, before any stencil.

The integral of a polynomial in the fields is the same for all fields exactly if its variational
derivatives vanish. For d/dt of Σ w_f·∫f², that gives linear conditions on the weights w.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import reduce
from math import prod
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.polynomial import Factor, Polynomial, derivative
from kvn_plasma.errors import KvnError
from kvn_plasma.models.equations.expansion import written

#: Terms cancel if their sum is below this share of their sizes. The second is for those with
#: the derivative of a function of space, which is numerical.
EXACT, NUMERICAL = 1e-10, 1e-6


class Trial(NamedTuple):
    """Values of the coefficients, on which the conditions are tested."""

    #: A function of space, or its derivative, at some points. It is NaN where it is not known.
    values: Callable[[Factor], np.ndarray]
    #: The share within which terms with such a derivative must cancel.
    tolerance: float


class _Part(NamedTuple):
    """What one term of one field's equation adds to a condition."""

    field: str
    term: tuple[Factor, ...]
    value: np.ndarray
    tolerance: float


def _variations(
    term: tuple[Factor, ...], fields: Collection[str]
) -> Iterator[tuple[str, Polynomial]]:
    for k, (name, orders) in enumerate(term):
        if name in fields:
            axes = [axis for axis, n in enumerate(orders) for _ in range(n)]
            rest: Polynomial = {term[:k] + term[k + 1 :]: (-1.0) ** len(axes)}
            yield name, reduce(derivative, axes, rest)


def _conditions(
    rates: Mapping[str, Polynomial], fields: Collection[str], trial: Trial, squared: bool
) -> list[list[_Part]]:
    """For the fields' integrals, or their squares', to be conserved, each list must cancel."""
    conditions = defaultdict(list)
    for field, rate in rates.items():
        for term, coefficient in rate.items():
            own = (Factor(field, (0,) * len(term[0].orders) if term else ()),) * squared
            for varied, variation in _variations(own + term, fields):
                for factors, number in variation.items():
                    fixed = [factor for factor in factors if factor.name not in fields]
                    value = np.atleast_1d(
                        prod(map(trial.values, fixed), start=coefficient * number)
                    )
                    tolerance = trial.tolerance if any(any(f.orders) for f in fixed) else EXACT
                    moving = tuple(sorted(factor for factor in factors if factor.name in fields))
                    conditions[varied, moving].append(_Part(field, term, value, tolerance))
    return [_where_known(parts) for parts in conditions.values()]


def _where_known(parts: list[_Part]) -> list[_Part]:
    """A condition that asks nothing at the points where any of its parts is unknown."""
    unknown = reduce(np.logical_or, (np.isnan(part.value) for part in parts))
    if not unknown.any():
        return parts
    return [part._replace(value=np.where(unknown, 0, part.value)) for part in parts]


def _total(parts: list[_Part]) -> np.ndarray:
    total = sum((part.value for part in parts), np.zeros(1))
    noise = sum(part.tolerance * abs(part.value).max() for part in parts)
    return total * (abs(total).max() > noise)


def _rows(parts: list[_Part], fields: list[str]) -> np.ndarray:
    """The condition on the weights at each point, or those few that imply it at all."""
    totals = (_total([part for part in parts if part.field == field]) for field in fields)
    rows = np.stack(np.broadcast_arrays(*totals), axis=1)
    if len(rows) > 1:
        from scipy.linalg import qr

        largest = abs(rows).max(axis=0)
        triangle, order = qr((rows / np.where(largest, largest, 1)).T, mode="r", pivoting=True)
        kept = (abs(triangle.diagonal()) > max(part.tolerance for part in parts)).sum()
        rows = rows[order[:kept]]
    return rows[rows.any(axis=1)]


def _positive_solution(rows: np.ndarray, tolerance: float) -> np.ndarray | None:
    def solves(weights: np.ndarray) -> bool:
        return bool((abs(rows @ weights) <= tolerance * (abs(rows) @ weights)).all())

    if solves(equal := np.ones(rows.shape[1])):
        return equal
    if ((rows >= 0).all(axis=1) | (rows <= 0).all(axis=1)).any():  # nothing in it can cancel
        return None
    from scipy.linalg import null_space
    from scipy.optimize import linprog

    # In physical units the weights span many decades, so first find units that balance each row.
    present = rows != 0
    row, column = np.nonzero(present)
    logs, shares = np.log(abs(np.where(present, rows, 1))), present / present.sum(1, keepdims=True)
    design = np.eye(len(equal))[column] - shares[row]
    units = np.exp(np.linalg.lstsq(design, (shares * logs).sum(1)[row] - logs[row, column])[0])
    balanced = rows * units / abs(rows * units).max(axis=1, keepdims=True)
    basis = null_space(np.linalg.qr(balanced, mode="r"), tolerance)
    if not basis.size:
        return None
    found = linprog(basis.sum(axis=0), -basis, -equal, bounds=(None, None))
    if not (found.success and solves(weights := units * (basis @ found.x))):
        return None
    return weights / weights.min()


def _remedies(rates: Mapping[str, Polynomial], culprits: list[_Part]) -> str:
    """What may mend equations in which these terms conserve no norm."""

    def moving(term: tuple[Factor, ...]) -> list[Factor]:
        return [factor for factor in term if factor.name in rates]

    signs = "the signs and factors of the terms that should cancel."
    # A term that is linear in another field is neither a damping nor a source.
    couples = (len(moving(p.term)) == 1 and moving(p.term)[0].name != p.field for p in culprits)
    if not all(couples):
        return (
            f"Remove any damping or source, and check {signs} An energy of higher degree needs "
            "other fields, such as √n·u for u."
        )
    terms = [moving(term) for rate in rates.values() for term in rate]
    remedies = [f"Check {signs}"]
    if any(sum(factor.orders) > 1 for term in terms for factor in term):
        remedies.append(
            "If the energy holds a derivative, make that a field: with w = dx(u), the wave "
            "u: v, v: dx(dx(u)) is w: dx(v), v: dx(w)."
        )
    if any(len(term) > 1 for term in terms):
        remedies.append(
            "If the energy holds a field less a constant, make that the field, as by writing "
            "n - 1 for N in the Maxwell-Bloch equations."
        )
    return " ".join(remedies)


class Balance:
    """The conditions on the weights w for Σ w_f·∫f² to be conserved, on one trial."""

    def __init__(self, rates: Mapping[str, Polynomial], trial: Trial) -> None:
        self._rates = rates
        self._fields = list(rates)
        conditions = _conditions(rates, self._fields, trial, True)
        pairs = [(_rows(parts, self._fields), parts) for parts in conditions]
        binding = [(rows, parts) for rows, parts in pairs if len(rows)]
        # What one equation alone breaks is the surest culprit.
        self._pairs = sorted(binding, key=lambda pair: pair[0].any(axis=0).sum())
        self._tolerance = max((p.tolerance for _, parts in binding for p in parts), default=EXACT)
        #: The w_f, of which the least is 1, or None. Given a choice, equal weights come first.
        self.weights = self._solution(len(binding))

    def _solution(self, count: int) -> np.ndarray | None:
        """Weights that meet the first so many conditions."""
        rows = [np.empty((0, len(self._fields))), *(rows for rows, _ in self._pairs[:count])]
        return _positive_solution(np.vstack(rows), self._tolerance)

    def refusal(self) -> KvnError:
        """The error for equations with no weights. It names the terms that first rule them out."""
        counts = range(1, len(self._pairs) + 1)
        first = bisect_left(counts, True, key=lambda count: self._solution(count) is None)
        rows, parts = self._pairs[first]
        culprits = [part for part in parts if rows[:, self._fields.index(part.field)].any()]
        named = dict.fromkeys(
            f"{written(term, self._rates[field][term])} in equations.{field}"
            for field, term, _, _ in culprits
        )
        return KvnError(
            f"equations.{culprits[0].field}: KvN needs equations that conserve a norm, a sum of "
            "the fields' squares with constant, positive weights. None is conserved, because of "
            f"{', with '.join([*named][:4])}. {_remedies(self._rates, culprits)}"
        )


def conserved_means(rates: Mapping[str, Polynomial], trial: Trial) -> tuple[str, ...]:
    """The fields whose integrals do not change."""
    return tuple(
        field
        for field, rate in rates.items()
        if not any(_total(p).any() for p in _conditions({field: rate}, rates, trial, False))
    )
