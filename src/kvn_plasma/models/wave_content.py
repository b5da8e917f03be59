"""Which waves a model's initial fields and coefficients hold, on a grid of any size.

A wave's *number* along an axis is how many of its periods the box holds. A function's *variation*
is its RMS about its mean.
"""

from collections.abc import Iterator
from functools import partial
from math import prod
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.sections import DataFile
from kvn_plasma.core.sight import Sight, spread
from kvn_plasma.models.base import Model
from kvn_plasma.models.spectrum import Spectrum
from kvn_plasma.models.survey import Values

#: The waves that are not among the main ones have at most this share of a function's variation.
TAIL = 1e-2
#: The share of data's variation that may be too short for a sample. A float32 has less noise.
DATA_TAIL = 1e-5
#: Waves above this share of the strongest need points for their harmonics too.
STRONG = 0.3
#: An observable's mode may be a harmonic, so a wave at this share of the strongest may drive it.
FAINT_DRIVER = 1e-7
#: If a function's sight has more points than this per wavelength of its shortest main wave, it has
#: a narrow feature that the main waves miss.
FINEST_SIGHT = 64
#: A wave below this share of a function's size is rounding.
WAVE_ROUNDING = 1e-13
#: A function is transformed on the whole grid up to this many cells, and else on its sight,
WHOLE_GRID_CELLS = 2**17
#: but never on more than this many.
MOST_TRANSFORMED = 2**21

TOO_MANY_SCALES = "the fields have too many scales"


class AxisWaves(NamedTuple):
    """The waves of one function along one axis."""

    #: The number of each wave, which is above 0.
    numbers: np.ndarray
    sizes: np.ndarray
    #: The points that see the function, or 0 if its waves were read exactly from a sum of sines.
    seeing_points: int

    @property
    def _strongest(self) -> float:
        return self.sizes.max(initial=0)

    def leading(self, tail: float) -> np.ndarray:
        """List the wave numbers, but drop the weakest up to the share `tail` of the variation."""
        weakest_first = np.argsort(self.sizes)
        power = np.cumsum(np.square(self.sizes[weakest_first] / self._strongest))
        past_the_tail = power > tail**2 * power.max(initial=0)
        return self.numbers[weakest_first[past_the_tail]]

    def main(self) -> np.ndarray:
        """List the wave numbers that a sample must follow well."""
        return self.leading(TAIL) if self.seeing_points else self.numbers

    def strong(self) -> np.ndarray:
        """List the wave numbers whose harmonics matter."""
        if self.seeing_points:
            return self.leading(STRONG)
        return self.numbers[self.sizes > STRONG * self._strongest]

    def notable_beside(self, mode: int) -> np.ndarray:
        """List the wave numbers that are not small beside the function's own part of a `mode`."""
        own_size = self.sizes[self.numbers == mode].sum()
        return self.numbers[self.sizes > max(TAIL * own_size, FAINT_DRIVER * self._strongest)]

    def main_has_all_features(self) -> bool:
        """Tell whether the main waves show every feature. A narrow one may hide in the tail."""
        return self.seeing_points <= FINEST_SIGHT * self.main().max(initial=1)

    def share_beyond(self, highest: float) -> float:
        """Measure the share of the variation in the waves whose number is above `highest`."""
        sizes = self.sizes / self._strongest
        beyond = np.linalg.norm(sizes[self.numbers > highest])
        return float(beyond / (np.linalg.norm(sizes) or 1))


class UnseenError(Exception):
    """A function's waves cannot be found. The message is a clause that says why."""


def _from_modes(modes: Spectrum, shape: tuple[int, ...]) -> list[AxisWaves]:
    """Read a function's waves on each axis from its exact modes."""
    sizes = abs(np.array(list(modes.values())))
    indices_by_axis = np.transpose(list(modes))
    found = []
    for indices, points in zip(indices_by_axis, shape, strict=True):
        kept = (indices > 0) & (sizes > WAVE_ROUNDING * sizes.sum())
        numbers = np.minimum(indices, points - indices)  # k and -k are one wave
        found.append(AxisWaves(numbers[kept], sizes[kept], seeing_points=0))
    return found


def _from_values(at: Values, sight: Sight, shape: tuple[int, ...]) -> list[AxisWaves]:
    """Measure a function's waves on each axis, at points that see it."""
    counts = sight.within(shape, WHOLE_GRID_CELLS)
    if prod(counts) > max(MOST_TRANSFORMED, prod(sight.points)):
        raise UnseenError(sight.hidden or TOO_MANY_SCALES)
    values = at(spread(np.indices(counts), counts, shape))
    values = values / (abs(values).max() or 1)
    found = []
    for axis, seeing_points in enumerate(sight.points):
        lines = np.moveaxis(values, axis, -1).reshape(-1, counts[axis])
        spectra = np.fft.rfft(lines, norm="forward")
        sizes = np.sqrt(np.square(abs(spectra)).mean(axis=0))  # the RMS over all lines
        numbers = np.flatnonzero(sizes[1:] > WAVE_ROUNDING) + 1  # without the mean
        found.append(AxisWaves(numbers, sizes[numbers], seeing_points))
    return found


def _without_noise(waves: AxisWaves) -> AxisWaves:
    """Cut the points that see data down to those that hold all but their `DATA_TAIL`."""
    highest = int(waves.leading(DATA_TAIL).max(initial=0))
    return waves._replace(seeing_points=min(waves.seeing_points, 2 * highest + 1))


def waves_of(model: Model) -> Iterator[list[AxisWaves]]:
    """Yield the waves on each axis, for each initial field and each coefficient of a `model`.

    Raises:
        UnseenError: If a function has a feature that too many points would be needed to see.
    """
    sources = model.case.sources
    for key, source in sources.items():
        modes = model.spectrum(key)
        if modes is not None:
            yield _from_modes(modes, model.shape)
            continue
        by_axis = _from_values(partial(model.values, key), model.sight_of([key]), model.shape)
        if isinstance(source, DataFile):
            by_axis = [_without_noise(waves) for waves in by_axis]
        yield by_axis
    profiles = dict.fromkeys(template.profile for template in model.lattice.templates)
    for profile in profiles:
        if profile and profile.key not in sources:
            yield _from_values(profile.at, profile.sight(), model.shape)
