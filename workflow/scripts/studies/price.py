"""What does one number cost on a quantum computer, from end to end, and how does that scale?

The study prices the paper's cases, and the box of `sine_box` at the Λ that each grid needs.
paper/quantum.typ and rescale.typ report the result.
"""

import numpy as np

from kvn_plasma.models.plasma.upwind import FLOW_SIGNAL
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd, end_to_end
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.trajectory import case_of
from scripts.analysis.durations import DAY, YEAR
from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.measures import fitted_order, largest_error
from scripts.analysis.sine_box import (
    RESCALE_SHARE,
    BoxSettings,
    box,
    by_law,
    needed_rescale,
    sine_mode,
)
from scripts.job import Job, run_script
from scripts.race.classical import upwind_operations
from scripts.tables.columns import Row, pick

#: The points per axis of each grid on which the box is priced.
POINTS = [2**bits for bits in (4, 7, 10, 20, 30)]
#: The grids between which a power of N_x is measured. The last is the one that is quoted.
WINDOWS = {"small": (2**4, 2**10), "middle": (2**10, 2**20), "large": (2**20, 2**30)}
#: The points per axis of the cube whose price the report quotes. It is one of `POINTS`.
CUBE_POINTS = 1024
#: The columns of the table `complexity`.
COMPLEXITY = ["dimension", "points", "upwind", "toffoli_per_circuit", "t"]


def _price_row(inputs: CircuitInputs, algorithm_error: float, price: EndToEnd) -> Row:
    """Lay out the `price` of one Fourier mode, with the algorithm's error that comes on top."""
    return {
        "order": inputs.case.kvn.order,
        "rescale": inputs.rescale,
        "truncation_error": float(algorithm_error),
        "preparation": price.preparation,
        "logical_qubits": price.logical_qubits,
        "toffoli_per_query": price.toffoli_per_query,
        "queries": price.queries,
        "toffoli_per_circuit": float(price.toffoli / price.repetitions),
        "repetitions": float(price.repetitions),
        "t": float(price.t),
        "physical_qubits": float(price.physical_qubits),
        "mode_seconds": price.seconds,
        "mode_days": price.seconds / DAY,
        "mode_years": price.seconds / YEAR,
    }


def _grid_label(shape: tuple[int, ...]) -> str:
    return "×".join(map(str, shape))


def paper_cases(job: Job, error: float) -> tuple[Facts, list[Row]]:
    """Price any one real Fourier amplitude in each coherent run whose state gates can prepare.

    The algorithm's error is the worst field's. Case D is also priced with re-encoding.

    Args:
        job: The job, which has the runs.
        error: The readout's error, as a share of the RMS of the initial fields.
    """
    facts: Facts = {}
    rows = []
    for letter in "abcd":
        for name, run in job.runs(f"case_{letter}").items():
            inputs = CircuitInputs(case_of(run["rk4"]))
            kvn = inputs.case.kvn
            if kvn.protocol != "coherent" or kvn.order > HIGHEST_ORDER:
                continue
            algorithm_error = largest_error(run["expm"], run["rk4"])
            row = _price_row(inputs, algorithm_error, end_to_end(inputs, "mode", error))
            facts |= prefixed(f"case_{letter}.{name}", row)
            rows.append({"case": letter.upper(), "grid": _grid_label(inputs.model.shape), **row})
    rows.sort(key=lambda row: (row["case"], row["grid"]))

    reencoded = case_of(job.runs("case_d")["reencode"]["rk4"])
    facts["case_d.reencode.years"] = end_to_end(reencoded, error=error).seconds / YEAR
    return facts, rows


def _upwind_in_box(dimension: int, points: int, variables: int, settings: BoxSettings) -> float:
    """Count the operations that the paper's classical baseline takes for the box."""
    # Light has the speed 1 along each axis. In one dimension there is no B, and so no light.
    light_speeds = dimension if dimension > 1 else 0
    speeds = FLOW_SIGNAL * settings["amplitude"] + light_speeds
    plasma_frequency = 1
    cells_crossed = settings["time"] * (speeds * points + plasma_frequency)
    return upwind_operations(dimension, variables, cells_crossed)


