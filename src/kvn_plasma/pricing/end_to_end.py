"""The price of one number from the `stencil` circuit: preparation, evolution and readout."""

from contextlib import suppress
from functools import lru_cache, reduce
from math import hypot, sqrt
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.surface_code import Machine, t_gates
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.elementary.lowering import Counts
from kvn_plasma.qsvt.estimation import Estimation, PhaseEstimation, uses_for
from kvn_plasma.qsvt.gates import width
from kvn_plasma.qsvt.phases import Phases
from kvn_plasma.qsvt.reading import OBSERVABLES, Reading, typical
from kvn_plasma.qsvt.series import LARGEST_TAU, smallest_truncation
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import MOST_SERIES_WAVES, Values, Vector, Waves

#: Of the error, for the polynomial and for each Fourier series that is cut short. Their cost grows
#: only as its logarithm, so the estimate's standard error has all the rest.
SHARE = 0.02
#: The series of a profile that is slightly rough grows as a power, so this share is tried too.
ROUGH_SHARE = 0.3
#: The gates that load over twice this many values are counted on this many, and extrapolated.
MOST_VALUES = 512


class EndToEnd(NamedTuple):
    """`toffoli`, `t` and `seconds` cover all `repetitions`. `t` includes the Toffolis' own."""

    observable: str
    protocol: str
    #: "fourier", or "general" for a rotation to each value.
    preparation: str
    #: "exact", or which counts are extrapolated.
    kind: str
    alpha: float
    logical_qubits: int
    toffoli_per_query: int
    #: In one repetition.
    queries: int
    #: Uses of the whole circuit or its inverse.
    repetitions: int
    toffoli: int
    rotations: int
    t: int
    #: The Toffolis and T gates of the preparation, the evolution and the readout.
    stages: dict[str, dict[str, int]]
    code_distance: int
    physical_qubits: int
    seconds: float
    #: The shares of the error.
    budget: dict[str, float]


def evolution_counts(stencil: Stencil, truncation: int, amplify: bool) -> Counts:
    """Each unit of R adds the same gates, so the two shortest circuits give any other."""
    first, second = (
        Counts.of(Circuit(stencil, phases, amplify).gates, stencil.qubits + 2)
        for phases in (Phases([0.1] * (n - 1), [0.1] * n, 1, 0) for n in (4, 6))
    )
    return first.plus(second.plus(first, -1), truncation - 1)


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

    def __init__(self, inputs: CircuitInputs, observable: str | Reading, error: float) -> None:
        registers, self.reencode = inputs.stencil.registers, inputs.clock.readouts > 1
        self.name, parts, self.distance = _parts(inputs, observable, error)
        self.weights, self.readings = parts[0], len(parts)
        if self.reencode:
            if isinstance(observable, str):
                self.distance *= self.weights.norm(registers)
            self.name, self.weights = "every variable", typical("point", registers.shape)
            self.readings = inputs.clock.readouts * registers.variables
        self.vector, self.more = _loaded(inputs, self.reencode, SHARE * self.distance)
        self.shares = {"polynomial": SHARE}
        if isinstance(self.vector, Waves) and not inputs.waves:
            self.shares["state"] = SHARE
        if isinstance(observable, Reading) and observable.mode and observable.profile:
            self.shares["weights"] = SHARE


def _price(inputs: CircuitInputs, task: _Task, profile_share: float) -> EndToEnd:
    clock, amplify, registers = inputs.clock, inputs.case.qsvt.amplify, inputs.stencil.registers
    vector, more, weights, readings = task.vector, task.more, task.weights, task.readings
    stencil = inputs.stencil.within(profile_share * task.distance / clock.duration, vector.peak)
    budget = task.shares | ({} if stencil is inputs.stencil else {"profiles": profile_share})
    budget["estimate"] = 1 - sum(budget.values())

    def estimation_of(x: Vector) -> Estimation:
        return Estimation(registers, x, stencil.rescale, weights, 1 if amplify else 2)

    estimation = estimation_of(vector)
    allowed = task.distance * weights.norm(registers) / sqrt(clock.readouts) / estimation.slope
    tau = stencil.alpha * clock.dt * clock.interval
    truncation = smallest_truncation(tau, SHARE * allowed)
    narrow = max(stencil.qubits + 2, width(estimation.circuit([])))
    estimate = PhaseEstimation(uses_for(budget["estimate"] * allowed), narrow)
    qubits, repetitions = estimate.qubits, readings * estimate.uses

    preparation = Counts.of([estimation.preparation], qubits)
    if more:
        half = estimation_of(_stand_in(MOST_VALUES // 2, inputs.norm)).preparation
        growth = preparation.plus(Counts.of([half], qubits), -1)
        preparation = preparation.plus(growth, more / (MOST_VALUES // 2))
    evolution = evolution_counts(stencil, truncation, amplify)
    once = {
        "preparation": preparation,
        "evolution": evolution._replace(qubits=evolution.qubits + qubits - stencil.qubits - 2),
        "readout": Counts.of([estimation.readout, estimate.reflection(1)], qubits),
    }
    stages = {stage: counts.plus(counts, repetitions - 1) for stage, counts in once.items()}
    counter = Counts.of([*estimate.start, estimate.end], qubits)
    stages["readout"] = stages["readout"].plus(counter, readings)
    total = reduce(Counts.plus, stages.values())
    machine = Machine.running(total, readings * len(estimate.register))
    rough = ["preparation"] * bool(more) + ["R"] * (tau > LARGEST_TAU)
    return EndToEnd(
        task.name,
        "reencode" if task.reencode else "coherent",
        "general" if isinstance(vector, Values) else "fourier",
        f"{' and '.join(rough)} extrapolated" if rough else "exact",
        stencil.alpha,
        total.qubits,
        Counts.of([stencil.query()], qubits).toffoli,
        (2 * truncation + 1) * (3 if amplify else 1),
        repetitions,
        total.toffoli,
        total.rotations,
        t_gates(total, machine.t_per_rotation),
        {
            stage: {"toffoli": counts.toffoli, "t": t_gates(counts, machine.t_per_rotation)}
            for stage, counts in stages.items()
        },
        *machine[1:],
        budget,
    )


def end_to_end(
    case: Case | CircuitInputs, observable: str | Reading = "mode", error: float = 1e-3
) -> EndToEnd:
    """Of one number at the end time. `error` is absolute for a `Reading`, and for a typical
    observable it is a share of the RMS of the scaled initial fields.

    That is the algorithm's error; the truncation's comes on top. Under `reencode` every variable
    is read at each re-encoding, and the errors of those readings add in quadrature.
    """
    inputs = case if isinstance(case, CircuitInputs) else CircuitInputs(case)
    task = _Task(inputs, observable, error)
    prices = [_price(inputs, task, ROUGH_SHARE)]
    if "profiles" in prices[0].budget:
        with suppress(KvnError):
            prices.append(_price(inputs, task, SHARE))
    return min(prices, key=lambda price: price.t)
