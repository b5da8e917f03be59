"""The command `kvn init`, which lays out the workflow in a folder, or brings one up to date."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kvn_plasma.cli import scaffold
from kvn_plasma.cli.upgrade import upgrade


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("folder", type=Path, nargs="?", default=Path(), help="(default: this one)")
    parser.add_argument(
        "--copy", action="store_true", help="copy the whole workflow, to edit; it is pinned"
    )
    parser.add_argument(
        "--upgrade", action="store_true", help="bring a folder from an earlier release up to date"
    )


def main(args: Namespace) -> None:
    """Lay out or upgrade the folder, and say how to run it."""
    if args.upgrade:
        for line in upgrade(args.folder, args.copy):
            print(line)
    else:
        scaffold.init_project(args.folder, args.copy)
    print(f"The workflow is in {args.folder}. Run `snakemake --cores 8` there.")
