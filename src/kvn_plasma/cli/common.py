"""The arguments, checks and phrases that the commands on a case share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kvn_plasma.case.load import MAIN, load_case, load_runs
from kvn_plasma.case.model import Case
from kvn_plasma.cli.scaffold import case_path
from kvn_plasma.errors import warn
from kvn_plasma.support.files import require_writable

#: The seconds in each unit of time, from the longest down.
UNITS = {"years": 365.25 * 86400, "days": 86400, "hours": 3600, "minutes": 60}
#: A message lists at most this many of a case's runs.
MOST_RUNS_NAMED = 12


def case_arguments(parser: ArgumentParser) -> None:
    """Add the case file and `--run` to a command's `parser`."""
    parser.add_argument("case", type=case_path, help="a case file")
    parser.add_argument("--run", help="apply the overrides of one of the case's runs")


def confidence_argument(parser: ArgumentParser) -> None:
    """Add `--confidence` to a command's `parser`."""
    parser.add_argument(
        "--confidence",
        type=float,
        metavar="P",
        help="the chance that the estimate is within its error, such as 0.95 (default: one "
        "standard error)",
    )


def confidence_words(chance: float, asked: float | None) -> str:
    """Say what a price is for, given its `chance` and the `--confidence` that was `asked`."""
    if asked is None:
        return f"one standard error, which holds with a chance of about {chance:.0%} (--confidence)"
    return f"a chance of at least {100 * chance:g}% that the estimate is within the readout's error"


def chosen_case(args: Namespace) -> Case:
    """Load the case and the run that `args` name. Warn if it has runs, and none is named."""
    case = load_case(args.case, args.run)
    if args.run is not None:
        return case
    names = list(load_runs(args.case))
    if names != [MAIN]:
        shown = ", ".join(names[:MOST_RUNS_NAMED])
        if len(names) > MOST_RUNS_NAMED:
            shown += " and so on"
        warn(f"using the case without its runs. --run takes {shown}.", args.case)
    return case


def require_output(output: Path, args: Namespace, case: Case) -> None:
    """Refuse an `output` that cannot be written, or is the file in `args` or data of its `case`."""
    data_files = [Path(data.file) for data in case.data_files]
    require_writable(output, inputs=[args.case, *data_files])


def duration(seconds: float) -> str:
    """Write so many `seconds` in the longest unit of which they are at least two.

    >>> [duration(seconds) for seconds in (90, 7200, 1e9)]
    ['90 seconds', '2 hours', '31.7 years']
    """
    for unit, length in UNITS.items():
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.3g} seconds"
