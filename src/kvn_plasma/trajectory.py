"""Trajectories: the fields of a run at its saved steps, as xarray datasets and NetCDF files."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.stored import stored_case
from kvn_plasma.errors import KvnError, located
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.base import Labelled
from kvn_plasma.support.files import atomic

if TYPE_CHECKING:
    import xarray as xr

#: The version of the files that are written. A new one needs a migration from all before it.
FORMAT_VERSION = 1

#: The whole scaled state over (time, variable), or each physical field over (time, *shape).
StatesOrFields = np.ndarray | dict[str, np.ndarray]


@cache
def package_versions() -> dict[str, str]:
    """Look up the versions of the packages that a trajectory's numbers depend on."""
    return {name: version(name) for name in ("kvn-plasma", "numpy", "scipy", "qulacs")}


class Contents(NamedTuple):
    """A trajectory before it is a dataset. Loading xarray takes longer than most runs do."""

    variables: dict[str, Labelled]
    coordinates: dict[str, Labelled]
    attrs: dict[str, Any]

    def dataset(self) -> xr.Dataset:
        """Make the dataset."""
        import xarray as xr

        return xr.Dataset(self.variables, self.coordinates, self.attrs)

    def save(self, path: Path | str) -> None:
        """Write to `path`, without xarray, a NetCDF file that opens as `dataset`."""
        import netCDF4

        with atomic(path) as partial, netCDF4.Dataset(partial, "w") as file:
            file.setncatts(self.attrs)
            for name, (dimensions, values) in (self.variables | self.coordinates).items():
                for dimension, size in zip(dimensions, values.shape, strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                variable = file.createVariable(name, values.dtype, dimensions, fill_value=False)
                variable[:] = values
            # By the CF conventions, a variable names each coordinate that is not a dimension.
            auxiliary = [name for name in self.coordinates if name not in file.dimensions]
            for name in self.variables:
                file[name].coordinates = " ".join(auxiliary)


def contents_of(
    model: Model, values: StatesOrFields, steps: np.ndarray, attrs: Mapping[str, Any]
) -> Contents:
    """Gather all that a trajectory holds.

    Args:
        model: The model that was run.
        values: The states or the fields, at each saved step.
        steps: The indices of those steps, whose times are steps·dt.
        attrs: The run's own attributes, which must have `dt`.
    """
    fields = values if isinstance(values, dict) else model.to_fields(values)
    coordinates = {
        "time": Labelled(("time",), steps * attrs["dt"]),
        "step": Labelled(("time",), steps),
    }
    for axis, positions in model.coordinates.items():
        coordinates[axis] = Labelled((axis,), positions)
    coordinates |= model.stored_profiles()
    attributes = {
        "format_version": FORMAT_VERSION,
        "versions": json.dumps(package_versions()),
        **attrs,
    }
    if not model.case.given:  # a system from Python cannot be written as a case
        attributes["title"] = model.case.title
        attributes["case"] = model.case.to_json()
    return Contents(model.stored(fields), coordinates, attributes)


def trajectory_of(
    model: Model, values: StatesOrFields, steps: np.ndarray, attrs: Mapping[str, Any]
) -> xr.Dataset:
    """Make the trajectory of `contents_of` as a dataset."""
    return contents_of(model, values, steps, attrs).dataset()


def case_of(trajectory: xr.Dataset) -> Case:
    """Read the case that a trajectory stores."""
    return resolve(stored_case(trajectory.attrs["case"]))


def stored_model(trajectory: xr.Dataset) -> Model:
    """Make the model of the case that a trajectory stores. It needs none of the case's files."""
    model = model_of(case_of(trajectory))
    model.recall(trajectory)
    return model


def scaled_state(trajectory: xr.Dataset) -> np.ndarray:
    """Give the paper's vector x at each saved step. Its squared norm is proportional to the energy.

    Args:
        trajectory: A result of `run_case`, `solve` or `open_trajectory`.

    Returns:
        An array over (time, variable). The variables go by field, and then by cell with the last
        axis fastest.
    """
    if "state" in trajectory:
        return trajectory["state"].values
    return stored_model(trajectory).state_of(trajectory)


def save_trajectory(trajectory: xr.Dataset, path: Path | str) -> None:
    """Write a `trajectory` to `path` as NetCDF, wholly or not at all."""
    with atomic(path) as partial:
        trajectory.to_netcdf(partial, engine="netcdf4")


def open_trajectory(path: Path | str) -> xr.Dataset:
    """Load a trajectory of this or any earlier release into memory.

    Args:
        path: A NetCDF file that `kvn run` or the workflow wrote.

    Returns:
        The trajectory, as `run_case` returned it.

    Raises:
        KvnError: If the file is missing, is no trajectory, does not fit in memory, or is from a
            later release.
    """
    import xarray as xr

    from kvn_plasma.case.data.placing import require_room

    if not Path(path).is_file():
        raise KvnError(f"{path}: no such file. Check the path.")
    try:
        with xr.open_dataset(Path(path), engine="netcdf4") as trajectory, located(path):
            stored_version = int(trajectory.attrs["format_version"])
            require_room(trajectory.nbytes)
            trajectory.load()
    except KvnError:  # which is a ValueError, and has its own message
        raise
    except (OSError, ValueError, KeyError):
        raise KvnError(f"{path}: is not a trajectory. Give a file that `kvn run` wrote.") from None
    if stored_version > FORMAT_VERSION:
        raise KvnError(
            f"{path}: format_version: is {stored_version}, but this release reads "
            f"{FORMAT_VERSION}. Upgrade kvn-plasma."
        )
    return trajectory
