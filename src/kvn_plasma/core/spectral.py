"""Solves polynomial equations in a periodic box, by a pseudo-spectral method to one tolerance.

Products are taken on enough points that nothing aliases, and the linear waves are solved in closed
form, so that dispersive terms are not stiff: galerkin.py has those equations. SciPy's DOP853, an
adaptive Runge-Kutta method of order 8, steps the rest. Modes are added whenever a step would lose
too much beyond the last one. The steps do not depend on the times that are asked for.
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

#: The most Fourier modes on one axis.
MOST_ON_AXIS = 2**13
#: The most Fourier modes in all.
MOST_MODES = 2**18
#: On each axis, the start is sampled up to at least this mode.
FEWEST_SAMPLED = 5
#: What the start may lose beyond the last mode, in tolerances.
START_LOSS = 100
#: What a step may lose there, in tolerances. It is well above the stepper's own noise in the last
#: modes, which would add modes for ever.
STEP_LOSS = 10
#: A share of a field's norm that the rounding of its formula and of a transform stays below.
FIELD_ROUNDING = 1e-14
#: The start counts as uniform if its variation is at most this many times that rounding.
UNIFORM_ROUNDINGS = 10
#: Added to sizes that are divided by, since a field may be 0.
TINY = 1e-300
#: The relative tolerance of DOP853. It is near SciPy's least, so the absolute one rules.
RELATIVE_TOLERANCE = 3e-14
#: The stepper starts afresh, with a looser tolerance, once the solution's size has grown so much.
RESTART_GROWTH = 10
#: The observable is sampled, or *glimpsed*, after each of so many equal parts of the run. It is a
#: prime, so that the samples do not fall in step with an oscillation.
GLIMPSES = 127

#: A refusal blames a shock if an axis has over this many times the modes that it started with.
STEEP_GROWTH = 8
#: In that comparison the start counts as having at least this highest mode.
STEEP_LEAST_MODE = 16
#: The steps that a stepper takes before the work still ahead is predicted from their length.
SETTLING_STEPS = 4
#: A step's length has settled if it is within this share of the one before.
SETTLED_SHARE = 0.1
#: The calls of the equations that each step still ahead is sure to take: half of DOP853's.
SURE_CALLS_PER_STEP = 6
#: The calls that are counted for each step besides the stepper's own.
EXTRA_CALLS_PER_STEP = 2
#: The seconds that starting on other modes takes, however few they are.
SETUP_SECONDS = 1e-3
#: What it takes besides, in calls of the equations.
SETUP_CALLS = 10
#: The seconds that sampling the start takes, however few the points.
SAMPLE_SECONDS = 3e-3
#: The seconds that it takes besides, for each value.
VALUE_SECONDS = 6e-8
#: On an odd number of points that is at least this, a transform leaves the cache.
LONG_AXIS = 2**16
#: Each value then takes this many times longer.
LONG_AXIS_FACTOR = 5


class NotConvergedError(KvnError):
    """The solution is not smooth enough for the modes that are allowed."""


class TooSlowError(NotConvergedError):
    """The solution would take more work than is allowed."""


class Continuum(NamedTuple):
    """An initial value problem in a periodic box, with no grid."""

    #: The rate of change of each field, by the field's name.
    equations: Mapping[str, Polynomial]
    #: The box's length on each axis. Ordinary equations have no axes.
    lengths: tuple[float, ...]
    #: Factors that make the fields comparable: the sum of their squares is then about conserved.
    scales: np.ndarray
    #: Gives the initial fields and the fixed profiles by name, on so many points per axis.
    sample: Callable[[tuple[int, ...]], Mapping[str, np.ndarray]]
    #: The points on each axis that see every feature of those fields and profiles.
    sight: tuple[int, ...]
    #: Gives the case's observable, if it has one, from spectra over (time, field, *modes).
    number: Callable[[np.ndarray], np.ndarray] | None = None


class Solution(NamedTuple):
    """The result of one run, on its own modes. Ordinary equations are those of one cell."""

    #: The fields, and then the profiles.
    names: list[str]
    #: The box's length on each axis.
    lengths: tuple[float, ...]
    #: The fields' spectra, over (time, field, *modes).
    spectra: np.ndarray
    #: The profiles' spectra, over (profile, *modes).
    profiles: np.ndarray
    #: The observable at evenly spaced times from the start to the end. Empty if there is none.
    glimpses: np.ndarray
    #: The RMS of the scaled fields' variation, or of their motion if that is larger.
    size: float
    #: The RMS of a change in the scaled fields that this run may have missed altogether.
    resolution: float

    @property
    def points(self) -> tuple[int, ...]:
        """The fewest points on each axis that hold the solution's modes."""
        return _points(fourier.modes_of(self.spectra[0]))

    def values(self, outputs: Sequence[Polynomial], shape: tuple[int, ...]) -> np.ndarray:
        """Evaluate polynomials in the fields and the profiles on a grid.

        Args:
            outputs: The polynomials.
            shape: The grid's points on each axis, or () for ordinary equations.

        Returns:
            An array over (output, time, *shape).
        """
        products = Products(outputs, self.names)
        time_count = len(self.spectra)
        profiles = np.broadcast_to(self.profiles, (time_count, *self.profiles.shape))
        sources = np.concatenate([self.spectra, profiles], axis=1)[:, products.rows]
        derivatives = products.derivatives(fourier.modes_of(self.spectra[0]), self.lengths)
        points = shape or (1,)
        factors = np.stack(
            [fourier.values(spectra * derivatives, points) for spectra in sources], axis=1
        )
        return products(factors).reshape(len(outputs), time_count, *shape)


