"""Reads a field from a text table: finds which column holds it, and each row's grid point.

A column's *place* is its index, from 0.
"""

from math import prod
from pathlib import Path

import numpy as np

from kvn_plasma.case.data.names import Wanted, axis_of, name_key
from kvn_plasma.case.data.placing import (
    count_remedy,
    distinct_values,
    grid_indices,
    is_evenly_spaced,
    match_axes,
    onto_grid,
)
from kvn_plasma.case.data.table import Table
from kvn_plasma.case.sections import AXES, DataFile, Grid
from kvn_plasma.errors import KvnError, warn

#: The keys of names that tools give to a column which counts the rows. "1" is one without a name.
_COUNTER_NAMES = {"1", "i", "id", "idx", "index", "no", "row", "node", "nodenumber", "cellnumber"}
#: A last value below this share of the largest counts as a repeat of a first value of 0.
_REPEATED_ZERO_SHARE = 1e-6


def _counts_rows(table: Table) -> bool:
    """Return whether the first column counts the rows, from 0 or from 1."""
    cells = table.cells(0)
    from_zero = [str(number) for number in range(len(cells))]
    from_one = [*from_zero[1:], str(len(cells))]
    return cells in (from_zero, from_one)


def _has_numbered_header(table: Table, grid: Grid) -> bool:
    """Return whether the first row is the header 0, 1, 2 that pandas writes, and not data."""
    is_numbered = table.rows[0] == [str(place) for place in range(table.width)]
    fits_without = len(table.rows) - 1 in (prod(grid.points), *grid.points)
    if table.has_header or not is_numbered or not fits_without:
        return False
    if table.width > 1:
        return True
    # In a single column, the 0 may instead be data: the start of a periodic field whose end point
    # is repeated. So it is a header only if all else has decimal points, and the last is not 0.
    others_have_points = all("." in cell for cells in table.rows[1:] for cell in cells)
    if not others_have_points:
        return False
    sizes = abs(table.column(0))
    return sizes[-1] > _REPEATED_ZERO_SHARE * sizes.max()


def _has_counter_column(table: Table) -> bool:
    """Return whether the first of several columns is named as a count of the rows, and is one."""
    is_named_so = table.has_header and name_key(table.names.get(0, "")) in _COUNTER_NAMES
    return is_named_so and len(table.names) > 1 and _counts_rows(table)


def _as_matrix(table: Table, file: str, wanted: Wanted, grid: Grid) -> np.ndarray | None:
    """Return the field if the table is its numbers alone, as one row or in the grid's shape."""
    rows = len(table.rows)
    columns = len(table.names)
    is_one_row = rows == 1 and columns == prod(grid.points)
    has_row_for_each_x = [rows, columns] == grid.points
    has_row_for_each_y = [columns, rows] == grid.points
    if not (is_one_row or has_row_for_each_x or has_row_for_each_y):
        return None
    if any(axis_of(name) or wanted.is_field(name) for name in table.names.values()):
        return None
    values = np.stack([table.column(place) for place in table.names], axis=1)
    if rows == columns:
        warn(
            f"{file}: a square matrix does not show its axes, and is read with a row for each x. "
            "To be sure, write the columns x, y and the value, or a .npy file."
        )
    if is_one_row or has_row_for_each_x:
        return values.reshape(grid.points)
    return values.T


def _require_row_for_each_point(table: Table, grid: Grid) -> None:
    """Refuse a table that has more or fewer rows than the grid has points."""
    points = prod(grid.points)
    rows = len(table.rows)
    if rows == points:
        return
    for place, name in table.names.items():
        if table.width == 1 or axis_of(name):
            table.column(place)  # refuses a stray line of text, which says more than the count does
    raise KvnError(
        f"must have {points} rows, one for each point of the grid {grid.points}, "
        f"but has {rows}. {count_remedy(rows, grid)}"
    )


def _look_like_coordinates(table: Table, places: list[int], grid: Grid) -> bool:
    """Return whether the values of some columns form a grid, with one row for each point."""
    if len(places) < len(grid.points) or not all(table.is_numeric(place) for place in places):
        return False
    columns = [table.column(place) for place in places]
    if len(columns) > 1:
        return prod(len(distinct_values(column)) for column in columns) == len(table.rows)
    column = columns[0]
    distinct = distinct_values(column)
    directions = np.sign(np.diff(column))
    is_monotonic = abs(directions.mean()) == 1
    return is_monotonic or (len(distinct) == len(table.rows) and is_evenly_spaced(distinct))


