"""The examples with equations of their own: KvN's error, a circuit run in Qulacs, and a price."""

import json
import warnings
from typing import Any

import numpy as np
import xarray as xr

from kvn_plasma import KvnWarning, load_case, run_case, scaled_state
from kvn_plasma.accuracy.error_budget import references_for
from kvn_plasma.accuracy.observable import reading_of
from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge
from kvn_plasma.models import model_of
from kvn_plasma.output.qasm import whole_run
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import end_to_end
from scripts.analysis.least_rescale import at_least_rescale
from scripts.analysis.measures import largest_error
from scripts.job import Job, run_script

Row = dict[str, Any]


def changed(case: Case, keys: Row) -> Case:
    return resolve(merge(json.loads(case.to_json()), keys))


def linear_run(case: Case, like: xr.Dataset) -> xr.Dataset:
    """At m = 1. Equations with no linear term leave the fields as they start."""
    if any(len(template.fields) == 2 for template in model_of(case).lattice.templates):
        return run_case(case.replaced(kvn={"order": 1}))
    return like.isel(time=np.zeros(like.sizes["time"], int)).assign_coords(time=like["time"])


def in_qulacs(case: Case) -> Row:
    """The whole circuit from |0…0⟩. Its distance from `expm` is over how far the state moves."""
    inputs, x = CircuitInputs(case), scaled_state(run_case(case))
    circuit, model = whole_run(inputs), inputs.model
    found = circuit.variables() + model.uniform(model.background)
    return {
        "run_points": model.cells if model.shape else None,
        "run_order": case.kvn.order,
        "run_end": inputs.clock.duration,
        "run_qubits": circuit.qubits,
        "difference": abs(found - x[-1]).max() / abs(x[-1] - x[0]).max(),
    }


def examine(case: Case, smaller: Row, settings: Row) -> Row:
    """The priced number is the first field, or its longest Fourier mode."""
    mode = {"mode": [1]} if case.grid.points else {}
    case = changed(case, {"observable": {"field": case.fields[0], **mode}})
    case = at_least_rescale(case, largest_error, settings["rescale_error"])
    model, run = model_of(case), run_case(case)
    truth = run_case(case, "spectral")
    size = references_for(case, run).size
    assert size
    cost = end_to_end(case, reading_of(model), settings["error"] * size)
    return {
        "points": model.cells if model.shape else None,
        "order": case.kvn.order,
        "rescale": case.kvn.rescale,
        "end": float(run["time"][-1]),
        "linear_error": largest_error(linear_run(case, run), truth),
        "total_error": largest_error(run, truth),
        **in_qulacs(changed(case, smaller)),
        "logical_qubits": cost.logical_qubits,
        "toffoli": float(cost.toffoli),
        "seconds": cost.seconds,
    }


def main(job: Job) -> None:
    settings = job.params.settings
    warnings.simplefilter("ignore", KvnWarning)  # they guess at errors that are measured here
    facts, rows = {key: settings[key] for key in ("error", "rescale_error")}, []
    for path in job.input.files:
        case = changed(load_case(path), settings["overrides"].get(path.stem, {}))
        row = examine(case, settings["in_qulacs"].get(path.stem, {}), settings)
        facts |= {f"{path.stem}.{key}": value for key, value in row.items() if value is not None}
        rows.append({"example": path.stem, **row})
    for key in ("difference", "total_error", "seconds"):
        facts[f"most_{key}"] = max(row[key] for row in rows)
    facts["least_seconds"] = min(row["seconds"] for row in rows)
    facts = {f"equations.{name}": value for name, value in facts.items()}
    job.write({"facts": facts, "tables": {"equations": rows}})


if __name__ == "__main__":
    run_script(main, globals())
