"""Finds what equations conserve, from the equations themselves and before any stencil.

With the rates ∂f/∂t = R_f, the norm Σ_f w_f·∫f² changes at the rate 2·Σ_f w_f·∫f·R_f. The integral
of a polynomial P is the same for all fields exactly if its variational derivative by each field g
vanishes:

    δP/δg = Σ_α (-1)^|α| · ∂^α(∂P/∂(∂^α g)) = 0,

where α runs over the orders of g's derivatives. In δP/δg, each product of fields must cancel by
itself. For P = Σ_f w_f·f·R_f that gives linear conditions on the weights w, and for P = R_f it says
whether the mean of f is conserved.

For the wave p_t = 4·v_x, v_t = p_x, P is 4·w_p·p·v_x + w_v·v·p_x. Then δP/δp = (4·w_p - w_v)·v_x,
so the weights are 1 and 4.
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
from kvn_plasma.models.equations.expansion import term_text

#: Terms cancel if their sum is below this share of their sizes.
EXACT_TOLERANCE = 1e-10
#: The same share for terms with the derivative of a function of space, which is found numerically.
#: The refusals and docs/equations.md call it six digits.
NUMERICAL_TOLERANCE = 1e-6
#: How many of the terms that rule out a norm a refusal names.
_MOST_NAMED_TERMS = 4


class Trial(NamedTuple):
    """Values of the coefficients, on which the conditions are tested."""

    #: Gives a function of space, or its derivative, of shape (points,). It is NaN where not known.
    values: Callable[[Factor], np.ndarray]
    #: The share within which terms with such a derivative must cancel.
    tolerance: float


class _Contribution(NamedTuple):
    """What one term of one field's equation adds to one product of fields in δP/δg."""

    #: The field whose equation has the term.
    field: str
    #: The term's factors.
    term: tuple[Factor, ...]
    #: What it adds at each point of the trial, of shape (points,), or (1,) if that is a constant.
    value: np.ndarray
    #: The share of that value which may be rounding, or the error of a numerical derivative.
    tolerance: float


class _Condition(NamedTuple):
    """What one product of fields asks of the weights w: that rows @ w = 0."""

    #: Of shape (rows, fields).
    rows: np.ndarray
    contributions: list[_Contribution]

    def field_count(self) -> int:
        """Return how many fields' equations take part in the condition."""
        return int(self.rows.any(axis=0).sum())


def _variations(
    term: tuple[Factor, ...], fields: Collection[str]
) -> Iterator[tuple[str, Polynomial]]:
    """Yield, for each factor ∂^α g of a term, the field g and (-1)^|α|·∂^α of the other factors."""
    for place, factor in enumerate(term):
        if factor.name not in fields:
            continue
        others = term[:place] + term[place + 1 :]
        variation: Polynomial = {others: (-1.0) ** sum(factor.orders)}
        for axis, order in enumerate(factor.orders):
            for _ in range(order):
                variation = derivative(variation, axis)
        yield factor.name, variation


def _times_field(field: str, term: tuple[Factor, ...]) -> tuple[Factor, ...]:
    """Return the factors of a term, with a field in front."""
    axes = len(term[0].orders) if term else 0  # a constant's product is never differentiated
    return (Factor(field, (0,) * axes), *term)


def _sums_to_cancel(
    rates: Mapping[str, Polynomial], fields: Collection[str], trial: Trial, *, of_squares: bool
) -> list[list[_Contribution]]:
    """Return the contributions to each product of fields in each δP/δg.

    P is Σ f·R_f over the `rates` if `of_squares`, and otherwise Σ R_f.
    """
    sums = defaultdict(list)
    for field, rate in rates.items():
        for term, number in rate.items():
            integrand = _times_field(field, term) if of_squares else term
            for varied_field, variation in _variations(integrand, fields):
                for factors, multiplier in variation.items():
                    moving = tuple(sorted(factor for factor in factors if factor.name in fields))
                    fixed = [factor for factor in factors if factor.name not in fields]
                    value = prod(map(trial.values, fixed), start=number * multiplier)
                    is_numerical = any(any(factor.orders) for factor in fixed)
                    tolerance = trial.tolerance if is_numerical else EXACT_TOLERANCE
                    contribution = _Contribution(field, term, np.atleast_1d(value), tolerance)
                    sums[varied_field, moving].append(contribution)
    return [_where_known(contributions) for contributions in sums.values()]


