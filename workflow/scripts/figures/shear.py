"""Draws the figures and the animation of the study of the Kelvin-Helmholtz instability."""

import numpy as np
import xarray as xr
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from kvn_plasma.output import style
from kvn_plasma.output.fields import log_curve, show
from scripts.analysis.shear_measures import ripple
from scripts.drawings.vorticity import animate_vorticity, draw_vorticity
from scripts.figures.drawing import PROTOCOLS, draw, series_style
from scripts.job import Job, run_script

#: The label of each initial band about which the equations are linearised.
BANDS = {"band": "published band", "band_text": "the text's band", "band_flipped": "u × B reversed"}


def _trajectories(job: Job) -> dict[str, xr.Dataset]:
    """Give the shear flow by `rk4`, by `upwind`, and by `expm` under each protocol."""
    runs = job.runs("study_shear")
    classical = {method: runs["coherent"][method] for method in ("rk4", "upwind")}
    kvn = {protocol: runs[protocol]["expm"] for protocol in style.PROTOCOL_LINES}
    return classical | kvn


def theory(job: Job) -> Figure:
    """Draw the growth rates by linear theory.

    (a) and (b) map a plane wave's rate over its wavevector, by the physical and the discrete
    equations. (c) has the rate against k_x of the discrete system, frozen at each band.
    """
    study = job.study("shear")
    settings = job.params.settings
    figure, ((*map_panels, band_panel),) = style.panels(1, 3, style.PAGE, height=2.4)

    kx, ky = settings["wavevector"]
    coordinates = {"kx": study["wavenumbers"], "ky": study["wavenumbers"]}
    norm = Normalize(0, np.max(list(study["maps"].values())))
    for number, (equations, rates) in enumerate(study["maps"].items()):
        axes = map_panels[number]
        image = show(axes, xr.DataArray(rates, coordinates), norm, style.SEQUENTIAL)
        axes.plot(kx, ky, "o", color="black", mfc="white", ms=5, label="the paper's $k$")
        axes.plot(ky, kx, "D", color="black", mfc="white", ms=4, label="exchanged")
        axes.set(xlabel="$k_x$", ylabel="$k_y$")
        style.letter(axes, number, f"plane wave, {equations}")
    figure.colorbar(image, ax=map_panels, label="growth rate", pad=0.02)

    for number, (band, (wavenumbers, rates)) in enumerate(study["spectra"].items()):
        band_panel.plot(wavenumbers, rates, **series_style(number, BANDS[band]))
    band_panel.axhline(settings["quoted_rate"], ls=":", color="black", label="quoted")
    band_panel.set(xlabel="$k_x$", ylabel="growth rate")
    style.letter(band_panel, 2, "frozen band")
    style.legend_above(figure)
    return figure


def growth(job: Job) -> Figure:
    """Draw each run's `ripple` against time, and shade the times over which its rate is fitted."""
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, height=2.4)
    lines = style.METHOD_LINES | style.PROTOCOL_LINES
    for name, trajectory in _trajectories(job).items():
        time = trajectory["time"]
        log_curve(axes, time, ripple(trajectory), label=PROTOCOLS.get(name, name), **lines[name])
    start, stop = job.params.settings["windows"]["late"]
    axes.axvspan(start, min(stop, float(time[-1])), color="0.93", zorder=0, label="fitted")
    axes.set(xlabel="$t$", ylabel="RMS of the $x$-dependent $u_y$")
    style.legend_above(figure, columns=3)
    return figure


def vorticity(job: Job) -> Figure:
    """Draw each run's vorticity early, halfway and at the end, and write its animation too."""
    runs = _trajectories(job)
    animate_vorticity(runs, job.output.gif["shear_vorticity"])
    end = float(runs["rk4"]["time"][-1])
    return draw_vorticity(runs, times=[end / 10, end / 2, end])


main = draw(shear_theory=theory, shear_growth=growth, shear_vorticity=vorticity)


if __name__ == "__main__":
    run_script(main, globals())
