"""The figures of the 1D studies."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.output import style
from kvn_plasma.output.fields import log_curve
from kvn_plasma.trajectory import case_of
from scripts.analysis.measures import norm_deviation
from scripts.figures.drawing import PROTOCOLS, draw, series, under
from scripts.job import Job, run_script

LINES = ("-", "--", "-.", ":")
ERROR = "error of the worst field"
WAVES = {"langmuir": "Langmuir wave", "mixed": "mixed waves"}
MODEL_LINES: dict[str, dict[str, Any]] = {
    "linear": {"label": "linear model", "color": "C2", "ls": "-.", "marker": "^", "ms": 6},
    "frozen": {"label": "frozen density (the paper)", "color": "C1", "ls": "--", "marker": "s"},
    "evolving": {"label": "evolving density (ours)", "color": "C0", "ls": "-", "marker": "o"},
}


def error(run: dict[str, xr.Dataset]) -> np.ndarray:
    return worst_error(run["expm"], run["rk4"])


def order(job: Job) -> Figure:
    figure, (row,) = style.panels(1, 2, style.PAGE, 2.5, sharey=True)
    for k, (axes, protocol) in enumerate(zip(row, PROTOCOLS, strict=True)):
        for run, line in zip(under(job, "case_b", protocol), LINES, strict=False):
            kvn = case_of(run["expm"]).kvn
            label = rf"$m = {kvn.order}$, $\Lambda = {kvn.rescale:g}$"
            log_curve(axes, run["expm"]["time"], error(run), ls=line, label=label)
        axes.axhline(0.01, color="grey", lw=0.6, label="1%")
        axes.set(xlabel="$t$", xscale="log")
        style.letter(axes, k, PROTOCOLS[protocol])
    row[0].set_ylabel(ERROR)
    style.legend_above(figure)
    return figure


def truncation(job: Job) -> Figure:
    figure, ((left, right),) = style.panels(1, 2, style.PAGE, 2.2)
    for k, curve in enumerate(job.study("bounds")["jacobi_anger"]):
        line = series(k + 2, rf"$\tau = {curve['tau']:g}$") | {"ls": "", "ms": 2.5}
        left.semilogy(curve["truncation"], curve["error"], **line)
        left.semilogy(curve["truncation"], curve["bound"], color="grey", label="the paper's bound")
    left.set(xlabel="$R$", ylabel="error of the polynomial", ylim=(1e-16, 1e2))
    runs = [run for run in job.runs("study_truncation").values() if "expm" in run]
    truncations = [run["qsvt"].attrs["truncation"] for run in runs]
    for k, truth in enumerate(("rk4", "expm")):
        errors = [worst_error(run["qsvt"], run[truth]).max() for run in runs]
        right.semilogy(truncations, errors, **series(k, f"QSVT against {truth}"))
    right.set(xlabel="$R$", ylabel=ERROR, xticks=truncations)
    style.letter(left, 0)
    style.letter(right, 1)
    style.legend_above(figure)
    return figure


def rescale(job: Job) -> Figure:
    figure, (row,) = style.panels(1, 2, style.PAGE, 2.5, sharey=True)
    for k, (axes, protocol) in enumerate(zip(row, PROTOCOLS, strict=True)):
        curves: dict[int, list[tuple[float, float]]] = {}
        for run in under(job, "study_rescale", protocol):
            point = run["expm"].attrs["rescale"], error(run).max()
            curves.setdefault(case_of(run["expm"]).kvn.order, []).append(point)
        for number, (m, curve) in enumerate(curves.items()):
            axes.loglog(*zip(*curve, strict=True), **series(number, f"$m = {m}$"))
        axes.set_xlabel(r"$\Lambda$")
        style.letter(axes, k, PROTOCOLS[protocol])
    row[0].set_ylabel(ERROR)
    style.legend_above(figure)
    return figure


def interval(job: Job) -> Figure:
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, 2.2)
    for k, (protocol, title) in enumerate(PROTOCOLS.items()):
        runs = under(job, "study_interval", protocol)
        readouts = [run["expm"].attrs["readouts"] for run in runs]
        axes.loglog(readouts, [error(run).max() for run in runs], **series(1 - k, title))
    axes.set(xlabel="readouts of the whole state", ylabel=ERROR)
    style.legend_above(figure)
    return figure


def refinement(job: Job) -> Figure:
    figure, ((left, right),) = style.panels(1, 2, style.PAGE, 2.3)
    study = job.study("refinement")
    for k, (name, colour) in enumerate((("central", "black"), ("upwind", "grey"))):
        line = series(k, name) | {"color": colour, "lw": 0.7}
        left.loglog(study["points"], study["errors"][name], **line)
    left.set_xticks([], minor=True)
    left.set_xticks(study["points"][::2], map(str, study["points"][::2]))
    left.set(xlabel="$N_x$", ylabel="error of the discretisation")
    for run, dashes in zip(job.runs("study_refinement").values(), LINES, strict=False):
        qsvt = run["qsvt"]
        label = f"$N_x = {qsvt.sizes['x']}$"
        right.plot(qsvt["time"], norm_deviation(qsvt), ls=dashes, label=label)
    right.set(xlabel="$t$", ylabel=r"KvN's norm deviation $\Delta(t)$")
    style.letter(left, 0)
    style.letter(right, 1)
    style.legend_above(figure)
    return figure


def density(job: Job) -> Figure:
    figure, ((left, *scans),) = style.panels(1, 3, style.PAGE, 2.05)
    study = job.study("density")
    flows, true = study["flows"], {"label": "true fluid", "color": "0.7", "lw": 2.5}
    for name, line in ({"true": true} | MODEL_LINES).items():
        left.plot(flows["x"], np.subtract(flows[name], flows["linear"]), **line | {"marker": ""})
    left.set(xlabel="$x$", ylabel="nonlinear part of $u_x$")
    style.letter(left, 0, f"Langmuir wave, A = {study['facts']['density.strongest']:g}")
    for k, (axes, (wave, title)) in enumerate(zip(scans, WAVES.items(), strict=True), 1):
        rows = [row for row in study["tables"]["density_scan"] if row["wave"] == wave]
        amplitudes = [row["amplitude"] for row in rows]
        for name, line in MODEL_LINES.items():
            axes.loglog(amplitudes, [row[name] for row in rows], **line)
        axes.set_xticks([], minor=True)
        axes.set_xticks(amplitudes, [f"{amplitude:g}" for amplitude in amplitudes])
        axes.set(xlabel="amplitude $A$", ylabel="error of the model", ylim=(1e-5, 1))
        style.letter(axes, k, title)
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
