"""Warnings of an initial state that is not what the plasma's equations assume."""

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import AXES
from kvn_plasma.models.plasma.differences import central_difference
from kvn_plasma.models.plasma.stencil import Rates, gauss_factor

#: The relative effect of compression on u that is worth a warning.
NOTABLE_COMPRESSION = 0.05
#: From this effect on, the estimate says only that it is large.
LARGE_COMPRESSION = 0.5
#: ∇·B is worth a warning above this share of the norm of all derivatives of B. If B is a curl and
#: the grid resolves it, the error of the finite differences gives less.
NOTABLE_DIVERGENCE = 0.1


def _largest_norm(values: np.ndarray) -> float:
    """Find the largest norm among values over (time, ...)."""
    return np.linalg.norm(values.reshape(len(values), -1), axis=1).max()


def _compression_effect(
    case: Case, density: np.ndarray, flow: np.ndarray, duration: float
) -> float:
    """Estimate the relative change of u by the term ∇·(nu)·u/2n.

    A frozen density adds that term, which the physical momentum equation lacks. With its rate
    r = ‖term‖/‖u‖, the plasma frequency ω and the duration T, the estimate is

        r·min(T, 2/ω)·(1 + r·T/2).

    The term builds up for part of a plasma period. The last factor allows for the shift of the
    frequency, of second order in r, whose phase grows with T. It is a rough estimate, not a bound.
    """
    rates = Rates.of(case)
    flux = flow * np.sqrt(density)  # n·u, since `flow` is √n·u
    divergence = sum(
        central_difference(flux[:, axis], axis + 1, step)
        for axis, step in enumerate(case.grid.steps)
    )
    term = rates.advection * (divergence / (2 * density))[:, None] * flow
    rate = _largest_norm(term) / (_largest_norm(flow) or 1)
    plasma_frequency = abs(rates.plasma) * np.sqrt(density).mean()
    building_time = duration / max(1, plasma_frequency * duration / 2)
    return float(rate * building_time * (1 + rate * duration / 2))


def compression_warnings(
    case: Case, density: np.ndarray, flow: np.ndarray, duration: float
) -> list[str]:
    """Warn of a flow that compresses the electrons, in a case whose density is frozen.

    Args:
        case: The case.
        density: The ions' density in each cell, at which the electrons' is frozen.
        flow: The scaled flow √n·u at a few early times, over (time, component, *shape).
        duration: The length of the run.
    """
    effect = _compression_effect(case, density, flow, duration)
    if not effect > NOTABLE_COMPRESSION:
        return []
    # The density can evolve only by Gauss's law, which needs a current.
    remedy = "Set plasma.continuity: true" if gauss_factor(case) else "Lower the amplitude"
    size = f"roughly {effect:.0%}" if effect < LARGE_COMPRESSION else "as much as its own size"
    return [
        "∇·(nu) is far from 0, but the density is frozen, so u differs from the real fluid's "
        f"by {size}. {remedy}, where that matters."
    ]


def monopole_warnings(case: Case, fields: dict[str, np.ndarray]) -> list[str]:
    """Warn if B has a divergence, among the initial `fields` of a `case`."""
    derivatives = []
    divergence: np.ndarray | float = 0.0
    for component in AXES:
        if f"B_{component}" not in fields:
            continue
        for axis, step in enumerate(case.grid.steps):
            derivative = central_difference(fields[f"B_{component}"], axis, step)
            derivatives.append(derivative)
            if component == AXES[axis]:
                divergence = divergence + derivative
    if np.linalg.norm(divergence) > NOTABLE_DIVERGENCE * np.linalg.norm(derivatives):
        return ["∇·B is not 0, and the equations keep it so. Give B as a curl."]
    return []
