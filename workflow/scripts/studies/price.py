"""The price of the paper's cases from end to end, and of the box at the Λ that its grid needs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd, end_to_end
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.trajectory import case_of
from scripts.analysis.durations import DAY, YEAR
from scripts.analysis.measures import fitted_order
from scripts.analysis.sine_box import RESCALE_SHARE, box, by_law, needed_rescale
from scripts.job import Job, run_script
from scripts.race.classical import upwind_operations

Row = dict[str, Any]
POINTS = [2**bits for bits in (4, 7, 10, 20, 30)]
#: The grids between which a power is measured. The last is the one that is quoted.
WINDOWS = {"small": (2**4, 2**10), "middle": (2**10, 2**20), "large": (2**20, 2**30)}


def row_of(inputs: CircuitInputs, truncation_error: float, price: EndToEnd) -> Row:
    return {
        "order": inputs.case.kvn.order,
        "rescale": inputs.rescale,
        "truncation_error": float(truncation_error),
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


def paper_cases(job: Job, error: float) -> Iterator[tuple[str, str, CircuitInputs, Row]]:
    """Each with its worst field's error, and the price of any one real Fourier amplitude."""
    for letter in "abcd":
        for name, run in job.runs(f"case_{letter}").items():
            inputs = CircuitInputs(case_of(run["rk4"]))
            if inputs.case.kvn.protocol == "coherent" and inputs.case.kvn.order <= HIGHEST_ORDER:
                missed = worst_error(run["expm"], run["rk4"]).max()
                row = row_of(inputs, missed, end_to_end(inputs, "mode", error))
                yield f"case_{letter}.{name}", letter.upper(), inputs, row


def priced_box(dimension: int, points: int, rescale: float, settings: Row) -> Row:
    """Of the sine's amplitude. Its error by the law is against that of Λ = ∞."""
    inputs, time = CircuitInputs(box(dimension, points, rescale, settings)), settings["time"]
    size = abs(np.cos(time)) * settings["amplitude"] / 2
    allowed = (1 - RESCALE_SHARE) * settings["error"] * size
    price = end_to_end(inputs, Reading(0, (1, 0, 0)[:dimension]), allowed)
    speeds = 1.5 * settings["amplitude"] + dimension * (dimension > 1)
    return row_of(
        inputs, abs(by_law(dimension, points, rescale, time) / np.cos(time) - 1), price
    ) | {"upwind": upwind_operations(dimension, inputs.model.size, time * (speeds * points + 1))}


def powers(name: str, curve: list[Row], key: str) -> Row:
    values = {row["points"]: row[key] for row in curve}
    found = {
        window: fitted_order(np.array(ends, float), np.array([values[n] for n in ends], float))
        for window, ends in WINDOWS.items()
    }
    return {f"{name}.{k}.power": v for k, v in found.items()} | {f"{name}.power": found["large"]}


def main(job: Job) -> None:
    settings, prices, scaling = job.params.settings, [], []
    facts = {key: settings[key] for key in ("error", "amplitude", "time")}
    for name, label, inputs, row in paper_cases(job, settings["error"]):
        facts |= {f"{name}.{key}": value for key, value in row.items()}
        prices.append({"case": label, "grid": "×".join(map(str, inputs.model.shape)), **row})
    prices.sort(key=lambda row: (row["case"], row["grid"]))

    reencoded = case_of(job.runs("case_d")["reencode"]["rk4"])
    facts["case_d.reencode.years"] = end_to_end(reencoded, error=settings["error"]).seconds / YEAR

    for dimension in (1, 2, 3):
        curve, name = [], f"{dimension}d.m2"
        for points in POINTS:
            row = priced_box(
                dimension, points, needed_rescale(dimension, points, settings), settings
            )
            facts |= {f"{name}.n{points}.{key}": value for key, value in row.items()}
            curve.append({"dimension": dimension, "points": points, **row})
        for key in ("toffoli_per_circuit", "toffoli_per_query", "logical_qubits", "t"):
            facts |= powers(f"{name}.{key}", curve, key)
        facts |= powers(f"{name}.mode", curve, "mode_seconds")
        facts |= powers(f"{dimension}d.upwind", curve, "upwind")
        scaling += curve
    for rescale in (settings["rescale"], facts["3d.m2.n1024.rescale"]):
        row = priced_box(3, 1024, rescale, settings)
        prices.append({"case": "box", "grid": "1024×1024×1024", **row})
    facts["3d.m2.n1024.fixed_rescale_years"] = prices[-2]["mode_years"]
    facts["3d.rescale_per_point"] = facts["3d.m2.n1024.rescale"] / 1024
    counts = ("dimension", "points", "upwind", "toffoli_per_circuit", "t")
    complexity = [{key: row[key] for key in counts} for row in scaling]
    tables = {"prices": prices, "price_scaling": scaling, "complexity": complexity}
    job.write({"facts": {f"price.{key}": value for key, value in facts.items()}, "tables": tables})


if __name__ == "__main__":
    run_script(main, globals())
