"""A scan's errors against its scanned keys."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.case.scan import combinations
from kvn_plasma.output import style
from kvn_plasma.trajectory import case_of
from scripts.job import Run
from scripts.tables.columns import Row, scanned_cells

#: With more lines than this to a method, a legend would hide the plot.
MOST_LABELS = 6
#: About so many fit across the plots of a page.
LETTERS = 84
#: A logarithmic axis has no 0.
LEAST_SHOWN = 1e-16


class Point(NamedTuple):
    entry: str  # of `runs`, if the case has those too
    values: dict[str, Any]
    errors: dict[str, float]


def _point(name: str, run: Run) -> Point:
    case = case_of(run["rk4"])
    entry = name.removesuffix(next(combinations(case.scan or {}))[0])
    errors = {
        m: max(worst_error(t, run["rk4"]).max(), LEAST_SHOWN) for m, t in run.items() if m != "rk4"
    }
    return Point(entry.rstrip("_") if entry != name else "", scanned_cells(case.scanned), errors)


def _short(value: Any) -> str:
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 24 else f"{text[:11]}…{text[-12:]}"


def _ticks(axes: Axes, values: list[Any], numeric: bool, room: int) -> None:
    """At the values themselves where their labels fit. Words that do not are slanted."""
    labels = [_short(value) for value in values]
    width = (max(map(len, labels)) + 2) / room
    if not numeric:
        slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if width * len(values) > 1 else {}
        every = 1 + 4 * len(values) // room
        axes.set_xticks(range(len(values))[::every], labels[::every], parse_math=False, **slant)
        return
    places = np.sort(np.log(values) if axes.get_xscale() == "log" else values)
    if (np.diff(places) >= width * np.ptp(places)).all():
        axes.set_xticks(values, labels, parse_math=False)
    elif axes.get_xscale() != "log":
        axes.locator_params(axis="x", nbins=room // 10)


def _panel(axes: Axes, key: str, points: list[Point], room: int) -> int:
    """Each line joins the runs that differ in this key alone. Returns the legend's rows.

    `room` is the panel's width in letters.
    """
    values = list(dict.fromkeys(point.values[key] for point in points))
    numeric = not any(isinstance(value, str) for value in values)
    lines: dict[str, dict[str, list[tuple[float, float]]]] = {}
    for entry, own, errors in points:
        rest = [
            entry,
            *(f"{k.split('.')[-1]}\xa0=\xa0{_short(v)}" for k, v in own.items() if k != key),
        ]
        line = lines.setdefault(", ".join(filter(None, rest)), {})
        for method, error in errors.items():
            x = own[key] if numeric else values.index(own[key])
            line.setdefault(method, []).append((x, error))
    handles, rows = [], 0
    for number, line in enumerate(lines.values()):
        marker = style.MARKERS[number % len(style.MARKERS)]
        look: dict[str, Any] = {"color": f"C{number}", "marker": marker}
        handles += axes.plot([], [], ls="", **look)
        for method, curve in line.items():
            dashes = style.METHOD_LINES[method]["linestyle"]
            axes.semilogy(*zip(*sorted(curve), strict=True), ls=dashes, mfc="none", **look)
            axes.plot([], [], ls=dashes, color="black", label=method)
    if 1 < len(lines) <= MOST_LABELS:
        labels = [textwrap.fill(label, room) for label in lines]
        columns = 2 if 2 * max(map(len, labels)) + 12 <= room else 1
        legend = axes.legend(
            handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns
        )
        rows = -(-sum(label.count("\n") + 1 for label in labels) // columns)
        for text in legend.get_texts():
            text.set_parse_math(False)
    if numeric and min(values) > 0 and max(values) >= 10 * min(values):
        axes.set_xscale("log")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
    _ticks(axes, values, numeric, room)
    axes.axhline(0.01, color="grey", lw=0.6, label="1%")
    axes.set_xlabel(key, parse_math=False)
    return rows


def _totals(rows: Sequence[Row]) -> dict[str, dict[str, float]]:
    """By run and method, the total error of its observable, where that is known."""
    totals: dict[str, dict[str, float]] = {}
    for row in rows:
        if "observable" in row and row["method"] != "rk4" and np.isfinite(row["total_error"]):
            totals.setdefault(row["run"], {})[row["method"]] = max(row["total_error"], LEAST_SHOWN)
    return totals


def draw_scan(runs: dict[str, Run], budget: Sequence[Row] = ()) -> Figure:
    """The observable's total error if the `budget` has it for all runs, or else the fields'."""
    points = [_point(name, run) for name, run in runs.items()]
    label = "the fields' largest error against rk4"
    totals = _totals(budget)
    if runs.keys() <= totals.keys():
        points = [p._replace(errors=totals[name]) for name, p in zip(runs, points, strict=True)]
        label = "the observable's total error"
    keys = list(dict.fromkeys(key for point in points for key in point.values))
    columns = min(len(keys), 2)
    rows = -(-len(keys) // columns)
    figure, grid = style.panels(rows, columns, style.PAGE, 0.3 + 2.8 * rows, sharey=True)
    legends = [
        _panel(axes, key, [point for point in points if key in point.values], LETTERS // columns)
        for axes, key in zip(grid.flat, keys, strict=False)
    ]
    lines = sum(max(legends[k : k + columns]) for k in range(0, len(keys), columns))
    # The figure grows by the legends' height, so that the plots keep their own.
    figure.set_figheight(figure.get_figheight() + 0.17 * lines)
    for axes in grid.flat[len(keys) :]:
        axes.remove()
    for axes in grid[:, 0]:
        axes.set_ylabel(label)
    style.legend_above(figure)
    return figure
