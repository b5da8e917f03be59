"""The verdict on a circuit's algorithm error: measured if that is quick, and else predicted."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from kvn_plasma.accuracy.answers import AnswerSource, Runs
from kvn_plasma.accuracy.certificate import Goal
from kvn_plasma.accuracy.error import Error
from kvn_plasma.accuracy.predictions import Predictions
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.rescale_law import RescaleLaw
from kvn_plasma.accuracy.runs import DivergedError, times_of
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.models import Model
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: A run is tried before a prediction if the allowance has room for this many such runs. That
#: covers `rk4` and the search for a Λ.
QUICK_RUNS = 4
#: The share of the allowance that the truth may take, to find an observable's size.
TRUTH_SHARE = 0.3
#: The share of the allowance that `rk4` may take.
RK4_SHARE = 0.4


class AnswerSources:
    """Both sources of one model's answers, runs and predictions, and the choice between them.

    Args:
        references: Those of the model, which is `as_judged`.
        allowance: What both sources are charged to.
    """

    def __init__(self, references: References, allowance: Allowance) -> None:
        self.references = references
        self.allowance = allowance
        self.runs = Runs(references, allowance)

    @cached_property
    def predictions(self) -> Predictions | OverAllowanceError:
        """The predictions, or the error that says why there are none."""
        try:
            return Predictions(self.references.model, self.references.truth, self.allowance)
        except OverAllowanceError as reason:
            return reason

    def _can_run(self, seconds: float) -> bool:
        """Tell whether there is room for a run, and a solution by `rk4` to measure it against."""
        return seconds <= self.allowance.left and self.references.discrete.answer is not None

    def to_try(self, order: int, rescale: float, quick: float) -> Iterator[AnswerSource]:
        """Yield the sources in the order to try them: quick runs, predictions, and slow runs.

        Args:
            order: The order of the answers that are wanted.
            rescale: A Λ near those that are wanted, at which a run's work is estimated.
            quick: The most seconds of a run that is made before a prediction is tried.
        """
        seconds = self.runs.seconds(order, rescale)
        if seconds <= quick and self._can_run(seconds):
            yield self.runs
        if isinstance(self.predictions, Predictions):
            yield self.predictions
        if seconds > quick and self._can_run(seconds):
            yield self.runs

    @property
    def obstacle(self) -> str:
        """A clause that says why no source gave an answer."""
        if isinstance(self.predictions, Predictions):
            return "it would take too long to run or to predict."
        return f"it would take too long to run, and {self.predictions}"


class Verdict(NamedTuple):
    """What is known of a circuit's error against `rk4` on the case's grid."""

    error: Error
    #: "measured", "predicted", "diverged", or "unknown: " followed by the reason.
    kind: str
    #: The peak of |observable| over the run. It is None if unknown, or if the case names none.
    size: float | None

    @property
    def value(self) -> float | None:
        """The error, if it is known."""
        return self.error.distance if self.kind in (Runs.kind, Predictions.kind) else None

    def within(self, target: float) -> bool | None:
        """Tell whether the error is within `target`, or None if that cannot be told."""
        if self.kind == "diverged":
            return False
        return self.error.within(target)


class Adequate(NamedTuple):
    """An order and a Λ whose error meets a target."""

    order: int
    rescale: float


class Judge:
    """The judge of one circuit: how large the algorithm's error is, and what would lessen it.

    Args:
        model: The circuit's model, `as_judged`, with a number for its Λ.
        allowance: What all of the judging is charged to.
    """

    def __init__(self, model: Model, allowance: Allowance) -> None:
        self._model = model
        self._quick = allowance.seconds / QUICK_RUNS
        truth = Truth(model, times_of(model), allowance.part(TRUTH_SHARE * allowance.seconds))
        self.references = References(model, truth, allowance.part(RK4_SHARE * allowance.seconds))
        self.sources = AnswerSources(self.references, allowance)

    @cached_property
    def verdict(self) -> Verdict:
        """The verdict of the first source that is sure. Raises `KvnError` if the number stays 0."""
        order = self._model.case.kvn.order
        rescale = float(self._model.case.kvn.rescale)
        has_observable = self._model.case.observable is not None
        size = self.references.truth.size
        uncertain = None
        refusal = ""
        for source in self.sources.to_try(order, rescale, self._quick):
            size = source.references.size if has_observable else None
            try:
                error = source.error(source.answer(order, rescale))
            except DivergedError:
                return Verdict(Error.unknown("it diverges."), "diverged", size)
            except OverAllowanceError as reason:
                refusal = str(reason)
                continue
            if error.is_close(source.floor):
                return Verdict(error, source.kind, size)
            uncertain = error
        if uncertain is None:
            uncertain = Error.unknown(refusal or self.sources.obstacle)
        bound = f"it is at most {uncertain.most:.2g}, but " if uncertain.most < 1 else ""
        return Verdict(uncertain, f"unknown: {bound}{uncertain.doubt}", size)

    def _least_rescale(self, order: int, target: float, auto: float, norm: float) -> float | None:
        goal = Goal(target)
        for source in self.sources.to_try(order, auto, self._quick):
            law = RescaleLaw(source, order, auto, norm)
            adequate = []
            try:
                for rescale, certificate in law.approach(goal):
                    if goal.is_met(certificate):
                        adequate.append(rescale)
            except (OverAllowanceError, DivergedError):
                # The first Λ stands for ∞, and its circuit costs far too much to be advised. If no
                # lower Λ was found adequate, the next source is tried.
                if len(adequate) < 2:
                    continue
            return min(adequate, default=None)
        return None

    def needs(self, target: float, auto: float, norm: float) -> Adequate | None:
        """Find the lowest order from the circuit's own, and its least Λ, that meet a target.

        Args:
            target: The most that the algorithm's error may be.
            auto: The Λ of `rescale: auto`.
            norm: ‖x‖ at the start.

        Returns:
            Those settings, or None if none were found at an order that has a circuit.
        """
        for order in range(self._model.case.kvn.order, HIGHEST_ORDER + 1):
            rescale = self._least_rescale(order, target, auto, norm)
            if rescale:
                return Adequate(order, rescale)
        return None
