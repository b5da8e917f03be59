"""The cheapest order, background and Λ that meet an error, on one grid or on several in turn."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kvn_plasma.accuracy.fields import time_within, worst_error
from kvn_plasma.accuracy.observable import largest_size, observable_values
from kvn_plasma.accuracy.prediction import Prediction
from kvn_plasma.accuracy.rescale_law import DEEPEST_DIP, approach, shifted
from kvn_plasma.accuracy.runs import Budget, DivergedError, OverBudgetError, Runs, error_of
from kvn_plasma.core.fock import count_states
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd
from kvn_plasma.pricing.price import priced
from kvn_plasma.pricing.shots import shots_for
from kvn_plasma.qsvt.encodings.base import qubits_for
from kvn_plasma.routes.budget import Cost
from kvn_plasma.routes.problem import Problem

if TYPE_CHECKING:
    import xarray as xr

MOST_ORDER = 8
#: On another grid, the Λ that an error needs is taken to be at most this many times smaller.
MARGIN = 1.5
#: Where a prediction may take its place, a run is made only if it takes no longer.
QUICK_SECONDS = 1.5

Source = Callable[[int, float], "xr.Dataset"]
#: With their kinds, in the order in which they are tried.
Sources = Iterator[tuple[str, Source]]


class Price(NamedTuple):
    qubits: int
    #: To sample the largest variable to the same error, after amplitude amplification.
    shots: float
    #: None where no circuit is generated, and then `unpriced` says why.
    end_to_end: EndToEnd | None
    unpriced: str = ""

    @property
    def rank(self) -> tuple[bool, float]:
        return (False, self.end_to_end.seconds) if self.end_to_end else (True, self.shots)


class Trial(NamedTuple):
    #: With the settings that were tried.
    model: Model
    error: float
    within_until: float
    #: "measured" or "predicted".
    kind: str

    @property
    def lasting(self) -> tuple[float, float]:
        return self.within_until, -self.error

    @property
    def kvn(self) -> dict[str, Any]:
        kvn = self.model.case.kvn
        return {key: getattr(kvn, key) for key in ("protocol", "order", "background", "rescale")}


class Choice(NamedTuple):
    trial: Trial
    run: xr.Dataset
    price: Price


class Target(NamedTuple):
    """What the runs of one model are judged by."""

    #: On the model's grid, and then on any finer one on which an observable must also agree.
    truths: list[xr.Dataset]
    #: The model's own classical solution, given only if predictions may take the place of runs.
    classical: xr.Dataset | None = None


def _cheaper(old: Choice | None, new: Choice) -> Choice:
    return old if old and old.price.rank <= new.price.rank else new


def _backgrounds(model: Model) -> tuple[str, ...]:
    return ("mean", "none") if model.mean_field else ("none",)


class CircuitSearch:
    """If `shared`, the readout gets what a trial leaves of the error. Otherwise each has it all."""

    def __init__(
        self, error: float, budget: Budget, say: Callable[[str], None], shared: bool = False
    ) -> None:
        self.error, self.budget, self.say, self._shared = error, budget, say, shared
        self.trials: list[Trial] = []
        #: What might have been cheaper, but did not fit the budget.
        self.untried: list[str] = []
        self.best: Choice | None = None
        self._best_measured: Choice | None = None
        self._floors: dict[object, tuple[float, Price]] = {}
        self._size: float | None = None
        self._longest: tuple[Trial, xr.Dataset] | None = None
        #: From other grids: the least Λ that has met the error, or infinity where none can.
        self._least: dict[tuple[int, str, bool], float] = {}

    def price(self, model: Model, spent: float = 0.0) -> Price:
        kvn, x, error = model.case.kvn, model.encoded_state, self.error - self._shared * spent
        shots = shots_for(x, kvn.order, float(kvn.rescale), error * abs(x).max())
        try:
            whole = priced(CircuitInputs(model.case), error, self._size)
        except KvnError as reason:
            return Price(qubits_for(count_states(len(x), kvn.order)) + 3, shots, None, str(reason))
        return Price(whole.logical_qubits, shots, whole)

    def _beaten(self, price: Price) -> bool:
        return self.best is not None and price.rank >= self.best.price.rank

    def _record(self, trial: Trial, run: xr.Dataset) -> None:
        self.trials.append(trial)
        self.say(f"{describe(trial.kvn)}: {trial.kind} error {trial.error:.2g}")
        if trial.error < self.error:
            choice = Choice(trial, run, self.price(trial.model, trial.error))
            self.best = _cheaper(self.best, choice)
            if trial.kind == Runs.kind:
                self._best_measured = _cheaper(self._best_measured, choice)
        elif self._longest is None or trial.lasting > self._longest[0].lasting:
            self._longest = trial, run

    def _trial(self, model: Model, run: xr.Dataset, target: Target, kind: str) -> Trial:
        truth = target.truths[0]
        if model.case.observable:
            values = observable_values(run, model) - observable_values(truth, model)
            errors = abs(values) / largest_size(truth, model)
        else:
            errors = worst_error(run, truth)
        until = time_within(truth["time"].values, errors, self.error)
        return Trial(model, self._error(model, target, run), until, kind)

    @staticmethod
    def _error(model: Model, target: Target, run: xr.Dataset) -> float:
        return max(error_of(run, truth, model) for truth in target.truths)

    def _cheapest_rescale(self, model: Model) -> tuple[float, Price]:
        """Below it both the price and the error rise."""
        if (key := (model.key, self._key(model))) not in self._floors:
            rescale = float(f"{0.5 / np.linalg.norm(model.encoded_state):.1g}")
            price = self.price(model.replaced(kvn={"rescale": rescale}))
            while True:
                other = self.price(model.replaced(kvn={"rescale": 2 * rescale}))
                if not other.rank[1] < 0.97 * price.rank[1]:
                    break
                rescale, price = 2 * rescale, other
            self._floors[key] = rescale, price
        return self._floors[key]

    @staticmethod
    def _key(model: Model) -> tuple[int, str, bool]:
        return model.case.kvn.order, model.case.kvn.background, bool(model.truer)

    def _cannot_win(self, model: Model) -> bool:
        """By its price at a Λ well below what other grids have needed."""
        if (least := self._least.get(self._key(model), 0.0)) == np.inf or self.best is None:
            return least == np.inf
        low, price = self._cheapest_rescale(model)
        if least / MARGIN > low:
            price = self.price(model.replaced(kvn={"rescale": least / MARGIN}))
        return self._beaten(price)

    def too_dear(self, model: Model) -> bool:
        """Whether no settings on this grid can beat the best so far."""
        if self.best is None:
            return False
        return all(
            self._cannot_win(model.replaced(kvn={"order": order, "background": name}))
            for order in range(1, self.best.trial.kvn["order"] + 1)
            for name in _backgrounds(model)
        )

    def _sources(
        self, model: Model, target: Target, prediction: Callable[[], Prediction]
    ) -> Sources:
        if (classical := target.classical) is not None:
            quick = Budget(min(QUICK_SECONDS, self.budget.left), self.budget.memory)
            yield Runs.kind, Runs(model, quick)

            def predicted(order: int, rescale: float) -> xr.Dataset:
                self.budget.require(Cost(0, QUICK_SECONDS))
                return shifted(classical, prediction().truth, prediction()(order, rescale))

            yield Prediction.kind, predicted
        yield Runs.kind, Runs(model, self.budget)

    def _approach(self, model: Model, target: Target, kind: str, source: Source) -> float:
        """Run towards the cheapest Λ, and return where the law puts it."""
        order, low = model.case.kvn.order, self._cheapest_rescale(model)[0]
        auto, wanted = Problem(model.replaced(kvn={"rescale": "auto"})).rescale, [low]
        bounds = low, max(10 * auto, 3 * low) if order > 1 else low  # Λ is not in order 1's error

        def proxy(rescale: float, error: float) -> float:
            return rescale ** (order - 1) / (self.error - self._shared * error)

        def worth(rescale: float, error: float) -> bool:
            wanted.append(rescale)
            tried = model.replaced(kvn={"rescale": rescale})
            return not self._beaten(self.price(tried, min(error, 0.99 * self.error)))

        run, error = partial(source, order), partial(self._error, model, target)
        for rescale, found, _ in approach(run, error, self.error, bounds, auto / 30, proxy, worth):
            tried = model.replaced(kvn={"rescale": rescale})
            self._record(self._trial(tried, found, target, kind), found)
        return wanted[-1]

    def _at_order(self, model: Model, target: Target, sources: Sources, fine: bool) -> bool:
        """Whether the budget allowed it."""
        kvn, key, before, reason = model.case.kvn, self._key(model), len(self.trials), ""
        what = f"order {kvn.order} with background {kvn.background}"
        if model.case.observable:
            self._size = largest_size(target.truths[-1], model)
        if not Problem(model.replaced(kvn={"rescale": 1.0})).hamiltonian.terms:
            self._least[key] = np.inf
        if self._cannot_win(model):
            return True
        for kind, source in sources:
            try:
                rescale = self._approach(model, target, kind, source)
            except OverBudgetError as refusal:
                reason = str(refusal)
                continue
            except DivergedError:
                self.say(f"{what}: diverges")
                rescale = 0.0
            least = min((trial.error for trial in self.trials[before:]), default=np.inf)
            if least < self.error:
                self._least[key] = min(rescale, self._least.get(key, np.inf))
            elif fine or least > DEEPEST_DIP * self.error:
                self._least.setdefault(key, np.inf)
            return True
        met = [trial.kvn["rescale"] for trial in self.trials[before:] if trial.error < self.error]
        what = f"Λ below {min(met):g} at {what}" if met else f"{what}, and higher orders"
        where = f" on {list(model.shape)} points" * (self._shared and bool(model.shape))
        self.untried.append(f"{what}{where}, as {reason}")
        return False

    def on(self, model: Model, target_of: Callable[[Model], Target], fine: bool = True) -> None:
        """Each order with each background, until a whole order brings nothing cheaper.

        If the grid is `fine`, what fails on it is not tried on another.
        """
        backgrounds = _backgrounds(model)
        models = {name: model.replaced(kvn={"background": name}) for name in backgrounds}
        targets = cache(lambda name: target_of(models[name]))
        clock = Problem(model).clock
        predictions = cache(lambda name: Prediction(models[name], models[name], clock))
        for order in range(1, MOST_ORDER + 1):
            for name in list(models):
                sources = self._sources(models[name], targets(name), partial(predictions, name))
                tried = models[name].replaced(kvn={"order": order})
                if not self._at_order(tried, targets(name), sources, fine):
                    del models[name]
            if self.best and order > self.best.trial.kvn["order"]:
                break

    def verify(self, target_of: Callable[[Model], Target]) -> None:
        """Run a choice that is only predicted, if the budget allows."""
        if self.best is None or self.best.trial.kind == Runs.kind:
            return
        model = self.best.trial.model
        with suppress(OverBudgetError):
            run, target = self.budget.run(model, "expm"), target_of(model)
            self.best = self._best_measured
            self._record(self._trial(model, run, target, Runs.kind), run)
            if self.trials[-1].error >= self.error:
                self._at_order(model, target, iter([(Runs.kind, Runs(model, self.budget))]), True)

    @property
    def choice(self) -> Choice:
        """The cheapest trial that meets the error, or else the one that stays within it longest."""
        if self.best:
            return self.best
        if self._longest is None:
            if self.untried:
                raise KvnError(f"no trial fits the budget. It did not try {self.untried[0]}")
            raise KvnError("every trial diverges. Lower the fields, or end the run sooner.")
        trial, run = self._longest
        return Choice(trial, run, self.price(trial.model))


def describe(keys: dict[str, Any]) -> str:
    """As YAML.

    >>> describe({"points": [8], "rescale": 20.0, "length": [0.1 + 0.2], "continuity": True})
    '{points: [8], rescale: 20, length: [0.30000000000000004], continuity: true}'
    >>> print(describe({"a": "max(A, x/Lx)", "b": {"file": "N.csv"}}))
    {a: "max(A, x/Lx)", b: {file: "N.csv"}}
    """

    def text(value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(text, value))}]"
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key}: {text(part)}" for key, part in value.items()) + "}"
        if value in ("coherent", "none", "mean"):
            return value
        return json.dumps(value, ensure_ascii=False).removesuffix(".0")

    return text(keys)
