"""What the library says of a case. It is slow to load, so only a changed case comes here."""

import json
from pathlib import Path
from typing import Any

from kvn_plasma.case.advice import why_fixed
from kvn_plasma.case.load import load_runs
from kvn_plasma.case.model import check_name
from kvn_plasma.case.overrides import merge
from kvn_plasma.errors import located
from kvn_plasma.models import model_of
from kvn_plasma.routes.circuit import LARGEST_ROUNDING, CircuitRoute
from kvn_plasma.routes.cost import BASE_BYTES, Cost, variables_need
from kvn_plasma.routes.plan import Plan
from kvn_plasma.routes.problem import CACHED_STATES
from kvn_plasma.routes.sectors import SectorsRoute
from planning.checksums import digest
from scripts.runs.stored import case_from, key_of, worth_storing

#: The widest circuit that repeats a run of the polynomial.
CHECKED_QUBITS = 22


def load(path: Path, overrides: dict[str, Any], circuit_1d: bool) -> dict[str, dict[str, Any]]:
    with located(path):
        check_name(path.stem)
    runs = load_runs(path, overrides)
    if circuit_1d:
        on_circuit = load_runs(path, merge(overrides, {"qsvt": {"engine": "circuit"}}))
        runs |= {run: case for run, case in on_circuit.items() if len(case.grid.points) <= 1}
    return {
        name: {
            "source": case.source,
            "case": json.loads(case.to_json()),
            "warnings": case.warnings,
            "methods": list(dict.fromkeys([*model_of(case).methods, "rk4"])),
            "fixed": why_fixed(case),
            "data": [source.file for source in case.data_files],
        }
        for name, case in runs.items()
    }


def _checkable(plan: Plan, most_states: int) -> bool:
    """Whether the other engine can repeat its QSVT run."""
    problem, route = plan.problem, plan.routes.get("qsvt")
    if route is None or isinstance(route, CircuitRoute):
        return route is not None
    return (
        len(problem.shape) <= 1
        and problem.states <= most_states
        and problem.qubits <= CHECKED_QUBITS
        and problem.settings.qsvt.block_encoding != "series"
        and CircuitRoute(problem, "qsvt").rounding <= LARGEST_ROUNDING
    )


def _parts(plan: Plan, seconds: float) -> dict[str, tuple[int, Cost]]:
    """For each method that is worth scattering: how many parts, and the cost of one."""
    parts = {}
    for method, route in plan.routes.items():
        # A route's seconds are for two cores, and a part has one.
        if isinstance(route, SectorsRoute) and (count := route.parts(seconds / 2)) > 1:
            memory, time = route.cost(count, threads=1)
            memory += variables_need(plan.problem.model).memory
            parts[method] = count, Cost(memory, 2 * time)
    return parts


def plan(run: dict[str, Any], check: dict[str, Any], part_seconds: float) -> dict[str, Any]:
    plan = Plan(case_from(run), run["methods"])
    problem, stored, parts = plan.problem, worth_storing(plan), _parts(plan, part_seconds)
    checked = _checkable(plan, check["most_states"])
    steps = check["steps"] * problem.settings.time.save_every
    size = 8 * problem.clock.saved_count * problem.system.size
    gathering = BASE_BYTES + variables_need(problem.model).memory + 12 * size, 10
    return {
        "costs": plan.costs | dict.fromkeys(parts, gathering),
        "parts": parts,
        "large": problem.states > CACHED_STATES,
        # Runs with the same physics and times have the same classical solutions.
        "truth": digest(problem.model.key, run["case"]["time"], problem.clock.dt),
        "bytes": size,
        "key": key_of(problem) if stored or checked else "",
        "stored": stored,
        "check": CircuitRoute(problem, "qsvt").cost(steps) if checked else None,
        "check_basis": checked
        and "eigenbasis" in problem.encoding.shares
        and not problem.encoding.small,
    }
