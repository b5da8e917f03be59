"""What a script gets from its rule: inputs, outputs and params, by name."""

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
from typing import TYPE_CHECKING, Any

from kvn_plasma.support import progress
from kvn_plasma.support.files import write_text
from kvn_plasma.support.reporting import reporting
from planning.specs import receipting

if TYPE_CHECKING:
    import xarray as xr

#: A run's trajectories, by method.
Run = dict[str, "xr.Dataset"]


def _nested(files: dict[str, str | list[str]]) -> SimpleNamespace:
    """The file that a rule names `runs/a/b` is at `.runs["a"]["b"]`."""
    tree: dict[str, Any] = {}
    for name, paths in files.items():
        *folders, last = name.split("/")
        branch = tree
        for folder in folders:
            branch = branch.setdefault(folder, {})
        branch[last] = Path(paths) if isinstance(paths, str) else list(map(Path, paths))
    return SimpleNamespace(**tree)


@cache
def _open(*files: tuple[str, Path]) -> Run:
    from kvn_plasma import open_trajectory

    run = {method: open_trajectory(path) for method, path in files}
    # A change of R leaves the other methods' files alone, so only this one has today's case.
    if "qsvt" in run:
        for trajectory in run.values():
            trajectory.attrs["case"] = run["qsvt"].attrs["case"]
    return run


class Job:
    def __init__(self, request: dict[str, Any]) -> None:
        self.input, self.output = _nested(request["input"]), _nested(request["output"])
        self.params = SimpleNamespace(**request["params"])

    def runs(self, case: str) -> dict[str, Run]:
        """A case's trajectories, by run and method."""
        return {name: dict(_open(*files.items())) for name, files in self.input.runs[case].items()}

    def study(self, name: str) -> dict[str, Any]:
        return read_json(self.input.studies[name])

    def summaries(self) -> dict[str, Any]:
        """What `summarise` wrote, by case."""
        files = getattr(self.input, "summaries", {})
        return {case: read_json(path) for case, path in files.items()}

    def write(self, data: Any) -> None:
        """To the output named `json`."""
        text = json.dumps(data, indent=1, default=lambda array: array.tolist())
        write_text(self.output.json, text + "\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


@contextmanager
def _logging(log: Path, shown: bool) -> Iterator[None]:
    """All output goes to the log. Progress, and the log of a job that is `shown`, is seen too."""
    terminal = os.fdopen(os.dup(2), "w", errors="backslashreplace")
    name = f"{log.parent.name}/{log.stem}"
    progress.relay_to(lambda line: print(f"{name}: {line}", file=terminal, flush=True))
    with log.open("wb") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    try:
        with reporting():
            yield
    finally:
        sys.stdout.flush()
        if shown:
            print(log.read_text("utf-8", "replace"), end="", file=terminal, flush=True)


def _paths(files: dict[str, Any]) -> list[Path]:
    lists = ([paths] if isinstance(paths, str) else paths for paths in files.values())
    return [Path(path) for paths in lists for path in paths]


def perform(main: Callable[[Job], None], request: dict[str, Any], log: str) -> None:
    """Call `main` with its output in the log. If it has a spec, write its receipt."""
    inputs, outputs = dict(request["input"]), dict(request["output"])
    spec, receipt = inputs.pop("spec", None), outputs.pop("receipt", None)
    inputs = {name: paths for name, paths in inputs.items() if not name.startswith("spec/")}
    # What is stored only saves time, and may be gone once it is used.
    read = _paths({name: paths for name, paths in inputs.items() if not name.startswith("stored/")})
    gc.freeze()  # the collector would search all that the imports made, again and again
    with _logging(Path(log), request["params"].get("shown", False)):
        if spec is None:
            main(Job(request))
            return
        with receipting(Path(spec), Path(receipt), read, _paths(outputs)) as params:
            main(Job({"input": inputs, "output": outputs, "params": params | request["params"]}))
    gc.freeze()


def run_script(main: Callable[[Job], None], script: dict[str, Any]) -> None:
    """The last line of a script: `run_script(main, globals())`, where Snakemake left its object."""
    snakemake = script["snakemake"]
    request = {key: dict(getattr(snakemake, key).items()) for key in ("input", "output", "params")}
    perform(main, request, snakemake.log[0])
