"""Judges whether evenly spaced points can miss a feature of a formula.

Sums and products make no fine detail: functions, quotients and conditions do. So each of those is
judged by itself, from the inside out, and by its argument where it can be. The argument of a narrow
pulse is a wide parabola, which shows where the pulse is even if no point touches it.

A *level* is a function of space whose zeros are where a formula jumps or has a kink, as x - 1 is
for x > 1. Values are arrays with an axis for each of the grid's, of length 1 where they do not
vary. Each test gives the *coarse axes*: the indices of those axes that need more points.
"""

import ast
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.formula import FUNCTIONS, Names, evaluate, spelled

#: A feature is seen if it covers this many points in a row.
SEEING_POINTS = 3
#: Functions vary on a scale of 1 in their argument, so it may change by this between neighbours.
_LARGEST_ARGUMENT_STEP = 1.0
#: The top of a peak, which must be seen, is this share of its height.
_PEAK_TOP_SHARE = 0.25
#: A power p narrows a smooth peak by about √p. Up to this p, that is less than `SEEING_POINTS`.
_MILD_POWER = 8
#: Jumps within this share of the box are one, and a number below this share of another is 0.
_SAME_SHARE = 1e-10
#: An angle that turns by more radians than this between neighbours is at its centre or at its cut.
_SUDDEN_TURN = 0.1

#: The functions that vary for every argument.
_WAVES = ("sin", "cos", "tan")
#: The functions that vary where their argument is nearest 0.
_FRONTS = ("exp", "tanh", "sech", "cosh", "sinh", "arctan", "atan")
#: The functions that give a distance, which may be 0 at a single point.
_DISTANCES = ("abs", "sqrt", "hypot")


class _Jump(NamedTuple):
    """The steps along one axis that cross a jump. They are left out when slopes are judged."""

    axis: int
    #: Whether each step from a point to the next crosses it.
    is_crossed: np.ndarray


def varying_parts(tree: ast.AST, axes: set[str]) -> list[ast.AST]:
    """Return the parts of a formula that vary in space, each after those that it is made of.

    Args:
        tree: The formula.
        axes: The names of the coordinates.
    """
    if isinstance(tree, ast.Name):
        return [tree] if spelled(tree.id, axes) in axes else []
    inner = []
    for child in ast.iter_child_nodes(tree):
        inner += varying_parts(child, axes)
    return [*inner, tree] if inner else []


def _varying_axes(values: np.ndarray) -> list[int]:
    return [axis for axis, count in enumerate(values.shape) if count > 1]


def _sliced(values: np.ndarray, axis: int, start: int, stop: int | None) -> np.ndarray:
    """Return values[start:stop] along one axis."""
    earlier_axes = (slice(None),) * axis
    return values[*earlier_axes, start:stop]


def _flips(side: np.ndarray, axis: int) -> np.ndarray:
    """Return whether booleans change in each step along an axis."""
    return _sliced(side, axis, 0, -1) != _sliced(side, axis, 1, None)


def _jumps_between(side: np.ndarray) -> list[_Jump]:
    """Return the jumps, on each axis, between where `side` is true and where it is false."""
    return [_Jump(axis, _flips(side, axis)) for axis in _varying_axes(side)]


def _narrow_axes(region: np.ndarray) -> set[int]:
    """Return the axes along which a region that is not empty is nowhere `SEEING_POINTS` wide."""
    if not region.any():
        return set()
    narrow = set()
    for axis in _varying_axes(region):
        starts = region.shape[axis] - SEEING_POINTS + 1
        shifted = [_sliced(region, axis, shift, starts + shift) for shift in range(SEEING_POINTS)]
        starts_wide_run = reduce(np.logical_and, shifted)
        if not starts_wide_run.any():
            narrow.add(axis)
    return narrow


def _nearest_zero(values: np.ndarray) -> np.ndarray:
    """Return the inner points that are no farther from 0 than any neighbour, as (axes, points)."""
    distance = abs(values)
    axes = _varying_axes(values)
    inner = tuple(slice(1, -1) if axis in axes else slice(None) for axis in range(values.ndim))
    is_nearest = np.isfinite(distance[inner])
    for axis in axes:
        for before_or_after in (slice(0, -2), slice(2, None)):
            neighbours = (*inner[:axis], before_or_after, *inner[axis + 1 :])
            is_nearest &= distance[inner] <= distance[neighbours]
    first_inner_point = [1 if axis in axes else 0 for axis in range(values.ndim)]
    return (np.argwhere(is_nearest) + first_inner_point).T


