"""Draws the fields of any trajectory, in a way that suits its dimension, and their errors."""

import re
from collections.abc import Mapping
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from kvn_plasma.accuracy.fields import norm_deviation, worst_error
from kvn_plasma.errors import KvnError
from kvn_plasma.output import style
from kvn_plasma.trajectory import open_trajectory, stored_model

#: Less than this share of the largest scaled field is rounding, and is drawn as 0.
_INVISIBLE_SHARE = 1e-10
#: The least value that a logarithmic curve shows. It is about the rounding of a float.
_LEAST_LOG_VALUE = 1e-16
#: The most times that a space-time diagram shows.
_MOST_IMAGE_TIMES = 600
#: A curve of fewer times than this gets markers.
_FEWEST_UNMARKED_TIMES = 4

#: The most panels side by side.
_MOST_COLUMNS = 3
#: The height of a row of images, in inches.
IMAGE_ROW_HEIGHT = 1.85
#: The height that a figure of panels has besides its rows, in inches.
_MARGIN_HEIGHT = 0.5
#: The height of the figure of a case without a grid, in inches.
_CURVES_HEIGHT = 2.6
#: The height of the figure of errors, in inches.
_ERRORS_HEIGHT = 2.4
#: The gap between an image and its colour bar, as a share of the panel's width.
COLOUR_BAR_PAD = 0.02
#: The number of colours that journal.mplstyle gives to successive curves.
_CYCLE_COLOURS = 6
#: The line styles that tell apart curves of one colour.
_LINE_STYLES = ("-", "--", ":", "-.")

#: A name that is set as mathematics, such as `n` or `u_x`.
_PLAIN_SYMBOL = re.compile("[A-Za-z](_[A-Za-z0-9])?")


def show(axes: Axes, values: xr.DataArray, norm: Normalize, cmap: str = style.SIGNED) -> AxesImage:
    """Draw a field as an image, with a pixel centred on each of its points.

    Args:
        axes: The panel to draw in.
        values: The field, over two evenly spaced coordinates. The first runs across.
        norm: The map from values to the range of colours.
        cmap: The name of the colour map.

    Returns:
        The image, for a colour bar.
    """
    edges = []
    for name in values.dims:
        points = values[name].values
        half_step = (points[1] - points[0]) / 2
        edges += [points[0] - half_step, points[-1] + half_step]
    left, right, bottom, top = edges
    return axes.imshow(
        values.values.T,
        cmap,
        norm,
        origin="lower",
        extent=(left, right, bottom, top),
        aspect="auto",
        interpolation="nearest",
    )


def _colour_scale(values: xr.DataArray, rounding: float) -> tuple[Normalize, str]:
    """Return a field's range of colours and its colour map.

    The range is centred on zero, unless the field varies about a mean that would hide that.
    """
    low = float(values.min())
    high = float(values.max())
    has_one_sign = low * high > 0
    if has_one_sign and high - low > rounding:
        return Normalize(low, high), style.SEQUENTIAL
    limit = max(-low, high, rounding) or 1.0
    return Normalize(-limit, limit), style.SIGNED


def _field_names(trajectory: xr.Dataset) -> list[str]:
    return [str(name) for name in trajectory.data_vars]


def _rounding_levels(trajectory: xr.Dataset) -> dict[str, float]:
    """Return, for each field, the size below which it is rounding, whatever the units."""
    model = stored_model(trajectory)
    sizes = {name: float(abs(trajectory[name]).max()) for name in _field_names(trajectory)}
    mean_scales = model.scales.reshape(-1, model.cells).mean(axis=1)
    scales = dict(zip(model.fields, mean_scales, strict=False))  # twins have rows too
    largest_scaled = max(sizes[name] * scale for name, scale in scales.items())
    levels = {}
    for name, size in sizes.items():
        # A derived field, such as the density, has no scale, and is measured against its own peak.
        reference = largest_scaled / scales[name] if name in scales else size
        levels[name] = _INVISIBLE_SHARE * reference
    return levels


