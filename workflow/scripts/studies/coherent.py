"""Case B under the coherent protocol: the limit of a large Λ, and a map of where it works."""

import json
import warnings
from itertools import product
from typing import Any

import numpy as np

from kvn_plasma import KvnWarning, run_case, scaled_state
from kvn_plasma.accuracy.fields import time_within, worst_error
from kvn_plasma.case.overrides import merge
from kvn_plasma.pricing.shots import shots_for
from scripts.analysis.measures import fitted_order
from scripts.job import Job, run_script


def carleman_limit(case: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    case = merge(case, {"time": {"dt": settings["limit_time"], "steps": 1}})
    rescales, truth = np.array(settings["limit_rescales"]), run_case(case, "rk4")
    facts, gaps, errors = {"carleman.time": settings["limit_time"]}, [], []
    for order in settings["orders"]:
        limit = run_case(merge(case, {"kvn": {"order": order}}), "carleman")
        runs = [run_case(merge(case, {"kvn": {"order": order, "rescale": r}})) for r in rescales]
        gaps.append(np.array([worst_error(run, limit)[-1] for run in runs]))
        errors.append([worst_error(run, truth)[-1] for run in (*runs, limit)])
        facts[f"carleman.m{order}.power"] = fitted_order(rescales[-3:], gaps[-1][-3:])
        facts[f"carleman.m{order}.error"] = errors[-1][-1]
        facts[f"carleman.m{order}.first_error"] = errors[-1][0]
    return {"facts": facts, "rescales": rescales, "gaps": gaps, "errors": errors}


def reach(case: dict[str, Any], amplitude: float, settings: dict[str, Any]) -> list[dict[str, Any]]:
    """The linear model, then each order and Λ. Time is sampled in units of 1/amplitude."""
    time = {"dt": settings["step"] / amplitude, "steps": settings["steps"]}
    flow = f"{amplitude}*({case['initial']['u_x']})"
    case, target = merge(case, {"time": time, "initial": {"u_x": flow}}), settings["error"]
    truth, rows = run_case(case, "rk4"), []
    for order, rescale in [(1, 1.0), *product(settings["orders"], settings["rescales"])]:
        run = run_case(merge(case, {"kvn": {"order": order, "rescale": rescale}}))
        errors, x = worst_error(run, truth), scaled_state(truth)[0]
        rows.append(
            {
                "amplitude": amplitude,
                "order": order,
                "rescale": rescale,
                "time_within": time_within(truth["time"].values, errors, target),
                "end": float(truth["time"][-1]),
                "max_field_error": errors.max(),
                "shots": shots_for(x, order, rescale, target * abs(x).max()),
            }
        )
    return rows


def main(job: Job) -> None:
    case = json.loads(job.runs("case_b")["m2_coherent"]["rk4"].attrs["case"])
    case, settings = merge(case, {"kvn": {"protocol": "coherent"}}), job.params.settings
    with warnings.catch_warnings(action="ignore", category=KvnWarning):  # most are meant to fail
        result = carleman_limit(case, settings)
        rows = [row for size in settings["amplitudes"] for row in reach(case, size, settings)]
    for row in rows:
        name = "map.a{amplitude:g}.m{order}.L{rescale:g}".format(**row)
        result["facts"] |= {f"{name}.{key}": row[key] for key in list(row)[3:]}
    job.write(result | {"orders": settings["orders"], "tables": {"coherent_map": rows}})


if __name__ == "__main__":
    run_script(main, globals())
