"""The circuit from elementary gates: its block, its whole runs, and amplitude estimation on it."""

from typing import Any

import numpy as np

from kvn_plasma import run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge
from kvn_plasma.output.qasm import whole_run
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.estimation import Estimation, PhaseEstimation, point, return_amplitudes
from kvn_plasma.qsvt.gates import run as run_gates
from kvn_plasma.qsvt.gates import width
from kvn_plasma.trajectory import case_of
from scripts.analysis.measures import fitted_order
from scripts.analysis.query_check import block_error, column_error
from scripts.job import Job, run_script


def changed(case: Case, changes: dict[str, Any]) -> Case:
    return resolve(merge(case.model_dump(exclude_none=True), changes))


def by_polynomial(case: Case) -> np.ndarray:
    return scaled_state(run_case(changed(case, {"qsvt": {"engine": "polynomial"}}), "qsvt"))[-1]


def run_whole(case: Case) -> dict[str, Any]:
    """The gate list that `kvn export` writes, run in Qulacs from |0…0⟩."""
    inputs = CircuitInputs(case)
    whole, problem = whole_run(inputs), inputs.problem
    counts = Counts.of(whole.gates, whole.qubits).unitary
    return {
        "order": case.kvn.order,
        "end": inputs.clock.duration,
        "alpha": inputs.stencil.alpha,
        "frobenius": problem.hamiltonian.frobenius_norm,
        "queries": whole.evolution.queries,
        "qubits": whole.qubits,
        "exported_qubits": counts.qubits,
        "gates": counts.gates,
        "toffoli": counts.toffoli,
        "block_error": block_error(problem.encoding),
        "difference": abs(whole.variables() - by_polynomial(case)).max() / problem.amplitude,
    }


def estimate(case: Case, variable: int, deepest: list[int], repeats: int) -> dict[str, Any]:
    """Qulacs gives the amplitudes that fix each outcome's probability, and the shots are drawn."""
    inputs, exact = CircuitInputs(case), by_polynomial(case)[variable]
    stencil, circuit = inputs.stencil, whole_run(inputs).evolution
    reader = Estimation(
        stencil.registers, inputs.vector, stencil.rescale, point(variable), circuit.gain
    )
    once, rng = reader.circuit(circuit.gates), np.random.default_rng(0)
    amplitudes, chance = (
        return_amplitudes(once, max(deepest)),
        abs(run_gates(once).get_amplitude(0)) ** 2,
    )
    queries, estimated, sampled = [], [], []
    for uses in deepest:
        phases = PhaseEstimation(uses, width(once))
        angles = rng.choice(phases.angles, repeats, p=phases.chances(amplitudes))
        estimated.append(reader.value(angles))
        sampled.append(reader.value(np.arcsin(np.sqrt(rng.binomial(uses, chance, repeats) / uses))))
        queries.append(uses * circuit.queries)
    errors = np.sqrt(np.square(np.array([estimated, sampled]) - exact).mean(axis=2))
    facts = {
        "exact": exact,
        "estimate": estimated[-1][0],
        "points": case.grid.points[0],
        "qubits": circuit.qubits,
        "repeats": repeats,
        "spread_over_priced": errors[0, -1] / (reader.slope * np.pi / (2 * deepest[-1])),
        "power": fitted_order(np.array(queries), errors[0]),
        "sampling_power": fitted_order(np.array(queries), errors[1]),
    }
    return {"facts": facts, "queries": queries, "estimation": errors[0], "sampling": errors[1]}


def main(job: Job) -> None:
    settings, runs = dict(job.params.settings), job.runs("quantum_stencil")
    cases = {name: case_of(run["rk4"]) for name, run in runs.items()}
    rows = [{"run": name, **run_whole(case)} for name, case in cases.items()]
    facts = {f"gates.{row['run']}.{key}": value for row in rows for key, value in row.items()}
    facts |= {
        f"gates.{key}": max(row[key] for row in rows) for key in ("block_error", "difference")
    }

    case_d = case_of(job.runs("case_d")["coherent"]["rk4"])
    cube = {"grid": {"points": [1024] * 3, "spacing": 1}, "kvn": {"background": "mean"}}
    for name, case in (("case_d", case_d), ("cube", changed(case_d, cube))):
        inputs = CircuitInputs(case)
        facts[f"gates.{name}.column_error"] = column_error(inputs.stencil, inputs.model)
        facts[f"gates.{name}.qubits"] = inputs.stencil.qubits

    small = {"grid": {"points": settings.pop("points")}, "qsvt": {"tolerance": 1e-4}}
    curves = estimate(changed(cases["case_b"], small), **settings)
    facts |= {f"estimation.{key}": value for key, value in curves.pop("facts").items()}
    job.write({"facts": facts, "tables": {"stencil_runs": rows}, **curves})


if __name__ == "__main__":
    run_script(main, globals())
