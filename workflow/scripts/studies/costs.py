"""What the paper's cases would cost by its own counts, and those counts against real circuits."""

from collections.abc import Iterator
from typing import Any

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
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.routes.plan import build_problem
from kvn_plasma.routes.problem import Problem
from kvn_plasma.trajectory import case_of
from scripts.job import Job, run_script


def problems(job: Job, case: str) -> Iterator[tuple[str, Problem]]:
    for name, trajectories in job.runs(case).items():
        if "reencode" not in name:
            yield name, build_problem(case_of(trajectories["rk4"]))


def lemma(problem: Problem) -> dict[str, float]:
    """The sparse-access block encoding as Qulacs runs it, against H/α."""
    encoding, states = problem.encoding, problem.states
    query, block = encoding.query(), []
    for unit in np.eye(states):
        state = loaded_state(unit, encoding.system_qubits, encoding.ancillas)
        apply([query], state)
        block.append(zero_branch(state, encoding.system_qubits)[:states])
    expected = 1j * problem.hamiltonian.matrix.toarray() / problem.encoding.alpha
    return {
        "block_error": abs(np.transpose(block) - expected).max(),
        "sparsity": Sparsity.of(problem.hamiltonian.matrix).entries,
        "ancillas": encoding.ancillas,
        "stated_ancillas": encoding.system_qubits + 3,
    }


def against_the_lemma(problem: Problem) -> dict[str, float]:
    """The true sparsity over the paper's bound s, and each encoding's α over the s·A_max that
    its complexity lemma assumes. Appendix C's circuit has s² in place of s."""
    system, order = problem.system, problem.settings.kvn.order
    coupling = max(
        abs(couplings).max() / problem.rescale ** (indices.shape[1] - 2)
        for indices, couplings in system.sets
    )
    bound = sparsity_bound(order, system.connectivity, system.degree, coupling)
    counted, assumed = Sparsity.of(problem.hamiltonian.matrix), bound.entries * bound.largest
    return {
        "sparsity.share": counted.entries / bound.entries,
        "alpha.stencil.share": Stencil(problem.lattice, order, problem.rescale).alpha / assumed,
        "alpha.sparse_access.share": counted.alpha / assumed,
        "alpha.sparse_access_stated.share": bound.alpha / assumed,
    }


def gate_counts(name: str, problem: Problem) -> Iterator[dict[str, Any]]:
    sparse, phases = problem.encoding, find_phases(problem.series)
    dense = EigenbasisEncoding(problem.hamiltonian, problem.encoding.alpha)
    truncation = problem.series.truncation
    for kind, encoding, swaps in (
        ("eigenbasis", dense, 0),
        ("sparse_access", sparse, sparse.qubits // 2),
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
                "queries_formula": (2 * truncation + 1) * (3 if amplify else 1),
                "gates": counted_gates(circuit.gates),
                "gates_formula": predicted_gates(truncation, encoding.ancillas, swaps, amplify),
            }


def main(job: Job) -> None:
    facts = {f"costs.{key}": value for key, value in job.params.settings.items()}
    costs, shares = [], []
    counts: list[dict[str, Any]] = []
    for case in ("case_a", "case_b", "case_c", "case_d"):
        for name, problem in problems(job, case):
            label = f"{case[-1].upper()} {name.split('_')[0] if '_' in name else ''}".strip()
            for row in resources(problem, job.params.settings["error"]):
                costs.append({"case": label, **row._asdict()})
                facts[f"costs.{case}.{name}.{row.normalization}.queries"] = row.queries
            if case != "case_a":  # the bounds are for nonlinear terms
                shares.append(against_the_lemma(problem))
    facts |= {key: max(share[key] for share in shares) for key in shares[0]}
    for name, problem in problems(job, "quantum_sparse_access"):
        facts |= {f"lemma.{name}.{key}": value for key, value in lemma(problem).items()}
        counts += gate_counts(name, problem)
    for key in ("queries", "gates"):
        facts[f"costs.{key}_mismatch"] = max(
            abs(row[key] - row[f"{key}_formula"]) for row in counts
        )
    job.write({"facts": facts, "tables": {"resources": costs, "gate_counts": counts}})


if __name__ == "__main__":
    run_script(main, globals())
