"""The classical method that meets an error against the truth with the least work."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import clock_of, listing_seconds
from kvn_plasma.case.advice import Keys
from kvn_plasma.core import rk4
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.continuum import solved_once
from kvn_plasma.routes.problem import Problem
from kvn_plasma.routes.rk4 import rhs_seconds
from kvn_plasma.routes.upwind import UpwindRoute
from kvn_plasma.search.ladders import Ladders, joined
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: A shorter step that leaves more than this share of the error has met the grid's.
STALLED = 0.8
#: `spectral` starts from this share of the target as its tolerance, and lowers it by the second.
LOOSEST, TIGHTER = 0.3, 0.2
LEAST_TOLERANCE = 1e-15


class Classical(NamedTuple):
    """The rival, as `kvn tune` prints it."""

    method: str
    points: list[int]
    #: CPU time, measured, with the set-up. It alone depends on the machine.
    seconds: float
    error: float
    #: What else it ran with.
    settings: dict[str, Any]
    #: Whether the allowance ran out before all that might be cheaper was tried.
    cut_short: bool = False


class Attempt(NamedTuple):
    """A run to the end time, with its counted work."""

    result: Classical
    work: float


def _timed(run: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    with np.errstate(all="ignore"):
        return run(), time.process_time() - start


def _final_error(references: References, answer: np.ndarray) -> float:
    """Of an answer whose last row is at the end time. A circuit gives no other time either."""
    true = references.true.answer
    assert true is not None
    error = references.error(np.concatenate([true[:-1], answer[-1:]]), references.true)
    return float(error.history[-1]) + error.uncertainty


def _by_rk4(model: Model, steps: int) -> np.ndarray:
    fresh = model_of(model.case)
    return rk4.integrate(fresh.system.rhs, fresh.encoded_state, clock_of(model).duration, steps)


def _by_upwind(model: Model) -> np.ndarray:
    fresh = model_of(model.case)
    ((_, state),) = fresh.upwind(clock_of(model).duration, 1)
    return state - fresh.uniform(fresh.background)


class Rivals:
    """The search for the cheapest, on the same ladders as the circuit's."""

    def __init__(self, ladders: Ladders, target: float, allowance: Allowance) -> None:
        self._ladders = ladders
        self._target = target
        self._allowance = allowance
        self._best: Attempt | None = None

    @property
    def _least_work(self) -> float:
        return self._best.work if self._best else inf

    def _enter(self, attempt: Attempt) -> bool:
        """Whether it meets the target."""
        met = attempt.result.error <= self._target
        if met and attempt.work < self._least_work:
            self._best = attempt
        return met

    def _spectral(self) -> None:
        truth = self._ladders.truth
        assert not isinstance(truth.real, KvnError)
        model = truth.model.on_grid([max(n, 3) for n in truth.real.points])
        references = References(model, truth, self._allowance)
        ends = truth.times[[0, -1]]
        tolerance = LOOSEST * self._target
        while tolerance > LEAST_TOLERANCE:
            counted = self._allowance.part(self._allowance.left / 2)
            solved, seconds = _timed(partial(solved_once, model, ends, tolerance, counted))
            error = _final_error(references, references.question.true_answer(solved))
            settings = {"tolerance": tolerance}
            result = Classical("spectral", list(solved.points), seconds, error, settings)
            if self._enter(Attempt(result, counted.spent)):
                return
            tolerance *= TIGHTER

    def _attempts(self, model: Model, method: str) -> Iterator[tuple[float, Callable, dict]]:
        """The work, the run and the settings of `upwind`, or of `rk4` with ever shorter steps."""
        setup = listing_seconds(model)
        if method == "upwind":
            work = UpwindRoute(Problem(model), method).cost().seconds
            yield setup + work, partial(_by_upwind, model), {}
            return
        duration = clock_of(model).duration
        steps = max(ceil(duration * model.probe.rate / rk4.STABLE), 1)
        case = model.case
        settings = {"accuracy": case.grid.accuracy, "continuity": case.plasma.continuity}
        while True:
            work = setup + 4 * steps * rhs_seconds(model.system)
            yield work, partial(_by_rk4, model, steps), settings | {"step": duration / steps}
            steps *= 2

    def _is_last(self, references: References, method: str) -> bool:
        """Try one grid, and say whether a finer one would be of no use."""
        model = references.model
        self._allowance.spend(listing_seconds(model))
        before = inf
        for work, run, settings in self._attempts(model, method):
            if work >= self._least_work:
                return before == inf
            self._allowance.spend(work)
            x, seconds = _timed(run)
            with np.errstate(all="ignore"):
                error = _final_error(references, references.question.answer(x[None]))
            result = Classical(method, list(model.shape), seconds, error, settings)
            if self._enter(Attempt(result, work)):
                return True
            if STALLED * before < error < inf:
                break
            before = min(error, 1e300)
        return False

    def _stepped(self, keys: Keys, method: str) -> None:
        for _, references in self._ladders.climb(keys, self._allowance):
            if references.model.declines(method) or references.model_error.distance > self._target:
                return
            try:
                if self._is_last(references, method):
                    return
            except OverAllowanceError:
                raise
            except KvnError:  # such as a density that is not positive on so few points
                continue

    def cheapest(self) -> Classical | None:
        """Of `spectral`, `rk4` and `upwind`, each as coarse and loose as the target allows."""
        cut_short = False
        with doing("racing the classical methods"):
            with suppress(KvnError):  # it does not converge, or has no room to
                self._spectral()
            try:
                for model in self._ladders.models():
                    for stencils in self._ladders.stencils():
                        self._stepped(joined(model, stencils), "rk4")
                    self._stepped(model, "upwind")
            except OverAllowanceError:
                cut_short = True
        return self._best.result._replace(cut_short=cut_short) if self._best else None
