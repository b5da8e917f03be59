"""The one number that a case's `observable` names: its values, its error, and how it is read.

A mode is the mean of field·exp(-2πi·mode·x/L), and a point between cells is interpolated by the
grid's Fourier series. So the number means the same on every grid of one box.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.case.sections import Observable
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.trajectory import stored_model

if TYPE_CHECKING:
    import xarray as xr

#: A number is 0 if it stays below this share of the largest scaled variable.
ROUNDING = 1e-12


def label(wanted: Observable) -> str:
    """
    >>> label(Observable(field="E_x", mode=[2]))
    'E_x, mode [2]'
    """
    if wanted.point is not None:
        return f"{wanted.field} at [{', '.join(f'{place:g}' for place in wanted.point)}]"
    return wanted.field if wanted.mode is None else f"{wanted.field}, mode {wanted.mode}"


def _wanted(model: Model) -> Observable:
    wanted = model.case.observable
    assert wanted is not None
    if any(2 * abs(k) > n for k, n in zip(wanted.mode or (), model.shape, strict=False)):
        raise KvnError(
            f"observable.mode: the grid holds modes up to {[n // 2 for n in model.shape]}, but it "
            f"is {wanted.mode}. Raise grid.points."
        )
    return wanted


def _cells(model: Model, places: list[float]) -> np.ndarray:
    """Grid indices, which need not be whole."""
    grid = model.case.grid
    first = grid.names([0] * len(model.shape))
    return np.subtract(places, [first[axis] for axis in model.axes]) / grid.steps


def _phase(model: Model, mode: list[int]) -> complex:
    """From a coefficient that counts cells from the first, to one that counts x from 0."""
    turns = np.dot(mode, _cells(model, [0.0] * len(mode)) / model.shape)
    return complex(np.exp(2j * np.pi * turns))


def value_in(field: np.ndarray, model: Model) -> np.ndarray:
    """The observable, from its physical field over (..., *shape)."""
    wanted = _wanted(model)
    if wanted.mode is not None:
        for k, n in zip(wanted.mode[::-1], model.shape[::-1], strict=True):
            field = field @ np.exp(-2j * np.pi * k * np.arange(n) / n) / n
        return field * _phase(model, wanted.mode)
    for cell, n in zip(_cells(model, wanted.point or [])[::-1], model.shape[::-1], strict=True):
        field = field @ np.fft.fft(np.exp(2j * np.pi * np.fft.fftfreq(n) * cell)).real / n
    return field


def _model_of(trajectory: xr.Dataset, model: Model | None) -> Model:
    """The one that is given, unless it is on another grid."""
    if model and tuple(trajectory.sizes[axis] for axis in model.axes) == model.shape:
        return model
    return stored_model(trajectory)


def _field(trajectory: xr.Dataset, model: Model) -> np.ndarray:
    name = _wanted(model).field
    if name in trajectory:
        return trajectory[name].values
    return trajectory["state"].values[:, model.fields.index(name)]


def observable_values(trajectory: xr.Dataset, model: Model | None = None) -> np.ndarray:
    """At each saved time: complex for a mode. A trajectory that stores no case needs `model`."""
    model = _model_of(trajectory, model)
    return value_in(_field(trajectory, model), model)


def largest_size(truth: xr.Dataset, model: Model | None = None) -> float:
    """What errors of the observable are shares of. Refuses an observable that stays 0."""
    model = _model_of(truth, model)
    wanted, field = _wanted(model), _field(truth, model)
    scale = model.scales[model.fields.index(wanted.field)].mean()
    rounding = ROUNDING * abs(model.state_of(truth.isel(time=[0]))).max() / scale
    if (size := float(abs(value_in(field, model)).max())) > rounding:
        return size
    remedy = f"All of {wanted.field} does: choose another field."
    if abs(field).max() > rounding:
        strength = abs(np.fft.rfftn(field, axes=range(1, field.ndim))).max(axis=0)
        strongest = zip(
            np.unravel_index(strength.argmax(), strength.shape), model.shape, strict=True
        )
        mode = [int(k - n * (2 * k > n)) for k, n in strongest]
        remedy = f"Choose another, such as the field's strongest, mode: {mode}."
    raise KvnError(
        f"observable: {label(wanted)} stays 0 throughout the run, by symmetry or because nothing "
        f"drives it, so it has no relative error. {remedy}"
    )


def observable_error(
    trajectory: xr.Dataset, truth: xr.Dataset, model: Model | None = None
) -> float:
    """At the end time, over the largest size of the true observable. The grids may differ."""
    found, true = (observable_values(run, model)[-1] for run in (trajectory, truth))
    return float(abs(found - true)) / largest_size(truth, model)


def reading_warnings(model: Model) -> list[str]:
    if not (wanted := model.case.observable) or wanted.field not in model.indirect:
        return []
    return [
        f"observable: {wanted.field} is not linear in the state, so the price is only that of its "
        "linear part, and the whole takes further readings. For a whole price, name another field."
    ]


def reading_of(model: Model) -> Reading:
    """The observable as weights on the variables. A point is read at its nearest cell."""
    wanted = _wanted(model)
    row, cell = model.fields.index(wanted.field), np.zeros(len(model.shape), int)
    if wanted.point is not None:
        cell = np.round(_cells(model, wanted.point) % model.shape).astype(int) % model.shape
    scale = float(model.scales_at(cell)[row])
    constant = model.background.get(wanted.field, 0.0) / scale
    if wanted.mode is None:
        return Reading(row, None, tuple(cell.tolist()), 1 / scale, constant)
    factor, profile = _phase(model, wanted.mode) / scale, None
    if key := model.scale_key(wanted.field):
        profile = model.profile(key, wanted.field, lambda c: scale / model.scales_at(c)[row])
    return Reading(row, tuple(wanted.mode), (), factor, constant * (not any(wanted.mode)), profile)
