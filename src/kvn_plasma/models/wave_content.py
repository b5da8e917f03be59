"""Which waves a model's functions of space hold."""

from collections.abc import Iterator
from functools import partial
from math import prod
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import DataFile
from kvn_plasma.core.lattice import Sight, spread
from kvn_plasma.models.base import Model
from kvn_plasma.models.spectrum import Spectrum
from kvn_plasma.models.survey import Values

#: The waves that are left out have at most this share of a field's variation.
TAIL = 1e-2
#: The share of data's variation that may be too short for a sample. A float32 has less noise.
DATA_TAIL = 1e-5
#: Waves within this share of the strongest need points for their harmonics too.
STRONG = 0.3
#: An observable's mode may be a harmonic, so a wave at this share of the strongest may drive it.
FAINT = 1e-7
#: A smooth function's sight has fewer points than this on its shortest main wave.
FINEST_SIGHT = 64
#: A wave below this share of a function's size is rounding.
ROUNDING = 1e-13
#: A function's waves are found on the whole grid up to the first size, and never past the second.
LISTED, MOST_LISTED = 2**17, 2**21
TOO_MANY_SCALES = "the fields have too many scales"


class _Waves(NamedTuple):
    """The waves of one function along one axis."""

    #: The periods in the box of each, above 0, and its size.
    numbers: np.ndarray
    sizes: np.ndarray
    #: The points that see the function, or 0 if its waves are read from a formula of sines.
    seen: int

    def leading(self, tail: float) -> np.ndarray:
        """The numbers of all but the weakest, which have this share of the variation together."""
        weakest = np.argsort(self.sizes)
        power = np.cumsum(np.square(self.sizes[weakest] / self.sizes.max(initial=0)))
        return self.numbers[weakest[power > tail**2 * power.max(initial=0)]]

    def main(self) -> np.ndarray:
        """The numbers of those that a sample must follow well."""
        return self.leading(TAIL) if self.seen else self.numbers

    def whole(self) -> bool:
        """Whether the main waves have all features. A narrow one may weigh too little for that."""
        return self.seen <= FINEST_SIGHT * self.main().max(initial=1)

    def strong(self) -> np.ndarray:
        """The numbers of those whose harmonics matter."""
        if self.seen:
            return self.leading(STRONG)
        return self.numbers[self.sizes > STRONG * self.sizes.max(initial=0)]

    def beyond(self, highest: float) -> float:
        """The share of the variation that lies in the waves above this number."""
        sizes = self.sizes / self.sizes.max(initial=0)
        return float(np.linalg.norm(sizes[self.numbers > highest]) / (np.linalg.norm(sizes) or 1))

    def beside(self, mode: int) -> np.ndarray:
        """The numbers of those that are not small beside the function's own part of a mode."""
        own = self.sizes[self.numbers == mode].sum()
        return self.numbers[self.sizes > max(TAIL * own, FAINT * self.sizes.max(initial=0))]


class _UnseenError(Exception):
    """A function's waves cannot be found. The message is a clause that says why."""


def _read(modes: Spectrum, shape: tuple[int, ...]) -> list[_Waves]:
    """A function's waves on each axis, from its modes."""
    sizes = abs(np.array([*modes.values()]))
    found = []
    for numbers, points in zip(np.transpose([*modes]), shape, strict=True):
        kept = (numbers > 0) & (sizes > ROUNDING * sizes.sum())
        found.append(_Waves(np.minimum(numbers, points - numbers)[kept], sizes[kept], 0))
    return found


def _measured(at: Values, sight: Sight, shape: tuple[int, ...]) -> list[_Waves]:
    """A function's waves on each axis, from points that see it."""
    counts = sight.within(shape, LISTED)
    if prod(counts) > max(MOST_LISTED, prod(sight.points)):
        raise _UnseenError(sight.hidden or TOO_MANY_SCALES)
    values = at(spread(np.indices(counts), counts, shape))
    values = values / (abs(values).max() or 1)
    found = []
    for axis, seen in enumerate(sight.points):
        lines = np.moveaxis(values, axis, -1).reshape(-1, counts[axis])
        sizes = np.sqrt(np.square(abs(np.fft.rfft(lines, norm="forward"))).mean(axis=0))
        numbers = np.flatnonzero(sizes[1:] > ROUNDING) + 1
        found.append(_Waves(numbers, sizes[numbers], seen))
    return found


def _banded(waves: _Waves) -> _Waves:
    """The waves of data, with `seen` cut to the points that hold all but their `DATA_TAIL`."""
    highest = int(waves.leading(DATA_TAIL).max(initial=0))
    return waves._replace(seen=min(waves.seen, 2 * highest + 1))


def _functions(model: Model) -> Iterator[list[_Waves]]:
    """The waves on each axis of each initial field and each coefficient."""
    sources = model.case.sources
    for key, source in sources.items():
        modes = model.spectrum(key)
        if modes is not None:
            yield _read(modes, model.shape)
            continue
        found = _measured(partial(model.values, key), model.sight_of([key]), model.shape)
        yield [*map(_banded, found)] if isinstance(source, DataFile) else found
    for profile in dict.fromkeys(template.profile for template in model.lattice.templates):
        if profile and profile.key not in sources:
            yield _measured(profile.at, profile.sight(), model.shape)
