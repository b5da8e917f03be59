"""Reads the Fourier modes of a formula from its text, for grids too large to evaluate it on.

A formula is written as f(j) = Σ_k c_k·exp(2πi·k·j/N), over the cells j of a grid of N points, with
a sum over the axes in the exponent. A sine or a cosine that fits the box has the two modes ±k. Sums
add the coefficients, and products convolve them.
"""

import ast
from cmath import exp, pi
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import product

import numpy as np

from kvn_plasma.case.formula import evaluate, names_in, parse
from kvn_plasma.case.sections import AXES, Grid

#: The periods k of a mode on each axis.
Mode = tuple[int, ...]
#: The coefficient c_k of each mode.
Spectrum = dict[Mode, complex]

#: A formula with more modes than this is not a sum of a few waves.
_MOST_WAVE_MODES = 1024
#: The highest power of a sum of waves that is multiplied out.
_HIGHEST_WAVE_POWER = 16
#: A wave fits the box if its periods are whole to this tolerance, both absolute and relative.
_WHOLE_PERIOD_TOLERANCE = 1e-9


class _NotFewModesError(Exception):
    """The signal that a formula is not a sum of a few waves that fit the box."""


def _varies(node: ast.AST) -> bool:
    return bool(names_in(node, tuple(AXES)))


def _is_affine(node: ast.AST) -> bool:
    """Return whether a part of a formula is written as a constant plus multiples of x, y and z."""
    match node:
        case ast.UnaryOp(op=ast.USub() | ast.UAdd(), operand=operand):
            return _is_affine(operand)
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub(), right=right):
            return _is_affine(left) and _is_affine(right)
        case ast.BinOp(left=left, op=ast.Mult() | ast.Div(), right=right) if not _varies(right):
            return _is_affine(left)
        case ast.BinOp(left=left, op=ast.Mult(), right=right) if not _varies(left):
            return _is_affine(right)
    return isinstance(node, ast.Name) or not _varies(node)


def _sign(operator: ast.AST) -> int:
    return -1 if isinstance(operator, ast.USub | ast.Sub) else 1


def _sum_of(terms: Iterable[tuple[Mode, complex]]) -> Spectrum:
    """Add up the coefficients of each mode, and give up if they are too many or not finite."""
    total: Spectrum = defaultdict(complex)
    for mode, coefficient in terms:
        total[mode] += coefficient
        if len(total) > _MOST_WAVE_MODES or not np.isfinite(coefficient):
            raise _NotFewModesError
    return total


def _product_of(first: Spectrum, second: Spectrum) -> Spectrum:
    """Return the spectrum of a product, in which modes add and coefficients multiply."""

    def terms() -> Iterator[tuple[Mode, complex]]:
        for (k, c_k), (q, c_q) in product(first.items(), second.items()):
            k_plus_q = tuple(map(sum, zip(k, q, strict=True)))
            yield k_plus_q, c_k * c_q

    return _sum_of(terms())


class _SpectrumReader:
    """A reader of the spectra of formulas in one box.

    Args:
        grid: The grid whose box the waves must fit.
        constants: The values of the formulas' other names.
    """

    def __init__(self, grid: Grid, constants: Mapping[str, float]) -> None:
        self._grid = grid
        self._constants = constants
        self._mean_mode = (0,) * len(grid.points)

    def _value_at(self, node: ast.AST, cell: Sequence[int]) -> float:
        names = self._grid.names(cell)
        return float(evaluate(node, {**names, **self._constants}))

    def _first_value(self, node: ast.AST) -> float:
        """Return a part's value at the first cell, which is its only one if it does not vary."""
        return self._value_at(node, self._grid.first_cell)

    def _scaled(self, modes: Spectrum, factor: float) -> Spectrum:
        return _product_of(modes, {self._mean_mode: factor})

    def _wave(self, name: str, angle: ast.AST) -> Spectrum:
        """Return the spectrum of the sine or the cosine of an angle that `_is_affine`.

        With the angle φ at the first cell, c_k is exp(iφ)/2i or exp(iφ)/2, and c_-k its conjugate.
        """
        phase = self._first_value(angle)
        one_period_along_each_axis = np.diag(self._grid.points).tolist()
        periods = []
        for cell in one_period_along_each_axis:
            periods.append((self._value_at(angle, cell) - phase) / (2 * pi))
        tolerance = _WHOLE_PERIOD_TOLERANCE
        if not np.allclose(periods, np.round(periods), rtol=tolerance, atol=tolerance):
            raise _NotFewModesError
        mode = tuple(round(count) for count in periods)
        opposite_mode = tuple(-k for k in mode)
        coefficient = exp(1j * phase) / (2j if name == "sin" else 2)
        return _sum_of([(mode, coefficient), (opposite_mode, coefficient.conjugate())])

    def read(self, node: ast.AST) -> Spectrum:
        """Return the spectrum of a part of a formula, or raise `_NotFewModesError`."""
        if not _varies(node):
            return _sum_of([(self._mean_mode, self._first_value(node))])
        match node:
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as op, operand=operand):
                return self._scaled(self.read(operand), _sign(op))
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                signed_right = self._scaled(self.read(right), _sign(op))
                return _sum_of([*self.read(left).items(), *signed_right.items()])
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return _product_of(self.read(left), self.read(right))
            case ast.BinOp(left=left, op=ast.Div(), right=right) if not _varies(right):
                divisor = self._first_value(right)
                if divisor != 0:
                    return self._scaled(self.read(left), 1 / divisor)
            case ast.BinOp(left=left, op=ast.Pow(), right=right) if not _varies(right):
                power = self._first_value(right)
                if power.is_integer() and 1 <= power <= _HIGHEST_WAVE_POWER:
                    return reduce(_product_of, [self.read(left)] * int(power))
            case ast.Call(func=ast.Name(id="sin" | "cos" as name), args=[angle]):
                if _is_affine(angle):
                    return self._wave(name, angle)
        raise _NotFewModesError


def harmonics(formula: ast.expr, grid: Grid, constants: Mapping[str, float]) -> Spectrum | None:
    """Return the modes of a formula that is a sum of a few waves, and None for any other.

    Args:
        formula: Its tree. It may have sums, products and whole powers of sines and cosines that fit
            the box.
        grid: The grid of that box.
        constants: The values of the formula's other names.

    Returns:
        The coefficients, by modes of either sign, which may be higher than the grid can hold.
    """
    try:
        return dict(_SpectrumReader(grid, constants).read(formula))
    except _NotFewModesError:
        return None


def spectrum(
    formula: str, grid: Grid, parameters: Mapping[str, float] | None = None
) -> Spectrum | None:
    """Return a formula's `harmonics` as the grid has them, or None if it is no sum of a few waves.

    >>> {k: round(c.real, 3) for k, c in spectrum("cos(2*pi*x/Lx)^2", Grid(points=[10**9])).items()}
    {(2,): 0.25, (0,): 0.5, (999999998,): 0.25}

    Args:
        formula: Its text.
        grid: The grid, on whose cells modes that differ by its number of points are one.
        parameters: The values of the formula's other names.

    Returns:
        The coefficients, by modes with each k from 0 to points - 1.
    """
    modes = harmonics(parse(formula), grid, parameters or {})
    if modes is None:
        return None
    folded: Spectrum = defaultdict(complex)
    for mode, coefficient in modes.items():
        alias = tuple(k % points for k, points in zip(mode, grid.points, strict=True))
        folded[alias] += coefficient
    return dict(folded)
