"""Components that a run has lost, though the error of their whole vector is small.

The error of u is one norm over u_x, u_y and u_z. So a weak component can be wholly wrong unseen.
"""

import numpy as np

from kvn_plasma.accuracy.error import percent
from kvn_plasma.accuracy.question import FieldsQuestion
from kvn_plasma.accuracy.references import References
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model

#: A component is lost if it is wrong by this share of its own size.
LOST = 0.5
#: Its group, the whole vector, hides the loss if the group's relative error is below this.
HIDDEN = LOST / 2
#: The truth can show a loss if its own relative uncertainty is below this.
TRUSTED = LOST / 10
#: The references do not resolve a component below this share of the largest that moves.
FAINT = 1e-6


def _largest_norm(squares: np.ndarray, rows: list[int]) -> float:
    """Find the largest norm in time of some fields together, from `squares` over (time, field)."""
    return np.sqrt(squares[:, rows].sum(axis=1).max())


def _hidden_errors(found: np.ndarray, true: np.ndarray, model: Model) -> dict[str, float]:
    """Measure the relative error of each lost field. The arrays are over (time, field, cell)."""
    is_steady = np.isin(model.fields, model.steady)[:, None]
    moving = np.where(is_steady, true - true.mean(axis=2, keepdims=True), true)
    error_squares = np.square(found - true).sum(axis=2)
    size_squares = np.square(moving).sum(axis=2)
    errors = np.sqrt(error_squares.max(axis=0))
    sizes = np.sqrt(size_squares.max(axis=0))
    resolved = FAINT * sizes.max() + model.at_rest * np.linalg.norm(true[0])

    lost = {}
    for group, rows in model.group_rows.items():
        is_hidden = _largest_norm(error_squares, rows) < HIDDEN * _largest_norm(size_squares, rows)
        for field, row in zip(model.groups[group], rows, strict=True):
            if is_hidden and sizes[row] > resolved and errors[row] > LOST * sizes[row]:
                lost[field] = float(errors[row] / sizes[row])
    return lost


def lost_components(x: np.ndarray, references: References) -> dict[str, str]:
    """Find the components that a run has lost. The observable's field is never reported here.

    Args:
        x: The run's variables, less any background, over (saved step, variable).
        references: Those of the run's model.

    Returns:
        A sentence on each, by the component's name.
    """
    model = references.model
    if len(model.groups) == len(model.fields):  # each field has an error of its own
        return {}
    question = FieldsQuestion(model)
    true_fields = {}
    real = references.truth.real
    if not isinstance(real, KvnError) and real.field_uncertainty < TRUSTED:
        true_fields["spectral"] = question.true_answer(real)
    if not isinstance(references.states, KvnError):
        true_fields["rk4"] = question.answer(references.states)

    found = question.answer(x)
    observed = model.case.observable.field if model.case.observable else None
    sentences = {}
    for method, true in true_fields.items():
        for field, error in _hidden_errors(found, true, model).items():
            if field != observed:
                sentences[field] = (
                    f"{field} is lost: against {method} it is wrong by {percent(error)} of its own "
                    "size, which stronger fields hide. If it matters, name it under 'observable'."
                )
    return sentences