def priced_box(dimension: int, points: int, rescale: float, settings: BoxSettings) -> Row:
    """Price the sine's final amplitude, beside the work of `upwind`.

    The algorithm's error is the law's, against Λ = ∞. The readout gets what Λ's share leaves.
    """
    inputs = CircuitInputs(box(dimension, points, rescale, settings))
    time = settings["time"]
    # A sine's Fourier coefficient is half its amplitude.
    final_coefficient = abs(np.cos(time)) * settings["amplitude"] / 2
    readout_error = (1 - RESCALE_SHARE) * settings["error"] * final_coefficient
    reading = Reading(inputs.model.fields.index("u_x"), sine_mode(dimension))
    price = end_to_end(inputs, reading, readout_error)
    algorithm_error = abs(by_law(dimension, points, rescale, time) / np.cos(time) - 1)
    row = _price_row(inputs, algorithm_error, price)
    row["upwind"] = _upwind_in_box(dimension, points, inputs.model.size, settings)
    return row


def powers(name: str, rows: list[Row], column: str) -> Facts:
    """Measure the power of N_x with which one `column` grows, in each of the `WINDOWS`.

    Args:
        name: What the names of the facts start with.
        rows: One for each of `POINTS`, which is in its column "points".
        column: The column that is fitted.
    """
    by_points = {row["points"]: row[column] for row in rows}
    facts = {}
    for window, ends in WINDOWS.items():
        values = [float(by_points[points]) for points in ends]
        facts[f"{name}.{window}.power"] = fitted_order(ends, values)
    facts[f"{name}.power"] = facts[f"{name}.large.power"]
    return facts


def box_scaling(dimension: int, settings: BoxSettings) -> tuple[Facts, list[Row]]:
    """Price the box on each grid at the Λ that it needs, and measure how the price grows."""
    name = f"{dimension}d.m2"
    facts: Facts = {}
    rows = []
    for points in POINTS:
        rescale = needed_rescale(dimension, points, settings)
        row = priced_box(dimension, points, rescale, settings)
        facts |= prefixed(f"{name}.n{points}", row)
        rows.append({"dimension": dimension, "points": points, **row})
    for column in ("toffoli_per_circuit", "toffoli_per_query", "logical_qubits", "t"):
        facts |= powers(f"{name}.{column}", rows, column)
    facts |= powers(f"{name}.mode", rows, "mode_seconds")
    facts |= powers(f"{dimension}d.upwind", rows, "upwind")
    return facts, rows


def _cube_row(rescale: float, settings: BoxSettings) -> Row:
    """Price the cube that the report quotes, as a row to follow those of `paper_cases`."""
    row = priced_box(3, CUBE_POINTS, rescale, settings)
    return {"case": "box", "grid": _grid_label((CUBE_POINTS,) * 3), **row}


def main(job: Job) -> None:
    """Write the prices of the cases and of the cube, and the box's scaling in each dimension."""
    settings = job.params.settings
    facts = {key: settings[key] for key in ("error", "amplitude", "time")}
    case_facts, case_rows = paper_cases(job, settings["error"])
    facts |= case_facts

    scaling_rows = []
    for dimension in (1, 2, 3):
        box_facts, box_rows = box_scaling(dimension, settings)
        facts |= box_facts
        scaling_rows += box_rows

    cube = f"3d.m2.n{CUBE_POINTS}"
    cube_rescale = facts[f"{cube}.rescale"]
    at_fixed_rescale = _cube_row(settings["rescale"], settings)
    at_needed_rescale = _cube_row(cube_rescale, settings)
    facts[f"{cube}.fixed_rescale_years"] = at_fixed_rescale["mode_years"]
    facts["3d.rescale_per_point"] = cube_rescale / CUBE_POINTS

    tables = {
        "prices": [*case_rows, at_fixed_rescale, at_needed_rescale],
        "price_scaling": scaling_rows,
        "complexity": [pick(row, COMPLEXITY) for row in scaling_rows],
    }
    job.write({"facts": prefixed("price", facts), "tables": tables})


if __name__ == "__main__":
    run_script(main, globals())
