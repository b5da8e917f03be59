"""Read one field value from samples of a circuit, and work out how the shots needed scale."""

import json
from typing import Any

import numpy as np

from kvn_plasma import run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.core.encoding import sector_weights
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.qsvt.readout import Readout, shot_variance
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.plan import build_problem
from scripts.analysis.measures import fitted_order
from scripts.job import Job, run_script

ORDERS = (1, 2, 3, 4)
POINTS = (8, 16, 32, 64, 128, 256, 512)
RESCALES = np.logspace(-2, 2, 17)


def sampled(case: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    one_step = {"time": {"dt": settings["time"], "steps": 1}, "qsvt": {"truncation": "auto"}}
    resolved, variable = resolve(merge(case, one_step)), settings["variable"]
    problem = build_problem(resolved, ["qsvt"])
    circuit, (order, rescale) = (
        CircuitRoute(problem, "qsvt").circuit,
        (resolved.kvn.order, problem.rescale),
    )
    readout = Readout(problem.hamiltonian, circuit, problem.initial, variable)
    exact = scaled_state(run_case(resolved, "expm"))[-1, variable]
    shots, repeats = np.array(settings["shots"]), settings["repeats"]
    estimates = np.array(
        [
            [readout.estimate(n, k * repeats + r) for r in range(repeats)]
            for k, n in enumerate(shots)
        ]
    )
    error = np.sqrt(np.square(estimates - exact).mean(axis=1))
    norm_squared = sector_weights(problem.initial, order, rescale).sum()
    facts = {
        "exact": exact,
        "estimate": estimates[-1, 0],
        "shots": int(shots[-1]),
        "rms": error[-1],
        "slope": fitted_order(shots, error),
        "qubits": circuit.qubits,
    }
    facts |= {key: settings[key] for key in ("time", "repeats", "error")}
    return {
        "facts": {f"readout.{key}": value for key, value in facts.items()},
        "shots": shots,
        "error": error,
        "predicted": np.sqrt(shot_variance(exact, norm_squared, rescale, circuit.gain) / shots),
    }


def scaling(x: np.ndarray, order: int, rescale: float, error: float) -> tuple[float, float]:
    """The one-particle weight, and the shots for the largest variable after amplification."""
    weights = sector_weights(x, order, rescale)
    return weights[1] / weights.sum(), shot_variance(x.max(), weights.sum(), rescale, 1) / error**2


def main(job: Job) -> None:
    case = json.loads(job.runs("case_b")["m2_coherent"]["rk4"].attrs["case"])
    result, error = sampled(case, job.params.settings), job.params.settings["error"]
    grids = [resolve(merge(case, {"grid": {"points": n}})) for n in POINTS]
    states = [PlasmaModel(grid).initial_state for grid in grids]
    by_size = np.array([[scaling(x, m, 1.0, error) for x in states] for m in ORDERS])
    by_rescale = [[scaling(states[0], m, rescale, error) for rescale in RESCALES] for m in ORDERS]
    variables = np.array([len(x) for x in states])
    for order, curve in zip(ORDERS, by_size, strict=True):
        result["facts"][f"readout.m{order}.shots"] = curve[0, 1]
        result["facts"][f"readout.m{order}.power"] = fitted_order(variables[-2:], curve[-2:, 1])
    curves = {"variables": variables, "by_size": by_size, "rescales": RESCALES}
    job.write(result | curves | {"orders": ORDERS, "by_rescale": by_rescale})


if __name__ == "__main__":
    run_script(main, globals())
