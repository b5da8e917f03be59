"""The cheapest coherent settings that meet an error, with their price and their whole error."""

import warnings
from collections.abc import Callable, Mapping
from math import isnan
from pathlib import Path
from typing import Any

from kvn_plasma.accuracy.error_budget import budget_of
from kvn_plasma.accuracy.observable import reading_warnings
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import Budget, OverBudgetError, Runs, on_clock
from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, KvnWarning, located, warn
from kvn_plasma.models import Model
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.price import reads
from kvn_plasma.search.circuit_search import Choice, CircuitSearch, Target
from kvn_plasma.search.grid_search import Truth, cheapest_circuit, cheapest_classical
from kvn_plasma.simulate import as_case

#: The least error against `rk4`, and against `spectral`, that the references resolve.
LEAST_ERROR = {False: 1e-8, True: 1e-5}

Say = Callable[[str], None]


def _on_its_grid(
    model: Model, error: float, budget: Budget, say: Say
) -> tuple[CircuitSearch, References]:
    truths = {}

    def target_of(other: Model) -> Target:
        if other.key not in truths:
            say("solving by rk4, to measure against")
            try:
                truths[other.key] = budget.run(other, "rk4")
            except OverBudgetError as reason:
                raise KvnError(
                    f"rk4 is outside the budget: {reason} `kvn resources` predicts the Λ that this "
                    "grid needs, and `kvn tune --total` chooses a grid."
                ) from None
        return Target([truths[other.key]])

    target_of(model)  # before anything the size of the grid is built
    search = CircuitSearch(error, budget, say)
    search.on(model, target_of)
    chosen = search.choice.trial.model
    return search, References(chosen, truths[chosen.key], rk4=truths[chosen.key])


def _on_any_grid(
    model: Model, error: float, budget: Budget, say: Say
) -> tuple[CircuitSearch, References, dict[str, Any]]:
    say("solving by spectral, to measure against")
    truth = Truth(model, error, budget.seconds / 2)
    classical = cheapest_classical(truth, budget.seconds / 20)
    search = cheapest_circuit(truth, budget, say)
    chosen = search.choice.trial.model
    true, measured = truth.on(chosen)[0], search.choice.trial.kind == Runs.kind
    rk4 = None if measured else truth.classical(chosen, budget)
    keys = {"grid": None, "plasma": None, "classical": classical and classical._asdict()}
    if chosen.shape:
        keys["grid"] = chosen.case.grid.model_dump(exclude_none=True)
    if len(truth.variants()) > 1:
        given = model.case.plasma.model_dump(exclude_defaults=True)
        keys["plasma"] = given | {"continuity": chosen.case.plasma.continuity}
    return search, References(chosen, true, rk4=rk4, spectral=true), keys


def _errors(choice: Choice, references: References) -> tuple[dict[str, Any], list[str]]:
    budget = budget_of(choice.run.assign_attrs(method="expm"), references)
    messages = [f"{', '.join(budget.estimated)}: only estimated, since {budget.doubt}"]
    errors = {part: None if isnan(value) else value for part, value in budget.items()}
    return errors, messages * bool(budget.estimated) + list(budget.lost.values())


def tune_case(
    case: Case | Mapping[str, Any] | Path | str,
    error: float = 0.01,
    *,
    total: bool = False,
    seconds: float = 60,
    memory: float = 4,
    progress: Say | None = None,
) -> dict[str, Any]:
    """What `kvn tune --json` prints: the cheapest coherent settings that meet an error.

    The error is against `rk4` on the case's grid. With `total` it is against `spectral` and covers
    the readout, the grid and the model are chosen too, and `classical` is the quickest rival.
    `seconds` and `memory`, in GB, are the search's budget. `progress` gets a line for each trial.

    >>> case = {"grid": {"points": 8}, "initial": {"u_x": "0.1*sin(2*pi*x/Lx)"}}
    >>> found = tune_case(case | {"time": {"dt": 1, "steps": 5}})
    >>> found["met"], found["kvn"]["order"]
    (True, 2)
    """
    if not (least := LEAST_ERROR[bool(total)]) <= error < 1:
        lowest = f"{least:g}".replace("e-0", "e-")
        raise KvnError(f"--error must be from {lowest} to below 1, but is {error:g}.")
    if not (seconds > 0 and memory > 0):
        raise KvnError("--seconds and --memory must be above 0.")
    case, say = as_case(case), progress or (lambda _: None)
    budget = Budget(seconds, 1e9 * memory, timed=True)
    say(f"budget: about {seconds:g} s and {memory:g} GB")
    with located(case.source):
        inputs = CircuitInputs(case)
        clock = inputs.clock
        model = on_clock(inputs.model, clock).replaced(kvn={"protocol": "coherent", "interval": 1})
        sample = inputs.small
        if sample and not (sample.initial_state - sample.uniform(sample.mean_field)).any():
            raise KvnError("initial: nothing moves, so there is nothing to tune. Give a field.")
        keys: dict[str, Any] = {}
        with warnings.catch_warnings(action="ignore", category=KvnWarning):
            if total:
                search, references, keys = _on_any_grid(model, error, budget, say)
            else:
                search, references = _on_its_grid(model, error, budget, say)
            trial, _, price = choice = search.choice
            say("finding the grid's and the model's error")
            errors, messages = _errors(choice, references)
        messages += trial.model.warnings(clock.duration) + reading_warnings(trial.model)
        for message in messages:
            warn(message, case.source)
    met, whole = search.best is not None, price.end_to_end

    def shown(model: Model) -> dict[str, Any]:
        grid, continuity = model.case.grid, model.case.plasma.continuity
        return {"points": grid.points, "accuracy": grid.accuracy, "continuity": continuity}

    return {
        "kvn": trial.kvn,
        "time": {"dt": clock.dt, "steps": clock.steps},
        **keys,
        "target": error,
        "met": met,
        "error": trial.error,
        "kind": trial.kind,
        "within_until": trial.within_until,
        "errors": errors | {"readout": error - (trial.error if total and met else 0)},
        "reads": reads(model),
        "untried": search.untried,
        "qubits": price.qubits,
        "shots": price.shots,
        "end_to_end": whole and whole._asdict(),
        **({} if whole else {"no_end_to_end": price.unpriced}),
        "trials": [
            {"kvn": t.kvn, "error": t.error, "within_until": t.within_until, "kind": t.kind}
            | (shown(t.model) if total else {})
            for t in search.trials
        ],
    }
