"""Fourier series of real periodic fields.

Spectra have a row for each field. With K the highest mode of an axis, they run over the modes
-K to K, but from 0 to K on the last axis.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import fft

#: The highest mode on each axis.
Modes = tuple[int, ...]


def modes_of(spectra: np.ndarray) -> Modes:
    return (*(n // 2 for n in spectra.shape[1:-1]), spectra.shape[-1] - 1)


@lru_cache(maxsize=64)
def _numbers(modes: Modes) -> tuple[np.ndarray, ...]:
    return np.ix_(*(np.arange(-k, k + 1) for k in modes[:-1]), np.arange(modes[-1] + 1))


def places(modes: Modes) -> tuple[slice | np.ndarray, ...]:
    """Where these modes are in the result of `transform`."""
    return (slice(None), *_numbers(modes))


def transform(values: np.ndarray) -> np.ndarray:
    """All modes, in SciPy's order."""
    if values.ndim == 2:  # a third of the overhead, which is most of the cost in 1D
        return fft.rfft(values, norm="forward")
    return fft.rfftn(values, axes=range(1, values.ndim), norm="forward")


def values(spectra: np.ndarray, points: Sequence[int]) -> np.ndarray:
    """The series at evenly spaced points, however few."""
    modes = modes_of(spectra)
    strides = [2 * k // n + 1 for k, n in zip(modes, points, strict=True)]
    fine = [stride * n for stride, n in zip(strides, points, strict=True)]
    if len(fine) == 1:
        return fft.irfft(spectra, fine[0], norm="forward")[:, :: strides[0]]
    padded = np.zeros((len(spectra), *fine[:-1], fine[-1] // 2 + 1), complex)
    padded[places(modes)] = spectra
    result = fft.irfftn(padded, fine, norm="forward", overwrite_x=True)
    return result[:, *(slice(None, None, stride) for stride in strides)]


def derivative(modes: Modes, lengths: Sequence[float], orders: Sequence[int]) -> np.ndarray:
    """The factor on each mode of a derivative with these orders."""
    numbers = _numbers(modes)
    factor = np.ones([k.size for k in numbers], complex)
    for k, length, order in zip(numbers, lengths, orders, strict=False):
        factor *= (2j * np.pi / length * k) ** order
    return factor


def resized(spectra: np.ndarray, modes: Modes) -> np.ndarray:
    """Cut, or padded with zeros."""
    common = tuple(map(min, modes, modes_of(spectra)))

    def shared(own: Modes) -> tuple[slice, ...]:
        middle = (slice(k - c, k + c + 1) for k, c in zip(own[:-1], common, strict=False))
        return (slice(None), *middle, slice(common[-1] + 1))

    result = np.zeros((len(spectra), *(k.size for k in _numbers(modes))), complex)
    result[shared(modes)] = spectra[shared(modes_of(spectra))]
    return result


def _index(modes: Modes, mode: Sequence[int]) -> tuple[slice | int, ...]:
    """Where one mode of every field is, in spectra with these highest modes."""
    rows = (k + highest for k, highest in zip(mode[:-1], modes, strict=False))
    return (slice(None), *rows, mode[-1])


def coefficient(spectra: np.ndarray, mode: Sequence[int]) -> np.ndarray:
    """Each field's factor on one wave, which is 0 beyond the last mode."""
    modes = modes_of(spectra)
    if any(abs(k) > highest for k, highest in zip(mode, modes, strict=True)):
        return np.zeros(len(spectra), complex)
    if mode[-1] < 0:
        return coefficient(spectra, [-k for k in mode]).conj()
    return spectra[_index(modes, mode)]


def value_at(spectra: np.ndarray, shares: Sequence[float]) -> np.ndarray:
    """Each field at the point that lies these shares of the box past the first."""
    numbers = _numbers(modes_of(spectra))
    turns = sum(k * share for k, share in zip(numbers, shares, strict=True))
    waves = np.exp(2j * np.pi * turns) * np.where(numbers[-1], 2, 1)
    return (spectra.reshape(len(spectra), -1) @ waves.ravel()).real


def varying(spectra: np.ndarray) -> np.ndarray:
    """Without each field's mean."""
    result = spectra.copy()
    result[_index(modes_of(spectra), [0] * (spectra.ndim - 1))] = 0
    return result


def _power(spectra: np.ndarray) -> np.ndarray:
    return abs(spectra) ** 2 * np.where(np.arange(spectra.shape[-1]), 2, 1)


def norms(spectra: np.ndarray) -> np.ndarray:
    """The root mean square of each field."""
    return np.sqrt(_power(spectra).reshape(len(spectra), -1).sum(axis=1))


def trimmed(spectra: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """On the fewest modes, such that no axis loses more than `allowed` of any field's norm."""
    power, modes = _power((spectra.T / allowed).T).sum(axis=0), []
    for numbers in _numbers(modes_of(spectra)):
        by_mode = np.bincount(np.broadcast_to(abs(numbers), power.shape).ravel(), power.ravel())
        modes.append(int((np.cumsum(by_mode[:0:-1]) > 1).sum()))
    return resized(spectra, tuple(modes))


def spectra_of(data: np.ndarray) -> np.ndarray:
    """Of the trigonometric interpolants of fields on a grid."""
    modes = tuple(n // 2 for n in data.shape[1:])
    # Taken from its first value, a constant leaves no rounding in the other modes.
    first = data[:, *[slice(1)] * len(modes)]
    spectra = transform(data - first)[places(modes)]
    spectra[_index(modes, [0] * len(modes))] += first.ravel()
    for n, numbers in zip(data.shape[1:], _numbers(modes), strict=True):
        spectra *= np.where(2 * abs(numbers) == n, 0.5, 1)  # +K and -K are one mode of the data
    return spectra


def interpolated(data: np.ndarray, points: Sequence[int]) -> np.ndarray:
    """One field's trigonometric interpolant, at other points of its box from the same first one.

    >>> interpolated(np.array([1.0, 0, -1, 0]), [6]).round(12).tolist()
    [1.0, 0.5, -0.5, -1.0, -0.5, 0.5]
    """
    return values(spectra_of(data[None]), points)[0]
