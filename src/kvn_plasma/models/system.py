"""An `InteractionSystem` from Python, as a model without a grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.core.lattice import Template
from kvn_plasma.core.polynomial import Factor, Polynomial
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.models.base import Labelled, Model

if TYPE_CHECKING:
    import xarray as xr


class SystemModel(Model):
    """The model of a case that `InteractionSystem.case` made. Variable j is the field `xj`."""

    @cached_property
    def system(self) -> InteractionSystem:
        """The user's own system."""
        assert self.case.given and isinstance(self.case.given.system, InteractionSystem)
        return self.case.given.system

    @cached_property
    def initial_fields(self) -> np.ndarray:
        """The user's own initial values."""
        assert self.case.given
        return self.case.given.initial

    @cached_property
    def fields(self) -> tuple[str, ...]:
        """The names x0, x1 and so on."""
        return self.case.fields

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """One group of all variables, since nothing says which of them belong together."""
        return {"state": self.fields}

    @cached_property
    def group_sizes(self) -> dict[str, float]:
        """The largest initial value."""
        return {"state": float(abs(self.initial_fields).max())}

    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        """Give ones, since the system conserves the plain norm already."""
        return np.ones((self.system.size, *cells.shape[1:]))

    def templates(self, steps: Sequence[float]) -> Iterator[Template]:
        """Yield each set as a template of the one cell."""
        for indices, couplings in self.system.sets:
            for members, own_couplings in zip(indices.tolist(), couplings.tolist(), strict=True):
                no_offsets = ((),) * len(members)
                yield Template(tuple(members), no_offsets, tuple(own_couplings))

    @property
    def continuum(self) -> dict[str, Polynomial]:
        """The same equations: each member of a set changes by the product of the others."""
        rates: dict[str, Polynomial] = {field: {} for field in self.fields}
        for template in self.lattice.templates:
            names = [self.fields[member] for member in template.fields]
            for name, coupling in zip(names, template.couplings, strict=True):
                others = sorted(Factor(other, ()) for other in names if other != name)
                rates[name][tuple(others)] = coupling
        return rates

    def stored(self, fields: Mapping[str, np.ndarray]) -> dict[str, Labelled]:
        """Store all variables as one array, `state`."""
        return {"state": Labelled(("time", "variable"), np.stack(list(fields.values()), axis=1))}

    def state_of(self, trajectory: xr.Dataset) -> np.ndarray:
        """Read that array."""
        return trajectory["state"].values
