"""Draws a run's waves along x: a line cut that compares the methods, and the ω-k spectrum."""

from collections.abc import Hashable, Mapping

import numpy as np
import xarray as xr
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from kvn_plasma.output import style
from kvn_plasma.output.fields import (
    COLOUR_BAR_PAD,
    IMAGE_ROW_HEIGHT,
    add_figure_title,
    add_panel_title,
    field_panels,
    moving_fields,
    show,
)

#: The height of a row of line cuts, in inches.
_CUT_ROW_HEIGHT = 1.5
#: The fewest evenly spaced times that make a spectrum.
_FEWEST_SPECTRUM_TIMES = 8
#: The faintest amplitude that a spectrum shows, as a share of its largest.
_FAINTEST_SHARE = 1e-4
#: The axes of a spectrum reach to the last wave that is above this share of the largest.
_STRONG_SHARE = 10 * _FAINTEST_SHARE
#: They reach this many times as far as that wave, for a margin.
_MARGIN_FACTOR = 1.2
#: They then reach this many steps of k or ω farther.
_MARGIN_STEPS = 1.5


def _liveliest_line(field: xr.DataArray) -> dict[Hashable, np.intp]:
    """Return the indices in y and z of the line along x on which a field varies most."""
    variation = field.std("x")
    indices = np.unravel_index(variation.values.argmax(), variation.shape)
    return dict(zip(variation.dims, indices, strict=True))


def draw_cut(trajectories: Mapping[str, xr.Dataset], run: str = "") -> Figure | None:
    """Draw each moving field at the end, by each method, on the line along x where it varies most.

    Args:
        trajectories: One run's trajectory from each method, by the method's name. The most exact
            one decides the fields and the lines.
        run: The run's name, for the title.

    Returns:
        The figure, or None for a case without a grid.
    """
    methods = [method for method in style.METHOD_LINES if method in trajectories]
    best_first = [method for method in ("spectral", "rk4", *methods) if method in methods]
    best = trajectories[best_first[0]]
    if "x" not in best.dims:
        return None
    fields = moving_fields(best)
    figure, panels = field_panels(len(fields), _CUT_ROW_HEIGHT)
    for axes, field in zip(panels, fields, strict=True):
        best_at_end = best[field][-1]
        line = _liveliest_line(best_at_end)
        for method in methods:
            trajectory = trajectories[method]
            if field in trajectory:
                values = trajectory[field][-1].isel(line)
                label = style.method_label(trajectory)
                axes.plot(values["x"], values, label=label, **style.METHOD_LINES[method])
        axes.set_xlabel("$x$")
        add_panel_title(axes, best_at_end.isel(line))
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=6)
    add_figure_title(figure, best, f"t = {float(best['time'][-1]):.4g}", run)
    return figure


def wave_spectrum(field: xr.DataArray) -> xr.DataArray:
    """Return the amplitude of each wave cos(kx - ωt) with ω ≥ 0 in a field.

    With a Hann window w over the times, and N points along x, it is

        A(k, ω) = 2/(N·Σ_t w_t) · |Σ_{t,x} w_t·f(t, x)·exp(i·(kx - ωt))|,

    as a root mean square over y and z. The field's overall mean is left out.

    Args:
        field: Its values over (time, x[, y[, z]]). The times must be evenly spaced.

    Returns:
        The amplitudes over (k, omega), in the field's units. Both coordinates ascend.
    """
    times = field.sizes["time"]
    points = field.sizes["x"]
    window = np.hanning(times + 2)[1:-1]  # without the zeros at its ends
    windowed = (field - field.mean()).values.reshape(times, points, -1) * window[:, None, None]
    padded_times = 2 * times  # zero padding, so that a peak between two bins keeps its height

    waves = np.fft.rfft(windowed, padded_times, axis=0)
    waves = np.fft.ifft(waves, axis=1)  # the inverse has the sign +ikx, and the 1/N
    waves *= 2
    waves /= window.sum()
    mean_squares = (abs(waves) ** 2).mean(axis=2)
    amplitudes = np.fft.fftshift(np.sqrt(mean_squares), axes=1)

    dt = float(field["time"][1] - field["time"][0])
    dx = float(field["x"][1] - field["x"][0])
    k = 2 * np.pi * np.fft.fftshift(np.fft.fftfreq(points, dx))
    omega = 2 * np.pi * np.fft.rfftfreq(padded_times, dt)
    return xr.DataArray(amplitudes.T, {"k": k, "omega": omega}, name=field.name)


def _at_even_times(trajectory: xr.Dataset) -> xr.Dataset | None:
    """Return a trajectory at the multiples of its usual gap between steps, if enough are saved."""
    steps = trajectory["step"].values
    gaps, counts = np.unique(np.diff(steps), return_counts=True)
    usual_gap = gaps[counts.argmax()]
    even = trajectory.isel(time=steps % usual_gap == 0)
    if even.sizes["time"] < _FEWEST_SPECTRUM_TIMES:
        return None
    has_holes = np.ptp(np.diff(even["step"])) != 0
    return None if has_holes else even


def _shown_limits(spectra: list[xr.DataArray]) -> tuple[float, float]:
    """Return the largest |k| and ω to show: as far as any spectrum has waves, with a margin."""
    is_strong = np.any([values > _STRONG_SHARE * values.max() for values in spectra], axis=0)
    k = spectra[0]["k"].values
    omega = spectra[0]["omega"].values
    strong_k = k[is_strong.any(axis=1)]
    strong_omega = omega[is_strong.any(axis=0)]
    k_step = k[1] - k[0]
    omega_step = omega[1]
    k_limit = _MARGIN_FACTOR * abs(strong_k).max() + _MARGIN_STEPS * k_step
    omega_limit = _MARGIN_FACTOR * strong_omega.max() + _MARGIN_STEPS * omega_step
    return k_limit, omega_limit


def draw_spectrum(trajectory: xr.Dataset, run: str = "") -> Figure | None:
    """Draw the `wave_spectrum` of each moving field, which shows its dispersion relation.

    Args:
        trajectory: The run to draw.
        run: The run's name, for the title.

    Returns:
        The figure, or None without a grid, with too few saved times, or with no waves.
    """
    even = _at_even_times(trajectory)
    if even is None or "x" not in even.dims:
        return None
    spectra = [wave_spectrum(even[field]) for field in moving_fields(even)]
    spectra = [spectrum for spectrum in spectra if spectrum.max() > 0]
    if not spectra:
        return None

    k_limit, omega_limit = _shown_limits(spectra)
    figure, panels = field_panels(len(spectra), IMAGE_ROW_HEIGHT)
    for axes, spectrum in zip(panels, spectra, strict=True):
        strongest = float(spectrum.max())
        faintest = _FAINTEST_SHARE * strongest
        shown = spectrum.sel(k=slice(-k_limit, k_limit), omega=slice(omega_limit))
        shown = shown.clip(min=faintest)
        image = show(axes, shown, LogNorm(faintest, strongest), style.SEQUENTIAL)
        figure.colorbar(image, pad=COLOUR_BAR_PAD)
        axes.set(xlabel="$k_x$", ylabel=r"$\omega$")
        add_panel_title(axes, shown)
    add_figure_title(figure, trajectory, f"wave amplitudes, {style.method_label(trajectory)}", run)
    return figure
