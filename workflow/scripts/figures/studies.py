"""Draws the figures of the 1D studies: the error against m, R, Λ, readouts, grid and model."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kvn_plasma.accuracy.fields import ACCURATE, norm_deviation, worst_error
from kvn_plasma.output import style
from kvn_plasma.output.fields import log_curve
from kvn_plasma.trajectory import case_of
from scripts.analysis.measures import largest_error
from scripts.figures.drawing import PROTOCOLS, draw, runs_under, series_style
from scripts.job import Job, Run, run_script
from scripts.tables.columns import Row

#: The dashes of successive curves.
DASHES = ("-", "--", "-.", ":")
ERROR_LABEL = "error of the worst field"
#: The title of each kind of wave in the study `density`.
WAVES = {"langmuir": "Langmuir wave", "mixed": "mixed waves"}
#: The line of each model in that study.
MODEL_LINES: dict[str, style.LineStyle] = {
    "linear": {"label": "linear model", "color": "C2", "ls": "-.", "marker": "^", "ms": 6},
    "frozen": {"label": "frozen density (the paper)", "color": "C1", "ls": "--", "marker": "s"},
    "evolving": {"label": "evolving density (ours)", "color": "C0", "ls": "-", "marker": "o"},
}
TRUE_FLUID_LINE: style.LineStyle = {"label": "true fluid", "color": "0.7", "lw": 2.5}


def _expm_errors(runs: list[Run]) -> list[float]:
    """Give each run's largest error of `expm` against `rk4`."""
    return [largest_error(run["expm"], run["rk4"]) for run in runs]


def order(job: Job) -> Figure:
    """Draw Case B's error against time at each order, in a panel for each protocol."""
    figure, (panels,) = style.panels(1, 2, style.PAGE, height=2.5, sharey=True)
    for number, (protocol, title) in enumerate(PROTOCOLS.items()):
        axes = panels[number]
        for run, dashes in zip(runs_under(job, "case_b", protocol), DASHES, strict=False):
            kvn = case_of(run["expm"]).kvn
            label = rf"$m = {kvn.order}$, $\Lambda = {kvn.rescale:g}$"
            errors = worst_error(run["expm"], run["rk4"])
            log_curve(axes, run["expm"]["time"], errors, ls=dashes, label=label)
        axes.axhline(ACCURATE, color="grey", lw=0.6, label=f"{ACCURATE:.0%}")
        axes.set(xlabel="$t$", xscale="log")
        style.letter(axes, number, title)
    panels[0].set_ylabel(ERROR_LABEL)
    style.legend_above(figure)
    return figure


def truncation(job: Job) -> Figure:
    """Draw errors against R: (a) the polynomial's with the paper's bound, and (b) Case B's."""
    figure, ((left, right),) = style.panels(1, 2, style.PAGE, height=2.2)
    references = ("rk4", "expm")
    # Both panels share a legend, so the left one's colours follow those of the right.
    for number, curve in enumerate(job.study("bounds")["jacobi_anger"], start=len(references)):
        markers = series_style(number, rf"$\tau = {curve['tau']:g}$")
        left.semilogy(curve["truncation"], curve["error"], ls="", ms=2.5, **markers)
        left.semilogy(curve["truncation"], curve["bound"], color="grey", label="the paper's bound")
    left.set(xlabel="$R$", ylabel="error of the polynomial", ylim=(1e-16, 1e2))

    runs = [run for run in job.runs("study_truncation").values() if "expm" in run]
    truncations = [run["qsvt"].attrs["truncation"] for run in runs]
    for number, reference in enumerate(references):
        errors = [largest_error(run["qsvt"], run[reference]) for run in runs]
        right.semilogy(truncations, errors, **series_style(number, f"QSVT against {reference}"))
    right.set(xlabel="$R$", ylabel=ERROR_LABEL, xticks=truncations)
    style.letter(left, 0)
    style.letter(right, 1)
    style.legend_above(figure)
    return figure


def rescale(job: Job) -> Figure:
    """Draw the error against Λ at each order, in a panel for each protocol."""
    figure, (panels,) = style.panels(1, 2, style.PAGE, height=2.5, sharey=True)
    for panel_number, (protocol, title) in enumerate(PROTOCOLS.items()):
        axes = panels[panel_number]
        by_order: dict[int, list[Run]] = {}
        for run in runs_under(job, "study_rescale", protocol):
            by_order.setdefault(case_of(run["expm"]).kvn.order, []).append(run)
        for number, (m, runs) in enumerate(by_order.items()):
            rescales = [run["expm"].attrs["rescale"] for run in runs]
            axes.loglog(rescales, _expm_errors(runs), **series_style(number, f"$m = {m}$"))
        axes.set_xlabel(r"$\Lambda$")
        style.letter(axes, panel_number, title)
    panels[0].set_ylabel(ERROR_LABEL)
    style.legend_above(figure)
    return figure


