"""Plots a scan's errors against its scanned keys, legibly for any keys and values.

The room for labels is counted in letters.
"""

import textwrap
from collections.abc import Sequence
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from kvn_plasma.accuracy.fields import ACCURATE
from kvn_plasma.case.scan import combinations
from kvn_plasma.output import style
from kvn_plasma.trajectory import case_of
from scripts.analysis.measures import largest_error
from scripts.job import Run
from scripts.tables.columns import Row, scanned_cells

#: The least error that is shown, since a logarithmic axis has no 0.
LEAST_SHOWN = 1e-16
#: An axis is logarithmic if its values are positive, and span at least this factor.
LOGARITHMIC_SPAN = 10

#: The most panels side by side.
MOST_COLUMNS = 2
#: The height of each row of panels, in inches.
PANEL_HEIGHT = 2.8
#: The room for the legend above all panels, in inches.
TOP_ROOM = 0.3
#: The height of a line of text in a panel's own legend, in inches.
LEGEND_LINE_HEIGHT = 0.17
#: With more lines than this to a method, a panel has no legend, which would hide the plot.
MOST_LABELS = 6

#: About so many letters fit across the plots of a page.
PAGE_LETTERS = 84
#: A value of more letters than this has its middle replaced by "…".
MOST_VALUE_LETTERS = 24
#: The letters that are left free between the labels of two ticks.
TICK_GAP_LETTERS = 2
#: The letters of the axis that one slanted label takes.
SLANTED_LETTERS = 4
#: The letters of the axis for each tick that Matplotlib chooses itself.
AUTOMATIC_TICK_LETTERS = 10
#: The letters that the markers and gaps of a legend in two columns take.
LEGEND_MARKER_LETTERS = 12

#: A space at which a label is not wrapped.
HARD_SPACE = "\N{NO-BREAK SPACE}"

#: By method, the points of a curve. Each is a place on the horizontal axis and an error.
Curves = dict[str, list[tuple[float, float]]]


class Point(NamedTuple):
    """One run of a scan."""

    #: The entry of `runs` that it belongs to, or "" if the case has none.
    entry: str
    #: Its value of each scanned key.
    values: Row
    #: The error of each of its methods.
    errors: dict[str, float]


def _point(name: str, run: Run) -> Point:
    """Describe a run, with each method's largest error of a field against `rk4`."""
    case = case_of(run["rk4"])
    # A run's name is that of its entry, and then one for its scanned values.
    values_name, _ = next(combinations(case.scan or {}))
    entry = ""
    if name.endswith(values_name):
        entry = name.removesuffix(values_name).rstrip("_")
    errors = {}
    for method, trajectory in run.items():
        if method != "rk4":
            errors[method] = max(largest_error(trajectory, run["rk4"]), LEAST_SHOWN)
    return Point(entry, scanned_cells(case.scanned), errors)


def _short(value: Any) -> str:
    """Write a scanned value in at most `MOST_VALUE_LETTERS`."""
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    if len(text) <= MOST_VALUE_LETTERS:
        return text
    half = MOST_VALUE_LETTERS // 2
    return f"{text[: half - 1]}…{text[-half:]}"


def _are_numbers(values: list[Any]) -> bool:
    return not any(isinstance(value, str) for value in values)


def _label_share(labels: list[str], room: int) -> float:
    """Give the share of an axis, of so many letters of `room`, that its widest label needs."""
    return (max(map(len, labels)) + TICK_GAP_LETTERS) / room


def _word_ticks(axes: Axes, values: list[Any], room: int) -> None:
    """Label evenly spaced ticks. Labels that do not fit are slanted, and then thinned out."""
    labels = [_short(value) for value in values]
    crowded = _label_share(labels, room) * len(labels) > 1
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if crowded else {}
    stride = 1 + SLANTED_LETTERS * len(labels) // room
    axes.set_xticks(range(0, len(labels), stride), labels[::stride], parse_math=False, **slant)


