"""What is prepared and what is read."""

from functools import lru_cache
from math import hypot, sqrt

import numpy as np

from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.confidence import confidence_of
from kvn_plasma.qsvt.reading import OBSERVABLES, Reading, typical
from kvn_plasma.qsvt.vectors import MOST_SERIES_WAVES, Values, Vector, Waves

#: Of the error, for the polynomial and for each Fourier series that is cut short. Their cost grows
#: only as its logarithm, so the estimate's standard error has all the rest.
SHARE = 0.02
#: The gates that load over twice this many values are counted on this many, and extrapolated.
MOST_VALUES = 512


@lru_cache(maxsize=4)
def _stand_in(count: int, norm: float) -> Values:
    """Values with nothing special about them, so that no rotation is saved."""
    values = np.random.default_rng(0).normal(size=count)
    return Values(dict(enumerate((values * (norm / np.linalg.norm(values))).tolist())))


def shortened(inputs: CircuitInputs, error: float) -> Waves | None:
    """The initial variables as a Fourier series within this distance, if that takes fewer gates."""
    if inputs.waves or inputs.nonzero <= MOST_VALUES:
        return inputs.waves

    # Amplitude amplification repeats the gates of K waves about √K times.
    most = min(MOST_SERIES_WAVES, int((inputs.nonzero / 2) ** (2 / 3)))
    return inputs.series(error, most)


def _loaded(inputs: CircuitInputs, whole: bool, error: float) -> tuple[Vector, int]:
    """The vector to count the preparation on, and how many more values the real one has."""
    if not whole and (waves := shortened(inputs, error)):
        return waves, 0
    count = inputs.model.size if whole else inputs.nonzero
    if not whole and count <= 2 * MOST_VALUES and not inputs.model.large:
        return inputs.vector, 0
    return _stand_in(min(count, MOST_VALUES), inputs.norm), max(count - MOST_VALUES, 0)


def _parts(
    inputs: CircuitInputs, observable: str | Reading, error: float
) -> tuple[str, list[Vector], float]:
    """What is read, the weights of each real part, and the distance in x that the error allows."""
    registers = inputs.stencil.registers
    if isinstance(observable, str):
        if observable not in OBSERVABLES:
            names = ", ".join(OBSERVABLES)
            raise KvnError(f"observable must be one of {names}: not {observable!r}.")
        name, parts = observable, [typical(observable, registers.shape)]
        error *= inputs.norm / sqrt(registers.cells)
    else:
        name = "point" if observable.mode is None else "mode" if any(observable.mode) else "mean"
        parts = observable.parts(registers.shape, SHARE * error / inputs.norm)
    return name, parts, error / hypot(*(part.norm(registers) for part in parts))


class _Task:
    """What is prepared and what is read, however the rest of the error is shared."""

    def __init__(
        self, inputs: CircuitInputs, observable: str | Reading, error: float, chance: float | None
    ) -> None:
        registers, self.reencode = inputs.stencil.registers, inputs.clock.readouts > 1
        self.name, parts, self.distance = _parts(inputs, observable, error)
        self.weights, self.readings = parts[0], len(parts)
        norms = [part.norm(registers) for part in parts]
        proportions = tuple(round(norm / max(norms), 3) or 1e-3 for norm in norms)
        self.confidence = confidence_of(chance, proportions, self.reencode)
        if self.reencode:
            if isinstance(observable, str):
                self.distance *= self.weights.norm(registers)
            self.name, self.weights = "every variable", typical("point", registers.shape)
            self.readings = inputs.clock.readouts * registers.variables
        #: How many more values the real weights have than those that the gates are counted on.
        self.more_weights = 0
        if isinstance(self.weights, Values) and len(self.weights.entries) > 2 * MOST_VALUES:
            self.more_weights = len(self.weights.entries) - MOST_VALUES
            self.weights = _stand_in(MOST_VALUES, self.weights.norm(registers))
        self.vector, self.more = _loaded(inputs, self.reencode, SHARE * self.distance)
        self.shares = {"polynomial": SHARE}
        if isinstance(self.vector, Waves) and not inputs.waves:
            self.shares["state"] = SHARE
        if isinstance(observable, Reading) and observable.mode and observable.profile:
            self.shares["weights"] = SHARE
