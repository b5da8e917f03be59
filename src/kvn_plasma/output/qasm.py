"""The whole run as OpenQASM 2, with a JSON file beside it that says how to read the fields."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, warn
from kvn_plasma.models import Model
from kvn_plasma.output.qasm_text import _program
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import evolution_counts
from kvn_plasma.pricing.task import shortened
from kvn_plasma.qsvt.elementary.lowering import Counts
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.qsvt.series import checked_series
from kvn_plasma.qsvt.vectors import Values
from kvn_plasma.qsvt.whole_run import WholeRun
from kvn_plasma.support.files import atomic, write_text

#: Each of these limits keeps an export to about a minute and a few hundred MB.
MOST_VARIABLES, MOST_VALUES, MOST_GATES, MOST_TRUNCATION = 2**22, 2**17, 10**7, 2500
LARGEST_ROUNDING = 1e-7
#: What is cut short may move an observable by this share of its size, down to rounding.
NUMBER_TOLERANCE, LEAST_TOLERANCE = 1e-3, 1e-15
PRICE = "`kvn resources` prices it at any size."


def _tolerance(inputs: CircuitInputs, reading: Reading | None, size: float | None) -> float:
    """`qsvt.tolerance`, or less where that share of the state would hide the observable."""
    tolerance = inputs.case.qsvt.tolerance
    if reading is None or size is None or inputs.model.size > MOST_VARIABLES:
        return tolerance
    _, weights = reading.weights(inputs.model.shape)
    share = size / (float(np.linalg.norm(weights)) * inputs.norm)
    return min(tolerance, max(NUMBER_TOLERANCE * share, LEAST_TOLERANCE))


def whole_run(inputs: CircuitInputs, tolerance: float | None = None) -> WholeRun:
    """The case as one coherent polynomial, to a `tolerance` unless it is a single step.

    Any Fourier series that is cut short has that tolerance too. By default it is `qsvt.tolerance`.
    """
    clock, qsvt, norm = inputs.clock, inputs.case.qsvt, inputs.norm
    tolerance = tolerance or qsvt.tolerance
    fits = inputs.model.size <= MOST_VARIABLES
    waves = shortened(inputs, tolerance * norm) if fits else None
    if not fits or (not waves and inputs.nonzero > MOST_VALUES):
        raise KvnError(
            f"grid.points: a circuit for {inputs.model.size:,} variables is too large to write. "
            f"Use fewer points. {PRICE}"
        )
    vector = waves or inputs.vector
    stencil = inputs.stencil.within(tolerance * norm / clock.duration, vector.peak)
    truncation = qsvt.truncation if clock.method_steps == 1 else "auto"
    series = checked_series(stencil.alpha * clock.duration, truncation, tolerance)
    gates = evolution_counts(stencil, series.truncation, qsvt.amplify).gates
    if gates > MOST_GATES or series.truncation > MOST_TRUNCATION:
        raise KvnError(
            f"time: one polynomial to t = {clock.duration:g} has R = {series.truncation:,} and "
            f"{gates:,} gates, past the limits of {MOST_TRUNCATION:,} and {MOST_GATES:,}. "
            f"Shorten the run. {PRICE}"
        )
    return WholeRun(stencil, vector, series, qsvt.amplify)


def _scales(model: Model) -> dict[str, Any]:
    """A number for each row of the variables, or a list over the cells where it varies."""
    rows = model.scales.reshape(len(model.variables), -1)
    scales = (row.tolist() if np.ptp(row) else float(row[0]) for row in rows)
    return dict(zip(model.variables, scales, strict=True))


def _observable(reading: Reading, shape: tuple[int, ...]) -> dict[str, Any]:
    variables, weights = reading.weights(shape)
    return {
        "variables": variables.tolist(),
        "real": weights.real.tolist(),
        "imag": weights.imag.tolist(),
        "constant": [reading.constant.real, reading.constant.imag],
    }


def write_circuit(
    case: Case, path: Path, reading: Reading | None = None, size: float | None = None
) -> None:
    """The circuit and its key. `size` is the largest that the number of any `reading` reaches."""
    inputs, key = CircuitInputs(case), path.with_suffix(".json")
    if key.is_file():
        with key.open("rb") as existing:
            if not existing.read(20).startswith(b'{"vacuum"'):
                raise KvnError(f"{key}: exists, and is not an export's. Choose another --output.")
    run = whole_run(inputs, _tolerance(inputs, reading, size))
    if inputs.clock.readouts > 1:
        warn("a circuit cannot re-encode, so this is the run under kvn.protocol: coherent.")
    if (rounding := 1e-16 * run.norm) > LARGEST_ROUNDING:
        warn(
            f"the vacuum is so small a part of this state that a simulator would give the fields "
            f"only to about {rounding:.0e}. Lower kvn.rescale."
        )
    counts, model = Counts.of(run.gates, run.qubits), inputs.model
    contents = {
        "vacuum": 0,
        "scale": run.scale,
        "time": inputs.clock.duration,
        "fields": model.variables,
        "points": model.shape,
        "scales": _scales(model),
        "background": model.background,
        "indirect": model.indirect,
        "preparation": "general" if isinstance(run.vector, Values) else "fourier",
        "queries": run.evolution.queries,
        "counts": {kind: n for kind, n in counts.unitary._asdict().items() if kind != "measured"},
        "priced": counts._asdict(),
        "readout": run.readout,
    }
    if reading is not None:
        contents["observable"] = _observable(reading, model.shape)
    with atomic(path) as partial, partial.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(_program(run, counts.qubits))
    write_text(key, json.dumps(contents) + "\n")
