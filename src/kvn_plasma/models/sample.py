"""The sample of a huge grid: the same fields on a grid that is small enough to solve on.

The formulas on fewer points would be another problem if their waves were short. So each axis keeps
one period of the fields, with enough points for the shortest wave in it.
"""

from math import ceil, gcd, prod
from typing import NamedTuple, Self

import numpy as np
from scipy.fft import next_fast_len

from kvn_plasma.models.base import Model
from kvn_plasma.models.wave_content import TOO_MANY_SCALES, AxisWaves, UnseenError, waves_of
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER

#: The most cells of a sample, on which a prediction takes a few seconds.
MOST_SAMPLE_CELLS = 2**13
#: Past this many points, a large prime factor makes a transform several times slower.
ANY_LENGTH = 256
#: The points per wavelength of the shortest wave, if the sample has room for so many.
POINTS_PER_WAVE = 12
#: Otherwise the points per wavelength are multiplied by this until the sample is small enough.
THINNING = 0.9
#: The fewest points per wavelength that a sample may have.
FEWEST_PER_WAVE = 4
#: Where a period is only a few cells, enough periods are kept to span this many cells.
FEWEST_SPANNED = 32


def reach(model: Model) -> np.ndarray:
    """Find on each axis the most cells between two members of a set of a `model`, or at least 2."""
    spans = [np.ptp(template.offsets, axis=0) for template in model.lattice.templates]
    least = [2] * len(model.shape)
    return np.max([least, *spans], axis=0)


def finest_points(sample: Model, real: Model) -> np.ndarray:
    """Find on each axis the points that give the box of a `sample` the `real` grid's spacing."""
    return np.divide(sample.case.grid.lengths, real.case.grid.steps).round().astype(int)


def _joined(groups: list[np.ndarray]) -> list[int]:
    return [number for numbers in groups for number in numbers.tolist()]


class _AxisNeeds(NamedTuple):
    """What a sample needs along one axis. `AxisWaves` defines its main and its strong waves.

    The *faint* waves are those, however weak, that may matter to an observable's mode.
    """

    #: The share of the box that is kept.
    share: float
    #: The real grid's points in that part.
    real_points: int
    #: How many periods of the shortest main wave fit in that part.
    shortest_wave: int
    #: The fewest points that see the formulas, and hold the faint waves that matter.
    seeing_points: int
    #: The fewest that also follow the main waves, and the harmonics in which the error lies.
    needed_points: int

    @classmethod
    def of(cls, model: Model, axis: int, functions: list[AxisWaves]) -> Self:
        """Work out the needs of one `axis` of a `model`, from the waves of its `functions`."""
        points = model.shape[axis]
        main = _joined([waves.main() for waves in functions])
        strong = _joined([waves.strong() for waves in functions])
        faint = []
        observable = model.case.observable
        if observable and observable.mode:
            index = observable.mode[axis] % points
            mode = min(index, points - index)
            main.append(mode)
            strong.append(mode)
            faint = _joined([waves.notable_beside(mode) for waves in functions])

        # The fields repeat as often as the greatest common divisor of their waves' numbers.
        all_in_main = all(waves.main_has_all_features() for waves in functions)
        may_repeat = all_in_main and not model.case.data_files
        periods = max(gcd(*main, *faint), 1) if may_repeat else 1
        kept_periods = min(periods, ceil(FEWEST_SPANNED * periods / points))
        share = kept_periods / periods

        real_points = round(share * points)
        shortest_wave = max(main, default=0) * kept_periods // periods
        for_formulas = max((waves.seeing_points for waves in functions), default=0) * share
        for_faint_waves = 2 * max(faint, default=0) * share + 1
        seeing_points = ceil(max(for_faint_waves, for_formulas))
        # The error of order m lies in harmonic m + 1.
        order = min(model.case.kvn.order, HIGHEST_ORDER)
        harmonic = (order + 1) * max(strong, default=0) * share
        needed = max(FEWEST_PER_WAVE * shortest_wave, ceil(2 * harmonic + 1), seeing_points)
        return cls(share, real_points, shortest_wave, seeing_points, min(real_points, needed))

    def points(self, points_per_wave: float) -> int:
        """Count the points for `points_per_wave` on the shortest wave, and a quick transform."""
        points = max(ceil(points_per_wave * self.shortest_wave), self.seeing_points)
        if points > ANY_LENGTH:
            points = next_fast_len(points, real=True)
        return min(self.real_points, points)


def _sample_points(axes: list[_AxisNeeds], for_stencils: list[int]) -> list[int] | None:
    """Choose as many points as fit in a sample, or None if those that are needed do not."""
    points_per_wave = float(POINTS_PER_WAVE)
    while True:
        for_waves = [axis.points(points_per_wave) for axis in axes]
        points = list(map(max, for_waves, for_stencils))
        if any(count < axis.needed_points for count, axis in zip(points, axes, strict=True)):
            return None
        if prod(points) <= max(MOST_SAMPLE_CELLS, prod(for_stencils)):
            return points
        if points_per_wave < 2:  # no grid holds a shorter wave
            return None
        points_per_wave *= THINNING


def _cut_down(model: Model, points: list[int], shares: list[float]) -> Model:
    """Put a model on so many `points`, in these `shares` of its box."""
    if min(shares) == 1:
        return model if tuple(points) == model.shape else model.on_grid(points)
    small = model.on_grid(points, np.multiply(shares, model.case.grid.lengths).tolist())
    observable = model.case.observable
    if not (observable and observable.mode):
        return small
    mode = [round(k * share) for k, share in zip(observable.mode, shares, strict=True)]
    return small.replaced(observable={"mode": mode})


class Sample(NamedTuple):
    """One period of a model's fields on a few cells, with any doubt that it resolves them."""

    #: The small model. Any observable's mode is counted in its own box. With a `doubt` it has only
    #: the fewest points, and says nothing of the fields.
    model: Model
    #: "" if it resolves the formulas, and else a clause that says why it does not.
    doubt: str
    #: The largest share of a function's variation that lies in waves too short for its points.
    lost: float = 0.0

    @classmethod
    def of(cls, model: Model) -> Self:
        """Make the sample of a `model` on a grid of any size."""
        if not model.shape:
            return cls(model, "")
        for_stencils = np.minimum(reach(model) + 1, model.shape).tolist()
        try:
            functions = list(waves_of(model))
        except UnseenError as reason:
            return cls(model.on_grid(for_stencils), str(reason))

        axes = [
            _AxisNeeds.of(model, axis, [by_axis[axis] for by_axis in functions])
            for axis in range(len(model.shape))
        ]
        points = _sample_points(axes, for_stencils)
        if points is None:
            return cls(model.on_grid(for_stencils), TOO_MANY_SCALES)

        shares = [axis.share for axis in axes]
        highest_held = np.divide(points, shares) / 2
        lost = 0.0
        for by_axis in functions:
            for waves, highest in zip(by_axis, highest_held, strict=True):
                lost = max(lost, waves.share_beyond(highest))
        return cls(_cut_down(model, points, shares), "", lost)