def _points(modes: Modes) -> tuple[int, ...]:
    """Return the fewest points on each axis that hold these modes."""
    return tuple(2 * k + 1 for k in modes)


def _points_text(modes: Modes) -> str:
    """Return those points for a message, as in "33 × 17"."""
    return " × ".join(map(str, _points(modes)))


def _more_modes(modes: Modes, axes: np.ndarray) -> Modes:
    """Return about half as many modes again on each axis where `axes` is true."""
    return tuple(k + k // 2 + 1 if grow else k for k, grow in zip(modes, axes, strict=True))


def _require_few(modes: Modes, failure: str) -> None:
    """Refuse more modes than are allowed, with `failure` as the reason."""
    if 2 * max(modes) > MOST_ON_AXIS or prod(_points(modes)) > MOST_MODES:
        raise NotConvergedError(f"spectral does not converge: {failure}")


def _refined(modes: Modes, axes: np.ndarray, time: float) -> Modes:
    """Return `_more_modes` for a solution that steepens at `time`, or refuse too many."""
    more = _more_modes(modes, axes)
    _require_few(
        more,
        f"near t = {time:.3g} the solution is too steep for {_points_text(modes)} points, as in a "
        "shock or a breaking wave. Lower the amplitude, or end the run before that.",
    )
    return more


def _steepness_clause(modes: Modes, first_modes: Modes, time: float) -> str:
    """Return a clause that blames a shock for the work if the modes have grown far, or else ""."""
    for highest, first in zip(modes, first_modes, strict=True):
        if highest > STEEP_GROWTH * max(first, STEEP_LEAST_MODE):
            points = _points_text(modes)
            return f": by t = {time:.3g} it needs {points} points, as near a shock or a jump"
    return ""


def _new_stepper(
    system: Galerkin, spectra: np.ndarray, time: float, end: float, step: float | None, error: float
) -> DOP853:
    """Start DOP853 from `spectra` at `time`, with any last `step` and this `error` in a step."""
    y = system.variables(time, spectra)
    return DOP853(
        system.rhs,
        time,
        y,
        end,
        first_step=min(step, end - time) if step else None,
        rtol=RELATIVE_TOLERANCE,
        atol=error / np.sqrt(y.size),  # SciPy's norm is a root mean square
    )


def _take_step(stepper: DOP853) -> None:
    """Make one step, or refuse a solution for which no step is short enough."""
    time = stepper.t
    failure = stepper.step()
    if failure:
        raise NotConvergedError(
            f"spectral does not converge: the solution blows up near t = {time:.3g}. "
            "End the run before that."
        )


def _calls_ahead(time_left: float, last_step: float | None, step: float) -> float:
    """Return the calls that the rest of a run is sure to take, or 0 until its step has settled."""
    if last_step and (1 - SETTLED_SHARE) * last_step < step < (1 + SETTLED_SHARE) * last_step:
        return SURE_CALLS_PER_STEP * time_left / last_step
    return 0.0


class Solver:
    """A solver of one problem. Each run starts from what the earlier ones have learnt of its size.

    Args:
        continuum: The problem.
        allowance: What all work is charged to.

    Raises:
        TooSlowError: If the allowance does not cover a first sample of the start.
    """

    def __init__(self, continuum: Continuum, allowance: Allowance) -> None:
        self._allowance = allowance
        self._continuum = continuum
        # Ordinary equations get one axis, with the mode 0 alone.
        self._lengths = continuum.lengths or (1.0,)
        self._sampled_modes = tuple(max(n // 2, FEWEST_SAMPLED) for n in continuum.sight) or (0,)
        self._field_count = len(continuum.equations)
        self._samples: dict[Modes, np.ndarray] = {}
        self._names = list(continuum.equations)

        start = self._sampled(self._sampled_modes)
        waves = fourier.varying(start)
        means = fourier.coefficient(start, [0] * len(self._sampled_modes))
        # As a coefficient, a constant profile leaves its terms linear.
        constants = {}
        for name, mean, wave in zip(self._names, means, waves, strict=True):
            if name not in continuum.equations and not wave.any():
                constants[name] = float(mean.real)
        equations = {
            field: substituted(rate, constants) for field, rate in continuum.equations.items()
        }
        self._terms = Terms(equations, self._names, continuum.scales, self._lengths)

        # Tolerances are relative to this size. It leaves out the means unless the start is uniform,
        # since a large mean, such as a guide field, would loosen the tolerance on the waves.
        whole = self._norm(start)
        variation = self._norm(waves)
        if variation > UNIFORM_ROUNDINGS * FIELD_ROUNDING * whole:
            self._size = variation
        else:
            self._size = whole or 1.0

    def _norm(self, spectra: np.ndarray) -> float:
        """Return the RMS of the scaled fields, without any profiles that follow them."""
        field_norms = fourier.norms(spectra[: self._field_count])
        return float(np.linalg.norm(self._continuum.scales * field_norms))

    def _spend(self, seconds: float, ahead: float = 0, why: str = "") -> None:
        """Charge `seconds`, or refuse with the clause `why` unless the work `ahead` fits too."""
        try:
            self._allowance.require(seconds + ahead)
        except OverAllowanceError:
            reason = f"spectral would take more work than is allowed{why}. {self._allowance.remedy}"
            raise TooSlowError(reason.strip()) from None
        self._allowance.charge(seconds)

    def _sampled(self, modes: Modes) -> np.ndarray:
        """Return the spectra of the initial fields and the profiles, sampled on these modes."""
        if modes not in self._samples:
            points = _points(modes)
            value_seconds = VALUE_SECONDS
            if max(points) >= LONG_AXIS:
                value_seconds *= LONG_AXIS_FACTOR
            self._spend(SAMPLE_SECONDS + value_seconds * len(self._names) * prod(points))
            given = self._continuum.sample(points if self._continuum.lengths else ())
            self._names += [name for name in given if name not in self._names]
            values = np.stack([np.broadcast_to(given[name], points) for name in self._names])
            self._samples[modes] = fourier.spectra_of(values)
        return self._samples[modes]

    def _misses(self, spectra: np.ndarray) -> np.ndarray:
        """Return the RMS that a sample misses or aliases, over (axis, field or profile).

        Another sample, with more modes on that one axis, shows it.
        """
        modes = self._sampled_modes
        # Row i is a mask for axis i alone. The dummy axis of ordinary equations is never refined.
        single_axes = np.diag(np.array(modes) > 0)
        misses = np.zeros((len(modes), len(spectra)))
        for axis, single_axis in enumerate(single_axes):
            finer = _more_modes(modes, single_axis)
            misses[axis] = fourier.norms(self._sampled(finer) - fourier.resized(spectra, finer))
        return misses

    def _start(self, tolerance: float) -> tuple[np.ndarray, float]:
        """Return the start's spectra on the fewest modes that hold them, and the share lost."""
        while True:
            spectra = self._sampled(self._sampled_modes)
            norms = fourier.norms(spectra)
            field_sizes = self._size / self._continuum.scales
            profile_sizes = norms[self._field_count :]
            sizes = np.r_[field_sizes, profile_sizes] + TINY
            allowed = START_LOSS * tolerance * sizes + FIELD_ROUNDING * norms + TINY

            misses = self._misses(spectra)
            too_coarse = (misses > allowed).any(axis=1)
            start = fourier.trimmed(spectra, allowed)
            dropped = fourier.norms(spectra - fourier.resized(start, self._sampled_modes))
            lost = misses.max(axis=0) + dropped

            if too_coarse.any():
                needed = _more_modes(self._sampled_modes, too_coarse)
            else:
                needed = fourier.modes_of(start)
            worst = self._names[(lost / allowed).argmax()]
            _require_few(
                needed,
                f"{worst} is not resolved at the start by {MOST_ON_AXIS:,} points an axis, or "
                f"{MOST_MODES:,} in all. It has a narrow feature, a jump or a corner, perhaps at "
                "the boundary. Make it smooth and periodic.",
            )
            if not too_coarse.any():
                return start, float((lost / sizes).max())
            self._sampled_modes = needed

    def _steps(
        self, start: np.ndarray, end: float, tolerance: float
    ) -> Iterator[tuple[DOP853, Galerkin]]:
        """Yield the stepper after each step that is kept, with the equations on its modes.

        The outer loop starts a new stepper whenever the modes or the tolerance must change.
        """
        initial, profiles = np.split(start, [self._field_count])
        spectra = initial
        first_modes = fourier.modes_of(start)
        modes = first_modes
        time = 0.0
        step = None
        while time < end:
            system = Galerkin(self._terms, profiles, modes)
            self._spend(SETUP_SECONDS + SETUP_CALLS * system.seconds)
            why_slow = _steepness_clause(modes, first_modes, time)
            origin = fourier.resized(initial, modes)
            allowed = tolerance * self._size
            stepper = _new_stepper(system, spectra, time, end, step, allowed)
            calls_charged = 0
            spill = system.spill(fourier.resized(spectra, modes))
            for taken in itertools.count():
                _take_step(stepper)
                last_step = step
                step = stepper.t - time
                calls = stepper.nfev - calls_charged + EXTRA_CALLS_PER_STEP
                ahead = _calls_ahead(end - time, last_step, step) if taken >= SETTLING_STEPS else 0
                self._spend(calls * system.seconds, ahead * system.seconds, why_slow)
                calls_charged = stepper.nfev

                (reached,) = system.spectra(np.array([stepper.t]), stepper.y)
                # The spill may happen to be 0 at one end of a long step, so both ends are used.
                spill_before = spill
                spill = system.spill(reached)
                spilling_axes = step * np.maximum(spill, spill_before) > STEP_LOSS * allowed
                if spilling_axes.any():
                    modes = _refined(modes, spilling_axes, time)
                    break  # the step is taken again

                yield stepper, system
                time = stepper.t
                spectra = reached
                self._size = max(self._size, self._norm(reached - origin))
                if time >= end or tolerance * self._size > RESTART_GROWTH * allowed:
                    break

    def run(
        self, times: np.ndarray, tolerance: float, allowance: Allowance | None = None
    ) -> Solution:
        """Solve the problem once.

        Args:
            times: The ascending times at which the fields are saved, from 0.
            tolerance: The error of one step, as a share of the solution's size.
            allowance: What work is charged to from now on, if that changes.

        Returns:
            The solution at those times.

        Raises:
            NotConvergedError: If the solution needs more modes than are allowed, or blows up.
            TooSlowError: If it would take more work than is left of the allowance.
        """
        self._allowance = allowance or self._allowance
        number = self._continuum.number
        start, lost = self._start(tolerance)
        initial, profiles = np.split(start, [self._field_count])
        saved = [initial]
        glimpse_times = np.empty(0)
        glimpses = []
        if number:
            glimpse_times = np.linspace(0, times[-1], GLIMPSES + 1)
            glimpses = list(number(initial[None]))
        shown = progress(f"spectral, to {tolerance:.0e} a step", len(times) - 1)
        with shown as update, np.errstate(over="ignore", invalid="ignore"):
            for stepper, system in self._steps(start, times[-1], tolerance):
                to_save = _due(times, len(saved), stepper.t)
                to_glimpse = _due(glimpse_times, len(glimpses), stepper.t)
                if len(to_save) or len(to_glimpse):
                    both = np.r_[to_save, to_glimpse]
                    spectra = system.spectra(both, stepper.dense_output()(both))
                    saved += list(spectra[: len(to_save)].copy())
                    update(len(to_save))
                    if number and len(to_glimpse):
                        glimpses += list(number(spectra[len(to_save) :]))
        modes = fourier.modes_of(saved[-1])
        return Solution(
            names=self._names,
            lengths=self._lengths,
            spectra=np.stack([fourier.resized(spectra, modes) for spectra in saved]),
            profiles=fourier.resized(profiles, modes),
            glimpses=np.array(glimpses),
            size=self._size,
            resolution=(STEP_LOSS * tolerance + lost) * self._size,
        )


def _due(times: np.ndarray, done: int, now: float) -> np.ndarray:
    """Return the ascending `times` up to and including `now`, but for the first `done` of them."""
    return times[done : np.searchsorted(times, now, "right")]
