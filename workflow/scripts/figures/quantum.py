"""Draws the figures of the readout, the law of Λ, the counts of gates, and the race."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kvn_plasma.output import style
from scripts.analysis.durations import DAY, YEAR
from scripts.analysis.facts import Facts
from scripts.analysis.sine_box import by_law
from scripts.figures.drawing import draw, series_style
from scripts.job import Job, run_script
from scripts.race.both_sides import DENSITIES
from scripts.studies.race import SIDES
from scripts.tables.columns import Row

#: The label of each column of the table `complexity` that is drawn.
COUNTS = {
    "upwind": "upwind: operations",
    "toffoli_per_circuit": "one circuit: Toffoli gates",
    "t": "one answer: T gates",
}
#: The points per axis at which the law of Λ is drawn.
LAW_POINTS = np.geomspace(8, 1024, 600)
#: The law's line, for each dimension that is drawn.
LAW_DASHES = {2: "-", 3: "--"}
#: The label of each side of the race.
RACERS = {
    "prepared": "circuit",
    "free": "circuit, were its preparation free",
    "classical": "cheapest classical method",
}
#: The times that are marked on the race's axis, in seconds.
DURATIONS = {"1 s": 1, "1 day": DAY, "1000 years": 1000 * YEAR}


def _column(rows: list[Row], name: str) -> list[float]:
    return [row[name] for row in rows]


def _draw_efforts(
    upper: Axes, lower: Axes, across: list[float], efforts: np.ndarray, orders: list[int]
) -> None:
    """Draw the one-particle weight in the `upper` panel, and the shots in the `lower` one.

    Args:
        upper: One panel.
        lower: The panel below it.
        across: The values on the horizontal axis.
        efforts: The weight and the shots, over (order, value of `across`, 2).
        orders: Each m.
    """
    for number, (order, curve) in enumerate(zip(orders, efforts, strict=True)):
        weights, shots = curve.T
        line = series_style(number, f"$m = {order}$")
        upper.loglog(across, weights, ms=2.5, **line)
        lower.loglog(across, shots, ms=2.5, **line)
    upper.set_ylabel("one-particle weight")
    lower.set_ylabel("shots needed")


def readout(job: Job) -> Figure:
    """Draw the error of a sampled value, and what sets the shots.

    (a) is the error against the shots. (b) and (c) are the weight of the states with one particle,
    against N and against Λ, and (d) and (e) are the shots that this weight leads to.
    """
    study = job.study("readout")
    figure = Figure(figsize=(style.PAGE, 3.9))
    panels = figure.subplot_mosaic("abc;ade")
    sampled = panels["a"]
    sampled.loglog(study["shots"], study["error"], "o", color="black", label="sampled in Qulacs")
    sampled.loglog(study["shots"], study["predicted"], color="grey", label="predicted")
    sampled.set(xlabel="shots", ylabel="RMS error of one value")

    orders = study["orders"]
    by_size = np.array(study["by_size"])
    _draw_efforts(panels["b"], panels["d"], study["variables"], by_size, orders)
    panels["d"].set_xlabel("$N$")
    by_rescale = np.array(study["by_rescale"])
    _draw_efforts(panels["c"], panels["e"], study["rescales"], by_rescale, orders)
    panels["e"].set_xlabel(r"$\Lambda$")
    for number, name in enumerate("abcde"):
        style.letter(panels[name], number)
    style.legend_above(figure)
    return figure


def complexity(job: Job) -> Figure:
    """Draw the box's gates and the work of `upwind` against N_x, in a panel for each dimension."""
    table = job.study("price")["tables"]["complexity"]
    figure, (panels,) = style.panels(1, 3, style.PAGE, height=2.7, sharey=True)
    for dimension, axes in enumerate(panels, start=1):
        rows = [row for row in table if row["dimension"] == dimension]
        points = _column(rows, "points")
        for number, (count, label) in enumerate(COUNTS.items()):
            axes.loglog(points, _column(rows, count), **series_style(number, label))
        axes.set(xlabel="$N_x$", title=f"{dimension}D")
    panels[0].set_ylabel("operations or gates")
    style.legend_above(figure)
    return figure


