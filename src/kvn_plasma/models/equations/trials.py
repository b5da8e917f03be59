"""Gives values to the coefficients and their derivatives, on which conservation is tested.

Equations that pass on `arbitrary` values conserve a norm whatever their coefficients are. Others,
such as advection by a flow without divergence, need the `Measured` values of the coefficients that
they have.
"""

from collections.abc import Callable, Collection, Mapping
from functools import cache
from math import ceil, prod

import numpy as np

from kvn_plasma.case.sections import Grid
from kvn_plasma.core.polynomial import ROUNDING, Factor, Polynomial
from kvn_plasma.core.sight import Sight, spread
from kvn_plasma.errors import KvnError
from kvn_plasma.models.equations import stencils
from kvn_plasma.models.equations.conservation import NUMERICAL_TOLERANCE, NormConditions, Trial
from kvn_plasma.models.equations.expansion import MOST_FIELDS

#: Formulas are measured on this many times the points that see them, on each axis.
_REFINEMENT = 4
#: The fewest points on an axis along which a formula varies.
_FEWEST_TRIAL_POINTS = 64
#: The points on each axis are then halved until they total at most this, but never below the sight.
_CHEAP_TRIAL_POINTS = 2**16
#: A finite difference's step, or *stride*, is the distance between points divided by this.
_STRIDES_PER_POINT = 8
#: The strides that a difference reaches to each side. So its error is near 1e-9, and the
#: differences of neighbouring points overlap, which leaves no jump between them.
_DIFFERENCE_REACH = 6
#: An error of this share of a derivative may be what fails the test.
_NOTICEABLE_ERROR = NUMERICAL_TOLERANCE / 10
#: A derivative counts as certain at a point where its error is within this share of it.
_CERTAIN_ERROR = 1e-3
#: The share by which terms must fail to cancel for such derivatives to show it.
_GROSS_FAULT = 1e-2


def arbitrary() -> Trial:
    """Return a trial with unrelated numbers for each coefficient and each derivative.

    An identity that holds for random values holds for any coefficients. There are `MOST_FIELDS`
    points, so that they can give a condition for each unknown weight.
    """
    rng = np.random.default_rng(0)

    @cache
    def values(factor: Factor) -> np.ndarray:
        return rng.uniform(1, 2, MOST_FIELDS)

    return Trial(values, NUMERICAL_TOLERANCE)


def _points_for_data(sight: Sight, shape: tuple[int, ...]) -> tuple[int, ...]:
    """Return the fewest points on each axis that see the formulas and include the grid's own."""
    return tuple(n * ceil(seen / n) for n, seen in zip(shape, sight.points, strict=True))


