"""What `expm` would give at m up to 3, for the cost of a classical run on a small grid.

Take quadratic equations, dx/dt = L·x + B(x, x). At Λ = ∞ a coherent run of order m gives
x₁ + … + x_m, the terms of perturbation theory, which obey classical equations:

    dx₁/dt = L·x₁,                               x₁(0) = x(0),
    dx₂/dt = L·x₂ + B(x₁, x₁),                   x₂(0) = 0,
    dx₃/dt = L·x₃ + B(x₁, x₂) + B(x₂, x₁),       x₃(0) = 0.

`ZeroPoint` adds *Λ's part*, x(Λ) − x(∞), for the real grid. At m = 2 that is exact but for its
quadrature over wavevectors. At m = 3 it is applied to x₂, and to each factor x₁ of B(x₁, x₁), one
at a time: what these three exchange is left out. docs/choosing.md says how well this predicts.

An *interval* is the time from one encoding to the next. A *span* is the
time between two states that are kept. A run that re-encodes has one span for each interval.
"""

from functools import cached_property
from math import ceil

import numpy as np

from kvn_plasma.accuracy.runs import DivergedError, clock_of
from kvn_plasma.core.perturbation import Perturbation
from kvn_plasma.core.rk4 import integrate
from kvn_plasma.core.zero_point import ZeroPoint
from kvn_plasma.models import Model
from kvn_plasma.models.sample import MOST_SAMPLE_CELLS, finest_points
from kvn_plasma.qsvt.preparation import HIGHEST_ORDER
from kvn_plasma.routes.clock import MOST_STEPS
from kvn_plasma.simulate import DIVERGENCE
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The rows of the array of terms: the whole solution x, and then x₁, x₂ and x₃.
WHOLE, FIRST, SECOND, THIRD = range(4)

#: The most phase, in radians, that the solution turns through between two times that are kept.
KEPT_PHASE = 0.35
#: The radians of the fastest wave in one time step, which keeps that step stable.
STEP_PHASE = 1.5
#: The fewest times from one encoding to the next that `ZeroPoint` integrates over.
FEWEST_TIMES = 32
#: About this many times are looked at to find which waves are strong.
WATCHED_TIMES = 16
#: A term of a field below this share of the largest has no strong waves.
ABSENT = 1e-10
#: Λ's part is taken to fall as 1/Λ² once it is below this share of the fields.
SMALL_EFFECT = 0.01
#: A Λ whose part is far below rounding.
INFINITE_RESCALE = 1e60
#: The most values that are kept of each term, which is a few hundred MB in all.
MOST_KEPT_VALUES = 6 * 10**6
#: The work of a time step in seconds, whatever its size,
STEP_SECONDS = 2e-3
#: and for each number that it goes through.
NUMBER_SECONDS = 1e-8
#: A sample is refined while its `roughness` is above this.
SMOOTH = 1e-4
#: Above this `roughness`, a sample is of no use for a run that re-encodes.
ROUGH = 1e-3
#: The share of the work that is left which a finer sample may take.
REFINING_SHARE = 0.25
#: A field's waves below this share of the largest variable are too near rounding to be judged.
FAINT_WAVES = 1e-9
#: Two spacings are the same if they agree to this share.
SAME_SPACING = 1e-9

STEEP = "the fields steepen too much for it to be predicted."


def _own_rate(model: Model) -> float:
    """Estimate how fast the solution itself changes, as ‖dx/dt‖/‖x − any conserved mean‖.

    The grid's shortest waves may be faster.
    """
    probe = model.probe
    steady = model.uniform(model.mean_field) - model.uniform(model.background)
    moving = max(np.linalg.norm(x - steady) for x in probe.states)
    change = max(np.linalg.norm(model.system.rhs(x)) for x in probe.states)
    return min(probe.rate, float(change / moving)) if moving else 0


