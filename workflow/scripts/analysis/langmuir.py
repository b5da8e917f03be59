"""Langmuir waves, and the true fluid's exact results for them."""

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


def langmuir(amplitude: float, **keys: Any) -> Case:
    """One period, in units where the plasma frequency and the wavenumber are 1."""
    case = {
        "grid": {"points": 64, "length": "2*pi"},
        "initial": {"u_x": f"{amplitude}*sin(x)"},
        "time": {"dt": "pi/10", "steps": 20},
    }
    return resolve(case | keys)


def mixed(amplitude: float) -> Case:
    """A Langmuir and a light wave on an uneven background, which have no closed form."""
    initial = {"u_x": f"{amplitude}*sin(x)", "E_y": f"{amplitude}*cos(x)"}
    return langmuir(amplitude, initial=initial, plasma={"density": "1 + 0.2*cos(x)"})


def closed_form(case: Case, amplitude: float) -> xr.Dataset:
    """Of `langmuir`: the fluid that starts at a is at a + A·sin a·sin t."""
    model, (steps, dt) = model_of(case), steps_of(case)
    t, x = np.broadcast_arrays(dt * steps[:, None], model.coordinates["x"])
    swing = amplitude * np.sin(t)
    start = newton(
        lambda a: a + swing * np.sin(a) - x, x, lambda a: 1 + swing * np.cos(a), tol=1e-14
    )
    waves = {"u_x": amplitude * np.sin(start) * np.cos(t), "E_x": swing * np.sin(start)}
    return trajectory_of(model, waves, steps, {"dt": dt})


def breaking_time(case: Case) -> float:
    """When the fluid's paths first cross, if it starts uniform with a flow along x and no E."""
    model = PlasmaModel(case)
    u, plasma = model.initial_fields[0], case.plasma
    waves = 2j * np.pi * np.fft.rfftfreq(len(u), case.grid.steps[0])
    steepest = abs(np.fft.irfft(waves * np.fft.rfft(u), 64 * len(u))).max() * 64
    frequency = abs(plasma.charge) * np.sqrt(model.density[0] / plasma.mass / plasma.permittivity)
    return float(np.arcsin(frequency / steepest) / frequency) if steepest > frequency else np.inf
