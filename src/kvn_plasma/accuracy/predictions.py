"""A circuit's answer on a grid that is too large to run, with the uncertainty of that prediction.

At Λ = ∞, order m gives just the first m terms of the solution's series in its initial amplitude.
`theory.py` solves for those on a sample, which is the same fields on a few cells, and adds
*Λ's part*, answer(Λ) − answer(∞).

For a coherent run at m = 2 with uniform coefficients, that part lacks only the error of a
quadrature. Otherwise a *check* corrects it, from runs of `expm` on two small grids. Then

    uncertainty = QUADRATURE_SHARE·|Λ's part| + SAFETY·|the difference of the two corrections|,

plus bounds on what the theory leaves out. These bounds are estimates, which the tests and the audit
hold to real runs, and are not proved. An uncertainty has the observable's units, or for fields is
relative to their size. Its *doubt* is shown to the user only if it turns out too large.

Three grids occur. `_real` is the user's. `_sample` is the fewest cells that resolve the start.
`references.model` is the theory's own, which is the sample refined to resolve the whole run.
"""

from functools import cached_property
from math import ceil, factorial

import numpy as np

from kvn_plasma.accuracy.answers import AnswerSource
from kvn_plasma.accuracy.question import NumberQuestion
from kvn_plasma.accuracy.references import Reference, References
from kvn_plasma.accuracy.runs import DivergedError, clock_of, planned, planning_seconds, run_states
from kvn_plasma.accuracy.theory import INFINITE_RESCALE, Theory, resolved_theory
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.core import fourier
from kvn_plasma.core.symbols import made_uniform, turning_rate, uniform_coupling
from kvn_plasma.models import Model
from kvn_plasma.models.sample import Sample, finest_points
from kvn_plasma.models.templates import largest_quadratic_coupling
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The share of Λ's part that the theory may miss even where it is exact, since it sums over a
#: sample of the grid's waves.
QUADRATURE_SHARE = 0.15
#: The two grids of a check, in multiples of the sample's points. The first pair that is quick
#: enough is taken.
CHECKS = ((2, 4), (1.5, 2.5), (1, 1.5))
#: A check makes this many runs: one at a finite Λ and one at a huge Λ, on each grid.
RUNS_PER_CHECK = 4
#: A check's Λ is this many times the nonlinear rate at |x| = 1 times the duration. Λ's part is then
#: a percent or less.
CHECKED_RESCALE = 10
#: A Λ this many times larger leaves 1e-8 of that part, and stands for ∞ in a run.
TO_INFINITY = 1e4
#: The finer grid's correction is taken to be off, on the real grid, by this many times the
#: difference between the two grids' corrections.
SAFETY = 2
#: Fields vary along an axis if they do so by more than this share of their size.
VARIATION_ROUNDING = 1e-12
#: The least share of the fields that re-encoding is taken to put into the grid's shortest waves.
SHORT_WAVES = 1e-8


def _rms(states: np.ndarray) -> float:
    return float(np.sqrt(np.square(states).mean()))


def _turning_error(angle: float, order: int, encodings: int) -> float:
    """Bound the error in a wave of size 1, which turns by an `angle` θ after each encoding.

    The wave itself is one of the m particles, and each power of θ takes one more, from the flow
    that carries it. So order m keeps the Taylor series of exp(iθ) to degree m − 1, whose modulus
    may be far above 1. Then n `encodings` may grow the wave by G = max(modulus, 1)^n, and the error
    is at most min(G + 1, G·n·θ^m/m!).
    """
    kept = sum((1j * angle) ** k / factorial(k) for k in range(order))
    remainders = encodings * angle**order / factorial(order)
    with np.errstate(over="ignore"):
        growth = np.float64(max(abs(kept), 1)) ** encodings
        # The first bound is |computed| + |true|. The second sums the Taylor remainders, each grown.
        return float(min(growth + 1, growth * remainders))


