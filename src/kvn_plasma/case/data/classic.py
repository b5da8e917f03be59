"""Finds whether a classic NetCDF file (CDF-1, CDF-2 or CDF-5) has been cut short.

The NetCDF library reads zeros past the end of such a file, and does not tell where a variable
begins. The header does. It holds, in this order:

    "CDF" and the version, the number of records,
    the dimensions: each with its name and its length,
    the attributes: each with its name, its type and its values,
    the variables: each with its name, its dimensions, its attributes, its type, its size and the
        offset at which it begins.
"""

import os
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import BinaryIO

from kvn_plasma.case.data.dimensions import Dataset

#: The bytes of a value of each of the format's types, by the type's number.
_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}
#: The bytes of a tag, which says what a list holds or what type a value has.
_TAG_BYTES = 4


def _padded(size: int) -> int:
    """Round a number of bytes up to a multiple of 4, as the format does with all that it stores."""
    return size + (-size) % 4


class _HeaderReader:
    """A reader that walks through the header once, from the start of an open file."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        version = stream.read(4)[3]
        self._count_bytes = 8 if version == 5 else 4
        self._offset_bytes = 4 if version == 1 else 8

    def _read_integer(self, size: int) -> int:
        data = self._stream.read(size)
        if len(data) < size:
            raise OSError
        return int.from_bytes(data)

    def _read_count(self) -> int:
        return self._read_integer(self._count_bytes)

    def _skip_array(self, item_bytes: int) -> None:
        """Move past a count, and that many items of this size."""
        size = self._read_count() * item_bytes
        self._stream.seek(_padded(size), os.SEEK_CUR)

    def _list_entries(self) -> Iterator[None]:
        """Move past the name of each entry of a list in turn. The caller reads the rest of it."""
        self._read_integer(_TAG_BYTES)  # the kind of list
        for _ in range(self._read_count()):
            self._skip_array(item_bytes=1)
            yield

    def _skip_attributes(self) -> None:
        for _ in self._list_entries():
            value_type = self._read_integer(_TAG_BYTES)
            self._skip_array(_TYPE_BYTES.get(value_type, 0))

    def variable_offsets(self) -> list[int]:
        """Return the byte at which each variable begins, or raise `OSError` if the header ends."""
        self._read_count()  # the number of records
        for _ in self._list_entries():
            self._read_count()  # a dimension's length
        self._skip_attributes()
        offsets = []
        for _ in self._list_entries():
            self._skip_array(self._count_bytes)  # the variable's dimensions
            self._skip_attributes()
            self._read_integer(_TAG_BYTES)  # its type
            self._read_count()  # its size
            offsets.append(self._read_integer(self._offset_bytes))
        return offsets


def is_cut_short(path: Path, dataset: Dataset) -> bool:
    """Return whether a NetCDF file ends before its last variable does.

    Args:
        path: The file.
        dataset: The same file, opened by the NetCDF library.

    Raises:
        OSError: If even its header is not whole.
    """
    if not dataset.data_model.startswith("NETCDF3"):
        return False  # HDF5 checks its own length
    with path.open("rb") as stream:
        offsets = _HeaderReader(stream).variable_offsets()
    starts = dict(zip(dataset.variables.values(), offsets, strict=False))

    # A variable that grows along its first dimension is stored a slice at a time, in records.
    growing = [v for v in starts if v.ndim and v.get_dims()[0].isunlimited()]
    piece_bytes = {}
    for variable in starts:
        shape = variable.shape[1:] if variable in growing else variable.shape
        piece_bytes[variable] = prod(shape) * variable.dtype.itemsize

    # A record has a slice of each growing variable, padded unless there is only one.
    slices = [piece_bytes[variable] for variable in growing]
    record_bytes = sum(map(_padded, slices)) if len(slices) > 1 else sum(slices)

    last_end = 0
    for variable, start in starts.items():
        end = start + piece_bytes[variable]
        if variable in growing:
            later_slices = variable.shape[0] - 1
            end += later_slices * record_bytes
        last_end = max(last_end, end)
    return path.stat().st_size < last_end
