"""The same fields on a grid that is small enough to solve on.

The formulas on fewer points would be another problem if their waves were short. So each axis keeps
one period of the fields, with enough points for the shortest wave in it.
"""

from math import ceil, gcd, prod
from typing import NamedTuple, Self

import numpy as np
from scipy.fft import next_fast_len

from kvn_plasma.models.base import Model
from kvn_plasma.models.wave_content import TOO_MANY_SCALES, _functions, _UnseenError, _Waves

#: The most cells of a sample, on which a prediction takes a few seconds.
MOST_CELLS = 2**13
#: Past this many points, a large prime factor makes a transform several times slower.
ANY_LENGTH = 256
#: On the shortest wave: as many as fit up to the first, and the second are needed.
POINTS_A_WAVE, FEWEST_A_WAVE = 12, 4
#: Where a period is only a few cells, enough are kept for so many, at nearly the real spacing.
SPAN = 32


def _joined(groups: list[np.ndarray]) -> list[int]:
    return np.concatenate([np.zeros(0, int), *groups]).tolist()


class _Axis(NamedTuple):
    """What a sample needs along one axis."""

    #: The share of the box that is kept, and the grid's own points in that part.
    share: float
    real: int
    #: The periods in that part of the shortest wave that must be followed well.
    top: int
    #: The fewest points that see the formulas, and hold the faint waves that matter.
    seeing: int
    #: The fewest that also follow the waves, and the harmonics in which the error lies.
    needed: int

    @classmethod
    def of(cls, model: Model, axis: int, functions: list[_Waves]) -> Self:
        points, wanted = model.shape[axis], model.case.observable
        main = _joined([waves.main() for waves in functions])
        strong = _joined([waves.strong() for waves in functions])
        faint = []
        if wanted and wanted.mode:
            folded = wanted.mode[axis] % points
            mode = min(folded, points - folded)
            main.append(mode)
            strong.append(mode)
            faint = _joined([waves.beside(mode) for waves in functions])
        repeats = not model.case.data_files and all(waves.whole() for waves in functions)
        periods = max(gcd(*main, *faint), 1) if repeats else 1
        kept = min(periods, ceil(SPAN * periods / points))
        share = kept / periods
        top = max(main, default=0) * kept // periods
        seen = max((waves.seen for waves in functions), default=0)
        seeing = ceil(max(2 * max(faint, default=0) * share + 1, seen * share))
        # The error of order m lies in harmonic m + 1.
        harmonic = (min(model.case.kvn.order, 3) + 1) * max(strong, default=0) * share
        real = round(share * points)
        needed = max(FEWEST_A_WAVE * top, ceil(2 * harmonic + 1), seeing)
        return cls(share, real, top, seeing, min(real, needed))

    def points(self, each: float) -> int:
        """With this many on the shortest wave, or a few more that transform quickly."""
        points = max(ceil(each * self.top), self.seeing)
        if points > ANY_LENGTH:
            points = next_fast_len(points, real=True)
        return min(self.real, points)


def reach(model: Model) -> np.ndarray:
    """On each axis, the most cells between two members of a set."""
    spans = [np.ptp(template.offsets, axis=0) for template in model.lattice.templates]
    return np.max([[2] * len(model.shape), *spans], axis=0)


def finest_points(sample: Model, real: Model) -> np.ndarray:
    """On each axis, the points that give a sample's box the real grid's spacing."""
    return np.divide(sample.case.grid.lengths, real.case.grid.steps).round().astype(int)


def _points(axes: list[_Axis], fewest: list[int]) -> list[int] | None:
    """As many as fit, or None if those that are needed do not."""
    each = float(POINTS_A_WAVE)
    while True:
        points = [max(axis.points(each), n) for axis, n in zip(axes, fewest, strict=True)]
        if any(n < axis.needed for n, axis in zip(points, axes, strict=True)):
            return None
        if prod(points) <= max(MOST_CELLS, prod(fewest)):
            return points
        if each < FEWEST_A_WAVE / 2:  # no grid holds a shorter wave
            return None
        each *= 0.9


class Sample(NamedTuple):
    """One period of a model's fields on a few cells, which knows whether it stands for them."""

    #: Any observable's mode is counted in its own box. With a `doubt` it has only the fewest
    #: points, and says nothing of the fields.
    model: Model
    #: "" if it resolves the formulas, and else a clause that says why it does not.
    doubt: str
    #: The largest share of a function's variation that lies in waves too short for its points.
    lost: float = 0.0

    @classmethod
    def of(cls, model: Model) -> Self:
        """The sample of a grid of any size."""
        if not model.shape:
            return cls(model, "")
        fewest = np.minimum(reach(model) + 1, model.shape).tolist()
        try:
            functions = list(_functions(model))
        except _UnseenError as reason:
            return cls(model.on_grid(fewest), str(reason))
        axes = [_Axis.of(model, k, [f[k] for f in functions]) for k in range(len(model.shape))]
        if (points := _points(axes, fewest)) is None:
            return cls(model.on_grid(fewest), TOO_MANY_SCALES)
        shares = [axis.share for axis in axes]
        highest = np.divide(points, shares) / 2
        lost = max(
            (waves.beyond(top) for f in functions for waves, top in zip(f, highest, strict=True)),
            default=0.0,
        )
        if min(shares) == 1:
            return cls(model if tuple(points) == model.shape else model.on_grid(points), "", lost)
        small = model.on_grid(points, np.multiply(shares, model.case.grid.lengths).tolist())
        if (wanted := model.case.observable) and wanted.mode:
            mode = [round(n * share) for n, share in zip(wanted.mode, shares, strict=True)]
            small = small.replaced(observable={"mode": mode})
        return cls(small, "", lost)
