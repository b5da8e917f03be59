"""Two sources of a circuit's answer at any order and Λ: runs of `expm`, and predictions."""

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


class Source(ABC):
    """For a model that is `as_judged`. Each answer is found once."""

    kind: ClassVar[str]
    #: An error that is certain to this is stated, however small it is.
    floor: ClassVar[float]

    def __init__(self, references: References, allowance: Allowance) -> None:
        #: Those of the model that the answers are on.
        self.references = references
        self._allowance = allowance
        self._answers: dict[tuple[int, float], Reference] = {}

    @abstractmethod
    def _answer(self, order: int, rescale: float) -> Reference: ...

    def answer(self, order: int, rescale: float) -> Reference:
        """Raises `OverAllowanceError` or `DivergedError` if there is none."""
        if (order, rescale) not in self._answers:
            self._answers[order, rescale] = self._answer(order, rescale)
        return self._answers[order, rescale]

    def error(self, answer: Reference) -> Error:
        """The algorithm's: against the same equations on the same grid."""
        return self.references.error(answer, self.references.discrete)


class Runs(Source):
    """Runs of `expm`."""

    kind = "measured"
    floor = CERTAIN

    def _model(self, order: int, rescale: float) -> Model:
        return self.references.model.replaced(kvn={"order": order, "rescale": rescale})

    def seconds(self, order: int, rescale: float) -> float:
        """The work of a run. It is infinite for one that cannot be made."""
        model = self.references.model
        if model.large or planning_seconds(model) > PLANNING_SHARE * self._allowance.left:
            return np.inf
        try:
            _, cost = planned(self._model(order, rescale), "expm", self._allowance)
        except OverAllowanceError:
            return np.inf
        return cost.seconds

    def _answer(self, order: int, rescale: float) -> Reference:
        states = run_states(self._model(order, rescale), "expm", self._allowance)
        return Reference(self.references.question.answer(states))
