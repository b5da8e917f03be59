"""What a search for a circuit tries: a family of one order on one grid, and its trial at one Λ."""

from functools import cached_property
from typing import NamedTuple, TypedDict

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
from kvn_plasma.routes.problem import Problem

#: A family's lowest price is sought up to this many times its least Λ,
RESCALE_RANGE = 1e3
#: at this many values in a decade.
COARSE_RUNGS = 6


class Rank(NamedTuple):
    """How good a trial that meets its goal is. The lower rank is preferred, field by field."""

    #: Whether it lacks a circuit of elementary gates.
    unpriced: bool
    #: Whether it meets the goal only because errors cancel.
    lucky: bool
    #: The run time in seconds. Without a price, it is the shots that would sample the number.
    cost: float


class FamilySettings(NamedTuple):
    """What families on different grids share if they need about the same Λ."""

    order: int
    background: str
    continuity: bool


class KvnKeys(TypedDict):
    """The section `kvn` of a case, as a trial sets it."""

    protocol: str
    order: int
    background: str
    rescale: float


class Family:
    """The circuits of one order on one grid, which differ only in Λ.

    Args:
        keys: The change to the user's case that gives this grid and this background.
        sources: The sources of the answers of that case.
        order: The order, m.
        goal: What a trial's error must meet.
        quote: What a price is for.
    """

    def __init__(
        self, keys: Keys, sources: AnswerSources, order: int, goal: Goal, quote: Quote
    ) -> None:
        self.keys = keys
        self.sources = sources
        self.references = sources.references
        self.order = order
        self.model = self.references.model.replaced(kvn={"order": order, "rescale": "auto"})
        self.background = self.model.case.kvn.background
        self._goal = goal
        self._quote = quote

    @property
    def settings(self) -> FamilySettings:
        """What the family shares with those on other grids that behave alike."""
        return FamilySettings(self.order, self.background, self.model.case.plasma.continuity)

    @cached_property
    def norm(self) -> float:
        """‖x‖ at the start."""
        return float(np.linalg.norm(self.model.encoded_state))

    @cached_property
    def auto_rescale(self) -> float:
        """The Λ of `rescale: auto`."""
        return Problem(self.model).rescale

    @property
    def moves(self) -> bool:
        """Whether H has any term at this order. At m = 1, purely quadratic equations have none."""
        return bool(Problem(self.model.replaced(kvn={"rescale": 1.0})).hamiltonian.terms)

    @cached_property
    def price_law(self) -> PriceLaw | None:
        """The price at any Λ, or None if there is no circuit of elementary gates."""
        # The gates are counted at a Λ near those that are usually needed.
        inputs = CircuitInputs(self.model.replaced(kvn={"rescale": 1 / self.norm}))
        target = self._goal.target
        try:
            price = self._quote.price(inputs, target, self.sources.allowance)
        except KvnError:
            return None
        return PriceLaw(inputs, price, target)

    def cost(self, rescale: float, readout: float) -> float:
        """Give the run time at a `rescale` and a `readout` error, or without a price the shots."""
        if self.price_law:
            return self.price_law.seconds(rescale, readout)
        return self._quote.shots(self.model, rescale, readout)

    def best_rank(self, least_rescale: float) -> Rank:
        """Find the best rank possible from `least_rescale` on, with no error but the readout's."""
        lowest = max(least_rescale, LOWEST_TIMES_NORM / self.norm)
        rescales = [lowest, *ladder(lowest, RESCALE_RANGE * lowest, COARSE_RUNGS)]
        cost = min(self.cost(rescale, self._goal.target) for rescale in rescales)
        return Rank(unpriced=self.price_law is None, lucky=False, cost=cost)

    def _total_error(self, source: AnswerSource, answer: Reference) -> Error:
        if isinstance(source, Runs):
            return self.references.error(answer, self.references.true)
        # A prediction is on the sample's points, and cannot be compared with this grid's truth. So
        # its error against `rk4` is added to that of `rk4`, as if nothing cancelled.
        return source.error(answer).plus(self.references.classical_error)

    def certify(
        self, source: AnswerSource, answer: Reference, at_infinity: Reference
    ) -> Certificate:
        """Make an answer's certificate: against the truth if the goal is shared, and else `rk4`.

        Args:
            source: Where the answers are from.
            answer: The answer that is judged.
            at_infinity: The answer at Λ = ∞.
        """
        on_grid = against_rk4(source, answer, at_infinity)
        if not self._goal.total:
            return on_grid
        others = on_grid.others | {
            "the grid's part": self.references.grid_error,
            "the model's part": self.references.model_error,
            "the error at a larger Λ": self._total_error(source, at_infinity),
        }
        return Certificate(self._total_error(source, answer), on_grid.algorithm, others)


class Trial(NamedTuple):
    """One circuit of a family, whose error was measured or predicted."""

    family: Family
    rescale: float
    certificate: Certificate
    #: "measured" or "predicted".
    kind: str
    #: The goal that it is held to, which allows luck only if the trial needs that.
    goal: Goal

    @property
    def met(self) -> bool:
        """Whether the trial meets its goal."""
        return self.goal.is_met(self.certificate)

    @property
    def readout(self) -> float:
        """The readout's error that the trial is priced at."""
        return self.goal.readout(self.certificate) if self.met else self.goal.target

    @property
    def rank(self) -> Rank:
        """The trial's place among those that meet their goal."""
        cost = self.family.cost(self.rescale, self.readout)
        return Rank(unpriced=self.family.price_law is None, lucky=self.goal.lucky, cost=cost)

    @property
    def within_until(self) -> float:
        """The last time before the error first passes the target."""
        times = self.family.references.truth.times
        return time_within(times, self.certificate.error.history, self.goal.target)

    @property
    def kvn(self) -> KvnKeys:
        """The trial's settings."""
        return KvnKeys(
            protocol="coherent",
            order=self.family.order,
            background=self.family.background,
            rescale=self.rescale,
        )
