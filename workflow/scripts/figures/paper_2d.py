"""Draws the paper's Figs. 5 and 6, of Case D's shear flow, and our control for Fig. 6."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from kvn_plasma.output import style
from kvn_plasma.output.fields import log_curve, show
from scripts.analysis.shear_measures import peak_u_y
from scripts.figures.drawing import PROTOCOLS, draw
from scripts.job import Job, Run, run_script

#: A colour map that is pale enough for dark arrows to show on it.
PALE = "summer"
#: Where a colour bar stands: its left, bottom, width and height, in units of its panel.
BESIDE = (1.03, 0, 0.05, 1)
#: The longest arrow's length, as a share of the distance between two arrows along x.
LONGEST_ARROW = 0.7
#: The line of Case D by expm. It is wide and pale, so that another can lie on it.
EXPM_LINE: style.LineStyle = {"color": "C2", "lw": 2.2, "alpha": 0.5, "label": "KvN-expm"}

#: A trajectory, and the line that it is drawn with.
Curve = tuple[xr.Dataset, style.LineStyle]


def _snapshots(trajectory: xr.Dataset, steps: list[int]) -> list[xr.Dataset]:
    """Pick the fields at the saved step that is nearest to each of the `steps`."""
    by_step = trajectory.swap_dims(time="step")
    return [by_step.sel(step=step, method="nearest") for step in steps]


def _speed(snapshot: xr.Dataset) -> xr.DataArray:
    return (snapshot["u_x"] ** 2 + snapshot["u_y"] ** 2) ** 0.5


def _draw_flow(axes: Axes, snapshot: xr.Dataset, norm: Normalize) -> AxesImage:
    """Draw the speed in pale colours, under dark arrows at every second point along x."""
    speed = _speed(snapshot)
    image = show(axes, speed, norm, PALE)
    thinned = snapshot.isel(x=slice(None, None, 2))
    arrow_spacing = thinned["x"][1] - thinned["x"][0]
    speed_per_length = float(speed.max() / arrow_spacing) / LONGEST_ARROW
    arrows = (thinned["x"], thinned["y"], thinned["u_x"].T, thinned["u_y"].T)
    axes.quiver(
        *arrows, scale=speed_per_length, scale_units="x", pivot="mid", width=0.006, headwidth=4
    )
    axes.set(aspect="equal")
    return image


def velocity(job: Job) -> Figure:
    """Draw Fig. 5 as published: the flow by QSVT at each time, on a colour scale of its own."""
    trajectory = job.runs("case_d_published")["main"]["qsvt"]
    snapshots = _snapshots(trajectory, job.params.settings["snapshots"])
    figure, (panels,) = style.panels(1, len(snapshots), style.PAGE, height=2.05, sharey=True)
    for number, (axes, snapshot) in enumerate(zip(panels, snapshots, strict=True)):
        image = _draw_flow(axes, snapshot, Normalize())
        bar = figure.colorbar(image, cax=axes.inset_axes(BESIDE))
        bar.ax.set_title("$|u|$")
        axes.set_xlabel("$x$")
        style.letter(axes, number, f"t = {float(snapshot['time']):.2f}")
    panels[0].set_ylabel("$y$")
    return figure


def _draw_one_time(figure: Figure, panels: np.ndarray, snapshots: list[xr.Dataset]) -> None:
    """Draw several runs' flows at one time in a row of `panels`, on one colour scale."""
    speeds = np.array([_speed(snapshot) for snapshot in snapshots])
    norm = Normalize(speeds.min(), speeds.max())
    for axes, snapshot in zip(panels, snapshots, strict=True):
        image = _draw_flow(axes, snapshot, norm)
    figure.colorbar(image, cax=panels[-1].inset_axes(BESIDE), label="$|u|$")
    time = float(snapshots[0]["time"])
    panels[0].set_ylabel(f"$t = {time:.2f}$\n$y$")


