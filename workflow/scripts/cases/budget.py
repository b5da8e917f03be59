"""Add the whole error of each run to a case's summary, and keep the true solutions for plots."""

from typing import Any

import xarray as xr

from kvn_plasma.accuracy.error_budget import PARTS, budget_of_run, references_for
from kvn_plasma.accuracy.fields import WRONG
from kvn_plasma.accuracy.observable import final_value, label, reading_warnings
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.errors import KvnError
from kvn_plasma.models.continuum import USABLE
from kvn_plasma.search.remedies import Remedies
from kvn_plasma.trajectory import case_of, save_trajectory, trajectory_of
from scripts.job import Job, Run, run_script
from scripts.runs.messages import grouped
from scripts.tables.columns import leading
from scripts.tables.summaries import MOST_DETAILED


def observed(trajectory: xr.Dataset, references: References) -> dict[str, Any]:
    """The cells of the observable's value."""
    if not (wanted := references.model.case.observable):
        return {}
    value = complex(final_value(trajectory, references.model))
    return {"observable": label(wanted), "value_real": value.real, "value_imag": value.imag}


def judged(
    run: Run, references: References, detailed: bool, fixed: str
) -> tuple[dict, list[str], list[str]]:
    """Each method's cells, and the leading method's warnings and remedies.

    `fixed` says why the run must keep its points, if it must.
    """
    try:
        budgets = {method: budget_of_run(made, references) for method, made in run.items()}
    except KvnError as error:  # the observable stays 0
        return {}, [str(error)], []
    cells = {
        method: {f"{part}_error": budget[part] for part in PARTS}
        | {"estimated": " ".join(budget.estimated)}
        | observed(run[method], references)
        for method, budget in budgets.items()
    }
    method = leading(run)
    budget = budgets[method]
    warnings = [*budget.lost.values(), *budget.doubts, *reading_warnings(references.model)]
    # The summary already warns of fields that are wrong against rk4.
    warned = budget.largest == "algorithm" and not references.model.case.observable
    if budget["total"] > WRONG and not warned:
        warnings.append(
            f"{method} is over {WRONG:.0%} from the solution of the real equations, mostly through "
            f"the {budget.largest}'s error."
        )
    if not detailed:
        return cells, warnings, []
    remedies = Remedies(case_of(run[method]), method, references, fixed=fixed)
    return cells, warnings, [f"{method}: {remedy.text}" for remedy in remedies(budget)]


def true_trajectory(like: xr.Dataset, references: References) -> xr.Dataset | None:
    """The true fields at the points and times of a trajectory, if they are known."""
    real = references.truth.real
    if isinstance(real, KvnError) or real.field_uncertainty > USABLE:
        return None
    attrs = {"dt": like.attrs["dt"], "method": "spectral"}
    true = trajectory_of(
        references.model, real.fields(references.model), like["step"].values, attrs
    )
    return true.assign_attrs(case=like.attrs["case"])


def main(job: Job) -> None:
    runs, (summary,) = job.runs(job.params.case), job.summaries().values()
    job.output.truths.mkdir(exist_ok=True)
    truths: dict[tuple, Truth] = {}
    cells, warnings, advice = {}, {}, {}
    for name, run in runs.items():
        rk4 = run["rk4"]
        case = case_of(run[leading(run)])
        own = references_for(case, rk4)
        key = own.model.key, repr(case.observable), own.truth.times.tobytes()
        references = references_for(case, rk4, truth=truths.setdefault(key, own.truth))
        cells[name], warnings[name], advice[name] = judged(
            run, references, len(runs) <= MOST_DETAILED, job.params.fixed[name]
        )
        if not case.scan and (true := true_trajectory(rk4, references)) is not None:
            save_trajectory(true, job.output.truths / f"{name}.nc")
    rows = [row | cells[row["run"]].get(row["method"], {}) for row in summary["rows"]]
    summary |= {"rows": rows, "warnings": summary["warnings"] + grouped(warnings)}
    job.write(summary | {"remedies": grouped(advice)})


if __name__ == "__main__":
    run_script(main, globals())
