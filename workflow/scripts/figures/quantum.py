"""The figures of the readout, the law of Λ, the counts of gates, and the race."""

import numpy as np
from matplotlib.figure import Figure

from kvn_plasma.output import style
from scripts.analysis.durations import YEAR
from scripts.analysis.sine_box import by_law
from scripts.figures.drawing import draw, series
from scripts.job import Job, run_script
from scripts.race.both_sides import DENSITIES
from scripts.studies.race import SIDES

COUNTS = {
    "upwind": "upwind: operations",
    "toffoli_per_circuit": "one circuit: Toffoli gates",
    "t": "one answer: T gates",
}
RACERS = {
    "prepared": "circuit",
    "free": "circuit, were its preparation free",
    "classical": "cheapest classical method",
}
DURATIONS = {"1 s": 1, "1 day": 86400, "1000 years": 1000 * YEAR}


def readout(job: Job) -> Figure:
    study = job.study("readout")
    figure = Figure(figsize=(style.PAGE, 3.9))
    axes = figure.subplot_mosaic("abc;ade")
    axes["a"].loglog(study["shots"], study["error"], "o", color="black", label="sampled in Qulacs")
    axes["a"].loglog(study["shots"], study["predicted"], color="grey", label="predicted")
    axes["a"].set(xlabel="shots", ylabel="RMS error of one value")
    sweeps = (("bd", "variables", "by_size", "$N$"), ("ce", "rescales", "by_rescale", r"$\Lambda$"))
    for column, across, curves, label in sweeps:
        for k, (order, curve) in enumerate(zip(study["orders"], study[curves], strict=True)):
            for panel, values in zip(column, np.transpose(curve), strict=True):
                axes[panel].loglog(study[across], values, ms=2.5, **series(k, f"$m = {order}$"))
        axes[column[0]].set(ylabel="one-particle weight")
        axes[column[1]].set(xlabel=label, ylabel="shots needed")
    for k, panel in enumerate("abcde"):
        style.letter(axes[panel], k)
    style.legend_above(figure)
    return figure


def complexity(job: Job) -> Figure:
    table = job.study("price")["tables"]["complexity"]
    figure, (row,) = style.panels(1, 3, style.PAGE, 2.7, sharey=True)
    for dimension, axes in enumerate(row, start=1):
        rows = [entry for entry in table if entry["dimension"] == dimension]
        for k, (key, label) in enumerate(COUNTS.items()):
            axes.loglog([r["points"] for r in rows], [r[key] for r in rows], **series(k, label))
        axes.set(xlabel="$N_x$", title=f"{dimension}D")
    row[0].set_ylabel("operations or gates")
    style.legend_above(figure)
    return figure


def rescale(job: Job) -> Figure:
    study = job.study("law")
    figure, ((left, right),) = style.panels(1, 2, style.PAGE, 1.9, width_ratios=(3, 2))
    points, chosen = np.geomspace(8, 1024, 600), study["facts"]["law.rescale"]
    left.axhline(study["facts"]["law.limit"], color="0.6", lw=0.6, label=r"$\Lambda = \infty$")
    for k, dimension in enumerate((2, 3)):
        rows = [row for row in study["tables"]["rescale_law"] if row["dimension"] == dimension]
        law = by_law(dimension, points, chosen, study["time"])
        left.semilogx(points, law, color=f"C{k}", lw=0.8, linestyle=("-", "--")[k])
        runs = ([row[key] for row in rows] for key in ("points", "expm"))
        left.semilogx(*runs, linestyle="", **series(k, f"{dimension}D"))
    left.set(xlabel="$N_x$", ylabel="amplitude / initial")
    left.legend(loc="lower left")
    right.loglog(study["rescales"], study["distances"], color="black", marker="o")
    right.set(xlabel=r"$\Lambda$", ylabel="relative distance")
    style.letter(left, 0, f"the sine at Λ = {chosen:g}")
    style.letter(right, 1, "distance from perturbation theory")
    return figure


def advantage(job: Job) -> Figure:
    study = job.study("race")
    figure, (row,) = style.panels(1, 2, style.PAGE, 2.3, sharey=True)
    for number, (density, axes) in enumerate(zip(DENSITIES, row, strict=True)):
        rows = [entry for entry in study["tables"]["race"] if entry["density"] == density]
        sizes = np.array([entry["size"] for entry in rows])
        for k, (side, label) in enumerate(RACERS.items()):
            seconds, name = [entry[SIDES[side]] for entry in rows], f"race.{density}.{side}"
            axes.loglog(sizes, seconds, linestyle="", **series(k, label))
            power, miss = (study["facts"][f"{name}.{x}"] for x in ("fitted.power", "far_over_fit"))
            fit = seconds[-1] / miss * (sizes / sizes[-1]) ** power
            axes.loglog(sizes[:-1], fit[:-1], color=f"C{k}", lw=0.7)
            axes.loglog(sizes[-2:], fit[-2:], color=f"C{k}", lw=0.7, linestyle=":")
        timed = [(entry["size"], entry["cpu_seconds"]) for entry in rows if entry["cpu_seconds"]]
        axes.loglog(*np.transpose(timed), "x", color="black", label="its measured time")
        for duration in DURATIONS.values():
            axes.axhline(duration, color="0.88", lw=0.5, zorder=0)
        axes.set_xticks(sizes, sizes.astype(str))
        axes.minorticks_off()
        axes.set_xlabel("$K$")
        style.letter(axes, number, f"{density} density")
    row[0].set_ylabel("time for one answer (s)")
    row[-1].secondary_yaxis("right").set_ticks(list(DURATIONS.values()), list(DURATIONS))
    style.legend_above(figure)
    return figure


main = draw(
    quantum_readout=readout,
    quantum_complexity=complexity,
    quantum_rescale=rescale,
    quantum_advantage=advantage,
)


if __name__ == "__main__":
    run_script(main, globals())
