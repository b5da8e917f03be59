"""Add the whole error of each run to a case's summary, and keep the true solutions for plots."""

from copy import copy
from typing import Any

import xarray as xr

from kvn_plasma.accuracy.error_budget import PARTS, budget_of
from kvn_plasma.accuracy.fields import WRONG
from kvn_plasma.accuracy.observable import label, observable_values
from kvn_plasma.accuracy.references import References
from kvn_plasma.errors import KvnError
from kvn_plasma.models import model_of
from kvn_plasma.search.remedies import remedies
from kvn_plasma.trajectory import case_of, save_trajectory
from scripts.job import Job, Run, run_script
from scripts.report.columns import MOST_DETAILED, grouped, leading


def observed(trajectory: xr.Dataset) -> dict[str, Any]:
    if not (wanted := case_of(trajectory).observable):
        return {}
    value = complex(observable_values(trajectory)[-1])
    return {"observable": label(wanted), "value_real": value.real, "value_imag": value.imag}


def judged(run: Run, references: References, detailed: bool) -> tuple[dict, list[str], list[str]]:
    """Each method's cells, and the leading method's warnings and remedies."""
    try:
        budgets = {method: budget_of(made, references) for method, made in run.items()}
    except KvnError as error:  # the observable stays 0
        return {}, [str(error)], []
    cells = {
        method: {f"{part}_error": budget[part] for part in PARTS}
        | {"estimated": " ".join(budget.estimated)}
        | observed(run[method])
        for method, budget in budgets.items()
    }
    budget = budgets[method := leading(run)]
    warnings = list(budget.lost.values())
    if budget.estimated:
        warnings.append(f"{', '.join(budget.estimated)}: only estimated, since {budget.doubt}")
    if budget["total"] > WRONG and budget.largest != "algorithm":
        warnings.append(
            f"{method} is over {WRONG:.0%} from the solution of the real equations, mostly through "
            f"the {budget.largest}'s error."
        )
    own = copy(references)  # the same solutions, with this run's settings to start trials from
    own.model = model_of(case_of(run[method]))
    found = remedies(run[method], budget, own) if detailed else []
    return cells, warnings, [f"{method}: {remedy.text}" for remedy in found]


def main(job: Job) -> None:
    runs, (summary,) = job.runs(job.params.case), job.summaries().values()
    job.output.truths.mkdir(exist_ok=True)
    shared: dict[tuple, References] = {}
    cells, warnings, advice = {}, {}, {}
    for name, run in runs.items():
        rk4 = run["rk4"]
        model = model_of(case := case_of(rk4))
        key = model.key, repr(case.observable), case.time.stretch, rk4["time"].values.tobytes()
        references = shared.setdefault(key, References(model, rk4, spectral=run.get("spectral")))
        cells[name], warnings[name], advice[name] = judged(
            run, references, len(runs) <= MOST_DETAILED
        )
        true, doubt = references.true
        if true is not None and not doubt and not case.scan:
            true = true.assign_attrs(method="spectral", title=case.title, case=case.to_json())
            save_trajectory(true, job.output.truths / f"{name}.nc")
    rows = [row | cells[row["run"]].get(row["method"], {}) for row in summary["rows"]]
    summary |= {"rows": rows, "warnings": summary["warnings"] + grouped(warnings)}
    job.write(summary | {"remedies": grouped(advice)})


if __name__ == "__main__":
    run_script(main, globals())
