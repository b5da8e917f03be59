"""How far the fields of one trajectory are from those of another."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from kvn_plasma.case.model import AXES
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.trajectory import scaled_state, stored_model

if TYPE_CHECKING:
    import xarray as xr

#: A run is counted as accurate while its worst field error stays below this.
ACCURATE = 0.01
#: A KvN run further than this from rk4 gets a warning.
WRONG = 0.1


def scaled_fields(fields: Mapping[Any, Any], model: Model) -> np.ndarray:
    """Over (time, field, cell), from the physical fields by name, or from a system's `state`.

    Unlike the state, these are linear in the physical fields.
    """
    if "state" in fields:
        return np.asarray(fields["state"])[..., None]
    stacked = np.stack([fields[field] for field in model.fields], axis=1)
    return (stacked * model.scales[: len(model.fields)]).reshape(*stacked.shape[:2], -1)


def _require_alike(trajectory: xr.Dataset, truth: xr.Dataset) -> None:
    """That they have the same fields at the same places and times."""

    def same(axis: str) -> bool:
        if axis not in trajectory.dims or axis not in truth.dims:
            return (axis in trajectory.dims) == (axis in truth.dims)
        own = trajectory[axis].values
        other = truth[axis].values
        return len(own) == len(other) and np.allclose(own, other, 0, 1e-9 * abs(own).max())

    def layout(run: xr.Dataset) -> object:
        return run.sizes["variable"] if "state" in run else stored_model(run).fields

    if not all(map(same, ("time", *AXES))) or layout(trajectory) != layout(truth):
        raise KvnError("the trajectories must have the same grid and times. Run them on one case.")


def relative_error(trajectory: xr.Dataset, truth: xr.Dataset) -> np.ndarray:
    """‖x - x_truth‖/‖x_truth‖ at each saved step, in the scaled variables.

    A strong field, such as a uniform B, hides the error of a weak one here: see `field_errors`.
    """
    _require_alike(trajectory, truth)
    x = scaled_state(trajectory)
    exact = scaled_state(truth)
    norms = np.linalg.norm(exact, axis=1)
    return np.linalg.norm(x - exact, axis=1) / np.where(norms > 0, norms, 1)


def _norms(values: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("tfc,tfc->t", values, values))


def group_errors(x: np.ndarray, exact: np.ndarray, model: Model) -> dict[str, np.ndarray]:
    """`field_errors`, of `scaled_fields`."""
    rows_of = {field: row for row, field in enumerate(model.fields)}
    whole = _norms(exact).max()
    rounding, parts = model.at_rest * whole, {}
    for kind, fields in model.groups.items():
        rows = [rows_of[field] for field in fields]
        true, error = exact[:, rows], x[:, rows] - exact[:, rows]
        if fields[0] in model.steady:
            # An error in the mean counts against the mean's own size, where that is the larger.
            mean = np.broadcast_to(true.mean(axis=2, keepdims=True), true.shape)
            true, size = true - mean, _norms(true - mean).max()
            if rounding < size < (steady := _norms(mean).max()):
                error -= (1 - size / steady) * error.mean(axis=2, keepdims=True)
        parts[kind] = error, true, model.scales.reshape(-1, model.cells)[rows]
    sizes = {kind: _norms(true).max() for kind, (_, true, _) in parts.items()}
    largest = max(sizes.values()) if max(sizes.values()) > rounding else whole or 1.0
    errors = {}
    for kind, (error, true, scales) in parts.items():
        if sizes[kind] > rounding:
            # In physical fields, since a scale that varies would hide an error where it is low.
            errors[kind] = _norms(error / scales) / _norms(true / scales).max()
        else:
            errors[kind] = _norms(error) / largest
    return errors


def _vector_errors(trajectory: xr.Dataset, truth: xr.Dataset) -> dict[str, np.ndarray]:
    _require_alike(trajectory, truth)
    if "state" in truth:
        exact = truth["state"].values
        distances = np.linalg.norm(trajectory["state"].values - exact, axis=1)
        return {"state": distances / (np.linalg.norm(exact, axis=1).max() or 1)}
    x, exact = (scaled_fields(run, stored_model(run)) for run in (trajectory, truth))
    return group_errors(x, exact, stored_model(truth))


def field_errors(trajectory: xr.Dataset, truth: xr.Dataset) -> xr.Dataset:
    """The errors of `u`, `E` and any `B` at each saved step, each over that vector's own size.

    An error is a norm over the grid and the components. The size is the largest such norm in
    `truth`, with B taken less its mean. A vector that stays zero there, to rounding, is measured
    against the largest of the others in the scaled variables. A result of `solve` has `state`.

    >>> from kvn_plasma import run_case
    >>> case = {"grid": {"points": 4}, "initial": {"u_x": 1}, "time": {"dt": 0.5, "steps": 2}}
    >>> errors = field_errors(run_case(case, "expm"), run_case(case, "rk4"))
    >>> {name: bool(error.max() < 1e-8) for name, error in errors.items()}
    {'u': True, 'E': True}
    """
    import xarray as xr

    errors = _vector_errors(trajectory, truth)
    return xr.Dataset({kind: ("time", e) for kind, e in errors.items()}, truth["time"].coords)


def worst_error(trajectory: xr.Dataset, truth: xr.Dataset) -> np.ndarray:
    """The largest of `field_errors` at each saved step."""
    return np.max(list(_vector_errors(trajectory, truth).values()), axis=0)


def time_within(time: np.ndarray, error: np.ndarray, level: float) -> float:
    """The last saved time before the error first passes `level`."""
    beyond = np.flatnonzero(error > level)
    return float(time[max(beyond[0] - 1, 0)] if len(beyond) else time[-1])
