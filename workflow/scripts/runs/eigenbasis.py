"""Diagonalises one Hamiltonian, for the engine checks that share it."""

from kvn_plasma.routes.plan import build_problem
from scripts.job import Job
from scripts.runs.stored import case_from, save_eigenbasis


def main(job: Job) -> None:
    """Write the eigenbasis of the H of the param `run` to the output `basis`."""
    problem = build_problem(case_from(job.params.run))
    save_eigenbasis(problem, job.output.basis.parent)
