"""Fourier series of real periodic fields, f(x) = Σ_k c_k·exp(2πi·k·x/L).

*Spectra* hold the c_k over (field, *modes). With K the highest mode of an axis, they run over the
modes -K to K, but from 0 to K on the last axis, since c_(-k) is the conjugate of c_k. The first
point of a grid is at x = 0.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import fft

#: The highest mode on each axis.
Modes = tuple[int, ...]


def modes_of(spectra: np.ndarray) -> Modes:
    """Return the highest mode that spectra hold on each axis."""
    two_sided = [length // 2 for length in spectra.shape[1:-1]]
    return (*two_sided, spectra.shape[-1] - 1)


@lru_cache(maxsize=64)
def _mode_numbers(modes: Modes) -> tuple[np.ndarray, ...]:
    """Return the mode numbers along each axis, shaped to broadcast against one field's spectrum."""
    two_sided = [np.arange(-highest, highest + 1) for highest in modes[:-1]]
    return np.ix_(*two_sided, np.arange(modes[-1] + 1))


def places(modes: Modes) -> tuple[slice | np.ndarray, ...]:
    """Return the index that takes spectra with these highest modes from a `transform`."""
    return (slice(None), *_mode_numbers(modes))


def transform(values: np.ndarray) -> np.ndarray:
    """Return all c_k of `values` over (field, *points), in the order of SciPy's `rfftn`."""
    if values.ndim == 2:  # a third of the overhead, which is most of the cost in 1D
        return fft.rfft(values, norm="forward")
    return fft.rfftn(values, axes=range(1, values.ndim), norm="forward")


