"""The case's `equations` as a model."""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from copy import deepcopy
from functools import cache, cached_property, partial, reduce
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from kvn_plasma.case.formula import evaluate, names_in, spelled
from kvn_plasma.case.grammar import parse
from kvn_plasma.case.model import DataFile
from kvn_plasma.core.lattice import Profile, Sight, Template
from kvn_plasma.core.polynomial import ROUNDING, Factor, Polynomial, collected, times
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models.base import Model
from kvn_plasma.models.equations import stencils, triples
from kvn_plasma.models.equations.conservation import conserved_means, norm_weights
from kvn_plasma.models.equations.expansion import Expansion, check_fields

if TYPE_CHECKING:
    import xarray as xr

#: Conservation is tested on at most this many cells, and a formula's slope on at least this
#: many points an axis. On over the last many, neighbours would differ by little but rounding.
TESTED_CELLS, SLOPE_POINTS, FINEST_SLOPE = 2**13, 512, 2**16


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

    def _coefficient(self, text: str, cells: np.ndarray) -> np.ndarray:
        fixed = {field: self.values(f"initial.{field}", cells) for field in self._fixed_in(text)}
        values = evaluate(self._expansion.coefficients[text], self.names(cells) | fixed)
        if not np.isfinite(values).all():
            with located(self.case.source):
                raise KvnError(
                    f"equations: {text[:60]} is not finite in the whole box. Correct it."
                )
        return np.broadcast_to(values, cells.shape[1:])

    @property
    def profiles(self) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        return {text: partial(self._coefficient, text) for text in self._expansion.coefficients}

    def _slope(self, factor: Factor, cells: np.ndarray, local: bool = False) -> np.ndarray:
        """A coefficient's derivative, to eighth order. On the periodic grid a jump gives a spike
        of the right area; a `local` one is that of the formula, however coarse the grid."""
        sources = (self.case.sources.get(f"initial.{f}") for f in self._fixed_in(factor.name))
        local = local and not any(isinstance(source, DataFile) for source in sources)
        shape = np.array(self.shape)
        strides = np.maximum(
            shape // FINEST_SLOPE, np.minimum(shape / SLOPE_POINTS, 1) if local else 1
        )
        lines = [stencils.difference(n, 0, 4 + n // 2 if n else 0) for n in factor.orders]
        total, size = np.zeros((2, *cells.shape[1:]))
        for offset, weight in stencils.across(lines).items():
            moved = cells.T + strides * offset
            part = weight * self._coefficient(factor.name, (moved if local else moved % shape).T)
            total, size = total + part, size + abs(part)
        total *= abs(total) > ROUNDING * size
        return total / np.prod((strides * self.case.grid.steps) ** factor.orders)

    @cached_property
    def _sampled(self) -> Callable[[Factor], np.ndarray]:
        if self.cells <= TESTED_CELLS:
            cells = np.indices(self.shape).reshape(len(self.shape), self.cells)
        else:
            cells = (
                np.random.default_rng(0)
                .integers(self.shape, size=(TESTED_CELLS, len(self.shape)))
                .T
            )
        return cache(partial(self._slope, cells=cells, local=True))

    @cached_property
    def weights(self) -> np.ndarray:
        """The equations conserve the sum over the fields of these times their squares."""
        with located(self.case.source):
            return norm_weights(self.continuum, self._sampled)

    @cached_property
    def steady(self) -> tuple[str, ...]:
        return conserved_means(self.continuum, self._sampled) if self.shape else ()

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
            for factors, value in collected(t for part in parts for t in part.items()).items():
                moving = tuple((self.fields.index(n), o) for n, o in factors if n in self._scale)
                fixed = tuple(factor for factor in factors if factor.name not in self._scale)
                if moving:  # the others cancel, or no norm would be conserved
                    yield stencils.Term(
                        target, moving, value, self._profile(fixed) if fixed else None
                    )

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

    def warnings(self, duration: float) -> list[str]:
        cells, messages = np.indices(self.shape), super().warnings(duration)
        for text, at in self.profiles.items():
            for k, axis in enumerate(() if self._fixed_in(text) else self.axes):
                edge = cells.take([0], k + 1)
                beyond = (edge.T + self.shape[k] * np.eye(len(self.shape))[k]).T
                if abs(at(beyond) - at(edge)).max() > 0.01 * abs(at(cells)).max():
                    messages.append(
                        f"equations: {text[:60]} is not periodic in {axis}, so it jumps at the "
                        "boundary. Make it periodic, or keep the fields away from there."
                    )
        return messages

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
