"""The classical Runge-Kutta method, and the converged solution that errors are measured against."""

from collections.abc import Callable, Iterator

import numpy as np

from kvn_plasma.errors import KvnError

#: The local error estimates of a whole run add up to less than this, relative to ‖x‖.
TOLERANCE = 1e-9
#: The same for a part of x, relative to its own size.
PART_TOLERANCE = 1e-7
#: An error below this share of ‖x‖ may be rounding, which no shorter step would lessen.
ROUNDING = 1e-14
MOST_SUBSTEPS = 10**7
#: The longest step that is stable, times the fastest rate.
STABLE = 2.8

Rhs = Callable[[np.ndarray], np.ndarray]
#: The norms of some parts of a state.
Parts = Callable[[np.ndarray], np.ndarray]


def integrate(rhs: Rhs, x: np.ndarray, duration: float, substeps: int) -> np.ndarray:
    h = duration / substeps
    for _ in range(substeps):
        k1 = rhs(x)
        k2 = rhs(x + h / 2 * k1)
        k3 = rhs(x + h / 2 * k2)
        k4 = rhs(x + h * k3)
        x = x + h / 6 * (k1 + 2 * (k2 + k3) + k4)
    return x


def converged(
    rhs: Rhs, x: np.ndarray, dt: float, saved: np.ndarray, parts: Parts
) -> Iterator[tuple[int, np.ndarray]]:
    """Yield (step, x) at each saved step after 0, with substeps chosen by step doubling.

    The error is held against ‖x‖, and that of each of its `parts` against the largest size that
    the part has had, so that a weak one is resolved too.
    """
    size = float(np.linalg.norm(x)) or 1.0
    largest = parts(x)
    h = np.inf
    for step, count in zip(saved[1:], np.diff(saved), strict=True):
        duration = count * dt
        share = count / saved[-1]
        excess = np.inf
        while not excess <= 1:
            substeps = max(1, int(np.ceil(duration / h)))
            if substeps > MOST_SUBSTEPS:
                raise KvnError(
                    f"time: rk4 does not converge at step {step}. Lower time.dt or the fields."
                )
            coarse = integrate(rhs, x, duration, substeps)
            fine = integrate(rhs, x, duration, 2 * substeps)
            error = (fine - coarse) / 15
            reached = np.maximum(largest, parts(fine))
            allowed = share * np.append(PART_TOLERANCE * reached, TOLERANCE * size)
            found = np.append(parts(error), np.linalg.norm(error))
            excess = (found / np.maximum(allowed, ROUNDING * size)).max()
            factor = 0.9 / max(excess, 1e-300) ** 0.25 if np.isfinite(excess) else 0
            h = duration / substeps * np.clip(factor, 0.1, 4)
        x = fine
        largest = reached
        yield int(step), x
