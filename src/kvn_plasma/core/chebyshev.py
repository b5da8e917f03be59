"""Functions of H = iA as Chebyshev series, in real arithmetic.

On a spectrum inside [-ρ, ρ], the Chebyshev polynomials are T_k(H/ρ) = i^k S_k, with the real

    S_0 = 1,    S_1 = A/ρ,    S_(k+1) = (2A/ρ) S_k + S_(k-1).

Every step here has f(-λ) = conj f(λ), so f(H) = Σ c_k S_k with real c_k. For the exponential this
is the propagator of Tal-Ezer and Kosloff (1984).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kvn_plasma.errors import KvnError

#: The number of nodes on which a step is sampled first. It is doubled until it is enough.
FEWEST_NODES = 32
#: A step that needs this many nodes is refused.
TOO_MANY_NODES = 2**24
#: The nodes are enough once the series' second half is below this share of its largest term.
RESOLVED_SHARE = 1e-9
#: A coefficient is kept if it is this many times the series' noise.
NOISE_MARGIN = 4
#: No coefficient up to this size is kept, since it is the rounding of a step of size 1.
SMALLEST_COEFFICIENT = 1e-16


class StepFunction(NamedTuple):
    """A time step as a function f of H."""

    #: f(λ)^k, for an array of eigenvalues and a column of step counts.
    power: Callable[[np.ndarray, np.ndarray], np.ndarray]
    #: ρ, at least the spectral norm of H.
    radius: float
    #: The time that one step covers.
    dt: float
    #: Whether the state is renormalised after each step, as post-selection does.
    renormalise: bool


def exponential(radius: float, dt: float) -> StepFunction:
    """Return the exact step exp(-i·H·dt), for an H whose spectral norm is at most `radius`."""

    def power(energy: np.ndarray, count: np.ndarray) -> np.ndarray:
        return np.exp(-1j * dt * count * energy)

    return StepFunction(power, radius, dt, renormalise=False)


def nodes(count: int) -> np.ndarray:
    """Return the Chebyshev nodes cos(π(j + ½)/count), for j from 0 to `count` - 1."""
    return np.cos(np.pi * (np.arange(count) + 0.5) / count)


def interpolate(values: np.ndarray) -> np.ndarray:
    """Return the coefficients c_k of a function, by a discrete cosine transform.

    Args:
        values: The function at `nodes`, along the last axis.

    Returns:
        A real array of the same shape, with k along the last axis.
    """
    count = values.shape[-1]
    k = np.arange(count)
    # The cosine transform is the Fourier transform of the values followed by their mirror image.
    spectrum = np.fft.fft(np.concatenate([values, values[..., ::-1]], axis=-1))[..., :count]
    powers_of_i = np.array([1, 1j, -1, -1j])[k % 4]
    shift = np.exp(-0.5j * np.pi * k / count) * powers_of_i
    coefficients = (spectrum * shift).real / count
    coefficients[..., 0] /= 2
    return coefficients


def step_series(step: StepFunction, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Expand several steps in one Chebyshev series, which is cut at rounding.

    Args:
        step: One step.
        count: The number of steps.

    Returns:
        Eigenvalues that are enough to sample up to `count` steps on, and the coefficients c_k of
        `count` steps. There are at least two coefficients.

    Raises:
        KvnError: If the steps span too many oscillations.
    """
    size = FEWEST_NODES
    while size < TOO_MANY_NODES:
        energies = step.radius * nodes(size)
        # The series has at least ρ·t terms, and must end within its first half.
        if size > 2 * step.radius * step.dt * count:
            series = interpolate(step.power(energies, np.array([[count]])))[0]
            magnitude = abs(series)
            if magnitude[size // 2 :].max() < RESOLVED_SHARE * magnitude.max():
                # The series falls faster than exponentially, so its last quarter is noise.
                noise = magnitude[3 * size // 4 :].max()
                floor = max(NOISE_MARGIN * noise, SMALLEST_COEFFICIENT)
                length = np.flatnonzero(magnitude > floor)[-1] + 1
                return energies, series[: max(length, 2)]
        size *= 2
    raise KvnError("time: one step spans too many oscillations to expand. Lower time.dt or tau.")
