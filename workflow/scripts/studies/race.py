"""The race's result: each side's time against the size, and the powers that decide the verdict."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from scripts.analysis.durations import YEAR
from scripts.analysis.measures import fitted_order
from scripts.analysis.race_record import recorded, require
from scripts.job import Job, run_script
from scripts.race import circuit
from scripts.race.both_sides import DENSITIES, heat

Row = dict[str, Any]
METHODS = ("pairs", "spectral", "rk4", "upwind")
SIDES = {"classical": "classical_seconds", "prepared": "seconds", "free": "free_seconds"}


def row_of(numbers: Row, density: str, size: int, settings: Row) -> Row:
    own = {
        name.split(".", 2)[2]: value
        for name, value in numbers.items()
        if name.startswith(f"{density}.k{size}.")
    }
    adequate = [m for m in METHODS if own.get(f"{m}.error", np.inf) <= settings["error"]]
    winner = min(adequate, key=lambda method: own[f"{method}.operations"])
    return {
        "density": density,
        "size": size,
        "method": winner,
        "method_error": own[f"{winner}.error"],
        "classical_seconds": own[f"{winner}.operations"] / settings["operations_per_second"],
        "cpu_seconds": own.get(f"{winner}.cpu_seconds"),
        **{key: own[key] for key in (*circuit.Choice._fields, "physical_qubits")},
        **{key: float(own[key]) for key in ("repetitions", "seconds", "free_seconds")},
    }


def trends(rows: list[Row]) -> Iterator[tuple[str, float]]:
    """Of one density. The last row is the far point, against which the fit is checked."""
    sizes = np.array([row["size"] for row in rows], float)
    for side, key in SIDES.items():
        seconds = np.array([row[key] for row in rows])
        line = np.polyfit(np.log(sizes[:-1]), np.log(seconds[:-1]), 1)
        yield f"{side}.fitted.power", line[0]
        yield f"{side}.far.power", fitted_order(sizes[-2:], seconds[-2:])
        yield f"{side}.far_over_fit", seconds[-1] / np.exp(np.polyval(line, np.log(sizes[-1])))


def outcome(rows: list[Row]) -> Row:
    """A gain is the classical power less the circuit's, for the density that suits the circuit."""
    facts: Row = {}
    for density in DENSITIES:
        own = [row for row in rows if row["density"] == density]
        facts |= {f"{density}.{name}": value for name, value in trends(own)}
    for side in ("prepared", "free"):
        ratios = [row[SIDES[side]] / row["classical_seconds"] for row in rows]
        facts[f"{side}.least_ratio"] = min(ratios)
        for window in ("fitted", "far"):
            facts[f"gain.{side}.{window}"] = max(
                facts[f"{d}.classical.{window}.power"] - facts[f"{d}.{side}.{window}.power"]
                for d in DENSITIES
            )
    return facts


def main(job: Job) -> None:
    settings, numbers = job.params.settings, recorded(job, "race")
    for size in settings["large_sizes"]:
        require(numbers, f"uniform.k{size}.{'truth.' * (size in settings['checked_sizes'])}error")
    for size in settings["sizes"]:
        numbers |= heat(size, settings)
    sizes = sorted({*settings["sizes"], *settings["large_sizes"]})
    rows = [row_of(numbers, density, size, settings) for density in DENSITIES for size in sizes]
    facts = outcome(rows) | {key: v for key, v in settings.items() if isinstance(v, float)}
    for row in rows[len(sizes) - 1 :: len(sizes)]:
        far = row | {"years": row["seconds"] / YEAR, "free_years": row["free_seconds"] / YEAR}
        facts |= {f"{row['density']}.far.{key}": value for key, value in far.items()}

    def every(prefix: str, ending: str) -> list[float]:
        return [
            v for name, v in numbers.items() if name.startswith(prefix) and name.endswith(ending)
        ]

    timed = [row["cpu_seconds"] / row["classical_seconds"] for row in rows if row["cpu_seconds"]]
    facts |= {
        "largest_fitted": sizes[-2],
        "first_recorded": min(settings["large_sizes"]),
        "rk4.least_error": min(every("", "rk4.error")),
        "upwind.least_error": min(every("", "upwind.error")),
        "pairs.largest_error": max(every("uniform", "pairs.error")),
        "control.least_error": min(every("varying", "pairs.error")),
        "third_order": min(every("", "third_order"), default=np.nan),
        "signal": max(every("", "signal")),
        "cpu_over_counted.least": min(timed),
        "cpu_over_counted.most": max(timed),
    }
    for size in settings["checked_sizes"][-1:]:
        facts |= {"checked.size": size, "checked.predicted": numbers[f"uniform.k{size}.error"]}
        for key in ("expm.error", "expm.over_predicted", "truth.error"):
            facts[f"checked.{key}"] = numbers[f"uniform.k{size}.{key}"]
    facts = {f"race.{key}": value for key, value in facts.items()}
    job.write({"facts": facts, "tables": {"race": rows}})


if __name__ == "__main__":
    run_script(main, globals())
