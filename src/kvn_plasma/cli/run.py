"""`kvn run`: run one method, save its trajectory, and print its error budget with any remedy."""

from argparse import ArgumentParser, Namespace
from math import isnan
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
from kvn_plasma.simulate import planned_run
from kvn_plasma.trajectory import save_trajectory


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its `parser`."""
    case_arguments(parser)
    parser.add_argument("--method", choices=get_args(Method), default="expm", help="default: expm")
    parser.add_argument("--output", "-o", type=Path, help="default: CASE_METHOD.nc")
    parser.add_argument("--no-check", action="store_true", help="do not measure the error")


def _print_observable(trajectory: xr.Dataset, case: Case) -> None:
    if case.observable is None:
        return
    with located(case.source):
        value = final_value(trajectory, model_of(case))
    if isinstance(value, complex):
        value = without_rounding(value)
    print(f"{label(case.observable)}, at the end: {value:.6g}", flush=True)


def _compare_with_rk4(x: np.ndarray, times: np.ndarray, references: References) -> list[str]:
    """Print the error of each group of fields in a run's variables `x`, and return any warning."""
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
    if model.case.kvn.protocol == "coherent":
        advice = "Let `kvn tune` find kvn.order, kvn.rescale and kvn.background"
    else:
        advice = "Lower time.dt, or raise kvn.order"
    return [f"the fields are wrong by up to {worst.max():.0%} against rk4. {advice}."]


def _check(trajectory: xr.Dataset, case: Case, seconds: float) -> list[str]:
    """Print the errors and remedies of a run that was so many `seconds` of work.

    Returns:
        What is worth a warning.
    """
    method = trajectory.attrs["method"]
    references = references_for(case, trajectory, seconds)
    x = variables_of(trajectory, references.model)
    messages = []
    if method in KVN_METHODS:
        messages += _compare_with_rk4(x, trajectory["time"].values, references)
    try:
        budget = budget_of(x, references)
    except KvnError as error:  # the observable stays 0
        return [*messages, str(error)]
    print("\n".join(budget.lines()), flush=True)

    total = budget["total"]
    if isnan(total) or total > ACCURATE:
        remedies = Remedies(case, method, references, seconds)
        for remedy in remedies(budget):
            print(remedy.text, flush=True)
    if total > WRONG and not messages:
        about = "an estimated " if "total" in budget.estimated else ""
        messages.append(
            f"{budget.subject} is {about}{percent(total)} from the solution of the real "
            f"equations, mostly through the {budget.largest}'s error."
        )
    if isnan(total) and not budget.parts["total"].within(ACCURATE):
        messages.append(f"the error of {budget.subject} is not known, since {budget.doubt}")
    return [*messages, *budget.lost.values(), *reading_warnings(references.model)]


def main(args: Namespace) -> None:
    """Run the case and the method that `args` name."""
    case = chosen_case(args)
    name_parts = [part for part in (args.case.stem, args.run, args.method) if part]
    output = args.output or Path(f"{'_'.join(name_parts)}.nc")
    require_output(output, args, case)

    trajectory, seconds = planned_run(case, args.method)
    save_trajectory(trajectory, output)  # at once, so that an interrupted check loses nothing
    _print_observable(trajectory, case)

    is_checked = args.method != "spectral" and not args.no_check
    messages = _check(trajectory, case, seconds) if is_checked else []
    for message in messages:
        warn(message, case.source)
    if messages:
        all_warnings = "\n".join([trajectory.attrs["warnings"], *messages]).strip()
        save_trajectory(trajectory.assign_attrs(warnings=all_warnings), output)
    print(f"wrote {output}")
