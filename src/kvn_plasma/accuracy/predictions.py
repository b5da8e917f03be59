"""Predictions."""

from functools import cached_property
from math import ceil, factorial

import numpy as np

from kvn_plasma.accuracy.answers import Source
from kvn_plasma.accuracy.question import NumberQuestion
from kvn_plasma.accuracy.references import Reference, References
from kvn_plasma.accuracy.runs import DivergedError, clock_of, planned, planning_seconds, run_states
from kvn_plasma.accuracy.theory import LARGE, Theory, resolved_theory
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.core import fourier
from kvn_plasma.core.zero_point import frozen, turning_rate, uniform_coupling
from kvn_plasma.models import Model
from kvn_plasma.models.sample import Sample, finest_points
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The share of Λ's part that the theory may miss even where it is exact, since it sums over a
#: sample of the grid's waves.
QUADRATURE = 0.15
#: Where it is not exact, it is checked by runs on two grids. They have so many times the points of
#: the sample, and are the first pair here that is quick enough.
CHECKS = ((2, 4), (1.5, 2.5), (1, 1.5))
#: The real grid is taken to differ from the finer of those by this many times their own difference.
SAFETY = 2
#: A check's Λ, over the nonlinear rate times the duration. Λ's part is then a percent or less.
CHECKED_RESCALE = 10
#: The least share of the fields that re-encoding is taken to put into the grid's shortest waves.
SHORT_WAVES = 1e-8


def _rms(states: np.ndarray) -> float:
    return float(np.sqrt(np.square(states).mean()))


def _turning_error(angle: float, order: int, encodings: int) -> float:
    """A bound on the error in a wave of size 1, which turns by this angle θ after each encoding.

    Order m keeps the Taylor series of exp(iθ) to degree m − 1, whose size may be far above 1.
    """
    factor = abs(sum((1j * angle) ** k / factorial(k) for k in range(order)))
    remainder = encodings * angle**order / factorial(order)
    with np.errstate(over="ignore"):
        growth = np.float64(max(factor, 1)) ** encodings
        # It is within the two waves' sizes together, and within the remainders as they grow.
        return float(min(growth + 1, growth * remainder))