def _where_known(contributions: list[_Contribution]) -> list[_Contribution]:
    """Set a sum to 0 at the points where any part is unknown, so that it asks nothing there."""
    unknown = reduce(np.logical_or, (np.isnan(part.value) for part in contributions))
    if not unknown.any():
        return contributions
    return [part._replace(value=np.where(unknown, 0, part.value)) for part in contributions]


def _total(contributions: list[_Contribution]) -> np.ndarray:
    """Return the sum at each point, or zeros if it cancels everywhere to within its tolerance."""
    total = sum((part.value for part in contributions), np.zeros(1))
    noise = sum(part.tolerance * abs(part.value).max() for part in contributions)
    if abs(total).max() > noise:
        return total
    return 0.0 * total  # what has overflowed becomes NaN, and so does not pass for 0


def _independent_rows(rows: np.ndarray, tolerance: float) -> np.ndarray:
    """Return the few rows that imply all others, as a QR factorisation with pivoting picks them."""
    from scipy.linalg import qr

    largest = abs(rows).max(axis=0)
    column_scales = np.where(largest != 0, largest, 1)
    triangle, pivots = qr((rows / column_scales).T, mode="r", pivoting=True)
    rank = (abs(triangle.diagonal()) > tolerance).sum()
    return rows[pivots[:rank]]


def _condition_of(contributions: list[_Contribution], fields: list[str]) -> _Condition:
    """Return what one sum asks of the weights. It has no rows if it cancels for any weights."""
    totals = []
    for field in fields:
        totals.append(_total([part for part in contributions if part.field == field]))
    rows = np.stack(np.broadcast_arrays(*totals), axis=1)  # one for each point
    if len(rows) > 1:
        rows = _independent_rows(rows, max(part.tolerance for part in contributions))
    return _Condition(rows[rows.any(axis=1)], contributions)


def _balancing_units(rows: np.ndarray) -> np.ndarray:
    """Return a unit u_f for each weight, in which the entries of each row are of like size.

    For each entry a_rf that is not 0, log(|a_rf|·u_f) is to equal the mean of that over its row.
    These equations are linear in log u, and are solved by least squares.
    """
    is_entry = rows != 0
    row, column = np.nonzero(is_entry)
    logs = np.log(abs(np.where(is_entry, rows, 1)))
    averaging = is_entry / is_entry.sum(axis=1, keepdims=True)
    mean_logs = (averaging * logs).sum(axis=1)
    matrix = np.eye(rows.shape[1])[column] - averaging[row]
    right_side = mean_logs[row] - logs[row, column]
    log_units, *_ = np.linalg.lstsq(matrix, right_side)
    return np.exp(log_units)


def _positive_solution(rows: np.ndarray, tolerance: float) -> np.ndarray | None:
    """Return positive weights w with rows @ w = 0, of which the least is 1, or None."""

    def is_solution(weights: np.ndarray) -> bool:
        residuals = abs(rows @ weights)
        sizes = abs(rows) @ weights
        return bool((residuals <= tolerance * sizes).all())

    ones = np.ones(rows.shape[1])
    if is_solution(ones):
        return ones
    has_one_sign = (rows >= 0).all(axis=1) | (rows <= 0).all(axis=1)
    if has_one_sign.any():  # nothing in such a row can cancel
        return None
    from scipy.linalg import null_space
    from scipy.optimize import linprog

    # In physical units the weights span many decades, so first find units that balance each row.
    units = _balancing_units(rows)
    in_units = rows * units
    balanced = in_units / abs(in_units).max(axis=1, keepdims=True)
    triangle = np.linalg.qr(balanced, mode="r")  # the same null space, in fewer rows
    basis = null_space(triangle, tolerance)
    if not basis.size:
        return None

    # Among the solutions basis @ c, take the one of least sum whose entries are all at least 1.
    program = linprog(basis.sum(axis=0), A_ub=-basis, b_ub=-ones, bounds=(None, None))
    if not program.success:
        return None
    weights = units * (basis @ program.x)
    if not is_solution(weights):
        return None
    return weights / weights.min()