def _moved(points: np.ndarray, axis: int, by: int) -> np.ndarray:
    """Return indices of shape (axes, points), moved along one axis."""
    moved = points.copy()
    moved[axis] += by
    return moved


def _crossing(level: np.ndarray, axis: int) -> np.ndarray:
    """Return where a straight line through each step of a level is 0, as a share of that step."""
    return -_sliced(level, axis, 0, -1) / np.diff(level, axis=axis)


def _unseen_gap(first: np.ndarray, second: np.ndarray, second_is_edge: bool = False) -> set[int]:
    """Return the axes along which the gap between the zeros of two levels is not seen.

    If the second is an edge of the box, only the side on which it is above 0 matters.
    """
    shared = set(_varying_axes(first)) & set(_varying_axes(second))
    if not shared:
        return set()
    sides_of_first = (first > 0, first <= 0)
    second_above = [side & (second > 0) for side in sides_of_first]
    second_below = [side & (second <= 0) for side in sides_of_first]
    regions = second_above + second_below
    coarse = set()
    for region in second_above if second_is_edge else regions:
        coarse |= shared & _narrow_axes(region)

    # In 2D or 3D the two surfaces of zeros may cross, and the gap is then arbitrarily narrow near
    # the crossing. So if points fall in three of the four regions, the test below is skipped.
    occupied_regions = sum(region.any() for region in regions)
    if occupied_regions > 2 and len(_varying_axes(regions[0])) > 1:
        return coarse
    # Two zeros within one step have an unseen gap, unless they are the same zero.
    for axis in shared:
        both_cross = _flips(first > 0, axis) & _flips(second > 0, axis)
        if both_cross.any():
            gaps = abs(_crossing(first, axis) - _crossing(second, axis))
            if (gaps[both_cross] > _SAME_SHARE * first.shape[axis]).any():
                coarse.add(axis)
    return coarse


def _judge_peaks(values: np.ndarray) -> set[int]:
    """Judge a function with long tails, whose highest and lowest points show its peaks."""
    finite = values[np.isfinite(values)]
    if not finite.size or np.ptp(finite) <= _SAME_SHARE * abs(finite).max():
        return set()
    top_height = _PEAK_TOP_SHARE * np.ptp(finite)
    near_highest = values > finite.max() - top_height
    near_lowest = values < finite.min() + top_height
    return _narrow_axes(near_highest) | _narrow_axes(near_lowest)