class Predictions(Source):
    """The `Theory` on a sample of the fields, with its uncertainty.

    Its part at Λ = ∞ is exact. So is Λ's part of a coherent run at m = 2 with uniform coefficients.
    Otherwise runs on two small grids correct that part, and their difference is its uncertainty.
    """

    kind = "predicted"
    floor = 1e-9  # below which an error is rounding

    def __init__(self, model: Model, truth: Truth, allowance: Allowance) -> None:
        sample = Sample.of(model)
        if sample.doubt:
            raise OverAllowanceError(f"{sample.doubt} for it to be predicted.")
        allowance.spend(2 * planning_seconds(sample.model))
        self._real = model
        self._sample = sample
        self._corrections: dict[int, list[np.ndarray]] = {}
        with doing("predicting the error"):
            self._theory = theory = resolved_theory(sample.model, model, allowance)
            super().__init__(References(theory.model, truth, allowance, theory.solution), allowance)

    def _is_exact(self, order: int) -> bool:
        coherent = self._real.case.kvn.protocol == "coherent"
        return order == 2 and coherent and self._real.lattice.uniform

    @cached_property
    def _varying_axes(self) -> np.ndarray:
        model = self.references.model
        states = self._theory.solution.reshape(-1, *model.shape)
        spreads = [np.ptp(states, axis=axis + 1).max() for axis in range(len(model.shape))]
        return np.array(spreads) > 1e-12 * abs(states).max()

    def _checked(self, order: int, factor: float) -> Model:
        """The sample on finer points, but no finer than the real grid's."""
        model = self._sample.model
        finest = finest_points(model, self._real)
        wanted = np.where(self._varying_axes, [ceil(factor * n) for n in model.shape], model.shape)
        finer = model.on_grid(np.minimum(wanted, finest).astype(int).tolist())
        duration = clock_of(model).duration
        rescale = CHECKED_RESCALE * (finer.system.nonlinear_rate(1.0) * duration or 1)
        return finer.replaced(kvn={"order": order, "rescale": rescale})

    def _correction(self, model: Model, allowance: Allowance) -> np.ndarray:
        """What the theory misses of Λ's part on a small grid, over the RMS of what it has."""
        order = model.case.kvn.order
        rescale = float(model.case.kvn.rescale)
        theory = Theory(model, model, allowance)
        predicted = theory.run(order, rescale) - theory.run(order, LARGE)
        limit = run_states(model.replaced(kvn={"rescale": 1e4 * rescale}), "expm", allowance)
        missed = run_states(model, "expm", allowance) - limit - predicted
        spectra = fourier.spectra_of(missed.reshape(-1, *model.shape))
        on_sample = fourier.values(spectra, self.references.model.shape)
        return on_sample.reshape(len(missed), -1) / (_rms(predicted) or 1)

    def _checks(self, order: int) -> list[np.ndarray]:
        """The `_correction` on two grids, or on none if there is no room for them."""
        allowance = self._allowance.part(self._allowance.left / 2)
        for factors in CHECKS:
            try:
                models = [self._checked(order, factor) for factor in factors]
                _, cost = planned(models[-1], "expm", allowance)
                allowance.require(4 * cost.seconds, cost.memory)
                return [self._correction(model, allowance) for model in models]
            except (OverAllowanceError, DivergedError):
                continue
        return []

    def _size(self, change: np.ndarray) -> float:
        """How far a change of the variables moves the answer, at most."""
        question = self.references.question
        solution = self._theory.solution
        moved = question.answer(solution + change)
        return float(question.distances(moved, question.answer(solution), 1.0).max())

    def _unchecked(self, order: int, rescale: float, effect: np.ndarray) -> float:
        """All of Λ's part, with what the theory leaves out of it."""
        question = self.references.question
        model = self.references.model
        moving = self._theory.solution - model.uniform(model.mean_field)
        moving += model.uniform(model.background)
        # The theory has no part of Λ in the third-order term, each of whose waves may change.
        left_out = order * self._paired(rescale) * self._size(moving) if order > 2 else 0.0
        if isinstance(question, NumberQuestion) and not self._real.lattice.uniform:
            # A coefficient that varies may carry it to the number from any mode.
            return left_out + question.number.norm * float(np.linalg.norm(effect, axis=1).max())
        return left_out + self._size(effect)

    def _paired(self, rescale: float) -> float:
        """A bound on the share of any wave that turns into pairs of the grid's waves."""
        lattice = self._real.lattice
        clock = clock_of(self.references.model)
        triples = (t.couplings for t in frozen(lattice).templates if len(t.fields) == 3)
        largest = max((max(map(abs, couplings)) for couplings in triples), default=0.0)
        rate = max(largest, uniform_coupling(lattice)) / rescale
        return min(1.0, (rate * clock.dt * clock.interval) ** 2)

    def _short_waves(self, order: int) -> float:
        """A bound on the answer's error from the real grid's waves that the sample lacks."""
        model = self.references.model
        clock = clock_of(model)
        seed = max(self._sample.lost, SHORT_WAVES if clock.readouts > 1 else 0)
        if not seed or model.case.grid.steps == self._real.case.grid.steps:
            return 0.0
        solution = self._theory.solution
        peaks = abs(solution).reshape(len(solution), -1, model.cells).max(axis=(0, 2))
        angle = turning_rate(self._real.lattice, peaks) * clock.dt * clock.interval
        share = seed * _turning_error(angle, order, clock.readouts)
        question = self.references.question
        if isinstance(question, NumberQuestion):
            return share * question.number.norm * float(np.linalg.norm(solution[0]))
        return share

    def _answer(self, order: int, rescale: float) -> Reference:
        smooth = self._smooth_answer(order, rescale)
        short = self._short_waves(order)
        doubt = smooth.doubt
        if short > smooth.uncertainty:
            doubt = "the fields have faint short waves, which the truncation may amplify."
            if clock_of(self._real).readouts > 1:
                doubt = (
                    "each re-encoding may amplify the grid's shortest waves, until the run "
                    "diverges. Shorten time.dt, or set kvn.protocol: coherent."
                )
        return Reference(smooth.answer, smooth.uncertainty + short, doubt)

    def _smooth_answer(self, order: int, rescale: float) -> Reference:
        """The answer from the waves that the sample holds."""
        question = self.references.question
        with doing("predicting the error"):
            states = self._theory.run(order, rescale)
            effect = states - self._theory.run(order, LARGE)
            if not effect.any() or self._is_exact(order):
                doubt = "the parts of the order and of Λ cancel too nearly to be predicted."
                return Reference(question.answer(states), QUADRATURE * self._size(effect), doubt)
            if order not in self._corrections:
                self._corrections[order] = self._checks(order)
        if not self._corrections[order]:
            doubt = (
                "Λ's part is only roughly predicted here, and no run is quick enough to check it."
            )
            return Reference(
                question.answer(states), self._unchecked(order, rescale, effect), doubt
            )
        coarse, fine = (_rms(effect) * correction for correction in self._corrections[order])
        uncertainty = QUADRATURE * self._size(effect + fine) + SAFETY * self._size(fine - coarse)
        if order > 2:  # the pairs act on each other, which checks at a large Λ do not show
            uncertainty += self._paired(rescale) * self._size(effect + fine)
        doubt = "Λ's part is only roughly predicted here, as runs on two small grids show."
        return Reference(question.answer(states + fine), uncertainty, doubt)
