"""Finds which dimension of a NetCDF variable is x, y, z or time.

The evidence is, from the strongest: the attributes of the CF conventions, the name of a coordinate,
and the name of a dimension. What none of them identifies is taken in order, with a warning.
"""

import re
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from kvn_plasma.case.data.names import axis_of, name_key
from kvn_plasma.case.sections import AXES
from kvn_plasma.errors import warn

#: An open `netCDF4.Dataset`. That library is imported only when a file is opened.
Dataset: TypeAlias = Any
#: A `netCDF4.Variable` of such a dataset.
Variable: TypeAlias = Any

#: The keys of the names that models usually give to each axis, such as `nx`, `lat`, `bottom_top`
#: and `snapshots`.
_USUAL_NAMES = {
    "x": re.compile("(n|i|num)?x[tuvhqf]?|lon(gitude)?|westeast(stag)?|projectionxcoordinate"),
    "y": re.compile("(n|j|i|num)?y[tuvhqf]?|lat(itude)?|southnorth(stag)?|projectionycoordinate"),
    "z": re.compile("(n|k|i|num)?z[twhlf]?|lev(el)?|height|depth|altitude|bottomtop(stag)?"),
    "t": re.compile("[ni]?t(dim|array|s|sec)?|.*time.*|n?(step|frame|snapshot|iteration|record)s?"),
}


class Axis(NamedTuple):
    """How a file stores one of x, y, z and t."""

    #: The dimensions that it varies along. They are more than one where it is stored as a mesh.
    dimensions: tuple[str, ...]
    #: The variable with its values, if there is one.
    coordinate: Variable | None = None


def _axis_by_name(name: str) -> str | None:
    """Return the letter of the axis that a name stands for, if any."""
    plain_axis = axis_of(name)
    if plain_axis:
        return plain_axis
    for axis, usual_names in _USUAL_NAMES.items():
        if usual_names.fullmatch(name_key(name)):
            return axis
    return None


def axis_of_variable(variable: Variable, attached: bool) -> str | None:
    """Return the letter of the axis whose coordinate a variable is, if any.

    Args:
        variable: It is judged by CF's attributes, or else by its name.
        attached: Whether the field names it, as a dimension or under `coordinates`. If it does not,
            only the plainest names count.
    """
    attributes = {name: str(value) for name, value in vars(variable).items()}
    units = attributes.get("units", "")
    stated_axis = attributes.get("axis", "").strip().lower()
    if stated_axis in _USUAL_NAMES:
        return stated_axis
    if " since " in units or variable.name in ("t", "time", "Time"):
        return "t"
    if not attached:
        return axis_of(variable.name)
    standard_name = attributes.get("standard_name", "")
    long_name = attributes.get("long_name", "")
    for name in (variable.name, standard_name, long_name):
        axis = _axis_by_name(name)
        if axis:
            return axis
    return "t" if units in ("s", "seconds") else None


def dimension_sizes(field: Variable) -> list[tuple[str, int]]:
    """Return the name and the length of each of a variable's dimensions."""
    return list(zip(field.dimensions, field.shape, strict=True))


def _is_numeric(variable: Variable | None) -> bool:
    return variable is not None and np.dtype(variable.dtype).kind in "iuf"


def _unclaimed(dimensions: list[str], found: dict[str, Axis]) -> list[str]:
    """Return the dimensions that belong to none of the axes which have been found."""
    claimed = {name for axis in found.values() for name in axis.dimensions}
    return [name for name in dimensions if name not in claimed]


def _warn_of_guess(file: str, guessed: dict[str, Axis]) -> None:
    taken = ", ".join(f"'{axis.dimensions[0]}' as {letter}" for letter, axis in guessed.items())
    warn(
        f"{file}: does not say which axis is which, and is read with {taken}. Name the "
        "dimensions x, y and z, or give their coordinates an 'axis' attribute."
    )


def _indistinguishable(field: Variable, length: int) -> list[tuple[str, ...]]:
    """Return the field's dimensions of one length that cannot be told apart, each in a tuple.

    Plain HDF5 has no dimensions, so NetCDF makes up phony ones, and puts a coordinate on the first
    of its length.
    """
    phony: list[tuple[str, ...]] = []
    for name, size in dimension_sizes(field):
        if size == length and name.startswith("phony_dim"):
            phony.append((name,))
    return phony if len(phony) > 1 else []


