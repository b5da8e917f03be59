"""How far the fields of one trajectory are from those of another.

A *group* is the fields that share one error, such as the components of u. That error is

    ‖found(t) − true(t)‖ / max over t of ‖true(t)‖,

with norms over the group's fields and all cells. `field_errors` states the exceptions.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from kvn_plasma.case.sections import AXES
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.trajectory import scaled_state, stored_model

if TYPE_CHECKING:
    import xarray as xr

#: A run is counted as accurate while its relative error stays below this.
ACCURATE = 0.01
#: A run whose relative error is above this is called wrong, in a warning.
WRONG = 0.1
#: Two trajectories have the same times or places if they agree to this share of the largest.
SAME_COORDINATES = 1e-9


def scaled_fields(fields: Mapping[Any, Any], model: Model) -> np.ndarray:
    """Multiply physical fields by their scales.

    The result is always linear in the fields, which the state under `plasma.continuity` is not.

    Args:
        fields: Each field over (time, *shape) by its name, or a system's `state`.
        model: Their model.

    Returns:
        An array over (time, field, cell).
    """
    if "state" in fields:
        return np.asarray(fields["state"])[..., None]
    physical = np.stack([fields[field] for field in model.fields], axis=1)
    scaled = physical * model.scales[: len(model.fields)]  # twins are left out
    return scaled.reshape(len(scaled), len(model.fields), -1)


def _same_along(axis: str, trajectory: xr.Dataset, truth: xr.Dataset) -> bool:
    if axis not in trajectory.dims or axis not in truth.dims:
        return (axis in trajectory.dims) == (axis in truth.dims)
    own = trajectory[axis].values
    other = truth[axis].values
    allowed = SAME_COORDINATES * abs(own).max()
    return len(own) == len(other) and np.allclose(own, other, rtol=0, atol=allowed)


def _layout(trajectory: xr.Dataset) -> int | tuple[str, ...]:
    """Give the number of a system's variables, or else the names of the fields."""
    if "state" in trajectory:
        return trajectory.sizes["variable"]
    return stored_model(trajectory).fields


def _require_alike(trajectory: xr.Dataset, truth: xr.Dataset) -> None:
    """Refuse trajectories that do not have the same fields at the same places and times."""
    same_axes = all(_same_along(axis, trajectory, truth) for axis in ("time", *AXES))
    if not same_axes or _layout(trajectory) != _layout(truth):
        raise KvnError("the trajectories must have the same grid and times. Run them on one case.")


def relative_error(trajectory: xr.Dataset, truth: xr.Dataset) -> np.ndarray:
    """Measure ‖x - x_truth‖/‖x_truth‖, in the scaled variables.

    A strong field, such as a uniform B, hides the error of a weak one here: see `field_errors`.

    Args:
        trajectory: The run that is judged, as a dataset from `run_case` or `open_trajectory`.
        truth: A run of the same case that it is judged against, such as that of "rk4".

    Returns:
        The error at each saved step. Where x_truth is 0, it is the absolute one.

    Raises:
        KvnError: If the two differ in their fields, their grid or their times.
    """
    _require_alike(trajectory, truth)
    x = scaled_state(trajectory)
    exact = scaled_state(truth)
    norms = np.linalg.norm(exact, axis=1)
    return np.linalg.norm(x - exact, axis=1) / np.where(norms > 0, norms, 1)


def norm_deviation(trajectory: xr.Dataset) -> np.ndarray:
    """Measure the paper's Δ(t) = |‖x(t)‖ - ‖x(0)‖| of a `trajectory`. The equations keep it 0."""
    norms = np.linalg.norm(scaled_state(trajectory), axis=1)
    return abs(norms - norms[0])


def _norms(values: np.ndarray) -> np.ndarray:
    """Take the norm at each time, of values over (time, field, cell)."""
    return np.sqrt(np.einsum("tfc,tfc->t", values, values))


def _about_the_mean(
    error: np.ndarray, true: np.ndarray, rounding: float
) -> tuple[np.ndarray, np.ndarray]:
    """Give the error and the true values of a group whose mean is conserved, such as B.

    Only the waves about the mean move, so the true values are returned without the mean, and the
    error will be divided by ‖waves‖. If the mean is the larger, the error's own mean is multiplied
    by ‖waves‖/‖mean‖, so that this part ends up relative to ‖mean‖.
    """
    mean = np.broadcast_to(true.mean(axis=2, keepdims=True), true.shape)
    waves = true - mean
    wave_size = _norms(waves).max()
    mean_size = _norms(mean).max()
    if rounding < wave_size < mean_size:
        discount = 1 - wave_size / mean_size
        error = error - discount * error.mean(axis=2, keepdims=True)
    return error, waves


