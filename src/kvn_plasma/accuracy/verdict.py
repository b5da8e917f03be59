"""The error that a circuit has from its order and Λ: measured if that is quick, else predicted."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from kvn_plasma.accuracy.answers import Runs, Source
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

#: Runs come before a prediction if there is room for so many: `rk4`, and those that find a Λ.
RUNS = 4
#: The shares of an allowance that the truth may take, for an observable's size, and that `rk4` may.
TRUTH_SHARE = 0.3
RK4_SHARE = 0.4


class Sources:
    """The sources of one model's answers. The model is `as_judged`."""

    def __init__(self, references: References, allowance: Allowance) -> None:
        self.references = references
        self.allowance = allowance
        self.runs = Runs(references, allowance)

    @cached_property
    def predictions(self) -> Predictions | OverAllowanceError:
        """Or why there are none."""
        try:
            return Predictions(self.references.model, self.references.truth, self.allowance)
        except OverAllowanceError as reason:
            return reason

    def _can_run(self, seconds: float) -> bool:
        return seconds <= self.allowance.left and self.references.discrete.answer is not None

    def to_try(self, order: int, rescale: float, quick: float) -> Iterator[Source]:
        """Runs if each takes under `quick` seconds, then predictions, and then slower runs."""
        seconds = self.runs.seconds(order, rescale)
        if seconds <= quick and self._can_run(seconds):
            yield self.runs
        if isinstance(self.predictions, Predictions):
            yield self.predictions
        if seconds > quick and self._can_run(seconds):
            yield self.runs

    @property
    def obstacle(self) -> str:
        """Why there may be no source."""
        if isinstance(self.predictions, Predictions):
            return "it would take too long to run or to predict."
        return f"it would take too long to run, and {self.predictions}"


class Verdict(NamedTuple):
    """On a circuit's error against `rk4` on the case's grid."""

    error: Error
    #: "measured", "predicted", "diverged", or "unknown" and why.
    kind: str
    #: The largest size of any observable, if that is known.
    size: float | None

    @property
    def value(self) -> float | None:
        """The error, if it is known."""
        return self.error.distance if self.kind in (Runs.kind, Predictions.kind) else None

    def within(self, target: float) -> bool | None:
        """None if that cannot be told."""
        return False if self.kind == "diverged" else self.error.within(target)


class Truncation:
    """For a model that is `as_judged`, with a number for its Λ."""

    def __init__(self, model: Model, allowance: Allowance) -> None:
        self._model = model
        self._quick = allowance.seconds / RUNS
        truth = Truth(model, times_of(model), allowance.part(TRUTH_SHARE * allowance.seconds))
        self.references = References(model, truth, allowance.part(RK4_SHARE * allowance.seconds))
        self.sources = Sources(self.references, allowance)

    @cached_property
    def verdict(self) -> Verdict:
        """Refuses an observable that stays 0."""
        kvn = self._model.case.kvn
        named = self._model.case.observable is not None
        size = self.references.truth.size
        found = None
        reason = ""
        for source in self.sources.to_try(kvn.order, float(kvn.rescale), self._quick):
            size = source.references.size if named else None
            try:
                error = source.error(source.answer(kvn.order, float(kvn.rescale)))
            except DivergedError:
                return Verdict(Error.unknown("it diverges."), "diverged", size)
            except OverAllowanceError as refusal:
                reason = str(refusal)
                continue
            if error.is_close(source.floor):
                return Verdict(error, source.kind, size)
            found = error
        found = found or Error.unknown(reason or self.sources.obstacle)
        bound = f"it is at most {found.most:.2g}, but " if found.most < 1 else ""
        return Verdict(found, f"unknown: {bound}{found.doubt}", size)

    def _least_rescale(self, order: int, target: float, auto: float, norm: float) -> float | None:
        goal = Goal(target)
        for source in self.sources.to_try(order, auto, self._quick):
            met = []
            try:
                for rescale, certificate in RescaleLaw(source, order, auto, norm).approach(goal):
                    if goal.excess(certificate) < 1:
                        met.append(rescale)
            except (OverAllowanceError, DivergedError):
                # The highest Λ alone would be right, but far too dear.
                if len(met) < 2:
                    continue
            return min(met, default=None)
        return None

    def needs(self, target: float, auto: float, norm: float) -> tuple[int, float] | None:
        """The lowest order from the model's own, with the least Λ, that meets the target.

        `auto` is the Λ of `rescale: auto`, and `norm` is ‖x‖.
        """
        for order in range(self._model.case.kvn.order, HIGHEST_ORDER + 1):
            if rescale := self._least_rescale(order, target, auto, norm):
                return order, rescale
        return None
