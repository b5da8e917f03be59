"""The Jacobi-Anger polynomial P = P_cos - i·P_sin ≈ exp(-iτx), of degree 2R + 1.

With the Bessel functions J_k and the Chebyshev polynomials T_k, the paper's Section II C gives

    P(x) = J_0(τ) + 2·Σ_k (-i)^k·J_k(τ)·T_k(x),    with k from 1 to 2R + 1.
"""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, e, exp, log
from typing import Literal

import numpy as np
from numpy.polynomial.chebyshev import chebval
from scipy.special import jv

from kvn_plasma.core.chebyshev import StepFunction
from kvn_plasma.errors import KvnError

#: A polynomial further than this from the exponential is no time step at all.
LARGEST_ERROR = 1e-2
#: The share by which the scaled polynomial stays below 1, as the phase solver needs.
HEADROOM = 1e-6
#: The largest τ of a polynomial that is built. Beyond it, R is only extrapolated.
LARGEST_TAU = 1e6
#: The omitted terms are summed up to about the order τ + TAIL_ORDERS + TAIL_WIDTHS·τ^(1/3).
TAIL_ORDERS = 80
#: The further orders for each unit of τ^(1/3), which is the width over which J_k(τ) dies away.
TAIL_WIDTHS = 20
#: The paper's bound is capped at about e to this power, which a float still holds.
LARGEST_EXPONENT = 700
#: The fewest points of [-1, 1] on which a polynomial's error and peak are sought.
FEWEST_SAMPLES = 2**14
#: The fewest such points for each of its coefficients.
SAMPLES_PER_COEFFICIENT = 64
#: Up to this R, those points find the peaks of P_cos and P_sin.
LARGEST_SAMPLED_TRUNCATION = 32


def smallest_truncation(tau: float, tolerance: float) -> int:
    """Return the least R, from 1, whose omitted terms 2·Σ|J_k(τ)| add up to at most `tolerance`."""
    if tau > LARGEST_TAU:
        # Only cost estimates come here. The degree exceeds τ by an amount that grows as τ^(1/3).
        excess = 2 * smallest_truncation(LARGEST_TAU, tolerance) - LARGEST_TAU
        return ceil((tau + excess * (tau / LARGEST_TAU) ** (1 / 3)) / 2)
    # The terms do not begin to fall before the order τ.
    first = max(1, int(tau / 2) - 1)
    end = 2 * first + TAIL_ORDERS + int(TAIL_WIDTHS * tau ** (1 / 3))
    orders = np.arange(2 * first + 2, end)
    terms = abs(jv(orders, tau))
    tails = 2 * np.cumsum(terms[::-1])[::-1]
    omitted = tails[::2]  # by R = first, first + 1, and so on
    return first + int(np.count_nonzero(omitted > tolerance))


def query_count(truncation: int, amplify: bool) -> int:
    """Count the queries of a polynomial with R = `truncation`. To `amplify` it takes three uses."""
    degree = 2 * truncation + 1
    return 3 * degree if amplify else degree


def paper_bound(tau: float, truncation: int) -> float:
    """Return the paper's bound on the error of the polynomial with this τ and R = `truncation`.

    It is (5/4)·Σ (eτ/2n)^n over n = 2R + 2 and 2R + 3, from Lemma 57 of Gilyén et al. (2019).
    """
    orders = (2 * truncation + 2, 2 * truncation + 3)
    exponents = [n * log(e * tau / (2 * n)) for n in orders]
    return 1.25 * sum(exp(min(exponent, LARGEST_EXPONENT)) for exponent in exponents)


@dataclass(frozen=True)
class Series:
    """The polynomial P ≈ exp(-iτx) on [-1, 1]."""

    #: τ, which is α times the time that the polynomial covers.
    tau: float
    #: R. The degree is 2R + 1.
    truncation: int

    @cached_property
    def coefficients(self) -> np.ndarray:
        """The 2R + 2 Chebyshev coefficients of P. The real parts give P_cos, the others -P_sin."""
        k = np.arange(2 * self.truncation + 2)
        powers_of_minus_i = np.array([1, -1j, -1, 1j])[k % 4]
        return np.where(k > 0, 2, 1) * powers_of_minus_i * jv(k, self.tau)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """Return P at each x."""
        return chebval(x, self.coefficients)

    @cached_property
    def _samples(self) -> tuple[np.ndarray, np.ndarray]:
        """Points of [-1, 1], many to each oscillation, and P there."""
        count = max(FEWEST_SAMPLES, SAMPLES_PER_COEFFICIENT * len(self.coefficients))
        # At x = cos θ the series is Σ c_k·cos kθ, the even part of a Fourier series.
        fourier_series = np.fft.fft(self.coefficients, 2 * count)
        k = np.arange(count + 1)
        x = np.cos(np.pi * k / count)
        return x, (fourier_series[k] + fourier_series[-k]) / 2

    @property
    def error(self) -> float:
        """The largest |P(x) - exp(-iτx)|."""
        x, values = self._samples
        return float(abs(values - np.exp(-1j * self.tau * x)).max())

    @cached_property
    def scale(self) -> float:
        """The factor that keeps P_cos and P_sin below 1. The circuit applies scale·P/2.

        It is needed because the truncated series can exceed 1.
        """
        _, values = self._samples
        if self.truncation <= LARGEST_SAMPLED_TRUNCATION:
            peak = abs(np.r_[values.real, values.imag]).max()
        else:
            # The samples may miss the peaks of P_cos and P_sin. |P| bounds both, and hardly varies.
            peak = abs(values).max()
        return (1 - HEADROOM) / max(1.0, float(peak))

    def step(self, alpha: float, radius: float, amplify: bool) -> StepFunction:
        """Return what the circuit does to the system register, as a function of H.

        Args:
            alpha: α, which the block encoding divides H by.
            radius: A bound on the spectral norm of H.
            amplify: Whether the circuit is amplified, which takes v = scale·P to v·(3 - |v|²)/2.
        """

        def power(energy: np.ndarray, count: np.ndarray) -> np.ndarray:
            value = self(energy / alpha)
            if amplify:
                value *= self.scale
                value *= (3 - abs(value) ** 2) / 2
            return value**count

        return StepFunction(power, radius, dt=self.tau / alpha, renormalise=True)


def checked_series(tau: float, truncation: int | Literal["auto"], tolerance: float) -> Series:
    """Return the polynomial that the settings ask for.

    Args:
        tau: τ = α·dt.
        truncation: R, or "auto" for the least that meets `tolerance`.
        tolerance: The polynomial's error under "auto".

    Raises:
        KvnError: If τ is above `LARGEST_TAU`, or R is too small to make a time step.
    """
    if tau > LARGEST_TAU:
        raise KvnError(f"time: τ = α·dt must be at most 1e6, but is {tau:.3g}. Lower the step.")
    ample = smallest_truncation(tau, tolerance)
    if truncation == "auto":
        return Series(tau, ample)
    least = smallest_truncation(tau, LARGEST_ERROR)
    if truncation < least:
        raise KvnError(
            f"qsvt.truncation: R = {truncation} is too small for τ = {tau:g}. Use at least "
            f"R = {least} (error below {LARGEST_ERROR:g} a step), R = {ample} for "
            f"{tolerance:g}, or 'auto'."
        )
    return Series(tau, truncation)
