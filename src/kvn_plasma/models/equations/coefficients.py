"""Evaluates, differentiates and checks the functions of space in a user's equations.

Such a *coefficient* is known by its text, as in "2 + cos(x)". It may hold a *fixed field*: one
whose rate is 0, and whose values come from `initial`.
"""

import ast
from collections.abc import Collection, Iterable, Mapping
from copy import deepcopy
from functools import partial
from math import prod

import numpy as np

from kvn_plasma.case.formula import evaluate, names_in, spelled
from kvn_plasma.case.grammar import parse
from kvn_plasma.case.sections import DataFile
from kvn_plasma.core.lattice import Profile
from kvn_plasma.core.polynomial import ROUNDING, Factor
from kvn_plasma.core.sight import Sight
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models.base import Model
from kvn_plasma.models.equations import stencils

#: The points that a coefficient's derivative reaches to each side, which give the eighth order.
_DERIVATIVE_REACH = 4
#: On more points per axis than this, adjacent values would differ by little but rounding. A
#: derivative then takes strides of several cells.
_FINEST_DERIVATIVE_POINTS = 2**16
#: A step between neighbours is a jump if it is over this many times the steps on both sides of it.
_JUMP_RATIO = 4
#: A jump must also be over this share of the coefficient's range.
_JUMP_SHARE = 1e-3
#: A coefficient is not periodic if one period changes it by over this share of its largest size.
_APERIODIC_SHARE = 0.01


def _has_jump(values: np.ndarray, axis: int) -> bool:
    """Return whether values on a periodic grid change suddenly, within one step along an axis."""
    steps = abs(values - np.roll(values, 1, axis))
    steps_beside = np.maximum(np.roll(steps, 1, axis), np.roll(steps, -1, axis))
    least_jump = _JUMP_SHARE * np.ptp(values) + ROUNDING * abs(values).max()
    return bool((steps > _JUMP_RATIO * steps_beside + least_jump).any())


def _formula_key(text: str) -> str:
    """Return what a coefficient is called among a model's `formulas`, and so in messages."""
    return f"{text} in equations"


class _Substitution(ast.NodeTransformer):
    """A change of a tree that puts formulas in place of their names."""

    def __init__(self, formulas: Mapping[str, ast.expr]) -> None:
        self._formulas = formulas

    def visit_Name(self, node: ast.Name) -> ast.expr:
        """Return the formula of this name, or else the name itself."""
        return self._formulas.get(spelled(node.id, self._formulas), node)


