"""The work of `kvn tune`: the cheapest coherent settings that meet an error, and their price.

It finds the truth, searches, pastes the best trial into the case as a user would, measures that
case again, and prices it.
"""

import warnings
from contextlib import suppress
from math import isnan
from typing import Any, NamedTuple

from kvn_plasma.accuracy.answers import Runs
from kvn_plasma.accuracy.certificate import Goal
from kvn_plasma.accuracy.error import percent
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
from kvn_plasma.qsvt.encodings.base import QSVT_QUBITS, qubits_for
from kvn_plasma.search.circuit_search import CircuitSearch, Say
from kvn_plasma.search.grid_search import MOST_ORDER, GridSearch, with_backgrounds
from kvn_plasma.search.ladders import Ladders, joined
from kvn_plasma.search.rival import Classical, Rivals
from kvn_plasma.search.trials import Trial
from kvn_plasma.search.tuned import QuantumCost, Tuned
from kvn_plasma.simulate import CaseLike, as_case
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The least error that `rk4` resolves as a reference.
LEAST_ALGORITHM_ERROR = 1e-8
#: The least error that `spectral` resolves as a reference.
LEAST_TOTAL_ERROR = 1e-5
#: The share of the allowance that the truth may take.
TUNING_TRUTH_SHARE = 0.5
#: The share of the allowance that the classical rival may take.
RIVAL_SHARE = 0.1
#: The share of what is then left that the trials may take. The rest is for checking the choice.
TRIALS_SHARE = 0.8
#: The truth is refined until its uncertainty is this share of the target.
SOUGHT_UNCERTAINTY = 0.01
#: With an uncertainty above this share of the target, it cannot be tuned against.
MOST_UNCERTAINTY = 0.25


class Choice(NamedTuple):
    """A trial as a user would paste it, with the errors that `kvn run` would then give."""

    trial: Trial
    #: The change to the user's case.
    keys: Keys
    #: The case with that change.
    case: Case
    errors: ErrorBudget


