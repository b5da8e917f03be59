"""The functions of space in the equations."""

import ast
from collections.abc import Collection, Mapping
from copy import deepcopy
from functools import partial
from math import prod

import numpy as np

from kvn_plasma.case.formula import evaluate, names_in, spelled
from kvn_plasma.case.grammar import parse
from kvn_plasma.case.model import DataFile
from kvn_plasma.core.lattice import Profile, Sight
from kvn_plasma.core.polynomial import ROUNDING, Factor
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models.base import Model
from kvn_plasma.models.equations import stencils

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


class Coefficients:
    def __init__(self, model: Model, trees: Mapping[str, ast.expr]) -> None:
        self._model = model
        self._trees = trees

    def _fixed_in(self, text: str) -> set[str]:
        return names_in(self._trees[text], self._model.case.fields)

    def _written_out(self, text: str) -> ast.expr:
        """A coefficient with the formula of each fixed field in it. Data count as a constant."""
        formulas = {}
        for field in self._fixed_in(text):
            source = self._model.case.sources.get(f"initial.{field}", 0.0)
            formulas[field] = parse("1" if isinstance(source, DataFile) else str(source))
        return _WrittenOut(formulas).visit(deepcopy(self._trees[text]))

    def _sight_of(self, texts: Collection[str]) -> Sight:
        """The sight of some coefficients."""
        fixed = sorted({f"initial.{field}" for text in texts for field in self._fixed_in(text)})
        return self._model.sight_of([*fixed, *map(_key, texts)])

    def _unchecked(self, text: str, cells: np.ndarray) -> np.ndarray:
        """A coefficient's values, which need not be finite."""
        fixed = {
            field: self._model.values(f"initial.{field}", cells) for field in self._fixed_in(text)
        }
        values = evaluate(self._trees[text], self._model.names(cells) | fixed)
        return np.broadcast_to(values, cells.shape[1:])

    def _coefficient(self, text: str, cells: np.ndarray) -> np.ndarray:
        values = self._unchecked(text, cells)
        if not np.isfinite(values).all():
            with located(self._model.case.source):
                raise KvnError(
                    f"equations: {text[:60]} is not finite in the whole box. Correct it."
                )
        return values

    def _slope(self, factor: Factor, cells: np.ndarray) -> np.ndarray:
        """A coefficient's derivative on the periodic grid. A jump is a spike of the right area."""
        shape = np.array(self._model.shape)
        strides = np.maximum(shape // FINEST_SLOPE, 1)
        total, size = np.zeros((2, *cells.shape[1:]))
        for offset, weight in stencils.centred(factor.orders, SLOPE_REACH).items():
            moved = (cells.T + strides * offset) % shape
            part = weight * self._coefficient(factor.name, moved.T)
            total += part
            size += abs(part)
        total[abs(total) <= ROUNDING * size] = 0
        return total / np.prod((strides * self._model.case.grid.steps) ** factor.orders)

    def _profile(self, factors: tuple[Factor, ...]) -> Profile:
        def at(cells: np.ndarray) -> np.ndarray:
            return prod((self._slope(factor, cells) for factor in factors), start=np.ones(()))

        return Profile("equations", factors, at, partial(self._sight_of, [f.name for f in factors]))

    def _boundary_warnings(self, cells: np.ndarray) -> list[str]:
        """For each term's product of coefficients that does not meet itself at the boundary."""

        def at(texts: tuple[str, ...], cells: np.ndarray) -> np.ndarray:
            return np.prod([self._coefficient(text, cells) for text in texts], axis=0)

        messages = []
        terms = (term for rate in self._model.continuum.values() for term in rate)
        # A fixed field has its own warning.
        free = {text for text in self._trees if not self._fixed_in(text)}
        products = dict.fromkeys(tuple(f.name for f in term if f.name in free) for term in terms)
        for texts in filter(None, products):
            allowed = 0.01 * abs(at(texts, cells)).max()
            for k, axis in enumerate(self._model.axes):
                edge = cells.take([0], k + 1)
                beyond = edge.copy()
                beyond[k] += self._model.shape[k]
                if abs(at(texts, beyond) - at(texts, edge)).max() > allowed:
                    name = "*".join(f"({text})" for text in texts) if texts[1:] else texts[0]
                    messages.append(
                        f"equations: {name[:60]} is not periodic in {axis}, so it jumps at the "
                        "boundary. Make it periodic, or keep the fields away from there."
                    )
        return messages