def moving_fields(trajectory: xr.Dataset) -> list[str]:
    """Return the names of the fields that are not constant to rounding, or else of all fields."""
    levels = _rounding_levels(trajectory)
    moving = [name for name, level in levels.items() if np.ptp(trajectory[name].values) > level]
    return moving or list(levels)


def field_panels(count: int, row_height: float) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as the page, and its `count` panels in rows of so many inches."""
    columns = 2 if count == 4 else min(count, _MOST_COLUMNS)
    rows = ceil(count / columns)
    figure, grid = style.panels(rows, columns, style.PAGE, _MARGIN_HEIGHT + row_height * rows)
    for axes in grid.flat[count:]:
        axes.remove()
    return figure, list(grid.flat[:count])


def add_panel_title(axes: Axes, values: xr.DataArray) -> None:
    """Title a panel with the name of the field in it, and with where that is cut.

    A name is set as mathematics only if it is a plain symbol.
    """
    name = str(values.name)
    is_symbol = bool(_PLAIN_SYMBOL.fullmatch(name))
    text = f"${name}$" if is_symbol else name
    cut_axes = [axis for axis in "xyz" if axis in values.coords and axis not in values.dims]
    if cut_axes:
        text += " at " + ", ".join(f"{axis} = {float(values[axis]):.3g}" for axis in cut_axes)
    axes.set_title(text, parse_math=is_symbol)


def add_figure_title(figure: Figure, trajectory: xr.Dataset, subject: str, run: str) -> None:
    """Title a figure with the trajectory's own title, then its `subject`, then any run's name."""
    text = subject
    case_title = trajectory.attrs.get("title")
    if case_title:
        text = f"{case_title}: {text}"
    if run:
        text += f", run {run}"
    style.plain_title(figure, text)


def _images(trajectory: xr.Dataset, time: float | None) -> list[xr.DataArray]:
    """Return each field over two coordinates: time and x in 1D, and else two axes at one time."""
    fields = _field_names(trajectory)
    times = trajectory["time"].values
    if "y" not in trajectory.dims:
        # An image needs even steps, which the saved times may not have.
        even_times = np.linspace(times[0], times[-1], min(len(times), _MOST_IMAGE_TIMES))
        resampled = trajectory.sel(time=even_times, method="nearest")
        resampled = resampled.assign_coords(time=even_times)
        return [resampled[field] for field in fields]

    moment = trajectory.sel(time=times[-1] if time is None else time, method="nearest")
    if "z" not in trajectory.dims:
        return [moment[field] for field in fields]

    # The x, y and z components are cut at the middle of y, z and x, so a vector shows all planes.
    slices = []
    for number, field in enumerate(fields):
        cut_axis = "xyz"[(number + 1) % 3]
        middle = moment.sizes[cut_axis] // 2
        slices.append(moment[field].isel({cut_axis: middle}))
    return slices


def _draw_curves(trajectory: xr.Dataset) -> Figure:
    """Draw each field of a case without a grid against the time."""
    figure, grid = style.panels(1, 1, style.PAGE, _CURVES_HEIGHT)
    axes = grid[0, 0]
    fields = _field_names(trajectory)
    curves = [axes.plot(trajectory["time"], trajectory[field])[0] for field in fields]
    if "state" in trajectory:  # a system from Python, whose variables have no names
        axes.set(xlabel="$t$", ylabel="$x_j$")
        return figure

    axes.set(xlabel="$t$", ylabel="")
    for number, curve in enumerate(curves):
        colour_round = number // _CYCLE_COLOURS
        curve.set_linestyle(_LINE_STYLES[colour_round % len(_LINE_STYLES)])
    legend = figure.legend(curves, fields, loc="outside lower center", ncols=8)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def draw_fields(trajectory: xr.Dataset, time: float | None = None, run: str = "") -> Figure:
    """Draw a trajectory: as curves without a grid, and otherwise as an image of each field.

    The images are space-time diagrams in 1D, one time in 2D, and slices of one time in 3D.

    Args:
        trajectory: The run to draw.
        time: In 2D and 3D, the saved time nearest to this is shown. By default it is the last.
        run: The run's name, for the title.
    """
    subject = style.method_label(trajectory)
    if "x" not in trajectory.dims:
        figure = _draw_curves(trajectory)
        add_figure_title(figure, trajectory, subject, run)
        return figure

    images = _images(trajectory, time)
    figure, panels = field_panels(len(images), IMAGE_ROW_HEIGHT)
    levels = _rounding_levels(trajectory).values()
    for axes, values, rounding in zip(panels, images, levels, strict=True):
        norm, colour_map = _colour_scale(values, rounding)
        image = show(axes, values, norm, colour_map)
        figure.colorbar(image, pad=COLOUR_BAR_PAD)
        across, up = (str(name)[0] for name in values.dims)  # "time" becomes t
        axes.set(xlabel=f"${across}$", ylabel=f"${up}$")
        add_panel_title(axes, values)
    if "y" in trajectory.dims:
        subject += f", t = {float(images[0]['time']):.4g}"
    add_figure_title(figure, trajectory, subject, run)
    return figure


def plot_trajectory(
    trajectory: xr.Dataset | Path | str, output: Path | str | None = None, time: float | None = None
) -> Figure:
    """Draw every field of a trajectory, and save the figure if a file is named.

    Without a grid the fields are curves over time. In 1D each is a space-time diagram, in 2D an
    image at one time, and in 3D a slice through the middle of the box at one time.

    Args:
        trajectory: What `run_case` or `solve` returned, or the path of a stored trajectory.
        output: A file to write, which ends in .png, .pdf or .svg. Any file of that name is
            replaced, and missing folders are made. By default nothing is written.
        time: In 2D and 3D, the saved time nearest to this is shown. By default it is the last.
            Other trajectories show all times, and ignore it.

    Returns:
        The Matplotlib figure. It is made without pyplot, so no window opens.

    Raises:
        KvnError: If the path is not that of a trajectory, or if `output` has another ending or
            cannot be written.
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
    """Draw values against time on a logarithmic axis.

    The first time is left out, since every error is 0 there. Later zeros sit at rounding level.

    Args:
        axes: The panel to draw in.
        time: The saved times.
        values: One for each of them.
        **line: Matplotlib's keywords for the curve.
    """
    shown = np.maximum(values[1:], _LEAST_LOG_VALUE)
    axes.semilogy(time.values[1:], shown, **line)


