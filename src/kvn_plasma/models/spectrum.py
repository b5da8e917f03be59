"""The Fourier modes of a formula, read from its text, for grids too large to evaluate it on."""

import ast
from cmath import exp, pi
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import product

import numpy as np

from kvn_plasma.case.formula import evaluate, names_in, parse
from kvn_plasma.case.model import AXES, Grid

#: Coefficients of exp(2πi·k·cell/points), by k.
Spectrum = dict[tuple[int, ...], complex]
MOST_MODES, HIGHEST_POWER = 1024, 16


class _NotFewModesError(Exception):
    pass


def _varies(node: ast.AST) -> bool:
    return bool(names_in(node, tuple(AXES)))


def _affine(node: ast.AST) -> bool:
    match node:
        case ast.UnaryOp(op=ast.USub() | ast.UAdd(), operand=operand):
            return _affine(operand)
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub(), right=right):
            return _affine(left) and _affine(right)
        case ast.BinOp(left=left, op=ast.Mult() | ast.Div(), right=right) if not _varies(right):
            return _affine(left)
        case ast.BinOp(left=left, op=ast.Mult(), right=right) if not _varies(left):
            return _affine(right)
    return isinstance(node, ast.Name) or not _varies(node)


class _Reader:
    def __init__(self, grid: Grid, parameters: Mapping[str, float]) -> None:
        self._parameters = parameters
        self._grid, self._zero = grid, (0,) * len(grid.points)

    def _at(self, node: ast.AST, cell: Iterable[int] = ()) -> float:
        names = self._grid.names(tuple(cell) or self._zero)
        return float(evaluate(node, {**names, **self._parameters}))

    def _sum(self, terms: Iterable[tuple[Iterable[int], complex]]) -> Spectrum:
        total: Spectrum = defaultdict(complex)
        for k, c in terms:
            total[tuple(k)] += c
            if len(total) > MOST_MODES or not np.isfinite(c):
                raise _NotFewModesError
        return total

    def _times(self, first: Spectrum, second: Spectrum) -> Spectrum:
        pairs = product(first.items(), second.items())
        return self._sum((map(sum, zip(k, q, strict=True)), c * d) for (k, c), (q, d) in pairs)

    def _wave(self, name: str, angle: ast.AST) -> Spectrum:
        start, periods = self._at(angle), np.diag(self._grid.points).tolist()
        turns = [(self._at(angle, cell) - start) / (2 * pi) for cell in periods]
        if not np.allclose(turns, np.round(turns), rtol=1e-9, atol=1e-9):
            raise _NotFewModesError
        k, c = [round(turn) for turn in turns], exp(1j * start) / (2j if name == "sin" else 2)
        return self._sum([(k, c), ([-n for n in k], c.conjugate())])

    def read(self, node: ast.AST) -> Spectrum:
        if not _varies(node):
            return self._sum([(self._zero, self._at(node))])
        match node:
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as op, operand=operand):
                return self._times(self.read(operand), {self._zero: _sign(op)})
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                signed = self._times(self.read(right), {self._zero: _sign(op)})
                return self._sum([*self.read(left).items(), *signed.items()])
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return self._times(self.read(left), self.read(right))
            case ast.BinOp(left=left, op=ast.Div(), right=right) if not _varies(right):
                if divisor := self._at(right):
                    return self._times(self.read(left), {self._zero: 1 / divisor})
            case ast.BinOp(left=left, op=ast.Pow(), right=right) if not _varies(right):
                if (power := self._at(right)) in range(1, HIGHEST_POWER + 1):
                    return reduce(self._times, [self.read(left)] * int(power))
            case ast.Call(func=ast.Name(id="sin" | "cos" as name), args=[angle]) if _affine(angle):
                return self._wave(name, angle)
        raise _NotFewModesError


def _sign(operator: ast.AST) -> int:
    return -1 if isinstance(operator, ast.USub | ast.Sub) else 1


def harmonics(formula: ast.expr, grid: Grid, constants: Mapping[str, float]) -> Spectrum | None:
    """The modes in the box of sums, products and whole powers of sines and cosines that fit it.

    None for any other formula.
    """
    try:
        return dict(_Reader(grid, constants).read(formula))
    except _NotFewModesError:
        return None


def spectrum(
    formula: str, grid: Grid, parameters: Mapping[str, float] | None = None
) -> Spectrum | None:
    """A formula's `harmonics` as the grid has them, with each k from 0 to points - 1.

    >>> {k: round(c.real, 3) for k, c in spectrum("cos(2*pi*x/Lx)^2", Grid(points=[10**9])).items()}
    {(2,): 0.25, (0,): 0.5, (999999998,): 0.25}
    """
    if (modes := harmonics(parse(formula), grid, parameters or {})) is None:
        return None
    folded: Spectrum = defaultdict(complex)
    for k, c in modes.items():
        folded[tuple(n % points for n, points in zip(k, grid.points, strict=True))] += c
    return dict(folded)
