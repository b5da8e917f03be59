"""How far are the paper's frozen density and our evolving one from the true fluid?

The models are solved without a grid, for waves of several amplitudes. The study also prices both,
and splits the errors of the paper's 1D cases into their parts. paper/density.typ reports the
result.
"""

import warnings

import numpy as np
import xarray as xr

from kvn_plasma import KvnWarning, run_case
from kvn_plasma.accuracy.error_budget import budget_of_run, references_for
from kvn_plasma.accuracy.observable import final_value, reading_of
from kvn_plasma.case.model import Case
from kvn_plasma.models import model_of
from kvn_plasma.pricing.end_to_end import end_to_end
from kvn_plasma.trajectory import case_of
from planning.topics.models import DensitySettings
from scripts.analysis.durations import HOUR
from scripts.analysis.facts import Facts, prefixed, without_none
from scripts.analysis.gridless import MODELS, without_grid
from scripts.analysis.langmuir import breaking_time, closed_form, langmuir, mixed_waves
from scripts.analysis.least_rescale import with_smallest_rescale
from scripts.analysis.measures import fitted_order, largest_error
from scripts.job import Job, Run, run_script
from scripts.tables.columns import Row

#: A power of the amplitude is fitted to this many of the weakest waves.
WEAKEST = 2
#: The amplitude of the weak wave whose frequency is measured.
SHIFT_AMPLITUDE = 0.02
#: The priced wave runs for three eighths of a period. After a quarter of one the frozen model's
#: harmonic is right, by accident.
PRICED_TIME = {"dt": "pi/8", "steps": 6}
#: The order of the priced wave's stencils.
PRICED_ACCURACY = 4
#: The paper's cases are compared with the true fluid after each of this many steps.
BUDGET_STEPS = 20


def _model_errors(case: Case, truth: xr.Dataset) -> dict[str, float]:
    """Measure the error of each of the `MODELS`."""
    return {name: largest_error(without_grid(case, name), truth) for name in MODELS}


def _amplitude_facts(rows: list[Row]) -> Facts:
    """Give each model's error at the last amplitude, and the power of A at the first ones."""
    weakest = rows[:WEAKEST]
    amplitudes = [row["amplitude"] for row in weakest]
    facts = {}
    for name in MODELS:
        facts[f"{name}.error"] = rows[-1][name]
        facts[f"{name}.power"] = fitted_order(amplitudes, [row[name] for row in weakest])
    return facts


def amplitude_scan(amplitudes: list[float]) -> tuple[Facts, list[Row]]:
    """Measure each model's error for two kinds of wave, at each of the ascending `amplitudes`.

    The Langmuir wave's truth is its closed form, which also checks the solver of the true fluid.
    The mixed waves' truth is that solver's.
    """
    solver_errors = []
    langmuir_rows = []
    for amplitude in amplitudes:
        case = langmuir(amplitude)
        truth = closed_form(case, amplitude)
        solver_errors.append(largest_error(without_grid(case, "true"), truth))
        errors = _model_errors(case, truth)
        langmuir_rows.append({"wave": "langmuir", "amplitude": amplitude, **errors})

    mixed_rows = []
    for amplitude in amplitudes:
        case = mixed_waves(amplitude)
        errors = _model_errors(case, without_grid(case, "true"))
        mixed_rows.append({"wave": "mixed", "amplitude": amplitude, **errors})

    facts = {"langmuir.true.error": max(solver_errors)}
    facts |= prefixed("langmuir", _amplitude_facts(langmuir_rows))
    facts |= prefixed("mixed", _amplitude_facts(mixed_rows))
    return facts, langmuir_rows + mixed_rows


def final_flows(amplitude: float) -> dict[str, np.ndarray]:
    """Give a Langmuir wave's u_x after seven eighths of a period, by model, and its points "x"."""
    case = langmuir(amplitude, time={"dt": "7*pi/4", "steps": 1})
    runs = {name: without_grid(case, name) for name in MODELS}
    runs["true"] = closed_form(case, amplitude)
    flows = {name: run["u_x"].values[-1] for name, run in runs.items()}
    flows["x"] = runs["true"]["x"].values
    return flows


def frequency_shift(name: str) -> float:
    """Measure how one model shifts a Langmuir wave's frequency, over A².

    That is an effect of third order, and the true fluid has none. It is the phase that the wave
    gains in its second period, over that period's length.
    """
    case = langmuir(SHIFT_AMPLITUDE, time={"dt": "2*pi", "steps": 2})
    run = without_grid(case, name)
    sine = np.sin(run["x"].values)
    phases = np.arctan2(run["E_x"].values @ sine, run["u_x"].values @ sine)
    gained_phase = phases[-1] - phases[-2]
    return float(gained_phase / (2 * np.pi * SHIFT_AMPLITUDE**2))