def _is_time_of(variable: Variable, field: Variable, found: dict[str, Axis]) -> bool:
    """Return whether a variable of times lies along one dimension that is free to be time."""
    if len(variable.dimensions) != 1:
        return False
    (dimension,) = variable.dimensions
    is_unclaimed = bool(_unclaimed([dimension], found))
    is_free = is_unclaimed or (dimension,) in _indistinguishable(field, variable.size)
    return is_free and _axis_by_name(dimension) in ("t", None)


def _axes_with_coordinates(dataset: Dataset, field: Variable, long: list[str]) -> dict[str, Axis]:
    """Return the axes that a coordinate shows. `long` are the dimensions not of length 1."""
    attached = [*field.dimensions, *str(getattr(field, "coordinates", "")).split()]
    found: dict[str, Axis] = {}
    for name in dict.fromkeys([*attached, *dataset.variables]):  # the attached ones first
        variable = dataset.variables.get(name)
        if not _is_numeric(variable) or name == field.name:
            continue
        letter = axis_of_variable(variable, attached=name in attached)
        if letter is None or letter in found:
            continue
        if not set(variable.dimensions) <= set(field.dimensions):
            continue
        if letter == "t":
            if _is_time_of(variable, field, found):
                found[letter] = Axis(variable.dimensions, variable)
            continue
        spatial = tuple(d for d in variable.dimensions if d in long and _axis_by_name(d) != "t")
        if spatial:
            found[letter] = Axis(spatial, variable)
    return found


def _untangled(file: str, field: Variable, found: dict[str, Axis]) -> dict[str, Axis]:
    """Return the axes, with dimensions that cannot be told apart taken as t, x, y and z in turn."""
    for length in sorted(set(field.shape) - {1}):
        dimensions = _indistinguishable(field, length)
        tangled = [letter for letter, axis in found.items() if axis.dimensions in dimensions]
        if not tangled:
            continue
        # Dimensions beyond those with a coordinate take the first letters that are free.
        further = max(len(dimensions) - len(tangled), 0)
        free_letters = [letter for letter in AXES if letter not in found]
        letters = sorted(tangled + free_letters[:further])
        guessed = {}
        for letter, dimension in zip(letters, dimensions, strict=False):
            coordinate = found[letter].coordinate if letter in tangled else None
            guessed[letter] = Axis(dimension, coordinate)
        kept = {letter: axis for letter, axis in found.items() if letter not in tangled}
        found = kept | guessed
        _warn_of_guess(file, guessed)
    return found


def find_axes(file: str, dataset: Dataset, field: Variable) -> dict[str, Axis]:
    """Return the axes of a field that a coordinate or the name of a dimension shows.

    Args:
        file: The file's name, for warnings.
        dataset: The open file.
        field: The variable that is to be read.

    Returns:
        Any of "x", "y", "z" and "t", each with how it is stored.
    """
    long = [name for name, size in dimension_sizes(field) if size != 1]
    found = _axes_with_coordinates(dataset, field, long)
    found = _untangled(file, field, found)
    for dimension in _unclaimed(long, found):
        letter = _axis_by_name(dimension)
        if letter and letter not in found:
            found[letter] = Axis((dimension,))
    return found


def remaining_axes(
    file: str, dataset: Dataset, space: list[str], found: dict[str, Axis]
) -> dict[str, Axis]:
    """Take the dimensions that nothing identifies as the free axes, in their order.

    There is a warning unless that is the only reading.

    Args:
        file: The file's name, for the warning.
        dataset: The open file.
        space: The field's dimensions, but for time and those of length 1.
        found: The axes of space that are known, by their letters.

    Returns:
        The further axes, by their letters.
    """
    free_letters = [letter for letter in AXES if letter not in found]
    guessed = {}
    for letter, dimension in zip(free_letters, _unclaimed(space, found), strict=False):
        variable = dataset.variables.get(dimension)
        is_coordinate = _is_numeric(variable) and variable.dimensions == (dimension,)
        guessed[letter] = Axis((dimension,), variable if is_coordinate else None)
    # Even a lone dimension is in doubt if it may grow, since such a one is usually time.
    if guessed and (len(space) > 1 or dataset.dimensions[space[0]].isunlimited()):
        _warn_of_guess(file, guessed)
    return guessed