class Tuning:
    """One search for settings.

    Args:
        case: The user's case.
        goal: What the error must meet. If it is `shared`, the grid and the model are chosen too.
        confidence: The confidence that prices are for, as in `Quote`.
        allowance: What all of the work is charged to.
        say: Gets the lines of progress.
    """

    def __init__(
        self, case: Case, goal: Goal, confidence: float | None, allowance: Allowance, say: Say
    ) -> None:
        self._goal = goal
        self._confidence = confidence
        self._allowance = allowance
        self._say = say
        #: The part of the error budget that the goal is for.
        self._part = "total" if goal.total else "algorithm"
        self._enough = min(ENOUGH, SOUGHT_UNCERTAINTY * goal.target) if goal.total else ENOUGH

        inputs = CircuitInputs(case)
        self._clock = inputs.clock
        small = inputs.small_model
        if small and not (small.initial_state - small.uniform(small.mean_field)).any():
            raise KvnError("initial: nothing moves, so there is nothing to tune. Give a field.")
        model = as_judged(inputs.model.replaced(kvn={"protocol": "coherent"}), self._clock)
        for_truth = allowance.part(TUNING_TRUTH_SHARE * allowance.seconds)
        self._truth = Truth(model, times_of(model), for_truth, self._enough)
        self._adviser = Adviser(case, self._clock.dt, self._clock.steps)
        self._ladders = Ladders(self._adviser, self._truth)

    def run(self) -> Tuned:
        """Search, and then check and price the choice."""
        rival = None
        if self._goal.total:
            self._require_truth()
            rival = self._cheapest_rival()
            search = self._search_all_grids()
        else:
            search = self._search_own_grid()
        choice = self._choose(search)
        return Tuned(
            trial=choice.trial,
            cost=self._cost(choice),
            sections=self._sections(choice),
            paste_time="time" in choice.keys,
            errors=choice.errors,
            reads=reads(choice.trial.family.model),
            classical=rival,
            keeps_points=self._ladders.fixed if self._goal.total else "",
            trials=search.trials,
            untried=search.untried,
        )

    def warnings(self, tuned: Tuned) -> list[str]:
        """List what the user must know of the `tuned` settings, besides their error."""
        model = tuned.trial.family.model
        messages = [
            *self._clock.warnings,
            *tuned.errors.doubts,
            *tuned.errors.lost.values(),
            *model.warnings(self._clock.duration),
            *reading_warnings(model),
        ]
        if tuned.objection and tuned.trial.met:
            messages.append(
                f"these settings meet {percent(tuned.target)} only by luck, as {tuned.objection}. "
                "None that were tried do without it, so measure the error again after any change."
            )
        return messages

    # The search.

    def _new_search(self) -> CircuitSearch:
        for_trials = self._allowance.part(TRIALS_SHARE * self._allowance.left)
        return CircuitSearch(self._goal, self._confidence, for_trials, self._say)

    def _search_own_grid(self) -> CircuitSearch:
        """Search the orders and Λ on the case's own grid, against `rk4`."""
        self._truth.require_nonzero()
        search = self._new_search()
        self._say("solving by rk4, to measure against")
        backgrounds = with_backgrounds(self._ladders, {}, search.allowance)
        for candidate in backgrounds:
            states = candidate.references.states
            if isinstance(states, OverAllowanceError):
                raise KvnError(
                    f"rk4 is outside the allowance: {states} `kvn resources` predicts the Λ that "
                    "this grid needs, and `kvn tune --total` chooses a grid."
                )
            if isinstance(states, KvnError):
                raise states
        search.try_in_turn(search.families(backgrounds, range(1, MOST_ORDER + 1)))
        return search

    def _require_truth(self) -> None:
        """Solve the real equations, and refuse if that solution cannot be tuned against."""
        self._say("solving by spectral, to measure against")
        real = self._truth.real
        if isinstance(real, KvnError):
            raise KvnError(f"there is no true solution to tune against, since {real}")
        self._truth.require_nonzero()
        if real.uncertainty > MOST_UNCERTAINTY * self._goal.target:
            raise KvnError(
                f"--error: the true solution is not certain to {self._goal.target:g}, since "
                f"{real.doubt}"
            )

    def _cheapest_rival(self) -> Classical | None:
        for_rival = self._allowance.part(RIVAL_SHARE * self._allowance.seconds)
        return Rivals(self._ladders, self._goal.target, for_rival).cheapest()

    def _search_all_grids(self) -> CircuitSearch:
        """Search the models, stencils and grids too, against the truth."""
        search = self._new_search()
        GridSearch(self._ladders, search).run()
        search.verify(self._allowance)
        return search

    # The check of the choice.

    def _choose(self, search: CircuitSearch) -> Choice:
        """Take the best trial that still meets the goal when it is pasted, or else the nearest."""
        self._say("checking the settings as they would be pasted")
        for trial in search.candidates:
            choice = self._pasted(trial)
            if choice.trial.met:
                return choice
        return self._pasted(search.nearest)

    def _pasted(self, trial: Trial) -> Choice:
        """Apply a trial to the case, as a user would, and find the error of that case.

        That error joins the trial's certificate, so it must meet the target too.
        """
        keys = self._adviser.completed(joined(trial.family.keys, {"kvn": dict(trial.kvn)}))
        case = self._adviser.applied(keys)
        errors = self._measured_budget(case, trial) or self._certified_budget(trial)
        others = trial.certificate.others | {
            "the error at the saved steps": errors.parts[self._part]
        }
        certificate = trial.certificate._replace(others=others)
        return Choice(trial._replace(certificate=certificate), keys, case, errors)

    def _measured_budget(self, case: Case, trial: Trial) -> ErrorBudget | None:
        """Run a pasted case and measure it, if its trial was a run and there is room."""
        if trial.kind != Runs.kind:
            return None
        if case.observable:
            model = as_judged(model_of(case), self._clock)
            references = trial.family.references
        else:  # the worst field is judged at the steps that the case saves
            model = on_clock(model_of(case), self._clock)
            truth = Truth(model, times_of(model), self._allowance, self._enough)
            references = References(model, truth, self._allowance)
        with suppress(OverAllowanceError, DivergedError):
            errors = budget_of(run_states(model, "expm", self._allowance), references)
            if not isnan(errors[self._part]):
                return errors
        return None

    def _certified_budget(self, trial: Trial) -> ErrorBudget:
        """Put a budget together from what the search found of a trial."""
        references = trial.family.references
        total = trial.certificate.error
        if not self._goal.total:  # the certificate is against `rk4`
            total = total.plus(references.classical_error)
        parts = {
            "algorithm": trial.certificate.algorithm,
            "grid": references.grid_error,
            "model": references.model_error,
            "total": total,
        }
        return ErrorBudget(parts, references.question.subject)

    # The result.

    def _cost(self, choice: Choice) -> QuantumCost:
        trial = choice.trial
        model = trial.family.model
        size = trial.family.references.size if choice.case.observable else None
        quote = Quote(size, self._confidence)
        shots = quote.shots(model, trial.rescale, trial.readout)
        try:
            price = quote.price(CircuitInputs(choice.case), trial.readout)
        except KvnError as reason:
            # The state's qubits, one ancilla for a block encoding, and those of QSVT.
            qubits = qubits_for(count_states(model.size, trial.family.order)) + 1 + QSVT_QUBITS
            return QuantumCost(qubits, shots, None, str(reason))
        return QuantumCost(price.logical_qubits, shots, price)

    def _sections(self, choice: Choice) -> Keys:
        clock: Keys = {"time": {"dt": self._clock.dt, "steps": self._clock.steps}}
        sections = {"time": self._adviser.section("time", clock)}
        if self._goal.total and choice.case.grid.points:
            sections["grid"] = choice.case.grid.model_dump(exclude_none=True)
        if self._goal.total and "plasma" in choice.keys:
            sections["plasma"] = self._adviser.section("plasma", choice.keys)
        return sections


