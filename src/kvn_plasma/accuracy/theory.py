"""What `expm` would give at m up to 3, for the cost of a classical run on a small grid.

At Λ = ∞ a coherent run of quadratic equations is perturbation theory to order m, whose terms obey
classical equations. `ZeroPoint` adds Λ's part for the real grid. At m = 2 that is exact but for its
quadrature. At m = 3 it acts on each of the three waves of the second-order term, and what they
exchange is left out.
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
from kvn_plasma.simulate import DIVERGENCE
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: Radians between samples for the solution's own motion, and in a step for the fastest wave.
SAMPLE_PHASE, STEP_PHASE = 0.35, 1.5
#: From one encoding to the next, for `ZeroPoint`.
FEWEST_SAMPLES = 32
#: Λ's effect is taken to fall as 1/Λ² from this share of the fields on, and is found at this Λ.
SMALL, LARGE = 0.01, 1e60
#: The most values that are kept of each term, which is a few hundred MB in all.
MOST_VALUES = 6 * 10**6
#: The work of a time step, and of each number that it goes through.
STEP_SECONDS, NUMBER_SECONDS = 2e-3, 1e-8
#: A sample is refined while its `roughness` is above the first, and is of no use above the second.
SMOOTH, ROUGH = 1e-4, 1e-3
#: The share of the work that is left which a finer sample may take.
REFINING_SHARE = 0.25
#: A field's waves below this share of the largest variable are too near rounding to be judged.
ROUNDING = 1e-9

STEEP = "the fields steepen too much for it to be predicted."


class Theory:
    """For the fields of `model`, which is `on_clock`, with the stencils of the grid of `real`.

    Its results are the variables of `model`, less any background, at each saved step. It is
    refused if one pass through the run would take over `share` of what is left of the allowance.
    """

    def __init__(self, model: Model, real: Model, allowance: Allowance, share: float = 1) -> None:
        self.model = model
        self._real = real
        self._allowance = allowance
        self._clock = clock = clock_of(model)
        probe = model.probe
        if model.system.degree > 3 or not model.shape:
            raise OverAllowanceError("it is predicted only for quadratic equations on a grid.")
        self._finer = np.divide(real.case.grid.steps, model.case.grid.steps)
        cells = (np.indices(model.shape).T / self._finer).T
        if real.case.data_files or model.shape == real.shape:
            cells = np.round(cells).astype(int)
        self._equations = Perturbation(real.lattice, model.shape, self._finer, cells)

        steady = model.uniform(model.mean_field) - model.uniform(model.background)
        moving = max(np.linalg.norm(x - steady) for x in probe.states)
        change = max(np.linalg.norm(model.system.rhs(x)) for x in probe.states)
        motion = min(probe.rate, float(change / moving)) if moving else 0
        stretch = clock.dt * clock.interval
        samples = max(FEWEST_SAMPLES, ceil(min(stretch * motion / SAMPLE_PHASE, 1e18)))
        if clock.readouts == 1 and clock.steps < samples:
            samples += -samples % clock.steps  # so that each step is among them
        #: The states that are kept after the first.
        self._rows = samples if clock.readouts == 1 else clock.readouts
        self._span = clock.duration / self._rows
        # The fine grid's derivatives are up to π times those of the few points.
        rate = max(self._equations.rate, probe.rate * min(np.pi, 1 / self._finer.min()))
        phase = self._span * max(rate / STEP_PHASE, motion / SAMPLE_PHASE)
        self._substeps = ceil(min(phase, 1e18)) or 1
        each = STEP_SECONDS + NUMBER_SECONDS * self._equations.work
        #: The work of one pass through the run.
        self._seconds = self._rows * self._substeps * each
        values = max(self._rows, samples) * model.size
        if values > MOST_VALUES or self._seconds > share * allowance.left:
            raise OverAllowanceError("a prediction would take too many steps or points.")
        self._times = np.linspace(0, stretch, samples + 1)
        self._slopes: dict[int, np.ndarray] = {}

    def _stepped(self, terms: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return integrate(self._equations.rates, terms, self._span, self._substeps)

    @cached_property
    def _terms(self) -> np.ndarray:
        """Over (term, time, variable): the whole solution, and then its first three orders."""
        self._allowance.spend(self._seconds)
        x = self.model.encoded_state
        terms = [np.array([x, x, 0 * x, 0 * x])]
        for _ in range(self._rows):
            terms.append(self._stepped(terms[-1]))
        if not np.linalg.norm(terms[-1][0]) < 2 * np.linalg.norm(x):
            raise OverAllowanceError(STEEP)
        return np.stack(terms, axis=1)

    @cached_property
    def _zero_point(self) -> ZeroPoint:
        model, axes = self.model, range(-len(self.model.shape), 0)
        terms = [1, 2] if self._clock.readouts == 1 else [0]
        # About 16 times. An odd stride does not fall in step with a period.
        stride = self._rows // 16 | 1
        parts = self._terms[terms, ::stride]
        parts = parts.reshape(len(parts), -1, len(model.variables), *model.shape)
        strength = abs(np.fft.fftn(parts, axes=axes)).max(axis=1)
        # Each order of each field counts alike, since a weak one may be what is wanted.
        peaks = strength.max(axis=tuple(axes), keepdims=True)
        strength = (strength / np.maximum(peaks, 1e-10 * peaks.max())).max(axis=(0, 1))
        if (wanted := model.case.observable) and wanted.mode:
            strength[tuple(wanted.mode)] = strength[tuple(-n for n in wanted.mode)] = 2
        found = ZeroPoint(self._real.lattice, model.lattice, self._finer, strength, self._times)
        self._allowance.charge(found.setup_seconds)
        return found

    def _effect(self, order: int, rescale: float) -> np.ndarray:
        _, first, second, _ = self._terms
        self._allowance.spend((2 * order - 3) * self._zero_point.filter_seconds)
        if order == 2:
            return self._zero_point.effect(first + second, rescale)
        inner = self._zero_point.effect(first, rescale)
        force = np.array([*map(self._equations.crossed, first, inner)])
        return self._zero_point.effect(second, rescale) + self._zero_point.response(force)

    def _slope(self, order: int) -> np.ndarray:
        """Λ² times its effect, where that is small."""
        if order not in self._slopes:
            self._slopes[order] = LARGE**2 * self._effect(order, LARGE)
        return self._slopes[order]

    def _coherent(self, order: int, rescale: float) -> np.ndarray:
        limit = self._terms[1 : order + 1].sum(axis=0)
        if order == 1:
            return limit
        if abs(self._slope(2)).max() < SMALL * rescale**2 * np.ptp(limit, axis=1).max():
            return limit + self._slope(order) / rescale**2
        return limit + self._effect(order, rescale)

    def _reencoded(self, order: int, rescale: float) -> np.ndarray:
        """Λ's part is that of `_coherent`, to the first order that it has in a stretch's length."""
        self._allowance.spend(self._seconds + self._zero_point.filter_seconds)
        effect, states = self._zero_point.at_end(rescale), [self.model.encoded_state]
        for _ in range(self._rows):
            x = states[-1]
            terms = self._stepped(np.array([x, x, 0 * x, 0 * x]))
            part = effect(x) if order > 1 else 0 * x
            if order == 3:
                part = (effect(terms[2]) + self._span * self._equations.crossed(x, part)) / 3
            states.append(terms[1 : order + 1].sum(axis=0) + part)
            if not np.linalg.norm(states[-1]) < DIVERGENCE * np.linalg.norm(states[0]):
                raise DivergedError
        return np.array(states)

    def _saved(self, states: np.ndarray) -> np.ndarray:
        clock = self._clock
        return states[np.round(clock.saved / clock.steps * self._rows).astype(int)]

    @cached_property
    def solution(self) -> np.ndarray:
        """That of the whole equations. Its time steps are a `run`'s, so their error cancels."""
        return self._saved(self._terms[0])

    @cached_property
    def roughness(self) -> np.ndarray:
        """On each axis, the largest share of a field's waves that lies in its last two modes.

        It is 0 on an axis that has the real grid's spacing, where no mode is missing.
        """
        shape = self.model.shape
        fields = self._terms[0].reshape(self._rows + 1, -1, *shape)
        shares = np.zeros(len(shape))
        for axis in np.flatnonzero(self._finer < 1 - 1e-9):
            lines = np.moveaxis(fields, (1, 2 + axis), (0, -1))
            waves = abs(np.fft.rfft(lines))[..., 1:]
            # Over (field, mode).
            sizes = waves.reshape(len(waves), -1, waves.shape[-1]).max(axis=1)
            strongest = sizes.max(axis=1) + ROUNDING * shape[axis] * (abs(fields).max() or 1)
            shares[axis] = (sizes[:, -2:].max(axis=1) / strongest).max()
        return shares

    def run(self, order: int, rescale: float) -> np.ndarray:
        """What `expm` would give."""
        if order > HIGHEST_ORDER:
            raise OverAllowanceError(f"it is predicted only for kvn.order up to {HIGHEST_ORDER}.")
        states = self._coherent if self._clock.readouts == 1 else self._reencoded
        return self._saved(states(order, rescale))


def resolved_theory(sample: Model, real: Model, allowance: Allowance) -> Theory:
    """The `Theory` on a sample, or on more points if the fields steepen into its last modes."""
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
