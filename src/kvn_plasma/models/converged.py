"""A solution without a grid, with its uncertainty."""

from functools import cached_property
from math import inf

import numpy as np

from kvn_plasma.core import fourier
from kvn_plasma.core.polynomial import Factor, Polynomial
from kvn_plasma.core.spectral import Continuum, Solution
from kvn_plasma.models.base import Model

#: A number that is lost in an uncertainty below this share of the fields is 0, as far as floats
#: can tell.
ZERO = 1e-11
#: Below this share of the fields, a number that is uncertain is so because it is weak.
WEAK = 1e-8


def _squares(spectra: np.ndarray) -> np.ndarray:
    """The mean square over (time, field)."""
    return fourier.norms(spectra.reshape(-1, *spectra.shape[2:])).reshape(spectra.shape[:2]) ** 2


def _resized(spectra: np.ndarray, modes: fourier.Modes) -> np.ndarray:
    """`fourier.resized` at each time."""
    rows = fourier.resized(spectra.reshape(-1, *spectra.shape[2:]), modes)
    return rows.reshape(*spectra.shape[:2], *rows.shape[1:])


class Converged:
    """A model's solution on its own modes, with the looser run that gives its uncertainty."""

    def __init__(
        self, model: Model, continuum: Continuum, solution: Solution, looser: Solution | None
    ) -> None:
        self.model = model
        self.solution = solution
        self._continuum = continuum
        self._looser = looser
        #: Why it was refined no further, if not because that was enough.
        self.obstacle = ""

    @property
    def points(self) -> tuple[int, ...]:
        """On each axis, as many as hold its modes."""
        return self.solution.points[: len(self.model.shape)]

    def fields(self, on: Model) -> dict[str, np.ndarray]:
        """The physical fields and the `derived` ones at a model's points, over (time, *shape)."""
        plain = (0,) * len(on.shape)
        outputs: dict[str, Polynomial] = {f: {(Factor(f, plain),): 1.0} for f in on.fields}
        outputs |= on.derived
        values = self.solution.values(list(outputs.values()), on.shape)
        return on.physical(dict(zip(outputs, values, strict=True)))

    @cached_property
    def _group_sizes(self) -> list[tuple[list[int], float]]:
        """The rows and the largest RMS of each group that is not at rest, less conserved means."""
        model = self.model
        spectra = self.solution.spectra
        weights = self._continuum.scales**2
        whole = np.sqrt((_squares(spectra) @ weights).max())
        rows_of = {field: row for row, field in enumerate(model.fields)}
        steady = [rows_of[field] for field in model.steady]
        moving = spectra.copy()
        for row in steady:
            moving[:, row] = fourier.varying(spectra[:, row])
        squares = _squares(moving) * weights
        groups = [[rows_of[field] for field in fields] for fields in model.groups.values()]
        sizes = [float(np.sqrt(squares[:, rows].sum(axis=1).max())) for rows in groups]
        pairs = zip(groups, sizes, strict=True)
        return [(rows, size) for rows, size in pairs if size > model.at_rest * whole]

    def _distance(self, other: np.ndarray) -> np.ndarray:
        """From other spectra at each time: the worst group's, over that group's size."""
        spectra = self.solution.spectra
        modes = tuple(map(max, fourier.modes_of(spectra[0]), fourier.modes_of(other[0])))
        squares = _squares(_resized(spectra, modes) - _resized(other, modes))
        squares *= self._continuum.scales**2
        shares = [np.sqrt(squares[:, rows].sum(axis=1)) / size for rows, size in self._group_sizes]
        return np.max([np.zeros(len(spectra)), *shares], axis=0)

    def missed(self, shape: tuple[int, ...]) -> np.ndarray:
        """At each time, the error of the Fourier series through its values at a grid's points."""
        spectra = self.solution.spectra
        if all(held >= needed for held, needed in zip(shape, self.points, strict=True)):
            return np.zeros(len(spectra))
        series = [fourier.spectra_of(fourier.values(row, shape)) for row in spectra]
        return self._distance(np.stack(series))

    @cached_property
    def field_uncertainty(self) -> float:
        """That of the worst group of fields, as a share of that group's size."""
        if self._looser is None:
            return inf
        weakest = min((size for _, size in self._group_sizes), default=inf)
        distance = self._distance(self._looser.spectra).max()
        return float(max(distance, self.solution.resolution / weakest))

    def needed_modes(self, share: float) -> tuple[int, ...]:
        """The highest mode on each axis that matters to some group, to this share of its size."""
        allowed = np.full(len(self.model.fields), inf)
        for rows, size in self._group_sizes:
            allowed[rows] = share * size / self._continuum.scales[rows]
        strongest = abs(self.solution.spectra).max(axis=0)
        return fourier.modes_of(fourier.trimmed(strongest, allowed))[: len(self.model.shape)]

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
        wanted = self.model.case.observable
        assert wanted
        return float(self._continuum.scales[self.model.fields.index(wanted.field)])

    @property
    def number_uncertainty(self) -> float:
        """That of the observable, in its own units."""
        if self._looser is None:
            return inf
        distance = abs(self.solution.glimpses - self._looser.glimpses).max()
        return float(max(distance, self.solution.resolution / self._number_scale))

    @property
    def number_is_zero(self) -> bool:
        """Whether the observable stays 0, as far as floats can tell."""
        floor = ZERO * self.solution.size / self._number_scale
        return self.number_size <= self.number_uncertainty <= floor

    @property
    def uncertainty(self) -> float:
        """That of the observable if there is one, or else of the fields, as a share of its size."""
        if self.model.case.observable is None:
            return self.field_uncertainty
        return self.number_uncertainty / self.number_size if self.number_size else inf

    @property
    def doubt(self) -> str:
        """Why it is no more certain than it is."""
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
