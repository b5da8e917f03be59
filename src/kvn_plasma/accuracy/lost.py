"""Lost components."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.accuracy.error import percent
from kvn_plasma.accuracy.question import FieldsQuestion
from kvn_plasma.accuracy.references import References
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model

if TYPE_CHECKING:
    pass

#: A component is lost if it is wrong by the first share of itself. Below the second share of all
#: that moves, the references do not resolve it.
LOST, FAINT = 0.5, 1e-6


def _lost_components(found: np.ndarray, true: np.ndarray, model: Model) -> dict[str, float]:
    """The errors, each over its own size, of fields whose loss their group's error hides."""
    steady = np.isin(model.fields, model.steady)[:, None]
    moving = np.where(steady, true - true.mean(axis=2, keepdims=True), true)
    squares = np.square([found - true, moving]).sum(axis=3)
    errors, sizes = np.sqrt(squares.max(axis=1))
    floor = FAINT * sizes.max() + model.at_rest * np.linalg.norm(true[0])
    rows_of = {field: row for row, field in enumerate(model.fields)}
    lost = {}
    for fields in model.groups.values():
        rows = [rows_of[field] for field in fields]
        error, size = np.sqrt(squares[..., rows].sum(axis=2).max(axis=1))
        for field, row in zip(fields, rows, strict=True):
            if sizes[row] > floor and errors[row] > LOST * sizes[row] and error < LOST / 2 * size:
                lost[field] = float(errors[row] / sizes[row])
    return lost


def _lost(x: np.ndarray, references: References) -> dict[str, str]:
    """A sentence on each component that these variables have lost, but for the observable's."""
    model = references.model
    if len(model.groups) == len(model.fields):
        return {}
    fields = FieldsQuestion(model)
    truths = {}
    real = references.truth.real
    if not isinstance(real, KvnError) and real.field_uncertainty < LOST / 10:
        truths["spectral"] = fields.true_answer(real)
    if not isinstance(references.states, KvnError):
        truths["rk4"] = fields.answer(references.states)
    found = fields.answer(x)
    named = model.case.observable and model.case.observable.field
    return {
        field: f"{field} is lost: against {name} it is wrong by {percent(error)} of its own size, "
        f"which stronger fields hide. If it matters, name it under 'observable'."
        for name, true in truths.items()
        for field, error in _lost_components(found, true, model).items()
        if field != named
    }
