"""The paper's cold fluid as a model."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from kvn_plasma.core.lattice import Profile, Template
from kvn_plasma.core.polynomial import Polynomial
from kvn_plasma.errors import KvnError
from kvn_plasma.models.base import Labelled, Model
from kvn_plasma.models.plasma.continuum import PROFILES, modelled_fluid, true_density, true_fluid
from kvn_plasma.models.plasma.diagnostics import initial_warnings
from kvn_plasma.models.plasma.electrons import Electrons
from kvn_plasma.models.plasma.stencil import Rates, field_scale, fluid_sets, gauss_factor
from kvn_plasma.models.plasma.upwind import Upwind

if TYPE_CHECKING:
    import xarray as xr

DENSITY = "plasma.density"


class PlasmaModel(Model):
    positive = (DENSITY,)
    mean_name = "the mean of B"

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return self.case.fields

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        vectors = dict.fromkeys(field[0] for field in self.fields)
        return {name: tuple(f for f in self.fields if f[0] == name) for name in vectors}

    @property
    def steady(self) -> tuple[str, ...]:
        return self.groups.get("B", ())

    @property
    def components(self) -> int:
        """Of u, and of E."""
        return len(self.groups["u"])

    @cached_property
    def density(self) -> np.ndarray:
        return self.values(DENSITY, np.indices(self.shape))

    def _profile(self, name: str, cells: np.ndarray) -> np.ndarray:
        return PROFILES[name](self.values(DENSITY, cells))

    @property
    def profiles(self) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        return {name: partial(self._profile, name) for name in PROFILES}

    @property
    def continuum(self) -> dict[str, Polynomial]:
        self.electrons.require(self._named(self.initial_fields))
        return true_fluid(self.case)

    @property
    def derived(self) -> dict[str, Polynomial]:
        return true_density(self.case) if gauss_factor(self.case) else {}

    @cached_property
    def limit(self) -> Model:
        limit = PlasmaLimit(self.case)
        limit._files, limit._box = self._files, self._box
        return limit

    @property
    def truer(self) -> dict[str, dict[str, Any]]:
        possible = gauss_factor(self.case) and not self.case.plasma.continuity
        return {"plasma": {"continuity": True}} if possible else {}

    @property
    def indirect(self) -> dict[str, str]:
        grid = self.case.grid
        return {
            u: f"{u} = its quotient times sqrt(n0/n), where n0 = scales[{u}]^2, n = n0 + "
            f"{gauss_factor(self.case)!r}*div E, and div is the centred difference of order "
            f"{grid.accuracy} with the spacing {grid.steps}"
            for u in self.groups["u"]
            if self.case.plasma.continuity
        }

    @property
    def electrons(self) -> Electrons:
        return Electrons(self.case, self.density)

    def _named(self, fields: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(self.fields, np.moveaxis(fields, -len(self.shape) - 1, 0), strict=True))

    def _carried(self, fields: np.ndarray) -> np.ndarray:
        """Fields over (..., field, *shape), with u as the scaled velocity over √n₀."""
        if not self.case.plasma.continuity:
            return fields
        named, electrons = self._named(fields), self.electrons
        weighted = electrons.weighted(named, electrons.density(named), 1)
        return np.stack([*weighted.values()], -len(self.shape) - 1)

    @cached_property
    def initial_fields(self) -> np.ndarray:
        return self._checked_fields()

    def _checked_fields(self) -> np.ndarray:
        """The physical fields at time 0. The base's property would cache them before the check."""
        cells = np.indices(self.shape)
        fields = np.stack([self.values(f"initial.{field}", cells) for field in self.fields])
        if self.case.plasma.continuity:
            self.electrons.require(self._named(fields))
        return fields

    def to_state(self, fields: np.ndarray) -> np.ndarray:
        return super().to_state(self._carried(fields))

    def to_fields(self, states: np.ndarray) -> dict[str, np.ndarray]:
        fields = super().to_fields(states)
        if not self.case.plasma.continuity:
            return fields
        n = self.electrons.density(fields)
        return self.electrons.weighted(fields, n, -1) | {"n": n}

    def state_of(self, trajectory: xr.Dataset) -> np.ndarray:
        fields = {field: trajectory[field].values for field in self.fields}
        if "n" in trajectory:
            fields = self.electrons.weighted(fields, trajectory["n"].values, 1)
        return super().to_state(np.stack([*fields.values()], axis=1))

    def outcome_warnings(self, fields: Mapping[str, np.ndarray]) -> list[str]:
        return self.electrons.warnings(fields["n"]) if self.case.plasma.continuity else []

    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        density = self.values(DENSITY, cells)
        scales = (field_scale(field, self.case.plasma, density) for field in self.fields)
        return np.stack([np.broadcast_to(scale, density.shape) for scale in scales])

    def scale_key(self, field: str) -> str:
        return DENSITY if field in self.groups["u"] and self.constant(DENSITY) is None else ""

    def _density_power(self, power: float) -> Profile:
        return self.profile(DENSITY, power, lambda cells: self.values(DENSITY, cells) ** power)

    def templates(self, steps: Sequence[float]) -> Iterator[Template]:
        case = self.case
        if case.plasma.continuity and not case.terms.electric * case.plasma.charge:
            raise KvnError(
                "plasma.continuity: the density comes from Gauss's law, so it needs a current. "
                "Give plasma.charge and terms.electric values other than 0, or remove the key."
            )
        density, axes = self.constant(DENSITY), range(len(self.shape))
        for s in fluid_sets(self.case, steps, self.background):
            yield Template(
                tuple(map(self.fields.index, s.fields)),
                tuple(tuple(shift * (axis == s.axis) for axis in axes) for shift in s.shifts),
                tuple(c * (density or 1.0) ** s.power for c in s.couplings),
                self._density_power(s.power) if s.power and not density else None,
            )

    @property
    def probed_flow(self) -> np.ndarray:
        """The scaled u in each of the probe's states, by component and cell."""
        states = self.probe.states
        return states.reshape(len(states), -1, *self.shape)[:, : self.components]

    @property
    def mean_rate(self) -> float:
        field = np.array([self.mean_field.get(f"B_{axis}", 0.0) for axis in "xyz"])
        probed = np.moveaxis(self.probed_flow, 1, -1)
        flow = np.zeros((*probed.shape[:-1], 3))
        flow[..., : self.components] = probed
        # A flow along the field does not gyrate.
        turning = abs(np.cross(flow, field)).max() / (abs(flow).max() or 1)
        return abs(Rates.of(self.case).gyration) * turning

    def declines(self, method: str) -> str:
        if method == "upwind" and self.case.plasma.continuity:
            return "upwind is the paper's scheme, whose density is frozen. Use rk4 or spectral."
        return ""

    def upwind(self, dt: float, steps: int) -> Iterator[tuple[int, np.ndarray]]:
        return Upwind(self).evolve(self.initial_state, dt, steps)

    def warnings(self, duration: float) -> list[str]:
        return super().warnings(duration) + initial_warnings(self, duration)

    def stored_profiles(self) -> dict[str, Labelled]:
        return {"density": Labelled(self.axes, np.array(self.density))}

    def recall(self, trajectory: xr.Dataset) -> None:
        density = self._files[DENSITY] = trajectory["density"].values
        self.shape, self.cells = density.shape, density.size  # it may be a part of the grid


class PlasmaLimit(PlasmaModel):
    """What the stencils converge to. Its u is the scaled velocity over √n₀ until `physical`."""

    @property
    def continuum(self) -> dict[str, Polynomial]:
        return modelled_fluid(self.case)

    @property
    def derived(self) -> dict[str, Polynomial]:
        return super().derived if self.case.plasma.continuity else {}

    @property
    def electrons(self) -> Electrons:
        return Electrons(self.case, self.density, spectral=True)

    @cached_property
    def initial_fields(self) -> np.ndarray:
        return self._carried(self._checked_fields())

    def physical(self, solved: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        return self.electrons.weighted(solved, solved["n"], -1) if "n" in solved else solved
