"""Runs a script's `main`, and gives it its rule's inputs, outputs and params by name."""

from __future__ import annotations

import gc
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, TypedDict

from kvn_plasma.support import progress
from kvn_plasma.support.files import write_text
from kvn_plasma.support.reporting import reporting
from planning.specs import receipting

if TYPE_CHECKING:
    import xarray as xr

    from kvn_plasma.case.validation import Document
    from scripts.tables.summaries import Summary

#: The file descriptors of the standard output and the standard error.
STDOUT = 1
STDERR = 2

#: A run's trajectories, by method.
Run = dict[str, "xr.Dataset"]
#: A rule's inputs or outputs: for each name, a path or a list of paths.
NamedFiles = dict[str, str | list[str]]


class Arguments(TypedDict):
    """What a rule gives its script, under Snakemake's names."""

    input: NamedFiles
    output: NamedFiles
    params: Document


def read_json(path: Path) -> Any:
    """Return the contents of a JSON file."""
    return json.loads(path.read_bytes())


def _nested(files: NamedFiles) -> SimpleNamespace:
    """Arrange paths by the parts of their names: `runs/a/b` is then at `.runs["a"]["b"]`."""
    tree: dict[str, Any] = {}
    for name, paths in files.items():
        *folders, last = name.split("/")
        branch = tree
        for folder in folders:
            branch = branch.setdefault(folder, {})
        branch[last] = Path(paths) if isinstance(paths, str) else [Path(path) for path in paths]
    return SimpleNamespace(**tree)


@cache
def _open_run(files: tuple[tuple[str, Path], ...]) -> Run:
    """Open a run's trajectories, which are given as pairs of a method and a path."""
    from kvn_plasma import open_trajectory

    run = {method: open_trajectory(path) for method, path in files}
    # A change of R reruns only qsvt, so the case that the other files store may be out of date.
    if "qsvt" in run:
        for trajectory in run.values():
            trajectory.attrs["case"] = run["qsvt"].attrs["case"]
    return run


class Job:
    """The files and the params of one job, as a script's `main` gets them.

    Args:
        arguments: What the rule gives.

    Attributes:
        input: The paths of the rule's inputs. The one named "a/b" is at `input.a["b"]`.
        output: The paths of its outputs, in the same way.
        params: Its params and the settings of its spec, each as an attribute.
    """

    def __init__(self, arguments: Arguments) -> None:
        self.input = _nested(arguments["input"])
        self.output = _nested(arguments["output"])
        self.params = SimpleNamespace(**arguments["params"])

    def runs(self, case: str) -> dict[str, Run]:
        """Open the trajectories of a `case` that is among the inputs, by run and then by method."""
        runs = {}
        for name, files in self.input.runs[case].items():
            run = _open_run(tuple(files.items()))
            runs[name] = dict(run)  # a copy, so that a caller may add to it
        return runs

    def study(self, name: str) -> Document:
        """Read what the study of this `name` wrote. It must be among the inputs."""
        return read_json(self.input.studies[name])

    def summaries(self) -> dict[str, Summary]:
        """Read every summary that is among the inputs, by its case."""
        files = getattr(self.input, "summaries", {})
        return {case: read_json(path) for case, path in files.items()}

    def write(self, data: Any) -> None:
        """Write `data`, which may hold NumPy's arrays and numbers, to the output `json`."""
        text = json.dumps(data, indent=1, default=lambda array: array.tolist())
        write_text(self.output.json, text + "\n")


@contextmanager
def _logging(log: Path, shown: bool) -> Iterator[None]:
    """Send all of the process's output to the `log`, and its progress to the terminal too.

    Args:
        log: The file to write.
        shown: Whether to print the whole log on the terminal at the end.
    """
    terminal = os.fdopen(os.dup(STDERR), "w", errors="backslashreplace")
    name = f"{log.parent.name}/{log.stem}"
    progress.relay_to(lambda line: print(f"{name}: {line}", file=terminal, flush=True))
    with log.open("wb") as file:
        os.dup2(file.fileno(), STDOUT)
        os.dup2(file.fileno(), STDERR)
    try:
        with reporting():
            yield
    finally:
        sys.stdout.flush()
        if shown:
            print(log.read_text("utf-8", "replace"), end="", file=terminal, flush=True)


def _without(files: NamedFiles, prefix: str) -> NamedFiles:
    """Drop the files whose names start with `prefix`."""
    return {name: paths for name, paths in files.items() if not name.startswith(prefix)}


def _all_paths(files: NamedFiles) -> list[Path]:
    all_paths = []
    for paths in files.values():
        all_paths += [paths] if isinstance(paths, str) else paths
    return [Path(path) for path in all_paths]


def _call_with_receipt(main: Callable[[Job], None], arguments: Arguments) -> None:
    """Call `main` with the params of the job's spec added, and then write its receipt."""
    inputs = _without(arguments["input"], "spec/")  # the markers are only for Snakemake
    outputs = dict(arguments["output"])
    spec = Path(str(inputs.pop("spec")))
    receipt = Path(str(outputs.pop("receipt")))
    # Stored Hamiltonians and parts do not affect the result, and may be deleted after use, so the
    # receipt leaves them out.
    compared = _without(inputs, "stored/")
    with receipting(spec, receipt, _all_paths(compared), _all_paths(outputs)) as spec_params:
        params = spec_params | arguments["params"]
        main(Job(Arguments(input=inputs, output=outputs, params=params)))


def perform(main: Callable[[Job], None], arguments: Arguments, log: str) -> None:
    """Do a job: call `main` with its output in the log, and write a receipt if it has a spec.

    Args:
        main: The script's function.
        arguments: What the rule gives. If the param `shown` is true, the log is printed too.
        log: The path of the log.

    Raises:
        SystemExit: With a message, if the script fails on bad input or for lack of resources.
    """
    gc.freeze()  # the collector would search all that the imports made, again and again
    with _logging(Path(log), shown=arguments["params"].get("shown", False)):
        if "spec" in arguments["input"]:
            _call_with_receipt(main, arguments)
        else:
            main(Job(arguments))
    gc.freeze()


def run_script(main: Callable[[Job], None], script: dict[str, Any]) -> None:
    """Do the job of a `script:` rule. A script ends with `run_script(main, globals())`.

    Args:
        main: The script's function.
        script: The script's globals, where Snakemake has left its object `snakemake`.
    """
    snakemake = script["snakemake"]
    arguments = Arguments(
        input=dict(snakemake.input.items()),
        output=dict(snakemake.output.items()),
        params=dict(snakemake.params.items()),
    )
    perform(main, arguments, snakemake.log[0])