def _named_coordinates(table: Table, field_place: int) -> dict[str, int]:
    """Return the place of the column that is named as each axis's coordinate, by the axis."""
    names = table.names
    # Plain x goes before x_face.
    plain = [place for place, name in names.items() if name_key(name) in set(AXES)]
    others = [place for place in names if place not in plain]
    found: dict[str, int] = {}
    for place in plain + others:
        axis = axis_of(names[place])
        if place == field_place or axis is None:
            continue
        # An axis of one value, as z in a slice, places nothing.
        if len(set(table.cells(place))) == 1:
            continue
        if axis in found:
            first = found[axis]
            if names[place] == names[first] and table.cells(place) != table.cells(first):
                raise KvnError(f"has two different columns '{names[place]}'. Keep one.")
            continue
        is_constant = table.is_numeric(place) and np.ptp(table.column(place)) == 0
        if not is_constant:
            found[axis] = place
    return found


def _names_to_choose_from(table: Table, variable: str) -> dict[int, str]:
    """Return the columns' names. With `variable: 2`, the second is named 2 unless another is."""
    names = dict(table.names)
    if variable.isdecimal() and variable not in names.values():
        for place in names:
            if str(place + 1) == variable:
                names[place] = variable
    return names


def _find_columns(
    table: Table, data: DataFile, wanted: Wanted, grid: Grid
) -> tuple[int, list[int]]:
    """Return the place of the field's column, and those of the coordinates if there are any."""
    dimension = len(grid.points)
    places = list(table.names)

    # Columns without names, as in "x y value".
    are_unnamed = not table.has_header or all(name.isdigit() for name in table.names.values())
    may_end_with_field = are_unnamed and not data.variable and len(places) == dimension + 1
    if may_end_with_field and _look_like_coordinates(table, places[:-1], grid):
        return places[-1], places[:-1]

    names = _names_to_choose_from(table, data.variable)
    non_coordinates = [name for name in names.values() if not axis_of(name)]
    chosen = wanted.choose(list(names.values()), non_coordinates)
    field_place = next(place for place, name in names.items() if name == chosen)

    named = _named_coordinates(table, field_place)
    if named:
        return field_place, [named[axis] for axis in match_axes(data.file, named, grid)]

    # The first columns may be coordinates without names, unless the very first counts the rows.
    leading = [place for place in places[:dimension] if place != field_place]
    if not all(names[place].isdigit() for place in leading):
        return field_place, []
    if len(places) > 2 and _counts_rows(table):
        return field_place, []
    if _look_like_coordinates(table, leading, grid):
        return field_place, leading
    return field_place, []


def _check_unused_columns(
    table: Table, field_place: int, file: str, wanted: Wanted, grid: Grid
) -> None:
    """Warn of columns that may be coordinates, where the rows are placed in their order."""
    unused = [
        name
        for place, name in table.names.items()
        if place != field_place and not wanted.is_field(name)
    ]
    if not unused:
        return
    dimension = len(grid.points)
    leading = list(range(dimension))
    is_doubtful = table.has_loose_header and field_place in leading
    if is_doubtful and _look_like_coordinates(table, leading, grid):
        raise KvnError(
            f"a comment seems to name column {field_place + 1} '{table.names[field_place]}', but "
            "that looks like a coordinate. Name each column in a header, or remove the comment."
        )
    order = "in their order, last axis fastest" if dimension > 1 else "in their order"
    warn(
        f"{file}: the rows are placed {order}, and the columns "
        f"{', '.join(unused[:10])} are not used. Name any coordinates x, y and z."
    )


def from_table(data: DataFile, wanted: Wanted, grid: Grid) -> np.ndarray:
    """Read a field from a text file that has a row for each grid point, or is a matrix.

    Args:
        data: The file, with any choice of a column.
        wanted: The field that is looked for.
        grid: The grid that the file must fit.

    Returns:
        The values, of the shape `grid.points`.

    Raises:
        KvnError: If the file does not clearly hold that field on that grid.
    """
    table = Table(Path(data.file), prod(grid.points), wanted)
    if _has_numbered_header(table, grid):
        table.drop_first_row()
    if _has_counter_column(table):
        table.drop_first_column()
    if not data.variable:
        matrix = _as_matrix(table, data.file, wanted, grid)
        if matrix is not None:
            return matrix

    _require_row_for_each_point(table, grid)
    field_place, coordinate_places = _find_columns(table, data, wanted, grid)
    values = table.column(field_place)
    if not coordinate_places:
        _check_unused_columns(table, field_place, data.file, wanted, grid)
        return values.reshape(grid.points)

    cells = []
    for axis, place in enumerate(coordinate_places):
        label = f"column '{table.names[place]}'"
        cells.append(grid_indices(data.file, label, table.column(place), grid, axis))
    return onto_grid(values, cells, grid)
