"""The Λ that an error needs, from a few runs.

The part of an answer that depends on Λ, *Λ's part*, is a fixed vector v divided by Λ²:

    answer(Λ) = answer(∞) + v/Λ².

So two runs give the answer at any other Λ. The error that remains at Λ = ∞ is *the order's part*.
The two parts may cancel, but that would be luck, so each must meet the target by itself.

A *rung* is one of the values of Λ that may be chosen.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import ceil, floor, log10

from kvn_plasma.accuracy.answers import AnswerSource
from kvn_plasma.accuracy.certificate import Certificate, Goal
from kvn_plasma.accuracy.references import Reference
from kvn_plasma.case.settings import Kvn

#: The values of Λ in a decade that may be chosen. They are 10% apart.
RUNGS_PER_DECADE = 24
#: The most values of Λ that are run for one order.
MOST_RUNS = 6
#: The Λ that stands for ∞ is this many times that of `rescale: auto`,
HIGHEST_OVER_AUTO = 10
#: and has at least this Λ·‖x‖.
HIGHEST_TIMES_NORM = 3
#: The first finite Λ that is run, as a share of that of `rescale: auto`.
FIRST_OVER_AUTO = 1 / 30
#: Below this Λ·‖x‖ a circuit gets no cheaper.
LOWEST_TIMES_NORM = 0.2

#: Makes the certificate of an answer, given also the answer at Λ = ∞.
Certify = Callable[[Reference, Reference], Certificate]
#: Gives, for a Λ and the readout's error, the price or any value that sorts as the price does.
Ranking = Callable[[float, float], float]


def ladder(low: float, high: float, steps: int = RUNGS_PER_DECADE) -> list[float]:
    """List numbers of two digits from `low` to `high`, in so many equal `steps` a decade.

    >>> ladder(1, 30, 3)
    [1.0, 2.2, 4.6, 10.0, 22.0]
    """
    first = floor(steps * log10(low))
    last = ceil(steps * log10(high))
    exact = [10 ** (power / steps) for power in range(first, last + 1)]
    rounded = [float(f"{number:.2g}") for number in exact]
    return [number for number in rounded if low <= number <= high]


def against_rk4(source: AnswerSource, answer: Reference, at_infinity: Reference) -> Certificate:
    """Make the certificate of the algorithm's error alone.

    Args:
        source: Where the answers are from.
        answer: The answer that is judged.
        at_infinity: The answer at the same order and Λ = ∞.
    """
    error = source.error(answer)
    others = {
        "the order's part": source.error(at_infinity),
        "Λ's part": source.references.error(answer, at_infinity),
    }
    return Certificate(error, error, others)


def _by_rescale(rescale: float, readout: float) -> float:
    return rescale


class RescaleLaw:
    """The search for the best Λ at one order.

    Args:
        source: Where the answers come from.
        order: The order, m.
        auto: The Λ of `rescale: auto`.
        norm: ‖x‖ at the start.

    Attributes:
        highest: The Λ that stands for ∞.
    """

    def __init__(self, source: AnswerSource, order: int, auto: float, norm: float) -> None:
        self._source = source
        self._order = order
        self._first_guess = FIRST_OVER_AUTO * auto
        if order == 1:  # the answer does not depend on Λ
            self.highest = float(f"{1 / norm:.1g}")
            rungs = []
        else:
            highest = max(HIGHEST_OVER_AUTO * auto, HIGHEST_TIMES_NORM / norm)
            self.highest = float(f"{highest:.1g}")
            rungs = ladder(LOWEST_TIMES_NORM / norm, self.highest)
        # The default Λ is never proposed. `routes/cautions.py` would take it as not chosen, and
        # might warn from a rough estimate against a Λ that was measured here.
        self._rungs = [rung for rung in rungs if rung != Kvn().rescale]

    @property
    def at_infinity(self) -> Reference:
        """The answer at Λ = ∞."""
        return self._source.answer(self._order, self.highest)

    def _expected(self, known: float, rescale: float) -> Reference:
        """Work out the answer at any `rescale` by the law, from the answer at a `known` one."""
        at_infinity = self.at_infinity
        found = self._source.answer(self._order, known)
        assert at_infinity.answer is not None and found.answer is not None
        share = (rescale**-2 - self.highest**-2) / (known**-2 - self.highest**-2)
        answer = at_infinity.answer + share * (found.answer - at_infinity.answer)
        rescale_uncertainty = abs(found.uncertainty - at_infinity.uncertainty)
        uncertainty = at_infinity.uncertainty + share * rescale_uncertainty
        return found._replace(answer=answer, uncertainty=uncertainty)

    def _cheapest(self, known: float, certify: Certify, goal: Goal, cost: Ranking) -> float:
        """Find the Λ of the least cost that should meet the goal, by the law from a `known` one."""

        @cache
        def rank(index: int) -> tuple[bool, float]:
            """Give a key to minimise: adequate rungs by cost, then the rest from the largest Λ."""
            rescale = self._rungs[index]
            certificate = certify(self._expected(known, rescale), self.at_infinity)
            if not goal.is_met(certificate):
                return True, -rescale
            return False, cost(rescale, goal.left(certificate))

        def is_no_worse_than_next(index: int) -> bool:
            return rank(index) <= rank(index + 1)

        # The rank falls and then rises, so bisection finds its least.
        indices = range(len(self._rungs) - 1)
        return self._rungs[bisect_left(indices, True, key=is_no_worse_than_next)]

    def approach(
        self, goal: Goal, cost: Ranking = _by_rescale, certify: Certify | None = None
    ) -> Iterator[tuple[float, Certificate]]:
        """Run a few values of Λ, on the way to the cheapest that meets a goal.

        Args:
            goal: What the error must meet.
            cost: What is cheapest. By default that is the least Λ.
            certify: What the error is. By default it is the algorithm's.

        Yields:
            Each Λ that is run, with its certificate. The first is `highest`, and is the only one
            if even that misses the goal.

        Raises:
            OverAllowanceError: If the source has no room for a run.
            DivergedError: If a run diverges.
        """
        certify = certify or partial(against_rk4, self._source)
        at_highest = certify(self.at_infinity, self.at_infinity)
        yield self.highest, at_highest
        if not goal.is_met(at_highest) or len(self._rungs) < 2:
            return
        tried = {self.highest}
        rescale = min(self._rungs[:-1], key=lambda rung: abs(log10(rung / self._first_guess)))
        while rescale not in tried and len(tried) < MOST_RUNS:
            tried.add(rescale)
            answer = self._source.answer(self._order, rescale)
            yield rescale, certify(answer, self.at_infinity)
            rescale = self._cheapest(rescale, certify, goal, cost)