class Coefficients:
    """The functions of space in the equations of one model.

    Wherever a method takes `cells`, they are grid indices of shape (axes, ...), and values have the
    shape of one of their rows.

    Args:
        model: The model, which gives the grid, the parameters and the fixed fields.
        trees: The formula of each coefficient, by its text.
    """

    def __init__(self, model: Model, trees: Mapping[str, ast.expr]) -> None:
        self._model = model
        self._trees = trees

    def _fixed_fields_in(self, text: str) -> set[str]:
        return names_in(self._trees[text], self._model.case.fields)

    def _written_out(self, text: str) -> ast.expr:
        """Return a coefficient's tree with the formula of each fixed field. Data count as 1."""
        formulas = {}
        for field in self._fixed_fields_in(text):
            source = self._model.case.sources.get(f"initial.{field}", 0.0)
            formulas[field] = parse("1" if isinstance(source, DataFile) else str(source))
        return _Substitution(formulas).visit(deepcopy(self._trees[text]))

    def formulas(self) -> dict[str, ast.expr]:
        """Return each coefficient as a formula in x, y and z, by its key in `Model.formulas`."""
        return {_formula_key(text): self._written_out(text) for text in self._trees}

    def from_data(self) -> list[str]:
        """Return the coefficients that hold a fixed field from a data file."""
        sources = self._model.case.sources

        def is_data(field: str) -> bool:
            return isinstance(sources.get(f"initial.{field}"), DataFile)

        return [text for text in self._trees if any(map(is_data, self._fixed_fields_in(text)))]

    def sight_of(self, texts: Collection[str]) -> Sight:
        """Return the points that see some coefficients, and the fixed fields in them."""
        fields = set().union(*(self._fixed_fields_in(text) for text in texts))
        field_keys = [f"initial.{field}" for field in sorted(fields)]
        formula_keys = [_formula_key(text) for text in texts]
        return self._model.sight_of(field_keys + formula_keys)

    def unchecked_values(self, text: str, cells: np.ndarray) -> np.ndarray:
        """Return a coefficient's values at some cells. They need not be finite."""
        fields = self._fixed_fields_in(text)
        fixed = {field: self._model.values(f"initial.{field}", cells) for field in fields}
        values = evaluate(self._trees[text], self._model.names(cells) | fixed)
        return np.broadcast_to(values, cells.shape[1:])

    def values(self, text: str, cells: np.ndarray) -> np.ndarray:
        """Return a coefficient's values at some cells, or raise `KvnError` if one is not finite."""
        values = self.unchecked_values(text, cells)
        if not np.isfinite(values).all():
            with located(self._model.case.source):
                raise KvnError(
                    f"equations: {text[:60]} is not finite in the whole box. Correct it."
                )
        return values

    def _derivative(self, factor: Factor, cells: np.ndarray) -> np.ndarray:
        """Return a coefficient's derivative, of any order from 0, on the periodic grid.

        A jump becomes a spike of the right area.
        """
        shape = np.array(self._model.shape)
        stride_in_cells = np.maximum(shape // _FINEST_DERIVATIVE_POINTS, 1)
        total = np.zeros(cells.shape[1:])
        size = np.zeros(cells.shape[1:])
        for offset, weight in stencils.centred(factor.orders, _DERIVATIVE_REACH).items():
            moved = (cells.T + stride_in_cells * offset) % shape
            part = weight * self.values(factor.name, moved.T)
            total += part
            size += abs(part)
        total[abs(total) <= ROUNDING * size] = 0
        stride_lengths = stride_in_cells * self._model.case.grid.steps
        return total / np.prod(stride_lengths**factor.orders)

    def profile(self, factors: tuple[Factor, ...]) -> Profile:
        """Return the product of some coefficients or their derivatives. Its `form` is `factors`."""

        def at(cells: np.ndarray) -> np.ndarray:
            return prod((self._derivative(factor, cells) for factor in factors), start=np.ones(()))

        sight = partial(self.sight_of, [factor.name for factor in factors])
        return Profile("equations", factors, at, sight)

    def jump_warnings(self, factors: Iterable[Factor], cells: np.ndarray) -> list[str]:
        """Return a warning for each coefficient that jumps along an axis of its own derivative.

        Args:
            factors: The coefficients and derivatives that the stencils hold.
            cells: Evenly spaced points of the whole box, of shape (axes, *points).
        """
        differentiated = set()
        for factor in factors:
            for axis in np.flatnonzero(factor.orders).tolist():
                differentiated.add((factor.name, axis))
        jumping = set()
        for text, axis in differentiated:
            if _has_jump(self.values(text, cells), axis):
                jumping.add(text)
        return [
            f"equations: {text[:60]} has a jump, and the stencils need its derivative, so they "
            "converge to a wrong limit. Smooth it over several cells, as with tanh."
            for text in sorted(jumping)
        ]

    def _aperiodic_axes(self, texts: tuple[str, ...], cells: np.ndarray) -> list[str]:
        """Return the axes along which a product of coefficients changes over one period."""

        def product_at(cells: np.ndarray) -> np.ndarray:
            return np.prod([self.values(text, cells) for text in texts], axis=0)

        allowed = _APERIODIC_SHARE * abs(product_at(cells)).max()
        aperiodic = []
        for number, axis in enumerate(self._model.axes):
            first_face = cells.take([0], axis=number + 1)
            period_later = first_face.copy()
            period_later[number] += self._model.shape[number]
            if abs(product_at(period_later) - product_at(first_face)).max() > allowed:
                aperiodic.append(axis)
        return aperiodic

    def boundary_warnings(
        self, terms: Iterable[tuple[Factor, ...]], cells: np.ndarray
    ) -> list[str]:
        """Return a warning for each term's product of coefficients that is not periodic.

        Args:
            terms: The factors of each term of the equations.
            cells: Evenly spaced points of the whole box, of shape (axes, *points).
        """
        # A fixed field has its own warning.
        checked = {text for text in self._trees if not self._fixed_fields_in(text)}
        products = []
        for term in terms:
            texts = tuple(factor.name for factor in term if factor.name in checked)
            if texts:
                products.append(texts)

        messages = []
        for texts in dict.fromkeys(products):  # each once
            name = texts[0] if len(texts) == 1 else "*".join(f"({text})" for text in texts)
            for axis in self._aperiodic_axes(texts, cells):
                messages.append(
                    f"equations: {name[:60]} is not periodic in {axis}, so it jumps at the "
                    "boundary. Make it periodic, or keep the fields away from there."
                )
        return messages
