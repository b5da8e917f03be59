"""The paper's classical baseline: first-order upwind finite volumes, with RK4 under a CFL limit.

It solves the same scaled equations as `stencil.py`. In flux form their advection of w is
-∇·(u w) + ½(∇·u) w. Maxwell's equations are upwinded along their characteristics, which adds
the diffusion |c|·Δx/2 to the components that lie across each axis.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import AXES
from kvn_plasma.core.rk4 import MOST_SUBSTEPS, integrate
from kvn_plasma.errors import KvnError
from kvn_plasma.models.plasma.stencil import Rates, levi_civita

#: The most cells that the signals along all axes together cross in one substep.
COURANT = 0.5
#: With the term ½(∇·u) w, a disturbance of the flow moves at this many times its speed.
FLOW_SIGNAL = 1.5


class _Turn(NamedTuple):
    """One term of u×B, by the rows of its fields: `changed` gains sign·`flow`·`magnetic`."""

    changed: int
    flow: int
    magnetic: int
    sign: int


class _Curl(NamedTuple):
    """One term of a curl along an axis: the row `changed` gains sign times the slope of `other`."""

    changed: int
    other: int
    sign: int


class Upwind:
    """The scheme for one `case`, whose ions have this `density` in each cell."""

    def __init__(self, case: Case, density: np.ndarray) -> None:
        fields = case.fields
        self._rates = Rates.of(case)
        self._shape = (len(fields), *density.shape)
        self._steps = case.grid.steps
        self._root_density = np.sqrt(density)
        #: On each axis, the index of the cell after each cell, and of the cell before it.
        self._ahead = [(np.arange(points) + 1) % points for points in density.shape]
        self._behind = [(np.arange(points) - 1) % points for points in density.shape]

        self._components = sum(field.startswith("u") for field in fields)
        #: The rows of each vector.
        self._u = slice(0, self._components)
        self._e = slice(self._components, 2 * self._components)
        self._b = slice(2 * self._components, None)

        row = {field: number for number, field in enumerate(fields)}
        self._turns: list[_Turn] = []
        self._curls: list[list[_Curl]] = [[] for _ in AXES]
        for i, j, k, sign in levi_civita():
            if {f"u_{i}", f"u_{j}", f"B_{k}"} <= row.keys():
                self._turns.append(_Turn(row[f"u_{i}"], row[f"u_{j}"], row[f"B_{k}"], sign))
            if {f"E_{i}", f"B_{k}"} <= row.keys():
                along_j = self._curls[AXES.index(j)]
                along_j.append(_Curl(row[f"E_{i}"], row[f"B_{k}"], sign))
                along_j.append(_Curl(row[f"B_{k}"], row[f"E_{i}"], sign))

    def _add_transport(self, change: np.ndarray, x: np.ndarray, axis: int) -> None:
        """Add to `change` what flows through the faces of each cell along one axis."""
        rates = self._rates
        u = self._u
        step = self._steps[axis]
        ahead = self._ahead[axis]
        behind = self._behind[axis]
        next_cell = x.take(ahead, axis + 1)
        speed = rates.advection * x[axis] / self._root_density
        face_speed = (speed + speed.take(ahead, axis)) / 2

        # The flux through the face between each cell and the next.
        flux = np.zeros_like(x)
        upstream = np.where(face_speed > 0, x[u], next_cell[u])
        flux[u] = face_speed * upstream
        for changed, other, sign in self._curls[axis]:
            flux[changed] -= sign * rates.light / 2 * (x[other] + next_cell[other])
            flux[changed] -= abs(rates.light) / 2 * (next_cell[changed] - x[changed])

        change -= (flux - flux.take(behind, axis + 1)) / step
        half_divergence = (face_speed - face_speed.take(behind, axis)) / (2 * step)
        change[u] += half_divergence * x[u]

    def rhs(self, state: np.ndarray) -> np.ndarray:
        """Compute the rate of change of a whole scaled `state`."""
        rates = self._rates
        x = state.reshape(self._shape)
        change = np.zeros_like(x)
        change[self._u] = rates.plasma * self._root_density * x[self._e]
        change[self._e] = -rates.plasma * self._root_density * x[self._u]
        for changed, flow, magnetic, sign in self._turns:
            change[changed] += sign * rates.gyration * x[flow] * x[magnetic]
        for axis in range(len(self._steps)):
            self._add_transport(change, x, axis)
        return change.ravel()

    def _fastest_rate(self, state: np.ndarray) -> float:
        """Add up how fast signals cross cells, and the plasma and cyclotron frequencies."""
        rates = self._rates
        x = state.reshape(self._shape)
        axes = len(self._steps)
        light = abs(rates.light) if self._components > 1 else 0  # u_x and E_x alone have no light
        speeds = abs(rates.advection * x[:axes] / self._root_density)
        flow = FLOW_SIGNAL * speeds.reshape(axes, -1).max(axis=1)
        crossing = ((flow + light) / self._steps).sum()
        plasma_frequency = abs(rates.plasma) * self._root_density.max()
        cyclotron_frequency = abs(rates.gyration * x[self._b]).sum(axis=0).max()
        return crossing + plasma_frequency + cyclotron_frequency

    def evolve(self, x: np.ndarray, dt: float, steps: int) -> Iterator[tuple[int, np.ndarray]]:
        """Yield (step, state) after each of so many `steps` of `dt`, from the state `x`.

        Raises:
            KvnError: If a step needs too many substeps.
        """
        for step in range(1, steps + 1):
            substeps = max(1, ceil(dt * self._fastest_rate(x) / COURANT))
            if substeps > MOST_SUBSTEPS:
                raise KvnError(f"time: upwind needs {substeps} substeps in step {step}. Lower dt.")
            x = integrate(self.rhs, x, dt, substeps)
            yield step, x
