"""Finds evenly spaced points that see every feature of a case's formulas, whatever its grid is.

A sum of a few waves needs 2k + 1 points on an axis where its highest mode is k. For any other
formula, the points are doubled on each axis on which `features` finds that they may miss something.
"""

import ast
from collections.abc import Iterable, Mapping, Sequence
from math import prod, sqrt

import numpy as np

from kvn_plasma.case.formula import names_in
from kvn_plasma.case.sections import AXES, Grid
from kvn_plasma.core.sight import Sight
from kvn_plasma.models.features import SEEING_POINTS, FormulaOnPoints, varying_parts
from kvn_plasma.models.spectrum import harmonics

#: The search starts from this many points on each axis that a formula names.
_FIRST_POINTS = 16
#: The most points on one axis, at which a formula still takes a fraction of a second.
_MOST_AXIS_POINTS = 2**20
#: The most points in all, for the same reason.
_MOST_SIGHT_POINTS = 2**21
#: On each axis the points lie this share of a step from the box's own, so that none falls on a
#: round number or a diagonal.
_OFFSETS = (sqrt(0.5), sqrt(0.3), sqrt(0.2))


def _is_affordable(points: Sequence[int]) -> bool:
    return max(points, default=1) <= _MOST_AXIS_POINTS and prod(points) <= _MOST_SIGHT_POINTS


def _capped(key: str, points: Sequence[int]) -> Sight:
    """Return the sight of a key that needs these points, with the longest axes halved to fit."""
    if _is_affordable(points):
        return Sight(tuple(points), hidden="")
    fewer = list(points)
    while not _is_affordable(fewer):
        longest = fewer.index(max(fewer))
        fewer[longest] = (fewer[longest] + 1) // 2
    count = " x ".join(f"{n:,}" for n in fewer if n > 1)
    return Sight(tuple(fewer), hidden=f"{key} has a feature too narrow for {count} points to see")


def _line_of_points(count: int, offset: float) -> np.ndarray:
    """Return one axis's points as shares of the box, with a few more past each of its ends."""
    if count == 1:
        return np.full(1, offset)
    return (np.arange(-SEEING_POINTS, count + SEEING_POINTS) + offset) / count


def _coarse_axes(
    parts: list[ast.AST], grid: Grid, constants: Mapping[str, float], points: list[int]
) -> set[int]:
    """Return the axes on which these points may miss a feature of a formula's varying parts."""
    lines = [_line_of_points(n, offset) for n, offset in zip(points, _OFFSETS, strict=False)]
    shares = np.ix_(*lines)  # each along its own array axis
    cells = [share * n for share, n in zip(shares, grid.points, strict=True)]
    edges = []
    for share in shares:
        edges += [share, 1 - share]
    names = {**grid.names(cells), **constants}
    return FormulaOnPoints(parts, names, edges).coarse_axes()


def sight_of(key: str, formula: ast.expr, grid: Grid, constants: Mapping[str, float]) -> Sight:
    """Return the points that see every feature of one formula.

    >>> from kvn_plasma.case.formula import parse
    >>> sight_of("initial.u", parse("exp(-(x/0.1)^2)"), Grid(points=[8, 8], length=[100]), {})
    Sight(points=(2048, 1), hidden='')

    Args:
        key: What the formula is called, for the clause that says that a feature is hidden.
        formula: Its tree.
        grid: The grid whose box is looked at. The result does not depend on its own points, unless
            the formula names them.
        constants: The values of the formula's other names.
    """
    axes = AXES[: len(grid.points)]
    modes = harmonics(formula, grid, constants)
    if modes is not None:
        highest_modes = [max(abs(k[axis]) for k in modes) for axis in range(len(axes))]
        return _capped(key, [2 * highest + 1 for highest in highest_modes])

    named_axes = names_in(formula, tuple(axes))
    parts = varying_parts(formula, set(axes))
    points = [_FIRST_POINTS if axis in named_axes else 1 for axis in axes]
    while _is_affordable(points):
        coarse = _coarse_axes(parts, grid, constants, points)
        if not coarse:
            break
        for axis in coarse:
            points[axis] *= 2
    return _capped(key, points)


def joint_sight(sights: Iterable[tuple[str, Sight]], axes: int) -> Sight:
    """Return one set of points that sees several formulas.

    Args:
        sights: The key and the sight of each formula.
        axes: The number of the grid's axes.

    Returns:
        The most points that any of them needs on each axis, as far as that is affordable, with the
        first feature that is hidden.
    """
    joint = Sight((1,) * axes, hidden="")
    for key, sight in sights:
        needed = [max(ours, its) for ours, its in zip(joint.points, sight.points, strict=False)]
        both = _capped(key, needed)
        joint = Sight(both.points, hidden=joint.hidden or sight.hidden or both.hidden)
    return joint
