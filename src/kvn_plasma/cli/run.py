"""`kvn run`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import get_args

import numpy as np
import xarray as xr

from kvn_plasma.accuracy.error import percent
from kvn_plasma.accuracy.error_budget import budget_of, references_for
from kvn_plasma.accuracy.fields import ACCURATE, WRONG, group_errors, time_within
from kvn_plasma.accuracy.observable import (
    final_value,
    label,
    reading_warnings,
    variables_of,
    without_rounding,
)
from kvn_plasma.accuracy.question import FieldsQuestion
from kvn_plasma.accuracy.references import References
from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS, Method
from kvn_plasma.cli.common import case_arguments, chosen_case, require_output
from kvn_plasma.errors import KvnError, located, warn
from kvn_plasma.models import model_of
from kvn_plasma.search.remedies import Remedies
from kvn_plasma.simulate import timed_run
from kvn_plasma.trajectory import save_trajectory


def _against_rk4(x: np.ndarray, times: np.ndarray, references: References) -> list[str]:
    """Print each group's error. Return what is worth a warning."""
    if isinstance(references.states, KvnError):
        return []
    model = references.model
    fields = FieldsQuestion(model)
    errors = group_errors(fields.answer(x), fields.answer(references.states), model)
    worst = np.max(list(errors.values()), axis=0)
    shown = ", ".join(f"{name} {float(error.max()):.2g}" for name, error in errors.items())
    until = time_within(times, worst, ACCURATE)
    print(f"largest errors against rk4: {shown}; within 1% of rk4 until t = {until:.4g}")
    if worst.max() <= WRONG:
        return []
    advice = "Lower time.dt, or raise kvn.order"
    if model.case.kvn.protocol == "coherent":
        advice = "Let `kvn tune` find kvn.order, kvn.rescale and kvn.background"
    return [f"the fields are wrong by up to {worst.max():.0%} against rk4. {advice}."]


def _check(run: xr.Dataset, case: Case, seconds: float) -> list[str]:
    """Print the errors and a remedy. Return what is worth a warning."""
    method = run.attrs["method"]
    references = references_for(case, run, seconds)
    x = variables_of(run, references.model)
    messages = _against_rk4(x, run["time"].values, references) if method in KVN_METHODS else []
    try:
        budget = budget_of(x, references)
    except KvnError as error:  # the observable stays 0
        return [*messages, str(error)]
    print("\n".join(budget.lines()), flush=True)
    if not budget["total"] <= ACCURATE:
        for remedy in Remedies(case, method, references, seconds)(budget):
            print(remedy.text, flush=True)
    if budget["total"] > WRONG and not messages:
        about = "an estimated " if "total" in budget.estimated else ""
        messages.append(
            f"{budget.subject} is {about}{percent(budget['total'])} from the solution of the real "
            f"equations, mostly through the {budget.largest}'s error."
        )
    if np.isnan(budget["total"]) and not budget.parts["total"].within(ACCURATE):
        messages.append(f"the error of {budget.subject} is not known, since {budget.doubt}")
    return [*messages, *budget.lost.values(), *reading_warnings(references.model)]


def arguments(parser: ArgumentParser) -> None:
    case_arguments(parser)
    parser.add_argument("--method", choices=get_args(Method), default="expm", help="default: expm")
    parser.add_argument("--output", "-o", type=Path, help="default: CASE_METHOD.nc")
    parser.add_argument("--no-check", action="store_true", help="do not measure the error")


def main(args: Namespace) -> None:
    case = chosen_case(args)
    name = "_".join(filter(None, (args.case.stem, args.run, args.method)))
    output = args.output or Path(f"{name}.nc")
    require_output(output, args, case)
    run, seconds = timed_run(case, args.method)
    save_trajectory(run, output)  # at once, so that an interrupted check loses nothing
    if case.observable:
        with located(case.source):
            value = final_value(run, model_of(case))
        if isinstance(value, complex):
            value = without_rounding(value)
        print(f"{label(case.observable)}, at the end: {value:.6g}", flush=True)
    if args.method != "spectral" and not args.no_check and (found := _check(run, case, seconds)):
        for message in found:
            warn(message, case.source)
        kept = "\n".join([run.attrs["warnings"], *found]).strip()
        save_trajectory(run.assign_attrs(warnings=kept), output)
    print(f"wrote {output}")
