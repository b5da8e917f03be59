"""From the formulas under `equations` to polynomials in the fields and their derivatives."""

import ast
import keyword
from collections.abc import Mapping, Sequence
from functools import reduce
from math import isfinite
from typing import Any

from kvn_plasma.case.formula import FUNCTIONS, evaluate, names_in, spelled
from kvn_plasma.case.grammar import NAME, parse
from kvn_plasma.case.model import AXES, Case
from kvn_plasma.core.polynomial import Factor, Polynomial, collected, derivative, times
from kvn_plasma.errors import KvnError, located

#: The fields; the terms of all equations, multiplied out; a term's factors, and its derivatives.
MOST_FIELDS, MOST_TERMS, MOST_DEGREE, MOST_ORDER = 64, 1000, 5, 6
#: A higher power is not multiplied out. A lower one may pass `MOST_DEGREE` if its fields cancel.
MOST_POWER = 99
DERIVATIVES = ("dx", "dy", "dz", "lap")
#: A formula, `initial` or a trajectory has these already.
_TAKEN = {*FUNCTIONS, *DERIVATIVES, *keyword.kwlist, "pi", "file", "time", "step", "state"}


def check_fields(case: Case) -> None:
    if not 1 <= len(case.fields) <= MOST_FIELDS:
        raise KvnError(
            f"equations: must have 1 to {MOST_FIELDS} fields, but has {len(case.fields)}. Give "
            "each a line such as u: -u*dx(u), or build an InteractionSystem in Python."
        )
    taken = _TAKEN | case.names([0] * len(case.grid.points)).keys()
    for name in case.fields:
        if not NAME.fullmatch(name) or len(name) > 40:
            raise KvnError(
                f"equations: a key must be a field's name, such as u, but is {name[:50]!r}. Its "
                "value is that field's rate of change."
            )
        if name in taken:
            raise KvnError(f"equations: '{name}' is built in or a parameter. Rename the field.")


def written(factors: Sequence[Factor], coefficient: float) -> str:
    """A term as a user would write it."""
    words = [] if abs(coefficient) == 1 and factors else [f"{abs(coefficient):.6g}"]
    for name, orders in factors:
        calls = "".join(f"d{axis}(" * n for axis, n in zip(AXES, orders, strict=False))
        bare = calls or name.isidentifier()
        words.append(f"{calls}{name}{')' * sum(orders)}" if bare else f"({name})")
    return "-" * (coefficient < 0) + "*".join(words)


