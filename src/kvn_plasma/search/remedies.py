"""What lessens the largest part of an error budget. Each remedy is tried before it is given."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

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

#: All remedies together may take this many seconds of work,
REMEDY_SECONDS = 3.0
#: or the work of this many of the user's runs, if that is more.
REMEDY_RUNS = 2
#: A change is worth naming if it leaves under this share of the error.
WORTHWHILE = 0.8
#: What to say of each part where no trial helps, or none can be afforded.
GENERAL_ADVICE = {
    "algorithm": "`kvn tune` searches for settings that lessen it.",
    "grid": "It takes more grid.points, or a higher grid.accuracy: `kvn tune --total` searches.",
    "model": "It falls with the amplitude.",
}
#: A section, a key that advice may set, and the key that it cannot stand beside.
EXCLUSIVE_KEYS = (("grid", "length", "spacing"), ("time", "dt", "tau"), ("time", "steps", "end"))

#: Changes to a case, each with the error that one part of the budget then has.
Attempts = Iterator[tuple[Keys, Error]]


class Remedy(NamedTuple):
    """What lessens one part of the error."""

    #: The change to the case. It is empty if none was found.
    keys: Keys
    #: The part's error with that change, as measured.
    error: float
    #: The advice, in sentences.
    text: str


def _change_in_words(keys: Keys, case: Case) -> str:
    """Write a change to a case, with the keys that the user must take out for it."""
    settings = []
    for section, values in keys.items():
        for key, value in values.items():
            already_given = section == "grid" and key == "length" and case.grid.length
            if not already_given:
                settings.append(f"{section}.{key}: {as_yaml(value)}")
    displaced = [
        f"{section}.{old}"
        for section, new, old in EXCLUSIVE_KEYS
        if new in keys.get(section, {}) and getattr(getattr(case, section), old)
    ]
    instead = f", in place of {' and '.join(displaced)}," if displaced else ""
    return ", ".join(settings) + instead


class Remedies:
    """The remedies for one run. Call it with the run's error budget.

    Args:
        case: The case that was run.
        method: The method.
        references: What the run was measured against.
        seconds: The run's own work, which sets how much the remedies may take.
        fixed: A clause that says why the case must keep its points, or "" if it need not. By
            default that is worked out from the case.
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
        self._allowance = Allowance(max(REMEDY_SECONDS, REMEDY_RUNS * seconds))

    def __call__(self, budget: ErrorBudget) -> Iterator[Remedy]:
        """If the total is not within 1%, yield a remedy for the largest part and each above 1%."""
        if budget["total"] <= ACCURATE:
            return
        largest_first = sorted(GENERAL_ADVICE, key=lambda part: -budget.parts[part].distance)
        for part in largest_first:
            if budget[part] > ACCURATE or (part == budget.largest and budget["total"] > ACCURATE):
                yield self._remedy(budget, part)

    def _remedy(self, budget: ErrorBudget, part: str) -> Remedy:
        keys, error = self._best_change(part, budget[part])
        place = "largest" if part == budget.largest else "next"
        sentences = [f"The {place} part is the {part}'s."]
        if keys:
            change = _change_in_words(keys, self._adviser.case)
            sentences.append(f"With {change} it is {percent(error)}.")
        if error > ACCURATE or not keys:
            sentences.append(self._further_advice(part, keys))
        return Remedy(keys, error, " ".join(sentences))

    def _best_change(self, part: str, error: float) -> tuple[Keys, float]:
        """Find the first change that halves this part and leaves it under 0.5%, or the best."""
        target = min(ACCURATE, error) / 2
        attempts = {
            "algorithm": self._algorithm_attempts,
            "grid": self._grid_attempts,
            "model": self._model_attempts,
        }
        best: Keys = {}
        quiet = warnings.catch_warnings(action="ignore", category=KvnWarning)
        # A refusal, such as of more work, ends the attempts but keeps the best so far.
        with quiet, suppress(KvnError), doing("trying remedies"):
            for keys, found in attempts[part]():
                if found.value < WORTHWHILE * error or found.value <= target:
                    best = self._adviser.completed(keys)
                    error = found.value
                if error <= target:
                    break
        return best, error

    def _algorithm_attempts(self) -> Attempts:
        """Try `background: mean` and `rescale: auto`, which add no work, then two higher orders."""
        if self._method not in KVN_METHODS:
            return
        model = self._references.model
        kvn = self._adviser.case.kvn
        free: dict[str, str | int] = {}
        if model.mean_field and not model.background:
            free["background"] = "mean"
        if kvn.rescale != "auto" and self._method != "carleman":
            free["rescale"] = "auto"
        changes = [free] if free else []
        changes += [free | {"order": order} for order in (kvn.order + 1, kvn.order + 2)]
        for change in changes:
            references = self._ladders.references({"kvn": change}, self._allowance)
            x = run_states(references.model, self._method, self._allowance)
            # The stencils of a user's equations depend on the background, and so then does `rk4`.
            same_stencils = references.model.key == model.key
            rk4 = self._references.discrete if same_stencils else references.discrete
            yield {"kvn": change}, references.error(references.question.answer(x), rk4)

    def _grid_attempts(self) -> Attempts:
        """Try wider stencils, which add no variables, and then the widest on more points."""
        model = self._references.model
        if self._references.grid_error.uncertainty > ACCURATE:  # no gain could be shown
            return
        wider = [
            keys
            for keys in reversed(self._ladders.stencils())
            if keys["grid"]["accuracy"] > model.case.grid.accuracy
        ]
        for keys in wider:
            with suppress(KvnError):  # too few points for it
                yield keys, self._ladders.references(keys, self._allowance).grid_error
        widest = wider[-1] if wider else {}
        for keys, references in self._ladders.climb(widest, self._allowance):
            if references.model.cells <= model.cells:
                continue
            if isinstance(references.states, OverAllowanceError):
                return
            yield keys, references.grid_error

    def _model_attempts(self) -> Attempts:
        """Try the truer model, if there is one."""
        keys = self._references.model.truer
        if keys:
            yield keys, self._ladders.references(keys, self._allowance).model_error

    def _further_advice(self, part: str, keys: Keys) -> str:
        """Say what else would help, where the change `keys` was not enough."""
        model = self._references.model
        observable = model.case.observable
        if part == "algorithm" and self._method not in KVN_METHODS:
            return "The scheme is of first order. The method rk4 has no such error."
        if part == "grid" and self._ladders.fixed:
            return f"It takes more grid.points, which were not tried, as {self._ladders.fixed}."
        if part == "model" and observable and observable.field in model.replaced(**keys).indirect:
            return (
                f"A circuit reads only the linear part of {observable.field}: name E or B instead."
            )
        return GENERAL_ADVICE[part]
