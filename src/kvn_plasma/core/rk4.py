"""The classical Runge-Kutta method, and the converged solution that errors are measured against.

The steps are chosen by step doubling (Hairer, Nørsett and Wanner 1993). The method is of fourth
order, so a run with halved steps has the error (fine - coarse)/(2⁴ - 1).
"""

from collections.abc import Callable, Iterator

import numpy as np

from kvn_plasma.errors import KvnError

#: The evaluations of the right-hand side in one substep.
STAGES = 4
#: The local error estimates of a whole run add up to less than this, relative to ‖x‖.
TOLERANCE = 1e-9
#: The same for a part of x, relative to its own size.
PART_TOLERANCE = 1e-7
#: An error below this share of ‖x‖ may be rounding, which no shorter step would lessen.
STATE_ROUNDING = 1e-14
#: A run is refused if it needs more substeps than this from one saved step to the next.
MOST_SUBSTEPS = 10**7
#: The longest step that is stable, times the fastest rate.
STABLE_PHASE = 2.8
#: The next substep is this share of the one that is predicted to just meet the tolerance.
SAFETY_FACTOR = 0.9
#: The least factor from one substep's length to the next.
LEAST_STEP_FACTOR = 0.1
#: The largest such factor.
LARGEST_STEP_FACTOR = 4
#: The least ratio of an error to its tolerance that is divided by, since an error may be 0.
SMALLEST_EXCESS = 1e-300

#: dx/dt as a function of x.
Rhs = Callable[[np.ndarray], np.ndarray]
#: The norms of some parts of a state.
Parts = Callable[[np.ndarray], np.ndarray]


def integrate(rhs: Rhs, x: np.ndarray, duration: float, substeps: int) -> np.ndarray:
    """Return the solution of dx/dt = rhs(x) after `duration`, by `substeps` equal steps of RK4."""
    h = duration / substeps
    for _ in range(substeps):
        k1 = rhs(x)
        k2 = rhs(x + h / 2 * k1)
        k3 = rhs(x + h / 2 * k2)
        k4 = rhs(x + h * k3)
        x = x + h / 6 * (k1 + 2 * (k2 + k3) + k4)
    return x


def _step_factor(excess: float) -> float:
    """Return the factor on a substep whose error was `excess` times what is allowed."""
    if not np.isfinite(excess):
        return LEAST_STEP_FACTOR
    factor = SAFETY_FACTOR / max(excess, SMALLEST_EXCESS) ** 0.25
    return np.clip(factor, LEAST_STEP_FACTOR, LARGEST_STEP_FACTOR)


def converged(
    rhs: Rhs, x: np.ndarray, dt: float, saved: np.ndarray, parts: Parts
) -> Iterator[tuple[int, np.ndarray]]:
    """Solve dx/dt = rhs(x) to `TOLERANCE`, with substeps chosen by step doubling.

    Args:
        rhs: The equations.
        x: The state at step 0.
        dt: The time from one step to the next.
        saved: The ascending numbers of the steps that are saved, from 0.
        parts: Gives the norms of some parts of a state. The error is held against ‖x‖, and that of
            each part against the largest size that the part has had, so that a weak one is
            resolved too.

    Yields:
        The number and the state of each saved step after 0.

    Raises:
        KvnError: If a saved step would take more than `MOST_SUBSTEPS`.
    """
    size = float(np.linalg.norm(x)) or 1.0
    largest_parts = parts(x)
    h = np.inf
    for step, count in zip(saved[1:], np.diff(saved), strict=True):
        duration = count * dt
        share_of_run = count / saved[-1]
        while True:
            substeps = max(1, int(np.ceil(duration / h)))
            if substeps > MOST_SUBSTEPS:
                raise KvnError(
                    f"time: rk4 does not converge at step {step}. Lower time.dt or the fields."
                )
            coarse = integrate(rhs, x, duration, substeps)
            fine = integrate(rhs, x, duration, 2 * substeps)
            error = (fine - coarse) / 15
            reached_parts = np.maximum(largest_parts, parts(fine))
            # These have an entry for each part, and a last one for the whole state.
            allowed = share_of_run * np.append(PART_TOLERANCE * reached_parts, TOLERANCE * size)
            found = np.append(parts(error), np.linalg.norm(error))
            excess = (found / np.maximum(allowed, STATE_ROUNDING * size)).max()
            h = duration / substeps * _step_factor(excess)
            if excess <= 1:
                break
        x = fine
        largest_parts = reached_parts
        yield int(step), x
