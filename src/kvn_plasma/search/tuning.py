"""The cheapest coherent settings that meet an error, with their price and their whole error."""

import warnings
from collections.abc import Callable, Mapping
from math import isnan
from pathlib import Path
from typing import Any, NamedTuple

from kvn_plasma.accuracy.answers import Runs
from kvn_plasma.accuracy.certificate import Goal
from kvn_plasma.accuracy.error import Error, percent
from kvn_plasma.accuracy.error_budget import ErrorBudget, budget_of
from kvn_plasma.accuracy.observable import reading_warnings
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import DivergedError, as_judged, on_clock, run_states, times_of
from kvn_plasma.accuracy.truth import ENOUGH, Truth
from kvn_plasma.case.advice import Adviser, Keys
from kvn_plasma.case.model import Case
from kvn_plasma.core.fock import count_states
from kvn_plasma.errors import KvnError, KvnWarning, located, warn
from kvn_plasma.models import model_of
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.confidence import require_confidence
from kvn_plasma.pricing.quote import Quote, reads
from kvn_plasma.qsvt.encodings.base import qubits_for
from kvn_plasma.search.circuit_search import CircuitSearch
from kvn_plasma.search.grid_search import MOST_ORDER, GridSearch, with_backgrounds
from kvn_plasma.search.ladders import Ladders, joined
from kvn_plasma.search.rival import Classical, Rivals
from kvn_plasma.search.trials import Trial
from kvn_plasma.simulate import as_case
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The least error against `rk4`, and against `spectral`, that the references resolve.
LEAST_ERROR = {False: 1e-8, True: 1e-5}
#: The shares of the work that the truth may take and that the rival may. Of what is then left, the
#: trials may take the third, and the rest is for checking the choice.
TRUTH_SHARE, RIVAL_SHARE, TRIALS_SHARE = 0.5, 0.1, 0.8
#: Of the target: the uncertainty of the truth that is sought, and the most that will do.
CERTAINTY, MOST_UNCERTAINTY = 0.01, 0.25

Say = Callable[[str], None]


class Choice(NamedTuple):
    """A trial as a user would paste it, with the errors that `kvn run` would then give."""

    trial: Trial
    keys: Keys
    case: Case
    errors: ErrorBudget


