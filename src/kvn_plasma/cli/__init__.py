"""The `kvn` command. Each subcommand is a file with `arguments(parser)` and `main(args)`."""

import sys
from collections.abc import Sequence
from importlib import import_module

from kvn_plasma.support.progress import heartbeat
from kvn_plasma.support.reporting import reporting

#: Each subcommand, with its line in `kvn --help`.
COMMANDS = {
    "new": "write a commented case",
    "plan": "check a case and say what it would take, without running it",
    "run": "run one method on a case, and check it against rk4",
    "tune": "find the cheapest coherent settings that meet an error",
    "plot": "draw a trajectory",
    "resources": "price a case on a quantum computer",
    "export": "write a case's Hamiltonian (.npz) or circuit (.qasm)",
    "init": "lay out the workflow in a folder",
}


def _run(argv: Sequence[str]) -> None:
    # Every slow import is in here, where Ctrl-C is caught.
    from argparse import ArgumentParser
    from importlib.metadata import version

    parser = ArgumentParser(prog="kvn", description="KvN and QSVT plasma simulations.")
    parser.add_argument("--version", action="version", version=version("kvn-plasma"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name in argv:  # the others' imports would only slow the start
            module = import_module(f"{__name__}.{name}")
            module.arguments(command)
            command.set_defaults(action=module.main)
    args = parser.parse_args(argv)
    args.action(args)


def main(argv: Sequence[str] | None = None) -> None:
    """Run `kvn` with the arguments `argv`, or else those of the process. A failure exits."""
    with reporting(), heartbeat():
        _run(sys.argv[1:] if argv is None else argv)
