"""What is asked of a run: the case's observable, or else all of its fields.

An *answer* is that, at each time, as an array. It is linear in the fields, so answers can be added.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from kvn_plasma.accuracy.fields import group_errors, scaled_fields
from kvn_plasma.accuracy.observable import Number, label
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.models.converged import Converged

#: On a grid, a number is 0 if it stays below this share of the most that the variables could give.
ROUNDING = 1e-14


class Question(ABC):
    """For the runs of one model."""

    #: What the errors are errors of.
    subject: str

    def __init__(self, model: Model) -> None:
        self.model = model

    @abstractmethod
    def answer(self, x: np.ndarray) -> np.ndarray:
        """From the variables over (time, variable), without any background."""

    @abstractmethod
    def true_answer(self, solved: Converged, limit: bool = False) -> np.ndarray:
        """From a solution without a grid: of the real equations, or of the model's `limit`."""

    @abstractmethod
    def distances(self, found: np.ndarray, true: np.ndarray, size: float) -> np.ndarray:
        """Between two answers at each time: over the observable's `size`, or each field's own."""

    @abstractmethod
    def overall(self, distances: np.ndarray) -> float:
        """The one distance that counts as the error."""

    def missed(self, solved: Converged) -> np.ndarray | float:
        """A distance that no answer on this grid shows, since it lies between the points."""
        return 0.0


class NumberQuestion(Question):
    """The observable at the end time."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        assert model.case.observable
        self.subject = label(model.case.observable)

    @cached_property
    def number(self) -> Number:
        return Number(self.model)

    def answer(self, x: np.ndarray) -> np.ndarray:
        return self.number(x)

    def true_answer(self, solved: Converged, limit: bool = False) -> np.ndarray:
        return solved.number

    def distances(self, found: np.ndarray, true: np.ndarray, size: float) -> np.ndarray:
        return abs(found - true) / size

    def overall(self, distances: np.ndarray) -> float:
        return float(distances[-1])

    def size_in(self, x: np.ndarray) -> float:
        """The largest size of the number in a run. Refuses one that stays 0."""
        size = float(abs(self.number(x)).max())
        if size <= ROUNDING * self.number.norm * np.linalg.norm(x[0]):
            fields = self.model.to_fields(x + self.model.uniform(self.model.background))
            raise self.refusal(fields)
        return size

    def refusal(self, fields: dict[str, np.ndarray]) -> KvnError:
        """Of a number that stays 0 in these physical fields."""
        model = self.model
        assert model.case.observable
        name = model.case.observable.field
        moving = scaled_fields(fields, model)
        remedy = f"All of {name} does: choose another field."
        if abs(moving[:, model.fields.index(name)]).max() > 100 * ROUNDING * abs(moving).max():
            field = fields[name]
            strength = abs(np.fft.rfftn(field, axes=range(1, field.ndim))).max(axis=0)
            strongest = np.unravel_index(strength.argmax(), strength.shape)
            pairs = zip(strongest, model.shape, strict=True)
            mode = [int(k - n if 2 * k > n else k) for k, n in pairs]
            remedy = f"Choose another, such as the field's strongest, mode: {mode}."
        return KvnError(
            f"observable: {self.subject} stays 0 throughout the run, as far as rounding lets one "
            "tell, so it has no relative error. That is by symmetry, or because nothing drives it, "
            f"or because it is too weak beside the fields for a float. {remedy}"
        )


class FieldsQuestion(Question):
    """Every group of fields, over its own size, at the worst time."""

    subject = "the worst field"

    def answer(self, x: np.ndarray) -> np.ndarray:
        model = self.model
        return scaled_fields(model.to_fields(x + model.uniform(model.background)), model)

    def true_answer(self, solved: Converged, limit: bool = False) -> np.ndarray:
        model = self.model
        return scaled_fields(solved.fields(model.limit if limit else model), model)

    def distances(self, found: np.ndarray, true: np.ndarray, size: float) -> np.ndarray:
        return np.max(list(group_errors(found, true, self.model).values()), axis=0)

    def overall(self, distances: np.ndarray) -> float:
        return float(distances.max())

    def missed(self, solved: Converged) -> np.ndarray | float:
        return solved.missed(self.model.shape)


def question_of(model: Model) -> Question:
    return NumberQuestion(model) if model.case.observable else FieldsQuestion(model)
