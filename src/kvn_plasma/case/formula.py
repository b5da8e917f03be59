"""Evaluates a formula with NumPy, from a table of names and a short list of operations.

A formula is never run as Python code.
"""

import ast
import difflib
import unicodedata
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from kvn_plasma.case.grammar import MOST_CHARACTERS, MOST_DEPTH, parse
from kvn_plasma.errors import KvnError

__all__ = ["MOST_CHARACTERS", "MOST_DEPTH", "check", "evaluate", "names_in", "parse"]

#: The value of each name that a formula may use: a number, or an array over some points.
Names = dict[str, Any]


class Function(NamedTuple):
    """A function that a formula may call."""

    #: Computes it on arrays, element by element.
    compute: Callable[..., Any]
    argument_count: int


def _sech(value: np.ndarray) -> np.ndarray:
    return 1 / np.cosh(value)


#: The names that every formula may use.
CONSTANTS = {"pi": np.pi, "e": np.e}
#: The functions by name, in the order in which the messages and the docs list them.
FUNCTIONS = {
    "sin": Function(np.sin, 1),
    "cos": Function(np.cos, 1),
    "tan": Function(np.tan, 1),
    "sinh": Function(np.sinh, 1),
    "cosh": Function(np.cosh, 1),
    "tanh": Function(np.tanh, 1),
    "arcsin": Function(np.arcsin, 1),
    "arccos": Function(np.arccos, 1),
    "arctan": Function(np.arctan, 1),
    "exp": Function(np.exp, 1),
    "log": Function(np.log, 1),
    "log10": Function(np.log10, 1),
    "sqrt": Function(np.sqrt, 1),
    "abs": Function(np.abs, 1),
    "sign": Function(np.sign, 1),
    "floor": Function(np.floor, 1),
    "ceil": Function(np.ceil, 1),
    "asin": Function(np.arcsin, 1),
    "acos": Function(np.arccos, 1),
    "atan": Function(np.arctan, 1),
    "arctan2": Function(np.arctan2, 2),
    "hypot": Function(np.hypot, 2),
    "minimum": Function(np.minimum, 2),
    "maximum": Function(np.maximum, 2),
    "sech": Function(_sech, 1),
    "round": Function(np.rint, 1),
    "min": Function(np.minimum, 2),
    "max": Function(np.maximum, 2),
    "where": Function(np.where, 3),
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
}


def _normal_form(name: str) -> str:
    """Return a spelling that is the same for µ and μ, or for x and an italic x.

    A name with a raised letter is left as it is, since that letter is not the plain one.
    """
    if any("super" in unicodedata.decomposition(letter) for letter in name):
        return name
    return unicodedata.normalize("NFKC", name).replace("π", "pi")


def spelled(name: str, known: Collection[str]) -> str:
    """Return a name as the `known` names spell it.

    >>> spelled("ϵ", ["ε"]), spelled("ϵ", ["ε", "ϵ"]), spelled("k", ["ε"])
    ('ε', 'ϵ', 'k')

    Returns:
        The only known name that looks like it, if it is not known itself. Otherwise the name.
    """
    if name in known:
        return name
    alike = [other for other in known if _normal_form(other) == _normal_form(name)]
    return alike[0] if len(alike) == 1 else name


def _tree_of(formula: str | ast.AST) -> ast.AST:
    return parse(formula) if isinstance(formula, str) else formula


def names_in(formula: str | ast.AST, known: Collection[str]) -> set[str]:
    """Return the `known` names whose values a formula, or a part of its tree, uses.

    >>> sorted(names_in("A*sin(k*x)", ["x", "y", "k", "sin"]))
    ['k', 'x']
    """
    nodes = list(ast.walk(_tree_of(formula)))
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    names = (node.id for node in nodes if isinstance(node, ast.Name) and node not in called)
    return {spelled(name, known) for name in names} & set(known)


def _look_up(kind: str, name: str, known: Mapping[str, Any]) -> Any:
    """Return what a name stands for. `kind` is "name" or "function", for the message."""
    spelling = spelled(name, known)
    if spelling in known:
        return known[spelling]
    near = difflib.get_close_matches(name, known, n=1)
    hint = f"Did you mean '{near[0]}'? " if near else ""
    raise KvnError(f"the formula has the unknown {kind} '{name}'. {hint}Use {', '.join(known)}.")


def _condition(node: ast.AST, names: Names) -> np.ndarray:
    """Return an operand of and, or or not, which must be only 0 or 1.

    In 0.1*(x > 0) & (x < 1), the factor would otherwise be lost.
    """
    value = _value(node, names)
    if not np.isin(value, (0, 1)).all():
        raise KvnError(
            f"'and', 'or' and 'not' need conditions, but {ast.unparse(node)[:60]!r} is not only 0 "
            "or 1. Put brackets around the whole condition, as in 0.1*(x > 0 and x < 1)."
        )
    return value


def _comparison(node: ast.Compare, names: Names) -> np.ndarray:
    """Return where every test of a chain such as 0 < x < 1 holds."""
    sides = [_value(side, names) for side in (node.left, *node.comparators)]
    tests = (
        _OPERATORS[type(operator)](left, right)
        for operator, (left, right) in zip(node.ops, pairwise(sides), strict=True)
    )
    return reduce(np.logical_and, tests)


def _call(name: str, arguments: list[ast.expr], names: Names) -> np.ndarray:
    """Return the value of one of the `FUNCTIONS`."""
    function = _look_up("function", name, FUNCTIONS)
    if len(arguments) != function.argument_count:
        raise KvnError(
            f"{name}() must have {function.argument_count} argument(s), but has {len(arguments)}."
        )
    values = [_value(argument, names) for argument in arguments]
    return function.compute(*values)


def _value(node: ast.AST, names: Names) -> np.ndarray:
    """Return the value of a part of a tree, as floats."""
    result: Any
    match node:
        case ast.Constant(value=number):
            result = number
        case ast.Name(id=name):
            result = _look_up("name", name, names)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            result = 1 - _condition(operand, names)
        case ast.UnaryOp(op=op, operand=operand):
            result = _OPERATORS[type(op)](_value(operand, names))
        case ast.BinOp(left=left, op=op, right=right):
            result = _OPERATORS[type(op)](_value(left, names), _value(right, names))
        case ast.BoolOp(op=op, values=operands):
            conditions = (_condition(operand, names) for operand in operands)
            result = reduce(_OPERATORS[type(op)], conditions)
        case ast.Compare():
            result = _comparison(node, names)
        case ast.Call(func=ast.Name(id=name), args=arguments):
            result = _call(name, arguments, names)
    # Everything is a float, so no power can build a huge integer.
    return np.asarray(result, dtype=float)


def evaluate(formula: str | ast.AST, names: Mapping[str, Any]) -> np.ndarray:
    """Return the value of a formula.

    >>> float(evaluate("−2^3 + cos(π*x)", {"x": 0}))
    -7.0

    Args:
        formula: Its text, its tree from `parse`, or a part of that tree.
        names: The value of each name that it may use. One of them hides a constant of that name.

    Returns:
        Floats, broadcast over those arrays of `names` that it uses, and with no axis if it uses
        none. They may be inf or nan, without a warning.

    Raises:
        KvnError: If it is not a formula, has an unknown name, or misuses a function or a condition.
    """
    with np.errstate(all="ignore"):
        return _value(_tree_of(formula), {**CONSTANTS, **names})


def check(formula: str, names: Collection[str]) -> None:
    """Raise `KvnError` for what is wrong with a formula whatever the values of these names."""
    no_points = np.empty(0)
    evaluate(formula, dict.fromkeys(names, no_points))