def tune(
    case: CaseLike,
    goal: Goal,
    seconds: float,
    memory: float,
    progress: Say | None = None,
    confidence: float | None = None,
) -> Tuned:
    """Do the work of `tune_case`, and give it as typed objects.

    The `goal` has that function's `error` and `total`, and the other arguments are the same.
    """
    least = LEAST_TOTAL_ERROR if goal.total else LEAST_ALGORITHM_ERROR
    if not least <= goal.target < 1:
        as_typed = f"{least:g}".replace("e-0", "e-")
        raise KvnError(f"--error must be from {as_typed} to below 1, but is {goal.target:g}.")
    if not (seconds > 0 and memory > 0):
        raise KvnError("--seconds and --memory must be above 0.")
    require_confidence(confidence)
    case = as_case(case)
    say = progress or (lambda _: None)
    say(f"allowance: the work of about {seconds:g} s, and {memory:g} GB")
    allowance = Allowance(seconds, 1e9 * memory, "Raise --seconds.")
    with located(case.source):
        # The warnings of the trials are not those of the choice.
        with warnings.catch_warnings(action="ignore", category=KvnWarning):
            tuning = Tuning(case, goal, confidence, allowance, say)
            tuned = tuning.run()
        for message in tuning.warnings(tuned):
            warn(message, case.source)
    return tuned


def tune_case(
    case: CaseLike,
    error: float = 0.01,
    *,
    total: bool = False,
    seconds: float = 60,
    memory: float = 4,
    progress: Say | None = None,
    confidence: float | None = None,
) -> dict[str, Any]:
    """Find the cheapest coherent settings that meet an error, and their price.

    Args:
        case: The path of a case file, a mapping with the same keys, or a loaded case.
        error: The target, as a share of the size of the case's `observable`, or else of each field.
        total: If false, the target is for the algorithm's error, against `rk4` on the case's grid.
            If true, it is for the whole error against `spectral`, and covers the readout. The grid
            and the model are then chosen too, and the cheapest classical method is timed.
        seconds: The work that the search may take. It is counted and not timed, so one input gives
            one output under any load.
        memory: The memory that the search may take, in GB.
        progress: A function that is called with a line of text for each trial.
        confidence: The chance that the readout is within its error. Without it, that error is one
            standard error.

    Returns:
        What `kvn tune --json` prints. `met` says whether the target was met. `kvn` and `time`, and
        with `total` also `grid` and `plasma`, are the sections to paste into the case, unless they
        are None. `errors` has the parts of the error, `end_to_end` the price, and `untried` what
        there was no room for. docs/choosing.md lists all keys.

    Raises:
        KvnError: If an argument is bad, the observable stays 0, there is no reference to tune
            against, or not even one trial can be made.

    >>> case = {"grid": {"points": 8}, "initial": {"u_x": "0.1*sin(2*pi*x/Lx)"}}
    >>> found = tune_case(case | {"time": {"dt": 1, "steps": 5}})
    >>> found["met"], found["kvn"]["order"]
    (True, 2)
    """
    goal = Goal(error, total=bool(total))
    return tune(case, goal, seconds, memory, progress, confidence).as_mapping()