def _initial_terms(x: np.ndarray) -> np.ndarray:
    """Give the terms just after `x` is encoded, when all of it is of first order."""
    return np.array([x, x, 0 * x, 0 * x])


class Theory:
    """Perturbation theory for the fields of a small model, with the stencils of a finer grid.

    Its results are the variables of the small model, less any background, at each saved step.

    Args:
        model: The small model, `on_clock`.
        real: The model on the real grid.
        allowance: What the work is charged to.
        share: The share of what is left of the allowance that one pass through the run may take.

    Raises:
        OverAllowanceError: If the equations are not quadratic, have no grid, or take too much work.
    """

    def __init__(self, model: Model, real: Model, allowance: Allowance, share: float = 1) -> None:
        self.model = model
        self._real = real
        self._allowance = allowance
        self._clock = clock_of(model)
        if model.system.degree > 3 or not model.shape:
            raise OverAllowanceError("it is predicted only for quadratic equations on a grid.")
        #: The real grid's spacing divided by the small model's, on each axis.
        self._spacing_ratio = np.divide(real.case.grid.steps, model.case.grid.steps)
        self._equations = Perturbation(
            real.lattice, model.shape, self._spacing_ratio, self._real_cells()
        )

        clock = self._clock
        own_rate = _own_rate(model)
        interval = clock.dt * clock.interval
        times_per_interval = self._times_per_interval(interval * own_rate)
        #: The run is cut into this many spans, and the terms are kept after each.
        self._spans = times_per_interval if self._is_coherent else clock.readouts
        self._span = clock.duration / self._spans
        self._substeps = self._substeps_per_span(own_rate)

        seconds_per_step = STEP_SECONDS + NUMBER_SECONDS * self._equations.work
        self._seconds_per_pass = self._spans * self._substeps * seconds_per_step
        kept_values = max(self._spans, times_per_interval) * model.size
        if kept_values > MOST_KEPT_VALUES or self._seconds_per_pass > share * allowance.left:
            raise OverAllowanceError("a prediction would take too many steps or points.")
        self._times = np.linspace(0, interval, times_per_interval + 1)
        self._slopes: dict[int, np.ndarray] = {}

    @property
    def _is_coherent(self) -> bool:
        return self._clock.readouts == 1

    def _real_cells(self) -> np.ndarray:
        """Find the real grid's indices of the small model's points, with a row for each axis."""
        cells = (np.indices(self.model.shape).T / self._spacing_ratio).T
        # Data have values only at whole cells.
        if self._real.case.data_files or self.model.shape == self._real.shape:
            return np.round(cells).astype(int)
        return cells

    def _times_per_interval(self, phase: float) -> int:
        """Count the times between two encodings, in which the solution turns by this `phase`."""
        times = max(FEWEST_TIMES, ceil(min(phase / KEPT_PHASE, MOST_STEPS)))
        steps = self._clock.steps
        if self._is_coherent and steps < times:
            times += -times % steps  # up to a multiple, so that each step is among them
        return times

    def _substeps_per_span(self, own_rate: float) -> int:
        """Count the steps that follow the solution, and keep the fastest wave stable."""
        # A centred difference on the small grid reaches about 1/Δx. The real grid's is nearly
        # exact on those waves, up to k = π/Δx, so its rates are up to π times higher.
        sharpening = min(np.pi, 1 / self._spacing_ratio.min())
        fastest_rate = max(self._equations.rate, self.model.probe.rate * sharpening)
        steps_per_time = max(fastest_rate / STEP_PHASE, own_rate / KEPT_PHASE)
        return ceil(min(self._span * steps_per_time, MOST_STEPS)) or 1

    def _after_a_span(self, terms: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return integrate(self._equations.rates, terms, self._span, self._substeps)

    @cached_property
    def _terms(self) -> np.ndarray:
        """The terms of a coherent run, over (term, time, variable)."""
        self._allowance.spend(self._seconds_per_pass)
        x = self.model.encoded_state
        history = [_initial_terms(x)]
        for _ in range(self._spans):
            history.append(self._after_a_span(history[-1]))
        # The equations conserve the norm. If it has doubled, or is NaN, the points were too few.
        if not np.linalg.norm(history[-1][WHOLE]) < 2 * np.linalg.norm(x):
            raise OverAllowanceError(STEEP)
        return np.stack(history, axis=1)

    def _wave_strengths(self) -> np.ndarray:
        """Rate how much each wave of the small grid matters: 0 to 1, and 2 for an observed mode."""
        model = self.model
        space_axes = tuple(range(-len(model.shape), 0))
        rows = [FIRST, SECOND] if self._is_coherent else [WHOLE]
        stride = self._spans // WATCHED_TIMES
        if stride % 2 == 0:  # an odd stride does not fall in step with a period
            stride += 1
        watched = self._terms[rows, ::stride]
        fields = watched.reshape(len(rows), -1, len(model.row_fields), *model.shape)

        # Over (term, field, *wave). Each term of each field counts alike, since a weak one may be
        # what is wanted.
        sizes = abs(np.fft.fftn(fields, axes=space_axes)).max(axis=1)
        peaks = sizes.max(axis=space_axes, keepdims=True)
        shares = sizes / np.maximum(peaks, ABSENT * peaks.max())
        strengths = shares.max(axis=(0, 1))

        observable = model.case.observable
        if observable and observable.mode:
            strengths[tuple(observable.mode)] = 2
            strengths[tuple(-k for k in observable.mode)] = 2
        return strengths

    @cached_property
    def _zero_point(self) -> ZeroPoint:
        strengths = self._wave_strengths()
        zero_point = ZeroPoint(
            self._real.lattice, self.model.lattice, self._spacing_ratio, strengths, self._times
        )
        self._allowance.charge(zero_point.setup_seconds)
        return zero_point

    def _effect(self, order: int, rescale: float) -> np.ndarray:
        """Compute Λ's part of a coherent run at order 2 or 3, over (time, variable)."""
        first = self._terms[FIRST]
        second = self._terms[SECOND]
        zero_point = self._zero_point
        if order == 2:
            self._allowance.spend(zero_point.filter_seconds)
            return zero_point.effect(first + second, rescale)
        self._allowance.spend(3 * zero_point.filter_seconds)
        # Λ acts on x₂ itself, and on each x₁ that drives it.
        on_first = zero_point.effect(first, rescale)
        force = np.array(list(map(self._equations.crossed, first, on_first)))
        return zero_point.effect(second, rescale) + zero_point.response(force)

    def _slope(self, order: int) -> np.ndarray:
        """Give Λ² times Λ's part, which is a constant where that part is small."""
        if order not in self._slopes:
            self._slopes[order] = INFINITE_RESCALE**2 * self._effect(order, INFINITE_RESCALE)
        return self._slopes[order]

    def _coherent(self, order: int, rescale: float) -> np.ndarray:
        """Predict a coherent run, after each span."""
        at_infinity = self._terms[FIRST : order + 1].sum(axis=0)
        if order == 1:
            return at_infinity
        field_size = np.ptp(at_infinity, axis=1).max()
        if abs(self._slope(2)).max() < SMALL_EFFECT * rescale**2 * field_size:
            return at_infinity + self._slope(order) / rescale**2
        return at_infinity + self._effect(order, rescale)

    def _reencoded(self, order: int, rescale: float) -> np.ndarray:
        """Predict a run that starts afresh after each span.

        Λ's part in each span is that of `_coherent`, to leading order in the span's length.
        """
        self._allowance.spend(self._seconds_per_pass + self._zero_point.filter_seconds)
        effect_on = self._zero_point.at_end(rescale)
        states = [self.model.encoded_state]
        for _ in range(self._spans):
            x = states[-1]
            terms = self._after_a_span(_initial_terms(x))
            if order == 1:
                effect = 0 * x
            elif order == 2:
                effect = effect_on(x)
            else:
                # Within the span x₂ grows as t, and Λ's part of x₁ as t². So each gives a third
                # of what its final value would give if it acted throughout.
                driven = self._span * self._equations.crossed(x, effect_on(x))
                effect = (effect_on(terms[SECOND]) + driven) / 3
            states.append(terms[FIRST : order + 1].sum(axis=0) + effect)
            if not np.linalg.norm(states[-1]) < DIVERGENCE * np.linalg.norm(states[0]):
                raise DivergedError
        return np.array(states)

    def _at_saved_steps(self, states: np.ndarray) -> np.ndarray:
        """Pick, from the states after each span, those nearest to the saved steps."""
        shares_of_run = self._clock.saved / self._clock.steps
        return states[np.round(shares_of_run * self._spans).astype(int)]

    @cached_property
    def solution(self) -> np.ndarray:
        """The solution of the full nonlinear equations, which `run` is measured against.

        Both take the same time steps, so the error of those steps cancels in their difference.
        """
        return self._at_saved_steps(self._terms[WHOLE])

    @cached_property
    def roughness(self) -> np.ndarray:
        """On each axis, how poorly the small grid resolves the solution.

        It is the amplitude of a field's two highest modes divided by that of its strongest wave,
        for the worst field. It is 0 on an axis that has the real grid's spacing, and so all modes.
        """
        shape = self.model.shape
        fields = self._terms[WHOLE].reshape(self._spans + 1, -1, *shape)
        roughness = np.zeros(len(shape))
        for axis in np.flatnonzero(self._spacing_ratio < 1 - SAME_SPACING):
            # Over (field, time, the other axes, this axis).
            lines = np.moveaxis(fields, (1, 2 + axis), (0, -1))
            waves = abs(np.fft.rfft(lines))[..., 1:]
            # Over (field, mode).
            sizes = waves.reshape(len(waves), -1, waves.shape[-1]).max(axis=1)
            faint = FAINT_WAVES * shape[axis] * (abs(fields).max() or 1)
            strongest = sizes.max(axis=1) + faint
            shortest = sizes[:, -2:].max(axis=1)
            roughness[axis] = (shortest / strongest).max()
        return roughness

    def run(self, order: int, rescale: float) -> np.ndarray:
        """Predict what `expm` would give at an `order` and a `rescale`, at each saved step.

        Raises:
            OverAllowanceError: If the order is too high, or there is no room for the work.
            DivergedError: If the run would diverge.
        """
        if order > HIGHEST_ORDER:
            raise OverAllowanceError(f"it is predicted only for kvn.order up to {HIGHEST_ORDER}.")
        predict = self._coherent if self._is_coherent else self._reencoded
        return self._at_saved_steps(predict(order, rescale))


def resolved_theory(sample: Model, real: Model, allowance: Allowance) -> Theory:
    """Make the theory on a sample, or on more points if the fields steepen into its last modes.

    Args:
        sample: The fields on a few cells.
        real: The model on the real grid.
        allowance: What the work is charged to.

    Raises:
        OverAllowanceError: If `Theory` does, or the fields are too steep for any sample.
    """
    theory = Theory(sample, real, allowance)
    finest = finest_points(sample, real)
    while theory.roughness.max() > SMOOTH:
        factors = np.where(theory.roughness > SMOOTH, 2, 1)
        points = np.minimum(factors * theory.model.shape, finest)
        if points.prod() > MOST_SAMPLE_CELLS:
            break
        try:
            theory = Theory(sample.on_grid(points.tolist()), real, allowance, REFINING_SHARE)
        except OverAllowanceError:
            break
    # A coherent run's error lies in its first harmonics, but re-encoding spreads it over all.
    if theory.roughness.max() > ROUGH and clock_of(sample).readouts > 1:
        raise OverAllowanceError(STEEP)
    return theory
