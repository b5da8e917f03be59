"""The Λ that `kvn.rescale: auto` stands for.

A finite Λ adds an error, *Λ's part*, to the error that the order m leaves at Λ = ∞. At each order
in time it is about 200/(Λ·x)² times the latter, where x is the scaled size of the field that is
looked at. So the weakest field sets Λ, in any units. On a fine grid in 2D or 3D, Λ's part also
grows as the square of the points on an axis.
"""

import numpy as np

from kvn_plasma.case.settings import Settings
from kvn_plasma.core.encoding import mixing_error
from kvn_plasma.core.symbols import uniform_coupling
from kvn_plasma.models import Model
from kvn_plasma.models.templates import largest_quadratic_coupling

#: Λ times the weakest field. By the rule above, Λ's part is then 0.2% of the rest.
RESCALE_MARGIN = 300.0
#: The points on an axis up to which that margin covers the growth with the grid.
COVERED_POINTS = 256
#: The relative rounding error in a step that `auto` allows the circuit engine.
CIRCUIT_ROUNDING = 1e-9
#: The factor by which Λ is lowered until the circuit's rounding is that small.
LOWERING = 1.5
#: A sum of couplings below this share of the largest one has cancelled.
CANCELLED = 1e-12
#: The limit on (Λ·‖x‖)^m, the state's norm, whose square must stay a float.
LARGEST_NORM = 1e120
#: The limit on Λ itself, for the same reason.
LARGEST_RESCALE = 1e150


def grid_growth(model: Model) -> float:
    """Find how many times larger Λ must be on a model's grid than on `COVERED_POINTS` an axis."""
    if max(model.shape, default=0) <= COVERED_POINTS:
        return 1.0
    fine = uniform_coupling(model.lattice)
    covered = uniform_coupling(model.coarsened(COVERED_POINTS).lattice)
    if min(fine, covered) <= CANCELLED * largest_quadratic_coupling(model.lattice):
        return 1.0
    return max(fine / covered, 1.0)


def auto_rescale(settings: Settings, x: np.ndarray, weakest: float, growth: float = 1.0) -> float:
    """Choose a Λ so large that its part of the error does not matter.

    Args:
        settings: The order, and the engine, whose rounding may limit Λ.
        x: The initial variables, less any background.
        weakest: The scaled size of the weakest field that moves.
        growth: The `grid_growth` of the model.

    Returns:
        Λ, rounded to one digit.
    """
    amplitude = float(abs(x).max())
    order = settings.kvn.order
    if not (amplitude and weakest):
        return 1.0
    # ‖x‖ is taken in two factors, since the squares of x may be past the range of a float.
    relative_norm = float(np.linalg.norm(x / amplitude))
    largest = LARGEST_NORM ** (1 / order) / amplitude / relative_norm
    rescale = min(growth * RESCALE_MARGIN / weakest, largest, LARGEST_RESCALE)
    if settings.qsvt.engine == "circuit":
        while mixing_error(x, order, rescale) > CIRCUIT_ROUNDING and rescale * amplitude > 1:
            rescale /= LOWERING
    return float(f"{rescale:.0e}")
