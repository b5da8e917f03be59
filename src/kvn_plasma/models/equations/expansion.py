"""Multiplies the formulas under `equations` out into polynomials in the fields and derivatives.

For example, `-dx(u^2/2) + 3*cos(x)*v` becomes the two terms -1·u·∂u/∂x and 3·[cos(x)]·v. A part
that varies in space but holds no field, as cos(x) does, is a *coefficient*: one factor, which is
named by its text.
"""

import ast
import keyword
from collections.abc import Callable, Mapping, Sequence
from math import isfinite

from kvn_plasma.case.formula import FUNCTIONS, Names, evaluate, names_in, spelled
from kvn_plasma.case.grammar import NAME, parse
from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import AXES
from kvn_plasma.core.polynomial import Factor, Polynomial, collected, derivative, times
from kvn_plasma.errors import KvnError, located

#: The most fields of a case.
MOST_FIELDS = 64
#: The most terms in all equations together, once they are multiplied out.
MOST_TERMS = 1000
#: The most terms of one product before its like terms are added.
_MOST_UNCOLLECTED_TERMS = 20 * MOST_TERMS
#: The most fields in one term.
MOST_DEGREE = 5
#: The most derivatives in one term.
MOST_DERIVATIVES = 6
#: A higher power is not multiplied out. A lower one may pass `MOST_DEGREE` if its fields cancel.
_HIGHEST_EXPONENT = 99
#: The most characters in a field's name.
_LONGEST_FIELD_NAME = 40

#: The functions that differentiate: along each axis, and the Laplacian.
DERIVATIVES = ("dx", "dy", "dz", "lap")
#: The names that a field cannot have, since a formula, `initial` or a trajectory has them already.
_BUILT_IN = {*FUNCTIONS, *DERIVATIVES, *keyword.kwlist, "pi", "file", "time", "step", "state"}


def term_text(factors: Sequence[Factor], number: float) -> str:
    """Write a number times some factors as a user would.

    >>> term_text([Factor("2 + cos(x)", (0,)), Factor("u", (2,))], -0.5)
    '-0.5*(2 + cos(x))*dx(dx(u))'
    """
    words = []
    if abs(number) != 1 or not factors:
        words.append(f"{abs(number):.6g}")
    for name, orders in factors:
        opening = "".join(f"d{axis}(" * order for axis, order in zip(AXES, orders, strict=False))
        closing = ")" * sum(orders)
        if opening or name.isidentifier():
            words.append(f"{opening}{name}{closing}")
        else:
            words.append(f"({name})")
    sign = "-" if number < 0 else ""
    return sign + "*".join(words)


def _formula_text(node: ast.expr) -> str:
    """Write a part of a formula's tree as a user would."""
    return ast.unparse(node).replace(" ** ", "^")


def _sign(operator: ast.AST) -> Polynomial:
    """Return the constant -1 for a minus, and 1 for a plus."""
    return {(): -1.0 if isinstance(operator, ast.USub | ast.Sub) else 1.0}


def _require_few_terms(terms: int, most: int = MOST_TERMS) -> None:
    if terms > most:
        raise KvnError(
            f"the equations multiply out to over {MOST_TERMS} terms, the limit. Simplify them."
        )