class Tuning:
    """One call of `tune_case`."""

    def __init__(
        self, case: Case, goal: Goal, confidence: float | None, allowance: Allowance, say: Say
    ) -> None:
        self._goal = goal
        self._confidence = confidence
        self._allowance = allowance
        self._say = say
        inputs = CircuitInputs(case)
        self.clock = inputs.clock
        small = inputs.small
        if small and not (small.initial_state - small.uniform(small.mean_field)).any():
            raise KvnError("initial: nothing moves, so there is nothing to tune. Give a field.")
        model = as_judged(inputs.model.replaced(kvn={"protocol": "coherent"}), self.clock)
        self._enough = min(ENOUGH, CERTAINTY * goal.target) if goal.shared else ENOUGH
        allowed = allowance.part(TRUTH_SHARE * allowance.seconds)
        truth = Truth(model, times_of(model), allowed, self._enough)
        self.ladders = Ladders(Adviser(case, self.clock.dt, self.clock.steps), truth)
        self.rival: Classical | None = None

    def _new_search(self) -> CircuitSearch:
        allowed = self._allowance.part(TRIALS_SHARE * self._allowance.left)
        return CircuitSearch(self._goal, self._confidence, allowed, self._say)

    def on_its_grid(self) -> CircuitSearch:
        """The search against `rk4`."""
        _ = self.ladders.truth.size  # refuses a number that stays 0
        search = self._new_search()
        self._say("solving by rk4, to measure against")
        grid = with_backgrounds(self.ladders, {}, search)
        for _, references in grid:
            if isinstance(references.states, OverAllowanceError):
                raise KvnError(
                    f"rk4 is outside the allowance: {references.states} `kvn resources` predicts "
                    "the Λ that this grid needs, and `kvn tune --total` chooses a grid."
                )
            if isinstance(references.states, KvnError):
                raise references.states
        search.on(search.families(grid, range(1, MOST_ORDER + 1)))
        return search

    def on_any_grid(self) -> CircuitSearch:
        """The search against the truth, and that for the classical rival."""
        self._say("solving by spectral, to measure against")
        truth = self.ladders.truth
        if isinstance(truth.real, KvnError):
            raise KvnError(f"there is no true solution to tune against, since {truth.real}")
        _ = truth.size  # refuses a number that stays 0
        if truth.real.uncertainty > MOST_UNCERTAINTY * self._goal.target:
            raise KvnError(
                f"--error: the true solution is not certain to {self._goal.target:g}, since "
                f"{truth.real.doubt}"
            )
        allowed = self._allowance.part(RIVAL_SHARE * self._allowance.seconds)
        self.rival = Rivals(self.ladders, self._goal.target, allowed).cheapest()
        search = self._new_search()
        GridSearch(self.ladders, search).run()
        search.verify(self._allowance)
        return search

    def _measured(self, case: Case, trial: Trial) -> ErrorBudget:
        """The errors of a pasted case, from a run of it if there is room for one."""
        references = trial.family.references
        if trial.kind == Runs.kind:
            model = as_judged(model_of(case), self.clock)
            own = references
            if case.observable is None:  # the worst field is judged at the steps that are saved
                model = on_clock(model_of(case), self.clock)
                truth = Truth(model, times_of(model), self._allowance, self._enough)
                own = References(model, truth, self._allowance)
            try:
                errors = budget_of(run_states(model, "expm", self._allowance), own)
                if not isnan(errors["total" if self._goal.shared else "algorithm"]):
                    return errors
            except (OverAllowanceError, DivergedError):
                pass
        certificate = trial.certificate
        classical = references.error(references.discrete, references.true)
        parts = {
            "algorithm": certificate.algorithm,
            "grid": references.grid_error,
            "model": references.model_error,
            "total": certificate.error if self._goal.shared else certificate.error.plus(classical),
        }
        return ErrorBudget(parts, references.question.subject)

    def _pasted(self, trial: Trial) -> Choice:
        keys = self.ladders.adviser.completed(joined(trial.family.keys, {"kvn": trial.kvn}))
        case = self.ladders.adviser.applied(keys)
        errors = self._measured(case, trial)
        stated = errors.parts["total" if self._goal.shared else "algorithm"]
        others = trial.certificate.others | {"the error at the saved steps": stated}
        checked = trial._replace(certificate=trial.certificate._replace(others=others))
        return Choice(checked, keys, case, errors)

    def choice(self, search: CircuitSearch) -> Choice:
        """The best trial that still meets the goal when pasted, or else the nearest."""
        self._say("checking the settings as they would be pasted")
        for trial in search.candidates:
            choice = self._pasted(trial)
            if choice.trial.met:
                return choice
        return self._pasted(search.nearest)

    def price(self, choice: Choice) -> dict[str, Any]:
        """The keys of the result that say what it costs."""
        trial = choice.trial
        size = trial.family.references.size if choice.case.observable else None
        quote = Quote(size, self._confidence)
        model = trial.family.model
        shots = quote.shots(model, trial.rescale, trial.readout)
        try:
            price = quote.price(CircuitInputs(choice.case), trial.readout)
        except KvnError as reason:
            qubits = qubits_for(count_states(model.size, trial.family.order)) + 3
            unpriced = {"end_to_end": None, "no_end_to_end": str(reason)}
            return {"qubits": qubits, "shots": shots, **unpriced}
        return {"qubits": price.logical_qubits, "shots": shots, "end_to_end": price._asdict()}

    def sections(self, choice: Choice) -> dict[str, Any]:
        """The keys of the result that are pasted, besides `kvn`."""
        adviser = self.ladders.adviser
        clock = {"time": {"dt": self.clock.dt, "steps": self.clock.steps}}
        sections = {"time": adviser.section("time", clock), "paste_time": "time" in choice.keys}
        if not self._goal.shared:
            return sections
        grid = choice.case.grid
        return sections | {
            "grid": grid.model_dump(exclude_none=True) if grid.points else None,
            "plasma": adviser.section("plasma", choice.keys) if "plasma" in choice.keys else None,
            "classical": self.rival and self.rival._asdict(),
        }


