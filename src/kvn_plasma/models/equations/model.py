"""Presents a case's `equations` as a `Model`.

The equations conserve Σ_f w_f·∫f². So the variables are x = s_f·f, less any background, with the
scale s_f = √(w_f/n_f), where n_f is the number of the state's rows that hold the field f. Then the
equations conserve ‖x‖.
"""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

import numpy as np

from kvn_plasma.case.sections import DataFile
from kvn_plasma.core.lattice import Template
from kvn_plasma.core.polynomial import Factor, Polynomial, collected, times
from kvn_plasma.core.sight import Sight
from kvn_plasma.errors import located
from kvn_plasma.models.base import Labelled, Model
from kvn_plasma.models.equations import stencils, triples
from kvn_plasma.models.equations.by_parts import by_parts
from kvn_plasma.models.equations.coefficients import Coefficients
from kvn_plasma.models.equations.conservation import NormConditions, conserved_means
from kvn_plasma.models.equations.expansion import Expansion, expand_equations
from kvn_plasma.models.equations.trials import Measured, arbitrary, measured_weights

if TYPE_CHECKING:
    import xarray as xr


class EquationsModel(Model):
    """The model of a user's own equations.

    A field whose rate is 0 is not a variable but a coefficient, which a data file may give. The
    equations are read when they are first needed, so any property may raise `KvnError` about them.

    Args:
        case: A case with `equations`.
    """

    #: A field is at rest if it stays below this share of the state's norm. The share is well above
    #: rounding, since a field that should stay constant still moves by the reference's own error.
    at_rest = 1e-6

    # The equations as they are written.

    @cached_property
    def _expansion(self) -> Expansion:
        """The equations, multiplied out."""
        with located(self.case.source):
            return expand_equations(self.case, self.names(self.first_cell), self.constant)

    @property
    def _coefficients(self) -> Coefficients:
        # It is not cached, since a cycle of references would keep the model's arrays in memory.
        return Coefficients(self, self._expansion.coefficients)

    @cached_property
    def fields(self) -> tuple[str, ...]:
        """The fields that change, in the order of their equations."""
        return tuple(self._expansion.rates)

    @property
    def continuum(self) -> dict[str, Polynomial]:
        """Each field's rate, as a polynomial in the fields and the `profiles`."""
        return self._expansion.rates

    def _written_terms(self) -> list[tuple[Factor, ...]]:
        """Return the factors of every term of every rate."""
        return [term for rate in self.continuum.values() for term in rate]

    @property
    def formulas(self) -> dict[str, ast.expr]:
        """The formulas of the initial fields and of the coefficients, by their keys."""
        return super().formulas | self._coefficients.formulas()

    @property
    def profiles(self) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        """Each coefficient as a function of grid indices, by its text."""
        values = self._coefficients.values
        return {text: partial(values, text) for text in self._expansion.coefficients}

    # What they conserve.

    @cached_property
    def _coefficient_sight(self) -> Sight:
        """The points that see all coefficients which are left in the rates."""
        names = {factor.name for term in self._written_terms() for factor in term}
        texts = [text for text in self._expansion.coefficients if text in names]
        return self._coefficients.sight_of(texts)

    @cached_property
    def _measured(self) -> Measured:
        """The coefficients and their derivatives on those points."""
        return Measured(
            self._coefficients.unchecked_values,
            self._coefficients.from_data(),
            self.case.grid,
            self._coefficient_sight,
        )

    @cached_property
    def weights(self) -> np.ndarray:
        """The w_f, of shape (fields,), for which the equations conserve Σ w_f·∫f².

        Raises:
            KvnError: If there are no positive ones, or the test cannot decide.
        """
        with located(self.case.source):
            for_any_coefficients = NormConditions(self.continuum, arbitrary())
            if for_any_coefficients.weights is not None:
                return for_any_coefficients.weights
            if not self._expansion.coefficients:
                raise for_any_coefficients.refusal()
            for at in self.profiles.values():
                at(self.watched_cells())  # refuses a coefficient that is not finite
            return measured_weights(self.continuum, self._measured, self._coefficient_sight.hidden)

    @cached_property
    def steady(self) -> tuple[str, ...]:
        """The fields whose mean over the grid the equations conserve."""
        if not self.shape:
            return ()
        for_any_coefficients = conserved_means(self.continuum, arbitrary())
        if for_any_coefficients == self.fields or self._coefficient_sight.hidden:
            return for_any_coefficients
        return conserved_means(self.continuum, self._measured.everywhere)

    # The variables.

    @cached_property
    def row_fields(self) -> tuple[str, ...]:
        """The field of each of the state's rows: the fields, and then their twins.

        Only a case without a grid has twins. There a field has as many rows as the most times that
        it occurs in one set. For a′ = -b², the set is (a, b, b), so b has two rows.
        """
        if self.shape:
            return self.fields
        rows = Counter(self.fields)
        for field, rate in self.continuum.items():
            for term in rate:
                members = Counter([field, *(factor.name for factor in term)])
                rows |= members  # the larger count for each field
        twins = rows - Counter(self.fields)
        return (*self.fields, *twins.elements())

    @cached_property
    def _field_scales(self) -> dict[str, float]:
        """The scale s_f of each field."""
        scales = {}
        for field, weight in zip(self.fields, self.weights, strict=True):
            scales[field] = float(np.sqrt(weight / self.row_fields.count(field)))
        return scales

    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        """Return each variable's scale, of shape (variables, ...), at indices of (axes, ...)."""
        shape = cells.shape[1:]
        return np.stack([np.full(shape, self._field_scales[field]) for field in self.row_fields])

    # The stencils.

    def _in_variables(self, factor: Factor) -> Polynomial:
        """Return a physical factor in the variables: f = (x + background)/s_f for a field."""
        if factor.name not in self._field_scales:
            return {(factor,): 1.0}
        is_derivative = any(factor.orders)
        background = 0.0 if is_derivative else self.background.get(factor.name, 0.0)
        with_background = collected([((factor,), 1.0), ((), background)])
        return times(with_background, {(): 1 / self._field_scales[factor.name]})

    def _scaled_rate(self, field: str) -> Polynomial:
        """Return the rate of a field's variable, s_f·∂f/∂t, as a polynomial in the variables."""
        terms: list[tuple[tuple[Factor, ...], float]] = []
        for factors, number in self.continuum[field].items():
            product = collected([((), self._field_scales[field] * number)])
            for factor in factors:
                product = times(product, self._in_variables(factor))
            terms += product.items()
        return collected(terms)

    def _scaled_terms(self) -> Iterator[stencils.Term]:
        """Yield the terms of all the variables' rates."""
        for target, field in enumerate(self.fields):
            parts = by_parts(self._scaled_rate(field), self.fields, len(self.shape))
            for outer, polynomial in parts.items():
                for factors, number in polynomial.items():
                    moving = []
                    fixed = []
                    for factor in factors:
                        if factor.name in self.fields:
                            moving.append((self.fields.index(factor.name), factor.orders))
                        else:
                            fixed.append(factor)
                    if not moving:  # such terms cancel, or no norm would be conserved
                        continue
                    profile = self._coefficients.profile(tuple(fixed)) if fixed else None
                    yield stencils.Term(target, tuple(moving), number, profile, outer)

    def _products_without_grid(self) -> Iterator[stencils.Product]:
        """Yield the terms as products of distinct twins."""
        twins = []
        for field in self.fields:
            twins.append([row for row, name in enumerate(self.row_fields) if name == field])
        for term in self._scaled_terms():
            yield from stencils.products_with_twins(term, twins)

    def _products_on_grid(self, steps: Sequence[float]) -> Iterator[stencils.Product]:
        """Yield the terms as products of distinct cells. Those of a family are solved together."""
        families = defaultdict(list)
        for term in self._scaled_terms():
            family = triples.family_of(term)
            if family is None:
                yield from stencils.products_on_grid(term, steps)
            else:
                families[family].append(term)
        for family, terms in families.items():
            yield from triples.narrowest_products(terms, family, steps)

    def templates(self, steps: Sequence[float]) -> list[Template]:
        """Return centred stencils of second order, with the background taken out.

        Args:
            steps: Δx on each axis. It is empty without a grid.

        Raises:
            KvnError: If the stencils have too many products, or a coupling overflows.
        """
        with located(self.case.source), np.errstate(all="ignore"):
            products = self._products_on_grid(steps) if steps else self._products_without_grid()
            return list(stencils.gathered(products))

    @property
    def key(self) -> str:
        """The text that is equal for cases whose classical solutions are equal.

        The stencils are made once the background is out, so it depends on that too.
        """
        return f"{super().key} {self.case.kvn.background}"

    # Warnings and trajectories.

    def _factors_of_profiles(self) -> Iterator[Factor]:
        """Yield the coefficients, and their derivatives, that the stencils hold."""
        for term in self._scaled_terms():
            if term.profile:
                yield from cast("tuple[Factor, ...]", term.profile.form)

    def formula_warnings(self) -> list[str]:
        """Return the warnings about fields that are not periodic, and coefficients that jump."""
        cells = self.watched_cells()
        at_boundary = self._coefficients.boundary_warnings(self._written_terms(), cells)
        inside = self._coefficients.jump_warnings(self._factors_of_profiles(), cells)
        return super().formula_warnings() + at_boundary + inside

    def stored(self, fields: Mapping[str, np.ndarray]) -> dict[str, Labelled]:
        """Return a trajectory's variables, with the fixed fields too.

        Args:
            fields: Each field that changes, over (time, *shape). A fixed one gets that shape too.
        """
        cells = np.indices(self.shape)
        first_field = fields[self.fields[0]]
        fixed = {}
        for field in self.case.fields:
            if field not in self.fields:
                fixed[field] = self.values(f"initial.{field}", cells) + np.zeros_like(first_field)
        return super().stored({**fields, **fixed})

    def recall(self, trajectory: xr.Dataset) -> None:
        """Take the fields of data files from the first time of a trajectory of this case."""
        for key, source in self.case.sources.items():
            if isinstance(source, DataFile):
                field = key.removeprefix("initial.")
                self._files[key] = trajectory[field].values[0]