class Expansion:
    """`fixed` has the fields that never change: each one's value, or None if it varies in space."""

    def __init__(
        self, case: Case, names: Mapping[str, Any], fixed: Mapping[str, float | None]
    ) -> None:
        self._zero = (0,) * len(case.grid.points)
        self._fields = [field for field in case.fields if field not in fixed]
        self._varying = [*AXES[: len(self._zero)], *(f for f in fixed if fixed[f] is None)]
        self._names = {**names, **dict.fromkeys(case.fields, 1.0)}
        self._names |= {field: value for field, value in fixed.items() if value is not None}
        #: The functions of space among the factors, by their text.
        self.coefficients: dict[str, ast.expr] = {}
        self.rates: dict[str, Polynomial] = {}
        for field in self._fields:
            with located(f"equations.{field}"):
                self.rates[field] = self._expand(parse((case.equations or {})[field]))
                self._require_few(sum(map(len, self.rates.values())))

    def _uses(self, node: ast.expr, names: Sequence[str]) -> bool:
        return bool(names_in(node, self._names) & set(names))

    def _plain(self, node: ast.expr) -> bool:
        """Whether the formula parser alone can compute it."""
        calls = (part.func for part in ast.walk(node) if isinstance(part, ast.Call))
        derived = any(ast.unparse(function) in DERIVATIVES for function in calls)
        return not (derived or self._uses(node, self._fields))

    def _coefficient(self, node: ast.expr) -> Polynomial:
        if "t" not in self._names and names_in(node, ["t"]):
            raise KvnError(
                "cannot depend on the time t. For a periodic factor, add two fields that turn "
                "into each other, as c: -w*s and s: w*c."
            )
        for part in ast.walk(node):
            name = part.id if isinstance(part, ast.Name) else ""
            field, _, axes = name.rpartition("_")
            if name not in self._names and field in self._fields and set(axes) <= set(AXES):
                orders = tuple(map(axes.count, AXES))
                raise KvnError(
                    f"has no name '{name}'. Write {written([Factor(field, orders)], 1)}."
                )
        value = float(evaluate(node, self._names))
        if not self._uses(node, self._varying):
            return collected([((), value)])
        self.coefficients[text := ast.unparse(node).replace(" ** ", "^")] = node
        return {(Factor(text, self._zero),): 1.0}

    def _require_few(self, terms: int, most: int = MOST_TERMS) -> None:
        if terms > most:
            raise KvnError(
                f"the equations multiply out to over {MOST_TERMS} terms, the limit. Simplify them."
            )

    def _times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        self._require_few(len(first) * len(second), 20 * MOST_TERMS)  # before like terms are added
        return self._checked(times(first, second))

    def _power(self, base: Polynomial, exponent: int) -> Polynomial:
        """A whole power, of at most `MOST_POWER`."""
        if exponent > MOST_POWER:
            raise KvnError(
                f"a power of {exponent:.6g} is past the limit of {MOST_DEGREE} fields in a term. "
                "Use equations of lower order."
            )
        return reduce(self._times, [base] * exponent, {(): 1.0})

    def _checked(self, polynomial: Polynomial) -> Polynomial:
        self._require_few(len(polynomial))
        for factors, coefficient in polynomial.items():
            if not isfinite(coefficient):
                raise KvnError(f"has a coefficient of {coefficient}. Correct the numbers.")
            degree = sum(factor.name in self._fields for factor in factors)
            if degree > MOST_DEGREE or sum(sum(f.orders) for f in factors) > MOST_ORDER:
                raise KvnError(
                    f"the term {written(factors, coefficient)} is past the limit of {MOST_DEGREE} "
                    f"fields and {MOST_ORDER} derivatives in a term. Use equations of lower order."
                )
        return polynomial

    def _derivative(self, name: str, arguments: list[ast.expr]) -> Polynomial:
        axes = range(len(self._zero)) if name == "lap" else [AXES.index(name[1])]
        if not axes or axes[-1] >= len(self._zero):
            raise KvnError(f"{name}() needs an axis that the grid lacks. Add it to grid.points.")
        if len(arguments) != 1:
            raise KvnError(f"{name}() must have one argument. Nest it, as in dx(dx(u)).")
        inner = self._expand(arguments[0])
        parts = (reduce(derivative, [axis] * (1 + (name == "lap")), inner) for axis in axes)
        return self._checked(collected(term for part in parts for term in part.items()))

    def _expand(self, node: ast.expr) -> Polynomial:
        plain = self._plain(node)
        match node:
            # Constant factors are split off, so that terms can share one function of space.
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as op, operand=operand):
                return times(self._expand(operand), _sign(op))
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return self._times(self._expand(left), self._expand(right))
            case ast.BinOp(left=left, op=ast.Div(), right=right) if self._plain(right):
                inverse = self._coefficient(ast.BinOp(ast.Constant(1), ast.Div(), right))
                return self._times(self._expand(left), inverse)
            case _ if plain:
                return self._checked(self._coefficient(node))
            case ast.Name(id=name):
                return {(Factor(spelled(name, self._names), self._zero),): 1.0}
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                terms = (
                    *self._expand(left).items(),
                    *times(self._expand(right), _sign(op)).items(),
                )
                return self._checked(collected(terms))
            case ast.BinOp(left=left, op=ast.Pow(), right=right) if self._plain(right):
                power = self._coefficient(right)
                exponent = float(power.get((), 0))
                if set(power) <= {()} and exponent >= 0 and exponent.is_integer():
                    return self._power(self._expand(left), int(exponent))
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in DERIVATIVES:
                return self._derivative(name, arguments)
            case ast.Call(func=ast.Name(id=name)) if name not in FUNCTIONS:
                raise KvnError(
                    f"has the unknown function '{name}'. Derivatives are {', '.join(DERIVATIVES)}, "
                    "and may be nested, as in dx(dx(u))."
                )
        raise KvnError(
            f"{ast.unparse(node).replace(' ** ', '^')[:60]} is not a polynomial in the fields and "
            "their derivatives. Expand it as one, or give it a field and an equation of its own."
        )


def _sign(operator: ast.AST) -> Polynomial:
    return {(): -1.0 if isinstance(operator, ast.USub | ast.Sub) else 1.0}
