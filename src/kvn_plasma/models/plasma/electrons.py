"""The electrons' density n, from Gauss's law, and the change between u and √n·u."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import AXES, Case
from kvn_plasma.errors import KvnError
from kvn_plasma.models.plasma.differences import central_difference
from kvn_plasma.models.plasma.stencil import gauss_factor
from kvn_plasma.models.templates import WEIGHTS

#: Shares of the background density: one that gets a warning, and the least that u is divided by.
THIN, EMPTY = 0.3, 1e-4

#: Physical fields, whose last axes are the grid's.
Fields = Mapping[str, np.ndarray]


class Electrons(NamedTuple):
    case: Case
    background: np.ndarray
    #: Whether ∇·E is that of the Fourier series, in place of the grid's stencil.
    spectral: bool = False

    def _slope(self, values: np.ndarray, axis: int) -> np.ndarray:
        grid = self.case.grid
        n, step, along = grid.points[axis], grid.steps[axis], axis - len(grid.points)
        if self.spectral:
            spectrum = np.fft.rfft(values.swapaxes(along, -1))
            waves = 2j * np.pi * np.fft.rfftfreq(n, step)
            return np.fft.irfft(waves * spectrum, n).swapaxes(along, -1)
        weights = enumerate(WEIGHTS[grid.accuracy], 1)
        return np.sum([w * central_difference(values, along, h * step, h) for h, w in weights], 0)

    def density(self, fields: Fields) -> np.ndarray:
        axes = range(self.background.ndim)
        divergence = sum(self._slope(fields[f"E_{AXES[axis]}"], axis) for axis in axes)
        return self.background + gauss_factor(self.case) * divergence

    def weighted(self, fields: Fields, n: np.ndarray, power: int) -> dict[str, np.ndarray]:
        """With u multiplied by this power of √(n/n₀)."""
        factor = np.maximum(n / self.background, EMPTY) ** (power / 2)
        return {name: f * factor if name[0] == "u" else f for name, f in fields.items()}

    def require(self, initial: Fields) -> None:
        if not (n := self.density(initial)).min() > 0:
            place = self.case.grid.point(np.unravel_index(n.argmin(), n.shape))
            raise KvnError(
                f"initial: by Gauss's law, E leaves the electrons a density of {n.min():.3g} at "
                f"{place}, but it must be above 0. Lower ∇·E, or raise plasma.density."
            )

    def warnings(self, n: np.ndarray) -> list[str]:
        if (least := (n / self.background).min()) > THIN:
            return []
        return [
            f"the electrons' density falls to {least:.2g} of plasma.density. plasma.continuity is "
            "for small changes of it, and u has no meaning where it reaches 0. Lower the amplitude."
        ]
