"""Puts a file's values onto the grid by their coordinates, or says why they do not fit."""

from collections.abc import Collection, Sequence
from itertools import product
from math import prod

import numpy as np

from kvn_plasma.case.sections import AXES, Grid
from kvn_plasma.errors import KvnError, warn
from kvn_plasma.support.memory import available_memory, gigabytes

#: How far a coordinate may lie from its point, in steps.
STEP_TOLERANCE = 0.05
#: Coordinates that differ by less than this share of their range are one, but for rounding.
_SAME_VALUE_SHARE = 1e-6
#: The most decimals to which a file is thought to have rounded the grid's coordinates.
_MOST_PRINTED_DECIMALS = 11
#: How far a coordinate may lie from a point that was rounded in that way, in steps.
_PRINTED_TOLERANCE = 1e-6

_END_POINT_ADVICE = "The grid is periodic, so leave out a repeated end point."


def require_real(dtype: np.dtype) -> None:
    """Raise `KvnError` unless an array's type is a boolean, an integer or a float."""
    if dtype.kind not in "biuf":
        raise KvnError(f"must hold real numbers, but holds {dtype}. Convert it.")


def require_room(memory: float) -> None:
    """Raise `KvnError` if reading a file would take more than the memory at hand, in bytes."""
    room = available_memory()
    if memory > room:
        raise KvnError(
            f"is too large for memory: reading it would need about {gigabytes(memory)}, but "
            f"{gigabytes(room)} is at hand. Save it on a coarser grid, or give a formula."
        )


def count_remedy(count: int, grid: Grid) -> str:
    """Return the advice for a file that has `count` values, which do not fit the grid."""
    shapes_with_end_points = product(*((n, n + 1) for n in grid.points))
    counts_with_end_points = {prod(shape) for shape in shapes_with_end_points}
    if count != prod(grid.points) and count in counts_with_end_points:
        return f"That is one point too many on an axis. {_END_POINT_ADVICE} Or correct grid.points."
    return "Correct the file or grid.points."


def wrong_shape(shape: Sequence[int], grid: Grid) -> KvnError:
    """Return the error for an array whose shape is not the grid's."""
    return KvnError(
        f"must have the grid's shape {tuple(grid.points)}, but has {tuple(shape)}. "
        f"The x axis comes first. {count_remedy(prod(shape), grid)}"
    )


def distinct_values(values: np.ndarray) -> np.ndarray:
    """Return the distinct values, ascending, and take those that differ only by rounding as one."""
    distinct = np.unique(values)
    gaps_below = np.diff(distinct, prepend=-np.inf)
    return distinct[gaps_below > _SAME_VALUE_SHARE * np.ptp(distinct)]


def is_evenly_spaced(distinct: np.ndarray) -> bool:
    """Return whether three or more ascending values are evenly spaced, to `STEP_TOLERANCE`."""
    even = np.linspace(distinct[0], distinct[-1], len(distinct))
    if len(even) < 3:
        return False
    step = even[1] - even[0]
    return abs(distinct - even).max() < STEP_TOLERANCE * step


def match_axes(file: str, found: Collection[str], grid: Grid) -> list[str]:
    """Return which of a file's axes serves as each of the grid's.

    Other axes than the grid's, such as x and z for a 2D grid, are taken in alphabetical order, with
    a warning.

    Args:
        file: The file's name, for the warning.
        found: The letters of the axes along which the file varies.
        grid: The case's grid.

    Raises:
        KvnError: If the file lacks one of the grid's axes, and has another number of them.
    """
    axes = list(AXES[: len(grid.points)])
    if set(axes) <= set(found):
        return axes
    if len(found) != len(axes):
        raise KvnError(
            f"must have all of the coordinates {', '.join(axes)}, or none, but varies along "
            f"{', '.join(sorted(found))}. Add or rename the rest, or correct grid.points."
        )
    warn(
        f"{file}: its axes {', '.join(sorted(found))} are taken as the grid's {', '.join(axes)}, "
        "and no vector is turned. Rename them in the file to be sure."
    )
    return sorted(found)


