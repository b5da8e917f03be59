"""The one number that a case's `observable` names, as weights on the variables.

    number = Σ_j w_j·x_j + constant,

where the constant comes from any background. A run's value, its error, the price and the export all
use these weights w. A mode is the spatial mean of field·exp(-2πi·mode·x/L), and a point between
cells is interpolated.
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

#: A real or an imaginary part below this share of the whole value is the other part's rounding.
PART_ROUNDING = 1e-9


def label(observable: Observable) -> str:
    """Put an `observable` into words.

    >>> label(Observable(field="E_x", mode=[2]))
    'E_x, mode [2]'
    """
    if observable.point is not None:
        place = ", ".join(f"{coordinate:g}" for coordinate in observable.point)
        return f"{observable.field} at [{place}]"
    if observable.mode is not None:
        return f"{observable.field}, mode {observable.mode}"
    return observable.field


def without_rounding(value: complex) -> complex:
    """Clean a `value` for display, with 0 for a real or an imaginary part that is only rounding."""
    rounding = PART_ROUNDING * abs(value)
    real = value.real if abs(value.real) > rounding else 0
    imaginary = value.imag if abs(value.imag) > rounding else 0
    return complex(real, imaginary)


def _require_held(mode: list[int], shape: tuple[int, ...]) -> None:
    if any(2 * abs(k) > points for k, points in zip(mode, shape, strict=True)):
        highest = [points // 2 for points in shape]
        raise KvnError(
            f"observable.mode: the grid holds modes up to {highest}, but it is {mode}. "
            "Raise grid.points."
        )


def reading_of(model: Model) -> Reading:
    """Turn the observable of a `model` into weights on its variables.

    The physical field is (variable + background)/scale. The reading's `factor` divides by the scale
    in the first cell. Where the scale varies, its `profile` is that scale divided by the local one.

    Raises:
        KvnError: If the observable is a mode that the grid does not hold.
    """
    observable = model.case.observable
    assert observable is not None
    if observable.mode:
        _require_held(observable.mode, model.shape)
    grid = model.case.grid
    row = model.fields.index(observable.field)
    scale = float(model.scales_at(model.first_cell)[row])
    background = model.background.get(observable.field, 0.0) / scale

    def correction(cells: np.ndarray) -> np.ndarray:
        return scale / model.scales_at(cells)[row]

    varying_key = model.scale_key(observable.field)
    profile = model.profile(varying_key, observable.field, correction) if varying_key else None
    if observable.mode is None:
        cell = tuple(grid.cells_at(observable.point or []))
        return Reading(row, cell=cell, factor=1 / scale, constant=background, profile=profile)
    return Reading(
        row,
        mode=tuple(observable.mode),
        factor=grid.phase_of(observable.mode) / scale,
        constant=0 if any(observable.mode) else background,  # only the mean holds a constant
        profile=profile,
    )


class Number:
    """The observable of a `model`, as a function of its variables."""

    def __init__(self, model: Model) -> None:
        reading = reading_of(model)
        self._variables, weights = reading.weights(model.shape)
        self._weights = weights.real if reading.mode is None else weights
        self._constant = reading.constant

    def change(self, x: np.ndarray) -> np.ndarray:
        """Compute Σ_j w_j·x_j along the last axis of `x`: the number without its constant."""
        return x[..., self._variables] @ self._weights

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """Compute the number from variables that lack any background. It is complex for a mode."""
        return self.change(x) + self._constant

    @property
    def norm(self) -> float:
        """‖w‖, so that a change δx of the variables moves the number by at most ‖w‖·‖δx‖."""
        return float(np.linalg.norm(self._weights))


def variables_of(trajectory: xr.Dataset, model: Model) -> np.ndarray:
    """Give the variables of a `trajectory` of `model`, less any background, at each saved step."""
    return model.state_of(trajectory) - model.uniform(model.background)


def final_value(trajectory: xr.Dataset, model: Model | None = None) -> complex:
    """Read the observable at the end of a run.

    Args:
        trajectory: The run.
        model: Its model. By default it is that of the case that the trajectory stores.

    Returns:
        A complex number for a mode, and a real one otherwise.
    """
    model = model or stored_model(trajectory)
    observable = model.case.observable
    assert observable is not None
    if "observable" in trajectory.attrs:  # `spectral` stores it, free of the grid's aliasing
        value = complex(*trajectory.attrs["observable"])
        return value.real if observable.mode is None else value
    last = variables_of(trajectory.isel(time=[-1]), model)
    return Number(model)(last).item()


def reading_warnings(model: Model) -> list[str]:
    """Warn if the number that is read of a `model` is not quite the field that its case names."""
    observable = model.case.observable
    if observable is None or observable.field not in model.indirect:
        return []
    return [
        f"observable: {observable.field} is not linear in the state, so the number is that of its "
        "linear part, which is what a circuit reads. The difference counts as the model's error. "
        "If that is large, name a component of E or B."
    ]
