"""Pictures of any trajectory, suited to its dimension."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.errors import KvnError
from kvn_plasma.output import style
from kvn_plasma.trajectory import open_trajectory, stored_model
from scripts.analysis.measures import norm_deviation

#: Less than this share of the largest scaled field is drawn as 0.
ROUNDING = 1e-10


def show(axes: Axes, values: xr.DataArray, norm: Normalize, cmap: str = style.SIGNED) -> AxesImage:
    """A field over two evenly spaced coordinates, the first across."""
    extent = []
    for name in values.dims:
        points = values[name].values
        half = (points[1] - points[0]) / 2
        extent += [points[0] - half, points[-1] + half]
    left, right, bottom, top = extent
    return axes.imshow(
        values.values.T,
        cmap,
        norm,
        origin="lower",
        extent=(left, right, bottom, top),
        aspect="auto",
        interpolation="nearest",
    )


def _colours(values: xr.DataArray, least: float) -> tuple[Normalize, str]:
    """Centred on zero, unless the field varies about a mean that would hide the variation."""
    low, high = float(values.min()), float(values.max())
    if low * high > 0 and high - low > least:
        return Normalize(low, high), "cividis"
    limit = max(-low, high, least) or 1.0
    return Normalize(-limit, limit), style.SIGNED


def _fields(trajectory: xr.Dataset) -> list[str]:
    return [str(name) for name in trajectory.data_vars]


def _rounding(trajectory: xr.Dataset) -> dict[str, float]:
    """For each field, the size below which it is rounding, whatever the units."""
    model = stored_model(trajectory)
    sizes = {name: float(abs(trajectory[name]).max()) for name in _fields(trajectory)}
    scales = dict(zip(model.fields, model.scales.reshape(-1, model.cells).mean(1), strict=False))
    largest = max(sizes[name] * scale for name, scale in scales.items())
    return {f: ROUNDING * (largest / scales[f] if f in scales else sizes[f]) for f in sizes}


def moving_fields(trajectory: xr.Dataset) -> list[str]:
    """Those that are not constant to rounding, or else all."""
    least = _rounding(trajectory)
    return [name for name in least if np.ptp(trajectory[name].values) > least[name]] or list(least)


def field_panels(count: int, height: float) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else min(count, 3)
    rows = -(-count // columns)
    figure, grid = style.panels(rows, columns, style.PAGE, 0.5 + height * rows)
    for axes in grid.flat[count:]:
        axes.remove()
    return figure, list(grid.flat[:count])


def name_of(axes: Axes, values: xr.DataArray) -> None:
    """The field and where it is cut. A name is set as mathematics only if it is a plain symbol."""
    name = str(values.name)
    cut = [axis for axis in "xyz" if axis in values.coords and axis not in values.dims]
    where = ", ".join(f"{axis} = {float(values[axis]):.3g}" for axis in cut)
    symbol = bool(re.fullmatch("[A-Za-z](_[A-Za-z0-9])?", name))
    axes.set_title(
        (f"${name}$" if symbol else name) + f" at {where}" * bool(cut), parse_math=symbol
    )


def title(figure: Figure, trajectory: xr.Dataset, what: str, run: str) -> None:
    own = trajectory.attrs.get("title")
    style.plain_title(figure, f"{own}: " * bool(own) + what + f", run {run}" * bool(run))


def _images(trajectory: xr.Dataset, time: float | None) -> list[xr.DataArray]:
    fields = _fields(trajectory)
    if "y" not in trajectory.dims:
        times = trajectory["time"].values
        even = np.linspace(times[0], times[-1], min(len(times), 600))
        resampled = trajectory.sel(time=even, method="nearest").assign_coords(time=even)
        return [resampled[field] for field in fields]
    when = trajectory["time"].values[-1] if time is None else time
    moment = trajectory.sel(time=when, method="nearest")
    if "z" not in trajectory.dims:
        return [moment[field] for field in fields]
    # Component k is cut across axis k + 1, so a vector's panels cover all three planes.
    cuts = [{"yzx"[k % 3]: moment.sizes["yzx"[k % 3]] // 2} for k in range(len(fields))]
    return [moment[field].isel(cut) for field, cut in zip(fields, cuts, strict=True)]


def _draw_curves(trajectory: xr.Dataset) -> Figure:
    figure, ((axes,),) = style.panels(1, 1, style.PAGE, 2.6)
    fields = _fields(trajectory)
    curves = [axes.plot(trajectory["time"], trajectory[field])[0] for field in fields]
    axes.set(xlabel="$t$", ylabel="$x_j$" if "state" in trajectory else "")
    if "state" not in trajectory:
        for number, curve in enumerate(curves):  # there are six colours
            curve.set_linestyle(["-", "--", ":", "-."][number // 6 % 4])
        legend = figure.legend(curves, fields, loc="outside lower center", ncols=8)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure


def draw_fields(trajectory: xr.Dataset, time: float | None = None, run: str = "") -> Figure:
    """Curves without a grid, space-time diagrams in 1D, one time in 2D, and slices of it in 3D."""
    what = style.method_label(trajectory)
    if "x" not in trajectory.dims:
        title(figure := _draw_curves(trajectory), trajectory, what, run)
        return figure
    arrays = _images(trajectory, time)
    figure, panels = field_panels(len(arrays), 1.85)
    for axes, array, least in zip(panels, arrays, _rounding(trajectory).values(), strict=True):
        figure.colorbar(show(axes, array, *_colours(array, least)), pad=0.02)
        across, up = (f"${str(name)[0]}$" for name in array.dims)
        axes.set(xlabel=across, ylabel=up)
        name_of(axes, array)
    if "y" in trajectory.dims:
        what += f", t = {float(arrays[0]['time']):.4g}"
    title(figure, trajectory, what, run)
    return figure


def plot_trajectory(
    trajectory: xr.Dataset | Path | str, output: Path | str | None = None, time: float | None = None
) -> Figure:
    """Draw a trajectory, or the one in a file, and save it to any `output`: .png, .pdf or .svg.

    Fields in 2D and 3D are shown at the saved time nearest to `time`, by default the last.
    """
    if not isinstance(trajectory, xr.Dataset):
        trajectory = open_trajectory(trajectory)
    if output and Path(output).suffix.lower() not in (".png", ".pdf", ".svg"):
        raise KvnError(f"{output}: the output must end in .png, .pdf or .svg.")
    with style.styled():
        figure = draw_fields(trajectory, time)
        if output:
            style.save(figure, Path(output))
    return figure


def log_curve(axes: Axes, time: xr.DataArray, values: np.ndarray, **line: Any) -> None:
    """Exact zeros, as at the start of every run, sit at rounding level instead."""
    axes.semilogy(time.values[1:], np.maximum(values[1:], 1e-16), **line)


def draw_errors(trajectories: Mapping[str, xr.Dataset]) -> Figure:
    """One run's methods against its `rk4`, and against any `spectral`."""
    truths = [name for name in ("rk4", "spectral") if name in trajectories]
    figure, ((*left, right),) = style.panels(1, len(truths) + 1, style.PAGE, 2.4)
    for method, line in style.METHOD_LINES.items():
        if method == "spectral" or (trajectory := trajectories.get(method)) is None:
            continue
        time, label = trajectory["time"], style.method_label(trajectory)
        line = line | {"marker": "o" if len(time) < 4 else ""}
        for axes, truth in zip(left, truths, strict=True):
            if method != truth:
                log_curve(axes, time, worst_error(trajectory, trajectories[truth]), **line)
            axes.set(xlabel="$t$", ylabel=f"worst field error against {truth}")
        log_curve(right, time, norm_deviation(trajectory), label=label, **line)
    right.set(xlabel="$t$", ylabel=r"norm deviation $\Delta(t)$")
    style.legend_above(figure)
    return figure