def _indices_if_on_points(
    values: np.ndarray, grid_line: np.ndarray, step: float
) -> np.ndarray | None:
    """Return the index of each value on a line of grid points, if they lie on it and span it."""
    exact = (values - grid_line[0]) / step
    rounded = np.rint(exact)
    if rounded.min() != 0 or rounded.max() != len(grid_line) - 1:
        return None
    indices = rounded.astype(int)
    if abs(exact - rounded).max() < STEP_TOLERANCE:
        return indices
    # Coordinates that were printed with few decimals may lie farther off.
    for decimals in range(1, _MOST_PRINTED_DECIMALS + 1):
        printed = np.round(grid_line[indices], decimals)
        if abs(values - printed).max() < _PRINTED_TOLERANCE * step:
            return indices
    return None


def _require_like_an_axis(name: str, distinct: np.ndarray, count: int) -> None:
    """Refuse a coordinate unless its distinct values are `count` evenly spaced ones."""
    if len(distinct) != count:
        raise KvnError(
            f"{name} must take the grid's {count} values, but takes {len(distinct)}. "
            "Correct the file or grid.points."
        )
    if not is_evenly_spaced(distinct):
        gaps = np.diff(distinct)
        raise KvnError(
            f"{name} is unevenly spaced, with steps from {gaps.min():g} to {gaps.max():g}. "
            "Interpolate the data onto the grid, or write the coordinates with more digits."
        )


def grid_indices(file: str, name: str, values: np.ndarray, grid: Grid, axis: int) -> np.ndarray:
    """Return the grid index of each value of a coordinate.

    Values that are evenly spaced, but shifted or scaled, are placed in ascending order, with a
    warning.

    Args:
        file: The file's name, for the warning.
        name: Words for the coordinate, for messages.
        values: The coordinate of each of the file's values, in any shape.
        grid: The case's grid.
        axis: The number of the grid's axis that the coordinate lies along.

    Returns:
        Whole numbers, in the shape of `values`.

    Raises:
        KvnError: If the coordinate has another number of points, is unevenly spaced, or has both
            ends of the period.
    """
    count = grid.points[axis]
    step = grid.steps[axis]
    grid_line = grid.names([np.arange(n) for n in grid.points])[AXES[axis]]
    indices = _indices_if_on_points(values, grid_line, step)
    if indices is not None:
        return indices

    distinct = distinct_values(values)
    its_range = f"{name} runs from {distinct[0]:g} to {distinct[-1]:g}"
    _require_like_an_axis(name, distinct, count)
    span = np.ptp(distinct)
    spacing = span / (count - 1)
    if abs(span / step - count) < STEP_TOLERANCE:
        raise KvnError(
            f"{its_range}, a whole period. {_END_POINT_ADVICE} If the last point is no repeat, "
            f"set grid.spacing to {spacing:.9g}."
        )
    change = f"grid.origin to {distinct[0]:.9g}"
    drift_in_steps = abs(spacing / step - 1) * count
    if drift_in_steps > STEP_TOLERANCE:
        change += f" and grid.spacing to {spacing:.9g}"
    warn(
        f"{file}: {its_range}, but the grid from {grid_line[0]:g} to {grid_line[-1]:g}. The values "
        f"are placed in ascending order. To have them where they say, set {change} for "
        f"{AXES[axis]}."
    )
    return np.searchsorted(distinct, values, side="right") - 1


def onto_grid(values: np.ndarray, cells: Sequence[np.ndarray], grid: Grid) -> np.ndarray:
    """Sort values into an array of the shape `grid.points`.

    Args:
        values: One for each grid point, in any order and shape.
        cells: Their grid indices, as an array of that shape for each axis.
        grid: The case's grid.

    Raises:
        KvnError: If two values lie at one point.
    """
    flat_cells = np.ravel_multi_index(tuple(cells), grid.points).ravel()
    values_per_cell = np.bincount(flat_cells)
    if values_per_cell.max() > 1:
        point = grid.point(np.unravel_index(values_per_cell.argmax(), grid.points))
        raise KvnError(f"gives the grid point {point} twice. Write one value for each.")
    return values.ravel()[np.argsort(flat_cells)].reshape(grid.points)