def values(spectra: np.ndarray, points: Sequence[int]) -> np.ndarray:
    """Evaluate the series at evenly spaced points, however few.

    Args:
        spectra: The coefficients, over (field, *modes).
        points: The number of points on each axis.

    Returns:
        The fields, over (field, *points).
    """
    modes = modes_of(spectra)
    # The transform is on a multiple of the points that holds every mode, and is then thinned out.
    strides = [2 * highest // count + 1 for highest, count in zip(modes, points, strict=True)]
    fine = [stride * count for stride, count in zip(strides, points, strict=True)]
    if len(fine) == 1:
        return fft.irfft(spectra, fine[0], norm="forward")[:, :: strides[0]]
    padded = np.zeros((len(spectra), *fine[:-1], fine[-1] // 2 + 1), complex)
    padded[places(modes)] = spectra
    on_fine = fft.irfftn(padded, fine, norm="forward", overwrite_x=True)
    thinned = [slice(None, None, stride) for stride in strides]
    return on_fine[:, *thinned]


def derivative(modes: Modes, lengths: Sequence[float], orders: Sequence[int]) -> np.ndarray:
    """Return the factor Π (2πi·k/L)^order that a derivative gives each mode.

    Args:
        modes: The highest mode on each axis.
        lengths: The box's length L on each axis.
        orders: The derivative's order on each axis. Missing ones are 0.

    Returns:
        An array in the shape of one field's spectrum.
    """
    numbers = _mode_numbers(modes)
    factor = np.ones([k.size for k in numbers], complex)
    for k, length, order in zip(numbers, lengths, orders, strict=False):
        factor *= (2j * np.pi / length * k) ** order
    return factor


def _window(modes: Modes, kept: Modes) -> tuple[slice, ...]:
    """Return the index of the modes up to `kept`, in spectra with the highest modes `modes`."""
    two_sided = [
        slice(zero - half_width, zero + half_width + 1)
        for zero, half_width in zip(modes[:-1], kept, strict=False)
    ]
    return (slice(None), *two_sided, slice(kept[-1] + 1))


def resized(spectra: np.ndarray, modes: Modes) -> np.ndarray:
    """Return a copy of spectra that is cut, or padded with zeros, to these highest modes."""
    old_modes = modes_of(spectra)
    common = tuple(map(min, modes, old_modes))
    shape = [k.size for k in _mode_numbers(modes)]
    result = np.zeros((len(spectra), *shape), complex)
    result[_window(modes, common)] = spectra[_window(old_modes, common)]
    return result


def _index(modes: Modes, mode: Sequence[int]) -> tuple[slice | int, ...]:
    """Return the index of one mode of every field, in spectra with these highest modes."""
    two_sided = [k + highest for k, highest in zip(mode[:-1], modes, strict=False)]
    return (slice(None), *two_sided, mode[-1])


def _mean_index(modes: Modes) -> tuple[slice | int, ...]:
    """Return the index of every field's mean, in spectra with these highest modes."""
    return _index(modes, [0] * len(modes))


def coefficient(spectra: np.ndarray, mode: Sequence[int]) -> np.ndarray:
    """Return each field's c_k for the one wave k = `mode`. It is 0 beyond the last mode."""
    modes = modes_of(spectra)
    if any(abs(k) > highest for k, highest in zip(mode, modes, strict=True)):
        return np.zeros(len(spectra), complex)
    if mode[-1] < 0:
        opposite = [-k for k in mode]
        return coefficient(spectra, opposite).conj()
    return spectra[_index(modes, mode)]


def _copies(last_numbers: np.ndarray) -> np.ndarray:
    """Count the waves that each mode of the last axis stands for: k and -k, unless k is 0."""
    return np.where(last_numbers > 0, 2, 1)


def value_at(spectra: np.ndarray, shares: Sequence[float]) -> np.ndarray:
    """Return each field's value at one point, whose x/L on each axis is in `shares`."""
    numbers = _mode_numbers(modes_of(spectra))
    turns = sum(k * share for k, share in zip(numbers, shares, strict=True))
    waves = np.exp(2j * np.pi * turns) * _copies(numbers[-1])
    return (spectra.reshape(len(spectra), -1) @ waves.ravel()).real


def varying(spectra: np.ndarray) -> np.ndarray:
    """Return a copy of spectra without each field's mean."""
    result = spectra.copy()
    result[_mean_index(modes_of(spectra))] = 0
    return result


def _power(spectra: np.ndarray) -> np.ndarray:
    """Return what each entry of the spectra adds to its field's mean square."""
    return abs(spectra) ** 2 * _copies(np.arange(spectra.shape[-1]))


def norms(spectra: np.ndarray) -> np.ndarray:
    """Return the root mean square of each field, by Parseval's theorem."""
    mean_squares = _power(spectra).reshape(len(spectra), -1).sum(axis=1)
    return np.sqrt(mean_squares)


def trimmed(spectra: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """Cut spectra to the fewest modes that lose no more than is allowed.

    Args:
        spectra: The coefficients, over (field, *modes).
        allowed: For each field, the most that the cut on any one axis may take of its norm.
    """
    # In these units, the cut on each axis may take a power of 1.
    power = _power((spectra.T / allowed).T).sum(axis=0)
    modes = []
    for numbers in _mode_numbers(modes_of(spectra)):
        mode_of_entry = np.broadcast_to(abs(numbers), power.shape)
        power_by_mode = np.bincount(mode_of_entry.ravel(), power.ravel())
        tails = np.cumsum(power_by_mode[:0:-1])  # from the highest mode down to mode 1
        modes.append(int(np.count_nonzero(tails > 1)))
    return resized(spectra, tuple(modes))


def spectra_of(data: np.ndarray) -> np.ndarray:
    """Return the spectra of the trigonometric interpolants of `data`, over (field, *points)."""
    points = data.shape[1:]
    modes = tuple(count // 2 for count in points)
    # The first value is subtracted, so that a constant leaves no rounding in the other modes.
    first_point = [slice(1)] * len(modes)
    first_values = data[:, *first_point]
    spectra = transform(data - first_values)[places(modes)]
    spectra[_mean_index(modes)] += first_values.ravel()
    for count, numbers in zip(points, _mode_numbers(modes), strict=True):
        # On an even number of points, +K and -K are one mode of the data, so they share it.
        spectra *= np.where(2 * abs(numbers) == count, 0.5, 1)
    return spectra


def interpolated(data: np.ndarray, points: Sequence[int]) -> np.ndarray:
    """Return one field's trigonometric interpolant on another grid of the same box.

    Args:
        data: The field on its own grid.
        points: The number of points on each axis of the other grid, whose first point is the same.

    >>> interpolated(np.array([1.0, 0, -1, 0]), [6]).round(12).tolist()
    [1.0, 0.5, -0.5, -1.0, -0.5, 0.5]
    """
    return values(spectra_of(data[None]), points)[0]
