"""Where does the coherent protocol work, and what does it become as Λ grows?

Case B is compared with Carleman linearisation at ever larger Λ. A map then gives how long it stays
accurate at each amplitude, order and Λ. paper/coherent.typ and studies.typ report the result.
"""

import json
import warnings
from itertools import product
from typing import TypedDict

import numpy as np
import xarray as xr

from kvn_plasma import KvnWarning, run_case, scaled_state
from kvn_plasma.accuracy.fields import time_within, worst_error
from kvn_plasma.case.overrides import merge
from kvn_plasma.case.validation import Document
from kvn_plasma.pricing.shots import shots_for
from planning.topics.coherent import CoherentSettings
from scripts.analysis.facts import Facts
from scripts.analysis.measures import fitted_order
from scripts.job import Job, run_script
from scripts.tables.columns import Row

#: The power of Λ is fitted to this many of the largest.
FITTED_RESCALES = 3
#: The columns of the map that are facts too.
MEASURED = ("time_within", "end", "max_field_error", "shots")


class CarlemanLimit(TypedDict):
    """How KvN approaches Carleman linearisation."""

    facts: Facts
    #: Each Λ.
    rescales: np.ndarray
    #: The distance from Carleman linearisation, over (order, Λ).
    gaps: list[np.ndarray]
    #: The error against `rk4`, over (order, Λ). Each order's last entry is Carleman's own.
    errors: list[list[float]]


def _kvn_run(case: Document, order: int, rescale: float) -> xr.Dataset:
    return run_case(merge(case, {"kvn": {"order": order, "rescale": rescale}}))


def _final_error(run: xr.Dataset, reference: xr.Dataset) -> float:
    return worst_error(run, reference)[-1]


def carleman_limit(case: Document, settings: CoherentSettings) -> CarlemanLimit:
    """Compare KvN with Carleman linearisation and with `rk4`, at each order and Λ."""
    case = merge(case, {"time": {"dt": settings.limit_time, "steps": 1}})
    rescales = np.array(settings.limit_rescales)
    reference = run_case(case, "rk4")
    facts = {"carleman.time": settings.limit_time}
    gaps_by_order = []
    errors_by_order = []
    for order in settings.orders:
        carleman = run_case(merge(case, {"kvn": {"order": order}}), "carleman")
        runs = [_kvn_run(case, order, rescale) for rescale in rescales]
        gaps = np.array([_final_error(run, carleman) for run in runs])
        errors = [_final_error(run, reference) for run in runs]
        carleman_error = _final_error(carleman, reference)

        power = fitted_order(rescales[-FITTED_RESCALES:], gaps[-FITTED_RESCALES:])
        facts[f"carleman.m{order}.power"] = power
        facts[f"carleman.m{order}.error"] = carleman_error
        facts[f"carleman.m{order}.first_error"] = errors[0]
        gaps_by_order.append(gaps)
        errors_by_order.append([*errors, carleman_error])
    return {"facts": facts, "rescales": rescales, "gaps": gaps_by_order, "errors": errors_by_order}


def map_rows(case: Document, amplitude: float, settings: CoherentSettings) -> list[Row]:
    """Measure how long the case stays accurate at one amplitude, and the shots to read a value.

    The first row is the linear model's, and one for each order and Λ follows. Time is sampled in
    units of 1/amplitude.
    """
    time = {"dt": settings.step / amplitude, "steps": settings.steps}
    flow = f"{amplitude}*({case['initial']['u_x']})"
    case = merge(case, {"time": time, "initial": {"u_x": flow}})
    reference = run_case(case, "rk4")
    times = reference["time"].values
    x = scaled_state(reference)[0]
    target = settings.error

    linear_model = (1, 1.0)
    rows = []
    for order, rescale in [linear_model, *product(settings.orders, settings.rescales)]:
        errors = worst_error(_kvn_run(case, order, rescale), reference)
        row = {
            "amplitude": amplitude,
            "order": order,
            "rescale": rescale,
            "time_within": time_within(times, errors, target),
            "end": float(times[-1]),
            "max_field_error": errors.max(),
            "shots": shots_for(x, order, rescale, target * abs(x).max()),
        }
        rows.append(row)
    return rows


def main(job: Job) -> None:
    """Write the approach to Carleman's limit, and the map."""
    settings = CoherentSettings(**job.params.settings)
    case_b = json.loads(job.runs("case_b")["m2_coherent"]["rk4"].attrs["case"])
    case = merge(case_b, {"kvn": {"protocol": "coherent"}})
    rows = []
    with warnings.catch_warnings(action="ignore", category=KvnWarning):  # most are meant to fail
        limit = carleman_limit(case, settings)
        for amplitude in settings.amplitudes:
            rows += map_rows(case, amplitude, settings)

    for row in rows:
        name = f"map.a{row['amplitude']:g}.m{row['order']}.L{row['rescale']:g}"
        for column in MEASURED:
            limit["facts"][f"{name}.{column}"] = row[column]
    job.write({**limit, "orders": settings.orders, "tables": {"coherent_map": rows}})


if __name__ == "__main__":
    run_script(main, globals())
