"""Gives every figure one look, and saves it. The fonts and colours are in journal.mplstyle."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from kvn_plasma.support.files import atomic

#: Matplotlib's keywords for a curve, such as its `color` and its `linestyle`.
LineStyle = dict[str, Any]

#: The width of a figure in one column of a journal, in inches.
COLUMN = 3.4
#: The width of a figure across the page, in inches.
PAGE = 7.0
#: The colour map for values of either sign, which is centred on 0.
SIGNED = "RdBu_r"
#: The colour map for values of one sign.
SEQUENTIAL = "cividis"
#: The line of each method. They differ in more than their colour, so figures survive grey print.
METHOD_LINES: dict[str, LineStyle] = {
    "expm": {"color": "C0", "linestyle": "-"},
    "qsvt": {"color": "C4", "linestyle": (0, (3, 2.5))},
    "carleman": {"color": "C3", "linestyle": ":"},
    "rk4": {"color": "black", "linestyle": "-", "linewidth": 0.7},
    "upwind": {"color": "C2", "linestyle": "-."},
    "spectral": {"color": "0.8", "linestyle": "-", "linewidth": 3.5, "zorder": 1},
}
#: The lines of a figure that compares the protocols.
PROTOCOL_LINES: dict[str, LineStyle] = {
    "reencode": METHOD_LINES["expm"],
    "coherent": {"color": "C1", "linestyle": "--"},
}
#: Matplotlib's markers for successive series of points.
MARKERS = "os^Dv*"
#: A figure's title is wrapped at this many characters for each inch of its width.
_TITLE_CHARACTERS_PER_INCH = 14
#: By suffix, the metadata that leave the date out of a file, so that one figure gives one file.
_WITHOUT_DATE = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


@contextmanager
def styled() -> Iterator[None]:
    """Put our style in place of the user's own settings. Draw and save figures inside the block."""
    with matplotlib.style.context(["default", Path(__file__).with_name("journal.mplstyle")]):
        yield


def panels(
    rows: int, columns: int, width: float, height: float, **shared: Any
) -> tuple[Figure, np.ndarray]:
    """Make a figure with a grid of panels. It opens no window, and pyplot does not know of it.

    Args:
        rows: The number of panels down.
        columns: The number of panels across.
        width: The figure's width in inches, such as `COLUMN` or `PAGE`.
        height: Its height in inches.
        **shared: Keywords for `Figure.subplots`, such as `sharey`.

    Returns:
        The figure, and its axes in an array of shape (rows, columns), even for a single panel.
    """
    figure = Figure(figsize=(width, height))
    grid = figure.subplots(rows, columns, squeeze=False, **shared)
    return figure, grid


def legend_above(figure: Figure, columns: int = 6) -> None:
    """Add one legend for all panels, above them, so that it covers no data.

    Args:
        figure: The figure. A label that several of its panels have is listed once.
        columns: The most entries side by side.
    """
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        own_entries = dict(zip(labels, handles, strict=True))
        for label, handle in own_entries.items():
            entries.setdefault(label, handle)
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)


def letter(axes: Axes, number: int, title: str = "") -> None:
    """Label a panel as (a), (b) and so on for the numbers from 0, with any title after that."""
    panel_letter = chr(ord("a") + number)
    axes.set_title(f"({panel_letter}) {title}", loc="left", parse_math=False)


def plain_title(figure: Figure, text: str) -> None:
    """Give a figure a title in a user's words, in which $ is a dollar sign and not mathematics."""
    line_length = int(_TITLE_CHARACTERS_PER_INCH * figure.get_figwidth())
    figure.suptitle(textwrap.fill(text, line_length), parse_math=False)


def method_label(trajectory: xr.Dataset) -> str:
    """Return the name of a trajectory's method, with its engine where there is a choice."""
    method = trajectory.attrs["method"]
    return f"QSVT ({trajectory.attrs['engine']})" if method == "qsvt" else method


def save(figure: Figure, path: Path) -> None:
    """Write a figure in the format that the path's suffix names, which Matplotlib must know.

    Raises:
        KvnError: If the file cannot be written.
    """
    suffix = path.suffix.lower()
    with atomic(path) as partial, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a title may be in any script
        figure.savefig(partial, format=suffix.removeprefix("."), metadata=_WITHOUT_DATE.get(suffix))


def save_pair(figure: Figure, path: Path) -> None:
    """Write a figure as a PDF for print and a PNG for screens, with the layout worked out once.

    Args:
        figure: The figure. Its layout stays fixed afterwards.
        path: The path of either file.

    Raises:
        KvnError: If a file cannot be written.
    """
    layout = figure.get_layout_engine()
    if layout:
        figure.set_dpi(matplotlib.rcParams["savefig.dpi"])
        FigureCanvasAgg(figure)  # attaches itself to the figure, to measure the text
        layout.execute(figure)
    # A figure with any layout engine, even the one named "none", is drawn twice in each save. None
    # removes the engine, but only while the settings ask for no default one.
    with matplotlib.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        save(figure, path.with_suffix(".png"))
        save(figure, path.with_suffix(".pdf"))
