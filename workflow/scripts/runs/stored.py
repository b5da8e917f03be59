"""Writes and finds what a case's jobs share, Hamiltonians and eigenbases, and the phases.

A file's *kind* is the name of its field in the library's `Stored`.
"""

from pathlib import Path

from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge
from kvn_plasma.case.validation import Document
from kvn_plasma.qsvt.eigenbasis import Eigenbasis
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.cost import Cost, matrix_cost
from kvn_plasma.routes.plan import Plan
from kvn_plasma.routes.problem import Problem, Stored
from planning.records import SurveyedRun

#: An H of more entries is not stored, since reading it takes about as long as building it again.
MOST_ENTRIES = 10**6


def case_from(run: SurveyedRun, **changes: Document) -> Case:
    """Make the case of a `run` that planning surveyed, with any `changes` to its sections."""
    return resolve(merge(run["case"], changes), run["source"], warned=run["warnings"])


def hamiltonian_key(problem: Problem) -> str:
    """Return the name of the files of a `problem`'s H, in the form GRID_mORDER_DIGEST.

    The digest is that of H's own terms, so that no run can be given another's.
    """
    grid = "x".join(str(points) for points in problem.shape)
    return f"{grid}_m{problem.settings.kvn.order}_{problem.hamiltonian.digest}"


def worth_storing(plan: Plan) -> dict[str, Cost]:
    """Return the cost of making each kind of file that is worth storing for a `plan`'s routes."""
    problem = plan.problem
    kinds = {kind for route in plan.routes.values() for kind in route.stored_kinds}
    costs = {}
    if "hamiltonian" in kinds and problem.hamiltonian.entries <= MOST_ENTRIES:
        costs["hamiltonian"] = matrix_cost(problem.hamiltonian)
    if "eigenbasis" in kinds:
        costs["eigenbasis"] = CircuitRoute(problem, "qsvt").cost(steps=1)
    return costs


def save_hamiltonian(problem: Problem, folder: Path) -> None:
    """Build a `problem`'s H, and write it into the `folder` under its key."""
    problem.hamiltonian.save(folder / f"{hamiltonian_key(problem)}.npz")


def save_eigenbasis(problem: Problem, folder: Path) -> None:
    """Diagonalise a `problem`'s H, and write the result into the `folder` under its key."""
    eigenbasis = Eigenbasis.of(problem.hamiltonian.matrix)
    eigenbasis.save(folder / f"{hamiltonian_key(problem)}.npz")


def save_phases(route: CircuitRoute, folder: Path) -> None:
    """Write the phases of a `route`'s polynomial into `folder`, for people to use.

    No job reads them, since they take little time to find.
    """
    series = route.problem.series
    route.phases.save(folder / f"tau{float(series.tau)!r}_R{series.truncation}.json")


def find_stored(key: str, folders: dict[str, Path]) -> Stored:
    """Find the files that exist for the H of this `key`, given the `folders` for each kind."""
    files = {kind: folder / f"{key}.npz" for kind, folder in folders.items()}
    return Stored(**{kind: path for kind, path in files.items() if path.exists()})
