"""Langmuir waves, and the true fluid's exact results for them.

In units of the plasma frequency and the wavenumber, a wave starts as u_x = A·sin x with no E. The
fluid that starts at a is then at a + A·sin a·sin t, with the speed A·sin a·cos t, and E_x there
equals its displacement (paper/density.typ).
"""

from typing import Any

import numpy as np
import xarray as xr
from scipy.optimize import newton

from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.models import model_of
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.trajectory import trajectory_of
from scripts.analysis.gridless import steps_of

#: Newton's method finds where the fluid started to this distance, which is near rounding.
START_TOLERANCE = 1e-14
#: The steepest slope of a flow is sought at this many points per cell, as it may lie between two.
POINTS_PER_CELL = 64


def langmuir(amplitude: float, **sections: Any) -> Case:
    """Make the case of a Langmuir wave over one period.

    Args:
        amplitude: A, the largest initial speed.
        **sections: Sections of the case, each of which replaces the whole default one.
    """
    defaults = {
        "grid": {"points": 64, "length": "2*pi"},
        "initial": {"u_x": f"{amplitude}*sin(x)"},
        "time": {"dt": "pi/10", "steps": 20},
    }
    return resolve(defaults | sections)


def mixed_waves(amplitude: float) -> Case:
    """Make a case with no closed form: a Langmuir and a light wave on an uneven background."""
    initial = {"u_x": f"{amplitude}*sin(x)", "E_y": f"{amplitude}*cos(x)"}
    return langmuir(amplitude, initial=initial, plasma={"density": "1 + 0.2*cos(x)"})


def closed_form(case: Case, amplitude: float) -> xr.Dataset:
    """Evaluate the exact wave at the points and steps of a `langmuir` case of this `amplitude`."""
    model = model_of(case)
    steps, dt = steps_of(case)
    t, x = np.broadcast_arrays(dt * steps[:, None], model.coordinates["x"])
    swing = amplitude * np.sin(t)

    def miss(a: np.ndarray) -> np.ndarray:
        """Give how far beyond x the fluid is that started at a."""
        return a + swing * np.sin(a) - x

    def slope_of_miss(a: np.ndarray) -> np.ndarray:
        return 1 + swing * np.cos(a)

    start = newton(miss, x, slope_of_miss, tol=START_TOLERANCE)
    fields = {
        "u_x": amplitude * np.sin(start) * np.cos(t),
        "E_x": swing * np.sin(start),
    }
    return trajectory_of(model, fields, steps, {"dt": dt})


def breaking_time(case: Case) -> float:
    """Find when the true wave breaks, which is when the fluid's paths first cross.

    The fluid that starts at a is at a + u(a)·sin(ωt)/ω, so that is when sin(ωt) = ω/max|u'|.

    Args:
        case: A 1D plasma that starts with a uniform density, a flow along x and no E.

    Returns:
        The time, which is infinite for a wave too weak to break.
    """
    model = PlasmaModel(case)
    u = model.initial_fields[0]
    derivative = 2j * np.pi * np.fft.rfftfreq(len(u), case.grid.steps[0])
    slopes = np.fft.irfft(derivative * np.fft.rfft(u), POINTS_PER_CELL * len(u))
    # The inverse transform has divided by the larger number of points.
    steepest = abs(slopes).max() * POINTS_PER_CELL

    plasma = case.plasma
    frequency = abs(plasma.charge) * np.sqrt(model.density[0] / plasma.mass / plasma.permittivity)
    if steepest > frequency:
        return float(np.arcsin(frequency / steepest) / frequency)
    return np.inf
