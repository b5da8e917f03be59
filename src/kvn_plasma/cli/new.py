"""The command `kvn new`, which writes a commented case to start from."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kvn_plasma.cli import scaffold


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("path", type=Path, nargs="?", help="the new file (default: print it)")


def main(args: Namespace) -> None:
    """Print the case, or write it to a new file whose name ends as a YAML file's does."""
    if args.path is None:
        print(scaffold.case_template(), end="")
        return
    path = args.path if args.path.suffix in (".yaml", ".yml") else Path(f"{args.path}.yaml")
    scaffold.new_case(path)
    print(f"wrote {path}")