class FormulaOnPoints:
    """A formula on one set of points, which reach `SEEING_POINTS` steps past each end of the box.

    Args:
        parts: The formula's `varying_parts`.
        names: The value of each name that it uses. Each coordinate lies along its own array axis.
        edges: Levels that are 0 at the ends of the box, and above 0 in it.
    """

    def __init__(self, parts: list[ast.AST], names: Names, edges: list[np.ndarray]) -> None:
        self._parts = parts
        self._names = names
        self._edges = edges
        #: The levels of all the jumps and kinks that have been seen.
        self._levels: list[np.ndarray] = []
        #: The jumps in the arguments of the part that is being judged.
        self._argument_jumps: list[_Jump] = []
        #: The jumps that this part makes itself.
        self._own_jumps: list[_Jump] = []

    def coarse_axes(self) -> set[int]:
        """Return the axes on which the innermost part that may be missed needs more points.

        They are none if the points see every feature.
        """
        jumps_of: dict[ast.AST, list[_Jump]] = {}
        for part in self._parts:
            self._argument_jumps = []
            for argument in ast.iter_child_nodes(part):
                self._argument_jumps += jumps_of.get(argument, [])
            self._own_jumps = []
            with np.errstate(all="ignore"):
                for coarse in self._judge(part):
                    if coarse:
                        return coarse
            jumps_of[part] = self._argument_jumps + self._own_jumps
        return set()

    def _values(self, node: ast.AST) -> np.ndarray:
        return evaluate(node, self._names)

    def _varies(self, node: ast.AST) -> bool:
        return node in self._parts

    def _judge(self, part: ast.AST) -> Iterator[set[int]]:
        """Yield the coarse axes of each test that one part needs. A sum or a product needs none."""
        match part:
            case ast.Call(func=ast.Name(id=name), args=arguments):
                yield from self._judge_call(part, spelled(name, FUNCTIONS), arguments)
            case ast.Compare(left=first, ops=tests, comparators=others):
                for test, (left, right) in zip(tests, pairwise([first, *others]), strict=True):
                    is_equality = isinstance(test, ast.Eq | ast.NotEq)
                    yield self._judge_comparison(left, right, is_equality)
            case ast.BinOp(left=left, op=ast.Mod(), right=right):
                yield from self._judge_stairs(self._values(left) / self._values(right))
            case ast.BinOp(op=ast.Div(), right=divisor) if self._varies(divisor):
                yield self._judge_quotient(part, divisor)
            case ast.BinOp(left=base, op=ast.Pow(), right=exponent) if self._varies(exponent):
                # a^b is exp(b·log(a)).
                yield self._judge_front(self._values(exponent) * np.log(self._values(base)))
            case ast.BinOp(left=base, op=ast.Pow(), right=exponent):
                power = float(self._values(exponent))
                if power < 0:
                    yield self._judge_quotient(part, base)
                elif power > _MILD_POWER:
                    size = abs(self._values(base))
                    yield _judge_peaks((size / np.nanmax(size)) ** power)

    def _judge_call(
        self, part: ast.AST, name: str, arguments: list[ast.expr]
    ) -> Iterator[set[int]]:
        """Yield the coarse axes of each test that the call of a function needs."""
        first = arguments[0]
        if name in _WAVES:
            yield self._judge_wave(self._values(first))
        elif name in _FRONTS:
            yield self._judge_front(self._values(first))
        elif name in ("floor", "ceil"):
            yield from self._judge_stairs(self._values(first))
        elif name == "round":
            yield from self._judge_stairs(self._values(first) + 0.5)
        elif name == "sign":
            yield self._judge_jump(self._values(first))
        elif name in ("min", "max", "minimum", "maximum"):
            yield self._judge_comparison(first, arguments[1], is_equality=False)
        elif name == "arctan2":  # it needs no test, but its cut is a jump for the parts around it
            angle = self._values(part)
            for axis in _varying_axes(angle):
                turns_suddenly = abs(np.diff(angle, axis=axis)) > _SUDDEN_TURN
                self._own_jumps.append(_Jump(axis, turns_suddenly))

    def _steps(self, values: np.ndarray, axis: int) -> np.ndarray:
        """Return the size of the change between neighbours, with 0 across an argument's jump."""
        steps = abs(np.diff(values, axis=axis))
        for jump in self._argument_jumps:
            if jump.axis != axis:
                continue
            # Where the values are constant along another axis, a step must cross on all of it.
            constant_axes = set(_varying_axes(jump.is_crossed)) - set(_varying_axes(values))
            is_crossed = jump.is_crossed.all(axis=tuple(constant_axes), keepdims=True)
            steps[np.broadcast_to(is_crossed, steps.shape)] = 0
        return steps

    def _steps_at(self, values: np.ndarray, axis: int, points: np.ndarray) -> np.ndarray:
        """Return the larger change from each of some inner points to its two neighbours."""
        steps = self._steps(values, axis)
        to_next = steps[*points]
        from_previous = steps[*_moved(points, axis, -1)]
        return np.maximum(to_next, from_previous)

    def _slopes_through_zero(self, level: np.ndarray, axis: int) -> bool:
        """Return whether a level changes sign along an axis other than by an argument's jump."""
        return bool(self._steps(level, axis)[_flips(level > 0, axis)].any())

    def _judge_wave(self, angle: np.ndarray) -> set[int]:
        """Judge a function that varies for every argument, as the sine does."""
        coarse = set()
        for axis in _varying_axes(angle):
            if (self._steps(angle, axis) > _LARGEST_ARGUMENT_STEP).any():
                coarse.add(axis)
        return coarse

    def _judge_front(self, argument: np.ndarray) -> set[int]:
        """Judge a function that varies where its argument is nearest 0, as tanh and exp(-x²) do."""
        centres = _nearest_zero(argument)
        coarse = set()
        for axis in _varying_axes(argument):
            if (self._steps_at(argument, axis, centres) > _LARGEST_ARGUMENT_STEP).any():
                coarse.add(axis)
        return coarse

    def _judge_stairs(self, argument: np.ndarray) -> Iterator[set[int]]:
        """Judge a function that jumps at each whole number: by its period, and by its jumps."""
        yield self._judge_wave(np.pi * argument)
        if any(self._steps(argument, axis).any() for axis in _varying_axes(argument)):
            zigzag = np.arcsin(np.sin(np.pi * argument))  # straight through its zeros
            yield self._judge_jump(zigzag)

    def _judge_quotient(self, part: ast.AST, divisor: ast.AST) -> set[int]:
        """Judge a quotient by its peaks. A pole where the divisor changes sign counts as a jump."""
        is_positive = self._values(divisor) > 0
        if is_positive.all() or not is_positive.any():
            return _judge_peaks(self._values(part))
        self._own_jumps += _jumps_between(is_positive)
        return set()

    def _has_varying_divisor(self) -> bool:
        """Return whether the formula anywhere divides by a function of space."""
        operations = (part for part in self._parts if isinstance(part, ast.BinOp))
        return any(isinstance(o.op, ast.Div) and self._varies(o.right) for o in operations)

    def _is_guard(self, left: ast.expr, right: ast.expr, is_equality: bool) -> bool:
        """Return whether a condition only keeps a quotient from 0/0, as r > 0 or x == 0 does."""
        if self._varies(right) or not self._has_varying_divisor():
            return False
        is_distance = isinstance(left, ast.Call) and ast.unparse(left.func) in _DISTANCES
        threshold = abs(self._values(right))
        is_at_zero = threshold <= _SAME_SHARE * np.nanmax(abs(self._values(left)))
        return is_equality or bool(is_distance and is_at_zero)

    def _judge_comparison(self, left: ast.expr, right: ast.expr, is_equality: bool) -> set[int]:
        """Judge a function that changes where its two sides are equal."""
        if self._is_guard(left, right, is_equality):
            return set()
        level = self._values(left) - self._values(right)
        if is_equality:
            # An equality such as x == 1 holds on a region of zero width, which no points can see.
            axes = _varying_axes(level)
            crossed = {axis for axis in axes if self._slopes_through_zero(level, axis)}
            if crossed:
                return crossed
        return self._judge_jump(level)

    def _near_misses(self, level: np.ndarray, is_positive: np.ndarray) -> set[int]:
        """Return the axes along which a level may cross 0 twice between two points.

        That can happen where it nears 0 and turns back.
        """
        axes = _varying_axes(level)
        points = _nearest_zero(level)
        turns_back = level[*points] != 0
        for axis, by in product(axes, (-1, 1)):
            turns_back &= is_positive[*_moved(points, axis, by)] == is_positive[*points]
        turning_points = points[:, turns_back]
        distance = abs(level[*turning_points])
        coarse = set()
        for axis in axes:
            possible_change = len(axes) * self._steps_at(level, axis, turning_points)
            if (possible_change > distance).any():
                coarse.add(axis)
        return coarse

    def _judge_jump(self, level: np.ndarray) -> set[int]:
        """Judge a function that changes where a level changes sign."""
        axes = _varying_axes(level)
        if not axes:
            return set()
        is_positive = level > 0
        coarse = _narrow_axes(is_positive) | _narrow_axes(~is_positive)
        coarse |= self._near_misses(level, is_positive)
        has_slope = any(self._slopes_through_zero(level, axis) for axis in axes)
        if coarse or not has_slope:  # without a slope, its jumps are those of an inner part
            return coarse

        # Both sides of this jump are seen, but another jump or the box's end may be close to it.
        for other in self._levels:
            coarse |= _unseen_gap(level, other)
        for edge in self._edges:
            coarse |= _unseen_gap(level, edge, second_is_edge=True)
        self._levels.append(level)
        self._own_jumps += _jumps_between(is_positive)
        return coarse
