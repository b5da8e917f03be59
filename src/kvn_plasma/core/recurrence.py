"""Evolves one real vector coherently, with one Chebyshev recurrence for many steps.

After n steps the state is f(H)^n·ψ = Σ_k c_k(n)·S_k·ψ, in the notation of chebyshev.py. Only the
coefficients depend on n, so one pass through the vectors S_k·ψ gives the one-particle amplitudes
at every step. A *leg* is the steps that one such pass covers.

A QSVT step f is not quite unitary, and post-selection renormalises the state before the next step.
The amplitudes after n steps are therefore divided by the square root of the *gain*
‖f(H)^(n-1)·ψ‖²/‖ψ‖².
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from kvn_plasma.core.chebyshev import StepFunction, interpolate, nodes, step_series
from kvn_plasma.core.kernel import Kernel, squared_norm

#: The most that ρ times a leg's duration may be, in radians. It bounds the columns of its tables.
LEG_PHASE = 400.0
#: The most steps in a leg. It bounds the rows of its tables.
LEG_STEPS = 4096
#: The number of eigenvalues at which a step's distance from being unitary is measured.
GAIN_NODES = 1024
#: The least such distance that is divided by, since that of a unitary step is 0.
SMALLEST_LOG_GAIN = 1e-9


class Operator(Protocol):
    """The matrix (2/ρ)·A, in any form that can run the Chebyshev recurrence."""

    #: Where a vector has its one-particle amplitudes.
    one_particle: slice

    def recur(
        self,
        current: np.ndarray,
        previous: np.ndarray,
        total: np.ndarray,
        coefficients: np.ndarray,
        with_norm: bool,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Make one more vector S_(k+1)·ψ for each coefficient, in place.

        Each time, the product with `current` is added to `previous`, and the two swap roles.

        Args:
            current: S_k·ψ. It is overwritten.
            previous: S_(k-1)·ψ. It is overwritten.
            total: A sum that gains each new vector times its coefficient, or an empty array.
            coefficients: The c_k of the new vectors.
            with_norm: Whether the squared norms are needed.

        Returns:
            The new vectors' one-particle amplitudes, a row each, and their squared norms if asked.
        """


