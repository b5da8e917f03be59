"""Figs. 1 to 4."""

from collections.abc import Callable
from functools import partial
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kvn_plasma.models.plasma.stencil import Rates
from kvn_plasma.output import style
from kvn_plasma.output.fields import log_curve
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.plan import build_problem
from kvn_plasma.trajectory import case_of
from scripts.analysis.measures import norm_deviation
from scripts.drawings.circuit import draw_circuit
from scripts.figures.drawing import PROTOCOLS, draw, under
from scripts.job import Job, run_script

DEVIATION, TIME = r"norm deviation $\Delta(t)$", r"$|\omega_p|\,t$"
# The thicker dashes show where expm lies on QSVT.
CURVES: dict[str, dict[str, Any]] = {
    "qsvt": {"ls": "-", "lw": 0.7},
    "expm": {"ls": "-.", "lw": 1.4},
}
Label = Callable[[xr.Dataset], str]


def order(trajectory: xr.Dataset) -> str:
    return f"$m = {case_of(trajectory).kvn.order}$"


def points(trajectory: xr.Dataset) -> str:
    return f"$N_x = {trajectory.sizes['x']}$"


def plasma_time(trajectory: xr.Dataset) -> xr.DataArray:
    return abs(Rates.of(case_of(trajectory)).plasma) * trajectory["time"]


def circuit(job: Job) -> Figure:
    case = case_of(job.runs("case_a")["main"]["qsvt"])
    return draw_circuit(CircuitRoute(build_problem(case), "qsvt").circuit)


def oscillation(job: Job) -> Figure:
    trajectories = job.runs("case_a")["main"]
    time = plasma_time(trajectories["qsvt"])
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, 2.1)
    for colour, field in (("C0", "u_x"), ("C1", "E_x")):
        for method, line in (("qsvt", "-"), ("expm", ".")):
            probe = trajectories[method][field].sel(x=0, method="nearest")
            label = rf"$\tilde{{{field[0]}}}$, {style.method_label(trajectories[method])}"
            axes.plot(time, probe, line, color=colour, ms=2.5, lw=0.7, label=label)
    axes.set(xlabel=TIME, ylabel="field at $x = 0$")
    style.legend_above(figure, 2)
    return figure


def deviations(axes: Axes, runs: list[dict[str, xr.Dataset]], label: Label) -> None:
    """In the authors' form: a colour for each run, QSVT solid and expm dash-dotted."""
    for number, run in enumerate(runs):
        for method, line in CURVES.items():
            name = label(run[method]) if method == "qsvt" else None
            time = plasma_time(run[method])
            log_curve(axes, time, norm_deviation(run[method]), c=f"C{number}", label=name, **line)
    for method, line in CURVES.items():
        axes.plot([], [], color="black", label=f"KvN-{method.replace('qsvt', 'QSVT')}", **line)
    axes.set(xlabel=TIME, xlim=(0, float(time[-1])), ylim=(1e-7, 10))


def published(job: Job, case: str, label: Label) -> Figure:
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, 2.6)
    runs = job.runs(case)
    chosen = [
        {"qsvt": run["qsvt"], "expm": runs[name.replace("coherent", "reencode")]["expm"]}
        for name, run in runs.items()
        if "coherent" in name
    ]
    deviations(axes, chosen, label)
    axes.set_ylabel(DEVIATION)
    style.legend_above(figure, 3)
    return figure


def as_described(job: Job, case: str, label: Label) -> Figure:
    figure, (row,) = style.panels(1, 2, style.PAGE, 2.3, sharey=True)
    for k, (protocol, title) in enumerate(PROTOCOLS.items()):
        runs = under(job, case, protocol)
        deviations(row[k], runs, label)
        upwind = runs[0]["upwind"]
        name = f"upwind, {points(upwind)}"
        log_curve(row[k], plasma_time(upwind), norm_deviation(upwind), c="grey", ls=":", label=name)
        style.letter(row[k], k, title)
    row[0].set_ylabel(DEVIATION)
    style.legend_above(figure, 7)
    return figure


main = draw(
    fig1_circuit=circuit,
    fig2_oscillation=oscillation,
    fig3_order=partial(published, case="case_b_published", label=order),
    fig3_order_text=partial(as_described, case="case_b", label=order),
    fig4_grid=partial(published, case="case_c_published", label=points),
    fig4_grid_text=partial(as_described, case="case_c", label=points),
)


if __name__ == "__main__":
    run_script(main, globals())
