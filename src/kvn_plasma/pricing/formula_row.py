"""One row of the initial variables, known from its formulas and never listed."""

from typing import NamedTuple

import numpy as np

from kvn_plasma.models import Model
from kvn_plasma.models.spectrum import Spectrum
from kvn_plasma.models.survey import Survey
from kvn_plasma.qsvt.vectors import NEGLIGIBLE_WAVE


class FormulaRow(NamedTuple):
    """The variables of one field at time 0: the field times its scale, less a constant."""

    model: Model
    #: Its place among the model's `variables`.
    row: int
    #: The scaled constant that is taken out, such as a background.
    constant: float

    @property
    def field_key(self) -> str:
        """The key of the case that gives the field."""
        return f"initial.{self.model.row_fields[self.row]}"

    @property
    def scale_key(self) -> str:
        """The key of the case that makes the field's scale vary in space, or "" if none does."""
        return self.model.scale_key(self.model.row_fields[self.row])

    @property
    def keys(self) -> list[str]:
        """The keys that the row depends on."""
        return [self.field_key, self.scale_key] if self.scale_key else [self.field_key]

    def at(self, cells: np.ndarray) -> np.ndarray:
        """Evaluate the row at `cells`: grid indices, not always whole, with a row for each axis."""
        field = self.model.values(self.field_key, cells)
        return self.model.scales_at(cells)[self.row] * field - self.constant

    def modes(self) -> Spectrum | None:
        """Find the row's Fourier modes on the grid, or None unless they are few."""
        modes = self.model.spectrum(self.field_key)
        if modes is None:
            return None
        if self.scale_key and any(modes.values()):  # a scale that varies adds modes of its own
            return None
        scale = float(self.model.scales_at(self.model.first_cell)[self.row])
        negligible = NEGLIGIBLE_WAVE * sum(map(abs, modes.values()))
        mean = (0,) * len(self.model.shape)
        modes[mean] = modes.get(mean, 0) - self.constant / scale
        return {mode: scale * value for mode, value in modes.items() if abs(value) > negligible}

    def survey(self) -> Survey:
        """Measure the row's size over the grid."""
        modes = self.modes()
        if modes is not None:
            return Survey.of_waves(modes, self.model.shape)
        return Survey.of(self.at, self.model.shape, self.model.sight_of(self.keys))
