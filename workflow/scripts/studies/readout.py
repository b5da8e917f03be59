"""How many shots does it take to read one field value by sampling the circuit?

One value of Case B is sampled in Qulacs, and its error is compared with the predicted one. The
same formula then gives the shots for other orders, grids and Λ.
"""

import json
from typing import NamedTuple

import numpy as np

from kvn_plasma import run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.case.validation import Document
from kvn_plasma.core.encoding import level_weights
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.pricing.shots import shots_for
from kvn_plasma.qsvt.readout import Readout, shot_variance
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.plan import build_problem
from planning.topics.quantum import ReadoutSettings
from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.measures import fitted_order
from scripts.job import Job, run_script

#: Each m for which the shots are worked out.
ORDERS = (1, 2, 3, 4)
#: The points of each grid in the sweep over N, which is at Λ = 1.
POINTS = (8, 16, 32, 64, 128, 256, 512)
#: Each Λ in the sweep over Λ, which is on the coarsest of those grids.
RESCALES = np.logspace(-2, 2, 17)
#: The power of N is fitted to this many of the finest grids.
FINEST = 2


class Sampling(NamedTuple):
    """The error of a sampled value, against the shots."""

    facts: Facts
    #: The shots of one estimate.
    shots: np.ndarray
    #: The RMS error that was found with each.
    error: np.ndarray
    #: The standard error that `shot_variance` predicts.
    predicted: np.ndarray


class Effort(NamedTuple):
    """What it takes to read the largest variable of an encoded state."""

    #: The share of the state's squared norm that has one particle.
    one_particle_weight: float
    #: The shots, after amplitude amplification.
    shots: float


def _estimates(readout: Readout, shot_counts: np.ndarray, repeats: int) -> np.ndarray:
    """Sample estimates over (number of shots, repeat), each with a seed of its own."""
    estimates = []
    for number, shots in enumerate(shot_counts):
        seeds = range(number * repeats, (number + 1) * repeats)
        estimates.append([readout.estimate(shots, seed) for seed in seeds])
    return np.array(estimates)


def sample(keys: Document, settings: ReadoutSettings) -> Sampling:
    """Evolve the case with these `keys` by one polynomial in Qulacs, and sample one variable."""
    one_step = {"time": {"dt": settings.time, "steps": 1}, "qsvt": {"truncation": "auto"}}
    case = resolve(merge(keys, one_step))
    variable = settings.variable
    problem = build_problem(case, ["qsvt"])
    circuit = CircuitRoute(problem, "qsvt").circuit
    readout = Readout(problem.hamiltonian, circuit, problem.initial, variable)
    exact = scaled_state(run_case(case, "expm"))[-1, variable]

    shots = np.array(settings.shots)
    estimates = _estimates(readout, shots, settings.repeats)
    errors = np.sqrt(np.square(estimates - exact).mean(axis=1))
    norm_squared = level_weights(problem.initial, case.kvn.order, problem.rescale).sum()
    variance = shot_variance(exact, norm_squared, problem.rescale, circuit.gain)
    facts = {
        "exact": exact,
        "estimate": estimates[-1, 0],
        "shots": int(shots[-1]),
        "rms": errors[-1],
        "slope": fitted_order(shots, errors),
        "qubits": circuit.qubits,
        "time": settings.time,
        "repeats": settings.repeats,
        "error": settings.error,
    }
    return Sampling(facts, shots, errors, predicted=np.sqrt(variance / shots))


def effort(x: np.ndarray, order: int, rescale: float, error: float) -> Effort:
    """Work out what it takes to read the largest of the variables `x` to a standard `error`."""
    weights = level_weights(x, order, rescale)
    shots = shots_for(x, order, rescale, error, value=x.max())
    return Effort(one_particle_weight=weights[1] / weights.sum(), shots=shots)


def main(job: Job) -> None:
    """Write the sampled errors, and each order's `Effort` against the grid and against Λ."""
    settings = ReadoutSettings(**job.params.settings)
    error = settings.error
    case_b = json.loads(job.runs("case_b")["m2_coherent"]["rk4"].attrs["case"])
    sampling = sample(case_b, settings)

    cases = [resolve(merge(case_b, {"grid": {"points": points}})) for points in POINTS]
    states = [PlasmaModel(case).initial_state for case in cases]
    variables = [len(x) for x in states]
    facts = dict(sampling.facts)
    by_size = []
    by_rescale = []
    for order in ORDERS:
        efforts = [effort(x, order, 1.0, error) for x in states]
        shots = [on_grid.shots for on_grid in efforts]
        facts[f"m{order}.shots"] = shots[0]
        facts[f"m{order}.power"] = fitted_order(variables[-FINEST:], shots[-FINEST:])
        by_size.append(efforts)
        by_rescale.append([effort(states[0], order, rescale, error) for rescale in RESCALES])

    job.write(
        {
            "facts": prefixed("readout", facts),
            "shots": sampling.shots,
            "error": sampling.error,
            "predicted": sampling.predicted,
            "variables": variables,
            "by_size": by_size,
            "rescales": RESCALES,
            "orders": ORDERS,
            "by_rescale": by_rescale,
        }
    )


if __name__ == "__main__":
    run_script(main, globals())
