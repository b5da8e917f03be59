"""The vorticity of several 2D runs side by side, as snapshots and as an animation."""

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


def _frames(runs: Mapping[str, xr.Dataset], times: Sequence[float]) -> tuple[list, Normalize]:
    """Each run's vorticity at `times`, and a scale set by the first run."""
    frames = [vorticity(run.sel(time=list(times), method="nearest")) for run in runs.values()]
    limit = float(np.quantile(abs(frames[0]), 0.995)) or 1.0
    return frames, Normalize(-limit, limit)


def _draw(names: Sequence[str], frames: list, norm: Normalize, rows: int) -> Figure:
    size = min(style.PAGE / (len(names) + 0.7), 2.0)
    width, height = (np.ptp(frames[0][a].values) / (1 - 1 / frames[0].sizes[a]) for a in "xy")
    aspect = float(np.clip(height / width, 0.4, 1.2))
    figure, grid = style.panels(
        rows,
        len(names),
        size * (len(names) + 0.7),
        size * aspect * rows + 0.6,
        sharex=True,
        sharey=True,
    )
    for column, name, frame in zip(grid.T, names, frames, strict=True):
        for axes, moment in zip(column, frame, strict=False):
            image = show(axes, moment, norm)
            axes.set_box_aspect(aspect)
        column[0].set_title(name, parse_math=False)
        column[-1].set_xlabel("$x$")
    for axes, time in zip(grid[:, 0], frames[0]["time"].values, strict=False):
        axes.set_ylabel(f"$t = {time:.3g}$\n$y$")
    figure.colorbar(
        image, ax=grid, label="vorticity", extend="both", pad=0.02, aspect=12 + 8 * rows
    )
    return figure


def draw_vorticity(runs: Mapping[str, xr.Dataset], times: Sequence[float]) -> Figure:
    return _draw(list(runs), *_frames(runs, times), rows=len(times))


def animate_vorticity(runs: Mapping[str, xr.Dataset], path: Path, count: int = 60) -> None:
    times = next(iter(runs.values()))["time"].values
    times = times[np.unique(np.linspace(0, len(times) - 1, count).round().astype(int))]
    frames, norm = _frames(runs, times)
    figure = _draw(list(runs), frames, norm, rows=1)
    figure.set_dpi(110)
    figure.set_figheight(figure.get_figheight() + 0.3)  # for the clock
    canvas, clock = FigureCanvasAgg(figure), figure.suptitle("t")
    figure.axes[0].set_ylabel("$y$")
    # Only the images and the clock change, so the rest is drawn once.
    clock.set_alpha(0)
    canvas.draw()
    clock.set_alpha(1)
    background, pictures = canvas.copy_from_bbox(figure.bbox), []
    for k, time in enumerate(times):
        canvas.restore_region(background)
        for axes, frame in zip(figure.axes, frames, strict=False):
            axes.images[0].set_data(frame.values[k].T)
            for artist in (axes.images[0], *axes.spines.values()):
                axes.draw_artist(artist)
        clock.set_text(f"t = {time:.3g}")
        figure.draw_artist(clock)
        picture = Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB")
        pictures.append(picture.quantize())
    with atomic(path) as partial:
        pictures[0].save(
            partial, "GIF", save_all=True, append_images=pictures[1:], duration=120, loop=0
        )
