"""The classical rival: the method that meets an error against the truth with the least work."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import ceil, inf
from typing import NamedTuple, TypeVar

import numpy as np

from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import clock_of, listing_seconds
from kvn_plasma.case.advice import Keys
from kvn_plasma.core import rk4
from kvn_plasma.core.rk4 import STAGES
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from kvn_plasma.models.continuum import solved_once
from kvn_plasma.routes.problem import Problem
from kvn_plasma.routes.rk4 import rhs_seconds
from kvn_plasma.routes.upwind import UpwindRoute
from kvn_plasma.search.ladders import Ladders, joined, on_true_points
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: If half the step leaves more than this share of the error, what is left is the grid's.
STALLED = 0.8
#: `spectral` starts from this share of the target as its tolerance,
FIRST_TOLERANCE = 0.3
#: multiplies that by this until it meets the target,
TIGHTENING = 0.2
#: and gives up at the rounding of a float.
LEAST_TOLERANCE = 1e-15

Result = TypeVar("Result")


class Classical(NamedTuple):
    """A classical run that meets the target. Its fields are released keys."""

    method: str
    points: list[int]
    #: CPU time, measured, with the set-up. It alone depends on the machine.
    seconds: float
    #: Against the truth, at the end time.
    error: float
    #: What else it ran with.
    settings: dict[str, float]
    #: Whether the allowance ran out before all that might be cheaper was tried.
    cut_short: bool = False


class _Attempt(NamedTuple):
    """A run on a grid that is still to be made."""

    #: Its counted work, in seconds.
    work: float
    #: Makes it, and returns the variables at the end time, less any background.
    run: Callable[[], np.ndarray]
    settings: dict[str, float]


def _timed(run: Callable[[], Result]) -> tuple[Result, float]:
    """Give what `run` returns, and the CPU time that it took."""
    start = time.process_time()
    with np.errstate(all="ignore"):
        result = run()
    return result, time.process_time() - start


def _final_error(references: References, answer: np.ndarray) -> float:
    """Bound the error of an `answer` in its last row, since a circuit too gives only the end."""
    true = references.true.answer
    assert true is not None
    # With the truth at all earlier times, a field's error is still relative to its peak in the run.
    true_until_the_end = np.concatenate([true[:-1], answer[-1:]])
    error = references.error(true_until_the_end, references.true)
    return float(error.history[-1]) + error.uncertainty


def _by_rk4(model: Model, steps: int) -> np.ndarray:
    fresh = model_of(model.case)  # so that the time includes the set-up
    return rk4.integrate(fresh.system.rhs, fresh.encoded_state, clock_of(model).duration, steps)


def _by_upwind(model: Model) -> np.ndarray:
    fresh = model_of(model.case)
    _, state = next(fresh.upwind(clock_of(model).duration, 1))
    return state - fresh.uniform(fresh.background)


def _attempts(model: Model, method: str) -> Iterator[_Attempt]:
    """Yield the one run of `upwind`, or those of `rk4` from its longest stable step down."""
    setup = listing_seconds(model)
    if method == "upwind":
        stepping = UpwindRoute(Problem(model), method).cost().seconds
        yield _Attempt(setup + stepping, partial(_by_upwind, model), {})
        return
    duration = clock_of(model).duration
    steps = max(ceil(duration * model.probe.rate / rk4.STABLE_PHASE), 1)
    while True:
        stepping = STAGES * steps * rhs_seconds(model.system)
        settings = {
            "accuracy": model.case.grid.accuracy,
            "continuity": model.case.plasma.continuity,
            "step": duration / steps,
        }
        yield _Attempt(setup + stepping, partial(_by_rk4, model, steps), settings)
        steps *= 2


class Rivals:
    """The search for the cheapest classical run, on the same ladders as the circuit's.

    Args:
        ladders: The models, stencils and grids.
        target: The error that a run must meet against the truth.
        allowance: What the runs are charged to.
    """

    def __init__(self, ladders: Ladders, target: float, allowance: Allowance) -> None:
        self._ladders = ladders
        self._target = target
        self._allowance = allowance
        self._best: Classical | None = None
        self._least_work = inf

    def cheapest(self) -> Classical | None:
        """Race `spectral`, `rk4` and `upwind`, each as coarse and loose as the target allows.

        Returns:
            The run with the least counted work, or None if none met the target.
        """
        cut_short = False
        with doing("racing the classical methods"):
            with suppress(KvnError):  # it does not converge, or has no room to
                self._try_spectral()
            try:
                for model in self._ladders.models():
                    for stencils in self._ladders.stencils():
                        self._try_grids(joined(model, stencils), "rk4")
                    self._try_grids(model, "upwind")
            except OverAllowanceError:
                cut_short = True
        return self._best._replace(cut_short=cut_short) if self._best else None

    def _enter(self, run: Classical, work: float) -> bool:
        """Keep a run if it is the best so far, and tell whether it meets the target."""
        met = run.error <= self._target
        if met and work < self._least_work:
            self._best = run
            self._least_work = work
        return met

    def _try_spectral(self) -> None:
        truth = self._ladders.truth
        model = on_true_points(truth.model, truth)
        references = References(model, truth, self._allowance)
        start_and_end = truth.times[[0, -1]]
        tolerance = FIRST_TOLERANCE * self._target
        while tolerance > LEAST_TOLERANCE:
            work = self._allowance.part(self._allowance.left / 2)
            solved, seconds = _timed(partial(solved_once, model, start_and_end, tolerance, work))
            error = _final_error(references, references.question.true_answer(solved))
            settings = {"tolerance": tolerance}
            run = Classical("spectral", list(solved.points), seconds, error, settings)
            if self._enter(run, work.spent):
                return
            tolerance *= TIGHTENING

    def _try_grids(self, keys: Keys, method: str) -> None:
        for _, references in self._ladders.climb(keys, self._allowance):
            if references.model.declines(method) or references.model_error.distance > self._target:
                return
            try:
                finer_may_win = self._try_grid(references, method)
            except OverAllowanceError:
                raise
            except KvnError:  # such as a density that is not positive on so few points
                continue
            if not finer_may_win:
                return

    def _try_grid(self, references: References, method: str) -> bool:
        """Try ever shorter steps on one grid, and tell whether a finer grid might still win."""
        model = references.model
        self._allowance.spend(listing_seconds(model))
        last_error = None
        for attempt in _attempts(model, method):
            if attempt.work >= self._least_work:
                # If even the first attempt, with the longest step, is more work than the best run,
                # then so is every finer grid.
                return last_error is not None
            self._allowance.spend(attempt.work)
            x, seconds = _timed(attempt.run)
            with np.errstate(all="ignore"):
                error = _final_error(references, references.question.answer(x[None]))
            run = Classical(method, list(model.shape), seconds, error, attempt.settings)
            if self._enter(run, attempt.work):
                return False
            if last_error is not None and STALLED * last_error < error < inf:
                break
            last_error = error
        return True