def _points_for_formulas(sight: Sight) -> tuple[int, ...]:
    """Return the points on each axis: more than those that see the formulas, if that is cheap."""
    counts = tuple(
        max(_REFINEMENT * seen, _FEWEST_TRIAL_POINTS) if seen > 1 else 1 for seen in sight.points
    )
    while prod(counts) > _CHEAP_TRIAL_POINTS and counts != sight.points:
        counts = tuple(max(n // 2, seen) for n, seen in zip(counts, sight.points, strict=True))
    return counts


class Measured:
    """The coefficients on points that see them, and their derivatives with their errors.

    A derivative's error is taken as its distance from a second estimate of it.

    Args:
        at: Gives the coefficient of some text at grid indices of shape (axes, ...).
        from_data: The coefficients that hold data. They have values only at the cells, and follow
            their Fourier series.
        grid: The case's grid.
        sight: The points that see all the coefficients.
    """

    def __init__(
        self,
        at: Callable[[str, np.ndarray], np.ndarray],
        from_data: Collection[str],
        grid: Grid,
        sight: Sight,
    ) -> None:
        self._at = at
        self._from_data = from_data
        self._grid = grid
        self._shape = tuple(grid.points)
        if from_data:
            self._counts = _points_for_data(sight, self._shape)
        else:
            self._counts = _points_for_formulas(sight)
        self._best_estimates: dict[Factor, np.ndarray] = {}

    def _by_difference(self, factor: Factor, second: bool) -> np.ndarray:
        """Return a formula's derivative. The `second` estimate takes strides of half the length."""
        cells = spread(np.indices(self._counts), self._counts, self._shape)
        cells = cells.reshape(len(self._shape), -1)
        strides_per_point = 2 * _STRIDES_PER_POINT if second else _STRIDES_PER_POINT
        stride_in_cells = np.divide(self._shape, self._counts) / strides_per_point

        total = np.zeros(cells.shape[1])
        size = np.zeros(cells.shape[1])
        for offset, weight in stencils.centred(factor.orders, _DIFFERENCE_REACH).items():
            shift = stride_in_cells * offset
            part = weight * self._at(factor.name, cells + shift[:, None])
            total += part
            size += abs(part)
        total[abs(total) < ROUNDING * size] = 0
        stride_lengths = stride_in_cells * self._grid.steps
        return total / np.prod(stride_lengths**factor.orders)

    def _by_series(self, factor: Factor, second: bool) -> np.ndarray:
        """Differentiate the Fourier series of data. The `second` estimate lacks its top third."""
        from kvn_plasma.core import fourier  # SciPy's FFT loads slowly

        # The functions of `fourier` take several fields, along a first axis.
        spectra = fourier.spectra_of(self._at(factor.name, np.indices(self._shape))[None])
        modes = fourier.modes_of(spectra)
        if any(factor.orders):
            spectra[abs(spectra) < ROUNDING * abs(spectra).max()] = 0
            spectra *= fourier.derivative(modes, self._grid.lengths, factor.orders)
            if second:
                lower_modes = tuple(highest - highest // 3 for highest in modes)
                spectra = fourier.resized(spectra, lower_modes)
        return fourier.values(spectra, self._counts).ravel()

    def _estimate(self, factor: Factor, second: bool = False) -> np.ndarray:
        """Return a factor at each point, with NaN where it is not finite."""
        with np.errstate(invalid="ignore"):
            if factor.name in self._from_data:
                values = self._by_series(factor, second)
            else:
                values = self._by_difference(factor, second)
        return np.where(np.isfinite(values), values, np.nan)

    def _best(self, factor: Factor) -> np.ndarray:
        """Return the first estimate of a factor, and remember that it was used."""
        if factor not in self._best_estimates:
            self._best_estimates[factor] = self._estimate(factor)
        return self._best_estimates[factor]

    def _error(self, factor: Factor) -> np.ndarray:
        return abs(self._best(factor) - self._estimate(factor, second=True))

    @property
    def everywhere(self) -> Trial:
        """The trial that has the values at all points."""
        return Trial(self._best, NUMERICAL_TOLERANCE)

    @property
    def where_certain(self) -> Trial:
        """The trial that has only the values whose error is small, and finds only gross faults."""

        @cache
        def values(factor: Factor) -> np.ndarray:
            best = self._best(factor)
            is_certain = self._error(factor) <= _CERTAIN_ERROR * abs(best)
            return np.where(is_certain, best, np.nan)

        return Trial(values, _GROSS_FAULT)

    def uncertain(self) -> list[str]:
        """Return the coefficients with a derivative that was used, and is too inexact to test."""
        texts = []
        for factor, best in self._best_estimates.items():
            # np.fmax passes over NaN, and does not warn if all is NaN.
            largest_error = np.fmax.reduce(self._error(factor))
            largest_value = np.fmax.reduce(abs(best))
            if largest_error > _NOTICEABLE_ERROR * largest_value:
                texts.append(factor.name)
        return texts


def measured_weights(
    rates: Mapping[str, Polynomial], measured: Measured, hidden: str
) -> np.ndarray:
    """Find the weights of equations that conserve a norm only for some coefficients.

    Args:
        rates: Each field's rate of change.
        measured: The coefficients that the equations have.
        hidden: A clause that names a feature of them which the points may miss, or "".

    Returns:
        The weights, of shape (fields,).

    Raises:
        KvnError: If the equations conserve no norm, or if the test cannot decide.
    """
    conditions = NormConditions(rates, measured.everywhere)
    if hidden:
        doubt = hidden
        remedy = "Widen the feature"
    elif conditions.weights is not None:
        return conditions.weights
    else:
        uncertain = measured.uncertain()
        if not uncertain:
            raise conditions.refusal()
        doubt = (
            f"the derivative of {uncertain[0][:60]} cannot be found to six digits, as at a "
            "jump or a kink, or in rough or rounded data"
        )
        remedy = "Smooth it"

    # Despite the doubt, the points that are certain may show a gross fault.
    conditions = NormConditions(rates, measured.where_certain)
    if conditions.weights is None:
        raise conditions.refusal()
    raise KvnError(
        "equations: KvN needs equations that conserve a norm, and the test cannot decide "
        f"whether these do, since {doubt}. {remedy}, or write the terms so that they conserve "
        "it for any coefficient, as (c*dx(u) + dx(c*u))/2 does."
    )
