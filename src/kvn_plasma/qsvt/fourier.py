"""Finds the few Fourier coefficients that give a smooth function on a grid of any size.

The series is Σ_k c_k·exp(2πi·k·cell/points). The function is sampled on evenly spaced points, which
are doubled until their series also gives the values between them. The smallest coefficients are
then dropped.
"""

from collections.abc import Callable
from math import prod, sqrt

import numpy as np
from scipy import fft

from kvn_plasma.core.lattice import Profile
from kvn_plasma.core.sight import Sight, spread
from kvn_plasma.errors import KvnError

#: Takes grid indices over (axis, *points), which need not be whole, and gives values over
#: (row, *points). A *row* is one component of the function, such as one field.
Sampler = Callable[[np.ndarray], np.ndarray]
#: The c_k by row and wavevector k. Each component of k is from 0 to its axis's points - 1.
Coefficients = dict[tuple[int, tuple[int, ...]], complex]

#: On a grid of up to this many cells, the function is taken at every cell.
WHOLE_GRID_CELLS = 2**17
#: On a larger one, the sample's points are doubled up to this many.
MOST_SAMPLE_POINTS = 2**21
#: A smaller error than this share of the function's RMS is rounding, and is never asked for.
SERIES_ROUNDING = 1e-13
#: The largest share of the function's RMS that the sample, or the truncation, may ever miss.
LOOSEST_SHARE = 0.01
#: A real or imaginary part below this share of the largest coefficient is rounding.
COEFFICIENT_ROUNDING = 1e-15
#: A sample is checked at points shifted by this share of its spacing. The share is irrational, so
#: a wave and its alias always differ there.
BETWEEN = (sqrt(5) - 1) / 2


def rms(values: np.ndarray) -> float:
    """Return √(Σ values²/cells), for `values` over (row, *cells)."""
    peak = float(abs(values).max())
    if not peak:
        return 0.0
    # The squares of the values themselves could leave the range of a float.
    return peak * sqrt(np.square(values / peak).sum() / values[0].size)


def _allowed(tolerance: float, size: float) -> float:
    """Return the error that the sample may make, and the truncation too, for a function's RMS."""
    half = max(tolerance / 2, SERIES_ROUNDING * size)
    return min(half, LOOSEST_SHARE * size)


def _missed(values: np.ndarray, between: np.ndarray, axis: int) -> np.ndarray:
    """Return the error of Fourier interpolation along an axis, against the values `between`."""
    count = values.shape[axis]
    shift = np.exp(2j * np.pi * BETWEEN * fft.rfftfreq(count))
    interpolated = fft.irfft(fft.rfft(np.moveaxis(values, axis, -1)) * shift, count)
    return interpolated - np.moveaxis(between, axis, -1)


def _resolved(
    at: Sampler, shape: tuple[int, ...], sight: Sight, tolerance: float
) -> np.ndarray | None:
    """Return values whose Fourier series is the function's, or None if they would be too many.

    Each axis is refined by itself, from the points that see the function.
    """
    counts = sight.within(shape, WHOLE_GRID_CELLS)
    while prod(counts) <= max(MOST_SAMPLE_POINTS, prod(sight.points)):
        cells = spread(np.indices(counts), counts, shape)
        values = at(cells)
        allowed_per_axis = _allowed(tolerance, rms(values)) / max(len(shape), 1)
        finer = list(counts)
        for axis, (count, points) in enumerate(zip(counts, shape, strict=True)):
            if 1 < count < points:
                between = cells.astype(float)
                between[axis] += BETWEEN * points / count
                if rms(_missed(values, at(between), axis + 1)) > allowed_per_axis:
                    finer[axis] = min(2 * count, points)
        if tuple(finer) == counts:
            return values
        counts = tuple(finer)
    return None


def _spectrum(values: np.ndarray) -> np.ndarray:
    """Return all coefficients of real `values` over (row, *points), cleaned of rounding."""
    axes = tuple(range(1, values.ndim))
    spectrum = fft.fftn(values, axes=axes, norm="forward") + 0j  # complex even without any axis
    # With exact conjugates, k and -k stay or go together. The flip and the roll take k to -k.
    spectrum = (spectrum + np.roll(np.flip(spectrum, axes), 1, axes).conj()) / 2
    for part in (spectrum.real, spectrum.imag):  # so that rounding costs no rotations
        part[abs(part) < COEFFICIENT_ROUNDING * abs(spectrum).max()] = 0
    return spectrum


def _smallest_kept(spectrum: np.ndarray, allowed: float) -> float:
    """Return the size below which all coefficients together have an RMS under `allowed`."""
    sizes = np.sort(abs(spectrum), axis=None)
    largest = sizes[-1]
    dropped_squares = np.cumsum(np.square(sizes / largest))
    dropped_count = np.searchsorted(dropped_squares, (allowed / largest) ** 2)
    return sizes[dropped_count]


def truncated_series(
    at: Sampler, shape: tuple[int, ...], sight: Sight, tolerance: float, most: int
) -> Coefficients | None:
    """Find the fewest Fourier coefficients that give a function on a grid.

    Args:
        at: The function, which may have several rows.
        shape: The grid's points on each axis.
        sight: The points that see every feature of the function.
        tolerance: The largest error, as `rms` measures it. Half is the sample's, and half the
            truncation's.
        most: The most coefficients.

    Returns:
        The coefficients, or None if that takes more than `most` of them, or more points than can be
        listed.
    """
    values = _resolved(at, shape, sight, tolerance)
    if values is None:
        return None
    rows = np.flatnonzero(values.any(axis=tuple(range(1, values.ndim))))
    if not len(rows):
        return {}
    values = values[rows]
    spectrum = _spectrum(values)
    smallest = _smallest_kept(spectrum, _allowed(tolerance, rms(values)))
    kept = np.argwhere(abs(spectrum) >= smallest)  # a row of (row, *mode) for each
    if len(kept) > most:
        return None

    # The upper half of the sample's modes are negative ones, which are numbered anew on the grid.
    counts = np.array(values.shape[1:], int)
    signed_modes = (kept[:, 1:] + counts // 2) % counts - counts // 2
    waves = signed_modes % np.array(shape, int)
    keys = zip(rows[kept[:, 0]].tolist(), map(tuple, waves.tolist()), strict=True)
    coefficients = spectrum[tuple(kept.T)].tolist()
    return dict(zip(keys, coefficients, strict=True))


def profile_series(
    profile: Profile, shape: tuple[int, ...], tolerance: float, most: int
) -> Coefficients | None:
    """Find the fewest Fourier coefficients that give a profile on a grid.

    Args:
        profile: The profile.
        shape: The grid's points on each axis.
        tolerance: The largest RMS error.
        most: The most coefficients.

    Returns:
        The coefficients, all in row 0, or None if the profile is too rough for so few.

    Raises:
        KvnError: If none are found, and the profile has a feature that cannot be seen.
    """

    def one_row(cells: np.ndarray) -> np.ndarray:
        return profile.at(cells)[None]

    sight = profile.sight()
    found = truncated_series(one_row, shape, sight, tolerance, most)
    if found is None and sight.hidden:
        raise KvnError(
            f"{sight.hidden}, so the Fourier series that a circuit needs of it cannot be found. "
            "Widen the feature, or shorten grid.length."
        )
    return found
