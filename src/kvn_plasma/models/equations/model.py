"""The case's `equations` as a model."""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from copy import deepcopy
from functools import cached_property, partial, reduce
from math import prod
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from kvn_plasma.case.formula import evaluate, names_in, spelled
from kvn_plasma.case.grammar import parse
from kvn_plasma.case.model import DataFile
from kvn_plasma.core.lattice import Profile, Sight, Template
from kvn_plasma.core.polynomial import ROUNDING, Factor, Polynomial, collected, times
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models.base import Model
from kvn_plasma.models.equations import stencils, triples
from kvn_plasma.models.equations.by_parts import by_parts
from kvn_plasma.models.equations.conservation import Balance, conserved_means
from kvn_plasma.models.equations.expansion import Expansion, check_fields
from kvn_plasma.models.equations.trials import Measured, arbitrary

if TYPE_CHECKING:
    import xarray as xr

#: A coefficient's slope reaches this many points to each side, for the eighth order.
SLOPE_REACH = 4
#: On more points an axis than this, neighbours would differ by little but rounding.
FINEST_SLOPE = 2**16
#: A step between neighbours is a jump if it is so many times those on both sides of it, and over
#: this share of the range.
SUDDEN, NOTABLE = 4, 1e-3


def _has_jump(values: np.ndarray, axis: int) -> bool:
    """Whether values on a periodic grid change within one step along an axis."""
    steps = abs(values - np.roll(values, 1, axis))
    beside = np.maximum(np.roll(steps, 1, axis), np.roll(steps, -1, axis))
    least = NOTABLE * np.ptp(values) + ROUNDING * abs(values).max()
    return bool((steps > SUDDEN * beside + least).any())


def _key(text: str) -> str:
    """What a coefficient is called among the `formulas`."""
    return f"{text} in equations"


class _WrittenOut(ast.NodeTransformer):
    """A change of a tree that puts formulas in place of their names."""

    def __init__(self, formulas: Mapping[str, ast.expr]) -> None:
        self._formulas = formulas

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._formulas.get(spelled(node.id, self._formulas), node)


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

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return tuple(self._expansion.rates)

    @property
    def continuum(self) -> dict[str, Polynomial]:
        return self._expansion.rates

    def _fixed_in(self, text: str) -> set[str]:
        return names_in(self._expansion.coefficients[text], self.case.fields)

    def _written_out(self, text: str) -> ast.expr:
        """A coefficient with the formula of each fixed field in it. Data count as a constant."""
        formulas = {}
        for field in self._fixed_in(text):
            source = self.case.sources.get(f"initial.{field}", 0.0)
            formulas[field] = parse("1" if isinstance(source, DataFile) else str(source))
        return _WrittenOut(formulas).visit(deepcopy(self._expansion.coefficients[text]))

    @property
    def formulas(self) -> dict[str, ast.expr]:
        texts = self._expansion.coefficients
        return super().formulas | {_key(text): self._written_out(text) for text in texts}

    def _sight_of(self, texts: Collection[str]) -> Sight:
        """The sight of some coefficients."""
        fixed = sorted({f"initial.{field}" for text in texts for field in self._fixed_in(text)})
        return self.sight_of([*fixed, *map(_key, texts)])

    def _unchecked(self, text: str, cells: np.ndarray) -> np.ndarray:
        """A coefficient's values, which need not be finite."""
        fixed = {field: self.values(f"initial.{field}", cells) for field in self._fixed_in(text)}
        values = evaluate(self._expansion.coefficients[text], self.names(cells) | fixed)
        return np.broadcast_to(values, cells.shape[1:])

    def _coefficient(self, text: str, cells: np.ndarray) -> np.ndarray:
        values = self._unchecked(text, cells)
        if not np.isfinite(values).all():
            with located(self.case.source):
                raise KvnError(
                    f"equations: {text[:60]} is not finite in the whole box. Correct it."
                )
        return values

    @property
    def profiles(self) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        return {text: partial(self._coefficient, text) for text in self._expansion.coefficients}

    def _slope(self, factor: Factor, cells: np.ndarray) -> np.ndarray:
        """A coefficient's derivative on the periodic grid. A jump is a spike of the right area."""
        shape = np.array(self.shape)
        strides = np.maximum(shape // FINEST_SLOPE, 1)
        total, size = np.zeros((2, *cells.shape[1:]))
        for offset, weight in stencils.centred(factor.orders, SLOPE_REACH).items():
            moved = (cells.T + strides * offset) % shape
            part = weight * self._coefficient(factor.name, moved.T)
            total += part
            size += abs(part)
        total[abs(total) <= ROUNDING * size] = 0
        return total / np.prod((strides * self.case.grid.steps) ** factor.orders)

    @cached_property
    def _coefficient_sight(self) -> Sight:
        """The sight of all coefficients that the rates have."""
        names = {f.name for rate in self.continuum.values() for term in rate for f in term}
        return self._sight_of([text for text in self._expansion.coefficients if text in names])

    @cached_property
    def _measured(self) -> Measured:
        sources = self.case.sources
        files = {f for f in self.case.fields if isinstance(sources.get(f"initial.{f}"), DataFile)}
        data = [text for text in self._expansion.coefficients if self._fixed_in(text) & files]
        return Measured(self._unchecked, data, self.case.grid, self._coefficient_sight)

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

    def _profile(self, factors: tuple[Factor, ...]) -> Profile:
        def at(cells: np.ndarray) -> np.ndarray:
            return prod((self._slope(factor, cells) for factor in factors), start=np.ones(()))

        return Profile("equations", factors, at, partial(self._sight_of, [f.name for f in factors]))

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
                        profile = self._profile(fixed) if fixed else None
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
        jumping = {text for text, axis in slopes if _has_jump(self._coefficient(text, cells), axis)}
        return [
            f"equations: {text[:60]} has a jump, and the stencils need its derivative, so they "
            "converge to a wrong limit. Smooth it over several cells, as with tanh."
            for text in sorted(jumping)
        ]

    def _boundary_warnings(self, cells: np.ndarray) -> list[str]:
        """For each term's product of coefficients that does not meet itself at the boundary."""

        def at(texts: tuple[str, ...], cells: np.ndarray) -> np.ndarray:
            return np.prod([self._coefficient(text, cells) for text in texts], axis=0)

        messages = []
        terms = (term for rate in self.continuum.values() for term in rate)
        # A fixed field has its own warning.
        free = {text for text in self._expansion.coefficients if not self._fixed_in(text)}
        products = dict.fromkeys(tuple(f.name for f in term if f.name in free) for term in terms)
        for texts in filter(None, products):
            allowed = 0.01 * abs(at(texts, cells)).max()
            for k, axis in enumerate(self.axes):
                edge = cells.take([0], k + 1)
                beyond = edge.copy()
                beyond[k] += self.shape[k]
                if abs(at(texts, beyond) - at(texts, edge)).max() > allowed:
                    name = "*".join(f"({text})" for text in texts) if texts[1:] else texts[0]
                    messages.append(
                        f"equations: {name[:60]} is not periodic in {axis}, so it jumps at the "
                        "boundary. Make it periodic, or keep the fields away from there."
                    )
        return messages

    def formula_warnings(self) -> list[str]:
        cells = self.watched_cells()
        own = self._boundary_warnings(cells) + self._jump_warnings(cells)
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
