"""The error that a circuit has from the order and Λ: measured if that is quick, else predicted."""

from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from kvn_plasma.accuracy.observable import largest_size
from kvn_plasma.accuracy.prediction import Prediction
from kvn_plasma.accuracy.rescale_law import approach
from kvn_plasma.accuracy.runs import (
    Budget,
    DivergedError,
    OverBudgetError,
    Runs,
    error_of,
    on_clock,
)
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.routes.clock import Clock

#: A run is made if the plan expects it to take no longer.
MOST_SECONDS = 5
#: A coherent run of more steps is compared at only so many times.
MOST_STEPS = 2000

Source = Runs | Prediction


class Verdict(NamedTuple):
    #: Against `rk4` on the case's grid: the observable's, or else the worst field's.
    error: float | None
    #: "measured", "predicted", "diverged", or "unknown" and why.
    kind: str
    #: The largest size of any observable.
    size: float | None = None


class Truncation:
    def __init__(self, inputs: CircuitInputs, seconds: float = MOST_SECONDS) -> None:
        self._inputs, self._budget = inputs, Budget(seconds)

    def _prepared(self, model: Model) -> Model:
        clock, every = self._inputs.clock, model.case.time.save_every
        if clock.readouts == 1 and clock.steps > MOST_STEPS:  # they only say when to compare
            steps = min(-(-clock.steps // every), MOST_STEPS)
            clock = clock._replace(dt=clock.dt * clock.steps / steps, steps=steps)
            model = model.replaced(time={"save_every": 1, "save_steps": []})
        return on_clock(model, clock)

    @cached_property
    def measured(self) -> Source:
        if self._inputs.model.large:
            raise OverBudgetError("the grid is too large to run.")
        model = self._prepared(self._inputs.model)
        for method in ("rk4", "expm"):  # neither is run unless both can be
            self._budget.route(model, method)
        return Runs(model, self._budget)

    @cached_property
    def predicted(self) -> Source:
        model, doubt = self._inputs.sample
        if doubt:
            raise OverBudgetError(f"{doubt} for it to be predicted.")
        model = self._prepared(model)
        return Prediction(model, self._inputs.model, Clock.of(model.case, model.case.time.dt or 0))

    @cached_property
    def verdict(self) -> Verdict:
        """Refuses an observable that stays 0."""
        inputs, size, reason = self._inputs, None, ""
        for name in ("measured", "predicted"):
            try:
                source: Source = getattr(self, name)
                if inputs.case.observable:
                    size = largest_size(source.truth, source.model)
                try:
                    run = source(inputs.case.kvn.order, inputs.rescale)
                except DivergedError:
                    return Verdict(None, "diverged", size)
                return Verdict(error_of(run, source.truth, source.model), source.kind, size)
            except (OverBudgetError, DivergedError) as error:
                reason = str(error)
        return Verdict(None, f"unknown: {reason}", size)

    def needs(self, target: float) -> dict[str, float] | None:
        """The lowest order from the case's own, with the least Λ, that meets the target."""
        inputs = self._inputs
        for order in range(inputs.case.kvn.order, HIGHEST_ORDER + 1):
            bounds = 0.2 / inputs.norm, 100 * max(inputs.rescale, inputs.auto_rescale)
            for name in ("predicted", "measured"):
                with suppress(KvnError):
                    source: Source = getattr(self, name)
                    error = partial(error_of, truth=source.truth, model=source.model)
                    tried = approach(partial(source, order), error, target, bounds, bounds[1] / 100)
                    if met := [rescale for rescale, _, found in tried if found <= target]:
                        return {"order": order, "rescale": min(met)}
                    break
        return None
