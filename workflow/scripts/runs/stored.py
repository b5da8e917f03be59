"""The Hamiltonians, eigenbases and phases that a case's jobs share."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge
from kvn_plasma.qsvt.eigenbasis import Eigenbasis
from kvn_plasma.qsvt.phases import find_phases
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.cost import Cost, matrix_cost
from kvn_plasma.routes.plan import Plan
from kvn_plasma.routes.problem import Problem, Stored

#: A larger H fills the disk for nothing: building it takes about as long as reading it.
MOST_ENTRIES = 10**6


def case_from(run: dict[str, Any], **changes: Any) -> Case:
    return resolve(merge(run["case"], changes), run["source"], warned=run["warnings"])


def key_of(problem: Problem) -> str:
    """A name made from H's own terms, so that no run can be given another's."""
    grid = "x".join(map(str, problem.shape))
    return f"{grid}_m{problem.settings.kvn.order}_{problem.hamiltonian.digest}"


def worth_storing(plan: Plan) -> dict[str, Cost]:
    problem, costs = plan.problem, {}
    shares = {kind for route in plan.routes.values() for kind in route.shares}
    if "hamiltonian" in shares and problem.hamiltonian.entries <= MOST_ENTRIES:
        costs["hamiltonian"] = matrix_cost(problem.hamiltonian)
    if "eigenbasis" in shares:
        costs["eigenbasis"] = CircuitRoute(problem, "qsvt").cost(steps=1)
    return costs


def store(problem: Problem, kinds: Collection[str], folders: dict[str, Path]) -> None:
    key = key_of(problem)
    if "hamiltonian" in kinds:
        problem.hamiltonian.save(folders["hamiltonian"] / f"{key}.npz")
    if "eigenbasis" in kinds:
        Eigenbasis.of(problem.hamiltonian.matrix).save(folders["eigenbasis"] / f"{key}.npz")


def found(key: str, folders: dict[str, Path]) -> Stored:
    files = {kind: folder / f"{key}.npz" for kind, folder in folders.items()}
    return Stored(**{kind: path for kind, path in files.items() if path.exists()})


def with_phases(problem: Problem, stored: Stored, folder: Path) -> Stored:
    """They take little time to find, and are written out for people to use."""
    path = folder / f"tau{float(problem.series.tau)!r}_R{problem.series.truncation}.json"
    find_phases(problem.series).save(path)
    return stored._replace(phases=path)
