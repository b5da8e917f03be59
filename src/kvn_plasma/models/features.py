"""Whether evenly spaced points can miss a feature of a formula.

Sums and products make no fine detail: functions, quotients and conditions do. So each of those is
judged by itself, from the inside out, and by its argument where it can be. The argument of a narrow
pulse is a wide parabola, which shows where the pulse is even if no point touches it.
"""

import ast
from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from kvn_plasma.case.formula import FUNCTIONS, evaluate, spelled

#: A feature is seen if it covers so many points in a row.
SEVERAL = 3
#: Functions vary on a scale of 1 in their argument, so it may change by this between neighbours.
LARGEST_STEP = 1.0
#: The top of a peak is this share of its height.
TOP = 0.25
#: A power up to this narrows a peak by less than the `SEVERAL` points that see it.
MILD_POWER = 8
#: Jumps within this share of the box are one, and a number below this share of another is 0.
SAME = 1e-10
#: An angle that turns by more than this between neighbours is at its centre or at its cut.
SUDDEN_TURN = 0.1

_WAVES = ("sin", "cos", "tan")
_FRONTS = ("exp", "tanh", "sech", "cosh", "sinh", "arctan", "atan")
_DISTANCES = ("abs", "sqrt", "hypot")


class _Cut(NamedTuple):
    """The steps along one axis that cross a jump. They say nothing of a slope."""

    axis: int
    steps: np.ndarray


def parts_of(tree: ast.AST, axes: set[str]) -> list[ast.AST]:
    """The parts of a formula that vary in space, each after those that it is made of."""
    if isinstance(tree, ast.Name):
        return [tree] if spelled(tree.id, axes) in axes else []
    inner = [part for child in ast.iter_child_nodes(tree) for part in parts_of(child, axes)]
    return [*inner, tree] if inner else []


def _axes(values: np.ndarray) -> list[int]:
    """Those along which values vary: on any other they have one point."""
    return [axis for axis, count in enumerate(values.shape) if count > 1]


def _part(values: np.ndarray, axis: int, start: int, stop: int | None) -> np.ndarray:
    return values[(slice(None),) * axis + (slice(start, stop),)]


def _flips(side: np.ndarray, axis: int) -> np.ndarray:
    return _part(side, axis, 0, -1) != _part(side, axis, 1, None)


def _narrow(region: np.ndarray) -> set[int]:
    """The axes along which a region that is not empty is nowhere `SEVERAL` points wide."""
    found = set()
    for axis in _axes(region) if region.any() else ():
        starts = region.shape[axis] - SEVERAL + 1
        row = (_part(region, axis, k, starts + k) for k in range(SEVERAL))
        if not reduce(np.logical_and, row).any():
            found.add(axis)
    return found


def _nearest_zero(values: np.ndarray) -> np.ndarray:
    """The inner points that are no farther from 0 than any neighbour, with a row for each axis."""
    distance, axes = abs(values), _axes(values)
    inner = tuple(slice(1, -1) if axis in axes else slice(None) for axis in range(values.ndim))
    nearest = np.isfinite(distance[inner])
    for axis, beside in product(axes, (slice(0, -2), slice(2, None))):
        nearest &= distance[inner] <= distance[(*inner[:axis], beside, *inner[axis + 1 :])]
    return (np.argwhere(nearest) + [axis in axes for axis in range(values.ndim)]).T


def _moved(points: np.ndarray, axis: int, by: int) -> np.ndarray:
    moved = points.copy()
    moved[axis] += by
    return moved


def _crossing(level: np.ndarray, axis: int) -> np.ndarray:
    """Where a level is 0, as a share of each step."""
    return -_part(level, axis, 0, -1) / np.diff(level, axis=axis)