def draw_errors(trajectories: Mapping[str, xr.Dataset]) -> Figure:
    """Draw the errors of one run's methods over time.

    Args:
        trajectories: The run's trajectory from each method, by the method's name.

    Returns:
        A figure with a panel of the worst field's error against `rk4`, one against any `spectral`,
        and one of the norm's deviation.
    """
    references = [method for method in ("rk4", "spectral") if method in trajectories]
    figure, grid = style.panels(1, len(references) + 1, style.PAGE, _ERRORS_HEIGHT)
    *error_panels, norm_panel = grid[0]
    for method, method_line in style.METHOD_LINES.items():
        trajectory = trajectories.get(method)
        if trajectory is None or method == "spectral":
            continue
        time = trajectory["time"]
        marker = "o" if len(time) < _FEWEST_UNMARKED_TIMES else ""
        line = method_line | {"marker": marker}
        for axes, reference in zip(error_panels, references, strict=True):
            if method != reference:
                log_curve(axes, time, worst_error(trajectory, trajectories[reference]), **line)
            axes.set(xlabel="$t$", ylabel=f"worst field error against {reference}")
        label = style.method_label(trajectory)
        log_curve(norm_panel, time, norm_deviation(trajectory), label=label, **line)
    norm_panel.set(xlabel="$t$", ylabel=r"norm deviation $\Delta(t)$")
    style.legend_above(figure)
    return figure
