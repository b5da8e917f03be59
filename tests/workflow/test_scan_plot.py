"""A scan's plot stays legible, whatever its keys and values."""

from itertools import pairwise, product

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from kvn_plasma.output.style import styled
from scripts.figures import scan


@pytest.mark.parametrize(
    "keys",
    [
        {"parameters.A": [0.001, 0.0011, 0.0012345678, 0.3], "kvn.order": [2, 3]},
        {"time.dt": [0.1 + k / 3000 for k in range(8)]},
        {"initial.u_x": [f"0.{k}*sin(2*pi*x/Lx) + 0.1*cos({k}*pi*x/Lx)" for k in range(6)]}
        | {"parameters.the_amplitude_of_the_second_wave": [1e-3]}
        | {"qsvt.normalization": ["frobenius"]},
    ],
)
def test_no_legend_is_clipped_and_no_ticks_overlap(keys, monkeypatch):
    values = [dict(zip(keys, own, strict=True)) for own in product(*keys.values())]
    monkeypatch.setattr(scan, "_point", lambda k, _: scan.Point("", values[k], {"expm": 1 + k}))
    with styled():
        figure = scan.draw_scan(dict.fromkeys(range(len(values))))
        FigureCanvasAgg(figure).draw()
        for axes in figure.axes:
            assert axes.get_window_extent().height > 1.2 * figure.dpi
            assert axes.get_window_extent().width > 2 * figure.dpi
            if legend := axes.get_legend():
                corners = legend.get_window_extent().corners()
                assert all(figure.bbox.contains(*corner) for corner in corners)
            labels = [label for label in axes.get_xticklabels() if not label.get_rotation()]
            boxes = [label.get_window_extent() for label in labels]
            assert not any(a.overlaps(b) for a, b in pairwise(boxes))


@pytest.mark.parametrize(("second", "shown"), [(0.05, [0.2, 0.05]), (float("nan"), [1e-3, 1e-3])])
def test_the_observables_total_is_plotted_if_it_is_known(second, shown, monkeypatch):
    monkeypatch.setattr(
        scan, "_point", lambda k, _: scan.Point("", {"kvn.order": k}, {"expm": 1e-3})
    )
    row = {"method": "expm", "observable": "u, mode [2]"}
    budget = [row | {"run": 1, "total_error": 0.2}, row | {"run": 2, "total_error": second}]
    with styled():
        (axes,) = scan.draw_scan(dict.fromkeys([1, 2]), budget).axes
    assert shown in [list(line.get_ydata()) for line in axes.lines]
