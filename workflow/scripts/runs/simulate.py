"""Takes a batch of runs through one KvN method, or through the classical ones."""

import json
from pathlib import Path
from typing import NamedTuple

from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.errors import collecting, located
from kvn_plasma.routes.base import Route
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.plan import build_problem, choose_route
from kvn_plasma.routes.sectors import SectorsRoute
from kvn_plasma.simulate import run_contents
from kvn_plasma.support.progress import progress
from kvn_plasma.trajectory import Contents
from scripts.job import Job
from scripts.runs.stored import case_from, find_stored, save_phases


class SolutionKey(NamedTuple):
    """All that a classical solution depends on. Runs with the same key share one."""

    #: The digest of the run's physics and times.
    classical_key: str
    method: str
    #: The case's observable as text, or "" if the method does not look at it.
    observable: str


def _solution_key(job: Job, name: str, case: Case, method: str) -> SolutionKey:
    # Only spectral looks at the observable, to resolve it.
    observable = repr(case.observable) if method == "spectral" else ""
    return SolutionKey(job.params.classical_keys[name], method, observable)


def _solve(job: Job, name: str, case: Case, method: str) -> Contents:
    """Make the trajectory of the run `name`: by running it, or by gathering its finished parts."""
    prepared = getattr(job.input, "stored", {})
    parts_by_run = prepared.get("parts", {})
    parts = list(parts_by_run.get(name, {}).values())
    stored = find_stored(job.params.hamiltonian_keys[name], prepared.get("folders", {}))

    with located(case.source):
        # Gathering does not run the method, so the method's need of memory must not refuse it.
        methods_to_fit = [] if parts else [method]
        with collecting() as data_warnings:
            problem = build_problem(case, methods_to_fit, stored)
        route: Route
        if parts:
            route = SectorsRoute(problem, method).gather(parts)
        else:
            route = choose_route(problem, method).route
        if isinstance(route, CircuitRoute):
            save_phases(route, Path(job.params.phases))
        return run_contents(route, [*case.warnings, *data_warnings])


def main(job: Job) -> None:
    """Write each trajectory of the outputs `runs/RUN/METHOD`.

    The params are those of `BatchSettings` and `BatchAside` in planning/batches.py. The inputs
    `stored/folders/KIND` have any stored H, and `stored/parts/RUN/PART` the parts of a split run.
    """
    made_from = json.dumps({"library": job.params.library, "data": job.params.data})
    classical_solutions: dict[SolutionKey, Contents] = {}
    with progress("batch", len(job.output.runs), "run") as update:
        for name, files in job.output.runs.items():
            case = case_from(job.params.runs[name])
            for method, path in files.items():
                key = _solution_key(job, name, case, method)
                contents = classical_solutions.get(key) or _solve(job, name, case, method)
                if method not in KVN_METHODS:
                    classical_solutions[key] = contents
                # A shared solution has the title and the case of the run that it was made for.
                own_attrs = {"title": case.title, "case": case.to_json(), "made_from": made_from}
                contents._replace(attrs=contents.attrs | own_attrs).save(path)
                print(f"wrote {path}", flush=True)
            update(1)
