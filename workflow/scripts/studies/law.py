"""How does a run at m = 2 depend on Λ, and what does it become where Λ is large?

Real runs of the box test the law of paper/rescale.typ. A small flow then tests that the limit is
second-order perturbation theory, as paper/race.typ says.
"""

import numpy as np

from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.measures import fitted_order
from scripts.analysis.race_record import recorded, require
from scripts.analysis.sine_box import RESCALE_SHARE, by_expm, by_law, needed_rescale
from scripts.job import Job, run_script
from scripts.race import circuit
from scripts.race.problem import Flow, rms
from scripts.tables.columns import Row

#: K of the flow that is compared with perturbation theory. It is the race's smallest.
SIZE = 2
#: That flow's strength, as in the race.
STRENGTH = 0.2
#: The points on each axis of its small grid.
POINTS = 8
#: The order of its stencils, which is the paper's.
ACCURACY = 2
#: Each Λ at which it is run. The power of Λ is fitted to all but the last.
RESCALES = np.logspace(1, 7, 4)
#: The points on each axis of the cube for which the report quotes the law.
CUBE_POINTS = 1024


def distances_from_pairs() -> tuple[float, list[float]]:
    """Measure how far real runs are from the sum over pairs of waves, relative to that sum.

    Returns:
        The distance of Carleman's limit, and that of `expm` at each of the `RESCALES`.
    """
    flow = Flow(SIZE, contrast=0, strength=STRENGTH)
    theory = circuit.limit(flow, POINTS, ACCURACY)

    def distance(rescale: float, method: str) -> float:
        found = circuit.by_kvn(flow, POINTS, ACCURACY, rescale, method)
        return rms(found - theory) / rms(theory)

    return distance(1, "carleman"), [distance(rescale, "expm") for rescale in RESCALES]


def law_rows(job: Job) -> list[Row]:
    """Give the sine's final amplitude on each grid, by `expm` and by the law.

    The runs on the large grids come from the record.
    """
    settings = job.params.settings
    rescale = settings["rescale"]
    record = recorded(job, "law")
    amplitudes = {}
    for dimension, points in settings["grids"]:
        amplitudes[dimension, points] = by_expm(dimension, points, rescale, settings)
    for dimension, points in settings["large_grids"]:
        amplitudes[dimension, points] = require(record, f"{dimension}d.n{points}")

    rows = []
    for (dimension, points), amplitude in amplitudes.items():
        law = by_law(dimension, points, rescale, settings["time"])
        rows.append({"dimension": dimension, "points": points, "expm": amplitude, "law": law})
    return rows


def main(job: Job) -> None:
    """Write the law beside real runs, a run at the Λ that it asks for, and the limit's test."""
    settings = job.params.settings
    time = settings["time"]
    rows = law_rows(job)
    facts: Facts = {}
    for row in rows:
        grid = f"{row['dimension']}d.n{row['points']}"
        facts[f"{grid}.expm"] = row["expm"]
        facts[f"{grid}.law"] = row["law"]

    # The finest grid of the highest dimension that this job runs itself.
    dimension, points = max(settings["grids"])
    needed = needed_rescale(dimension, points, settings)
    amplitude_at_needed = by_expm(dimension, points, needed, settings)
    carleman_distance, distances = distances_from_pairs()
    facts |= {
        "rescale": settings["rescale"],
        "limit": np.cos(time),
        "largest_miss": max(abs(row["expm"] - row["law"]) for row in rows),
        "cube": by_law(3, CUBE_POINTS, settings["rescale"], time),
        "allowed_error": RESCALE_SHARE * settings["error"],
        "needed.points": points,
        "needed.error": abs(amplitude_at_needed / np.cos(time) - 1),
        "pairs.carleman": carleman_distance,
        "pairs.expm": distances[-1],
        "pairs.rescale": RESCALES[-1],
        "pairs.power": fitted_order(RESCALES[:-1], distances[:-1]),
    }
    job.write(
        {
            "facts": prefixed("law", facts),
            "tables": {"rescale_law": rows},
            "rescales": RESCALES,
            "distances": distances,
            "time": time,
        }
    )


if __name__ == "__main__":
    run_script(main, globals())
