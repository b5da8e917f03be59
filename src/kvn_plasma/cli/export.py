"""`kvn export`: write a case's Hamiltonian or its circuit."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kvn_plasma.cli.common import case_arguments, chosen_case, require_output
from kvn_plasma.output.export import SUFFIXES, export_case, outputs_of


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its `parser`."""
    case_arguments(parser)
    parser.add_argument("--output", "-o", type=Path, required=True, help=" or ".join(SUFFIXES))


def main(args: Namespace) -> None:
    """Write the files that `args` ask for, and name them."""
    outputs = outputs_of(args.output)
    case = chosen_case(args)
    for output in outputs:
        require_output(output, args, case)
    written = export_case(case, args.output)
    print(f"wrote {' and '.join(map(str, written))}")
