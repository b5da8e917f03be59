"""What order 2 is: a law for its dependence on Λ, and perturbation theory where Λ is large."""

import numpy as np

from scripts.analysis.measures import fitted_order
from scripts.analysis.race_record import recorded, require
from scripts.analysis.sine_box import RESCALE_SHARE, by_expm, by_law, needed_rescale
from scripts.job import Job, run_script
from scripts.race import circuit
from scripts.race.problem import Flow, rms

#: The race's smallest problem, on a small grid with the paper's stencil.
SIZE, POINTS, STRENGTH = 2, 8, 0.2
RESCALES = np.logspace(1, 7, 4)


def equality() -> tuple[float, list[float]]:
    """How far Carleman's limit, and `expm` at each Λ, are from the sum over pairs of waves."""
    flow = Flow(SIZE, 0, STRENGTH)
    theory = circuit.limit(flow, POINTS, 2)

    def distance(rescale: float, method: str) -> float:
        found = circuit.by_kvn(flow, circuit.Choice(POINTS, 2, rescale, 0, 0), method)
        return rms(found - theory) / rms(theory)

    return distance(1, "carleman"), [distance(rescale, "expm") for rescale in RESCALES]


def main(job: Job) -> None:
    settings = job.params.settings
    rescale, time, large = settings["rescale"], settings["time"], recorded(job, "law")
    runs = {(d, n): by_expm(d, n, rescale, settings) for d, n in settings["grids"]}
    finest = max(runs)
    runs |= {(d, n): require(large, f"{d}d.n{n}") for d, n in settings["large_grids"]}
    rows = [
        {"dimension": d, "points": n, "expm": amplitude, "law": by_law(d, n, rescale, time)}
        for (d, n), amplitude in runs.items()
    ]
    facts = {f"{r['dimension']}d.n{r['points']}.{k}": r[k] for r in rows for k in ("expm", "law")}
    needed = by_expm(*finest, needed_rescale(*finest, settings), settings)
    limit, distances = equality()
    facts |= {
        "rescale": rescale,
        "limit": np.cos(time),
        "largest_miss": max(abs(row["expm"] - row["law"]) for row in rows),
        "cube": by_law(3, 1024, rescale, time),
        "allowed_error": RESCALE_SHARE * settings["error"],
        "needed.points": finest[1],
        "needed.error": abs(needed / np.cos(time) - 1),
        "pairs.carleman": limit,
        "pairs.expm": distances[-1],
        "pairs.rescale": RESCALES[-1],
        "pairs.power": fitted_order(RESCALES[:-1], np.array(distances[:-1])),
    }
    facts = {f"law.{key}": value for key, value in facts.items()}
    curves = {"rescales": RESCALES, "distances": distances, "time": time}
    job.write({"facts": facts, "tables": {"rescale_law": rows}, **curves})


if __name__ == "__main__":
    run_script(main, globals())
