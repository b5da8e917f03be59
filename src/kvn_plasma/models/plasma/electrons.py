"""The electrons' density n, from Gauss's law, and the change between u and √(n/n₀)·u."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import AXES, Grid
from kvn_plasma.errors import KvnError
from kvn_plasma.models.plasma.stencil import gauss_factor

#: A density that falls below this share of the ions' gets a warning.
THIN = 0.3
#: A density is taken to be at least this share of the ions', so that u stays finite.
EMPTY = 1e-4

#: Physical fields by name. The last axes of each are the grid's.
Fields = Mapping[str, np.ndarray]


class Electrons(NamedTuple):
    """The electrons of one case."""

    case: Case
    #: The ions' density n₀ in each cell.
    ions: np.ndarray
    #: How ∇·E is taken: one of the derivatives of `differences.py`.
    derivative: Callable[[np.ndarray, Grid, int], np.ndarray]

    def density(self, fields: Fields) -> np.ndarray:
        """Compute n = n₀ + ε₀∇·E/q from the `fields`."""
        divergence = sum(
            self.derivative(fields[f"E_{AXES[axis]}"], self.case.grid, axis)
            for axis in range(self.ions.ndim)
        )
        return self.ions + gauss_factor(self.case) * divergence

    def weighted(self, fields: Fields, n: np.ndarray, power: int) -> dict[str, np.ndarray]:
        """Copy the `fields`, with u multiplied by this `power` of √(`n`/n₀)."""
        factor = np.maximum(n / self.ions, EMPTY) ** (power / 2)
        return {
            name: values * factor if name.startswith("u") else values
            for name, values in fields.items()
        }

    def require_positive(self, initial: Fields) -> None:
        """Raise `KvnError` unless the `initial` fields leave a density above 0 everywhere."""
        n = self.density(initial)
        if n.min() > 0:
            return
        place = self.case.grid.point(np.unravel_index(n.argmin(), n.shape))
        raise KvnError(
            f"initial: by Gauss's law, E leaves the electrons a density of {n.min():.3g} at "
            f"{place}, but it must be above 0. Lower ∇·E, or raise plasma.density."
        )

    def warnings(self, n: np.ndarray) -> list[str]:
        """Warn if the density `n` of a run falls far below the ions'."""
        least = (n / self.ions).min()
        if least > THIN:
            return []
        return [
            f"the electrons' density falls to {least:.2g} of plasma.density. plasma.continuity is "
            "for small changes of it, and u has no meaning where it reaches 0. Lower the amplitude."
        ]
