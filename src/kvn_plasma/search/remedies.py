"""What lessens the largest part of an error budget. Each remedy is tried before it is given."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from kvn_plasma.accuracy.error import Error, percent
from kvn_plasma.accuracy.error_budget import ErrorBudget
from kvn_plasma.accuracy.fields import ACCURATE
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import clock_of, run_states
from kvn_plasma.case.advice import Adviser, Keys, as_yaml
from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.errors import KvnError, KvnWarning
from kvn_plasma.search.ladders import Ladders
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The work of all remedies, unless that of so many runs is more.
SECONDS = 3.0
RUNS = 2
#: A change is worth naming if it leaves under this share of the error.
WORTHWHILE = 0.8
#: What to say of each part where no trial helps, or none can be afforded.
UNTRIED = {
    "algorithm": "`kvn tune` searches for settings that lessen it.",
    "grid": "It takes more grid.points, or a higher grid.accuracy: `kvn tune --total` searches.",
    "model": "It falls with the amplitude.",
}

Trials = Iterator[tuple[Keys, Error]]


class Remedy(NamedTuple):
    """For one part of the error."""

    #: By section. Empty if nothing was found.
    keys: Keys
    #: The part's error with them, as measured.
    error: float
    text: str


def _in_words(keys: Keys) -> str:
    pairs = ((f"{name}.{key}", value) for name, part in keys.items() for key, value in part.items())
    return ", ".join(f"{key}: {as_yaml(value)}" for key, value in pairs)


class Remedies:
    """For a run of a case by one method, which took the work of so many `seconds`.

    `fixed` says why the case must keep its points, where the case itself no longer can.
    """

    def __init__(
        self,
        case: Case,
        method: str,
        references: References,
        seconds: float = 0,
        fixed: str | None = None,
    ) -> None:
        clock = clock_of(references.model)
        self._adviser = Adviser(case, clock.dt, clock.steps)
        self._ladders = Ladders(self._adviser, references.truth, fixed)
        self._method = method
        self._references = references
        self._allowance = Allowance(max(SECONDS, RUNS * seconds))

    def _algorithm(self) -> Trials:
        """What costs nothing first, and then higher orders."""
        model = self._references.model
        if self._method not in KVN_METHODS:
            return
        kvn = self._adviser.case.kvn
        free: dict[str, Any] = {}
        if model.mean_field and not model.background:
            free["background"] = "mean"
        if kvn.rescale != "auto" and self._method != "carleman":
            free["rescale"] = "auto"
        for keys in filter(None, [free, *(free | {"order": kvn.order + more} for more in (1, 2))]):
            references = self._ladders.references({"kvn": keys}, self._allowance)
            x = run_states(references.model, self._method, self._allowance)
            # The stencils of a user's equations depend on the background.
            rk4 = self._references if references.model.key == model.key else references
            yield {"kvn": keys}, references.error(references.question.answer(x), rk4.discrete)

    def _grid(self) -> Trials:
        """Wider stencils first, since they add no variables, and then more points."""
        model = self._references.model
        if self._references.grid_error.uncertainty > ACCURATE:
            return
        wider = [
            keys
            for keys in reversed(self._ladders.stencils())
            if keys["grid"]["accuracy"] > model.case.grid.accuracy
        ]
        for keys in wider:
            with suppress(KvnError):  # too few points for it
                yield keys, self._ladders.references(keys, self._allowance).grid_error
        for keys, references in self._ladders.climb(wider[-1] if wider else {}, self._allowance):
            if references.model.cells > model.cells:
                if isinstance(references.states, OverAllowanceError):
                    return
                yield keys, references.grid_error

    def _model(self) -> Trials:
        if keys := self._references.model.truer:
            yield keys, self._ladders.references(keys, self._allowance).model_error

    def _best(self, part: str, error: float) -> tuple[Keys, float]:
        """The first trial that leaves this part under half of 1%, or else the best."""
        target = min(ACCURATE, error) / 2
        best: Keys = {}
        trials = {"algorithm": self._algorithm, "grid": self._grid, "model": self._model}[part]
        quiet = warnings.catch_warnings(action="ignore", category=KvnWarning)
        with quiet, suppress(KvnError), doing("trying remedies"):
            for keys, found in trials():
                if found.value < WORTHWHILE * error or found.value <= target:
                    best = self._adviser.completed(keys)
                    error = found.value
                if error <= target:
                    break
        return best, error

    def _otherwise(self, part: str, keys: Keys) -> str:
        """What to say where the trials were not enough."""
        model = self._references.model
        wanted = model.case.observable
        if part == "algorithm" and self._method not in KVN_METHODS:
            return "The scheme is of first order. The method rk4 has no such error."
        if part == "grid" and self._ladders.fixed:
            return f"It takes more grid.points, which were not tried, as {self._ladders.fixed}."
        if part == "model" and wanted and wanted.field in model.replaced(**keys).indirect:
            return f"A circuit reads only the linear part of {wanted.field}: name E or B instead."
        return UNTRIED[part]

    def _remedy(self, budget: ErrorBudget, part: str) -> Remedy:
        keys, error = self._best(part, budget[part])
        sentences = [f"The {'largest' if part == budget.largest else 'next'} part is the {part}'s."]
        if keys:
            case = self._adviser.case
            shown = keys
            if case.grid.length and "grid" in keys:
                shown = keys | {"grid": {k: v for k, v in keys["grid"].items() if k != "length"}}
            replaced = [
                f"{name}.{key}"
                for name, key, other in (
                    ("grid", "spacing", "length"),
                    ("time", "tau", "dt"),
                    ("time", "end", "steps"),
                )
                if getattr(getattr(case, name), key) and other in keys.get(name, {})
            ]
            instead = f", in place of {' and '.join(replaced)}," if replaced else ""
            sentences.append(f"With {_in_words(shown)}{instead} it is {percent(error)}.")
        if error > ACCURATE or not keys:
            sentences.append(self._otherwise(part, keys))
        return Remedy(keys, error, " ".join(sentences))

    def __call__(self, budget: ErrorBudget) -> Iterator[Remedy]:
        """Unless the total is within 1%: for the largest part, and any other that is above 1%."""
        if budget["total"] <= ACCURATE:
            return
        for part in sorted(UNTRIED, key=lambda part: -budget.parts[part].distance):
            if budget[part] > ACCURATE or (part == budget.largest and budget["total"] > ACCURATE):
                yield self._remedy(budget, part)
