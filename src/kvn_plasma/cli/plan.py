"""`kvn plan`: say what a case would take, without running it."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from decimal import Decimal

from kvn_plasma.case.load import MAIN, load_case, load_runs
from kvn_plasma.case.model import Case
from kvn_plasma.cli.common import case_arguments
from kvn_plasma.core.fock import count_states
from kvn_plasma.models import model_of
from kvn_plasma.routes.base import KvnRoute
from kvn_plasma.routes.plan import Plan, declined
from kvn_plasma.simulate import forewarnings
from kvn_plasma.support.memory import gigabytes

#: Above this many variables, planning takes minutes.
SLOW_VARIABLES = 3 * 10**6
#: A count of states from this on is written with an exponent.
LONGEST_COUNT = 10**21

#: The lines of the output, each as its label and its text.
Lines = Iterator[tuple[str, str]]


def _sizes(case: Case) -> Lines:
    variables = model_of(case).size
    if case.grid.points:
        grid = " × ".join(map(str, case.grid.points))
        yield "grid", f"{grid} ({variables:,} variables)"
    else:
        yield "variables", f"{variables:,}"
    states = count_states(variables, case.kvn.order)
    shown = f"{states:,}" if states < LONGEST_COUNT else f"{Decimal(states):.3g}"
    yield "states", f"{shown} (order {case.kvn.order})"
    if variables > SLOW_VARIABLES:
        yield "note", "planning lists the grid's interactions, which takes minutes at this size"


def _linearisation(plan: Plan) -> Lines:
    problem = plan.problem
    kvn = problem.settings.kvn
    if kvn.rescale == "auto":
        yield "rescale", f"{problem.rescale:g} (auto)"
    yield "alpha", f"{problem.encoding.alpha:.10g} (tau = {problem.tau:.6g})"
    yield "protocol", f"{kvn.protocol} ({problem.clock.readouts:,} full readouts)"
    yield "qubits", str(problem.qubits)
    qsvt_route = plan.routes.get("qsvt")
    if isinstance(qsvt_route, KvnRoute):
        yield "engine", f"{qsvt_route.engine} (R = {problem.series.truncation})"


def _costs(plan: Plan) -> Lines:
    for method, cost in plan.costs.items():
        needs = f"about {gigabytes(cost.memory)} of memory and {max(cost.seconds, 1):,.0f} s"
        how = plan.routes[method].describe()
        yield method, f"{needs}, {how}" if how else needs


def _remarks(plan: Plan) -> Lines:
    """Yield each note and each warning once, though several methods may have it."""
    problem = plan.problem
    notes = [note for method in plan.routes for note in declined(problem.model, method)]
    for note in dict.fromkeys(notes):
        yield "note", note
    messages = [message for method in plan.routes for message in forewarnings(problem, method)]
    for message in dict.fromkeys(messages):
        yield "warning", message


def describe(case: Case) -> Lines:
    """Yield the plan of a `case`. The sizes come first, so they show even if it is then refused."""
    yield from _sizes(case)
    plan = Plan(case, model_of(case).methods)
    clock = plan.problem.clock
    yield "time", f"{clock.steps:,} steps of {clock.dt:.6g}, to {clock.steps * clock.dt:.6g}"
    if any(isinstance(route, KvnRoute) for route in plan.routes.values()):
        yield from _linearisation(plan)
    yield from _costs(plan)
    yield from _remarks(plan)


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its `parser`."""
    case_arguments(parser)


def main(args: Namespace) -> None:
    """Print the plan of the run that `args` name, or else of each run of the case."""
    runs = {args.run: load_case(args.case, args.run)} if args.run else load_runs(args.case)
    for name, case in runs.items():
        print(case.title if name == MAIN else f"{case.title}, run {name}")
        for label, text in describe(case):
            print(f"  {label:<20} {text}", flush=True)
