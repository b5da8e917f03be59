"""The box, a simple problem that shows how Λ must grow as the grid is refined.

It is a periodic unit box in D dimensions with unit constants, which starts from u_x = A·sin kx with
k = 2π. At m = 2, H turns the sine into pairs of particles at a rate Γ. For a short time T,

    u_x(T)/u_x(0) ≈ cos(T·√(1 + Γ²)),      Γ² = ((D - 1)·N_x²/16 + 9k²/32)/Λ².

paper/rescale.typ derives this law, in which nothing is fitted.
"""

from typing import Any, TypedDict

import numpy as np

from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.models import model_of
from scripts.analysis.kvn_modes import kvn_modes

#: Λ's share s of the error. The price goes as Λ/(1 - s), with Λ ∝ 1/√s, and is least at s = 1/3.
RESCALE_SHARE = 1 / 3


class BoxSettings(TypedDict):
    """The keys under `price` in config.yaml that define the box."""

    #: A, the sine's initial amplitude.
    amplitude: float
    #: T, the end time.
    time: float
    #: The relative error that the sine's final amplitude may have.
    error: float


def box(dimension: int, points: int, rescale: float, settings: BoxSettings) -> Case:
    """Make the box's case, with so many `points` on each axis, as one coherent step at m = 2."""
    return resolve(
        {
            "grid": {"points": [points] * dimension, "length": 1, "origin": 0},
            "initial": {"u_x": f"{settings['amplitude']}*sin(2*pi*x)"},
            "time": {"dt": settings["time"], "steps": 1},
            "kvn": {"order": 2, "rescale": rescale, "protocol": "coherent"},
        }
    )


def sine_mode(dimension: int) -> tuple[int, ...]:
    """Return the sine's mode number on each axis."""
    return (1, 0, 0)[:dimension]


def _squared_pair_rate(dimension: int, points: Any) -> Any:
    """Return (Γ·Λ)², for one number of `points` or an array of them."""
    across_the_flow = (dimension - 1) * points**2 / 16
    along_the_flow = 9 * (2 * np.pi) ** 2 / 32
    return across_the_flow + along_the_flow


def by_law(dimension: int, points: Any, rescale: float, time: float) -> Any:
    """Predict u_x(T)/u_x(0) by the law.

    Args:
        dimension: D.
        points: N_x, as one number or an array.
        rescale: Λ.
        time: T.

    Returns:
        The ratio, in the shape of `points`.
    """
    gamma_squared = _squared_pair_rate(dimension, points) / rescale**2
    return np.cos(time * np.sqrt(1 + gamma_squared))


def by_expm(dimension: int, points: int, rescale: float, settings: BoxSettings) -> float:
    """Measure u_x(T)/u_x(0), which `by_law` predicts, in a real `expm` run of that `box`."""
    model = model_of(box(dimension, points, rescale, settings))
    (coefficients,) = kvn_modes(model, [sine_mode(dimension)])
    coefficient = coefficients[model.fields.index("u_x")]
    # The coefficient of a·sin kx is -i·a/2.
    return float(-2 * coefficient.imag / settings["amplitude"])


def needed_rescale(dimension: int, points: int, settings: BoxSettings) -> float:
    """Find the Λ at which the law is off its limit by at most Λ's share of the error.

    The limit of a large Λ is cos T, and the law is off it by at most (Γ·T)²/2.
    """
    time = settings["time"]
    allowed = RESCALE_SHARE * settings["error"] * abs(np.cos(time))
    return float(time * np.sqrt(_squared_pair_rate(dimension, points) / (2 * allowed)))
