"""Polynomial equations in a periodic box, solved by a pseudo-spectral method to one tolerance.

Products are taken on enough points that nothing aliases. The linear waves are solved in closed
form, so that dispersive terms are not stiff, and SciPy's DOP853 steps the rest. Modes are added
whenever a step would lose too much beyond the last one. The steps do not depend on the times that
are asked for.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.integrate import DOP853

from kvn_plasma.core import fourier
from kvn_plasma.core.fourier import Modes
from kvn_plasma.core.galerkin import Galerkin, Products, Terms
from kvn_plasma.core.polynomial import Polynomial, substituted
from kvn_plasma.errors import KvnError
from kvn_plasma.support.progress import progress
from kvn_plasma.support.work import Allowance, OverAllowanceError

#: The most Fourier modes on one axis, and in all.
MOST_ON_AXIS = 2**13
MOST_MODES = 2**18
#: The fewest modes an axis on which the start is looked at.
FEWEST_SEEN = 5
#: In tolerances: what the start may lose beyond the last mode, and what a step may. The second is
#: well above the stepper's own noise in the last modes, which would add modes for ever.
START_LOSS = 100
STEP_LOSS = 10
#: A share of a field's norm that the rounding of its formula and of a transform stays below.
ROUNDING = 1e-14
#: The number is looked at after each of so many even parts of the run. A prime, so that the looks
#: do not fall in step with a whole number of periods.
GLIMPSES = 127
#: The work of starting on other modes, of sampling the start, and of each value in a sample.
SETUP_SECONDS = 1e-3
SAMPLE_SECONDS = 3e-3
VALUE_SECONDS = 6e-8
#: From this odd number of points on, a transform leaves the cache, and takes so many times longer.
LONG_AXIS = 2**16
LONG_AXIS_FACTOR = 5


class NotConvergedError(KvnError):
    """The solution is not smooth enough for the modes that are allowed."""


class TooSlowError(NotConvergedError):
    """The solution would take more work than is allowed."""


class Continuum(NamedTuple):
    """Equations in a box, which has no axes if they are ordinary."""

    equations: Mapping[str, Polynomial]
    lengths: tuple[float, ...]
    #: They make the fields comparable: the sum of their squares is then about conserved.
    scales: np.ndarray
    #: The initial fields and the fixed profiles by name, on so many points an axis.
    sample: Callable[[tuple[int, ...]], Mapping[str, np.ndarray]]
    #: Points an axis that see every feature of those.
    sight: tuple[int, ...]
    #: The number that is asked for, if any, from spectra over (time, field, *modes).
    number: Callable[[np.ndarray], np.ndarray] | None = None


class Solution(NamedTuple):
    """One run, on its own modes. Ordinary equations are those of one cell."""

    #: The fields, and then the profiles.
    names: list[str]
    lengths: tuple[float, ...]
    #: Over (time, field, *modes).
    spectra: np.ndarray
    profiles: np.ndarray
    #: The number at even times from the start to the end. Empty if none is asked for.
    glimpses: np.ndarray
    #: The RMS of the scaled fields' variation, or of their motion if that is larger.
    size: float
    #: The RMS of a change in the scaled fields that this run may have missed altogether.
    resolution: float

    @property
    def points(self) -> tuple[int, ...]:
        """On each axis, as many as hold its modes."""
        return _points(fourier.modes_of(self.spectra[0]))

    def values(self, outputs: Sequence[Polynomial], shape: tuple[int, ...]) -> np.ndarray:
        """Polynomials in the fields and profiles on a grid, over (output, time, *shape)."""
        products = Products(outputs, self.names)
        profiles = np.broadcast_to(self.profiles, (len(self.spectra), *self.profiles.shape))
        rows = np.concatenate([self.spectra, profiles], axis=1)[:, products.rows]
        slopes = products.slopes(fourier.modes_of(self.spectra[0]), self.lengths)
        factors = np.stack([fourier.values(row * slopes, shape or (1,)) for row in rows], axis=1)
        return products(factors).reshape(len(outputs), len(rows), *shape)


def _points(modes: Modes) -> tuple[int, ...]:
    return tuple(2 * k + 1 for k in modes)


def _shown(modes: Modes) -> str:
    return " × ".join(map(str, _points(modes)))


def _more(modes: Modes, axes: np.ndarray) -> Modes:
    return tuple(k + k // 2 + 1 if grow else k for k, grow in zip(modes, axes, strict=True))


def _require_few(modes: Modes, failure: str) -> None:
    if 2 * max(modes) > MOST_ON_AXIS or prod(_points(modes)) > MOST_MODES:
        raise NotConvergedError(f"spectral does not converge: {failure}")


class Solver:
    """Runs of one continuum. Each starts from what the earlier ones have learnt of its size."""

    def __init__(self, continuum: Continuum, allowance: Allowance) -> None:
        self.allowance = allowance
        self._continuum = continuum
        self._lengths = continuum.lengths or (1.0,)
        self._count = len(continuum.equations)
        self._samples: dict[Modes, np.ndarray] = {}
        self._seen = tuple(max(n // 2, FEWEST_SEEN) for n in continuum.sight) or (0,)
        self._names = list(continuum.equations)
        first = self._sampled(self._seen)
        waves = fourier.varying(first)
        # As a coefficient, a constant profile leaves its terms linear.
        constants = {
            name: float(mean.real)
            for name, mean, wave in zip(
                self._names, fourier.coefficient(first, [0] * len(self._seen)), waves, strict=True
            )
            if name not in continuum.equations and not wave.any()
        }
        equations = {f: substituted(rate, constants) for f, rate in continuum.equations.items()}
        self._terms = Terms(equations, self._names, continuum.scales, self._lengths)
        # Without the means, since a strong one may only steer the rest.
        whole = self._norm(first)
        variation = self._norm(waves)
        self._size = variation if variation > 10 * ROUNDING * whole else whole or 1.0

    def _norm(self, spectra: np.ndarray) -> float:
        """The RMS of the scaled fields."""
        return float(np.linalg.norm(self._continuum.scales * fourier.norms(spectra[: self._count])))

    def _spend(self, seconds: float, ahead: float = 0, where: str = "") -> None:
        try:
            self.allowance.require(seconds + ahead)
        except OverAllowanceError:
            reason = (
                f"spectral would take more work than is allowed{where}. {self.allowance.remedy}"
            )
            raise TooSlowError(reason.strip()) from None
        self.allowance.charge(seconds)

    def _sampled(self, modes: Modes) -> np.ndarray:
        """The spectra of the initial fields and the profiles, from points that hold these modes."""
        if modes not in self._samples:
            points = _points(modes)
            each = VALUE_SECONDS * (1 if max(points) < LONG_AXIS else LONG_AXIS_FACTOR)
            self._spend(SAMPLE_SECONDS + each * len(self._names) * prod(points))
            given = self._continuum.sample(points if self._continuum.lengths else ())
            self._names += [name for name in given if name not in self._names]
            values = np.stack([np.broadcast_to(given[name], points) for name in self._names])
            self._samples[modes] = fourier.spectra_of(values)
        return self._samples[modes]

    def _start(self, tolerance: float) -> tuple[np.ndarray, float]:
        """The spectra on the fewest modes that hold them, and the share that is lost."""
        axes = np.diag(np.array(self._seen) > 0)
        while True:
            spectra = self._sampled(self._seen)
            norms = fourier.norms(spectra)
            sizes = np.r_[self._size / self._continuum.scales, norms[self._count :]] + 1e-300
            allowed = START_LOSS * tolerance * sizes + ROUNDING * norms + 1e-300
            # What a sample misses or aliases, another one shows.
            misses = np.zeros((len(axes), len(spectra)))
            for miss, axis in zip(misses, axes, strict=True):
                finer = _more(self._seen, axis)
                miss[:] = fourier.norms(self._sampled(finer) - fourier.resized(spectra, finer))
            coarse = (misses > allowed).any(axis=1)
            start = fourier.trimmed(spectra, allowed)
            dropped = fourier.norms(spectra - fourier.resized(start, self._seen))
            lost = misses.max(axis=0) + dropped
            name = self._names[(lost / allowed).argmax()]
            needed = _more(self._seen, coarse) if coarse.any() else fourier.modes_of(start)
            _require_few(
                needed,
                f"{name} is not resolved at the start by {MOST_ON_AXIS:,} points an axis, or "
                f"{MOST_MODES:,} in all. It has a narrow feature, a jump or a corner, perhaps at "
                "the boundary. Make it smooth and periodic.",
            )
            if not coarse.any():
                return start, float((lost / sizes).max())
            self._seen = needed

    def _steps(
        self, start: np.ndarray, end: float, tolerance: float
    ) -> Iterator[tuple[DOP853, Galerkin]]:
        """Yield the stepper after each step that is kept, with the equations on its modes."""
        initial, profiles = np.split(start, [self._count])
        spectra = initial
        modes = first_modes = fourier.modes_of(start)
        time = 0.0
        step = None
        while time < end:
            system = Galerkin(self._terms, profiles, modes)
            self._spend(SETUP_SECONDS + 10 * system.seconds)
            steep = any(k > 8 * max(n, 16) for k, n in zip(modes, first_modes, strict=True))
            where = (
                f": by t = {time:.3g} it needs {_shown(modes)} points, as near a shock or a jump"
            )
            origin = fourier.resized(initial, modes)
            y = system.variables(time, spectra)
            allowed = tolerance * self._size
            # SciPy's norm is a root mean square.
            accuracy = {"rtol": 3e-14, "atol": allowed / np.sqrt(y.size)}
            first_step = step and min(step, end - time)
            stepper = DOP853(system.rhs, time, y, end, first_step=first_step, **accuracy)
            calls = 0
            spill = system.spill(fourier.resized(spectra, modes))
            for taken in itertools.count():
                if stepper.step():
                    raise NotConvergedError(
                        f"spectral does not converge: the solution blows up near t = {time:.3g}. "
                        "End the run before that."
                    )
                ahead = 0.0
                if step and taken > 3 and 0.9 * step < stepper.t - time < 1.1 * step:
                    ahead = 6 * (end - time) / step  # half the calls, once the step has settled
                work = (stepper.nfev - calls + 2) * system.seconds
                self._spend(work, ahead * system.seconds, where if steep else "")
                calls = stepper.nfev
                step = stepper.t - time
                (reached,) = system.spectra(np.array([stepper.t]), stepper.y)
                # At either end of a long step, the terms may happen to be 0.
                spill_before = spill
                spill = system.spill(reached)
                spills = step * np.maximum(spill, spill_before) > STEP_LOSS * allowed
                if spills.any():
                    failure = (
                        f"near t = {time:.3g} the solution is too steep for {_shown(modes)} points,"
                        " as in a shock or a breaking wave. Lower the amplitude, or end the run "
                        "before that."
                    )
                    modes = _more(modes, spills)
                    _require_few(modes, failure)
                    break
                yield stepper, system
                time = stepper.t
                spectra = reached
                self._size = max(self._size, self._norm(reached - origin))
                if time >= end or tolerance * self._size > 10 * allowed:
                    break

    def run(self, times: np.ndarray, tolerance: float) -> Solution:
        """At ascending `times` from 0, with this error in a step, as a share of the size."""
        number = self._continuum.number
        start, lost = self._start(tolerance)
        initial, profiles = np.split(start, [self._count])
        looks = np.linspace(0, times[-1], GLIMPSES + 1) if number else times[:1]
        saved = [initial]
        glimpses = list(number(initial[None])) if number else [0]
        shown = progress(f"spectral, to {tolerance:.0e} a step", len(times) - 1)
        with shown as update, np.errstate(over="ignore", invalid="ignore"):
            for stepper, system in self._steps(start, times[-1], tolerance):
                due = times[len(saved) : np.searchsorted(times, stepper.t, "right")]
                seen = looks[len(glimpses) : np.searchsorted(looks, stepper.t, "right")]
                if len(due) or len(seen):
                    both = np.r_[due, seen]
                    spectra = system.spectra(both, stepper.dense_output()(both))
                    saved += list(spectra[: len(due)].copy())
                    update(len(due))
                    if number and len(seen):
                        glimpses += list(number(spectra[len(due) :]))
        modes = fourier.modes_of(saved[-1])
        return Solution(
            self._names,
            self._lengths,
            np.stack([fourier.resized(spectra, modes) for spectra in saved]),
            fourier.resized(profiles, modes),
            np.array(glimpses if number else []),
            self._size,
            (STEP_LOSS * tolerance + lost) * self._size,
        )
