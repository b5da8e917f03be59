"""The search for the cheapest order, background and Λ that meet a goal, one grid at a time.

A *family* is the circuits of one grid, background and order, and a *trial* is one of them, at one
Λ. A trial needs *luck* if it meets the target only because parts of its error cancel.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from math import inf

from kvn_plasma.accuracy.answers import AnswerSource, Runs
from kvn_plasma.accuracy.certificate import Goal
from kvn_plasma.accuracy.rescale_law import RescaleLaw
from kvn_plasma.accuracy.runs import DivergedError
from kvn_plasma.accuracy.verdict import AnswerSources
from kvn_plasma.case.advice import as_yaml
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.quote import Quote
from kvn_plasma.search.ladders import Candidate
from kvn_plasma.search.trials import Family, FamilySettings, Rank, Trial
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: On another grid, the Λ that an error needs is taken to be at most this many times smaller.
OTHER_GRID_MARGIN = 1.5
#: An order that misses the goal by this factor on one adequate grid is not tried on another.
HOPELESS = 3
#: A part below this share of the target, or of the other parts, is not worth lessening.
FINE_ENOUGH = 0.2
#: Where a prediction may take its place, a run is made first only if it takes no more seconds.
QUICK_SECONDS = 1.5

#: Shows the user one line of progress.
Say = Callable[[str], None]


class CircuitSearch:
    """The trials so far, and what they say of the settings that are still to be tried.

    Args:
        goal: What a trial's error must meet.
        confidence: The confidence that prices are for, as in `Quote`.
        allowance: What the trials are charged to.
        say: Gets a line for each trial.

    Attributes:
        trials: Every trial, in the order in which they were made.
        untried: A clause on each thing that might have been cheaper, but did not fit the allowance.
    """

    def __init__(
        self, goal: Goal, confidence: float | None, allowance: Allowance, say: Say
    ) -> None:
        self.goal = goal
        self.allowance = allowance
        self.say = say
        self.trials: list[Trial] = []
        self.untried: list[str] = []
        self._confidence = confidence
        #: The trials that meet their goal, except predicted ones that `verify` replaced by runs.
        self._ranked: list[tuple[Rank, Trial]] = []
        #: The least Λ that has met the goal for each kind of family, or infinity where none can.
        self._least_rescale: dict[FamilySettings, float] = {}

    @property
    def candidates(self) -> list[Trial]:
        """The trials that meet their goal, the best first."""
        return [trial for _, trial in sorted(self._ranked, key=lambda pair: pair[0])]

    @property
    def best(self) -> Trial | None:
        """The best trial that meets its goal, if any does."""
        return next(iter(self.candidates), None)

    @property
    def best_order(self) -> float:
        """The order of the best trial. It is infinite if there is none, or that needs luck."""
        best = self.best
        return inf if best is None or best.goal.lucky else best.family.order

    @property
    def _best_rank(self) -> Rank:
        worst = Rank(unpriced=True, lucky=True, cost=inf)
        return min((rank for rank, _ in self._ranked), default=worst)

    @property
    def nearest(self) -> Trial:
        """The trial that came nearest to the goal, for when none meets it.

        With an observable, that has the least error. Without one, it stays within the target for
        the longest time.

        Raises:
            KvnError: If no trial was made at all.
        """
        if not self.trials and self.untried:
            raise KvnError(f"no trial fits the allowance. It did not try {self.untried[0]}")
        if not self.trials:
            raise KvnError("every trial diverges. Lower the fields, or end the run sooner.")
        if self.trials[0].family.model.case.observable:
            return min(self.trials, key=lambda trial: trial.certificate.error.most)
        return max(
            self.trials, key=lambda trial: (trial.within_until, -trial.certificate.error.distance)
        )

    def families(self, backgrounds: Iterable[Candidate], orders: range) -> Iterator[Family]:
        """Yield the family of each of these `orders`, with each of one grid's `backgrounds`."""
        # All orders share their sources, and so their references and their sample.
        shared = [
            (candidate.keys, AnswerSources(candidate.references, self.allowance))
            for candidate in backgrounds
        ]
        for order in orders:
            for keys, sources in shared:
                quote = Quote(sources.references.size, self._confidence)
                yield Family(keys, sources, order, self.goal, quote)

    def can_win(self, family: Family) -> bool:
        """Tell whether a `family` might beat the best trial so far.

        It is priced hopefully: from the least Λ that other grids needed, divided by a margin.
        """
        least = self._least_rescale.get(family.settings, 0.0)
        if least == inf or not family.moves:
            return False
        if not self._ranked:
            return True
        return family.best_rank(least / OTHER_GRID_MARGIN) < self._best_rank

    def try_in_turn(self, families: Iterable[Family], fine: bool = True) -> None:
        """Try the families of one grid, until a higher order can bring nothing.

        Args:
            families: The families, from the lowest order on.
            fine: Whether the grid is so fine that what fails on it need not be tried on another.
        """
        finished_backgrounds = set()
        for family in families:
            if family.order > self.best_order + 1:
                return
            if family.background in finished_backgrounds or not self.can_win(family):
                continue
            if not self._try(family, fine):
                finished_backgrounds.add(family.background)

    def _sources(self, family: Family) -> Iterator[AnswerSource]:
        """Yield the sources to try. The last is a run, whose refusal then gives the reason."""
        if self.goal.total:
            yield from family.sources.to_try(family.order, family.auto_rescale, QUICK_SECONDS)
        yield family.sources.runs

    def _try(self, family: Family, fine: bool) -> bool:
        """Try a family by runs or by predictions, whichever first fits the allowance.

        Returns:
            Whether a higher order may help.
        """
        first = len(self.trials)
        name = f"order {family.order} with background {family.background}"
        for source in self._sources(family):
            try:
                self._approach(family, source)
            except OverAllowanceError as refusal:
                reason = str(refusal)
                continue
            except DivergedError:
                self.say(f"{name}: diverges")
            trials = self.trials[first:]
            if not trials:
                return True
            self._learn(family, trials, fine)
            return not self._is_converged(trials[0])

        adequate = [trial.rescale for trial in self.trials[first:] if trial.met]
        what = f"Λ below {min(adequate):g} at {name}" if adequate else f"{name}, and higher orders"
        if self.goal.total and family.model.shape:
            what += f" on {list(family.model.shape)} points"
        self.untried.append(f"{what}, as {reason}")
        return False

    def _approach(self, family: Family, source: AnswerSource) -> None:
        """Record the trials on the way to the family's cheapest Λ."""
        law = RescaleLaw(source, family.order, family.auto_rescale, family.norm)
        certify = partial(family.certify, source)
        # Luck is allowed only if this family needs it, and no priced trial has done without.
        needs_luck = not self.goal.is_met(certify(law.at_infinity, law.at_infinity))
        has_sound_trial = not (self._best_rank.unpriced or self._best_rank.lucky)
        lenient_goal = self.goal._replace(lucky=needs_luck and not has_sound_trial)
        for rescale, certificate in law.approach(lenient_goal, family.cost, certify):
            goal = self.goal if self.goal.is_met(certificate) else lenient_goal
            trial = Trial(family, rescale, certificate, source.kind, goal)
            self.trials.append(trial)
            self.say(f"{as_yaml(trial.kvn)}: {trial.kind} error {certificate.error.distance:.2g}")
            if trial.met:
                self._ranked.append((trial.rank, trial))

    def _learn(self, family: Family, trials: list[Trial], fine: bool) -> None:
        """Note for other grids which Λ this kind of family needs, or that none will do."""
        adequate = [trial.rescale for trial in trials if trial.met]
        error_at_infinity = trials[0].certificate.algorithm  # the first trial's Λ stands for ∞
        if adequate:
            known = self._least_rescale.get(family.settings, inf)
            self._least_rescale[family.settings] = min(*adequate, known)
        elif fine or error_at_infinity.least > HOPELESS * self.goal.target:
            self._least_rescale.setdefault(family.settings, inf)

    def _is_converged(self, at_infinity: Trial) -> bool:
        """Tell whether the order's error is too small for a higher order to be of use."""
        error = at_infinity.certificate.algorithm.history.max()
        if at_infinity.met:
            return error < FINE_ENOUGH**2 * self.goal.target
        return error < FINE_ENOUGH * at_infinity.certificate.bound

    def verify(self, allowance: Allowance) -> None:
        """Replace a best trial that is only predicted by runs, as far as an `allowance` goes."""
        while (best := self.best) and best.kind != Runs.kind:
            with_predictions = self._ranked
            self._ranked = [
                (rank, trial) for rank, trial in self._ranked if trial.family is not best.family
            ]
            try:
                with suppress(DivergedError):
                    self._approach(best.family, Runs(best.family.references, allowance))
            except OverAllowanceError:
                self._ranked = with_predictions
                return
