"""Draws the figures on making the coherent algorithm work, with a background and a large Λ."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, SubFigure

from kvn_plasma.output import style
from kvn_plasma.output.fields import show
from scripts.figures.drawing import draw, series_style
from scripts.job import Job, run_script
from scripts.studies.background import comparisons
from scripts.tables.columns import Row

#: The line of each run of the study `background`.
LINES: dict[str, style.LineStyle] = {
    "paper": {"label": "paper's encoding", "color": "C1", "ls": "--"},
    "linear": {"label": "linear model", "color": "C2", "ls": "-."},
    "m2": {"label": "background, $m = 2$", "color": "C0"},
}
#: The colours of the snapshots span this many times the largest |u_y| of `rk4`.
COLOUR_RANGE = 1.3
#: The line of 1/Λ² ends at this share of the least distance, so that it lies below the curves.
GUIDE_SHARE = 0.1
#: A cell of the map has white text if its run lasts for more than this share of the time.
DARK_SHARE = 0.7


def _draw_snapshots(part: SubFigure, snapshots: dict[str, xr.DataArray], times: np.ndarray) -> None:
    """Draw u_y with a column for each run and a row for each time, on the scale of `rk4`."""
    grid = part.subplots(len(times), len(snapshots), sharex=True, sharey=True, squeeze=False)
    limit = COLOUR_RANGE * float(abs(snapshots["rk4"]).max())
    for column, (title, u_y) in zip(grid.T, snapshots.items(), strict=True):
        for axes, snapshot in zip(column, u_y, strict=True):
            image = show(axes, snapshot, Normalize(-limit, limit))
        column[0].set_title(title, size=8)
        column[-1].set_xlabel("$x$")
    for axes, time in zip(grid[:, 0], times, strict=True):
        axes.set_ylabel(f"$t = {time:.2f}$\n$y$")
    part.colorbar(image, ax=grid, label="$u_y$", extend="both", pad=0.02, aspect=25)


def _draw_errors(axes: Axes, curves: dict[str, list[list[float]]], marked: np.ndarray) -> None:
    """Draw each run's times and errors, with a vertical line at each of the `marked` times."""
    for name, (times, errors) in curves.items():
        axes.semilogy(times[1:], errors[1:], **LINES[name])  # at first the error is 0
    for time in marked:
        axes.axvline(time, color="grey", lw=0.5)
    axes.set(xlabel="$t$", ylabel="error against rk4", ylim=(1e-3, 10))
    axes.legend(loc="lower right", fontsize=7, handlelength=1.8)


def background(job: Job) -> Figure:
    """Draw Case D with and without the background.

    On the left is u_y at the later times of Fig. 5, by `rk4` and by three KvN runs. On the right
    is the error of those three against time.
    """
    runs = comparisons(job)
    shown = {"rk4": runs["m2"].rk4}
    for name in reversed(LINES):
        shown[LINES[name]["label"]] = runs[name].expm
    steps = job.params.settings["snapshots"][1:]
    snapshots = {}
    for title, trajectory in shown.items():
        by_step = trajectory["u_y"].swap_dims(time="step")
        snapshots[title] = by_step.sel(step=steps, method="nearest")
    times = snapshots["rk4"]["time"].values

    figure = Figure(figsize=(style.PAGE, 2.75))
    ((left, right),) = figure.subfigures(1, 2, squeeze=False, width_ratios=(2.3, 1))
    _draw_snapshots(left, snapshots, times)
    _draw_errors(right.subplots(), job.study("background")["curves"], times)
    return figure


def carleman(job: Job) -> Figure:
    """Draw, against Λ, each order's (a) distance from Carleman linearisation and (b) error."""
    study = job.study("coherent")
    figure, ((left, right),) = style.panels(1, 2, style.PAGE, height=2.1)
    figure.set_layout_engine("constrained", wspace=0.08)
    rescales = np.array(study["rescales"])
    for number, order in enumerate(study["orders"]):
        line = series_style(number, f"$m = {order}$")
        *kvn_errors, carleman_error = study["errors"][number]
        left.loglog(rescales, study["gaps"][number], **line)
        right.loglog(rescales, kvn_errors, **line)
        right.axhline(carleman_error, color=line["color"], lw=0.6, ls=":")

    least_gap = min(gaps[-1] for gaps in study["gaps"])
    guide = GUIDE_SHARE * least_gap * (rescales[-1] / rescales) ** 2
    left.loglog(rescales, guide, color="black", lw=0.6, label=r"$\propto 1/\Lambda^2$")
    right.plot([], ":", color="black", lw=0.6, label="Carleman")  # only for the legend
    left.set(xlabel=r"$\Lambda$", ylabel="distance from Carleman")
    style.letter(left, 0)
    right.set(xlabel=r"$\Lambda$", ylabel="error against rk4")
    style.letter(right, 1)
    style.legend_above(figure)
    return figure


def _label_cell(axes: Axes, x: int, y: int, row: Row, share: float) -> None:
    """Write a run's time above its shots, in a cell that is shaded by this `share` of the run."""
    time = f"{row['time_within']:.3g}"
    if share == 1:  # the run ended before it failed
        time = f"≥{time}"
    digit, power = f"{row['shots']:.0e}".split("e")
    shots = f"{digit}e{int(power)}"
    colour = "w" if share > DARK_SHARE else "k"
    axes.text(
        x, y=y + 0.17, s=time, ha="center", va="center", color=colour, weight="bold", size=8.5
    )
    axes.text(x, y=y - 0.22, s=shots, ha="center", va="center", color=colour, size=7)


def _draw_map(axes: Axes, rows: list[Row]) -> None:
    """Draw a cell for each order and Λ, from `rows` in which Λ changes fastest."""
    orders = list(dict.fromkeys(row["order"] for row in rows))
    rescales = list(dict.fromkeys(row["rescale"] for row in rows))
    shares = np.reshape([row["time_within"] / row["end"] for row in rows], (len(orders), -1))
    axes.imshow(shares, "Blues", vmin=0, vmax=1.25, origin="lower", aspect="auto")
    for row, (y, x) in zip(rows, np.ndindex(shares.shape), strict=True):
        _label_cell(axes, x, y, row, float(shares[y, x]))
    axes.set_xticks(range(len(rescales)), [f"{rescale:g}" for rescale in rescales])
    axes.set_yticks(range(len(orders)), [str(order) for order in orders])
    axes.tick_params(length=0)


def accuracy_map(job: Job) -> Figure:
    """Draw how long Case B stays accurate at each order and Λ, with a panel for each amplitude."""
    table = job.study("coherent")["tables"]["coherent_map"]
    amplitudes = list(dict.fromkeys(row["amplitude"] for row in table))
    figure, (panels,) = style.panels(1, len(amplitudes), style.PAGE, height=2.2, sharey=True)
    for axes, amplitude in zip(panels, amplitudes, strict=True):
        linear, *nonlinear = (row for row in table if row["amplitude"] == amplitude)
        _draw_map(axes, nonlinear)
        title = f"amplitude {amplitude:g} (linear model: {linear['time_within']:.3g})"
        axes.set(xlabel=r"$\Lambda$", title=title)
    panels[0].set_ylabel("$m$")
    return figure


main = draw(coherent_background=background, coherent_carleman=carleman, coherent_map=accuracy_map)


if __name__ == "__main__":
    run_script(main, globals())