def group_errors(found: np.ndarray, exact: np.ndarray, model: Model) -> dict[str, np.ndarray]:
    """Measure the error of each group of fields, by the rules of `field_errors`.

    Args:
        found: The `scaled_fields` that are judged.
        exact: Those that they are judged against.
        model: Their model.

    Returns:
        The relative error at each time, by the group's name.
    """
    whole = _norms(exact).max()
    rounding = model.at_rest * whole
    differences = {}
    moving = {}
    for group, rows in model.group_rows.items():
        true = exact[:, rows]
        difference = found[:, rows] - true
        if model.groups[group][0] in model.steady:
            difference, true = _about_the_mean(difference, true, rounding)
        differences[group] = difference
        moving[group] = true

    sizes = {group: _norms(true).max() for group, true in moving.items()}
    size_if_at_rest = max(sizes.values())
    if not size_if_at_rest > rounding:
        size_if_at_rest = whole or 1.0

    errors = {}
    for group, rows in model.group_rows.items():
        if sizes[group] > rounding:
            # In physical fields, since a scale that varies would hide an error where it is low.
            scales = model.scales.reshape(-1, model.cells)[rows]
            physical_size = _norms(moving[group] / scales).max()
            errors[group] = _norms(differences[group] / scales) / physical_size
        else:
            errors[group] = _norms(differences[group]) / size_if_at_rest
    return errors


def _errors_by_group(trajectory: xr.Dataset, truth: xr.Dataset) -> dict[str, np.ndarray]:
    _require_alike(trajectory, truth)
    if "state" in truth:
        exact = truth["state"].values
        distances = np.linalg.norm(trajectory["state"].values - exact, axis=1)
        size = np.linalg.norm(exact, axis=1).max() or 1
        return {"state": distances / size}
    model = stored_model(truth)
    found = scaled_fields(trajectory, stored_model(trajectory))
    return group_errors(found, scaled_fields(truth, model), model)


def field_errors(trajectory: xr.Dataset, truth: xr.Dataset) -> xr.Dataset:
    """Measure the errors of `u`, `E` and any `B`, each relative to that vector's own size.

    An error is a norm over the grid and the components. The size is the largest such norm in
    `truth`, with B taken less its mean. A vector that stays zero there, to rounding, is measured
    against the largest of the others in the scaled variables.

    Args:
        trajectory: The run that is judged, as a dataset from `run_case` or `open_trajectory`.
        truth: A run of the same case that it is judged against, such as that of "rk4".

    Returns:
        A dataset with each error over time. For a case with `equations` it has each field, and for
        a result of `solve` it has `state`.

    Raises:
        KvnError: If the two differ in their fields, their grid or their times.

    >>> from kvn_plasma import run_case
    >>> case = {"grid": {"points": 4}, "initial": {"u_x": 1}, "time": {"dt": 0.5, "steps": 2}}
    >>> errors = field_errors(run_case(case, "expm"), run_case(case, "rk4"))
    >>> {name: bool(error.max() < 1e-8) for name, error in errors.items()}
    {'u': True, 'E': True}
    """
    import xarray as xr

    errors = _errors_by_group(trajectory, truth)
    over_time = {group: ("time", error) for group, error in errors.items()}
    return xr.Dataset(over_time, truth["time"].coords)


def worst_error(trajectory: xr.Dataset, truth: xr.Dataset) -> np.ndarray:
    """Give the largest of the `field_errors` of a `trajectory` against `truth`, at each time."""
    errors = _errors_by_group(trajectory, truth)
    return np.max(list(errors.values()), axis=0)


def time_within(time: np.ndarray, error: np.ndarray, level: float) -> float:
    """Find the last `time` before the `error` at those times first passes `level`."""
    beyond = np.flatnonzero(error > level)
    if not len(beyond):
        return float(time[-1])
    last_within = max(beyond[0] - 1, 0)
    return float(time[last_within])
