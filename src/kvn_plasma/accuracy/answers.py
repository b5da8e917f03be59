"""Where a circuit's answer at any order and Λ comes from: the interface, and runs of `expm`.

An *answer* is the observable, or else all fields, at each saved time. `expm` stands for the
circuit, whose polynomial can be made as exact as is needed. The other source, for grids that are
too large to run, is in `predictions.py`.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from kvn_plasma.accuracy.error import CERTAIN, Error
from kvn_plasma.accuracy.references import Reference, References
from kvn_plasma.accuracy.runs import planned, planning_seconds, run_states
from kvn_plasma.models import Model
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: A run takes many times longer than its plan. So one whose plan would take over this share of
#: the allowance is not even planned.
PLANNING_SHARE = 0.1


class AnswerSource(ABC):
    """A source of one model's answers, each of which is found once and then kept.

    The model must have the fixed time steps that `runs.as_judged` gives it.

    Args:
        references: Those of the model that the answers are on.
        allowance: What the work is charged to.
    """

    #: How its answers are found, in one word for the user.
    kind: ClassVar[str]
    #: An error whose uncertainty is at most this counts as known, even if the error is smaller.
    floor: ClassVar[float]

    def __init__(self, references: References, allowance: Allowance) -> None:
        self.references = references
        self._allowance = allowance
        self._answers: dict[tuple[int, float], Reference] = {}

    @abstractmethod
    def _answer(self, order: int, rescale: float) -> Reference:
        """Find an answer afresh."""

    def answer(self, order: int, rescale: float) -> Reference:
        """Give the answer at an `order` and a `rescale`, with its uncertainty.

        Raises:
            OverAllowanceError: If there is no room to find it.
            DivergedError: If the run diverges.
        """
        if (order, rescale) not in self._answers:
            self._answers[order, rescale] = self._answer(order, rescale)
        return self._answers[order, rescale]

    def error(self, answer: Reference) -> Error:
        """Measure the algorithm's error in an `answer`: its distance from that of `rk4`."""
        return self.references.error(answer, self.references.discrete)


class Runs(AnswerSource):
    """Answers from runs of `expm` on the model's own grid."""

    kind = "measured"
    floor = CERTAIN

    def _model(self, order: int, rescale: float) -> Model:
        return self.references.model.replaced(kvn={"order": order, "rescale": rescale})

    def seconds(self, order: int, rescale: float) -> float:
        """Estimate the work of a run at an `order` and a `rescale`: infinite, if there is none."""
        model = self.references.model
        if model.large or planning_seconds(model) > PLANNING_SHARE * self._allowance.left:
            return np.inf
        try:
            return planned(self._model(order, rescale), "expm", self._allowance).cost.seconds
        except OverAllowanceError:
            return np.inf

    def _answer(self, order: int, rescale: float) -> Reference:
        states = run_states(self._model(order, rescale), "expm", self._allowance)
        return Reference(self.references.question.answer(states))