def velocity_text(job: Job) -> Figure:
    """Draw Fig. 5 with the text's equations, with a row for each time.

    The columns are QSVT under each protocol, `rk4` and `upwind`.
    """
    runs = job.runs("case_d")
    shown = {title: runs[protocol]["qsvt"] for protocol, title in PROTOCOLS.items()}
    shown |= {method: runs["coherent"][method] for method in ("rk4", "upwind")}
    # All start alike, so the first snapshot is left out.
    steps = job.params.settings["snapshots"][1:]
    by_run = [_snapshots(trajectory, steps) for trajectory in shown.values()]

    figure, grid = style.panels(
        len(steps), len(shown), style.PAGE, height=3.5, sharex=True, sharey=True
    )
    for row, panels in enumerate(grid):
        _draw_one_time(figure, panels, [snapshots[row] for snapshots in by_run])
    for column, title in zip(grid.T, shown, strict=True):
        column[0].set_title(title)
        column[-1].set_xlabel("$x$")
    return figure


def _draw_peaks(job: Job, axes: Axes, curves: list[Curve]) -> None:
    """Draw max|u_y| on the authors' logarithmic axis, with their line over the last one's times."""
    for trajectory, line in curves:
        time = trajectory["time"]
        log_curve(axes, time, peak_u_y(trajectory), **line)
    amplitude = job.params.settings["quoted_amplitude"]
    rate = job.params.settings["quoted_rate"]
    label = rf"${amplitude:g}\,e^{{{rate:g}\,t}}$ (quoted)"
    axes.plot(time, amplitude * np.exp(rate * time), "--", color="C1", label=label)
    axes.set(xlabel="$t$", ylabel=r"$\max|\tilde{u}_y|$", xlim=(0, time[-1]), ylim=(0.1, 30))


def growth(job: Job) -> Figure:
    """Draw Fig. 6 as published: max|u_y| by expm and by QSVT."""
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, height=2.5)
    run = job.runs("case_d_published")["main"]
    qsvt_line = {"color": "C0", "lw": 0.8, "label": f"KvN-{style.method_label(run['qsvt'])}"}
    _draw_peaks(job, axes, [(run["expm"], EXPM_LINE), (run["qsvt"], qsvt_line)])
    style.legend_above(figure, columns=2)
    return figure


def control(job: Job) -> Figure:
    """Draw max|u_y| of Case D as published, by expm and `rk4`, beside a flow without shear."""
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, height=2.5)
    run = job.runs("case_d_published")["main"]
    without_shear = job.runs("study_control")["published"]
    curves: list[Curve] = [
        (run["expm"], EXPM_LINE),
        (without_shear["expm"], {"color": "#882255", "lw": 0.8, "label": "KvN-expm, no shear"}),
        (run["rk4"], {"color": "black", "lw": 0.7, "label": "rk4"}),
    ]
    _draw_peaks(job, axes, curves)
    style.legend_above(figure, columns=2)
    return figure


def _method_curves(run: Run) -> list[Curve]:
    """Give each trajectory of a run the line and the label of its method."""
    curves = []
    for method, line in style.METHOD_LINES.items():
        if method in run:
            label = style.method_label(run[method])
            curves.append((run[method], line | {"label": label}))
    return curves


def growth_text(job: Job) -> Figure:
    """Draw Fig. 6 with the text's equations: every method, in a panel for each protocol."""
    figure, (panels,) = style.panels(1, 2, style.PAGE, height=2.4, sharey=True)
    for number, (protocol, title) in enumerate(PROTOCOLS.items()):
        axes = panels[number]
        _draw_peaks(job, axes, _method_curves(job.runs("case_d")[protocol]))
        axes.label_outer()
        style.letter(axes, number, title)
    style.legend_above(figure)
    return figure


main = draw(
    fig5_velocity=velocity,
    fig5_velocity_text=velocity_text,
    fig6_growth=growth,
    fig6_growth_text=growth_text,
    shear_control=control,
)


if __name__ == "__main__":
    run_script(main, globals())
