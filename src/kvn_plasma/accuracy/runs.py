"""Runs of one model under many settings, within a budget, and their error."""

from __future__ import annotations

import time
import warnings
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.accuracy.observable import observable_error
from kvn_plasma.case.settings import Qsvt
from kvn_plasma.errors import KvnError, KvnWarning
from kvn_plasma.models import Model
from kvn_plasma.routes.base import Route
from kvn_plasma.routes.budget import Cost, TooLargeError
from kvn_plasma.routes.clock import Clock
from kvn_plasma.routes.plan import route_for
from kvn_plasma.simulate import run_route

if TYPE_CHECKING:
    import xarray as xr


class OverBudgetError(KvnError):
    """Work that was not started. The message is a clause that says why."""


class DivergedError(KvnError):
    """A run that was started, and failed."""


class Budget:
    """Bytes, and seconds for each run by its plan. If `timed`, the seconds are for all runs
    together, by the clock, so what gets done depends on the machine."""

    def __init__(self, seconds: float, memory: float = np.inf, timed: bool = False) -> None:
        self.seconds, self.memory = seconds, memory
        self._start = time.monotonic() if timed else None

    @property
    def left(self) -> float:
        return self.seconds - (0 if self._start is None else time.monotonic() - self._start)

    def require(self, cost: Cost) -> None:
        if cost.memory > self.memory:
            raise OverBudgetError(f"it needs about {cost.memory / 1e9:.2g} GB. Raise --memory.")
        if cost.seconds > self.left:
            if self._start is None:
                raise OverBudgetError(f"a run would take about {cost.seconds:.2g} s.")
            raise OverBudgetError(f"it needs about {cost.seconds:.2g} s more. Raise --seconds.")

    def route(self, model: Model, method: str) -> Route:
        try:
            route, cost = route_for(model, method)
        except TooLargeError:
            raise OverBudgetError("it does not fit in this machine.") from None
        self.require(cost)
        return route

    def run(self, model: Model, method: str) -> xr.Dataset:
        route = self.route(model, method)
        # A run's own warnings are guesses at what is measured here.
        with warnings.catch_warnings(action="ignore", category=KvnWarning):
            try:
                return run_route(route)
            except KvnError as error:
                raise DivergedError(str(error)) from None


def on_clock(model: Model, clock: Clock) -> Model:
    """With `time.tau` the step would follow α, and each run would end at another time."""
    fixed = {"tau": None, "dt": clock.dt, "end": None, "steps": clock.steps}
    return model.replaced(time=fixed, qsvt=dict(Qsvt(amplify=model.case.qsvt.amplify)))


def error_of(run: xr.Dataset, truth: xr.Dataset, model: Model) -> float:
    """The observable's error if the case names one, and else the worst of the fields'."""
    if model.case.observable:
        return observable_error(run, truth, model)
    return float(worst_error(run, truth).max())


class Runs:
    """`expm` at any order and Λ, with `rk4` as its truth."""

    kind = "measured"

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model, self._budget = model, budget

    @cached_property
    def truth(self) -> xr.Dataset:
        return self._budget.run(self.model, "rk4")

    def __call__(self, order: int, rescale: float) -> xr.Dataset:
        model = self.model.replaced(kvn={"order": order, "rescale": rescale})
        return self._budget.run(model, "expm")
