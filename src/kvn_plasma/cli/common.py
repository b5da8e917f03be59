"""What the commands on a case share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kvn_plasma.case.load import MAIN, load_case, load_runs
from kvn_plasma.case.model import Case
from kvn_plasma.cli.scaffold import case_path
from kvn_plasma.errors import warn
from kvn_plasma.support.files import require_writable

UNITS = (("years", 365.25 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))


def case_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=case_path, help="a case file")
    parser.add_argument("--run", help="apply the overrides of one of the case's runs")


def confidence_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--confidence",
        type=float,
        metavar="P",
        help="the chance that the estimate is within its error, such as 0.95 (default: one "
        "standard error)",
    )


def confidence_words(chance: float, asked: float | None) -> str:
    """What a price is for."""
    if asked is None:
        return f"one standard error, which holds with a chance of about {chance:.0%} (--confidence)"
    return f"a chance of at least {100 * chance:g}% that the estimate is within the readout's error"


def chosen_case(args: Namespace) -> Case:
    case = load_case(args.case, args.run)
    if args.run is None and (names := list(load_runs(args.case))) != [MAIN]:
        shown = ", ".join(names[:12]) + (" and so on" if names[12:] else "")
        warn(f"using the case without its runs. --run takes {shown}.", args.case)
    return case


def require_output(output: Path, args: Namespace, case: Case) -> None:
    require_writable(output, inputs=[args.case, *(Path(data.file) for data in case.data_files)])


def duration(seconds: float) -> str:
    unit, size = next((u for u in UNITS if seconds >= 2 * u[1]), ("seconds", 1))
    return f"{seconds / size:.3g} {unit}"
