"""Take a batch of runs through one KvN method, or through the classical ones."""

import json
from pathlib import Path

from kvn_plasma.case.model import Case
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.errors import collecting, located
from kvn_plasma.routes.plan import build_problem, choose_route
from kvn_plasma.routes.sectors import SectorsRoute
from kvn_plasma.simulate import run_contents
from kvn_plasma.support.progress import progress
from kvn_plasma.trajectory import Contents
from scripts.job import Job
from scripts.runs.stored import case_from, found, with_phases


def solve(job: Job, name: str, case: Case, method: str) -> Contents:
    shared = getattr(job.input, "stored", {})
    parts = list(shared.get("parts", {}).get(name, {}).values())
    stored = found(job.params.keys[name], shared.get("folders", {}))
    with located(case.source):
        with collecting() as of_data:
            problem = build_problem(case, [] if parts else [method], stored)
        sectors = SectorsRoute(problem, method)
        route = sectors.gather(parts) if parts else choose_route(problem, method)[0]
        if "phases" in route.shares:
            problem.stored = with_phases(problem, stored, Path(job.params.phases))
        return run_contents(route, [*case.warnings, *of_data])


def main(job: Job) -> None:
    origin = json.dumps({"library": job.params.library, "data": job.params.data})
    solved: dict[tuple[str, str, str], Contents] = {}
    with progress("batch", len(job.output.runs), "run") as update:
        for name, files in job.output.runs.items():
            case = case_from(job.params.runs[name])
            for method, path in files.items():
                # Only spectral looks at the observable, to resolve it.
                watched = repr(case.observable) if method == "spectral" else ""
                key = job.params.truths[name], method, watched
                made = solved.get(key) or solve(job, name, case, method)
                if method not in KVN_METHODS:
                    solved[key] = made
                own = {"title": case.title, "case": case.to_json(), "made_from": origin}
                made._replace(attrs=made.attrs | own).save(path)
                print(f"wrote {path}", flush=True)
            update(1)