class Expansion:
    """The rates of a case's fields as polynomials.

    Args:
        case: A case with `equations`.
        names: The values of the grid's names and of the parameters, at any one cell.
        fixed: The fields that never change: each one's value, or None if it varies in space.

    Attributes:
        rates: The rate of change of each of the other fields.
        coefficients: The tree of each function of space among the factors, by its text.

    Raises:
        KvnError: If a formula is no polynomial in those fields, or is past a limit.
    """

    def __init__(self, case: Case, names: Names, fixed: Mapping[str, float | None]) -> None:
        self._dimension = len(case.grid.points)
        self._no_derivative = (0,) * self._dimension
        self._moving = [field for field in case.fields if field not in fixed]
        self._varying = list(AXES[: self._dimension])
        # Any value will do for a field that moves or varies, since no result depends on it.
        self._names = {**names, **dict.fromkeys(case.fields, 1.0)}
        for field, value in fixed.items():
            if value is None:
                self._varying.append(field)
            else:
                self._names[field] = value

        self.coefficients: dict[str, ast.expr] = {}
        self.rates: dict[str, Polynomial] = {}
        formulas = case.equations or {}
        for field in self._moving:
            with located(f"equations.{field}"):
                self.rates[field] = self._expand(parse(formulas[field]))
                _require_few_terms(sum(len(rate) for rate in self.rates.values()))

    def _uses(self, node: ast.expr, names: Sequence[str]) -> bool:
        """Return whether a part of a formula uses any of these names."""
        return not names_in(node, self._names).isdisjoint(names)

    def _is_plain(self, node: ast.expr) -> bool:
        """Return whether `evaluate` can compute a part: it has no derivative or moving field."""
        functions = (part.func for part in ast.walk(node) if isinstance(part, ast.Call))
        has_derivative = any(ast.unparse(function) in DERIVATIVES for function in functions)
        return not (has_derivative or self._uses(node, self._moving))

    def _refuse_subscript(self, name: str) -> None:
        """Refuse a derivative that is written as u_xx, and say how it is written here."""
        field, _, subscript = name.rpartition("_")
        if name not in self._names and field in self._moving and set(subscript) <= set(AXES):
            orders = tuple(subscript.count(axis) for axis in AXES)
            raise KvnError(f"has no name '{name}'. Write {term_text([Factor(field, orders)], 1)}.")

    def _plain_part(self, node: ast.expr) -> Polynomial:
        """Return a part that `_is_plain` as a number, or as a coefficient if it varies in space."""
        if "t" not in self._names and names_in(node, ["t"]):
            raise KvnError(
                "cannot depend on the time t. For a periodic factor, add two fields that turn "
                "into each other, as c: -w*s and s: w*c."
            )
        for part in ast.walk(node):
            if isinstance(part, ast.Name):
                self._refuse_subscript(part.id)
        value = float(evaluate(node, self._names))  # this also refuses an unknown name
        if not self._uses(node, self._varying):
            return collected([((), value)])
        text = _formula_text(node)
        self.coefficients[text] = node
        return self._lone_factor(text)

    def _lone_factor(self, name: str) -> Polynomial:
        """Return the polynomial that is just one field or one coefficient."""
        return {(Factor(name, self._no_derivative),): 1.0}

    def _checked(self, polynomial: Polynomial) -> Polynomial:
        """Return a polynomial, or refuse one that is past a limit or is not finite."""
        _require_few_terms(len(polynomial))
        for factors, number in polynomial.items():
            if not isfinite(number):
                raise KvnError(f"has a coefficient of {number}. Correct the numbers.")
            degree = sum(factor.name in self._moving for factor in factors)
            derivatives = sum(sum(factor.orders) for factor in factors)
            if degree > MOST_DEGREE or derivatives > MOST_DERIVATIVES:
                raise KvnError(
                    f"the term {term_text(factors, number)} is past the limit of {MOST_DEGREE} "
                    f"fields and {MOST_DERIVATIVES} derivatives in a term. Use equations of lower "
                    "order."
                )
        return polynomial

    def _product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        _require_few_terms(len(first) * len(second), _MOST_UNCOLLECTED_TERMS)
        return self._checked(times(first, second))

    def _power(self, base: Polynomial, exponent: int) -> Polynomial:
        """Multiply out a whole power."""
        if exponent > _HIGHEST_EXPONENT:
            raise KvnError(
                f"a power of {exponent:.6g} is past the limit of {MOST_DEGREE} fields in a term. "
                "Use equations of lower order."
            )
        power: Polynomial = {(): 1.0}
        for _ in range(exponent):
            power = self._product(power, base)
        return power

    def _whole_exponent(self, node: ast.expr) -> int | None:
        """Return the value of a plain part if it is one of 0, 1, 2 and so on in the whole box."""
        polynomial = self._plain_part(node)
        is_constant = not any(polynomial)  # a constant's only key is the empty product
        exponent = float(polynomial.get((), 0))
        if is_constant and exponent >= 0 and exponent.is_integer():
            return int(exponent)
        return None

    def _derivative(self, name: str, arguments: list[ast.expr]) -> Polynomial:
        """Multiply out a call of one of the `DERIVATIVES`."""
        if name == "lap":
            axes = list(range(self._dimension))
            order = 2
        else:
            axes = [AXES.index(name.removeprefix("d"))]
            order = 1
        if not axes or axes[-1] >= self._dimension:
            raise KvnError(f"{name}() needs an axis that the grid lacks. Add it to grid.points.")
        if len(arguments) != 1:
            raise KvnError(f"{name}() must have one argument. Nest it, as in dx(dx(u)).")
        inner = self._expand(arguments[0])
        terms: list[tuple[tuple[Factor, ...], float]] = []
        for axis in axes:
            along_axis = inner
            for _ in range(order):
                along_axis = derivative(along_axis, axis)
            terms += along_axis.items()
        return self._checked(collected(terms))

    def _expand(self, node: ast.expr) -> Polynomial:
        """Multiply out a part of a formula."""
        match node:
            # Signs, products and quotients are split even where they are plain. That takes off the
            # constant factors, so that terms can share one function of space.
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as op, operand=operand):
                return times(self._expand(operand), _sign(op))
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return self._product(self._expand(left), self._expand(right))
            case ast.BinOp(left=left, op=ast.Div(), right=right) if self._is_plain(right):
                inverse = self._plain_part(ast.BinOp(ast.Constant(1), ast.Div(), right))
                return self._product(self._expand(left), inverse)
            case _ if self._is_plain(node):
                return self._checked(self._plain_part(node))
            case ast.Name(id=field):
                return self._lone_factor(spelled(field, self._names))
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                first = self._expand(left)
                second = times(self._expand(right), _sign(op))
                return self._checked(collected([*first.items(), *second.items()]))
            case ast.BinOp(left=left, op=ast.Pow(), right=right) if self._is_plain(right):
                exponent = self._whole_exponent(right)
                if exponent is not None:
                    return self._power(self._expand(left), exponent)
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in DERIVATIVES:
                return self._derivative(name, arguments)
            case ast.Call(func=ast.Name(id=name)) if name not in FUNCTIONS:
                raise KvnError(
                    f"has the unknown function '{name}'. Derivatives are {', '.join(DERIVATIVES)}, "
                    "and may be nested, as in dx(dx(u))."
                )
        raise KvnError(
            f"{_formula_text(node)[:60]} is not a polynomial in the fields and their derivatives. "
            "Expand it as one, or give it a field and an equation of its own."
        )