class SparseOperator:
    """An `Operator` that is held as one matrix.

    Args:
        kernel: The product with (2/ρ)·A.
        one_particle: Where a vector has its one-particle amplitudes.
    """

    def __init__(self, kernel: Kernel, one_particle: slice) -> None:
        self._kernel = kernel
        self.one_particle = one_particle

    def recur(
        self,
        current: np.ndarray,
        previous: np.ndarray,
        total: np.ndarray,
        coefficients: np.ndarray,
        with_norm: bool,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Run the recurrence as `Operator.recur` describes."""
        readouts = np.empty((len(coefficients), len(current[self.one_particle])))
        squares = np.empty(len(coefficients))
        for k, coefficient in enumerate(coefficients):
            squares[k] = self._kernel(current, previous, with_norm)
            current, previous = previous, current
            readouts[k] = current[self.one_particle]
            if len(total):
                total += coefficient * current
        return readouts, squares


class _LegSeries(NamedTuple):
    """The Chebyshev coefficients that a leg needs."""

    #: Those of f^n for each wanted step n, over (step, k).
    steps: np.ndarray
    #: Those of |f^(n-1)|², which is even, over (step, k/2). Empty if steps are not renormalised.
    squared_gains: np.ndarray
    #: Those of the whole leg.
    whole: np.ndarray


class _LegResult(NamedTuple):
    """What the recurrence gives on one leg, before any renormalising."""

    #: The one-particle amplitudes, over (wanted step, amplitude).
    amplitudes: np.ndarray
    #: The factor on the squared norm up to the step before each wanted one.
    gains: np.ndarray
    #: The state after the leg. It is empty if no leg follows.
    state: np.ndarray


class Recurrence:
    """Many repeats of one `step`, on any `Operator`. The series of each kind of leg are kept."""

    def __init__(self, step: StepFunction) -> None:
        self._step = step
        self._known_series: dict[bytes, _LegSeries] = {}
        # A leg is kept so short that |f|^n stays between 1/e and e on the whole spectrum.
        gain = abs(step.power(step.radius * nodes(GAIN_NODES), np.array([[1]])))
        log_gain = float(abs(np.log(gain)).max())
        steps_by_gain = 1 / max(log_gain, SMALLEST_LOG_GAIN)
        steps_by_phase = LEG_PHASE / (step.radius * step.dt)
        self._leg_steps = max(1, int(min(steps_by_phase, steps_by_gain, LEG_STEPS)))

    def _series(self, wanted: np.ndarray) -> _LegSeries:
        """Return the series of a leg that ends at the last of these steps from its start."""
        key = wanted.tobytes()
        if key not in self._known_series:
            counts = wanted[:, None]
            energies, whole = step_series(self._step, int(wanted[-1]))
            steps = interpolate(self._step.power(energies, counts))[:, : len(whole)]
            squared_gains = np.empty(0)
            if self._step.renormalise:
                squared = abs(self._step.power(energies, counts - 1)) ** 2
                squared_gains = interpolate(squared)[:, : 2 * len(whole) : 2]
            # The copies let go of the longer arrays that these are cut from.
            self._known_series[key] = _LegSeries(steps.copy(), squared_gains.copy(), whole)
        return self._known_series[key]

    def _run_leg(
        self, operator: Operator, state: np.ndarray, series: _LegSeries, go_on: bool
    ) -> _LegResult:
        """Run one leg from `state`, which is overwritten. `go_on` says that another leg follows."""
        renormalise = self._step.renormalise
        total = series.whole[0] * state if go_on else np.empty(0)
        start_readout = state[None, operator.one_particle].copy()
        start_square = np.array([squared_norm(state)])
        # S_1 is A/ρ, but the operator is 2A/ρ, so it is applied to half of the state.
        following = np.zeros_like(state)
        first_readout, first_square = operator.recur(
            state / 2, following, total, series.whole[1:2], renormalise
        )
        later_readouts, later_squares = operator.recur(
            following, state, total, series.whole[2:], renormalise
        )
        readouts = np.concatenate([start_readout, first_readout, later_readouts])
        squares = np.concatenate([start_square, first_square, later_squares])
        gains = np.ones(len(series.steps))
        if renormalise:
            # ⟨S_2k⟩ follows from ‖S_k ψ‖², since T_2k = 2·T_k² - 1.
            moments = (2 * squares / squares[0] - 1) * (-1.0) ** np.arange(len(squares))
            gains = series.squared_gains @ moments[: series.squared_gains.shape[1]]
        return _LegResult(series.steps @ readouts, gains, total)

    def evolve(
        self, operator: Operator, state: np.ndarray, wanted: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Evolve a state, and read its one-particle amplitudes after some numbers of steps.

        Args:
            operator: (2/ρ)·A.
            state: The vector at step 0. It is overwritten.
            wanted: Ascending numbers of steps, each at least 1.

        Yields:
            For each leg, the one-particle amplitudes over (wanted step, amplitude), and for each of
            those steps the logarithm of what renormalising has by then divided the squared norm by.
        """
        final = int(wanted[-1])
        initial_square = squared_norm(state)
        log_gain = 0.0
        for start in range(0, final, self._leg_steps):
            stop = min(start + self._leg_steps, final)
            go_on = stop < final
            inside = wanted[(wanted > start) & (wanted <= stop)]
            series = self._series(np.union1d(inside, [stop]) - start)
            amplitudes, gains, state = self._run_leg(operator, state, series, go_on)
            # The leg's last step is left out unless it is wanted.
            amplitudes = amplitudes[: len(inside)]
            gains = gains[: len(inside)]
            yield amplitudes / np.sqrt(gains)[:, None], log_gain + np.log(gains)
            if self._step.renormalise and go_on:
                gain = squared_norm(state) / initial_square
                state /= np.sqrt(gain)
                log_gain += np.log(gain)
