"""A sine in a unit box with unit constants, on ever finer grids, and the Λ that it needs."""

from typing import Any

import numpy as np

from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.models import model_of
from scripts.analysis.kvn_modes import kvn_modes

#: Λ's share of the error. The price goes as Λ over the rest, and is then least.
RESCALE_SHARE = 1 / 3


def box(dimension: int, points: int, rescale: float, settings: dict[str, Any]) -> Case:
    return resolve(
        {
            "grid": {"points": [points] * dimension, "length": 1, "origin": 0},
            "initial": {"u_x": f"{settings['amplitude']}*sin(2*pi*x)"},
            "time": {"dt": settings["time"], "steps": 1},
            "kvn": {"order": 2, "rescale": rescale, "protocol": "coherent"},
        }
    )


def _leak(dimension: int, points: Any) -> Any:
    """(Γ·Λ)², where Γ is the rate at which the sine turns into pairs of particles."""
    return (dimension - 1) * points**2 / 16 + 9 * (2 * np.pi) ** 2 / 32


def by_law(dimension: int, points: Any, rescale: float, time: float) -> Any:
    """The sine's amplitude at m = 2, over its first."""
    return np.cos(time * np.sqrt(1 + _leak(dimension, points) / rescale**2))


def needed_rescale(dimension: int, points: int, settings: dict[str, Any]) -> float:
    """At which the law is off its limit by at most Λ's share of the error: by (Γ·time)²/2."""
    time = settings["time"]
    allowed = RESCALE_SHARE * settings["error"] * abs(np.cos(time))
    return float(time * np.sqrt(_leak(dimension, points) / (2 * allowed)))


def by_expm(dimension: int, points: int, rescale: float, settings: dict[str, Any]) -> float:
    """The same amplitude as `by_law`."""
    model = model_of(box(dimension, points, rescale, settings))
    coefficient = kvn_modes(model, [(1, 0, 0)[:dimension]])[0, 0]
    return float(-2 * coefficient.imag / settings["amplitude"])
