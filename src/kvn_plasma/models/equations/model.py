"""The case's `equations` as a model."""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial, reduce
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from kvn_plasma.case.grammar import parse
from kvn_plasma.case.model import DataFile
from kvn_plasma.core.lattice import Sight, Template
from kvn_plasma.core.polynomial import Factor, Polynomial, collected, times
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models.base import Model
from kvn_plasma.models.equations import stencils, triples
from kvn_plasma.models.equations.by_parts import by_parts
from kvn_plasma.models.equations.coefficients import Coefficients, _has_jump, _key
from kvn_plasma.models.equations.conservation import Balance, conserved_means
from kvn_plasma.models.equations.expansion import Expansion, check_fields
from kvn_plasma.models.equations.trials import Measured, arbitrary

if TYPE_CHECKING:
    import xarray as xr


class EquationsModel(Model):
    """A field whose rate is 0 is not a variable but a coefficient, which a data file may give."""

    # A field that is constant in truth moves by the reference's own error.
    at_rest = 1e-6

    @cached_property
    def _expansion(self) -> Expansion:
        case = self.case
        with located(case.source):
            check_fields(case)
            still = []
            for field, formula in (case.equations or {}).items():
                with located(f"equations.{field}"):
                    still += [field] * (getattr(parse(formula), "value", None) == 0)
            while True:
                fixed = {field: self.constant(f"initial.{field}") for field in still}
                expansion = Expansion(case, self.names(np.zeros(len(self.shape), int)), fixed)
                if all(expansion.rates.values()):
                    break
                still += [field for field, rate in expansion.rates.items() if not rate]
            if not expansion.rates:
                raise KvnError("equations: every rate is 0, so nothing moves. Give one a term.")
            if case.observable and case.observable.field in still:
                raise KvnError("observable.field: never changes. Name a field that does.")
        return expansion

    @property
    def _coefficients(self) -> Coefficients:
        return Coefficients(self, self._expansion.coefficients)

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return tuple(self._expansion.rates)

    @property
    def continuum(self) -> dict[str, Polynomial]:
        return self._expansion.rates

    @property
    def formulas(self) -> dict[str, ast.expr]:
        texts = self._expansion.coefficients
        return super().formulas | {
            _key(text): self._coefficients._written_out(text) for text in texts
        }

    @property
    def profiles(self) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        return {
            text: partial(self._coefficients._coefficient, text)
            for text in self._expansion.coefficients
        }

    @cached_property
    def _coefficient_sight(self) -> Sight:
        """The sight of all coefficients that the rates have."""
        names = {f.name for rate in self.continuum.values() for term in rate for f in term}
        return self._coefficients._sight_of(
            [text for text in self._expansion.coefficients if text in names]
        )

    @cached_property
    def _measured(self) -> Measured:
        sources = self.case.sources
        files = {f for f in self.case.fields if isinstance(sources.get(f"initial.{f}"), DataFile)}
        data = [
            text
            for text in self._expansion.coefficients
            if self._coefficients._fixed_in(text) & files
        ]
        return Measured(
            self._coefficients._unchecked, data, self.case.grid, self._coefficient_sight
        )

    def _measured_weights(self) -> np.ndarray:
        """The weights of equations that conserve a norm only for some coefficients."""
        for at in self.profiles.values():
            at(self.watched_cells())  # refuses one that is not finite
        balance = Balance(self.continuum, self._measured.everywhere)
        doubt, cure = self._coefficient_sight.hidden, "Widen the feature"
        if not doubt and balance.weights is not None:
            return balance.weights
        if not doubt and (uncertain := self._measured.uncertain()):
            doubt = (
                f"the derivative of {uncertain[0][:60]} cannot be found to six digits, as at a "
                "jump or a kink, or in rough or rounded data"
            )
            cure = "Smooth it"
        if doubt:
            balance = Balance(self.continuum, self._measured.where_certain)
        if balance.weights is None:
            raise balance.refusal()
        raise KvnError(
            f"equations: KvN needs equations that conserve a norm, and the test cannot decide "
            f"whether these do, since {doubt}. {cure}, or write the terms so that they conserve "
            "it for any coefficient, as (c*dx(u) + dx(c*u))/2 does."
        )

    @cached_property
    def weights(self) -> np.ndarray:
        """The equations conserve the sum over the fields of these times their squares."""
        with located(self.case.source):
            balance = Balance(self.continuum, arbitrary())
            if balance.weights is not None:
                return balance.weights
            if not self._expansion.coefficients:
                raise balance.refusal()
            return self._measured_weights()

    @cached_property
    def steady(self) -> tuple[str, ...]:
        if not self.shape:
            return ()
        always = conserved_means(self.continuum, arbitrary())
        if always == self.fields or self._coefficient_sight.hidden:
            return always
        return conserved_means(self.continuum, self._measured.everywhere)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """Without a grid, a field has as many twins as it is ever repeated in a set."""
        powers = Counter(self.fields)
        for field, rate in ({} if self.shape else self.continuum).items():
            for term in rate:
                powers |= Counter([field, *(factor.name for factor in term)])
        return (*self.fields, *(powers - Counter(self.fields)).elements())

    @cached_property
    def _scale(self) -> dict[str, float]:
        pairs = zip(self.fields, self.weights, strict=True)
        return {field: float(np.sqrt(w / self.variables.count(field))) for field, w in pairs}

    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        return np.stack([np.full(cells.shape[1:], self._scale[name]) for name in self.variables])

    def _scaled(self, factor: Factor) -> Polynomial:
        """A physical factor in the variables, which are scaled and lack the background."""
        if factor.name not in self._scale:
            return {(factor,): 1.0}
        mean = 0.0 if any(factor.orders) else self.background.get(factor.name, 0.0)
        return times(collected([((factor,), 1.0), ((), mean)]), {(): 1 / self._scale[factor.name]})

    def _terms(self) -> Iterator[stencils.Term]:
        for target, (field, rate) in enumerate(self.continuum.items()):
            parts = (
                reduce(
                    times,
                    map(self._scaled, factors),
                    collected([((), self._scale[field] * coefficient)]),
                )
                for factors, coefficient in rate.items()
            )
            scaled = collected(term for part in parts for term in part.items())
            for outer, inner in by_parts(scaled, self.fields, len(self.shape)).items():
                for factors, value in inner.items():
                    moving = tuple(
                        (self.fields.index(n), o) for n, o in factors if n in self._scale
                    )
                    fixed = tuple(factor for factor in factors if factor.name not in self._scale)
                    if moving:  # the others cancel, or no norm would be conserved
                        profile = self._coefficients._profile(fixed) if fixed else None
                        yield stencils.Term(target, moving, value, profile, outer)

    def _products(self, steps: Sequence[float]) -> Iterator[stencils.Product]:
        twins = [[k for k, name in enumerate(self.variables) if name == f] for f in self.fields]
        families = defaultdict(list)
        for term in self._terms():
            if not steps:
                yield from stencils.with_twins(term, twins)
            elif family := triples.family(term):
                families[family].append(term)
            else:
                yield from stencils.on_grid(term, steps)
        for family, terms in families.items():
            yield from triples.narrowest(terms, *family, steps)

    def templates(self, steps: Sequence[float]) -> list[Template]:
        with located(self.case.source), np.errstate(all="ignore"):
            return list(stencils.gathered(self._products(steps)))

    @property
    def key(self) -> str:
        """The stencils are made once the background is out, so they depend on it."""
        return f"{super().key} {self.case.kvn.background}"

    def _jump_warnings(self, cells: np.ndarray) -> list[str]:
        """For each coefficient that has a jump, and whose own difference is in the stencils."""
        forms = (term.profile.form for term in self._terms() if term.profile)
        slopes = {
            (factor.name, axis)
            for form in forms
            for factor in cast("tuple[Factor, ...]", form)
            for axis in np.flatnonzero(factor.orders).tolist()
        }
        jumping = {
            text
            for text, axis in slopes
            if _has_jump(self._coefficients._coefficient(text, cells), axis)
        }
        return [
            f"equations: {text[:60]} has a jump, and the stencils need its derivative, so they "
            "converge to a wrong limit. Smooth it over several cells, as with tanh."
            for text in sorted(jumping)
        ]

    def formula_warnings(self) -> list[str]:
        cells = self.watched_cells()
        own = self._coefficients._boundary_warnings(cells) + self._jump_warnings(cells)
        return super().formula_warnings() + own

    def stored(self, fields: Mapping[str, np.ndarray]) -> dict[str, Any]:
        cells, moving = np.indices(self.shape), fields[self.fields[0]]
        fixed = {
            field: self.values(f"initial.{field}", cells) + np.zeros_like(moving)
            for field in self.case.fields
            if field not in self.fields
        }
        return super().stored({**fields, **fixed})

    def recall(self, trajectory: xr.Dataset) -> None:
        for key, source in self.case.sources.items():
            if isinstance(source, DataFile):
                self._files[key] = trajectory[key.removeprefix("initial.")].values[0]
