"""Does the circuit from elementary gates give the right fields, and read them as it is priced?

Small cases are run whole in Qulacs, one query is checked on grids that no simulator reaches, and
amplitude estimation is simulated. paper/quantum.typ reports the result.
"""

from typing import NamedTuple

import numpy as np

from kvn_plasma import run_case, scaled_state
from kvn_plasma.case.advice import Keys
from kvn_plasma.case.model import Case
from kvn_plasma.output.qasm import whole_run
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.estimation import Estimation, PhaseEstimation, point, return_amplitudes
from kvn_plasma.qsvt.gates import run as run_gates
from kvn_plasma.qsvt.gates import width
from kvn_plasma.trajectory import case_of
from scripts.analysis.changed import changed
from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.measures import fitted_order
from scripts.analysis.query_check import block_error, column_error
from scripts.job import Job, run_script
from scripts.tables.columns import Row

#: The keys that put Case D on 1024³ cells, with a background.
CUBE: Keys = {"grid": {"points": [1024] * 3, "spacing": 1}, "kvn": {"background": "mean"}}
#: The polynomial's tolerance in the circuit on which amplitude estimation is simulated.
ESTIMATION_TOLERANCE = 1e-4


class ReadoutErrors(NamedTuple):
    """The RMS error of two ways to read one variable, against the work that they take."""

    facts: Facts
    #: The queries of one estimate, over all its uses of the circuit.
    queries: list[int]
    #: The error of amplitude estimation at each.
    estimation: np.ndarray
    #: The error of sampling, with one shot for each use.
    sampling: np.ndarray


def _by_polynomial(case: Case) -> np.ndarray:
    """Give the final variables by the QSVT polynomial, applied as a matrix."""
    run = run_case(changed(case, {"qsvt": {"engine": "polynomial"}}), "qsvt")
    return scaled_state(run)[-1]


def run_whole(case: Case) -> Row:
    """Run the gates that `kvn export` writes in Qulacs from |0…0⟩, and count and check them."""
    inputs = CircuitInputs(case)
    whole = whole_run(inputs)
    problem = inputs.problem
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
        "difference": abs(whole.variables() - _by_polynomial(case)).max() / problem.amplitude,
    }


def _rms_errors(estimates: list[np.ndarray], exact: float) -> np.ndarray:
    """Take the RMS error over the repeats, of `estimates` over (number of uses, repeat)."""
    return np.sqrt(np.square(np.array(estimates) - exact).mean(axis=1))


def readout_errors(case: Case, variable: int, use_counts: list[int], repeats: int) -> ReadoutErrors:
    """Simulate amplitude estimation of one variable, and plain sampling with as many queries.

    Qulacs gives the amplitudes that fix each outcome's probability, and the outcomes are drawn.

    Args:
        case: A case that is small enough for Qulacs.
        variable: The number of the variable that is read.
        use_counts: The uses of the circuit in one estimate, ascending.
        repeats: How many estimates are drawn for each.
    """
    inputs = CircuitInputs(case)
    exact = _by_polynomial(case)[variable]
    stencil = inputs.stencil
    evolution = whole_run(inputs).evolution
    reader = Estimation(
        stencil.registers, inputs.vector, stencil.rescale, point(variable), evolution.gain
    )
    one_use = reader.circuit(evolution.gates)
    amplitudes = return_amplitudes(one_use, max(use_counts))
    # This is sin²θ, for the angle θ that gives the variable.
    chance_of_zeros = abs(run_gates(one_use).get_amplitude(0)) ** 2

    rng = np.random.default_rng(0)
    estimated = []
    sampled = []
    for uses in use_counts:
        phase_estimation = PhaseEstimation(uses, width(one_use))
        chances = phase_estimation.chances(amplitudes)
        angles = rng.choice(phase_estimation.angles, repeats, p=chances)
        estimated.append(reader.value(angles))
        share_of_zeros = rng.binomial(uses, chance_of_zeros, repeats) / uses
        sampled.append(reader.value(np.arcsin(np.sqrt(share_of_zeros))))

    queries = [uses * evolution.queries for uses in use_counts]
    estimation_errors = _rms_errors(estimated, exact)
    sampling_errors = _rms_errors(sampled, exact)
    # A price takes the standard error of θ as π/(2·uses).
    priced_error = reader.slope * np.pi / (2 * use_counts[-1])
    facts = {
        "exact": exact,
        "estimate": estimated[-1][0],
        "points": case.grid.points[0],
        "qubits": evolution.qubits,
        "repeats": repeats,
        "spread_over_priced": estimation_errors[-1] / priced_error,
        "power": fitted_order(queries, estimation_errors),
        "sampling_power": fitted_order(queries, sampling_errors),
    }
    return ReadoutErrors(facts, queries, estimation_errors, sampling_errors)


def _large_grid_facts(case: Case) -> Facts:
    """Check one query of a circuit that is too wide for Qulacs."""
    inputs = CircuitInputs(case)
    return {
        "column_error": column_error(inputs.stencil, inputs.model),
        "qubits": inputs.stencil.qubits,
    }


def main(job: Job) -> None:
    """Write the table of whole runs, the checks on large grids, and the readout's errors."""
    settings = job.params.settings
    cases = {name: case_of(run["rk4"]) for name, run in job.runs("quantum_stencil").items()}
    rows = [{"run": name, **run_whole(case)} for name, case in cases.items()]
    facts: Facts = {}
    for row in rows:
        facts |= prefixed(f"gates.{row['run']}", row)
    for column in ("block_error", "difference"):
        facts[f"gates.{column}"] = max(row[column] for row in rows)

    case_d = case_of(job.runs("case_d")["coherent"]["rk4"])
    facts |= prefixed("gates.case_d", _large_grid_facts(case_d))
    facts |= prefixed("gates.cube", _large_grid_facts(changed(case_d, CUBE)))

    small = {"grid": {"points": settings["points"]}, "qsvt": {"tolerance": ESTIMATION_TOLERANCE}}
    small_case = changed(cases["case_b"], small)
    errors = readout_errors(
        small_case, settings["variable"], settings["deepest"], settings["repeats"]
    )
    facts |= prefixed("estimation", errors.facts)
    job.write(
        {
            "facts": facts,
            "tables": {"stencil_runs": rows},
            "queries": errors.queries,
            "estimation": errors.estimation,
            "sampling": errors.sampling,
        }
    )


if __name__ == "__main__":
    run_script(main, globals())
