"""Draws the vorticity of several 2D runs side by side, as snapshots and as an animation."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from PIL import Image

from kvn_plasma.output import style
from kvn_plasma.output.fields import show
from kvn_plasma.support.files import atomic
from scripts.analysis.shear_measures import vorticity

#: The colours span this share of the first run's values. The rest take the colours of the ends.
COLOURED_SHARE = 0.995
#: The widest that a panel may be, in inches.
WIDEST_PANEL = 2.0
#: The room for the colour bar and the labels beside the panels, in widths of a panel.
SIDE_ROOM = 0.7
#: The room for the titles and the labels above and below the panels, in inches.
TITLE_ROOM = 0.6
#: The least height of a panel, over its width.
FLATTEST = 0.4
#: The largest height of a panel, over its width.
TALLEST = 1.2
#: The room for an animation's clock, in inches.
CLOCK_ROOM = 0.3
#: The pixels per inch of an animation.
ANIMATION_DPI = 110
#: How long each of its pictures is shown, in milliseconds.
PICTURE_MILLISECONDS = 120


def _vorticities(runs: Mapping[str, xr.Dataset], times: Sequence[float]) -> dict[str, xr.DataArray]:
    """Give each run's vorticity at the saved times nearest to `times`, over (time, x, y)."""
    return {
        name: vorticity(run.sel(time=list(times), method="nearest")) for name, run in runs.items()
    }


def _period(values: xr.DataArray, axis: str) -> float:
    """Return the length of a periodic axis, which is one spacing more than its points span."""
    return np.ptp(values[axis].values) / (1 - 1 / values.sizes[axis])


def _draw_panels(vorticities: Mapping[str, xr.DataArray], rows: int) -> Figure:
    """Draw a column for each run, with its first `rows` times, on the first run's colour scale."""
    first = next(iter(vorticities.values()))
    limit = float(np.quantile(abs(first), COLOURED_SHARE)) or 1.0
    norm = Normalize(-limit, limit)

    columns = len(vorticities)
    panel_width = min(style.PAGE / (columns + SIDE_ROOM), WIDEST_PANEL)
    aspect = float(np.clip(_period(first, "y") / _period(first, "x"), FLATTEST, TALLEST))
    width = panel_width * (columns + SIDE_ROOM)
    height = panel_width * aspect * rows + TITLE_ROOM
    figure, grid = style.panels(rows, columns, width, height, sharex=True, sharey=True)

    for column, (name, snapshots) in zip(grid.T, vorticities.items(), strict=True):
        for axes, snapshot in zip(column, snapshots, strict=False):
            image = show(axes, snapshot, norm)
            axes.set_box_aspect(aspect)
        column[0].set_title(name, parse_math=False)
        column[-1].set_xlabel("$x$")
    for axes, time in zip(grid[:, 0], first["time"].values, strict=False):
        axes.set_ylabel(f"$t = {time:.3g}$\n$y$")
    figure.colorbar(
        image, ax=grid, label="vorticity", extend="both", pad=0.02, aspect=12 + 8 * rows
    )
    return figure


def draw_vorticity(runs: Mapping[str, xr.Dataset], times: Sequence[float]) -> Figure:
    """Draw snapshots of the vorticity, with a column for each run and a row for each time.

    Args:
        runs: The trajectories, by their titles. The first sets the scale of the colours.
        times: The times, for each of which the nearest saved one is shown.
    """
    return _draw_panels(_vorticities(runs, times), rows=len(times))


def _pictures(vorticities: Mapping[str, xr.DataArray], times: np.ndarray) -> list[Image.Image]:
    """Draw one row of panels under a clock, at each of the `times`."""
    figure = _draw_panels(vorticities, rows=1)
    figure.set_dpi(ANIMATION_DPI)
    figure.set_figheight(figure.get_figheight() + CLOCK_ROOM)
    canvas = FigureCanvasAgg(figure)
    clock = figure.suptitle("t")
    figure.axes[0].set_ylabel("$y$")

    # Only the images and the clock change, so the rest is drawn once.
    clock.set_alpha(0)
    canvas.draw()
    clock.set_alpha(1)
    background = canvas.copy_from_bbox(figure.bbox)

    pictures = []
    for number, time in enumerate(times):
        canvas.restore_region(background)
        # The last of the figure's axes is the colour bar's.
        for axes, snapshots in zip(figure.axes, vorticities.values(), strict=False):
            image = axes.images[0]
            image.set_data(snapshots.values[number].T)
            for artist in (image, *axes.spines.values()):
                axes.draw_artist(artist)
        clock.set_text(f"t = {time:.3g}")
        figure.draw_artist(clock)
        picture = Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB")
        pictures.append(picture.quantize())
    return pictures


def animate_vorticity(runs: Mapping[str, xr.Dataset], path: Path, count: int = 60) -> None:
    """Write a GIF of the vorticity, with a panel for each run.

    Args:
        runs: The trajectories, by their titles. The first sets the times and the colours' scale.
        path: The file to write.
        count: The most pictures. They are spread evenly over the saved times.
    """
    saved_times = next(iter(runs.values()))["time"].values
    evenly_spread = np.linspace(0, len(saved_times) - 1, count).round().astype(int)
    times = saved_times[np.unique(evenly_spread)]
    first, *others = _pictures(_vorticities(runs, times), times)
    with atomic(path) as partial:
        first.save(
            partial,
            "GIF",
            save_all=True,
            append_images=others,
            duration=PICTURE_MILLISECONDS,
            loop=0,
        )
