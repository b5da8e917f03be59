"""Builds a case's Hamiltonians, and diagonalises those that its circuits need."""

from scripts.job import Job


def main(job: Job) -> None:
    """Fill the output folders `hamiltonian` and `eigenbasis`.

    The param `wanted` lists the kinds of file for the key of each H, and `runs` has a run for each.
    """
    job.output.hamiltonian.mkdir(exist_ok=True)
    job.output.eigenbasis.mkdir(exist_ok=True)
    if not job.params.wanted:
        print("No run of this case reads a stored Hamiltonian.")
        return

    # Loading the numerics takes longer than all the rest of a job that stores nothing.
    from kvn_plasma.routes.plan import build_problem
    from scripts.runs.stored import case_from, save_eigenbasis, save_hamiltonian

    for key, kinds in job.params.wanted.items():
        problem = build_problem(case_from(job.params.runs[key]))
        if "hamiltonian" in kinds:
            save_hamiltonian(problem, job.output.hamiltonian)
        if "eigenbasis" in kinds:
            save_eigenbasis(problem, job.output.eigenbasis)
        print(f"{key}: {problem.states} states, {problem.hamiltonian.entries} entries")
