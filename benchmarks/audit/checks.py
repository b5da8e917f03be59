"""The library's claims on one problem, against its truth and against each other."""

import time
import traceback
import warnings
from collections.abc import Callable
from math import isclose, isnan, nan
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xarray as xr

import kvn_plasma as kvn
from benchmarks.audit.circuit import Export
from benchmarks.audit.measures import number
from benchmarks.audit.outcome import (
    CRASH,
    DISAGREEMENT,
    FALSE_ASSURANCE,
    OVERRUN,
    SECONDS,
    TARGET,
    UNTUNED,
    Outcome,
)
from benchmarks.audit.problem import AXES, Problem, Space
from benchmarks.audit.solver import Solution
from benchmarks.audit.truth import ZERO, RealError, Truth

#: A real error matters above this.
MATTERS = 1e-3
#: Two measurements of one error agree to this share, or to the accuracy of their references.
SAME_ERROR, REFERENCE_ERROR = 0.01, 1e-5
#: Two prices of one circuit agree to this share.
SAME_PRICE = 1e-3

Check = Callable[[Truth, Outcome], None]


def as_solution(run: xr.Dataset, problem: Problem) -> Solution:
    """A trajectory's fields."""
    points = [run.sizes[axis] for axis in AXES[: len(problem.box.lengths)]]
    fields = {name: run[name].values for name in problem.system.scales}
    return Solution(Space(problem.box, points), fields)


def _unexported_number(run: xr.Dataset, problem: Problem) -> complex:
    """The number at the end of a trajectory, as a circuit would read it."""
    assert problem.observable is not None
    space, fields = as_solution(run, problem)
    name = problem.observable["field"]
    values = fields[name]
    if problem.system.is_plasma and name.startswith("u") and "n" in run:
        values = values * np.sqrt(run["n"].values / run["density"].values)
    return complex(number(Solution(space, {name: values}), problem.observable)[-1])


def _exported(case: dict[str, Any], folder: str, outcome: Outcome, label: str) -> Export | None:
    """The case's circuit, unless it is refused."""
    path = Path(folder, "c.qasm")
    try:
        kvn.export_case(case, path)
    except kvn.KvnError as refusal:
        outcome.notes[f"{label}: export refused"] = str(refusal)
        return None
    return Export(path)


def _real_error(
    truth: Truth, case: dict[str, Any], outcome: Outcome, label: str, simulate: bool
) -> RealError:
    """The error of what a case's circuit reads. With `simulate`, a quick one is really run."""
    problem = truth.problem
    run = kvn.run_case(case)
    with TemporaryDirectory() as folder:
        export = _exported(case, folder, outcome, label)
        if problem.observable is None:
            return truth.field_error(as_solution(run, problem), run["step"].values)
        if export is None:
            return truth.number_error(_unexported_number(run, problem))
        if simulate and export.quick:
            outcome.notes[f"{label}: read from the simulated circuit"] = ""
            variables = export.simulated()
        else:
            outcome.notes[f"{label}: read from the run with the exported weights"] = ""
            variables = export.less_background(kvn.scaled_state(run)[-1])
    return truth.number_error(export.number(variables))


def judge(outcome: Outcome, label: str, stated: float, real: RealError, certified: bool) -> None:
    """Report a false assurance, if the real error beyond all doubt shows one."""
    outcome.errors |= {f"{label} stated": stated, f"{label} real": real.value}
    missed = certified and real.least > TARGET
    understated = real.least > MATTERS and stated < real.least / 2
    if missed or understated:
        message = f"{label} states an error of {stated:.2g}, but it is {real.value:.2g}"
        outcome.report(FALSE_ASSURANCE, message)


def classify(truth: Truth, outcome: Outcome) -> None:
    """Record what the solver alone says of the problem."""
    outcome.tags = truth.problem.tags
    outcome.order = truth.solving_order(TARGET / 2)
    outcome.errors["uncertainty"] = truth.uncertainty
    if truth.strength < ZERO:
        outcome.notes["solver: the number is 0"] = ""
    elif not truth.uncertainty < MATTERS:
        outcome.notes["solver: too uncertain to judge small errors"] = ""


def check_run(truth: Truth, outcome: Outcome) -> None:
    """Compare the stated error of the case as it was drawn with the real one."""
    case = truth.problem.case
    stated = kvn.error_budget(case)["total"]
    if isnan(stated):
        outcome.notes["run: error unknown"] = ""
    elif truth.strength < ZERO:
        outcome.report(DISAGREEMENT, f"run states an error of {stated:.2g} for a number that is 0")
    else:
        real = _real_error(truth, case, outcome, "run", simulate=False)
        judge(outcome, "run", stated, real, certified=False)


