"""The cheapest order, background and Λ that meet a goal, on one grid or on several in turn."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from math import inf

from kvn_plasma.accuracy.answers import AnswerSource, Runs
from kvn_plasma.accuracy.certificate import Goal
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.rescale_law import RescaleLaw
from kvn_plasma.accuracy.runs import DivergedError
from kvn_plasma.accuracy.verdict import AnswerSources
from kvn_plasma.case.advice import Keys, as_yaml
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.quote import Quote
from kvn_plasma.routes.problem import Problem
from kvn_plasma.search.trials import Family, Rank, Trial
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: On another grid, the Λ that an error needs is taken to be at most this many times smaller.
MARGIN = 1.5
#: An order that misses the goal by this factor on one adequate grid is not tried on another.
HOPELESS = 3
#: A part below this share of the target, or of the other parts, is not worth lessening.
FINE_ENOUGH = 0.2
#: Where a prediction may take its place, a run is made only if it takes no longer.
QUICK_SECONDS = 1.5


class CircuitSearch:
    """The trials so far, and what they say of the settings that are still to be tried."""

    def __init__(
        self, goal: Goal, confidence: float | None, allowance: Allowance, say: Callable[[str], None]
    ) -> None:
        self.goal = goal
        self.allowance = allowance
        self.say = say
        self.trials: list[Trial] = []
        #: What might have been cheaper, but did not fit the allowance.
        self.untried: list[str] = []
        self._confidence = confidence
        self._ranked: list[tuple[Rank, Trial]] = []
        #: By kind of family: the least Λ that has met the goal, or infinity where none can.
        self._least: dict[tuple[int, str, bool], float] = {}

    @property
    def candidates(self) -> list[Trial]:
        """The trials that meet the goal, the best first."""
        return [trial for _, trial in sorted(self._ranked, key=lambda pair: pair[0])]

    @property
    def _best_rank(self) -> Rank:
        return min((rank for rank, _ in self._ranked), default=Rank(True, True, inf))

    def families(self, grids: Iterable[tuple[Keys, References]], orders: range) -> Iterator[Family]:
        """Each order with each of one grid's backgrounds."""
        backgrounds = [
            (keys, AnswerSources(references, self.allowance)) for keys, references in grids
        ]
        for order in orders:
            for keys, sources in backgrounds:
                quote = Quote(sources.references.size, self._confidence)
                yield Family(keys, sources, order, self.goal, quote)

    def can_win(self, family: Family) -> bool:
        """Whether it might beat the best so far, at a Λ well below what other grids have needed."""
        least = self._least.get(family.kind, 0.0)
        if (
            least == inf
            or not Problem(family.model.replaced(kvn={"rescale": 1.0})).hamiltonian.terms
        ):
            return False
        return not self._ranked or family.best_rank(least / MARGIN) < self._best_rank

    def _approach(self, family: Family, source: AnswerSource) -> None:
        """Record the trials on the way to the family's cheapest Λ."""
        auto = Problem(family.model).rescale
        law = RescaleLaw(source, family.order, auto, family.norm)
        certify = partial(family.certify, source)
        goal = self.goal
        top = certify(law.limit, law.limit)
        if goal.excess(top) >= 1 and self._best_rank > Rank(False, False, inf):
            goal = goal._replace(lucky=True)
        for rescale, certificate in law.approach(goal, family.cost, certify):
            held = goal._replace(lucky=goal.lucky and self.goal.excess(certificate) >= 1)
            trial = Trial(family, rescale, certificate, source.kind, held)
            self.trials.append(trial)
            self.say(f"{as_yaml(trial.kvn)}: {trial.kind} error {certificate.error.distance:.2g}")
            if trial.met:
                self._ranked.append((trial.rank, trial))

    def _learn(self, family: Family, trials: list[Trial], fine: bool) -> None:
        """Note for other grids which Λ this kind needs, or that none will do."""
        met = [trial.rescale for trial in trials if trial.met]
        top = trials[0].certificate.algorithm
        if met:
            self._least[family.kind] = min(*met, self._least.get(family.kind, inf))
        elif fine or top.distance - top.uncertainty > HOPELESS * self.goal.target:
            self._least.setdefault(family.kind, inf)

    def try_family(self, family: Family, fine: bool) -> list[Trial]:
        """Its new trials. If the grid is `fine`, what fails on it is not tried on another."""
        before = len(self.trials)
        what = f"order {family.order} with background {family.model.case.kvn.background}"
        sources: Iterable[AnswerSource] = [family.sources.runs]
        if self.goal.shared:
            auto = Problem(family.model).rescale
            quick = family.sources.to_try(family.order, auto, QUICK_SECONDS)
            sources = chain(quick, sources)
        for source in sources:
            try:
                self._approach(family, source)
            except OverAllowanceError as refusal:
                reason = str(refusal)
                continue
            except DivergedError:
                self.say(f"{what}: diverges")
            if self.trials[before:]:
                self._learn(family, self.trials[before:], fine)
            return self.trials[before:]
        met = [trial.rescale for trial in self.trials[before:] if trial.met]
        what = f"Λ below {min(met):g} at {what}" if met else f"{what}, and higher orders"
        if self.goal.shared and family.model.shape:
            what += f" on {list(family.model.shape)} points"
        self.untried.append(f"{what}, as {reason}")
        return self.trials[before:]

    def on(self, families: Iterable[Family], fine: bool = True) -> None:
        """Try families in turn, until a higher order can bring nothing."""
        done: set[str] = set()
        for family in families:
            background = family.model.case.kvn.background
            best = self.candidates[:1]
            if best and not best[0].goal.lucky and family.order > best[0].family.order + 1:
                return
            if background in done or not self.can_win(family):
                continue
            untried = len(self.untried)
            trials = self.try_family(family, fine)
            if len(self.untried) > untried or (trials and self._is_converged(trials[0])):
                done.add(background)

    def _is_converged(self, top: Trial) -> bool:
        """Whether the order's error is too small for a higher order to be of use."""
        if top.met:
            return top.certificate.algorithm.history.max() < FINE_ENOUGH**2 * self.goal.target
        return top.certificate.algorithm.history.max() < FINE_ENOUGH * top.certificate.bound

    def verify(self, allowance: Allowance) -> None:
        """Run the family of a best trial that is only predicted, if this allowance allows."""
        while self._ranked and (best := self.candidates[0]).kind != Runs.kind:
            kept = [pair for pair in self._ranked if pair[1].family is not best.family]
            ranked = self._ranked
            self._ranked = kept
            try:
                with suppress(DivergedError):
                    self._approach(best.family, Runs(best.family.references, allowance))
            except OverAllowanceError:
                self._ranked = ranked
                return

    @property
    def nearest(self) -> Trial:
        """The trial with the least error in the observable, or else within the target longest."""
        if not self.trials and self.untried:
            raise KvnError(f"no trial fits the allowance. It did not try {self.untried[0]}")
        if not self.trials:
            raise KvnError("every trial diverges. Lower the fields, or end the run sooner.")
        if self.trials[0].family.model.case.observable:
            return min(self.trials, key=lambda trial: trial.certificate.error.most)
        return max(self.trials, key=lambda t: (t.within_until, -t.certificate.error.distance))
