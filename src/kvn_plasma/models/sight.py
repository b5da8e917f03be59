"""The evenly spaced points that see every feature of a case's formulas, whatever its grid is."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from math import prod, sqrt

import numpy as np

from kvn_plasma.case.formula import names_in
from kvn_plasma.case.model import AXES, Grid
from kvn_plasma.core.lattice import Sight
from kvn_plasma.models.features import SEVERAL, Look, parts_of
from kvn_plasma.models.spectrum import harmonics

__all__ = ["Sight", "sight_of", "together"]

#: The search starts from this many points on each axis that a formula names.
FIRST_POINTS = 16
#: The most points on an axis, and in all, at which a formula still takes a fraction of a second.
MOST_POINTS, MOST_CELLS = 2**20, 2**21
#: On each axis the points lie this share of a step from the box's own, so that none falls on a
#: round number or a diagonal.
OFFSETS = (sqrt(0.5), sqrt(0.3), sqrt(0.2))


def _fits(points: Sequence[int]) -> bool:
    return max(points, default=1) <= MOST_POINTS and prod(points) <= MOST_CELLS


def _capped(key: str, points: Sequence[int]) -> Sight:
    """The sight of a key that needs these points, with the longest axes halved until they fit."""
    if _fits(points):
        return Sight(tuple(points), "")
    fewer = list(points)
    while not _fits(fewer):
        longest = fewer.index(max(fewer))
        fewer[longest] = (fewer[longest] + 1) // 2
    count = " x ".join(f"{n:,}" for n in fewer if n > 1)
    return Sight(tuple(fewer), f"{key} has a feature too narrow for {count} points to see")


def _look(
    parts: list[ast.AST], grid: Grid, constants: Mapping[str, float], points: list[int]
) -> Look:
    lines = (
        (np.arange(-SEVERAL, n + SEVERAL) + offset) / n if n > 1 else np.full(1, offset)
        for n, offset in zip(points, OFFSETS, strict=False)
    )
    shares = np.ix_(*lines)
    cells = [share * n for share, n in zip(shares, grid.points, strict=True)]
    edges = [edge for share in shares for edge in (share, 1 - share)]
    return Look(parts, {**grid.names(cells), **constants}, edges)


def sight_of(key: str, formula: ast.expr, grid: Grid, constants: Mapping[str, float]) -> Sight:
    """The sight of one formula in a grid's box. `constants` has its other names.

    >>> from kvn_plasma.case.formula import parse
    >>> sight_of("initial.u", parse("exp(-(x/0.1)^2)"), Grid(points=[8, 8], length=[100]), {})
    Sight(points=(2048, 1), hidden='')
    """
    axes = AXES[: len(grid.points)]
    if (modes := harmonics(formula, grid, constants)) is not None:
        return _capped(key, [2 * max(abs(k[axis]) for k in modes) + 1 for axis in range(len(axes))])
    named, parts = names_in(formula, tuple(axes)), parts_of(formula, set(axes))
    points = [FIRST_POINTS if axis in named else 1 for axis in axes]
    while _fits(points) and (coarse := _look(parts, grid, constants, points).coarse_axes()):
        points = [2 * n if axis in coarse else n for axis, n in enumerate(points)]
    return _capped(key, points)


def together(sights: Iterable[tuple[str, Sight]], axes: int) -> Sight:
    """The sight of several keys on one set of points."""
    joint = Sight((1,) * axes, "")
    for key, sight in sights:
        both = _capped(key, list(map(max, joint.points, sight.points)))
        joint = Sight(both.points, joint.hidden or sight.hidden or both.hidden)
    return joint
