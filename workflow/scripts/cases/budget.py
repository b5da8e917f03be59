"""Adds each run's error budget to a case's summary, and keeps the true solutions for plots.

A *cell* here is one of a table.
"""

from typing import NamedTuple

import xarray as xr

from kvn_plasma.accuracy.error_budget import PARTS, ErrorBudget, budget_of_run, references_for
from kvn_plasma.accuracy.fields import WRONG
from kvn_plasma.accuracy.observable import final_value, label, reading_warnings
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError
from kvn_plasma.models.continuum import USABLE
from kvn_plasma.search.remedies import Remedies
from kvn_plasma.trajectory import case_of, save_trajectory, trajectory_of
from scripts.job import Job, Run, run_script
from scripts.runs.messages import merge_messages
from scripts.tables.columns import Row, leading_method
from scripts.tables.summaries import MOST_DETAILED_RUNS, Summary


class TruthKey(NamedTuple):
    """All that a true solution depends on. Runs with the same key share one."""

    #: The model's `key`.
    physics: str
    #: The case's observable, as text.
    observable: str
    #: The bytes of the array of times.
    times: bytes


class Judgement(NamedTuple):
    """What the error budgets of one run's methods show."""

    #: By method, the cells to add to its row. It is empty if the errors cannot be measured.
    cells: dict[str, Row]
    #: These two are about the run's `leading_method` alone.
    warnings: list[str]
    remedies: list[str]


def _references(case: Case, rk4: xr.Dataset, truths: dict[TruthKey, Truth]) -> References:
    """Make a run's references, with an earlier run's truth if one of `truths` serves.

    Otherwise the run's own is added to `truths`.
    """
    own = references_for(case, rk4)  # this solves nothing yet, and only gives the key
    key = TruthKey(own.model.key, repr(case.observable), own.truth.times.tobytes())
    truth = truths.setdefault(key, own.truth)
    return references_for(case, rk4, truth=truth)


def _budget_cells(budget: ErrorBudget, trajectory: xr.Dataset, references: References) -> Row:
    """Make the cells of one method's errors, and of any observable's value at the end."""
    cells: Row = {f"{part}_error": budget[part] for part in PARTS}
    cells["estimated"] = " ".join(budget.estimated)
    observable = references.model.case.observable
    if observable:
        value = complex(final_value(trajectory, references.model))
        cells["observable"] = label(observable)
        cells["value_real"] = value.real
        cells["value_imag"] = value.imag
    return cells


def _budget_warnings(budget: ErrorBudget, method: str, references: References) -> list[str]:
    """List what a reader should be warned of in one method's `budget`."""
    # `lost` has a sentence for each component that is wrong, though its vector's error is small.
    warnings = [*budget.lost.values(), *budget.doubts, *reading_warnings(references.model)]
    # The summary already warns of fields that are wrong against rk4.
    already_warned = budget.largest == "algorithm" and not references.model.case.observable
    if budget["total"] > WRONG and not already_warned:
        warnings.append(
            f"{method} is over {WRONG:.0%} from the solution of the real equations, mostly through "
            f"the {budget.largest}'s error."
        )
    return warnings


def _judge(run: Run, references: References, with_remedies: bool, why_fixed: str) -> Judgement:
    """Measure the error budget of each of a run's methods.

    Args:
        run: The run's trajectories.
        references: What they are measured against.
        with_remedies: Whether to look for remedies, which takes seconds.
        why_fixed: Why no remedy may change the grid's points, or "" if one may.
    """
    try:
        budgets = {method: budget_of_run(run[method], references) for method in run}
    except KvnError as error:  # such as an observable that stays 0, which has no relative error
        return Judgement(cells={}, warnings=[str(error)], remedies=[])
    cells = {method: _budget_cells(budgets[method], run[method], references) for method in run}

    method = leading_method(run)
    warnings = _budget_warnings(budgets[method], method, references)
    remedies = []
    if with_remedies:
        find_remedies = Remedies(case_of(run[method]), method, references, fixed=why_fixed)
        remedies = [f"{method}: {remedy.text}" for remedy in find_remedies(budgets[method])]
    return Judgement(cells, warnings, remedies)


def _true_trajectory(rk4: xr.Dataset, references: References) -> xr.Dataset | None:
    """Return the true fields at the points and the times of `rk4`, or None if they are unknown."""
    solution = references.truth.real
    if isinstance(solution, KvnError) or solution.field_uncertainty > USABLE:
        return None
    model = references.model
    attrs = {"dt": rk4.attrs["dt"], "method": "spectral"}
    trajectory = trajectory_of(model, solution.fields(model), rk4["step"].values, attrs)
    return trajectory.assign_attrs(case=rk4.attrs["case"])


def _with_judgements(summary: Summary, judgements: dict[str, Judgement]) -> Summary:
    """Return a copy of a case's `summary` with the cells, warnings and remedies of each run."""
    rows = []
    for row in summary["rows"]:
        cells = judgements[row["run"]].cells
        rows.append(row | cells.get(row["method"], {}))
    warnings = {name: judgement.warnings for name, judgement in judgements.items()}
    remedies = {name: judgement.remedies for name, judgement in judgements.items()}

    extended = summary.copy()
    extended["rows"] = rows
    extended["warnings"] = summary["warnings"] + merge_messages(warnings)
    extended["remedies"] = merge_messages(remedies)
    return extended


def main(job: Job) -> None:
    """Write the summary of the param `case`, with its error budgets, to the output `json`.

    The inputs are the case's trajectories and its summary. The param `fixed` says for each run why
    no remedy may change its grid. The output folder `truths` gets each true solution that is known,
    as RUN.nc, unless the run is part of a scan.
    """
    runs = job.runs(job.params.case)
    (summary,) = job.summaries().values()
    job.output.truths.mkdir(exist_ok=True)
    with_remedies = len(runs) <= MOST_DETAILED_RUNS

    truths: dict[TruthKey, Truth] = {}
    judgements = {}
    for name, run in runs.items():
        case = case_of(run[leading_method(run)])
        references = _references(case, run["rk4"], truths)
        judgements[name] = _judge(run, references, with_remedies, job.params.fixed[name])
        if not case.scan:
            true_trajectory = _true_trajectory(run["rk4"], references)
            if true_trajectory is not None:
                save_trajectory(true_trajectory, job.output.truths / f"{name}.nc")
    job.write(_with_judgements(summary, judgements))


if __name__ == "__main__":
    run_script(main, globals())
