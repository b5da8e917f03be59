"""`kvn plot`: draw a stored trajectory."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kvn_plasma.output.fields import plot_trajectory


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its `parser`."""
    parser.add_argument("trajectory", type=Path, help="a NetCDF file from a run")
    parser.add_argument("--time", type=float, help="that of 2D and 3D fields (default: the end)")
    parser.add_argument(
        "--output", "-o", type=Path, help=".png, .pdf or .svg (default: a PNG beside it)"
    )


def main(args: Namespace) -> None:
    """Draw the trajectory that `args` name, and name the picture."""
    # A path such as "." has no name to give a suffix to, and is no trajectory either.
    output = args.output or args.trajectory.parent / f"{args.trajectory.stem}.png"
    plot_trajectory(args.trajectory, output, args.time)
    print(f"wrote {output}")
