"""`kvn run`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import get_args

import xarray as xr

from kvn_plasma.accuracy.error_budget import LONGER, budget_of, percent
from kvn_plasma.accuracy.fields import ACCURATE, WRONG, field_errors, time_within, worst_error
from kvn_plasma.accuracy.observable import label, observable_values
from kvn_plasma.accuracy.references import References
from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS, Method
from kvn_plasma.cli.common import case_arguments, chosen_case, require_output
from kvn_plasma.errors import KvnError, warn
from kvn_plasma.search.remedies import remedies
from kvn_plasma.simulate import timed_run
from kvn_plasma.trajectory import save_trajectory


def _against_rk4(run: xr.Dataset, truth: xr.Dataset, case: Case) -> list[str]:
    errors, worst = field_errors(run, truth), worst_error(run, truth)
    shown = ", ".join(f"{name} {float(error.max()):.2g}" for name, error in errors.items())
    until = time_within(truth["time"].values, worst, ACCURATE)
    print(f"largest errors against rk4: {shown}; within 1% of rk4 until t = {until:.4g}")
    if worst.max() <= WRONG:
        return []
    advice = "Lower time.dt, or raise kvn.order"
    if case.kvn.protocol == "coherent":
        advice = "Let `kvn tune` find kvn.order, kvn.rescale and kvn.background"
    return [f"the fields are wrong by up to {worst.max():.0%} against rk4. {advice}."]


def _check(run: xr.Dataset, case: Case, seconds: float) -> list[str]:
    """Print the errors and a remedy. Return what is worth a warning."""
    references = References(case, run, seconds=LONGER * seconds)
    try:
        truth = references.discrete
    except KvnError as error:
        return [f"the run is not checked, since rk4 failed: {error}"]
    messages = _against_rk4(run, truth, case) if run.attrs["method"] in KVN_METHODS else []
    try:
        budget = budget_of(run, references)
    except KvnError as error:  # the observable stays 0
        return [*messages, str(error)]
    print("\n".join(budget.lines()), flush=True)
    for remedy in remedies(run, budget, references):
        print(remedy.text, flush=True)
    if budget["total"] > WRONG and not messages:
        about = "an estimated " * ("total" in budget.estimated)
        messages.append(
            f"{budget.subject} is {about}{percent(budget['total'])} from the solution of the real "
            f"equations, mostly through the {budget.largest}'s error."
        )
    return [*messages, *budget.lost.values()]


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
        print(f"{label(case.observable)}, at the end: {observable_values(run)[-1]:.6g}")
    if args.method != "spectral" and not args.no_check and (found := _check(run, case, seconds)):
        for message in found:
            warn(message, case.source)
        kept = "\n".join([run.attrs["warnings"], *found]).strip()
        save_trajectory(run.assign_attrs(warnings=kept), output)
    print(f"wrote {output}")
