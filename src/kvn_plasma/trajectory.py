"""Trajectories: xarray datasets, stored as NetCDF."""

from __future__ import annotations

import json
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
from kvn_plasma.support.files import atomic

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1


@cache
def package_versions() -> dict[str, str]:
    """Of the packages that a trajectory's numbers depend on."""
    return {name: version(name) for name in ("kvn-plasma", "numpy", "scipy", "qulacs")}


class Contents(NamedTuple):
    """A trajectory before it is a dataset. Loading xarray takes longer than most runs do."""

    #: Each is (dimensions, values), or the values along the dimension of its own name.
    variables: dict[str, Any]
    coordinates: dict[str, Any]
    attrs: dict[str, Any]

    def dataset(self) -> xr.Dataset:
        import xarray as xr

        return xr.Dataset(*self)

    def save(self, path: Path | str) -> None:
        """A file that opens as `dataset` does."""
        import netCDF4

        with atomic(path) as partial, netCDF4.Dataset(partial, "w") as file:
            file.setncatts(self.attrs)
            for name, entry in (self.variables | self.coordinates).items():
                dimensions, values = entry if isinstance(entry, tuple) else ((name,), entry)
                for dimension, size in zip(dimensions, values.shape, strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                file.createVariable(name, values.dtype, dimensions, fill_value=False)[:] = values
            others = " ".join(name for name in self.coordinates if name not in file.dimensions)
            for name in self.variables:
                file[name].coordinates = others


Values = np.ndarray | dict[str, np.ndarray]


def contents_of(model: Model, values: Values, steps: np.ndarray, attrs: dict[str, Any]) -> Contents:
    """From the whole scaled state, or the physical fields, at each step. `attrs` must have `dt`."""
    fields = values if isinstance(values, dict) else model.to_fields(values)
    stamp = {"format_version": FORMAT_VERSION, "versions": json.dumps(package_versions())}
    case = {} if model.case.given else {"title": model.case.title, "case": model.case.to_json()}
    times = {"time": steps * attrs["dt"], "step": (("time",), steps)}
    return Contents(model.stored(fields), times | model.coordinates, stamp | attrs | case)


def trajectory_of(
    model: Model, values: Values, steps: np.ndarray, attrs: dict[str, Any]
) -> xr.Dataset:
    return contents_of(model, values, steps, attrs).dataset()


def case_of(trajectory: xr.Dataset) -> Case:
    return resolve(stored_case(trajectory.attrs["case"]))


def stored_model(trajectory: xr.Dataset) -> Model:
    """The model of a case's trajectory, which needs none of the case's data files to read it."""
    model = model_of(case_of(trajectory))
    model.recall(trajectory)
    return model


def scaled_state(trajectory: xr.Dataset) -> np.ndarray:
    """The paper's vector x at each saved step. Its squared norm is proportional to the energy."""
    if "state" in trajectory:
        return trajectory["state"].values
    return stored_model(trajectory).state_of(trajectory)


def save_trajectory(trajectory: xr.Dataset, path: Path | str) -> None:
    with atomic(path) as partial:
        trajectory.to_netcdf(partial, engine="netcdf4")


def open_trajectory(path: Path | str) -> xr.Dataset:
    """Load a trajectory of this or any earlier release into memory."""
    import xarray as xr

    from kvn_plasma.case.data.placing import require_room

    if not Path(path).is_file():
        raise KvnError(f"{path}: no such file. Check the path.")
    try:
        with xr.open_dataset(Path(path), engine="netcdf4") as trajectory, located(path):
            stored = int(trajectory.attrs["format_version"])
            require_room(trajectory.nbytes)
            trajectory.load()
    except KvnError:
        raise
    except (OSError, ValueError, KeyError):
        raise KvnError(f"{path}: is not a trajectory. Give a file that `kvn run` wrote.") from None
    if stored > FORMAT_VERSION:
        raise KvnError(
            f"{path}: format_version: is {stored}, but this release reads {FORMAT_VERSION}. "
            "Upgrade kvn-plasma."
        )
    return trajectory