class Predictions(AnswerSource):
    """Answers from the theory. They are on the sample's points, and so are their `references`.

    Args:
        model: The model on its real grid, with the fixed time steps of `runs.as_judged`.
        truth: Its solutions without a grid.
        allowance: What the work is charged to.

    Raises:
        OverAllowanceError: If no sample resolves the fields, or the theory cannot be solved on it.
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
            self._theory = resolved_theory(sample.model, model, allowance)
            references = References(self._theory.model, truth, allowance, self._theory.solution)
        super().__init__(references, allowance)

    def _answer(self, order: int, rescale: float) -> Reference:
        smooth = self._smooth_answer(order, rescale)
        short_waves = self._short_wave_error(order)
        doubt = self._short_wave_doubt if short_waves > smooth.uncertainty else smooth.doubt
        return Reference(smooth.answer, smooth.uncertainty + short_waves, doubt)

    def _smooth_answer(self, order: int, rescale: float) -> Reference:
        """Predict the answer from the waves that the sample holds."""
        question = self.references.question
        with doing("predicting the error"):
            states = self._theory.run(order, rescale)
            effect = states - self._theory.run(order, INFINITE_RESCALE)  # Λ's part
            if not effect.any() or self._is_exact(order):
                uncertainty = QUADRATURE_SHARE * self._moves_answer_by(effect)
                doubt = "the parts of the order and of Λ cancel too nearly to be predicted."
                return Reference(question.answer(states), uncertainty, doubt)
            if order not in self._corrections:
                self._corrections[order] = self._checks(order)

        if not self._corrections[order]:
            uncertainty = self._unchecked_uncertainty(order, rescale, effect)
            doubt = (
                "Λ's part is only roughly predicted here, and no run is quick enough to check it."
            )
            return Reference(question.answer(states), uncertainty, doubt)

        coarse, fine = (_rms(effect) * correction for correction in self._corrections[order])
        corrected_part = self._moves_answer_by(effect + fine)
        disagreement = self._moves_answer_by(fine - coarse)
        uncertainty = QUADRATURE_SHARE * corrected_part + SAFETY * disagreement
        # From m = 3, the pairs that a finite Λ creates also act on other waves. That is of the
        # order 1/Λ⁴, so the checks, which are made at a large Λ, do not show it.
        if order > 2:
            uncertainty += self._paired_share(rescale) * corrected_part
        doubt = "Λ's part is only roughly predicted here, as runs on two small grids show."
        return Reference(question.answer(states + fine), uncertainty, doubt)

    def _is_exact(self, order: int) -> bool:
        coherent = self._real.case.kvn.protocol == "coherent"
        return order == 2 and coherent and self._real.lattice.uniform

    def _moves_answer_by(self, change: np.ndarray) -> float:
        """Measure the most that a `change` of the variables moves the answer, at any time."""
        question = self.references.question
        solution = self._theory.solution
        moved = question.answer(solution + change)
        distances = question.distances(moved, question.answer(solution), size=1.0)
        return float(distances.max())

    # The check by runs on two small grids.

    def _checks(self, order: int) -> list[np.ndarray]:
        """Find the `_correction` on a coarse and a fine grid, or on none if there is no room."""
        allowance = self._allowance.part(self._allowance.left / 2)
        for factors in CHECKS:
            try:
                coarse, fine = (self._model_to_check(order, factor) for factor in factors)
                cost = planned(fine, "expm", allowance).cost
                allowance.require(RUNS_PER_CHECK * cost.seconds, cost.memory)
                return [self._correction(model, allowance) for model in (coarse, fine)]
            except (OverAllowanceError, DivergedError):
                continue
        return []

    @cached_property
    def _varying_axes(self) -> np.ndarray:
        """Whether the solution varies along each axis."""
        shape = self.references.model.shape
        fields = self._theory.solution.reshape(-1, *shape)
        spreads = [np.ptp(fields, axis=axis + 1).max() for axis in range(len(shape))]
        return np.array(spreads) > VARIATION_ROUNDING * abs(fields).max()

    def _model_to_check(self, order: int, factor: float) -> Model:
        """Put the sample on `factor` times its points, but on none finer than the real grid's."""
        sample = self._sample.model
        refined = [ceil(factor * points) for points in sample.shape]
        wanted = np.where(self._varying_axes, refined, sample.shape)
        points = np.minimum(wanted, finest_points(sample, self._real))
        finer = sample.on_grid(points.astype(int).tolist())
        strength = finer.system.nonlinear_rate(1.0) * clock_of(sample).duration
        rescale = CHECKED_RESCALE * (strength or 1)
        return finer.replaced(kvn={"order": order, "rescale": rescale})

    def _correction(self, model: Model, allowance: Allowance) -> np.ndarray:
        """Find what the theory misses of Λ's part on the small grid of a `model`.

        Returns:
            (measured − predicted)/RMS(predicted) of that part, on the sample's points, over
            (saved step, variable).
        """
        order = model.case.kvn.order
        rescale = float(model.case.kvn.rescale)
        theory = Theory(model, model, allowance)
        predicted = theory.run(order, rescale) - theory.run(order, INFINITE_RESCALE)

        huge_rescale = model.replaced(kvn={"rescale": TO_INFINITY * rescale})
        at_infinity = run_states(huge_rescale, "expm", allowance)
        measured = run_states(model, "expm", allowance) - at_infinity

        missed = measured - predicted
        spectra = fourier.spectra_of(missed.reshape(-1, *model.shape))
        on_sample = fourier.values(spectra, self.references.model.shape)
        return on_sample.reshape(len(missed), -1) / (_rms(predicted) or 1)

    # Bounds on what is neither predicted nor checked.

    def _unchecked_uncertainty(self, order: int, rescale: float, effect: np.ndarray) -> float:
        """Count all of Λ's part, `effect`, as uncertain, with what the theory leaves out of it."""
        question = self.references.question
        model = self.references.model
        left_out = 0.0
        if order > 2:
            # The theory leaves Λ's part out of the third-order term. Each of its m waves may lose
            # the `_paired_share`, so the bound is m·share·(what the waves add to the answer). The
            # waves are the fields, variables + background, without their conserved mean.
            moving = self._theory.solution - model.uniform(model.mean_field)
            moving += model.uniform(model.background)
            left_out = order * self._paired_share(rescale) * self._moves_answer_by(moving)
        if isinstance(question, NumberQuestion) and not self._real.lattice.uniform:
            # A coefficient that varies may carry Λ's part to the number from any mode.
            largest_effect = float(np.linalg.norm(effect, axis=1).max())
            return left_out + question.number.norm * largest_effect
        return left_out + self._moves_answer_by(effect)

    def _paired_share(self, rescale: float) -> float:
        """Bound the share of any wave that turns into pairs of the grid's waves.

        It is (g·t/Λ)², up to 1, for the quadratic coupling g and the time t between two encodings.
        """
        lattice = self._real.lattice
        clock = clock_of(self.references.model)
        coupling = max(largest_quadratic_coupling(made_uniform(lattice)), uniform_coupling(lattice))
        amplitude = coupling / rescale * clock.dt * clock.interval
        return min(1.0, amplitude**2)

    @property
    def _short_wave_doubt(self) -> str:
        if clock_of(self._real).readouts > 1:
            return (
                "each re-encoding may amplify the grid's shortest waves, until the run "
                "diverges. Shorten time.dt, or set kvn.protocol: coherent."
            )
        return "the fields have faint short waves, which the algorithm may amplify."

    def _short_wave_error(self, order: int) -> float:
        """Bound the answer's error from those waves of the real grid that the sample lacks.

        They start as a share `seed` of the fields, and `_turning_error` bounds how wrong they get.
        """
        model = self.references.model
        clock = clock_of(model)
        seed = self._sample.lost
        if clock.readouts > 1:
            seed = max(seed, SHORT_WAVES)
        lacks_none = model.case.grid.steps == self._real.case.grid.steps
        if not seed or lacks_none:
            return 0.0
        solution = self._theory.solution
        by_field = abs(solution).reshape(len(solution), -1, model.cells)
        field_peaks = by_field.max(axis=(0, 2))
        angle = turning_rate(self._real.lattice, field_peaks) * clock.dt * clock.interval
        share = seed * _turning_error(angle, order, clock.readouts)
        question = self.references.question
        if isinstance(question, NumberQuestion):
            return share * question.number.norm * float(np.linalg.norm(solution[0]))
        return share
