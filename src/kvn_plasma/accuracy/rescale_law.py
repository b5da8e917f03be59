"""The Λ that an error needs, from a few runs.

The part of an answer that depends on Λ is a fixed vector over Λ², so two runs give the answer at
any other Λ. That vector can cancel some of the error that remains at Λ = ∞, which is not counted.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import ceil, floor, log10

from kvn_plasma.accuracy.answers import Source
from kvn_plasma.accuracy.certificate import Certificate, Goal
from kvn_plasma.accuracy.references import Reference
from kvn_plasma.case.settings import Kvn

STEPS_A_DECADE = 24
MOST_RUNS = 6
#: Over the Λ of `rescale: auto`: the one that stands for Λ = ∞, and the first that is tried.
HIGHEST, FIRST_GUESS = 10, 1 / 30
#: Below this Λ·‖x‖ a circuit gets no cheaper.
LOWEST = 0.2

#: The certificate of an answer, given the answer at Λ = ∞.
Certify = Callable[[Reference, Reference], Certificate]
#: Any number that orders the prices, of a Λ and the readout's error.
Cost = Callable[[float, float], float]


def ladder(low: float, high: float, steps: int = STEPS_A_DECADE) -> list[float]:
    """Numbers of two digits, in so many steps a decade.

    >>> ladder(1, 30, 3)
    [1.0, 2.2, 4.6, 10.0, 22.0]
    """
    powers = range(floor(steps * log10(low)), ceil(steps * log10(high)) + 1)
    rounded = (float(f"{10 ** (power / steps):.2g}") for power in powers)
    return [number for number in rounded if low <= number <= high]


def against_rk4(source: Source, answer: Reference, limit: Reference) -> Certificate:
    """Of the algorithm's error alone. `limit` is the answer at Λ = ∞."""
    error = source.error(answer)
    others = {
        "the order's part": source.error(limit),
        "Λ's part": source.references.error(answer, limit),
    }
    return Certificate(error, error, others)


class RescaleLaw:
    """For one source and order. `auto` is the Λ of `rescale: auto`, and `norm` is ‖x‖."""

    def __init__(self, source: Source, order: int, auto: float, norm: float) -> None:
        self._source = source
        self._order = order
        self._guess = FIRST_GUESS * auto
        #: The Λ that stands for ∞. At order 1 the answer does not depend on Λ.
        self.highest = float(f"{max(HIGHEST * auto, 3 / norm) if order > 1 else 1 / norm:.1g}")
        rungs = ladder(LOWEST / norm, self.highest) if order > 1 else []
        # A case with the default Λ is taken not to have chosen one, and is warned on a guess.
        self._rungs = [rung for rung in rungs if rung != Kvn().rescale]

    @property
    def limit(self) -> Reference:
        """The answer at Λ = ∞."""
        return self._source.answer(self._order, self.highest)

    def _expected(self, known: float, rescale: float) -> Reference:
        """The answer at any Λ, from that at a `known` one."""
        limit = self.limit
        found = self._source.answer(self._order, known)
        assert limit.answer is not None and found.answer is not None
        share = (rescale**-2 - self.highest**-2) / (known**-2 - self.highest**-2)
        answer = limit.answer + share * (found.answer - limit.answer)
        uncertainty = limit.uncertainty + share * abs(found.uncertainty - limit.uncertainty)
        return found._replace(answer=answer, uncertainty=uncertainty)

    def _cheapest(self, known: float, certify: Certify, goal: Goal, cost: Cost) -> float:
        """The Λ of the least cost that should meet the goal."""

        @cache
        def rank(rung: int) -> tuple[float, float]:
            rescale = self._rungs[rung]
            certificate = certify(self._expected(known, rescale), self.limit)
            if goal.excess(certificate) >= 1:
                return 1, -rescale
            return 0, cost(rescale, goal.left(certificate))

        # It falls and then rises.
        pairs = range(len(self._rungs) - 1)
        return self._rungs[bisect_left(pairs, True, key=lambda k: rank(k) <= rank(k + 1))]

    def approach(
        self, goal: Goal, cost: Cost = lambda rescale, _: rescale, certify: Certify | None = None
    ) -> Iterator[tuple[float, Certificate]]:
        """Yield each Λ that is run, from the highest on, on the way to the cheapest that meets the
        goal. By default that is the least Λ, and the error is the algorithm's."""
        certify = certify or partial(against_rk4, self._source)
        top = certify(self.limit, self.limit)
        yield self.highest, top
        if goal.excess(top) >= 1 or len(self._rungs) < 2:
            return
        tried = {self.highest}
        rescale = min(self._rungs[:-1], key=lambda rung: abs(log10(rung / self._guess)))
        while rescale not in tried and len(tried) < MOST_RUNS:
            tried.add(rescale)
            yield rescale, certify(self._source.answer(self._order, rescale), self.limit)
            rescale = self._cheapest(rescale, certify, goal, cost)
