"""The one number that a case's `observable` names, as weights on the variables.

A run's value, its error, the price and the export all use these weights. A mode is the mean of
field·exp(-2πi·mode·x/L), and a point between cells is interpolated.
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


def label(wanted: Observable) -> str:
    """The observable in words.

    >>> label(Observable(field="E_x", mode=[2]))
    'E_x, mode [2]'
    """
    if wanted.point is not None:
        return f"{wanted.field} at [{', '.join(f'{place:g}' for place in wanted.point)}]"
    return wanted.field if wanted.mode is None else f"{wanted.field}, mode {wanted.mode}"


def without_rounding(value: complex) -> complex:
    """A value to be shown, with 0 for a real or an imaginary part that is the other's rounding."""
    rounding = 1e-9 * abs(value)
    real = value.real if abs(value.real) > rounding else 0
    imaginary = value.imag if abs(value.imag) > rounding else 0
    return complex(real, imaginary)


def reading_of(model: Model) -> Reading:
    """The weights of the model's observable. Refuses a mode that its grid does not hold."""
    wanted = model.case.observable
    assert wanted is not None
    if any(2 * abs(k) > n for k, n in zip(wanted.mode or (), model.shape, strict=False)):
        raise KvnError(
            f"observable.mode: the grid holds modes up to {[n // 2 for n in model.shape]}, but it "
            f"is {wanted.mode}. Raise grid.points."
        )
    grid = model.case.grid
    row = model.fields.index(wanted.field)
    scale = float(model.scales_at(np.zeros(len(model.shape), int))[row])
    constant = model.background.get(wanted.field, 0.0) / scale
    profile = None
    if key := model.scale_key(wanted.field):
        profile = model.profile(
            key, wanted.field, lambda cells: scale / model.scales_at(cells)[row]
        )
    if wanted.mode is None:
        cell = tuple(grid.cells_at(wanted.point or []))
        return Reading(row, None, cell, 1 / scale, constant, profile)
    factor = grid.phase_of(wanted.mode) / scale
    return Reading(
        row, tuple(wanted.mode), (), factor, 0 if any(wanted.mode) else constant, profile
    )


class Number:
    """A model's observable, as a function of its variables."""

    def __init__(self, model: Model) -> None:
        reading = reading_of(model)
        self._variables, weights = reading.weights(model.shape)
        self._weights = weights.real if reading.mode is None else weights
        self._constant = reading.constant

    def change(self, x: np.ndarray) -> np.ndarray:
        """What these variables, on the last axis, add to it."""
        return x[..., self._variables] @ self._weights

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """From the variables without any background. It is complex for a mode."""
        return self.change(x) + self._constant

    @property
    def norm(self) -> float:
        """The most that a change of norm 1 in the variables changes it."""
        return float(np.linalg.norm(self._weights))


def variables_of(trajectory: xr.Dataset, model: Model) -> np.ndarray:
    """Over (time, variable), without any background."""
    return model.state_of(trajectory) - model.uniform(model.background)


def final_value(trajectory: xr.Dataset, model: Model | None = None) -> complex:
    """The observable at the end. A trajectory that stores no case needs its `model`."""
    model = model or stored_model(trajectory)
    wanted = model.case.observable
    assert wanted is not None
    if "observable" in trajectory.attrs:
        value = complex(*trajectory.attrs["observable"])
        return value.real if wanted.mode is None else value
    return Number(model)(variables_of(trajectory.isel(time=[-1]), model)).item()


def reading_warnings(model: Model) -> list[str]:
    """Says so if the number that is read is not quite the field that is named."""
    wanted = model.case.observable
    if wanted is None or wanted.field not in model.indirect:
        return []
    return [
        f"observable: {wanted.field} is not linear in the state, so the number is that of its "
        "linear part, which is what a circuit reads. The difference counts as the model's error. "
        "If that is large, name a component of E or B."
    ]