def _between(first: np.ndarray, second: np.ndarray, edge: bool = False) -> set[int]:
    """The axes along which the gap between the zeros of two levels is not seen.

    If the second is an `edge` of the box, only the side on which it is above 0 matters.
    """
    shared = set(_axes(first)) & set(_axes(second))
    if not shared:
        return set()
    sides = product((first > 0, first <= 0), (second > 0, second <= 0))
    regions = [one & other for one, other in sides]
    found = shared & set().union(*map(_narrow, regions[::2] if edge else regions))
    # Surfaces that meet have gaps of every width, so there a third region must do.
    if sum(region.any() for region in regions) > 2 and len(_axes(regions[0])) > 1:
        return found
    for axis in shared:
        both = _flips(first > 0, axis) & _flips(second > 0, axis)
        if both.any():
            gaps = abs(_crossing(first, axis) - _crossing(second, axis))
            if (gaps[both] > SAME * first.shape[axis]).any():
                found.add(axis)
    return found


class Look:
    """A formula on one set of points, which reach `SEVERAL` steps past each end of the box.

    `parts` are its `parts_of`. `names` has each axis's points along that axis of an array.
    `edges` are levels that are 0 at the ends of the box, and above 0 in it.
    """

    def __init__(
        self, parts: list[ast.AST], names: Mapping[str, Any], edges: list[np.ndarray]
    ) -> None:
        self._parts = parts
        self._names = names
        self._edges = edges
        #: Functions of space whose zeros are the jumps and kinks that have been seen.
        self._levels: list[np.ndarray] = []
        #: The jumps in the part that is being judged: those of its arguments, and its own.
        self._inner: list[_Cut] = []
        self._own: list[_Cut] = []

    def coarse_axes(self) -> set[int]:
        """The axes on which the innermost part that may be missed needs more points."""
        cuts: dict[ast.AST, list[_Cut]] = {}
        for part in self._parts:
            self._inner = [cut for node in ast.iter_child_nodes(part) for cut in cuts.get(node, ())]
            self._own = []
            with np.errstate(all="ignore"):
                coarse = next(filter(None, self._verdicts(part)), None)
            if coarse:
                return coarse
            cuts[part] = self._inner + self._own
        return set()

    def _at(self, node: ast.AST) -> np.ndarray:
        return evaluate(node, self._names)

    def _verdicts(self, part: ast.AST) -> Iterator[set[int]]:
        match part:
            case ast.Call(func=ast.Name(id=name), args=arguments):
                yield from self._call(part, spelled(name, FUNCTIONS), arguments)
            case ast.Compare(left=left, ops=tests, comparators=others):
                for test, sides in zip(tests, pairwise([left, *others]), strict=True):
                    yield self._comparison(*sides, isinstance(test, ast.Eq | ast.NotEq))
            case ast.BinOp(left=left, op=ast.Mod(), right=right):
                yield from self._stairs(self._at(left) / self._at(right))
            case ast.BinOp(op=ast.Div(), right=right) if right in self._parts:
                yield self._quotient(part, right)
            case ast.BinOp(left=left, op=ast.Pow(), right=right) if right in self._parts:
                yield self._front(self._at(right) * np.log(self._at(left)))
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                power = float(self._at(right))
                if power < 0:
                    yield self._quotient(part, left)
                elif power > MILD_POWER:
                    size = abs(self._at(left))
                    yield self._peaks((size / np.nanmax(size)) ** power)

    def _call(self, part: ast.AST, name: str, arguments: list[ast.expr]) -> Iterator[set[int]]:
        first = arguments[0]
        if name in _WAVES:
            yield self._wave(self._at(first))
        elif name in _FRONTS:
            yield self._front(self._at(first))
        elif name in ("floor", "ceil"):
            yield from self._stairs(self._at(first))
        elif name == "round":
            yield from self._stairs(self._at(first) + 0.5)
        elif name == "sign":
            yield self._jump(self._at(first))
        elif name in ("min", "max", "minimum", "maximum"):
            yield self._comparison(first, arguments[1], equality=False)
        elif name == "arctan2":
            angle = self._at(part)
            for axis in _axes(angle):
                self._own.append(_Cut(axis, abs(np.diff(angle, axis=axis)) > SUDDEN_TURN))

    def _steps(self, values: np.ndarray, axis: int) -> np.ndarray:
        """The change between neighbours, which is 0 across a jump."""
        steps = abs(np.diff(values, axis=axis))
        for cut in self._inner:
            if cut.axis == axis:
                across = tuple(set(_axes(cut.steps)) - set(_axes(values)))
                steps[np.broadcast_to(cut.steps.all(across, keepdims=True), steps.shape)] = 0
        return steps

    def _steps_at(self, values: np.ndarray, axis: int, points: np.ndarray) -> np.ndarray:
        """The larger change from each of some inner points to its two neighbours."""
        steps = self._steps(values, axis)
        return np.maximum(steps[*points], steps[*_moved(points, axis, -1)])

    def _wave(self, angle: np.ndarray) -> set[int]:
        """A function that varies for every argument, as the sine does."""
        return {axis for axis in _axes(angle) if (self._steps(angle, axis) > LARGEST_STEP).any()}

    def _front(self, argument: np.ndarray) -> set[int]:
        """A function that varies where its argument is nearest 0, as tanh and a Gaussian do."""
        points = _nearest_zero(argument)
        steps = {axis: self._steps_at(argument, axis, points) for axis in _axes(argument)}
        return {axis for axis, step in steps.items() if (step > LARGEST_STEP).any()}

    def _stairs(self, argument: np.ndarray) -> Iterator[set[int]]:
        """A function that jumps at each whole number."""
        yield self._wave(np.pi * argument)
        if any(self._steps(argument, axis).any() for axis in _axes(argument)):
            yield self._jump(np.arcsin(np.sin(np.pi * argument)))  # straight through its zeros

    def _peaks(self, values: np.ndarray) -> set[int]:
        """A function with long tails, whose highest and lowest points show its peaks."""
        finite = values[np.isfinite(values)]
        if not finite.size or np.ptp(finite) <= SAME * abs(finite).max():
            return set()
        top = TOP * np.ptp(finite)
        return _narrow(values > finite.max() - top) | _narrow(values < finite.min() + top)

    def _quotient(self, part: ast.AST, divisor: ast.AST) -> set[int]:
        """A pole where the divisor changes sign counts as a jump."""
        side = self._at(divisor) > 0
        if side.all() or not side.any():
            return self._peaks(self._at(part))
        self._own += [_Cut(axis, _flips(side, axis)) for axis in _axes(side)]
        return set()

    def _guards(self, left: ast.expr, right: ast.expr, equality: bool) -> bool:
        """Whether a condition only keeps a quotient from 0/0, as r > 0 or x == 0 does."""
        operations = (part for part in self._parts if isinstance(part, ast.BinOp))
        divides = any(isinstance(o.op, ast.Div) and o.right in self._parts for o in operations)
        if right in self._parts or not divides:
            return False
        distance = isinstance(left, ast.Call) and ast.unparse(left.func) in _DISTANCES
        at_zero = abs(self._at(right)) <= SAME * np.nanmax(abs(self._at(left)))
        return equality or bool(distance and at_zero)

    def _comparison(self, left: ast.expr, right: ast.expr, equality: bool) -> set[int]:
        if self._guards(left, right, equality):
            return set()
        level = self._at(left) - self._at(right)
        if not equality:
            return self._jump(level)
        # Where a level passes through 0, it is 0 on no width at all.
        crossed = {a for a in _axes(level) if self._steps(level, a)[_flips(level > 0, a)].any()}
        return crossed or self._jump(level)

    def _jump(self, level: np.ndarray) -> set[int]:
        """A function that changes where a level changes sign."""
        axes, side = _axes(level), level > 0
        if not axes:
            return set()
        found = _narrow(side) | _narrow(~side)
        # Where it nears 0 and turns back, it may have crossed twice between two points.
        points = _nearest_zero(level)
        beside = [side[*_moved(points, axis, by)] for axis, by in product(axes, (-1, 1))]
        points = points[:, (np.array(beside) == side[*points]).all(axis=0) & (level[*points] != 0)]
        for axis in axes:
            if (len(axes) * self._steps_at(level, axis, points) > abs(level[*points])).any():
                found.add(axis)
        sloping = any(self._steps(level, axis)[_flips(side, axis)].any() for axis in axes)
        if found or not sloping:  # without a slope, its jumps are those of an inner part
            return found
        found = found.union(*(_between(level, other) for other in self._levels))
        found = found.union(*(_between(level, edge, edge=True) for edge in self._edges))
        self._levels.append(level)
        self._own += [_Cut(axis, _flips(side, axis)) for axis in axes]
        return found
