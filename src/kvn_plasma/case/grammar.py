"""Parses the text of a formula into a tree of Python's `ast` nodes.

Python's own parser will not do: it binds ^, & and | otherwise than a physicist does, knows no
superscripts, and merges names such as ε and ϵ.

The method is precedence climbing: read one operand, and then take operators for as long as they
bind more tightly than the operator on its left. docs/input.md lists the operators.
"""

import ast
import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from kvn_plasma.errors import KvnError, warn
from kvn_plasma.support.files import LOOKALIKES

#: The length of the longest formula.
MOST_CHARACTERS = 1000
#: How deeply a formula's operations may be nested. The code that walks a tree is recursive.
MOST_DEPTH = 100
#: A whole number of up to this many digits stays an `int` in the tree. A float holds it exactly.
_MOST_INTEGER_DIGITS = 15
#: How many of the formulas that were last parsed keep their trees.
_CACHED_FORMULAS = 1024

_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
#: A name, such as `u_x` or `ε0`. It may hold combining accents, but no π and no raised digit.
NAME = re.compile(rf"[^\W\dπ{_RAISED_DIGITS}](?:[^\Wπ{_RAISED_DIGITS}]|[\u0300-\u036f])*")
#: Digits that may be grouped, such as `10_000`.
_DIGITS = "[0-9]+(?:_[0-9]+)*"
#: One token. The name of the group that matches is its kind, and what has no group is skipped.
_TOKEN = re.compile(
    r"\s+|#[^\n]*"  # white space, or a comment
    r"|(?P<based>0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+)"  # 0xff, 0o17 or 0b101
    rf"|(?P<number>(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})"  # 2, 2., 2.5 or .5
    rf"(?:[eE][+-]?{_DIGITS})?)"  # and perhaps e-3
    rf"|(?P<raised>[⁺⁻]?[{_RAISED_DIGITS}]+)"  # ² or ⁻³
    rf"|(?P<name>π|{NAME.pattern})"
    r"|(?P<mark>\*\*|[<>=!]=|&&|\|\||.)"  # **, <=, && or any other single character
)
#: A comment that holds arithmetic, such as `# drive + cos(x)`.
_COMMENT_WITH_TERM = re.compile("#.*[-+*/].*")


class _Binding(IntEnum):
    """How tightly an operator binds its operands, from the loosest to the tightest."""

    NONE = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    SIGN = 7
    POWER = 8


class _Operator(NamedTuple):
    """How tightly an operator binds, and the class of `ast` that stands for it."""

    binding: _Binding
    node: type


def _spellings(marks: str, binding: _Binding, node: type) -> dict[str, _Operator]:
    """Return one operator under each of its marks, which are separated by spaces."""
    return dict.fromkeys(marks.split(), _Operator(binding, node))


#: The operators between two values.
_INFIX = {
    **_spellings("or | ||", _Binding.OR, ast.Or),
    **_spellings("and & &&", _Binding.AND, ast.And),
    **_spellings("<", _Binding.COMPARISON, ast.Lt),
    **_spellings("<= ≤", _Binding.COMPARISON, ast.LtE),
    **_spellings(">", _Binding.COMPARISON, ast.Gt),
    **_spellings(">= ≥", _Binding.COMPARISON, ast.GtE),
    **_spellings("==", _Binding.COMPARISON, ast.Eq),
    **_spellings("!= ≠", _Binding.COMPARISON, ast.NotEq),
    **_spellings("+", _Binding.SUM, ast.Add),
    **_spellings("-", _Binding.SUM, ast.Sub),
    **_spellings("* × · ⋅", _Binding.PRODUCT, ast.Mult),
    **_spellings("/", _Binding.PRODUCT, ast.Div),
    **_spellings("%", _Binding.PRODUCT, ast.Mod),
    **_spellings("^ **", _Binding.POWER, ast.Pow),
}
#: The operators in front of one value.
_PREFIX = {
    "not": _Operator(_Binding.NOT, ast.Not),
    "+": _Operator(_Binding.SIGN, ast.UAdd),
    "-": _Operator(_Binding.SIGN, ast.USub),
}

#: The text of the token that follows the whole formula.
_END = ""
#: What to tell the user about a token that is out of place, by its text.
_ADVICE = {
    _END: "Match the brackets, and inside { } put quotes around a formula with a comma.",
    ")": "Match the brackets.",
    ",": "Write decimals with a point.",
    "|": "Write abs(x) for |x|.",
    "=": "Write == to compare.",
    ".": "Write functions with no prefix, as sin(x). For data, write {file: PATH}.",
    "(": "Write * between factors, and a function's power as sin(x)^2.",
}


class _Token(NamedTuple):
    """A number, a name or a mark in a formula."""

    #: The name of a group of `_TOKEN`, or "end".
    kind: str
    text: str
    #: The index of its first character in the formula.
    start: int


def _tokens(formula: str) -> list[_Token]:
    """Split a formula into tokens, of which the last stands for its end."""
    tokens = []
    for match in _TOKEN.finditer(formula.translate(LOOKALIKES)):
        if match.lastgroup:
            tokens.append(_Token(match.lastgroup, match[0], match.start()))
    tokens.append(_Token("end", _END, len(formula)))
    return tokens


