"""Reads a field from a NetCDF file, which may be one of our trajectories."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path

import numpy as np

from kvn_plasma.case.data.classic import is_cut_short
from kvn_plasma.case.data.dimensions import (
    Axis,
    Dataset,
    Variable,
    axis_of_variable,
    dimension_sizes,
    find_axes,
    remaining_axes,
)
from kvn_plasma.case.data.names import Wanted
from kvn_plasma.case.data.placing import (
    STEP_TOLERANCE,
    grid_indices,
    match_axes,
    onto_grid,
    require_real,
    require_room,
    wrong_shape,
)
from kvn_plasma.case.sections import DataFile, Grid
from kvn_plasma.errors import KvnError, warn

#: The most saved times in a file. All of them are read to choose one.
MOST_SAVED_TIMES = 10_000_000
#: A saved time within this share of the wanted one is that time, however close the others are.
_SAME_TIME_SHARE = 1e-6
#: The bytes of memory that reading takes for each grid point: values, indices and their order.
_MEMORY_PER_POINT = 72
#: The further bytes for each grid point and each axis.
_MEMORY_PER_POINT_AND_AXIS = 8


@contextmanager
def open_netcdf(file: str) -> Iterator[Dataset]:
    """Open a NetCDF file. Nothing is read until it is asked for, so it may be of any size.

    Raises:
        KvnError: If the file is damaged or cut short, even if that shows only inside the block.
    """
    import netCDF4

    try:
        # An absolute path cannot be taken for a web address.
        with netCDF4.Dataset(Path(file).resolve()) as dataset:
            if is_cut_short(Path(file), dataset):
                raise OSError
            yield dataset
    except (OSError, RuntimeError, UnicodeError):
        raise KvnError(
            "is not a whole NetCDF file. Copy it again, or write it with xarray's to_netcdf."
        ) from None


def is_trajectory(dataset: Dataset) -> bool:
    """Return whether an open file is a trajectory that stores its case."""
    return {"format_version", "case"} <= set(dataset.ncattrs())


def _read(variable: Variable, time_index: dict[str, int]) -> np.ndarray:
    """Return a variable as floats, without its dimensions of length 1.

    `time_index` has the one index to read on the dimension of time, if any. What is missing is nan,
    and that includes the default fill value of an unwritten cell.
    """
    require_real(np.dtype(variable.dtype))
    declares_missing = {"_FillValue", "missing_value"} & set(vars(variable))
    if variable.dtype.itemsize == 1 and not declares_missing:
        variable.set_auto_mask(False)  # every value of a byte is in use
    selection = tuple(time_index.get(name, slice(None)) for name in variable.dimensions)
    values = variable[selection]
    require_real(values.dtype)
    return np.ma.filled(values.astype(float), np.nan).squeeze()


def _index_of_time(coordinate: Variable, time: float, count: int) -> int:
    """Return the index of a time among `count` saved ones, or refuse one that was not saved."""
    times = np.nan_to_num(_read(coordinate, {}).reshape(-1), nan=np.inf)
    nearest_two = np.argsort(abs(times - time))[:2]
    nearest = nearest_two[0]
    has_step = count > 1 and np.isfinite(times).all()
    step = np.ptp(times[nearest_two]) if has_step else 0
    tolerance = max(STEP_TOLERANCE * step, _SAME_TIME_SHARE * abs(time))
    if abs(times[nearest] - time) > tolerance:
        listed = " or ".join(f"{saved:.9g}" for saved in sorted(times[nearest_two]))
        raise KvnError(f"has no time {time:g}. Set 'time' to a saved one, such as {listed}.")
    return int(nearest)


def _choose_time(dataset: Dataset, field: Variable, time: Axis, data: DataFile) -> dict[str, int]:
    """Return the index to read on the dimension of time, by its name, if the field has one."""
    if not time.dimensions:
        if data.time is not None and not is_trajectory(dataset):
            raise KvnError(f"'{field.name}' has no time dimension. Remove 'time'.")
        return {}
    (dimension,) = time.dimensions
    count = len(dataset.dimensions[dimension])
    if not 1 <= count <= MOST_SAVED_TIMES:
        raise KvnError(
            f"must have 1 to {MOST_SAVED_TIMES} times, but has {count}. Save one time alone."
        )
    if data.time is None:
        if count > 1 and not is_trajectory(dataset):
            warn(f"{data.file}: the last of its {count} times is used. Choose one with 'time'.")
        return {dimension: count - 1}
    if time.coordinate is None:
        raise KvnError(f"'{dimension}' has no values to choose from. Remove 'time', or add them.")
    return {dimension: _index_of_time(time.coordinate, data.time, count)}


def _choose_variable(dataset: Dataset, wanted: Wanted) -> Variable:
    """Return the variable that holds the wanted field."""
    variables = dataset.variables
    coordinates = set(dataset.dimensions)
    for variable in variables.values():
        for attribute in ("coordinates", "bounds"):
            coordinates.update(str(getattr(variable, attribute, "")).split())
    others = [name for name in variables if variables[name].ndim and name not in coordinates]
    if len(others) > 1:
        others = [name for name in others if not axis_of_variable(variables[name], attached=False)]
    return variables[wanted.choose(list(variables), others)]


def _require_grid_size(
    field: Variable, sizes: dict[str, int], time: Axis, has_axes: bool, grid: Grid
) -> None:
    """Refuse a field whose dimensions of space, of these `sizes`, cannot hold the grid."""
    if len(set(field.dimensions)) < field.ndim:
        raise KvnError(f"'{field.name}' has one dimension twice. Give it x, y and z of its own.")
    # Fewer dimensions than the grid's are a list of points, which needs coordinates.
    fewest_dimensions = 1 if has_axes else len(grid.points)
    has_right_dimensions = fewest_dimensions <= len(sizes) <= len(grid.points)
    if prod(sizes.values()) != prod(grid.points) or not has_right_dimensions:
        besides = f", besides the time '{time.dimensions[0]}'," if time.dimensions else ""
        raise KvnError(f"'{field.name}'{besides} {wrong_shape(list(sizes.values()), grid)}")


def _require_grid_shape(axes: list[Axis], sizes: dict[str, int], grid: Grid) -> None:
    """Refuse axes, in the grid's order, whose lengths are not the grid's."""
    for axis, points in zip(axes, grid.points, strict=True):
        length = prod(sizes.get(name, 1) for name in axis.dimensions)
        # A mesh or a list of points has a coordinate for every value.
        is_mesh = length == prod(grid.points) and axis.coordinate is not None
        if length != points and not is_mesh:
            shape = [sizes.get(each.dimensions[-1], 1) for each in axes]
            raise wrong_shape(shape, grid)


def _cells_of_values(
    file: str, axes: list[Axis], sizes: dict[str, int], time_index: dict[str, int], grid: Grid
) -> list[np.ndarray]:
    """Return the grid index of every value of the field, as an array for each axis."""
    file_indices = dict(zip(sizes, np.indices(list(sizes.values())), strict=True))
    cells = []
    for number, axis in enumerate(axes):
        along_axis = tuple(file_indices[name] for name in axis.dimensions if name in file_indices)
        variable = axis.coordinate
        if variable is None:
            cells.append(along_axis[0])
            continue
        coordinates = _read(variable, time_index if variable.ndim > 1 else {})
        if not np.isfinite(coordinates).all():
            raise KvnError(f"the coordinate '{variable.name}' has a missing value. Write it.")
        cells.append(grid_indices(file, variable.name, coordinates[along_axis], grid, number))
    return cells


def _read_onto_grid(dataset: Dataset, data: DataFile, field: Variable, grid: Grid) -> np.ndarray:
    """Return a variable at the chosen time, in the shape of the grid."""
    found = find_axes(data.file, dataset, field)
    time = found.pop("t", Axis(dimensions=()))
    sizes = {}
    for name, size in dimension_sizes(field):
        if size != 1 and name not in time.dimensions:
            sizes[name] = size
    space = {letter: axis for letter, axis in found.items() if sizes.keys() & axis.dimensions}
    _require_grid_size(field, sizes, time, bool(space), grid)

    space |= remaining_axes(data.file, dataset, list(sizes), space)
    axes = [space[letter] for letter in match_axes(data.file, space, grid)]
    _require_grid_shape(axes, sizes, grid)

    time_index = _choose_time(dataset, field, time, data)
    if not axes:  # ordinary differential equations, whose fields are single numbers
        return _read(field, time_index)
    require_room(prod(grid.points) * (_MEMORY_PER_POINT + _MEMORY_PER_POINT_AND_AXIS * len(axes)))
    values = _read(field, time_index)
    cells = _cells_of_values(data.file, axes, sizes, time_index, grid)
    return onto_grid(values, cells, grid)


def from_netcdf(data: DataFile, wanted: Wanted, grid: Grid) -> np.ndarray:
    """Read a field from a NetCDF file.

    Args:
        data: The file, with any choice of a variable and a time.
        wanted: The field that is looked for.
        grid: The grid that the file must fit.

    Returns:
        The values, of the shape `grid.points`.

    Raises:
        KvnError: If the file does not clearly hold that field, at that time, in every cell.
    """
    with open_netcdf(data.file) as dataset:
        field = _choose_variable(dataset, wanted)
        values = _read_onto_grid(dataset, data, field, grid)
    if np.isnan(values).any():
        first_missing = np.argwhere(np.isnan(values))[0]
        point = grid.point(first_missing) or "that time"
        raise KvnError(
            f"must be finite, but is missing (nan or a fill value) at {point}. Write every cell."
        )
    return values
