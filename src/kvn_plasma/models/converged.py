"""A solution without a grid, with what can be read from it and how certain that is."""

from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from kvn_plasma.core import fourier
from kvn_plasma.core.polynomial import Factor, Polynomial
from kvn_plasma.core.spectral import Continuum, Solution
from kvn_plasma.models.base import Model

#: The observable counts as 0 if it is within its uncertainty, and that uncertainty is below this
#: share of the fields' size.
ZERO = 1e-11
#: If the observable is below this share of the fields' size, `doubt` blames its weakness.
WEAK = 1e-8


class _MovingGroup(NamedTuple):
    """A group of fields that is not at rest."""

    rows: list[int]
    #: Its largest scaled RMS in time, less any conserved mean.
    size: float


def _mean_squares(spectra: np.ndarray) -> np.ndarray:
    """Take the mean square over space, of spectra over (time, field, *modes)."""
    times, fields, *modes = spectra.shape
    return fourier.norms(spectra.reshape(-1, *modes)).reshape(times, fields) ** 2


def _resized(spectra: np.ndarray, modes: fourier.Modes) -> np.ndarray:
    """Apply `fourier.resized` to spectra over (time, field, *modes)."""
    times, fields, *old_modes = spectra.shape
    rows = fourier.resized(spectra.reshape(-1, *old_modes), modes)
    return rows.reshape(times, fields, *rows.shape[1:])


class Converged:
    """A model's solution on its own modes, with the looser run that gives its uncertainty.

    Args:
        model: The model that was solved.
        continuum: Its equations, as the solver took them.
        solution: The tighter run.
        looser: The other run. Without one, the uncertainty is infinite.
        obstacle: A sentence that says what stopped the refining, or "" if nothing did.
    """

    def __init__(
        self,
        model: Model,
        continuum: Continuum,
        solution: Solution,
        looser: Solution | None,
        obstacle: str = "",
    ) -> None:
        self.model = model
        self.solution = solution
        self.obstacle = obstacle
        self._continuum = continuum
        self._looser = looser

    # The fields.

    @property
    def points(self) -> tuple[int, ...]:
        """On each axis, as many points as hold the solution's modes."""
        return self.solution.points[: len(self.model.shape)]

    def fields(self, on: Model) -> dict[str, np.ndarray]:
        """Evaluate the physical and the `derived` fields at the points of the model `on`.

        Returns:
            Each field over (time, *shape), by its name.
        """
        no_derivative = (0,) * len(on.shape)
        outputs: dict[str, Polynomial] = {}
        for field in on.fields:
            outputs[field] = {(Factor(field, no_derivative),): 1.0}
        outputs |= on.derived
        values = self.solution.values(list(outputs.values()), on.shape)
        return on.physical(dict(zip(outputs, values, strict=True)))

    @cached_property
    def _moving_groups(self) -> list[_MovingGroup]:
        model = self.model
        spectra = self.solution.spectra
        weights = self._continuum.scales**2
        whole = np.sqrt((_mean_squares(spectra) @ weights).max())
        moving = spectra.copy()
        for field in model.steady:
            row = model.fields.index(field)
            moving[:, row] = fourier.varying(spectra[:, row])
        squares = _mean_squares(moving) * weights
        groups = []
        for rows in model.group_rows.values():
            size = float(np.sqrt(squares[:, rows].sum(axis=1).max()))
            if size > model.at_rest * whole:
                groups.append(_MovingGroup(rows, size))
        return groups

    def _distance(self, other: np.ndarray) -> np.ndarray:
        """Measure the worst group's relative distance from `other` spectra, at each time."""
        spectra = self.solution.spectra
        modes = tuple(map(max, fourier.modes_of(spectra[0]), fourier.modes_of(other[0])))
        squares = _mean_squares(_resized(spectra, modes) - _resized(other, modes))
        squares *= self._continuum.scales**2
        worst = np.zeros(len(spectra))
        for group in self._moving_groups:
            worst = np.maximum(worst, np.sqrt(squares[:, group.rows].sum(axis=1)) / group.size)
        return worst

    def missed(self, shape: tuple[int, ...]) -> np.ndarray:
        """Measure what lies between the points of a grid of this `shape`, at each time.

        That is the error of the Fourier series through the solution's values at those points.
        """
        spectra = self.solution.spectra
        if all(held >= needed for held, needed in zip(shape, self.points, strict=True)):
            return np.zeros(len(spectra))
        through_points = [fourier.spectra_of(fourier.values(row, shape)) for row in spectra]
        return self._distance(np.stack(through_points))

    def needed_modes(self, share: float) -> tuple[int, ...]:
        """Find on each axis the mode beyond which lies at most a `share` of any group's size."""
        allowed = np.full(len(self.model.fields), inf)
        for group in self._moving_groups:
            allowed[group.rows] = share * group.size / self._continuum.scales[group.rows]
        strongest = abs(self.solution.spectra).max(axis=0)
        modes = fourier.modes_of(fourier.trimmed(strongest, allowed))
        return modes[: len(self.model.shape)]

    @cached_property
    def field_uncertainty(self) -> float:
        """The uncertainty of the worst group of fields, as a share of that group's size."""
        if self._looser is None:
            return inf
        between_runs = self._distance(self._looser.spectra).max()
        # Both runs may have missed what is below the tighter one's resolution.
        weakest = min((group.size for group in self._moving_groups), default=inf)
        return float(max(between_runs, self.solution.resolution / weakest))

    # The observable.

    @property
    def number(self) -> np.ndarray:
        """The observable at each time."""
        assert self._continuum.number
        return self._continuum.number(self.solution.spectra)

    @property
    def number_size(self) -> float:
        """The largest size that the observable reaches, whichever times were asked for."""
        return float(abs(self.solution.glimpses).max())

    @property
    def _number_scale(self) -> float:
        """The scale of the observable's field."""
        observable = self.model.case.observable
        assert observable
        return float(self._continuum.scales[self.model.fields.index(observable.field)])

    @property
    def number_uncertainty(self) -> float:
        """The uncertainty of the observable, in its own units."""
        if self._looser is None:
            return inf
        between_runs = abs(self.solution.glimpses - self._looser.glimpses).max()
        return float(max(between_runs, self.solution.resolution / self._number_scale))

    @property
    def number_is_zero(self) -> bool:
        """Whether the observable stays 0, as far as floats can tell."""
        is_lost = self.number_size <= self.number_uncertainty
        rounding = ZERO * self.solution.size / self._number_scale
        return is_lost and self.number_uncertainty <= rounding

    # What the case asks for.

    @property
    def uncertainty(self) -> float:
        """The relative uncertainty of the observable if there is one, and else of the fields."""
        if self.model.case.observable is None:
            return self.field_uncertainty
        return self.number_uncertainty / self.number_size if self.number_size else inf

    @property
    def doubt(self) -> str:
        """A clause that says why the solution is no more certain than it is."""
        if self.model.case.observable:
            most = self.number_size + self.number_uncertainty
            share = most * self._number_scale / self.solution.size
            if share < WEAK:
                return (
                    f"the number is at most {share:.0e} of the fields, too weak for spectral to "
                    f"resolve. {self.obstacle or 'Raise the amplitude.'}"
                )
        return self.obstacle or (
            "spectral does not converge: rounding errors grow until they fill the solution, as in "
            "chaos or an instability. End the run sooner."
        )
