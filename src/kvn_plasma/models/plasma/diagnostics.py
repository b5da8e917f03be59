"""Signs that an initial state is not what the equations assume."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.case.model import AXES
from kvn_plasma.models.plasma.differences import central_difference
from kvn_plasma.models.plasma.stencil import Rates

if TYPE_CHECKING:
    from kvn_plasma.models.plasma.model import PlasmaModel

#: The relative effect of compression that is worth a warning.
NOTABLE = 0.05


def compression_effect(model: PlasmaModel, duration: float) -> float:
    """Roughly the relative change of u by the term ∇·(nu)·u/2n, which the physical momentum
    equation lacks. It builds up for part of a plasma period, and then shifts the frequency."""
    flow, rates = model.probed_flow, Rates.of(model.case)
    flux = flow * np.sqrt(model.density)
    steps = enumerate(model.case.grid.steps)
    divergence = sum(central_difference(flux[:, k], k + 1, step) for k, step in steps)
    term = rates.advection * (divergence / (2 * model.density))[:, None] * flow
    largest, size = (np.linalg.norm(a.reshape(len(a), -1), axis=1).max() for a in (term, flow))
    rate = largest / (size or 1)
    frequency = abs(rates.plasma) * np.sqrt(model.density).mean()
    acting = duration / max(1, frequency * duration / 2)
    return float(rate * acting * (1 + rate * duration / 2))


def _has_monopoles(model: PlasmaModel) -> bool:
    fields, steps = model.case.fields, model.case.grid.steps
    slopes = {
        (field[-1], AXES[k]): central_difference(values, k, step)
        for field, values in zip(fields, model.initial_fields, strict=True)
        for k, step in enumerate(steps)
        if field[0] == "B"
    }
    divergence = sum(slope for (component, axis), slope in slopes.items() if component == axis)
    return bool(np.linalg.norm(divergence) > 0.1 * np.linalg.norm(list(slopes.values())))


def initial_warnings(model: PlasmaModel, duration: float) -> list[str]:
    messages = []
    if _has_monopoles(model):
        messages.append("∇·B is not 0, and the equations keep it so. Give B as a curl.")
    frozen = not model.case.plasma.continuity
    if frozen and (effect := compression_effect(model, duration)) > NOTABLE:
        remedy = "Set plasma.continuity: true" if model.truer else "Lower the amplitude"
        size = f"roughly {effect:.0%}" if effect < 0.5 else "as much as its own size"
        messages.append(
            "∇·(nu) is far from 0, but the density is frozen, so u differs from the real fluid's "
            f"by {size}. {remedy}, where that matters."
        )
    return messages
