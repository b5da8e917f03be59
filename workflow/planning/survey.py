"""Asks the library what runs a case has, and what each would cost.

The numerics are slow to load, so this module is imported only for a case that has changed.
"""

import json
from pathlib import Path

from kvn_plasma.case.advice import why_fixed
from kvn_plasma.case.load import load_runs
from kvn_plasma.case.model import Case, check_name
from kvn_plasma.case.overrides import merge
from kvn_plasma.case.validation import Document
from kvn_plasma.errors import located
from kvn_plasma.models import model_of
from kvn_plasma.routes.circuit import LARGEST_ROUNDING, CircuitRoute
from kvn_plasma.routes.cost import BASE_BYTES, Cost, variables_need
from kvn_plasma.routes.plan import Plan
from kvn_plasma.routes.problem import CACHED_STATES, Problem
from kvn_plasma.routes.sectors import ASSUMED_CORES, SectorsRoute
from planning.checksums import digest
from planning.config import EngineCheck
from planning.records import Estimate, RunPlan, Split, SurveyedRun
from scripts.runs.stored import case_from, hamiltonian_key, worth_storing

#: The widest circuit that repeats a run of the polynomial, in qubits.
CHECKED_QUBITS = 22
#: The bytes of one variable at one saved step.
FLOAT_BYTES = 8
#: Gathering the parts of a run is taken to need the memory of this many trajectories,
GATHERING_TRAJECTORIES = 12
#: and this many seconds.
GATHERING_SECONDS = 10


def _surveyed(case: Case) -> SurveyedRun:
    return SurveyedRun(
        source=case.source,
        case=json.loads(case.to_json()),
        warnings=list(case.warnings),
        methods=list(dict.fromkeys([*model_of(case).methods, "rk4"])),
        fixed=why_fixed(case),
        data=[source.file for source in case.data_files],
    )


def survey_runs(path: Path, overrides: Document, circuit_1d: bool) -> dict[str, SurveyedRun]:
    """Read and check every run of a case file.

    Args:
        path: The case file.
        overrides: The config's keys for this case, which go on top of each run.
        circuit_1d: Whether every run with at most one axis goes on the circuit.

    Returns:
        The runs, by name.

    Raises:
        KvnError: If the file's name or any of its runs is wrong.
    """
    with located(path):
        check_name(path.stem)
    cases = load_runs(path, overrides)
    if circuit_1d:
        on_circuit = load_runs(path, merge(overrides, {"qsvt": {"engine": "circuit"}}))
        cases |= {name: case for name, case in on_circuit.items() if len(case.grid.points) <= 1}
    return {name: _surveyed(case) for name, case in cases.items()}


def _as_estimate(cost: Cost) -> Estimate:
    return Estimate(memory=cost.memory, seconds=cost.seconds)


def _is_checkable(plan: Plan, most_states: int) -> bool:
    """Tell whether the plan has a QSVT run that the other engine can repeat."""
    route = plan.routes.get("qsvt")
    if route is None:
        return False
    if isinstance(route, CircuitRoute):  # the polynomial can repeat any circuit
        return True
    problem = plan.problem
    return (
        len(problem.shape) <= 1
        and problem.states <= most_states
        and problem.qubits <= CHECKED_QUBITS
        and problem.settings.qsvt.block_encoding != "series"
        and CircuitRoute(problem, "qsvt").rounding <= LARGEST_ROUNDING
    )


def _splits(plan: Plan, part_seconds: float) -> dict[str, Split]:
    """Find the methods that are worth splitting into parts of about `part_seconds` each."""
    splits = {}
    for method, route in plan.routes.items():
        if not isinstance(route, SectorsRoute):
            continue
        # A route's seconds are for ASSUMED_CORES, and a part has one core.
        count = route.parts(part_seconds / ASSUMED_CORES)
        if count > 1:
            cost = route.cost(count, threads=1)
            memory = cost.memory + variables_need(plan.problem.model).memory
            seconds = ASSUMED_CORES * cost.seconds
            splits[method] = Split(count=count, cost=Estimate(memory=memory, seconds=seconds))
    return splits


def _gathering_cost(problem: Problem, trajectory_bytes: int) -> Estimate:
    """Estimate the cost of making a trajectory from the finished parts of a run."""
    system_bytes = variables_need(problem.model).memory
    memory = BASE_BYTES + system_bytes + GATHERING_TRAJECTORIES * trajectory_bytes
    return Estimate(memory=memory, seconds=GATHERING_SECONDS)


def plan_run(run: SurveyedRun, engine_check: EngineCheck, part_seconds: float) -> RunPlan:
    """Choose the routes of a run's methods, and estimate all that its jobs will cost.

    Args:
        run: The run.
        engine_check: The config's settings for repeating it with the other engine.
        part_seconds: About how long each part of a run by sectors should take.

    Raises:
        KvnError: If a method cannot work, or would not fit. The message says what would.
    """
    plan = Plan(case_from(run), run["methods"])
    problem = plan.problem
    stored = {kind: _as_estimate(cost) for kind, cost in worth_storing(plan).items()}
    splits = _splits(plan, part_seconds)

    trajectory_bytes = FLOAT_BYTES * problem.clock.saved_count * problem.system.size
    costs = {method: _as_estimate(cost) for method, cost in plan.costs.items()}
    for method in splits:
        costs[method] = _gathering_cost(problem, trajectory_bytes)

    check = None
    check_needs_basis = False
    if _is_checkable(plan, engine_check.most_states):
        steps = engine_check.steps * problem.settings.time.save_every
        check = _as_estimate(CircuitRoute(problem, "qsvt").cost(steps))
        encoding = problem.encoding
        check_needs_basis = "eigenbasis" in encoding.stored_kinds and not encoding.small

    return RunPlan(
        costs=costs,
        splits=splits,
        large_state=problem.states > CACHED_STATES,
        # Runs with the same physics and times have the same classical solutions.
        classical_key=digest(problem.model.key, run["case"]["time"], problem.clock.dt),
        trajectory_bytes=trajectory_bytes,
        hamiltonian_key=hamiltonian_key(problem) if stored or check else "",
        stored=stored,
        check=check,
        check_needs_basis=check_needs_basis,
    )
