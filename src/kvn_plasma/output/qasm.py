"""A case as one coherent circuit in a file, with a JSON *key* that says how to read its result.

docs/quantum.md lists what the key holds.
"""

import json
from pathlib import Path

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, warn
from kvn_plasma.models import Model
from kvn_plasma.output.qasm_text import program
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import evolution_counts
from kvn_plasma.pricing.task import shortened
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.qsvt.series import checked_series
from kvn_plasma.qsvt.vectors import Values
from kvn_plasma.qsvt.whole_run import WholeRun
from kvn_plasma.routes.circuit import LARGEST_ROUNDING
from kvn_plasma.support.files import atomic, write_text

# Each of these four limits keeps an export to about a minute and a few hundred MB.
#: The most variables.
MOST_EXPORTED_VARIABLES = 2**22
#: The most initial values that are loaded one by one.
MOST_LOADED_VALUES = 2**17
#: The most gates of the evolution.
MOST_GATES = 10**7
#: The largest R, whose phases must be found.
MOST_TRUNCATION = 2500

#: Cutting short the polynomial or a Fourier series may move an observable by this times its peak.
NUMBER_TOLERANCE = 1e-3
#: No tolerance is tightened below this share of ‖x‖, which is a float's rounding.
FINEST_TOLERANCE = 1e-15
#: The error of each amplitude in a simulator.
AMPLITUDE_ROUNDING = 1e-16
#: The text that every key begins with, by which it is told from a user's own file.
KEY_START = b'{"vacuum"'

PRICE_INSTEAD = "`kvn resources` prices it at any size."


def _tolerance(inputs: CircuitInputs, reading: Reading | None, size: float | None) -> float:
    """Give `qsvt.tolerance`, which is a share of ‖x‖, or a tighter one for a weak observable.

    A tolerance ε may move an observable with the weights w by ε·‖w‖·‖x‖. That must stay within
    `NUMBER_TOLERANCE` times its peak, `size`.
    """
    tolerance = inputs.case.qsvt.tolerance
    if reading is None or size is None or inputs.model.size > MOST_EXPORTED_VARIABLES:
        return tolerance
    _, weights = reading.weights(inputs.model.shape)
    share_of_state = size / (float(np.linalg.norm(weights)) * inputs.norm)
    needed = max(NUMBER_TOLERANCE * share_of_state, FINEST_TOLERANCE)
    return min(tolerance, needed)


def whole_run(inputs: CircuitInputs, tolerance: float | None = None) -> WholeRun:
    """Make the circuit that prepares a case's state, and evolves it with one polynomial.

    Args:
        inputs: The circuit's inputs.
        tolerance: The error of the polynomial, and of each Fourier series that is cut short, as a
            share of ‖x‖. By default it is `qsvt.tolerance`. A case of one step keeps its own R.

    Raises:
        KvnError: If there is no such circuit, or it is too large to write.
    """
    clock = inputs.clock
    qsvt = inputs.case.qsvt
    tolerance = tolerance or qsvt.tolerance
    distance = tolerance * inputs.norm

    fits = inputs.model.size <= MOST_EXPORTED_VARIABLES
    waves = shortened(inputs, distance) if fits else None
    if not fits or (not waves and inputs.nonzero > MOST_LOADED_VALUES):
        raise KvnError(
            f"grid.points: a circuit for {inputs.model.size:,} variables is too large to write. "
            f"Use fewer points. {PRICE_INSTEAD}"
        )
    vector = waves or inputs.vector

    stencil = inputs.stencil.within(distance / clock.duration, vector.peak)
    truncation = qsvt.truncation if clock.method_steps == 1 else "auto"
    series = checked_series(stencil.alpha * clock.duration, truncation, tolerance)
    gates = evolution_counts(stencil, series.truncation, qsvt.amplify).gates
    if gates > MOST_GATES or series.truncation > MOST_TRUNCATION:
        raise KvnError(
            f"time: one polynomial to t = {clock.duration:g} has R = {series.truncation:,} and "
            f"{gates:,} gates, past the limits of {MOST_TRUNCATION:,} and {MOST_GATES:,}. "
            f"Shorten the run. {PRICE_INSTEAD}"
        )
    return WholeRun(stencil, vector, series, qsvt.amplify)


def _scales(model: Model) -> dict[str, float | list[float]]:
    """Give each field's scale: one number, or a list over the cells where it varies."""
    rows = model.scales.reshape(len(model.row_fields), -1)
    return {
        field: row.tolist() if np.ptp(row) else float(row[0])
        for field, row in zip(model.row_fields, rows, strict=True)
    }


def _observable(reading: Reading, shape: tuple[int, ...]) -> dict[str, list[float]]:
    variables, weights = reading.weights(shape)
    return {
        "variables": variables.tolist(),
        "real": weights.real.tolist(),
        "imag": weights.imag.tolist(),
        "constant": [reading.constant.real, reading.constant.imag],
    }


def _key(inputs: CircuitInputs, run: WholeRun, counts: Counts, reading: Reading | None) -> str:
    """Write the key as JSON."""
    model = inputs.model
    written_counts = counts.unitary._asdict()
    del written_counts["measured"]  # the file has no measurements
    key = {
        "vacuum": 0,
        "scale": run.scale,
        "time": inputs.clock.duration,
        "fields": model.row_fields,
        "points": model.shape,
        "scales": _scales(model),
        "background": model.background,
        "indirect": model.indirect,
        "preparation": "general" if isinstance(run.vector, Values) else "fourier",
        "queries": run.evolution.queries,
        "counts": written_counts,
        "priced": counts._asdict(),
        "readout": run.readout,
    }
    if reading is not None:
        key["observable"] = _observable(reading, model.shape)
    return json.dumps(key) + "\n"


def _require_own(key_path: Path) -> None:
    """Refuse to write over a JSON file that is not the key of an earlier export."""
    if not key_path.is_file():
        return
    with key_path.open("rb") as existing:
        if existing.read(len(KEY_START)) != KEY_START:
            raise KvnError(f"{key_path}: exists, and is not an export's. Choose another --output.")


def write_circuit(
    case: Case, path: Path, reading: Reading | None = None, size: float | None = None
) -> None:
    """Write a case's circuit as OpenQASM 2, and its key beside it.

    Args:
        case: The case. Its run is made coherent.
        path: The circuit's file. The key has the suffix .json.
        reading: The weights of a number that the key is to hold.
        size: The largest size that this number reaches, if it is known.

    Raises:
        KvnError: If `whole_run` does, or the key would replace a file of another kind.
    """
    key_path = path.with_suffix(".json")
    _require_own(key_path)
    inputs = CircuitInputs(case)
    run = whole_run(inputs, _tolerance(inputs, reading, size))
    if inputs.clock.readouts > 1:
        warn("a circuit cannot re-encode, so this is the run under kvn.protocol: coherent.")
    rounding = AMPLITUDE_ROUNDING * run.norm
    if rounding > LARGEST_ROUNDING:
        warn(
            f"the vacuum is so small a part of this state that a simulator would give the fields "
            f"only to about {rounding:.0e}. Lower kvn.rescale."
        )
    counts = Counts.of(run.gates, run.qubits)
    key = _key(inputs, run, counts, reading)
    with atomic(path) as partial, partial.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(program(run, counts.qubits))
    write_text(key_path, key)