def _remedies(rates: Mapping[str, Polynomial], culprits: list[_Contribution]) -> str:
    """Return advice on what may mend equations in which these terms conserve no norm."""

    def fields_in(term: tuple[Factor, ...]) -> list[Factor]:
        return [factor for factor in term if factor.name in rates]

    def is_linear_in_another(culprit: _Contribution) -> bool:
        factors = fields_in(culprit.term)
        return len(factors) == 1 and factors[0].name != culprit.field

    signs = "the signs and factors of the terms that should cancel."
    # A term that is linear in another field is neither a damping nor a source.
    if not all(is_linear_in_another(culprit) for culprit in culprits):
        return (
            f"Remove any damping or source, and check {signs} An energy of higher degree needs "
            "other fields, such as √n·u for u."
        )
    terms = [fields_in(term) for rate in rates.values() for term in rate]
    has_higher_derivative = any(sum(factor.orders) > 1 for term in terms for factor in term)
    is_nonlinear = any(len(term) > 1 for term in terms)
    remedies = [f"Check {signs}"]
    if has_higher_derivative:
        remedies.append(
            "If the energy holds a derivative, make that a field: with w = dx(u), the wave "
            "u: v, v: dx(dx(u)) is w: dx(v), v: dx(w)."
        )
    if is_nonlinear:
        remedies.append(
            "If the energy holds a field less a constant, make that the field, as by writing "
            "n - 1 for N in the Maxwell-Bloch equations."
        )
    return " ".join(remedies)


class NormConditions:
    """The conditions on the weights w for Σ w_f·∫f² to be conserved, and their solution.

    Args:
        rates: Each field's rate of change.
        trial: The values of the coefficients on which the conditions are tested.

    Attributes:
        weights: The w_f, of shape (fields,), or None if no positive ones meet the conditions. The
            least is 1. Given a choice, equal weights come first.
    """

    def __init__(self, rates: Mapping[str, Polynomial], trial: Trial) -> None:
        self._rates = rates
        self._fields = list(rates)
        binding = []
        tolerances = []
        for contributions in _sums_to_cancel(rates, self._fields, trial, of_squares=True):
            condition = _condition_of(contributions, self._fields)
            if len(condition.rows):
                binding.append(condition)
                tolerances += [part.tolerance for part in contributions]
        # A refusal names the first condition that fails. One that involves a single equation points
        # most surely to the wrong term, so the conditions with the fewest equations come first.
        self._conditions = sorted(binding, key=_Condition.field_count)
        self._tolerance = max(tolerances, default=EXACT_TOLERANCE)
        self.weights = self._solution(len(self._conditions))

    def _solution(self, count: int) -> np.ndarray | None:
        """Return weights that meet the first `count` conditions, if there are any."""
        no_rows = np.empty((0, len(self._fields)))
        rows = [condition.rows for condition in self._conditions[:count]]
        return _positive_solution(np.vstack([no_rows, *rows]), self._tolerance)

    def _first_impossible(self) -> _Condition:
        """Return the first condition that no weights meet together with those before it."""

        def is_impossible(index: int) -> bool:
            return self._solution(index + 1) is None

        indices = range(len(self._conditions))
        return self._conditions[bisect_left(indices, True, key=is_impossible)]

    def refusal(self) -> KvnError:
        """Return the error for equations with no weights. It names the terms that rule them out."""
        condition = self._first_impossible()
        culprits = []
        named = []
        for part in condition.contributions:
            column = condition.rows[:, self._fields.index(part.field)]
            if column.any():
                culprits.append(part)
                number = self._rates[part.field][part.term]
                named.append(f"{term_text(part.term, number)} in equations.{part.field}")
        distinct = list(dict.fromkeys(named))
        listed = ", with ".join(distinct[:_MOST_NAMED_TERMS])
        return KvnError(
            f"equations.{culprits[0].field}: KvN needs equations that conserve a norm, a sum of "
            "the fields' squares with constant, positive weights. None is conserved, because of "
            f"{listed}. {_remedies(self._rates, culprits)}"
        )


def conserved_means(rates: Mapping[str, Polynomial], trial: Trial) -> tuple[str, ...]:
    """Return the fields whose integrals over the box do not change.

    Args:
        rates: Each field's rate of change.
        trial: The values of the coefficients on which that is tested.
    """
    conserved = []
    for field, rate in rates.items():
        sums = _sums_to_cancel({field: rate}, rates, trial, of_squares=False)
        if not any(_total(contributions).any() for contributions in sums):
            conserved.append(field)
    return tuple(conserved)
