"""The value of a formula, from a table of names and a short list of operations."""

import ast
import difflib
import unicodedata
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from typing import Any

import numpy as np

from kvn_plasma.case.grammar import MOST_CHARACTERS, MOST_DEPTH, parse
from kvn_plasma.errors import KvnError

__all__ = ["MOST_CHARACTERS", "MOST_DEPTH", "check", "evaluate", "names_in", "parse"]

CONSTANTS = {"pi": np.pi, "e": np.e}
_PLAIN = "sin cos tan sinh cosh tanh arcsin arccos arctan exp log log10 sqrt abs sign floor ceil"
#: Each function with the number of its arguments.
FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    **{name: (getattr(np, name), 1) for name in _PLAIN.split()},
    **{f"a{name}": (getattr(np, f"arc{name}"), 1) for name in ("sin", "cos", "tan")},
    **{name: (getattr(np, name), 2) for name in ("arctan2", "hypot", "minimum", "maximum")},
    "sech": (lambda value: 1 / np.cosh(value), 1),
    "round": (np.rint, 1),
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
    "where": (np.where, 3),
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


def _plain(name: str) -> str:
    """The same for µ and μ, or x and an italic x. A raised letter is not a plain one."""
    raised = any("super" in unicodedata.decomposition(letter) for letter in name)
    return name if raised else unicodedata.normalize("NFKC", name).replace("π", "pi")


def spelled(name: str, known: Collection[str]) -> str:
    """`name` as `known` spells it: itself, or else the only one that looks like it."""
    alike = [] if name in known else [other for other in known if _plain(other) == _plain(name)]
    return alike[0] if len(alike) == 1 else name


def names_in(formula: str | ast.AST, known: Collection[str]) -> set[str]:
    """Those of `known` whose values the formula uses."""
    nodes = list(ast.walk(parse(formula) if isinstance(formula, str) else formula))
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    names = (node.id for node in nodes if isinstance(node, ast.Name) and node not in called)
    return {spelled(name, known) for name in names} & set(known)


def _look_up(kind: str, name: str, known: Mapping[str, Any]) -> Any:
    if (found := spelled(name, known)) in known:
        return known[found]
    near = difflib.get_close_matches(name, known, n=1)
    hint = f"Did you mean '{near[0]}'? " if near else ""
    raise KvnError(f"the formula has the unknown {kind} '{name}'. {hint}Use {', '.join(known)}.")


def _condition(node: ast.AST, names: Mapping[str, Any]) -> np.ndarray:
    """In 0.1*(x > 0) & (x < 1), the factor would be lost."""
    value = _value(node, names)
    if not np.isin(value, (0, 1)).all():
        raise KvnError(
            f"'and', 'or' and 'not' need conditions, but {ast.unparse(node)[:60]!r} is not only 0 "
            "or 1. Put brackets around the whole condition, as in 0.1*(x > 0 and x < 1)."
        )
    return value


def _value(node: ast.AST, names: Mapping[str, Any]) -> np.ndarray:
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
        case ast.BoolOp(op=op, values=values):
            result = reduce(_OPERATORS[type(op)], (_condition(value, names) for value in values))
        case ast.Compare(ops=ops):
            sides = [_value(side, names) for side in (node.left, *node.comparators)]
            tests = (_OPERATORS[type(op)](*sides[k : k + 2]) for k, op in enumerate(ops))
            result = reduce(np.logical_and, tests)
        case ast.Call(func=ast.Name(id=name), args=arguments):
            function, count = _look_up("function", name, FUNCTIONS)
            if len(arguments) != count:
                raise KvnError(f"{name}() must have {count} argument(s), but has {len(arguments)}.")
            result = function(*(_value(argument, names) for argument in arguments))
    # Everything is a float, so no power can build a huge integer.
    return np.asarray(result, dtype=float)


def evaluate(formula: str | ast.AST, names: Mapping[str, Any]) -> np.ndarray:
    """The value of a formula, or of a part of its tree, broadcast over the arrays in `names`.

    One of `names` hides a constant of the same name.

    >>> float(evaluate("−2^3 + cos(π*x)", {"x": 0}))
    -7.0
    """
    with np.errstate(all="ignore"):
        return _value(
            parse(formula) if isinstance(formula, str) else formula, {**CONSTANTS, **names}
        )


def check(formula: str, names: Collection[str]) -> None:
    """Refuse what is wrong whatever the values of the names."""
    evaluate(formula, dict.fromkeys(names, np.empty(0)))
