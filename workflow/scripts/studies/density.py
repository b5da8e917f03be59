"""The paper's frozen density and our evolving one, against the true fluid."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from kvn_plasma import KvnWarning, run_case
from kvn_plasma.accuracy.error_budget import budget_of_run, references_for
from kvn_plasma.accuracy.observable import final_value, reading_of
from kvn_plasma.models import model_of
from kvn_plasma.pricing.end_to_end import end_to_end
from kvn_plasma.trajectory import case_of
from scripts.analysis.gridless import MODELS, without_grid
from scripts.analysis.langmuir import breaking_time, closed_form, langmuir, mixed
from scripts.analysis.least_rescale import at_least_rescale
from scripts.analysis.measures import fitted_order, largest_error
from scripts.job import Job, run_script

Row = dict[str, Any]
#: A power of the amplitude is fitted to this many of the weakest waves.
WEAKEST = 2


def scan(amplitudes: list[float]) -> tuple[Row, list[Row]]:
    """The facts have each model's error at the last amplitude, and its power at the first ones."""
    facts, rows = {"langmuir.true.error": 0.0}, []
    for wave, case_at in (("langmuir", langmuir), ("mixed", mixed)):
        for amplitude in amplitudes:
            case = case_at(amplitude)
            truth = without_grid(case, "true")
            if wave == "langmuir":
                solver, truth = truth, closed_form(case, amplitude)
                worst = max(facts["langmuir.true.error"], largest_error(solver, truth))
                facts["langmuir.true.error"] = worst
            errors = {name: largest_error(without_grid(case, name), truth) for name in MODELS}
            rows.append({"wave": wave, "amplitude": amplitude, **errors})
        weak = rows[-len(amplitudes) :][:WEAKEST]
        for name in MODELS:
            facts[f"{wave}.{name}.error"] = errors[name]
            curve = (np.array([row[key] for row in weak]) for key in ("amplitude", name))
            facts[f"{wave}.{name}.power"] = fitted_order(*curve)
    return facts, rows


def flows(amplitude: float) -> Row:
    """Of one Langmuir wave, an eighth of a period before its first period ends."""
    case = langmuir(amplitude, time={"dt": "7*pi/4", "steps": 1})
    runs = {name: without_grid(case, name) for name in MODELS}
    runs["true"] = closed_form(case, amplitude)
    return {name: run["u_x"].values[-1] for name, run in runs.items()} | {
        "x": runs["true"].x.values
    }


def frequency_shift(name: str, amplitude: float = 0.02) -> float:
    """Of a Langmuir wave, over A². It is an effect of third order, and the true fluid has none."""
    run = without_grid(langmuir(amplitude, time={"dt": "2*pi", "steps": 2}), name)
    u, e = (run[field].values @ np.sin(run["x"].values) for field in ("u_x", "E_x"))
    return float(np.diff(np.arctan2(e, u))[-1] / (2 * np.pi * amplitude**2))


def price(name: str, settings: Row) -> Row:
    """Of a Langmuir wave's second harmonic at m = 2, and of one query on a cube at the same Λ."""
    grid = {"points": settings["points"], "length": "2*pi", "accuracy": 4}
    keys = {"kvn": {"order": 2, "protocol": "coherent"}, **MODELS[name]}
    # After a quarter of a period the frozen model's harmonic is right, by accident.
    keys |= {"time": {"dt": "pi/8", "steps": 6}, "observable": {"field": "E_x", "mode": [2]}}
    case = langmuir(settings["priced"], grid=grid, **keys)
    references = references_for(case, run_case(case, "rk4"))
    size = references.size
    assert size

    def distance(run: xr.Dataset, limit: xr.Dataset) -> float:
        return abs(final_value(run) - final_value(limit)) / size

    case = at_least_rescale(case, distance, settings["rescale_error"])
    cost = end_to_end(case, reading_of(model_of(case)), settings["error"] * size)
    keys = {"kvn": dict(case.kvn), "grid": grid | {"points": [grid["points"]] * 3}}
    cube = end_to_end(langmuir(settings["priced"], **keys, **MODELS[name]))
    return {
        "total_error": budget_of_run(run_case(case), references)["total"],
        "rescale": case.kvn.rescale,
        "alpha": cost.alpha,
        "toffoli_per_query": cost.toffoli_per_query,
        "hours": cost.seconds / 3600,
        "cube_alpha": cube.alpha,
        "cube_toffoli_per_query": cube.toffoli_per_query,
    }


def budget(run: xr.Dataset) -> Row:
    """The errors of one of the paper's 1D cases, to half the time at which its wave breaks."""
    case, end = case_of(run), float(run["time"][-1])
    breaks = breaking_time(case)
    until = min(end, breaks / 2)
    case = case.replaced(time={"tau": None, "dt": until / 20, "steps": 20})
    truth, frozen = (without_grid(case, name) for name in ("true", "frozen"))
    discrete = run_case(case, "rk4")
    return {
        "points": case.grid.points[0],
        "end": end,
        "breaks": breaks if np.isfinite(breaks) else None,
        "until": until,
        "algorithm_error": largest_error(run_case(case), discrete),
        "grid_error": largest_error(discrete, frozen),
        "model_error": largest_error(frozen, truth),
        "evolving_error": largest_error(without_grid(case, "evolving"), truth),
    }


def main(job: Job) -> None:
    settings = job.params.settings
    warnings.simplefilter("ignore", KvnWarning)  # they guess at errors that are measured here
    facts, errors = scan(sorted(settings["amplitudes"]))
    strongest = max(settings["amplitudes"])
    facts |= {key: value for key, value in settings.items() if key != "amplitudes"}
    facts |= {"strongest": strongest}
    facts |= {f"{name}.shift": frequency_shift(name) for name in ("frozen", "evolving", "true")}

    prices = {name: price(name, settings) for name in ("frozen", "evolving")}
    for key, frozen in prices["frozen"].items():
        facts |= {f"price.{name}.{key}": row[key] for name, row in prices.items()}
        facts[f"price.ratio.{key}"] = prices["evolving"][key] / frozen

    runs = {"a": job.runs("case_a")["main"], "b": job.runs("case_b")["m2_coherent"]}
    runs |= {f"c.{k.split('_')[0]}": v for k, v in job.runs("case_c").items() if "coherent" in k}
    budgets = []
    for name, run in runs.items():
        row = budget(run["expm"])
        facts |= {f"{name}.{key}": value for key, value in row.items() if value is not None}
        budgets.append({"case": name[0].upper(), **row})

    tables = {"density_scan": errors, "case_budgets": budgets}
    facts = {f"density.{name}": value for name, value in facts.items()}
    job.write({"facts": facts, "tables": tables, "flows": flows(strongest)})


if __name__ == "__main__":
    run_script(main, globals())
