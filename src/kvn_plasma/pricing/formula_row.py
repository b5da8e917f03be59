"""One row of the initial variables."""

from typing import NamedTuple

import numpy as np

from kvn_plasma.models import Model
from kvn_plasma.models.spectrum import Spectrum
from kvn_plasma.models.survey import Survey
from kvn_plasma.qsvt.vectors import (
    NEGLIGIBLE,
)


class _Variable(NamedTuple):
    """One row of the initial variables, by formula: a field times its scale, less a constant."""

    model: Model
    row: int
    constant: float

    @property
    def keys(self) -> list[str]:
        """The field's key, and any that makes its scale vary."""
        field = self.model.variables[self.row]
        return [f"initial.{field}", *filter(None, [self.model.scale_key(field)])]

    def at(self, cells: np.ndarray) -> np.ndarray:
        """Its values at grid indices that need not be whole."""
        field = self.model.values(f"initial.{self.model.variables[self.row]}", cells)
        return self.model.scales_at(cells)[self.row] * field - self.constant

    def modes(self) -> Spectrum | None:
        """Its modes on the grid, if they are few."""
        key, *varying = self.keys
        modes = self.model.spectrum(key)
        if modes is None or (varying and any(modes.values())):
            return None
        zero = (0,) * len(self.model.shape)
        scale = float(self.model.scales_at(np.array(zero))[self.row])
        least = NEGLIGIBLE * sum(map(abs, modes.values()))
        modes[zero] = modes.get(zero, 0) - self.constant / scale
        return {k: scale * c for k, c in modes.items() if abs(c) > least}

    def survey(self) -> Survey:
        """Its size over the grid."""
        if (modes := self.modes()) is not None:
            return Survey.of_waves(modes, self.model.shape)
        return Survey.of(self.at, self.model.shape, self.model.sight_of(self.keys))