def price(name: str, settings: DensitySettings) -> Facts:
    """Price a Langmuir wave's second harmonic at m = 2, and one query on a cube at the same Λ.

    Args:
        name: One of the `MODELS`.
        settings: The wave's amplitude and grid, and the errors that are allowed.
    """
    amplitude = settings.priced
    line = {"points": settings.points, "length": "2*pi", "accuracy": PRICED_ACCURACY}
    case = langmuir(
        amplitude,
        grid=line,
        kvn={"order": 2, "protocol": "coherent"},
        time=PRICED_TIME,
        observable={"field": "E_x", "mode": [2]},
        **MODELS[name],
    )
    references = references_for(case, run_case(case, "rk4"))
    harmonic_size = references.size
    assert harmonic_size

    def distance(run: xr.Dataset, limit: xr.Dataset) -> float:
        return abs(final_value(run) - final_value(limit)) / harmonic_size

    case = with_smallest_rescale(case, distance, settings.rescale_error)
    cost = end_to_end(case, reading_of(model_of(case)), settings.error * harmonic_size)

    cube = line | {"points": [settings.points] * 3}
    cube_cost = end_to_end(langmuir(amplitude, kvn=dict(case.kvn), grid=cube, **MODELS[name]))
    return {
        "total_error": budget_of_run(run_case(case), references)["total"],
        "rescale": case.kvn.rescale,
        "alpha": cost.alpha,
        "toffoli_per_query": cost.toffoli_per_query,
        "hours": cost.seconds / HOUR,
        "cube_alpha": cube_cost.alpha,
        "cube_toffoli_per_query": cube_cost.toffoli_per_query,
    }


def _price_facts(settings: DensitySettings) -> Facts:
    """Give each number of the `price` for both densities, and the evolving over the frozen."""
    frozen = price("frozen", settings)
    evolving = price("evolving", settings)
    facts = {}
    for key in frozen:
        facts[f"price.frozen.{key}"] = frozen[key]
        facts[f"price.evolving.{key}"] = evolving[key]
        facts[f"price.ratio.{key}"] = evolving[key] / frozen[key]
    return facts


def budget(trajectory: xr.Dataset) -> Row:
    """Split the error of one of the paper's 1D runs, up to half the time at which it breaks."""
    case = case_of(trajectory)
    end = float(trajectory["time"][-1])
    breaks = breaking_time(case)
    until = min(end, breaks / 2)
    case = case.replaced(time={"tau": None, "dt": until / BUDGET_STEPS, "steps": BUDGET_STEPS})
    truth = without_grid(case, "true")
    frozen = without_grid(case, "frozen")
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


def _paper_runs(job: Job) -> dict[str, Run]:
    """Pick the coherent runs of the paper's 1D cases at their lowest m, as "a", "b" and "c.n11"."""
    runs = {"a": job.runs("case_a")["main"], "b": job.runs("case_b")["m2_coherent"]}
    for name, run in job.runs("case_c").items():
        if "coherent" in name:
            grid = name.split("_")[0]
            runs[f"c.{grid}"] = run
    return runs


def main(job: Job) -> None:
    """Write the models' errors, their frequency shifts and prices, and the cases' budgets."""
    settings = DensitySettings(**job.params.settings)
    warnings.simplefilter("ignore", KvnWarning)  # they guess at errors that are measured here
    facts, scan_rows = amplitude_scan(sorted(settings.amplitudes))
    strongest = max(settings.amplitudes)
    facts |= settings.model_dump(exclude={"amplitudes"})
    facts["strongest"] = strongest
    for name in ("frozen", "evolving", "true"):
        facts[f"{name}.shift"] = frequency_shift(name)
    facts |= _price_facts(settings)

    budget_rows = []
    for name, run in _paper_runs(job).items():
        row = budget(run["expm"])
        facts |= prefixed(name, without_none(row))
        letter = name[0].upper()
        budget_rows.append({"case": letter, **row})

    job.write(
        {
            "facts": prefixed("density", facts),
            "tables": {"density_scan": scan_rows, "case_budgets": budget_rows},
            "flows": final_flows(strongest),
        }
    )


if __name__ == "__main__":
    run_script(main, globals())
