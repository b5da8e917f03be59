"""Repeats a QSVT run with the other engine, and fails if the two differ."""

from pathlib import Path
from typing import NamedTuple

import xarray as xr

from kvn_plasma import KvnError, scaled_state
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.plan import build_problem
from kvn_plasma.routes.problem import Stored
from kvn_plasma.simulate import simulate
from planning.records import SurveyedRun
from scripts.runs.stored import case_from

#: Whatever the tolerance, the engines may differ by this many times the circuit's rounding error
#: in one step.
ROUNDING_MARGIN = 100


class EngineComparison(NamedTuple):
    """The outcome of one run's engine check. Its fields are columns of the table `engines`."""

    #: The engine that made the run's trajectory.
    engine: str
    qubits: int
    steps_compared: int
    #: The largest difference in any variable over those steps, over the largest initial variable.
    difference: float
    #: How far the block encoding is from a Hermitian unitary.
    unitarity_defect: float


def compare_engines(
    trajectory: xr.Dataset, run: SurveyedRun, basis: Path | None, steps: int, tolerance: float
) -> EngineComparison:
    """Repeat a run with the engine that did not make its trajectory, and compare the two.

    Args:
        trajectory: The run's trajectory by `qsvt`.
        run: The run.
        basis: The file of its H's eigenbasis, if another job has found that.
        steps: How many saved steps must agree. The circuit repeats only these.
        tolerance: The largest relative difference that passes.

    Raises:
        KvnError: If the engines differ by more in those steps.
    """
    engine = trajectory.attrs["engine"]
    if engine == "circuit":
        other_engine = "polynomial"  # which can afford the whole run
    else:
        other_engine = "circuit"
        trajectory = trajectory.head(time=steps + 1)
    last_step = int(trajectory["step"][-1])
    case = case_from(run, qsvt={"engine": other_engine}, time={"steps": last_step})
    stored = Stored(eigenbasis=basis)

    x = scaled_state(trajectory)
    repeated_x = scaled_state(simulate(case, "qsvt", stored))
    amplitude = abs(x[0]).max() or 1
    difference = abs(repeated_x - x) / amplitude

    problem = build_problem(case, [], stored)
    allowed = max(tolerance, ROUNDING_MARGIN * CircuitRoute(problem, "qsvt").rounding)
    early_difference = difference[: steps + 1].max()
    if not early_difference <= allowed:  # NaN fails too
        raise KvnError(
            f"{run['source']}: qsvt.engine: the circuit and the polynomial differ by "
            f"{early_difference:.1e} in the first steps. Lower time.save_every, or raise "
            "engine_check.tolerance."
        )
    return EngineComparison(
        engine=engine,
        qubits=int(trajectory.attrs["qubits"]),
        steps_compared=last_step,
        difference=difference.max(),
        unitarity_defect=problem.encoding.defect(),
    )
