"""Does the circuit's time grow more slowly with the problem's size than a classical method's?

The small sizes are raced here, and the large ones come from the record. The powers of the size
decide the verdict. They are fitted to all sizes but the largest, the *far point*, which checks the
fit. paper/race.typ gives the rules and the result.
"""

import numpy as np

from scripts.analysis.durations import YEAR
from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.measures import fitted_order
from scripts.analysis.race_record import recorded, require
from scripts.job import Job, run_script
from scripts.race import circuit
from scripts.race.both_sides import DENSITIES, race_at_size
from scripts.tables.columns import Row

#: The classical methods.
METHODS = ("pairs", "spectral", "rk4", "upwind")
#: The column with the time of each side: the cheapest classical method, the circuit as built, and
#: the circuit with a free preparation.
SIDES = {"classical": "classical_seconds", "prepared": "seconds", "free": "free_seconds"}


def _all_numbers(job: Job) -> Facts:
    """Gather what `race_at_size` gives for every size, from the record or by running it."""
    settings = job.params.settings
    numbers = recorded(job, "race")
    for size in settings["large_sizes"]:
        name = "truth.error" if size in settings["checked_sizes"] else "error"
        require(numbers, f"uniform.k{size}.{name}")
    for size in settings["sizes"]:
        numbers |= race_at_size(size, settings)
    return numbers


def _row(numbers: Facts, density: str, size: int, target: float, speed: float) -> Row:
    """Set the cheapest classical method that meets the `target` beside the circuit.

    The classical machine does `speed` operations per second.
    """
    prefix = f"{density}.k{size}."
    own = {
        name.removeprefix(prefix): value
        for name, value in numbers.items()
        if name.startswith(prefix)
    }
    adequate = [method for method in METHODS if own.get(f"{method}.error", np.inf) <= target]
    winner = min(adequate, key=lambda method: own[f"{method}.operations"])
    return {
        "density": density,
        "size": size,
        "method": winner,
        "method_error": own[f"{winner}.error"],
        "classical_seconds": own[f"{winner}.operations"] / speed,
        "cpu_seconds": own.get(f"{winner}.cpu_seconds"),
        **{key: own[key] for key in circuit.Choice._fields},
        "physical_qubits": own["physical_qubits"],
        "repetitions": float(own["repetitions"]),
        "seconds": float(own["seconds"]),
        "free_seconds": float(own["free_seconds"]),
    }


def _of_density(rows: list[Row], density: str) -> list[Row]:
    return [row for row in rows if row["density"] == density]


def _powers(rows: list[Row]) -> Facts:
    """Measure how each side's time grows with the size, in rows that end with the far point.

    Returns:
        The power that is fitted without the far point, the power of the last step up to it, and
        its time over the one that the fit predicts.
    """
    sizes = np.array([row["size"] for row in rows], float)
    facts = {}
    for side, column in SIDES.items():
        seconds = np.array([row[column] for row in rows])
        power, intercept = np.polyfit(np.log(sizes[:-1]), np.log(seconds[:-1]), 1)
        predicted = np.exp(power * np.log(sizes[-1]) + intercept)
        facts[f"{side}.fitted.power"] = power
        facts[f"{side}.far.power"] = fitted_order(sizes[-2:], seconds[-2:])
        facts[f"{side}.far_over_fit"] = seconds[-1] / predicted
    return facts


def outcome(rows: list[Row]) -> Facts:
    """Work out the facts that decide the verdict.

    Args:
        rows: The race's table. Within each density the sizes ascend.

    Returns:
        Each side's powers, the least ratio of the circuit's time to the classical one, and the
        gains. A gain is the classical power less the circuit's, for the density that suits the
        circuit.
    """
    facts: Facts = {}
    for density in DENSITIES:
        facts |= prefixed(density, _powers(_of_density(rows, density)))
    for side in ("prepared", "free"):
        ratios = [row[SIDES[side]] / row["classical_seconds"] for row in rows]
        facts[f"{side}.least_ratio"] = min(ratios)
        for window in ("fitted", "far"):
            gains = []
            for density in DENSITIES:
                classical_power = facts[f"{density}.classical.{window}.power"]
                gains.append(classical_power - facts[f"{density}.{side}.{window}.power"])
            facts[f"gain.{side}.{window}"] = max(gains)
    return facts


def _far_points(rows: list[Row]) -> Facts:
    """Give each density's last row, with the circuit's times in years too."""
    facts: Facts = {}
    for density in DENSITIES:
        far = _of_density(rows, density)[-1]
        facts |= prefixed(f"{density}.far", far)
        facts[f"{density}.far.years"] = far["seconds"] / YEAR
        facts[f"{density}.far.free_years"] = far["free_seconds"] / YEAR
    return facts


def _extremes(numbers: Facts, rows: list[Row]) -> Facts:
    """Give the least or the largest, over all sizes, of the numbers that the report bounds."""

    def every(ending: str, density: str = "") -> list[float]:
        """List the numbers whose names have this ending, for one density or for both."""
        names = [name for name in numbers if name.startswith(density) and name.endswith(ending)]
        return [numbers[name] for name in names]

    timed = [row for row in rows if row["cpu_seconds"]]
    cpu_over_counted = [row["cpu_seconds"] / row["classical_seconds"] for row in timed]
    return {
        "rk4.least_error": min(every("rk4.error")),
        "upwind.least_error": min(every("upwind.error")),
        "pairs.largest_error": max(every("pairs.error", "uniform")),
        "control.least_error": min(every("pairs.error", "varying")),
        "third_order": min(every("third_order"), default=np.nan),
        "signal": max(every("signal")),
        "cpu_over_counted.least": min(cpu_over_counted),
        "cpu_over_counted.most": max(cpu_over_counted),
    }


def _checked(numbers: Facts, size: int) -> Facts:
    """Give the predicted error at one size, beside the checks by real runs."""
    facts = {"checked.size": size, "checked.predicted": numbers[f"uniform.k{size}.error"]}
    for key in ("expm.error", "expm.over_predicted", "truth.error"):
        facts[f"checked.{key}"] = numbers[f"uniform.k{size}.{key}"]
    return facts


def main(job: Job) -> None:
    """Write the race's table, with a row for each density and size, and its facts."""
    settings = job.params.settings
    numbers = _all_numbers(job)
    sizes = sorted({*settings["sizes"], *settings["large_sizes"]})
    speed = settings["operations_per_second"]
    rows = []
    for density in DENSITIES:
        rows += [_row(numbers, density, size, settings["error"], speed) for size in sizes]

    facts = outcome(rows)
    facts |= {key: value for key, value in settings.items() if isinstance(value, float)}
    facts |= _far_points(rows)
    facts["largest_fitted"] = sizes[-2]
    facts["first_recorded"] = min(settings["large_sizes"])
    facts |= _extremes(numbers, rows)
    if settings["checked_sizes"]:
        facts |= _checked(numbers, settings["checked_sizes"][-1])
    job.write({"facts": prefixed("race", facts), "tables": {"race": rows}})


if __name__ == "__main__":
    run_script(main, globals())