def _check_field_names(case: Case) -> None:
    """Refuse too many fields or none, and a key of `equations` that cannot name one."""
    if not 1 <= len(case.fields) <= MOST_FIELDS:
        raise KvnError(
            f"equations: must have 1 to {MOST_FIELDS} fields, but has {len(case.fields)}. Give "
            "each a line such as u: -u*dx(u), or build an InteractionSystem in Python."
        )
    taken = _BUILT_IN | case.names(case.grid.first_cell).keys()
    for name in case.fields:
        if not NAME.fullmatch(name) or len(name) > _LONGEST_FIELD_NAME:
            raise KvnError(
                f"equations: a key must be a field's name, such as u, but is {name[:50]!r}. Its "
                "value is that field's rate of change."
            )
        if name in taken:
            raise KvnError(f"equations: '{name}' is built in or a parameter. Rename the field.")


def _fields_with_rate_zero(case: Case) -> list[str]:
    """Return the fields whose formula is just the number 0."""
    fields = []
    for field, formula in (case.equations or {}).items():
        with located(f"equations.{field}"):
            tree = parse(formula)
        if isinstance(tree, ast.Constant) and tree.value == 0:
            fields.append(field)
    return fields


def expand_equations(
    case: Case, names: Names, uniform_value: Callable[[str], float | None]
) -> Expansion:
    """Multiply out a case's equations, with each field that never changes as a coefficient.

    Args:
        case: A case with `equations`.
        names: The values of the grid's names and of the parameters, at any one cell.
        uniform_value: Gives the value of a key such as "initial.c", or None if it varies in space.

    Raises:
        KvnError: If a name or a formula is wrong, if no field changes, or if the observable's field
            does not.
    """
    _check_field_names(case)
    fixed_fields = _fields_with_rate_zero(case)
    # Putting in the value of one fixed field may show that the rate of another is 0 too.
    while True:
        fixed = {field: uniform_value(f"initial.{field}") for field in fixed_fields}
        expansion = Expansion(case, names, fixed)
        newly_fixed = [field for field, rate in expansion.rates.items() if not rate]
        if not newly_fixed:
            break
        fixed_fields += newly_fixed
    if not expansion.rates:
        raise KvnError("equations: every rate is 0, so nothing moves. Give one a term.")
    if case.observable and case.observable.field in fixed_fields:
        raise KvnError("observable.field: never changes. Name a field that does.")
    return expansion
