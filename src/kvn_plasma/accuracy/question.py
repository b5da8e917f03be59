"""What is asked of a run: the case's observable, or else all of its fields.

An *answer* is what is asked, at each saved time, as an array. It is linear in the fields, so
answers can be added.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from kvn_plasma.accuracy.fields import group_errors, scaled_fields
from kvn_plasma.accuracy.observable import Number, label
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.models.converged import Converged

#: In a run, an observable with the weights w counts as 0 if it stays below this times ‖w‖·‖x‖.
ZERO_NUMBER = 1e-14
#: A whole field is 0 if it stays below this share of the largest.
ZERO_FIELD = 100 * ZERO_NUMBER


class Question(ABC):
    """What is asked of the runs of one `model`, and how two answers are compared."""

    #: What the errors are errors of, in words.
    subject: str

    def __init__(self, model: Model) -> None:
        self.model = model

    @abstractmethod
    def answer(self, x: np.ndarray) -> np.ndarray:
        """Answer from a run's variables `x`, less any background, over (time, variable)."""

    @abstractmethod
    def true_answer(self, solved: Converged, limit: bool = False) -> np.ndarray:
        """Answer from a solution without a grid.

        Args:
            solved: The solution.
            limit: Whether it is that of the model's `limit`, and not of the real equations.
        """

    @abstractmethod
    def distances(self, found: np.ndarray, true: np.ndarray, size: float) -> np.ndarray:
        """Measure the relative distance between two answers at each time.

        Args:
            found: The answer that is judged.
            true: The one that it is judged against.
            size: What an observable's distance is divided by. Fields have sizes of their own.
        """

    @abstractmethod
    def overall(self, distances: np.ndarray) -> float:
        """Pick, from the `distances` at each time, the one that counts as the error."""

    def missed(self, solved: Converged) -> np.ndarray | float:
        """Measure the relative error from waves of a `solved` truth that the grid cannot hold.

        A comparison at the grid's points alone would not show it. It is 0 for an observable.
        """
        return 0.0


def _strongest_mode(field: np.ndarray) -> list[int]:
    """Find the mode that grows the largest, of a field over (time, *shape)."""
    shape = field.shape[1:]
    spectra = np.fft.rfftn(field, axes=range(1, field.ndim))
    strength = abs(spectra).max(axis=0)
    indices = np.unravel_index(strength.argmax(), strength.shape)
    # The upper half of a transform holds the modes below 0.
    return [int(k - n if 2 * k > n else k) for k, n in zip(indices, shape, strict=True)]


class NumberQuestion(Question):
    """The question of a case with an observable: that number at the end time."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        assert model.case.observable
        self._field = model.case.observable.field
        self.subject = label(model.case.observable)

    @cached_property
    def number(self) -> Number:
        """The observable as a function of the variables."""
        return Number(self.model)

    def answer(self, x: np.ndarray) -> np.ndarray:
        """Give the number at each time."""
        return self.number(x)

    def true_answer(self, solved: Converged, limit: bool = False) -> np.ndarray:
        """Give the number from the solution's whole Fourier series, and not from grid points."""
        return solved.number

    def distances(self, found: np.ndarray, true: np.ndarray, size: float) -> np.ndarray:
        """Give |found - true|/size."""
        return abs(found - true) / size

    def overall(self, distances: np.ndarray) -> float:
        """Take the distance at the end."""
        return float(distances[-1])

    def size_in(self, x: np.ndarray) -> float:
        """Find the peak of |number| over time, from a run's variables `x` over (time, variable).

        Raises:
            KvnError: If the number stays 0.
        """
        size = float(abs(self.number(x)).max())
        if size <= ZERO_NUMBER * self.number.norm * np.linalg.norm(x[0]):
            raise self.refusal(self.model.fields_of(x))
        return size

    def refusal(self, fields: dict[str, np.ndarray]) -> KvnError:
        """Make the error for a number that stays 0 in these physical `fields`, with a remedy."""
        sizes = abs(scaled_fields(fields, self.model))
        own_size = sizes[:, self.model.fields.index(self._field)].max()
        if own_size > ZERO_FIELD * sizes.max():
            mode = _strongest_mode(fields[self._field])
            remedy = f"Choose another, such as the field's strongest, mode: {mode}."
        else:
            remedy = f"All of {self._field} does: choose another field."
        return KvnError(
            f"observable: {self.subject} stays 0 throughout the run, as far as rounding lets one "
            "tell, so it has no relative error. That is by symmetry, or because nothing drives it, "
            f"or because it is too weak beside the fields for a float. {remedy}"
        )


class FieldsQuestion(Question):
    """The question of a case without an observable: every group of fields, at every time."""

    subject = "the worst field"

    def answer(self, x: np.ndarray) -> np.ndarray:
        """Give the scaled fields over (time, field, cell)."""
        return scaled_fields(self.model.fields_of(x), self.model)

    def true_answer(self, solved: Converged, limit: bool = False) -> np.ndarray:
        """Give the solution's scaled fields at the grid's points."""
        solved_model = self.model.limit if limit else self.model
        return scaled_fields(solved.fields(solved_model), self.model)

    def distances(self, found: np.ndarray, true: np.ndarray, size: float) -> np.ndarray:
        """Give the worst group's distance, divided by that group's own size."""
        errors = group_errors(found, true, self.model)
        return np.max(list(errors.values()), axis=0)

    def overall(self, distances: np.ndarray) -> float:
        """Take the distance at the worst time."""
        return float(distances.max())

    def missed(self, solved: Converged) -> np.ndarray | float:
        """Measure the waves of the solution that are too short for the grid."""
        return solved.missed(self.model.shape)


def question_of(model: Model) -> Question:
    """Give the question that the case of a `model` asks."""
    return NumberQuestion(model) if model.case.observable else FieldsQuestion(model)