def check_tune(truth: Truth, outcome: Outcome) -> None:
    """Tune the case, and see that the result keeps to its allowance and to its target."""
    started = time.process_time()
    try:
        found = kvn.tune_case(truth.problem.case, TARGET, total=True, seconds=SECONDS)
    finally:
        outcome.tune_seconds = time.process_time() - started
        if outcome.tune_seconds > 2 * SECONDS:
            outcome.report(OVERRUN, f"tune took {outcome.tune_seconds:.0f} s of {SECONDS}")
    outcome.tuning = {key: value for key, value in found.items() if key != "trials"}
    if not found["met"]:
        return
    if truth.strength < ZERO:
        outcome.report(FALSE_ASSURANCE, "tune certifies a relative error of a number that is 0")
    whole = found["error"] + found["errors"]["readout"]
    if whole > TARGET and not isclose(whole, TARGET):
        outcome.report(DISAGREEMENT, f"tune's error and its readout's add up to {whole:.3g}")


def _pasted(truth: Truth, outcome: Outcome) -> dict[str, Any] | None:
    """The case with the sections that `tune` certified, if it did and they can be judged."""
    found = outcome.tuning
    if not found or not found["met"] or truth.strength < ZERO:
        return None
    sections = {key: found[key] for key in ("grid", "plasma", "kvn") if found[key] is not None}
    return truth.problem.case | sections


def check_certificate(truth: Truth, outcome: Outcome) -> None:
    """Compare the number that the tuned circuit reads with the truth."""
    case = _pasted(truth, outcome)
    if case is None or outcome.tuning is None:
        return
    real = _real_error(truth, case, outcome, "tune", simulate=True)
    judge(outcome, "tune", outcome.tuning["error"], real, certified=True)


def check_pasted_error(truth: Truth, outcome: Outcome) -> None:
    """See that the tuned case has the error that `tune` gave, or within twice a predicted one."""
    case = _pasted(truth, outcome)
    if case is None or outcome.tuning is None:
        return
    promised = outcome.tuning["error"]
    stated = kvn.error_budget(case)["total"]
    share = SAME_ERROR if outcome.tuning["kind"] == "measured" else 0.5
    if not isclose(stated, promised, rel_tol=share, abs_tol=REFERENCE_ERROR):
        message = f"tune's error is {promised:.3g}, and that of the pasted case {stated:.3g}"
        outcome.report(DISAGREEMENT, message)


def check_pasted_price(truth: Truth, outcome: Outcome) -> None:
    """See that the tuned case has the price that `tune` gave, and is not called wrong."""
    case = _pasted(truth, outcome)
    if case is None or outcome.tuning is None or not outcome.tuned:
        return
    promised = outcome.tuning["end_to_end"]["seconds"]
    price = kvn.price_case(case, outcome.tuning["errors"]["readout"])["end_to_end"]
    if price is None:
        outcome.report(DISAGREEMENT, "resources has no price for the tuned case")
        return
    if price["met"] is False:
        outcome.report(DISAGREEMENT, "resources calls the tuned case wrong")
    if not isclose(price["seconds"], promised, rel_tol=SAME_PRICE):
        message = f"tune's price is {promised:.4g} s, and that of resources {price['seconds']:.4g}"
        outcome.report(DISAGREEMENT, message)


#: In the order that they run.
CHECKS: dict[str, Check] = {
    "solver": classify,
    "run": check_run,
    "tune": check_tune,
    "certificate": check_certificate,
    "pasted error": check_pasted_error,
    "pasted price": check_pasted_price,
}
#: Those that use what `tune` advised, which the library therefore must not refuse.
OF_ADVICE = ("certificate", "pasted error", "pasted price")


def checked(name: str, truth: Truth, outcome: Outcome) -> Outcome:
    """The outcome after one of `CHECKS`, with any refusal or crash."""
    started = time.process_time()
    try:
        with warnings.catch_warnings(action="ignore"):
            CHECKS[name](truth, outcome)
    except kvn.KvnError as refusal:
        outcome.notes[f"{name}: refused"] = str(refusal)
        if name in OF_ADVICE:
            outcome.report(DISAGREEMENT, f"{name}: the tuned case is refused: {refusal}")
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        outcome.report(CRASH, f"{name}: {error!r} at {Path(place.filename).name}:{place.lineno}")
    outcome.seconds[name] = time.process_time() - started
    return outcome


def conclude(outcome: Outcome) -> None:
    """Report a problem that could be solved and was not tuned, with the reason."""
    if not outcome.order or outcome.tuned:
        return
    reason = outcome.notes.get("tune: refused", "it did not end")
    if outcome.tuning:
        unmet = f"its best error is {outcome.tuning['error'] or nan:.2g}"
        reason = outcome.tuning["no_end_to_end"] if outcome.tuning["met"] else unmet
    outcome.report(UNTUNED, f"order {outcome.order} can solve it, but tune did not: {reason}")