def rescale_law(job: Job) -> Figure:
    """Draw how a run at m = 2 depends on Λ.

    (a) is the box's final amplitude against N_x at a fixed Λ, with lines for the law and markers
    for real runs. (b) is the distance of `expm` from perturbation theory, against Λ.
    """
    study = job.study("law")
    figure, ((left, right),) = style.panels(1, 2, style.PAGE, height=1.9, width_ratios=(3, 2))
    rescale = study["facts"]["law.rescale"]
    left.axhline(study["facts"]["law.limit"], color="0.6", lw=0.6, label=r"$\Lambda = \infty$")
    for number, (dimension, dashes) in enumerate(LAW_DASHES.items()):
        law = by_law(dimension, LAW_POINTS, rescale, study["time"])
        left.semilogx(LAW_POINTS, law, color=f"C{number}", lw=0.8, linestyle=dashes)
        rows = [row for row in study["tables"]["rescale_law"] if row["dimension"] == dimension]
        markers = series_style(number, f"{dimension}D")
        left.semilogx(_column(rows, "points"), _column(rows, "expm"), linestyle="", **markers)
    left.set(xlabel="$N_x$", ylabel="amplitude / initial")
    left.legend(loc="lower left")

    right.loglog(study["rescales"], study["distances"], color="black", marker="o")
    right.set(xlabel=r"$\Lambda$", ylabel="relative distance")
    style.letter(left, 0, f"the sine at Λ = {rescale:g}")
    style.letter(right, 1, "distance from perturbation theory")
    return figure


def _draw_race(axes: Axes, density: str, rows: list[Row], facts: Facts) -> None:
    """Draw the times of one `density` against K, from its `rows` and the race's `facts`."""
    sizes = np.array(_column(rows, "size"))
    for number, (side, label) in enumerate(RACERS.items()):
        seconds = _column(rows, SIDES[side])
        axes.loglog(sizes, seconds, linestyle="", **series_style(number, label))
        power = facts[f"race.{density}.{side}.fitted.power"]
        fit_at_far_point = seconds[-1] / facts[f"race.{density}.{side}.far_over_fit"]
        fit = fit_at_far_point * (sizes / sizes[-1]) ** power
        axes.loglog(sizes[:-1], fit[:-1], color=f"C{number}", lw=0.7)
        axes.loglog(sizes[-2:], fit[-2:], color=f"C{number}", lw=0.7, linestyle=":")

    timed = [row for row in rows if row["cpu_seconds"]]
    cpu_seconds = _column(timed, "cpu_seconds")
    axes.loglog(_column(timed, "size"), cpu_seconds, "x", color="black", label="its measured time")
    for duration in DURATIONS.values():
        axes.axhline(duration, color="0.88", lw=0.5, zorder=0)
    axes.set_xticks(sizes, sizes.astype(str))
    axes.minorticks_off()
    axes.set_xlabel("$K$")


def race(job: Job) -> Figure:
    """Draw each side's time against the size K, in a panel for each density.

    Markers are counted times, and crosses are measured ones. Solid lines are the fits, and dotted
    lines carry them on to the far point.
    """
    study = job.study("race")
    figure, (panels,) = style.panels(1, 2, style.PAGE, height=2.3, sharey=True)
    for number, (density, axes) in enumerate(zip(DENSITIES, panels, strict=True)):
        rows = [row for row in study["tables"]["race"] if row["density"] == density]
        _draw_race(axes, density, rows, study["facts"])
        style.letter(axes, number, f"{density} density")
    panels[0].set_ylabel("time for one answer (s)")
    durations_axis = panels[-1].secondary_yaxis("right")
    durations_axis.set_ticks(list(DURATIONS.values()), list(DURATIONS))
    style.legend_above(figure)
    return figure


main = draw(
    quantum_readout=readout,
    quantum_complexity=complexity,
    quantum_rescale=rescale_law,
    quantum_advantage=race,
)


if __name__ == "__main__":
    run_script(main, globals())