def _constant(text: str) -> ast.Constant:
    """Return the node for the text of a number."""
    if text.isdecimal() and len(text) <= _MOST_INTEGER_DIGITS:
        return ast.Constant(int(text))
    return ast.Constant(float(text))


def _advice_for(token: _Token) -> str:
    """Return the likeliest remedy for a token that is out of place."""
    if token.text in _ADVICE:
        return _ADVICE[token.text]
    if token.text in ("i", "j"):
        return "Values are real, so write a complex field as two real ones."
    if token.kind in ("name", "number"):
        return "Write * between factors, and no unit."
    return "Use numbers, names, + - * / ^, comparisons and functions such as sin(x)."


class _Parser:
    """A reader of one formula, which goes from left to right and looks one token ahead.

    Args:
        formula: The text to read.
    """

    def __init__(self, formula: str) -> None:
        self._formula = formula
        self._remaining = iter(_tokens(formula))
        self._next = next(self._remaining)

    def _take(self) -> str:
        """Move past the next token, and return its text."""
        text = self._next.text
        self._next = next(self._remaining)
        return text

    def _refusal(self) -> KvnError:
        """Return the error for a next token that cannot stand where it does."""
        token = self._next
        before = self._formula[: token.start][-30:].strip()
        what = f"has {token.text[:30]!r}" if token.text else "ends"
        where = f"after {before!r}" if before else "at its start"
        return KvnError(
            f"{self._formula[:60]!r} is not a formula: it {what} {where}. {_advice_for(token)}"
        )

    def expect(self, text: str) -> None:
        """Move past the next token if it has this text, and otherwise refuse the formula."""
        if self._next.text != text:
            raise self._refusal()
        if text != _END:
            self._take()

    def _arguments(self) -> list[ast.expr]:
        """Read the arguments of a function, with the brackets around them."""
        self.expect("(")
        arguments = []
        while self._next.text != ")":
            arguments.append(self.expression())
            if self._next.text != ")":
                self.expect(",")
        self.expect(")")
        return arguments

    def _operand(self) -> ast.expr:
        """Read a number, a name, a call, a formula in brackets, or a prefix and its operand."""
        token = self._next
        if token.text in _PREFIX:
            operator = _PREFIX[self._take()]
            return ast.UnaryOp(operator.node(), self.expression(operator.binding))
        if token.kind == "number":
            return _constant(self._take())
        if token.kind == "based":
            number = int(self._take(), base=0)
            return _constant(str(number))
        if token.text == "(":
            self._take()
            inner = self.expression()
            self.expect(")")
            return inner
        if token.kind != "name" or token.text in _INFIX:
            raise self._refusal()
        name = ast.Name(self._take().replace("π", "pi"), ast.Load())
        if self._next.text == "(":
            return ast.Call(name, self._arguments(), [])
        return name

    def expression(self, above: _Binding = _Binding.NONE) -> ast.expr:
        """Read an expression, for as long as its operators bind more tightly than `above`."""
        tree = self._operand()
        if self._next.kind == "raised":
            exponent = unicodedata.normalize("NFKC", self._take()).translate(LOOKALIKES)
            tree = ast.BinOp(tree, ast.Pow(), _constant(exponent))
        comparison = None  # the last one that this loop made, which a further one may continue
        while self._next.text in _INFIX and _INFIX[self._next.text].binding > above:
            binding, node = _INFIX[self._take()]
            # Powers group from the right, as 2^3^2 = 2^(3^2). All else groups from the left.
            right = self.expression(_Binding.SIGN if binding == _Binding.POWER else binding)
            if binding in (_Binding.OR, _Binding.AND):
                tree = ast.BoolOp(node(), [tree, right])
            elif binding != _Binding.COMPARISON:
                tree = ast.BinOp(tree, node(), right)
            elif comparison is tree:  # as in 0 < x < 1
                comparison.ops.append(node())
                comparison.comparators.append(right)
            else:
                comparison = ast.Compare(tree, [node()], [right])
                tree = comparison
        return tree


def _is_too_deep(tree: ast.expr) -> bool:
    """Return whether a tree's operations are nested more than `MOST_DEPTH` deep."""
    level: list[ast.AST] = [tree]
    for _ in range(MOST_DEPTH + 2):  # the last level holds operators, not values
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    return bool(level)


@lru_cache(maxsize=_CACHED_FORMULAS)
def parse(formula: str) -> ast.expr:
    """Return the tree of a formula. It is shared between callers, so it must not be changed.

    >>> ast.unparse(parse("x < −2 | x > 10²³"))
    'x < -2 or x > 10 ** 23'

    Raises:
        KvnError: If the text is not a formula, or is too long or too deeply nested.
    """
    if len(formula) > MOST_CHARACTERS:
        raise KvnError(f"the formula is over {MOST_CHARACTERS} characters. Use a data file.")
    comment = _COMMENT_WITH_TERM.search(formula)
    if comment:  # YAML may have folded a line into it
        warn(f"{comment[0][:40]!r} is read as a comment. If it holds a term, move the comment out.")

    too_deep = KvnError(f"the formula is over {MOST_DEPTH} operations deep. Use a data file.")
    parser = _Parser(formula)
    try:
        tree = parser.expression()
    except RecursionError:
        raise too_deep from None
    parser.expect(_END)
    if _is_too_deep(tree):
        raise too_deep
    return tree
