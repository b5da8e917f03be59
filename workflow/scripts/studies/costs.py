"""What would the paper's cases cost by its own counts, and do those counts fit real circuits?

The counts are those of the paper's Sec. III B, whose Lemma 2 gives the complexity, and of the
sparse-access block encoding in its Appendix C. They take the oracles as free.
"""

from collections.abc import Iterator

import numpy as np

from kvn_plasma.pricing.free_oracles import (
    counted_gates,
    predicted_gates,
    resources,
    sparsity_bound,
)
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.encodings.eigenbasis import EigenbasisEncoding
from kvn_plasma.qsvt.encodings.sparse_access import Sparsity
from kvn_plasma.qsvt.gates import apply, loaded_state, zero_branch
from kvn_plasma.qsvt.phases import find_phases
from kvn_plasma.qsvt.series import query_count
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.routes.plan import build_problem
from kvn_plasma.routes.problem import Problem
from kvn_plasma.trajectory import case_of
from scripts.analysis.facts import Facts, prefixed
from scripts.job import Job, run_script
from scripts.tables.columns import Row


def _coherent_problems(job: Job, case: str) -> Iterator[tuple[str, Problem]]:
    """Yield the name and the problem of each run of a case that does not re-encode."""
    for name, run in job.runs(case).items():
        if "reencode" not in name:
            yield name, build_problem(case_of(run["rk4"]))


def sparse_access_facts(problem: Problem) -> Facts:
    """Run Appendix C's block encoding in Qulacs, and compare it with what the paper states.

    That is the block H/α, with w + 3 ancillas for the w qubits of the system.
    """
    encoding = problem.encoding
    query = encoding.query()
    columns = []
    for basis_state in np.eye(problem.states):
        state = loaded_state(basis_state, encoding.system_qubits, encoding.ancillas)
        apply([query], state)
        columns.append(zero_branch(state, encoding.system_qubits)[: problem.states])
    block = np.transpose(columns)
    # The stored matrix is the real -iH.
    expected = 1j * problem.hamiltonian.matrix.toarray() / encoding.alpha
    return {
        "block_error": abs(block - expected).max(),
        "sparsity": Sparsity.of(problem.hamiltonian.matrix).entries,
        "ancillas": encoding.ancillas,
        "stated_ancillas": encoding.system_qubits + 3,
    }


def _largest_coupling(problem: Problem) -> float:
    """Return η of Lemma 2, in which the couplings of a set of d variables are over Λ^(d - 2)."""
    by_set_size = []
    for sets in problem.system.sets:
        set_size = sets.indices.shape[1]
        by_set_size.append(abs(sets.couplings).max() / problem.rescale ** (set_size - 2))
    return max(by_set_size)


def shares_of_lemma(problem: Problem) -> Facts:
    """Compare the sparsity and each encoding's α with what the paper's Lemma 2 assumes.

    The true sparsity is over the paper's bound s, and each α is over the lemma's s·A_max.
    Appendix C's circuit has s² in place of s.
    """
    system = problem.system
    order = problem.settings.kvn.order
    bound = sparsity_bound(order, system.connectivity, system.degree, _largest_coupling(problem))
    assumed_alpha = bound.entries * bound.largest
    counted = Sparsity.of(problem.hamiltonian.matrix)
    stencil = Stencil(problem.lattice, order, problem.rescale)
    return {
        "sparsity.share": counted.entries / bound.entries,
        "alpha.stencil.share": stencil.alpha / assumed_alpha,
        "alpha.sparse_access.share": counted.alpha / assumed_alpha,
        "alpha.sparse_access_stated.share": bound.alpha / assumed_alpha,
    }


def gate_counts(name: str, problem: Problem) -> Iterator[Row]:
    """Count the queries and two-qubit gates of real circuits, beside the formulas for them.

    Args:
        name: The run's name, for the table.
        problem: A problem whose block encoding is `sparse_access`.

    Yields:
        A row for each of two encodings, without and with amplitude amplification.
    """
    sparse_access = problem.encoding
    phases = find_phases(problem.series)
    eigenbasis = EigenbasisEncoding(problem.hamiltonian, sparse_access.alpha)
    truncation = problem.series.truncation
    for kind, encoding, swaps in (
        ("eigenbasis", eigenbasis, 0),
        ("sparse_access", sparse_access, sparse_access.qubits // 2),
    ):
        for amplify in (False, True):
            circuit = Circuit(encoding, phases, amplify)
            yield {
                "run": name,
                "block_encoding": kind,
                "amplified": "yes" if amplify else "no",
                "qubits": circuit.qubits,
                "truncation": truncation,
                "queries": circuit.queries,
                "queries_formula": query_count(truncation, amplify),
                "gates": counted_gates(circuit.gates),
                "gates_formula": predicted_gates(truncation, encoding.ancillas, swaps, amplify),
            }


def _label(letter: str, run: str) -> str:
    """Name a run for the table, such as "B m2" for "m2_coherent", or "D" for "coherent"."""
    variant, underscore, _ = run.partition("_")
    return f"{letter.upper()} {variant}" if underscore else letter.upper()


def _paper_cases(job: Job, error: float) -> tuple[Facts, list[Row]]:
    """Count the resources of the paper's cases, and find their largest `shares_of_lemma`."""
    facts: Facts = {}
    rows = []
    shares = []
    for letter in "abcd":
        for name, problem in _coherent_problems(job, f"case_{letter}"):
            for cost in resources(problem, error):
                rows.append({"case": _label(letter, name), **cost._asdict()})
                facts[f"costs.case_{letter}.{name}.{cost.normalization}.queries"] = cost.queries
            if letter != "a":  # the bounds are for nonlinear terms
                shares.append(shares_of_lemma(problem))
    for key in shares[0]:
        facts[key] = max(share[key] for share in shares)
    return facts, rows


def _real_circuits(job: Job) -> tuple[Facts, list[Row]]:
    """Check the block encoding and the formulas for the counts, on circuits that Qulacs can run."""
    facts: Facts = {}
    rows: list[Row] = []
    for name, problem in _coherent_problems(job, "quantum_sparse_access"):
        facts |= prefixed(f"lemma.{name}", sparse_access_facts(problem))
        rows += gate_counts(name, problem)
    for count in ("queries", "gates"):
        mismatches = [abs(row[count] - row[f"{count}_formula"]) for row in rows]
        facts[f"costs.{count}_mismatch"] = max(mismatches)
    return facts, rows


def main(job: Job) -> None:
    """Write the tables of the cases' resources and of the circuits' counts, with their facts."""
    settings = job.params.settings
    case_facts, case_rows = _paper_cases(job, settings["error"])
    circuit_facts, circuit_rows = _real_circuits(job)
    facts = {**prefixed("costs", settings), **case_facts, **circuit_facts}
    job.write({"facts": facts, "tables": {"resources": case_rows, "gate_counts": circuit_rows}})


if __name__ == "__main__":
    run_script(main, globals())
