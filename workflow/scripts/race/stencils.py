"""Solves a cubic lattice's quadratic equations by RK4, without listing their sets.

The sets would not fit in memory. Instead one array holds a *row* over (x, y, z) for each field,
each field's rate and each profile, and a last row of ones. Every row has a periodic margin. A
neighbour in any row is then a fixed distance away in memory, so one flat loop adds a term to many
cells at once.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from kvn_plasma.core.lattice import Profile
from kvn_plasma.core.rk4 import STAGES, integrate
from kvn_plasma.models import Model

#: The row of ones, counted from the end. The profiles come just before it, in reverse order.
ONES_ROW = -1
#: The operations that are counted for RK4's own sums, for one variable in one stage.
RK4_OPERATIONS = 3


class Place(NamedTuple):
    """Where a value is: its row, and its offset in cells from the cell that changes."""

    row: int
    x: int = 0
    y: int = 0
    z: int = 0


class Term(NamedTuple):
    """One product in the rate of a field: a weight, times one or two fields, times a profile."""

    #: The row of the field that changes.
    field: int
    weight: float
    factors: list[Place]
    #: A term without a profile has the row of ones here.
    profile: Place


def _profiles(model: Model) -> list[Profile]:
    """List the distinct profiles of the model's templates."""
    profiles = [template.profile for template in model.lattice.templates if template.profile]
    return list(dict.fromkeys(profiles))


def _terms(model: Model) -> list[Term]:
    """List the terms of the model's equations, one for each member of a template that changes."""
    profiles = _profiles(model)
    terms = []
    for template in model.lattice.templates:
        profile_row = ONES_ROW
        if template.profile:
            profile_row = ONES_ROW - 1 - profiles.index(template.profile)
        for changed in np.flatnonzero(template.couplings):
            own_offset = template.offsets[changed]
            moves = np.subtract(template.offsets, own_offset)
            factors = [
                Place(field, *moves[member])
                for member, field in enumerate(template.fields)
                if member != changed
            ]
            # A profile is taken at the template's own cell.
            profile = Place(profile_row, *np.negative(own_offset))
            weight = template.couplings[changed]
            terms.append(Term(template.fields[changed], weight, factors, profile))
    return terms


def _perturbation_terms(terms: list[Term], fields: int) -> list[Term]:
    """Turn the terms of dx/dt = L·x + B(x, x) into those of its perturbation theory.

    That is dx₁/dt = L·x₁ and dx₂/dt = L·x₂ + B(x₁, x₁). The rows of x₂ follow the `fields` of x₁.
    """
    doubled = []
    for term in terms:
        second_order_field = term.field + fields
        if len(term.factors) == 1:
            (factor,) = term.factors
            second_order_factor = factor._replace(row=factor.row + fields)
            doubled.append(term)
            doubled.append(term._replace(field=second_order_field, factors=[second_order_factor]))
        else:
            doubled.append(term._replace(field=second_order_field))
    return doubled


def operations(model: Model, steps: int) -> float:
    """Count the operations of a run, in so many `steps` of four stages.

    A stage takes an addition for each term and a product for each factor, and RK4's own sums.
    """
    of_terms = sum(1 + len(term.factors) for term in _terms(model))
    per_cell = of_terms + RK4_OPERATIONS * model.lattice.fields
    return float(STAGES * steps * model.cells * per_cell)


@njit
def _add_terms(
    values: np.ndarray, shifts: np.ndarray, weights: np.ndarray, starts: np.ndarray, length: int
) -> None:
    """Add each term to its rate, a plane at a time, since a plane fits the cache.

    Args:
        values: All the rows, as one flat array. It is changed in place.
        shifts: Over (term, 4): how far from a cell of the first row the term's rate, its two
            factors and its profile are in `values`.
        weights: Each term's weight.
        starts: The first cell of each plane of the first row.
        length: How many values there are from a plane's first cell to its last.
    """
    for start in starts:
        for term in range(len(weights)):
            weight = weights[term]
            rate = values[start + shifts[term, 0] :]
            first = values[start + shifts[term, 1] :]
            second = values[start + shifts[term, 2] :]
            profile = values[start + shifts[term, 3] :]
            for k in range(length):
                rate[k] += weight * first[k] * second[k] * profile[k]


