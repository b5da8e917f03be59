"""The figures and the animation of the Kelvin-Helmholtz study."""

import numpy as np
import xarray as xr
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from kvn_plasma.output import style
from kvn_plasma.output.fields import log_curve, show
from scripts.analysis.shear_measures import ripple
from scripts.drawings.vorticity import animate_vorticity, draw_vorticity
from scripts.figures.drawing import PROTOCOLS, draw, series
from scripts.job import Job, run_script

BANDS = {"band": "published band", "band_text": "the text's band", "band_flipped": "u × B reversed"}


def compared(job: Job) -> dict[str, xr.Dataset]:
    runs = job.runs("study_shear")
    classical = {method: runs["coherent"][method] for method in ("rk4", "upwind")}
    return classical | {protocol: runs[protocol]["expm"] for protocol in style.PROTOCOL_LINES}


def theory(job: Job) -> Figure:
    study, (kx, ky) = job.study("shear"), job.params.settings["wavevector"]
    figure, (row,) = style.panels(1, 3, style.PAGE, 2.4)
    k, norm = study["wavenumbers"], Normalize(0, np.max(list(study["maps"].values())))
    for number, (name, rates) in enumerate(study["maps"].items()):
        axes = row[number]
        image = show(axes, xr.DataArray(rates, {"kx": k, "ky": k}), norm, "cividis")
        axes.plot(kx, ky, "o", color="black", mfc="white", ms=5, label="the paper's $k$")
        axes.plot(ky, kx, "D", color="black", mfc="white", ms=4, label="exchanged")
        axes.set(xlabel="$k_x$", ylabel="$k_y$")
        style.letter(axes, number, f"plane wave, {name}")
    figure.colorbar(image, ax=row[:2], label="growth rate", pad=0.02)
    for number, (name, spectrum) in enumerate(study["spectra"].items()):
        row[2].plot(*spectrum, **series(number, BANDS[name]))
    row[2].axhline(job.params.settings["quoted_rate"], ls=":", color="black", label="quoted")
    row[2].set(xlabel="$k_x$", ylabel="growth rate")
    style.letter(row[2], 2, "frozen band")
    style.legend_above(figure)
    return figure


def growth(job: Job) -> Figure:
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, 2.4)
    for name, trajectory in compared(job).items():
        line, time = (style.METHOD_LINES | style.PROTOCOL_LINES)[name], trajectory["time"]
        log_curve(axes, time, ripple(trajectory), label=PROTOCOLS.get(name, name), **line)
    start, stop = job.params.settings["windows"]["late"]
    axes.axvspan(start, min(stop, float(time[-1])), color="0.93", zorder=0, label="fitted")
    axes.set(xlabel="$t$", ylabel="RMS of the $x$-dependent $u_y$")
    style.legend_above(figure, 3)
    return figure


def vorticity(job: Job) -> Figure:
    runs = compared(job)
    animate_vorticity(runs, job.output.gif["shear_vorticity"])
    end = float(runs["rk4"]["time"][-1])
    return draw_vorticity(runs, [end / 10, end / 2, end])


main = draw(shear_theory=theory, shear_growth=growth, shear_vorticity=vorticity)


if __name__ == "__main__":
    run_script(main, globals())
