"""The paper's discretisation, as index sets relative to a cell, for any dimension.

The scaled fields are w = √n₀·u, e = √(ε₀/m)·E and b = B/√(μ₀m), and keep their physical names in
the code. With the constants of `Rates` they obey

    ∂w/∂t = -advection·(u·∇w + ½(∇·u)·w) + plasma·√n₀·e + gyration·w×b,
    ∂e/∂t = light·∇×b - plasma·√n₀·w,
    ∂b/∂t = -light·∇×e.

Each term is cut into sets whose couplings sum to 0, so the grid conserves Σ(w² + e² + b²) exactly.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from math import sqrt
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import AXES, Plasma


class Rates(NamedTuple):
    """The constants of the scaled equations, each with its factor from the case's `terms`."""

    advection: float
    #: q/√(ε₀m). Times √n, it is the plasma frequency.
    plasma: float
    #: q·√(μ₀/m). Times the scaled B, it is the cyclotron frequency.
    gyration: float
    #: The speed of light, 1/√(ε₀μ₀).
    light: float

    @classmethod
    def of(cls, case: Case) -> "Rates":
        """Work out the constants of a `case`."""
        plasma = case.plasma
        terms = case.terms
        return cls(
            advection=terms.advection,
            plasma=terms.electric * plasma.charge / sqrt(plasma.permittivity * plasma.mass),
            gyration=terms.lorentz * plasma.charge * sqrt(plasma.permeability / plasma.mass),
            light=terms.curl / sqrt(plasma.permittivity * plasma.permeability),
        )


def gauss_factor(case: Case) -> float:
    """Give (n - n₀)/∇·E for a `case`: ε₀/q, times advection/electric of its `terms`.

    The density moves with the advection, and the charge with the current. Without a current, E says
    nothing of the density, and the factor is 0.
    """
    current = case.terms.electric * case.plasma.charge
    if not current:
        return 0.0
    return case.terms.advection * case.plasma.permittivity / current


def field_scale(field: str, plasma: Plasma, density: np.ndarray) -> np.ndarray | float:
    """Give the factor from a physical `field` of a `plasma` to its scaled one, at a `density`."""
    if field.startswith("u"):
        return np.sqrt(density)
    if field.startswith("E"):
        return sqrt(plasma.permittivity / plasma.mass)
    return sqrt(1 / plasma.permeability / plasma.mass)


class FluidSet(NamedTuple):
    """One index set, which stands at every cell."""

    #: The field of each member.
    fields: tuple[str, ...]
    #: Each member's rate of change, divided by the product of the others.
    couplings: tuple[float, ...]
    #: How many cells along `axis` each member lies from that cell.
    shifts: tuple[int, ...]
    axis: int = 0
    #: The couplings are multiplied by this power of that cell's n₀.
    power: float = 0.0


def levi_civita() -> Iterator[tuple[str, str, str, int]]:
    """Yield (i, j, k, ε_ijk) for the six orders of the axes' names."""
    for i, j, k in permutations(range(3)):
        sign = (j - i) * (k - i) * (k - j) // 2
        yield AXES[i], AXES[j], AXES[k], sign


def _flow_sets(case: Case, steps: Sequence[float], i: str) -> Iterator[FluidSet]:
    """Yield the sets of the electric force on u_`i`, of its current, and of its advection."""
    rates = Rates.of(case)
    yield FluidSet((f"u_{i}", f"E_{i}"), (rates.plasma, -rates.plasma), (0, 0), power=0.5)
    for axis, step in enumerate(steps):
        j = AXES[axis]
        # The flow u_j in a cell carries w_i from the cell behind it to the cell ahead.
        rate = rates.advection / (4 * step)
        yield FluidSet((f"u_{i}", f"u_{j}", f"u_{i}"), (-rate, 0, rate), (-1, 0, 1), axis, -0.5)

        # The force and the current go as √n, which is √n₀ + (n - n₀)/(2√n₀) to first order. By
        # Gauss's law n - n₀ is proportional to Σ_j ∂E_j/∂j. The difference for that derivative is 0
        # if its step is a whole number of laps of the axis, so its sets are then left out.
        cells_per_step = round(step / case.grid.steps[axis])
        if case.plasma.continuity and cells_per_step % case.grid.points[axis]:
            for side in (1, -1):
                couplings = (side * rate, -side * rate, 0)
                yield FluidSet((f"u_{i}", f"E_{i}", f"E_{j}"), couplings, (0, 0, side), axis, -0.5)


def _magnetic_sets(
    case: Case, steps: Sequence[float], background: Mapping[str, float]
) -> Iterator[FluidSet]:
    """Yield the sets of the Lorentz force and of the two curls."""
    rates = Rates.of(case)
    for i, j, k, sign in levi_civita():
        if sign > 0:  # one set turns both u_i and u_j about B_k
            couplings = (rates.gyration, -rates.gyration, 0)
            yield FluidSet((f"u_{i}", f"u_{j}", f"B_{k}"), couplings, (0, 0, 0))
            # A background is no variable, so its force is linear.
            frequency = rates.gyration * background.get(f"B_{k}", 0)
            if frequency:
                yield FluidSet((f"u_{i}", f"u_{j}"), (frequency, -frequency), (0, 0))
        axis = AXES.index(j)
        if axis < len(case.grid.points):
            for side in (1, -1):
                rate = side * sign * rates.light / (2 * steps[axis])
                yield FluidSet((f"E_{i}", f"B_{k}"), (rate, -rate), (0, side), axis)


def fluid_sets(
    case: Case, steps: Sequence[float], background: Mapping[str, float]
) -> list[FluidSet]:
    """List the sets of a plasma's stencils of second order.

    Args:
        case: The case. If it lacks some fields, it lacks their sets.
        steps: The distance to a neighbour on each axis: the grid's spacing, or a multiple of it.
        background: The constant scaled part of each component of B that is not among the variables.
    """
    sets = [fluid_set for i in AXES for fluid_set in _flow_sets(case, steps, i)]
    sets += _magnetic_sets(case, steps, background)
    present = set(case.fields)
    return [fluid_set for fluid_set in sets if present.issuperset(fluid_set.fields)]