def _known(error: Error) -> float | None:
    return None if isnan(error.value) else error.value


def _listed(trial: Trial, total: bool) -> dict[str, Any]:
    """A trial as the result lists it."""
    row = {"kvn": trial.kvn, "error": trial.certificate.error.distance}
    row |= {"within_until": trial.within_until, "kind": trial.kind}
    if total:
        case = trial.family.model.case
        row |= {"points": case.grid.points, "accuracy": case.grid.accuracy}
        row |= {"continuity": case.plasma.continuity}
    return row


def tune_case(
    case: Case | Mapping[str, Any] | Path | str,
    error: float = 0.01,
    *,
    total: bool = False,
    seconds: float = 60,
    memory: float = 4,
    progress: Say | None = None,
    confidence: float | None = None,
) -> dict[str, Any]:
    """What `kvn tune --json` prints: the cheapest coherent settings that meet an error.

    The error is against `rk4` on the case's grid. With `total` it is against `spectral` and covers
    the readout, the grid and the model are chosen too, and `classical` is the cheapest rival.
    `seconds` of counted work and `memory`, in GB, are the search's allowance. `progress` gets a
    line for each trial. `confidence` is the chance that the readout is within its error, which is
    otherwise one standard error.

    >>> case = {"grid": {"points": 8}, "initial": {"u_x": "0.1*sin(2*pi*x/Lx)"}}
    >>> found = tune_case(case | {"time": {"dt": 1, "steps": 5}})
    >>> found["met"], found["kvn"]["order"]
    (True, 2)
    """
    total = bool(total)
    if not LEAST_ERROR[total] <= error < 1:
        lowest = f"{LEAST_ERROR[total]:g}".replace("e-0", "e-")
        raise KvnError(f"--error must be from {lowest} to below 1, but is {error:g}.")
    if not (seconds > 0 and memory > 0):
        raise KvnError("--seconds and --memory must be above 0.")
    require_confidence(confidence)
    case = as_case(case)
    say = progress or (lambda _: None)
    say(f"allowance: the work of about {seconds:g} s, and {memory:g} GB")
    allowance = Allowance(seconds, 1e9 * memory, "Raise --seconds.")
    with located(case.source):
        with warnings.catch_warnings(action="ignore", category=KvnWarning):
            tuning = Tuning(case, Goal(error, total), confidence, allowance, say)
            search = tuning.on_any_grid() if total else tuning.on_its_grid()
            choice = tuning.choice(search)
            price = tuning.price(choice)
        trial = choice.trial
        model = trial.family.model
        objection = trial.goal.objection(trial.certificate)
        messages = [
            *tuning.clock.warnings,
            *choice.errors.doubts,
            *choice.errors.lost.values(),
        ]
        messages += [*model.warnings(tuning.clock.duration), *reading_warnings(model)]
        if objection and trial.met:
            messages.append(
                f"these settings meet {percent(error)} only by luck, as {objection}. None "
                "that were tried do without it, so measure the error again after any change."
            )
        for message in messages:
            warn(message, case.source)
    parts = choice.errors.parts
    keeps_points = tuning.ladders.fixed if total else ""
    return {
        "kvn": trial.kvn,
        **tuning.sections(choice),
        "target": error,
        "met": trial.met,
        "error": parts["total" if total else "algorithm"].distance,
        "kind": trial.kind,
        "within_until": trial.within_until,
        "errors": {name: _known(part) for name, part in parts.items()} | {"readout": trial.readout},
        "counted_error": trial.goal.counted(trial.certificate),
        "objection": objection or None,
        "keeps_points": keeps_points or None,
        "reads": reads(model),
        "untried": search.untried,
        **price,
        "trials": [_listed(trial, total) for trial in search.trials],
    }
