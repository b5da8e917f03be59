"""Reads a field's values from a .npy, NetCDF or text file: either right, or not at all.

Where a file can be read in two ways, a warning says which was taken. docs/input.md has the rules.

| format | modules |
| --- | --- |
| text | `cells`, `layout` and `header` make a `table`, in which `columns` finds the field. |
| NetCDF | `netcdf`, with `dimensions` for its axes and `classic` for its length. |
| both | `names` says what a name means, and `placing` puts values on the grid. |

`restart` takes a whole case from a trajectory.
"""

import errno
from collections.abc import Collection
from pathlib import Path
from tokenize import TokenError

import numpy as np

from kvn_plasma.case.data.columns import from_table
from kvn_plasma.case.data.names import Wanted
from kvn_plasma.case.data.netcdf import from_netcdf
from kvn_plasma.case.data.placing import require_real, require_room, wrong_shape
from kvn_plasma.case.sections import FIELDS, DataFile, Grid
from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.files import is_file

_NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
#: All that a plasma may take from a file.
_PLASMA_FIELDS = ("density", *FIELDS[3])


def _from_npy(path: Path, grid: Grid) -> np.ndarray:
    """Return the array in a .npy file. It is only mapped, so that its size is judged first."""
    try:
        values = np.lib.format.open_memmap(path, mode="r").squeeze()
    except (OSError, ValueError, EOFError, SyntaxError, TokenError) as error:
        if getattr(error, "errno", None) == errno.ENOMEM:
            raise MemoryError from None
        raise KvnError("is not a whole .npy file of numbers. Write it with numpy.save.") from None
    if list(values.shape) != grid.points:
        raise wrong_shape(values.shape, grid)
    require_real(values.dtype)
    require_room(np.dtype(float).itemsize * values.size)
    return values


def _read(data: DataFile, wanted: Wanted, grid: Grid) -> np.ndarray:
    """Read a field in the format that the file's suffix names."""
    path = Path(data.file)
    if not is_file(path):
        raise KvnError("no such file. Give its path relative to the case file.")
    suffix = path.suffix.lower()
    if suffix in _NETCDF_SUFFIXES:
        return from_netcdf(data, wanted, grid)
    if not grid.points:
        raise KvnError("must be NetCDF, as the case has no grid. Or give a number.")
    if data.time is not None:
        raise KvnError("has no times, as only a NetCDF file can. Remove 'time'.")
    if suffix == ".npy":
        return _from_npy(path, grid)
    if suffix in _TABLE_SUFFIXES:
        return from_table(data, wanted, grid)
    raise KvnError("must end in .npy, .nc or .csv. Save it in one of these formats.")


def read_field(
    data: DataFile, field: str, grid: Grid, own: Collection[str] | None = None
) -> np.ndarray:
    """Read one field from a data file onto a grid. Nothing is interpolated, and no unit converted.

    Args:
        data: The file, with any choice of a variable and a time.
        field: The field's name, such as "u_x" or "density".
        grid: The case's grid, which the file must fit.
        own: All fields of a case with its own equations, or None for a plasma. The column of
            another field is never taken for this one.

    Returns:
        Floats of the shape `grid.points`, with x first.

    Raises:
        KvnError: If the file cannot be read, or does not clearly hold that field on that grid.
    """
    wanted = Wanted(field, data.variable, own or _PLASMA_FIELDS)
    with located(data.file):
        try:
            return np.array(_read(data, wanted, grid), dtype=float)
        except MemoryError:
            raise KvnError(
                "is too large for the memory that is free. Save it on a coarser grid, or close "
                "other programs."
            ) from None