def _number_ticks(axes: Axes, values: list[float], room: int) -> None:
    """Choose the axis's scale, and put ticks at the values themselves if their labels fit."""
    logarithmic = min(values) > 0 and max(values) >= LOGARITHMIC_SPAN * min(values)
    if logarithmic:
        axes.set_xscale("log")
        axes.tick_params(axis="x", which="minor", labelbottom=False)

    labels = [_short(value) for value in values]
    places = np.sort(np.log(values) if logarithmic else values)
    label_width = _label_share(labels, room) * np.ptp(places)
    if (np.diff(places) >= label_width).all():
        axes.set_xticks(values, labels, parse_math=False)
    elif not logarithmic:
        axes.locator_params(axis="x", nbins=room // AUTOMATIC_TICK_LETTERS)


def _line_label(point: Point, key: str) -> str:
    """Name the line that a point is on, by its entry and by its values of all but one `key`."""
    parts = [point.entry] if point.entry else []
    for other_key, value in point.values.items():
        if other_key != key:
            without_section = other_key.split(".")[-1]
            parts.append(f"{without_section}{HARD_SPACE}={HARD_SPACE}{_short(value)}")
    return ", ".join(parts)


def _lines(points: list[Point], key: str, values: list[Any]) -> dict[str, Curves]:
    """Join the points that differ in one `key` alone, whose distinct `values` are given.

    Returns:
        The curves by their label. A number is at its own value, and a word at its index.
    """
    numeric = _are_numbers(values)
    lines: dict[str, Curves] = {}
    for point in points:
        value = point.values[key]
        place = value if numeric else values.index(value)
        curves = lines.setdefault(_line_label(point, key), {})
        for method, error in point.errors.items():
            curves.setdefault(method, []).append((place, error))
    return lines


def _draw_lines(axes: Axes, lines: dict[str, Curves]) -> list[Line2D]:
    """Draw each line in its own colour and marker, with the dashes of each method.

    Returns:
        A marker for each line, for the panel's legend.
    """
    handles = []
    for number, curves in enumerate(lines.values()):
        marker = style.MARKERS[number % len(style.MARKERS)]
        look: style.LineStyle = {"color": f"C{number}", "marker": marker}
        handles += axes.plot([], [], ls="", **look)
        for method, curve in curves.items():
            dashes = style.METHOD_LINES[method]["linestyle"]
            places, errors = zip(*sorted(curve), strict=True)
            axes.semilogy(places, errors, ls=dashes, mfc="none", **look)
            axes.plot([], [], ls=dashes, color="black", label=method)  # for the figure's legend
    return handles


def _draw_legend(axes: Axes, handles: list[Line2D], labels: list[str], room: int) -> int:
    """Put a legend above one panel, and return the lines of text that it is high."""
    wrapped = [textwrap.fill(label, room) for label in labels]
    two_fit = 2 * max(map(len, wrapped)) + LEGEND_MARKER_LETTERS <= room
    columns = 2 if two_fit else 1
    legend = axes.legend(handles, wrapped, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)
    for text in legend.get_texts():
        text.set_parse_math(False)
    text_lines = sum(label.count("\n") + 1 for label in wrapped)
    return ceil(text_lines / columns)


def _draw_panel(axes: Axes, key: str, points: list[Point], room: int) -> int:
    """Draw the errors against one scanned key.

    Args:
        axes: The panel.
        key: The key.
        points: The runs that scan it.
        room: The panel's width in letters.

    Returns:
        The height of the panel's legend, in lines of text.
    """
    values = list(dict.fromkeys(point.values[key] for point in points))
    lines = _lines(points, key, values)
    handles = _draw_lines(axes, lines)
    legend_height = 0
    if 1 < len(lines) <= MOST_LABELS:
        legend_height = _draw_legend(axes, handles, list(lines), room)
    if _are_numbers(values):
        _number_ticks(axes, values, room)
    else:
        _word_ticks(axes, values, room)
    axes.axhline(ACCURATE, color="grey", lw=0.6, label=f"{ACCURATE:.0%}")
    axes.set_xlabel(key, parse_math=False)
    return legend_height


def _total_errors(budget: Sequence[Row]) -> dict[str, dict[str, float]]:
    """Give the observable's total error by run and method, where it is known."""
    totals: dict[str, dict[str, float]] = {}
    for row in budget:
        if "observable" in row and row["method"] != "rk4" and np.isfinite(row["total_error"]):
            by_method = totals.setdefault(row["run"], {})
            by_method[row["method"]] = max(row["total_error"], LEAST_SHOWN)
    return totals


def draw_scan(runs: dict[str, Run], budget: Sequence[Row] = ()) -> Figure:
    """Draw a panel for each scanned key, in which a line joins runs that differ in that key alone.

    Args:
        runs: The runs of the scan, by name.
        budget: The rows of the case's error budget. If they have the observable's total error for
            every run, that is drawn. Otherwise it is the fields' largest error against `rk4`.
    """
    points = [_point(name, run) for name, run in runs.items()]
    error_label = "the fields' largest error against rk4"
    totals = _total_errors(budget)
    if runs.keys() <= totals.keys():
        named_points = zip(runs, points, strict=True)
        points = [point._replace(errors=totals[name]) for name, point in named_points]
        error_label = "the observable's total error"

    keys = list(dict.fromkeys(key for point in points for key in point.values))
    columns = min(len(keys), MOST_COLUMNS)
    rows = ceil(len(keys) / columns)
    height = TOP_ROOM + PANEL_HEIGHT * rows
    figure, grid = style.panels(rows, columns, style.PAGE, height, sharey=True)
    legend_heights = np.zeros(grid.shape, int)
    for number, key in enumerate(keys):
        with_key = [point for point in points if key in point.values]
        axes = grid.flat[number]
        legend_heights.flat[number] = _draw_panel(axes, key, with_key, PAGE_LETTERS // columns)

    # Each row grows by its highest legend, so that the plots keep their own height.
    legend_lines = int(legend_heights.max(axis=1).sum())
    figure.set_figheight(figure.get_figheight() + LEGEND_LINE_HEIGHT * legend_lines)
    for unused in grid.flat[len(keys) :]:
        unused.remove()
    for axes in grid[:, 0]:
        axes.set_ylabel(error_label)
    style.legend_above(figure)
    return figure
