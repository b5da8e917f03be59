"""Draws the paper's Figs. 1 to 4: the circuit, and Cases A to C.

Δ(t) = |‖x(t)‖ - ‖x(0)‖| is the paper's norm deviation. Its published Figs. 3 and 4 were made with
other settings than its text gives, so each is drawn both ways.
"""

from collections.abc import Callable
from functools import partial

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kvn_plasma.accuracy.fields import norm_deviation
from kvn_plasma.models.plasma.stencil import Rates
from kvn_plasma.output import style
from kvn_plasma.output.fields import log_curve
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.plan import build_problem
from kvn_plasma.trajectory import case_of
from scripts.drawings.circuit import draw_circuit
from scripts.figures.drawing import PROTOCOLS, draw, runs_under
from scripts.job import Job, run_script
from scripts.studies.paper import Pair, published_pairs

DEVIATION_LABEL = r"norm deviation $\Delta(t)$"
TIME_LABEL = r"$|\omega_p|\,t$"
QSVT_LINE: style.LineStyle = {"ls": "-", "lw": 0.7}
#: These dashes are thicker, so that they stay visible where the two curves overlap.
EXPM_LINE: style.LineStyle = {"ls": "-.", "lw": 1.4}

#: Gives a trajectory's label in a legend.
Labeller = Callable[[xr.Dataset], str]


def _order_label(trajectory: xr.Dataset) -> str:
    return f"$m = {case_of(trajectory).kvn.order}$"


def _points_label(trajectory: xr.Dataset) -> str:
    return f"$N_x = {trajectory.sizes['x']}$"


def _plasma_time(trajectory: xr.Dataset) -> xr.DataArray:
    """Give the saved times as |ω_p|·t, for a unit density."""
    return abs(Rates.of(case_of(trajectory)).plasma) * trajectory["time"]


def circuit(job: Job) -> Figure:
    """Draw Fig. 1, from the gates of one step of Case A."""
    case = case_of(job.runs("case_a")["main"]["qsvt"])
    route = CircuitRoute(build_problem(case), "qsvt")
    return draw_circuit(route.circuit)


def oscillation(job: Job) -> Figure:
    """Draw Fig. 2: u and E of Case A at x = 0, as lines for QSVT and as dots for expm."""
    run = job.runs("case_a")["main"]
    time = _plasma_time(run["qsvt"])
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, height=2.1)
    for colour, field in (("C0", "u_x"), ("C1", "E_x")):
        symbol = field[0]
        for method, line in (("qsvt", "-"), ("expm", ".")):
            at_origin = run[method][field].sel(x=0, method="nearest")
            label = rf"$\tilde{{{symbol}}}$, {style.method_label(run[method])}"
            axes.plot(time, at_origin, line, color=colour, ms=2.5, lw=0.7, label=label)
    axes.set(xlabel=TIME_LABEL, ylabel="field at $x = 0$")
    style.legend_above(figure, columns=2)
    return figure


def _draw_deviation(axes: Axes, trajectory: xr.Dataset, line: style.LineStyle) -> None:
    log_curve(axes, _plasma_time(trajectory), norm_deviation(trajectory), **line)


def _draw_pairs(axes: Axes, pairs: list[Pair], label_of: Labeller) -> None:
    """Draw Δ(t) in the authors' form: a colour for each pair, QSVT solid and expm dash-dotted."""
    for number, pair in enumerate(pairs):
        colour = f"C{number}"
        _draw_deviation(axes, pair.qsvt, {"c": colour, "label": label_of(pair.qsvt), **QSVT_LINE})
        _draw_deviation(axes, pair.expm, {"c": colour, **EXPM_LINE})
    # Empty curves put the two kinds of line in the legend.
    axes.plot([], [], color="black", label="KvN-QSVT", **QSVT_LINE)
    axes.plot([], [], color="black", label="KvN-expm", **EXPM_LINE)
    end = float(_plasma_time(pairs[-1].expm)[-1])
    axes.set(xlabel=TIME_LABEL, xlim=(0, end), ylim=(1e-7, 10))


def as_published(job: Job, case: str, label_of: Labeller) -> Figure:
    """Draw Fig. 3 or 4 as published: Δ(t) of coherent QSVT and of re-encoded expm."""
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, height=2.6)
    _draw_pairs(axes, published_pairs(job.runs(case)), label_of)
    axes.set_ylabel(DEVIATION_LABEL)
    style.legend_above(figure, columns=3)
    return figure


def as_described(job: Job, case: str, label_of: Labeller) -> Figure:
    """Draw Fig. 3 or 4 with the text's settings: a panel for each protocol, with `upwind` too."""
    figure, (panels,) = style.panels(1, 2, style.PAGE, height=2.3, sharey=True)
    for number, (protocol, title) in enumerate(PROTOCOLS.items()):
        axes = panels[number]
        runs = runs_under(job, case, protocol)
        _draw_pairs(axes, [Pair(run["qsvt"], run["expm"]) for run in runs], label_of)
        upwind = runs[0]["upwind"]
        label = f"upwind, {_points_label(upwind)}"
        _draw_deviation(axes, upwind, {"c": "grey", "ls": ":", "label": label})
        style.letter(axes, number, title)
    panels[0].set_ylabel(DEVIATION_LABEL)
    style.legend_above(figure, columns=7)
    return figure


main = draw(
    fig1_circuit=circuit,
    fig2_oscillation=oscillation,
    fig3_order=partial(as_published, case="case_b_published", label_of=_order_label),
    fig3_order_text=partial(as_described, case="case_b", label_of=_order_label),
    fig4_grid=partial(as_published, case="case_c_published", label_of=_points_label),
    fig4_grid_text=partial(as_described, case="case_c", label_of=_points_label),
)


if __name__ == "__main__":
    run_script(main, globals())
