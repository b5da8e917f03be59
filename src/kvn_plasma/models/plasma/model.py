"""The paper's cold fluid as a `Model`, and the equations that its stencils converge to."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.case.advice import Keys
from kvn_plasma.case.sections import AXES
from kvn_plasma.core.lattice import Profile, Template
from kvn_plasma.core.polynomial import Polynomial
from kvn_plasma.errors import KvnError
from kvn_plasma.models.base import Labelled, Model
from kvn_plasma.models.plasma.continuum import PROFILES, modelled_fluid, true_density, true_fluid
from kvn_plasma.models.plasma.diagnostics import compression_warnings, monopole_warnings
from kvn_plasma.models.plasma.differences import fourier_derivative, stencil_derivative
from kvn_plasma.models.plasma.electrons import Electrons
from kvn_plasma.models.plasma.stencil import FluidSet, Rates, field_scale, fluid_sets, gauss_factor
from kvn_plasma.models.plasma.upwind import Upwind

if TYPE_CHECKING:
    import xarray as xr

#: The key of the ions' density, n₀.
DENSITY = "plasma.density"


class PlasmaModel(Model):
    """The fields u, E and B of a case without `equations`.

    The state holds √n₀·u, or with `plasma.continuity` √n·u, which is not linear in the fields.
    """

    positive = (DENSITY,)
    mean_name = "the mean of B"

    # The fields.

    @cached_property
    def fields(self) -> tuple[str, ...]:
        """The components of u, of E and of any B, in that order."""
        return self.case.fields

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The components of each vector."""
        groups: dict[str, tuple[str, ...]] = {}
        for field in self.fields:
            vector, _ = field.split("_")
            groups[vector] = (*groups.get(vector, ()), field)
        return groups

    @property
    def steady(self) -> tuple[str, ...]:
        """The components of B, whose rate is a curl and so has no mean."""
        return self.groups.get("B", ())

    @cached_property
    def density(self) -> np.ndarray:
        """The ions' density n₀ in each cell."""
        return self.listed(DENSITY)

    @property
    def electrons(self) -> Electrons:
        """The electrons, whose density is from the grid's own difference of E."""
        return Electrons(self.case, self.density, stencil_derivative)

    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        """Give √n₀ for u, √(ε₀/m) for E and 1/√(μ₀m) for B."""
        density = self.values(DENSITY, cells)
        scales = [field_scale(field, self.case.plasma, density) for field in self.fields]
        return np.stack([np.broadcast_to(scale, density.shape) for scale in scales])

    def scale_key(self, field: str) -> str:
        """Name the density for a component of u, if the density varies."""
        varies = field in self.groups["u"] and self.constant(DENSITY) is None
        return DENSITY if varies else ""

    @property
    def indirect(self) -> dict[str, str]:
        """With `plasma.continuity`, how each component of u follows from the state."""
        if not self.case.plasma.continuity:
            return {}
        grid = self.case.grid
        return {
            u: f"{u} = its quotient times sqrt(n0/n), where n0 = scales[{u}]^2, n = n0 + "
            f"{gauss_factor(self.case)!r}*div E, and div is the centred difference of order "
            f"{grid.accuracy} with the spacing {grid.steps}"
            for u in self.groups["u"]
        }

    def _by_name(self, fields: np.ndarray) -> dict[str, np.ndarray]:
        """Name the fields of an array over (..., field, *shape)."""
        field_axis = -len(self.shape) - 1
        return dict(zip(self.fields, np.moveaxis(fields, field_axis, 0), strict=True))

    def _with_weighted_flow(self, fields: np.ndarray) -> np.ndarray:
        """With continuity, put √(n/n₀)·u in place of u, in an array over (..., field, *shape)."""
        if not self.case.plasma.continuity:
            return fields
        named = self._by_name(fields)
        weighted = self.electrons.weighted(named, self.electrons.density(named), power=1)
        field_axis = -len(self.shape) - 1
        return np.stack(list(weighted.values()), field_axis)

    def _given_fields(self) -> np.ndarray:
        fields = super()._given_fields()
        if self.case.plasma.continuity:
            self.electrons.require_positive(self._by_name(fields))
        return fields

    def to_state(self, fields: np.ndarray) -> np.ndarray:
        """Scale the `fields`, with continuity by the electrons' density in place of the ions'."""
        return self.scaled(self._with_weighted_flow(fields))

    def to_fields(self, states: np.ndarray) -> dict[str, np.ndarray]:
        """Undo `to_state`. With continuity, the result has the electrons' density `n` too."""
        fields = super().to_fields(states)
        if not self.case.plasma.continuity:
            return fields
        n = self.electrons.density(fields)
        return self.electrons.weighted(fields, n, power=-1) | {"n": n}

    # The stencils.

    def _density_power(self, power: float) -> Profile:
        return self.profile(DENSITY, power, lambda cells: self.values(DENSITY, cells) ** power)

    def _template(self, fluid_set: FluidSet, uniform_density: float | None) -> Template:
        rows = tuple(self.fields.index(field) for field in fluid_set.fields)
        offsets = []
        for shift in fluid_set.shifts:
            offset = [0] * len(self.shape)
            offset[fluid_set.axis] = shift
            offsets.append(tuple(offset))
        # A uniform density goes into the couplings, and any other into a profile.
        factor = (uniform_density or 1.0) ** fluid_set.power
        couplings = tuple(coupling * factor for coupling in fluid_set.couplings)
        needs_profile = fluid_set.power and not uniform_density
        profile = self._density_power(fluid_set.power) if needs_profile else None
        return Template(rows, tuple(offsets), couplings, profile)

    def templates(self, steps: Sequence[float]) -> Iterator[Template]:
        """Yield the sets of `stencil.py`. Raises `KvnError` for continuity without a current."""
        case = self.case
        if case.plasma.continuity and not case.terms.electric * case.plasma.charge:
            raise KvnError(
                "plasma.continuity: the density comes from Gauss's law, so it needs a current. "
                "Give plasma.charge and terms.electric values other than 0, or remove the key."
            )
        uniform_density = self.constant(DENSITY)
        for fluid_set in fluid_sets(case, steps, self.background):
            yield self._template(fluid_set, uniform_density)

    # The true equations.

    def _profile_values(self, name: str, cells: np.ndarray) -> np.ndarray:
        return PROFILES[name](self.values(DENSITY, cells))

    @property
    def profiles(self) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        """The ions' density, its logarithm and its inverse."""
        return {name: partial(self._profile_values, name) for name in PROFILES}

    @property
    def continuum(self) -> dict[str, Polynomial]:
        """The real fluid. Raises `KvnError` if its initial density is not above 0."""
        self.electrons.require_positive(self._by_name(self.initial_fields))
        return true_fluid(self.case)

    @property
    def derived(self) -> dict[str, Polynomial]:
        """The electrons' density, wherever Gauss's law gives it."""
        return true_density(self.case) if gauss_factor(self.case) else {}

    @cached_property
    def limit(self) -> Model:
        """The fluid with the approximation of the density that the stencils make."""
        return PlasmaLimit(self.case, self._files, self._box)

    @property
    def truer(self) -> Keys:
        """`plasma.continuity`, if it is possible and not yet set."""
        if gauss_factor(self.case) and not self.case.plasma.continuity:
            return {"plasma": {"continuity": True}}
        return {}

    # The methods and the warnings.

    def declines(self, method: str) -> str:
        """Decline `upwind` under `plasma.continuity`."""
        if method == "upwind" and self.case.plasma.continuity:
            return "upwind is the paper's scheme, whose density is frozen. Use rk4 or spectral."
        return ""

    def upwind(self, dt: float, steps: int) -> Iterator[tuple[int, np.ndarray]]:
        """Run the scheme of `upwind.py` from the initial state."""
        return Upwind(self.case, self.density).evolve(self.initial_state, dt, steps)

    @property
    def _early_flow(self) -> np.ndarray:
        """The scaled u in each of the probe's states, over (state, component, *shape)."""
        states = self.probe.states
        fields = states.reshape(len(states), -1, *self.shape)
        return fields[:, : len(self.groups["u"])]

    @property
    def mean_rate(self) -> float:
        """The cyclotron frequency of the mean of B, for the part of the flow that crosses it."""
        mean = np.array([self.mean_field.get(f"B_{axis}", 0.0) for axis in AXES])
        components = np.moveaxis(self._early_flow, 1, -1)
        flow = np.zeros((*components.shape[:-1], 3))  # a cross product needs all three
        flow[..., : components.shape[-1]] = components
        turning = abs(np.cross(flow, mean)).max() / (abs(flow).max() or 1)
        return abs(Rates.of(self.case).gyration) * turning

    def warnings(self, duration: float) -> list[str]:
        """Also warn of a divergence of B, and of compression where the density is frozen."""
        messages = super().warnings(duration)
        messages += monopole_warnings(self.case, self._by_name(self.initial_fields))
        if not self.case.plasma.continuity:
            messages += compression_warnings(self.case, self.density, self._early_flow, duration)
        return messages

    def outcome_warnings(self, fields: Mapping[str, np.ndarray]) -> list[str]:
        """Warn of an electron density that falls too low."""
        return self.electrons.warnings(fields["n"]) if self.case.plasma.continuity else []

    # The trajectories.

    def stored_profiles(self) -> dict[str, Labelled]:
        """Store the ions' density."""
        return {"density": Labelled(self.axes, np.array(self.density))}

    def recall(self, trajectory: xr.Dataset) -> None:
        """Take the ions' density from a `trajectory`, which may hold only a part of the grid."""
        density = trajectory["density"].values
        self._files[DENSITY] = density
        self.shape = density.shape
        self.cells = density.size

    def state_of(self, trajectory: xr.Dataset) -> np.ndarray:
        """Give the state of a `trajectory`, by the electrons' density if it has that."""
        fields = {field: trajectory[field].values for field in self.fields}
        if "n" in trajectory:
            fields = self.electrons.weighted(fields, trajectory["n"].values, power=1)
        return self.scaled(np.stack(list(fields.values()), axis=1))


class PlasmaLimit(PlasmaModel):
    """The equations that a plasma's stencils converge to, for the spectral solver.

    Their u is the scaled velocity divided by √n₀. With `plasma.continuity` that is √(n/n₀) times
    the true velocity, and `physical` turns it back.
    """

    @property
    def continuum(self) -> dict[str, Polynomial]:
        """The fluid as the stencils model it."""
        return modelled_fluid(self.case)

    @property
    def derived(self) -> dict[str, Polynomial]:
        """The electrons' density, unless it is frozen."""
        return super().derived if self.case.plasma.continuity else {}

    @property
    def electrons(self) -> Electrons:
        """The electrons, whose density is from the exact derivative of E."""
        return Electrons(self.case, self.density, fourier_derivative)

    @cached_property
    def initial_fields(self) -> np.ndarray:
        """The case's initial fields, with u as these equations hold it."""
        return self._with_weighted_flow(self._given_fields())

    def physical(self, solved: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Turn the u of the `solved` equations back into the velocity."""
        if "n" not in solved:
            return solved
        return self.electrons.weighted(solved, solved["n"], power=-1)
