"""How far a trajectory is from the truth."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.errors import KvnError
from kvn_plasma.trajectory import scaled_state, stored_model

if TYPE_CHECKING:
    import xarray as xr

#: A run is counted as accurate while its worst field error stays below this.
ACCURATE = 0.01
#: A KvN run further than this from rk4 gets a warning.
WRONG = 0.1


def scaled_fields(trajectory: xr.Dataset) -> np.ndarray:
    """By time, field and cell. Unlike the state, these are linear in the physical fields."""
    model = stored_model(trajectory)
    fields = np.stack([trajectory[field].values for field in model.fields], axis=1)
    return (fields * model.scales[: len(model.fields)]).reshape(*fields.shape[:2], -1)


def _comparable(
    trajectory: xr.Dataset, truth: xr.Dataset, read: Callable[[xr.Dataset], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    x, exact = (scaled_state(run) if "state" in run else read(run) for run in (trajectory, truth))
    if x.shape != exact.shape or not np.allclose(trajectory["time"], truth["time"], 1e-9, 0):
        raise KvnError("the trajectories must have the same grid and times. Run them on one case.")
    return x, exact


def relative_error(trajectory: xr.Dataset, truth: xr.Dataset) -> np.ndarray:
    """‖x - x_truth‖/‖x_truth‖ at each saved step, in the scaled variables.

    A strong field, such as a uniform B, hides the error of a weak one here: see `field_errors`.
    """
    x, exact = _comparable(trajectory, truth, scaled_state)
    norms = np.linalg.norm(exact, axis=1)
    return np.linalg.norm(x - exact, axis=1) / np.where(norms > 0, norms, 1)


def _norms(values: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("tfc,tfc->t", values, values))


def _vector_errors(trajectory: xr.Dataset, truth: xr.Dataset) -> dict[str, np.ndarray]:
    x, exact = _comparable(trajectory, truth, scaled_fields)
    if "state" in truth:
        norms = np.linalg.norm(exact, axis=1)
        return {"state": np.linalg.norm(x - exact, axis=1) / (norms.max() or 1)}
    model = stored_model(truth)
    whole = _norms(exact).max()
    rounding, parts = model.at_rest * whole, {}
    for kind, fields in model.groups.items():
        rows = [model.fields.index(field) for field in fields]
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
    """The largest of `field_errors` at each saved step. This is "the error" throughout."""
    return np.max(list(_vector_errors(trajectory, truth).values()), axis=0)


def norm_deviation(trajectory: xr.Dataset) -> np.ndarray:
    """The paper's Δ(t) = |‖x(t)‖ - ‖x(0)‖|."""
    norms = np.linalg.norm(scaled_state(trajectory), axis=1)
    return abs(norms - norms[0])


def time_within(time: np.ndarray, error: np.ndarray, level: float) -> float:
    """The last saved time before the error first passes `level`."""
    beyond = np.flatnonzero(error > level)
    return float(time[max(beyond[0] - 1, 0)] if len(beyond) else time[-1])


def fitted_order(step: np.ndarray, error: np.ndarray) -> float:
    """The slope of log error against log step."""
    return float(np.polyfit(np.log(step), np.log(error), 1)[0])
