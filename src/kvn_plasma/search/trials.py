"""The settings that a search tries."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from kvn_plasma.accuracy.answers import AnswerSource, Runs
from kvn_plasma.accuracy.certificate import Certificate, Goal
from kvn_plasma.accuracy.error import Error
from kvn_plasma.accuracy.fields import time_within
from kvn_plasma.accuracy.references import Reference
from kvn_plasma.accuracy.rescale_law import LOWEST_TIMES_NORM, against_rk4, ladder
from kvn_plasma.accuracy.verdict import AnswerSources
from kvn_plasma.case.advice import Keys
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.price_law import PriceLaw
from kvn_plasma.pricing.quote import Quote


class Rank(NamedTuple):
    """Trials that meet their goal, in the order in which they are preferred."""

    unpriced: bool
    lucky: bool
    #: The run time, or the shots where there is no price.
    cost: float


class Family:
    """The circuits of one order on one grid, which differ only in Λ.

    `keys` make the case of the `sources` from the user's.
    """

    def __init__(
        self, keys: Keys, sources: AnswerSources, order: int, goal: Goal, quote: Quote
    ) -> None:
        self.keys = keys
        self.sources = sources
        self.references = sources.references
        self.order = order
        self.model = self.references.model.replaced(kvn={"order": order, "rescale": "auto"})
        self._goal = goal
        self._quote = quote

    @property
    def kind(self) -> tuple[int, str, bool]:
        """What it shares with the families on other grids that behave alike."""
        return self.order, self.model.case.kvn.background, self.model.case.plasma.continuity

    @cached_property
    def norm(self) -> float:
        """‖x‖ at the start."""
        return float(np.linalg.norm(self.model.encoded_state))

    @cached_property
    def inputs(self) -> CircuitInputs:
        """With a Λ near those that are needed, at which the gates are counted."""
        return CircuitInputs(self.model.replaced(kvn={"rescale": 1 / self.norm}))

    @cached_property
    def price_law(self) -> PriceLaw | None:
        """None if it has no circuit of elementary gates."""
        target = self._goal.target
        try:
            price = self._quote.price(self.inputs, target, self.sources.allowance)
        except KvnError:
            return None
        return PriceLaw(self.inputs, price, target)

    def cost(self, rescale: float, readout: float) -> float:
        """The run time, or the shots where there is no price."""
        if self.price_law:
            return self.price_law.seconds(rescale, readout)
        return self._quote.shots(self.model, rescale, readout)

    def best_rank(self, least_rescale: float) -> Rank:
        """The best that it could have from this Λ on, were all of the target the readout's."""
        lowest = max(least_rescale, LOWEST_TIMES_NORM / self.norm)
        rescales = [lowest, *ladder(lowest, 1e3 * lowest, 6)]
        cost = min(self.cost(rescale, self._goal.target) for rescale in rescales)
        return Rank(self.price_law is None, False, cost)

    def certify(self, source: AnswerSource, answer: Reference, limit: Reference) -> Certificate:
        """Of an answer, given that at Λ = ∞: against the truth if the goal is shared."""
        own = against_rk4(source, answer, limit)
        if not self._goal.shared:
            return own
        references = self.references

        def total(found: Reference) -> Error:
            if isinstance(source, Runs):
                return references.error(found, references.true)
            # A prediction is on other points, so only the sizes of the parts can be added.
            return source.error(found).plus(references.error(references.discrete, references.true))

        others = {
            "the grid's part": references.grid_error,
            "the model's part": references.model_error,
            "the error at a larger Λ": total(limit),
        }
        return Certificate(total(answer), own.algorithm, own.others | others)


class Trial(NamedTuple):
    """Settings that were run or predicted."""

    family: Family
    rescale: float
    certificate: Certificate
    #: "measured" or "predicted".
    kind: str
    #: The one that it is held to, which allows luck only if it needs that.
    goal: Goal

    @property
    def met(self) -> bool:
        return self.goal.excess(self.certificate) < 1

    @property
    def readout(self) -> float:
        """The readout's error."""
        return self.goal.readout(self.certificate) if self.met else self.goal.target

    @property
    def rank(self) -> Rank:
        cost = self.family.cost(self.rescale, self.readout)
        return Rank(self.family.price_law is None, self.goal.lucky, cost)

    @property
    def within_until(self) -> float:
        """The last time before the error first passes the target."""
        times = self.family.references.truth.times
        return time_within(times, self.certificate.error.history, self.goal.target)

    @property
    def kvn(self) -> dict[str, Any]:
        background = self.family.model.case.kvn.background
        return {
            "protocol": "coherent",
            "order": self.family.order,
            "background": background,
            "rescale": self.rescale,
        }
