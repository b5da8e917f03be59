"""Does the method carry over to equations other than the plasma's?

Each example with equations of its own gets KvN's error, a circuit run in Qulacs, and a price.
paper/equations.typ reports the result.
"""

import warnings

import numpy as np
import xarray as xr

from kvn_plasma import KvnWarning, load_case, run_case, scaled_state
from kvn_plasma.accuracy.error_budget import references_for
from kvn_plasma.accuracy.observable import reading_of
from kvn_plasma.case.advice import Keys
from kvn_plasma.case.model import Case
from kvn_plasma.case.validation import Document
from kvn_plasma.models import model_of
from kvn_plasma.output.qasm import whole_run
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import end_to_end
from scripts.analysis.changed import changed
from scripts.analysis.facts import prefixed, without_none
from scripts.analysis.least_rescale import with_smallest_rescale
from scripts.analysis.measures import largest_error
from scripts.job import Job, run_script
from scripts.tables.columns import Row


def _linear_run(case: Case, run: xr.Dataset) -> xr.Dataset:
    """Run the linear model, which is m = 1, of a case whose own `run` is given.

    Equations with no linear term leave the fields as they start.
    """
    templates = model_of(case).lattice.templates
    has_linear_term = any(len(template.fields) == 2 for template in templates)
    if has_linear_term:
        return run_case(case.replaced(kvn={"order": 1}))
    always_the_first = np.zeros(run.sizes["time"], int)
    return run.isel(time=always_the_first).assign_coords(time=run["time"])


def in_qulacs(case: Case) -> Row:
    """Run the case's whole circuit from |0…0⟩, and compare its fields with those of `expm`.

    The difference is over the largest change of a variable during the run.
    """
    inputs = CircuitInputs(case)
    x = scaled_state(run_case(case))
    circuit = whole_run(inputs)
    model = inputs.model
    found = circuit.variables() + model.uniform(model.background)
    largest_change = abs(x[-1] - x[0]).max()
    return {
        "run_points": model.cells if model.shape else None,
        "run_order": case.kvn.order,
        "run_end": inputs.clock.duration,
        "run_qubits": circuit.qubits,
        "difference": abs(found - x[-1]).max() / largest_change,
    }


def examine(case: Case, smaller: Keys, error: float, rescale_error: float) -> Row:
    """Measure, run and price one example.

    The priced number is the first field, or on a grid that field's longest Fourier mode.

    Args:
        case: The example.
        smaller: The keys that shrink it until Qulacs can run its circuit.
        error: The readout's standard error, as a share of the number's largest size.
        rescale_error: The relative error of the fields that Λ may cause.
    """
    observable: Document = {"field": case.fields[0]}
    if case.grid.points:
        observable["mode"] = [1]
    case = changed(case, {"observable": observable})
    case = with_smallest_rescale(case, largest_error, rescale_error)
    model = model_of(case)
    run = run_case(case)
    truth = run_case(case, "spectral")
    size = references_for(case, run).size
    assert size
    cost = end_to_end(case, reading_of(model), error * size)
    return {
        "points": model.cells if model.shape else None,
        "order": case.kvn.order,
        "rescale": case.kvn.rescale,
        "end": float(run["time"][-1]),
        "linear_error": largest_error(_linear_run(case, run), truth),
        "total_error": largest_error(run, truth),
        **in_qulacs(changed(case, smaller)),
        "logical_qubits": cost.logical_qubits,
        "toffoli": float(cost.toffoli),
        "seconds": cost.seconds,
    }


def main(job: Job) -> None:
    """Write a row and its facts for each example, and the extremes over all of them."""
    settings = job.params.settings
    warnings.simplefilter("ignore", KvnWarning)  # they guess at errors that are measured here
    facts = {"error": settings["error"], "rescale_error": settings["rescale_error"]}
    rows = []
    for path in job.input.files:
        name = path.stem
        case = changed(load_case(path), settings["overrides"].get(name, {}))
        smaller = settings["in_qulacs"].get(name, {})
        row = examine(case, smaller, settings["error"], settings["rescale_error"])
        facts |= prefixed(name, without_none(row))
        rows.append({"example": name, **row})
    for column in ("difference", "total_error", "seconds"):
        facts[f"most_{column}"] = max(row[column] for row in rows)
    facts["least_seconds"] = min(row["seconds"] for row in rows)
    job.write({"facts": prefixed("equations", facts), "tables": {"equations": rows}})


if __name__ == "__main__":
    run_script(main, globals())