def interval(job: Job) -> Figure:
    """Draw Case B's error against the number of times that the whole state is read."""
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, height=2.2)
    # The series are numbered so that each protocol has its colour of `style.PROTOCOL_LINES`.
    for protocol, number in (("coherent", 1), ("reencode", 0)):
        runs = runs_under(job, "study_interval", protocol)
        readouts = [run["expm"].attrs["readouts"] for run in runs]
        axes.loglog(readouts, _expm_errors(runs), **series_style(number, PROTOCOLS[protocol]))
    axes.set(xlabel="readouts of the whole state", ylabel=ERROR_LABEL)
    style.legend_above(figure)
    return figure


def refinement(job: Job) -> Figure:
    """Draw Case C at a fixed length: (a) each scheme's error against N_x, and (b) KvN's Δ(t)."""
    figure, ((left, right),) = style.panels(1, 2, style.PAGE, height=2.3)
    study = job.study("refinement")
    for number, (scheme, colour) in enumerate((("central", "black"), ("upwind", "grey"))):
        line = series_style(number, scheme) | {"color": colour, "lw": 0.7}
        left.loglog(study["points"], study["errors"][scheme], **line)
    ticks = study["points"][::2]
    left.set_xticks([], minor=True)
    left.set_xticks(ticks, [str(points) for points in ticks])
    left.set(xlabel="$N_x$", ylabel="error of the discretisation")

    for run, dashes in zip(job.runs("study_refinement").values(), DASHES, strict=False):
        qsvt = run["qsvt"]
        label = f"$N_x = {qsvt.sizes['x']}$"
        right.plot(qsvt["time"], norm_deviation(qsvt), ls=dashes, label=label)
    right.set(xlabel="$t$", ylabel=r"KvN's norm deviation $\Delta(t)$")
    style.letter(left, 0)
    style.letter(right, 1)
    style.legend_above(figure)
    return figure


def _draw_nonlinear_flows(axes: Axes, flows: dict[str, list[float]]) -> None:
    """Draw what the true fluid and each model add to the linear model's u_x."""
    for name, line in {"true": TRUE_FLUID_LINE, **MODEL_LINES}.items():
        nonlinear_part = np.subtract(flows[name], flows["linear"])
        without_markers: style.LineStyle = line | {"marker": ""}
        axes.plot(flows["x"], nonlinear_part, **without_markers)
    axes.set(xlabel="$x$", ylabel="nonlinear part of $u_x$")


def _draw_model_errors(axes: Axes, rows: list[Row]) -> None:
    """Draw each model's error against the amplitude, from the `rows` of one kind of wave."""
    amplitudes = [row["amplitude"] for row in rows]
    for name, line in MODEL_LINES.items():
        axes.loglog(amplitudes, [row[name] for row in rows], **line)
    axes.set_xticks([], minor=True)
    axes.set_xticks(amplitudes, [f"{amplitude:g}" for amplitude in amplitudes])
    axes.set(xlabel="amplitude $A$", ylabel="error of the model", ylim=(1e-5, 1))


def density(job: Job) -> Figure:
    """Draw the models of the density against the true fluid.

    (a) is the nonlinear part of the strongest Langmuir wave's flow. (b) and (c) are each model's
    error against the amplitude, for that wave and for mixed waves.
    """
    figure, (panels,) = style.panels(1, 3, style.PAGE, height=2.05)
    study = job.study("density")
    _draw_nonlinear_flows(panels[0], study["flows"])
    style.letter(panels[0], 0, f"Langmuir wave, A = {study['facts']['density.strongest']:g}")
    for number, (wave, title) in enumerate(WAVES.items(), start=1):
        rows = [row for row in study["tables"]["density_scan"] if row["wave"] == wave]
        _draw_model_errors(panels[number], rows)
        style.letter(panels[number], number, title)
    style.legend_above(figure)
    return figure


main = draw(
    study_density=density,
    study_order=order,
    study_truncation=truncation,
    study_rescale=rescale,
    study_interval=interval,
    study_refinement=refinement,
)


if __name__ == "__main__":
    run_script(main, globals())
