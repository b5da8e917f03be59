"""The few Fourier coefficients that give a smooth function on a grid of any size."""

from collections.abc import Callable
from math import prod, sqrt

import numpy as np
from scipy import fft

from kvn_plasma.core.lattice import Profile, Sight, spread
from kvn_plasma.errors import KvnError

#: Rows of values, at grid indices that have a row for each axis and need not be whole.
Sampler = Callable[[np.ndarray], np.ndarray]
Coefficients = dict[tuple[int, tuple[int, ...]], complex]

#: A grid of up to the first size is listed. A larger one's points are doubled up to the second.
LISTED, MOST_CELLS = 2**17, 2**21
#: A smaller error than this share of the function is rounding.
ROUNDING = 1e-13
#: A sample is checked this share of its spacing away. No wave that aliases is the same there.
BETWEEN = (sqrt(5) - 1) / 2


def rms(values: np.ndarray) -> float:
    """Over the cells, of the norm over the rows."""
    peak = float(abs(values).max())
    return peak and peak * sqrt(np.square(values / peak).sum() / values[0].size)


def _allowed(tolerance: float, size: float) -> float:
    """Half is the sample's, and half the truncation's."""
    return min(max(tolerance / 2, ROUNDING * size), 0.01 * size)


def _missed(values: np.ndarray, between: np.ndarray, axis: int) -> np.ndarray:
    """The error of Fourier interpolation along an axis, at the points `between`."""
    count = values.shape[axis]
    turn = np.exp(2j * np.pi * BETWEEN * fft.rfftfreq(count))
    moved = fft.irfft(fft.rfft(np.moveaxis(values, axis, -1)) * turn, count)
    return moved - np.moveaxis(between, axis, -1)


def _resolved(
    at: Sampler, shape: tuple[int, ...], sight: Sight, tolerance: float
) -> np.ndarray | None:
    """Values whose Fourier series is the function's, with each axis refined from its sight."""
    counts = sight.within(shape, LISTED)
    while prod(counts) <= max(MOST_CELLS, prod(sight.points)):
        cells = spread(np.indices(counts), counts, shape)
        values = at(cells)
        allowed = _allowed(tolerance, rms(values)) / max(len(shape), 1)
        finer = list(counts)
        for axis, (count, points) in enumerate(zip(counts, shape, strict=True)):
            if 1 < count < points:
                between = cells.astype(float)
                between[axis] += BETWEEN * points / count
                if rms(_missed(values, at(between), axis + 1)) > allowed:
                    finer[axis] = min(2 * count, points)
        if tuple(finer) == counts:
            return values
        counts = tuple(finer)
    return None


def truncated_series(
    at: Sampler, shape: tuple[int, ...], sight: Sight, tolerance: float, most: int
) -> Coefficients | None:
    """A function's coefficients by row and wavevector, with an RMS error within `tolerance`.

    None if that takes more than `most` of them, or more points than can be listed.
    """
    if (values := _resolved(at, shape, sight, tolerance)) is None:
        return None
    axes, counts = tuple(range(1, values.ndim)), np.array(values.shape[1:], int)
    rows = np.flatnonzero(values.any(axis=axes))
    if not len(rows):
        return {}
    values = values[rows]
    spectrum = fft.fftn(values, axes=axes, norm="forward") + 0j
    # With exact conjugates, k and -k stay or go together.
    spectrum = (spectrum + np.roll(np.flip(spectrum, axes), 1, axes).conj()) / 2
    for part in (spectrum.real, spectrum.imag):  # so that rounding costs no rotations
        part[abs(part) < 1e-15 * abs(spectrum).max()] = 0
    sizes, allowed = np.sort(abs(spectrum), axis=None), _allowed(tolerance, rms(values))
    dropped = np.searchsorted(np.cumsum(np.square(sizes / sizes[-1])), (allowed / sizes[-1]) ** 2)
    if len(found := np.argwhere(abs(spectrum) >= sizes[dropped])) > most:
        return None
    waves = ((found[:, 1:] + counts // 2) % counts - counts // 2) % np.array(shape, int)
    keys = zip(rows[found[:, 0]].tolist(), map(tuple, waves.tolist()), strict=True)
    return dict(zip(keys, spectrum[tuple(found.T)].tolist(), strict=True))


def profile_series(
    profile: Profile, shape: tuple[int, ...], tolerance: float, most: int
) -> Coefficients | None:
    """A profile's `truncated_series`. One with a feature that cannot be seen is refused."""
    sight = profile.sight()
    found = truncated_series(lambda cells: profile.at(cells)[None], shape, sight, tolerance, most)
    if found is None and sight.hidden:
        raise KvnError(
            f"{sight.hidden}, so the Fourier series that a circuit needs of it cannot be found. "
            "Widen the feature, or shorten grid.length."
        )
    return found
