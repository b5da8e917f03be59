"""An `InteractionSystem` from Python, as a model: a field x0, x1, … for each variable."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.core.lattice import Template
from kvn_plasma.core.polynomial import Factor, Polynomial
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.models.base import Labelled, Model

if TYPE_CHECKING:
    import xarray as xr


class SystemModel(Model):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert case.given and isinstance(case.given.system, InteractionSystem)
        self.system = case.given.system
        self.initial_fields = case.given.initial

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return self.case.fields

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        return {"state": self.fields}

    @cached_property
    def group_sizes(self) -> dict[str, float]:
        return {"state": float(abs(self.initial_fields).max())}

    def scales_at(self, cells: np.ndarray) -> np.ndarray:
        return np.ones((self.system.size, *cells.shape[1:]))

    def templates(self, steps: Sequence[float]) -> Iterator[Template]:
        for indices, couplings in self.system.sets:
            for members, values in zip(indices.tolist(), couplings.tolist(), strict=True):
                yield Template(tuple(members), ((),) * len(members), tuple(values))

    @property
    def continuum(self) -> dict[str, Polynomial]:
        rates: dict[str, Polynomial] = {field: {} for field in self.fields}
        for members, _, couplings, _ in self.lattice.templates:
            for member, coupling in zip(members, couplings, strict=True):
                others = sorted(Factor(self.fields[k], ()) for k in members if k != member)
                rates[self.fields[member]][tuple(others)] = coupling
        return rates

    def stored(self, fields: Mapping[str, np.ndarray]) -> dict[str, Labelled]:
        return {"state": Labelled(("time", "variable"), np.stack(list(fields.values()), axis=1))}

    def state_of(self, trajectory: xr.Dataset) -> np.ndarray:
        return trajectory["state"].values