def _places(term: Term, fields: int) -> list[Place]:
    """List the places of a term's rate, two factors and profile. The rates follow the `fields`."""
    factors = term.factors
    if len(factors) == 1:
        factors = [*factors, Place(ONES_ROW)]
    return [Place(fields + term.field), *factors, term.profile]


def _padded_rows(model: Model, state: np.ndarray, margin: int) -> np.ndarray:
    """Make the rows for a `state` over (field, x, y, z), with so many cells of `margin`."""
    profiles = [profile.at(np.indices(model.shape)) for profile in reversed(_profiles(model))]
    # The second copy of the state only makes room for the rates.
    rows = np.r_[state, state, [*profiles, np.ones(model.shape)]]
    return np.pad(rows, [(0, 0), *[(margin, margin)] * 3], "wrap")


class _Equations:
    """The right-hand side of some terms, with the rows that it is worked out in.

    Args:
        model: The model that gives the grid and the profiles.
        terms: The terms.
        state: Any state of the fields that they name, over (field, x, y, z).
    """

    def __init__(self, model: Model, terms: list[Term], state: np.ndarray) -> None:
        fields = len(state)
        points = model.shape[0]
        # Over (term, place, row and three offsets).
        places = np.array([_places(term, fields) for term in terms])
        margin = int(abs(places[..., 1:]).max())
        rows = _padded_rows(model, state, margin)
        places[..., 0] %= len(rows)  # some rows were counted from the end

        self._margin = margin
        self._points = points
        self._inside = (slice(margin, margin + points),) * 3
        self._values = rows.ravel()
        self._field_rows = rows[:fields]
        self._rate_rows = rows[fields : 2 * fields]
        self._weights = np.array([term.weight for term in terms])

        strides = np.array(rows.strides) // rows.itemsize
        _, x_stride, y_stride, z_stride = strides
        self._shifts = places @ strides
        first_cell = margin * (x_stride + y_stride + z_stride)
        self._plane_starts = first_cell + np.arange(points) * x_stride
        self._plane_length = (points - 1) * y_stride + points

    def _wrap_margins(self) -> None:
        """Fill the fields' margins. np.pad would take longer than the terms, for fresh memory."""
        margin = self._margin
        for axis in (1, 2, 3):
            along = self._field_rows.swapaxes(0, axis)
            along[:margin] = along[self._points : -margin]
            along[-margin:] = along[margin : 2 * margin]

    def rates(self, state: np.ndarray) -> np.ndarray:
        """Return the time derivative of a `state`. Both are over (field, x, y, z)."""
        self._field_rows[:, *self._inside] = state
        self._wrap_margins()
        self._rate_rows[:] = 0
        _add_terms(
            self._values, self._shifts, self._weights, self._plane_starts, self._plane_length
        )
        return self._rate_rows[:, *self._inside].copy()


def evolve(model: Model, duration: float, steps: int, second_order: bool = False) -> np.ndarray:
    """Evolve the model's initial state.

    Args:
        model: Quadratic equations on a cubic grid.
        duration: The end time.
        steps: The number of RK4 steps.
        second_order: Whether to keep only x₁ + x₂, the part up to second order in the initial
            state.

    Returns:
        The N variables at the end.
    """
    terms = _terms(model)
    start = model.initial_state.reshape(-1, *model.shape)
    if second_order:
        terms = _perturbation_terms(terms, model.lattice.fields)
        start = np.r_[start, 0 * start]
    equations = _Equations(model, terms, start)
    end = integrate(equations.rates, start, duration, steps)
    # The rows are x₁ and x₂, or else x alone.
    return end.reshape(-1, model.size).sum(axis=0)
