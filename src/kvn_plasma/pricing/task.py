"""What a priced circuit prepares and what it reads, and how far its state may be from the true one.

The gates of a long list of values are never built. They are counted on a short stand-in, and
extrapolated.
"""

from collections.abc import Callable
from functools import lru_cache
from math import hypot, sqrt
from typing import NamedTuple

import numpy as np

from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.confidence import Confidence, confidence_of
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.reading import OBSERVABLES, Reading, typical
from kvn_plasma.qsvt.vectors import MOST_SERIES_WAVES, Values, Vector, Waves

#: The share of the error for the polynomial, and for each Fourier series that is cut short. It is
#: small since their cost grows only as log(1/error). Amplitude estimation gets all the rest.
SERIES_SHARE = 0.02
#: A vector of more than twice this many values is counted on a stand-in that has this many.
MOST_VALUES = 512
#: The ratio of the errors of a mode's real and imaginary part is rounded to this many decimals, so
#: that `confidence_of` can reuse its cached results.
PROPORTION_DECIMALS = 3


@lru_cache(maxsize=4)
def _stand_in(count: int, norm: float) -> Values:
    """Make values with nothing special about them, so that no rotation is saved."""
    values = np.random.default_rng(0).normal(size=count)
    values = values * (norm / np.linalg.norm(values))
    return Values(dict(enumerate(values.tolist())))


class Loaded(NamedTuple):
    """A vector that a circuit loads: the initial variables, or the weights that it reads."""

    #: The vector itself, or a stand-in with the same norm.
    vector: Vector
    #: How many more values the real vector has than the stand-in.
    extra_values: int = 0

    @classmethod
    def standing_in(cls, count: int, norm: float) -> "Loaded":
        """Make the stand-in for a `count` of values that have this `norm`."""
        listed = min(count, MOST_VALUES)
        return cls(_stand_in(listed, norm), count - listed)

    def counts(self, counts_for: Callable[[Vector], Counts], norm: float) -> Counts:
        """Count the gates that load the real vector.

        Args:
            counts_for: Counts the gates for any vector.
            norm: The norm of a second, shorter stand-in. The counts are taken to lie on the line
                through those of the two.
        """
        counts = counts_for(self.vector)
        if not self.extra_values:
            return counts
        half = MOST_VALUES // 2
        growth = counts.plus(counts_for(_stand_in(half, norm)), -1)
        return counts.plus(growth, self.extra_values / half)


def shortened(inputs: CircuitInputs, distance: float) -> Waves | None:
    """Give the initial variables as waves, if that takes fewer gates than loading each value.

    Args:
        inputs: The circuit's inputs.
        distance: How far, in norm, a series that is cut short may be from the variables.
    """
    if inputs.waves or inputs.nonzero <= MOST_VALUES:
        return inputs.waves
    # Amplitude amplification repeats the gates of K waves about √K times, so they cost as K^(3/2).
    break_even = int((inputs.nonzero / 2) ** (2 / 3))
    return inputs.series(distance, min(MOST_SERIES_WAVES, break_even))


def _initial_state(inputs: CircuitInputs, distance: float) -> Loaded:
    """Choose the form in which a coherent run loads its initial variables."""
    waves = shortened(inputs, distance)
    if waves:
        return Loaded(waves)
    if inputs.nonzero <= 2 * MOST_VALUES and not inputs.model.large:
        return Loaded(inputs.vector)
    return Loaded.standing_in(inputs.nonzero, inputs.norm)


def _weights(inputs: CircuitInputs, weights: Vector) -> Loaded:
    if isinstance(weights, Values) and len(weights.entries) > 2 * MOST_VALUES:
        return Loaded.standing_in(len(weights.entries), weights.norm(inputs.stencil.registers))
    return Loaded(weights)


def _name_of(reading: Reading) -> str:
    if reading.mode is None:
        return "point"
    return "mode" if any(reading.mode) else "mean"


def _proportions(norms: list[float]) -> tuple[float, ...]:
    smallest = 10.0**-PROPORTION_DECIMALS
    return tuple(round(norm / max(norms), PROPORTION_DECIMALS) or smallest for norm in norms)


class Task(NamedTuple):
    """What is prepared and what is read, however the rest of the error is shared."""

    #: What is read: "point", "mode", "mean" or "every variable".
    name: str
    state: Loaded
    #: The weights w of one reading, ⟨w, x⟩.
    weights: Loaded
    #: How many estimates are made: one for a real number and two for a complex one. Under
    #: `reencode` it is one for each variable at each readout.
    readings: int
    #: The allowed ‖δx‖, error/‖w‖: a change of x of this norm could use up the whole error.
    distance: float
    #: The shares of the error that are settled, by the keys of a price's `budget`.
    shares: dict[str, float]
    confidence: Confidence


def task_of(
    inputs: CircuitInputs, observable: str | Reading, error: float, confidence: float | None
) -> Task:
    """Work out the task of reading one number. The arguments are those of `end_to_end`."""
    registers = inputs.stencil.registers
    reencodes = inputs.clock.readouts > 1

    # The weights of the number's real part, and of any imaginary part.
    if isinstance(observable, Reading):
        name = _name_of(observable)
        parts = observable.parts(registers.shape, SERIES_SHARE * error / inputs.norm)
    elif observable in OBSERVABLES:
        name = observable
        parts = [typical(observable, registers.shape)]
        initial_rms = inputs.norm / sqrt(registers.cells)
        error *= initial_rms
    else:
        raise KvnError(f"observable must be one of {', '.join(OBSERVABLES)}: not {observable!r}.")
    norms = [part.norm(registers) for part in parts]
    distance = error / hypot(*norms)

    if reencodes:
        if isinstance(observable, str):  # each variable is read to the error itself
            distance *= norms[0]
        name = "every variable"
        weights = typical("point", registers.shape)
        readings = inputs.clock.readouts * registers.variables
        # After the first readout, the state has no formula any more.
        state = Loaded.standing_in(inputs.model.size, inputs.norm)
    else:
        weights = parts[0]
        readings = len(parts)
        state = _initial_state(inputs, SERIES_SHARE * distance)

    shares = {"polynomial": SERIES_SHARE}
    if isinstance(state.vector, Waves) and not inputs.waves:
        shares["state"] = SERIES_SHARE
    if isinstance(observable, Reading) and observable.mode and observable.profile:
        shares["weights"] = SERIES_SHARE
    return Task(
        name=name,
        state=state,
        weights=_weights(inputs, weights),
        readings=readings,
        distance=distance,
        shares=shares,
        confidence=confidence_of(confidence, _proportions(norms), reencodes),
    )
