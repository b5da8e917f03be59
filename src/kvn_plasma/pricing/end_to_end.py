"""The price of one number from the `stencil` circuit: preparation, evolution and readout."""

from contextlib import suppress
from functools import reduce
from math import sqrt
from typing import NamedTuple

from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.surface_code import Machine, t_gates
from kvn_plasma.pricing.task import MOST_VALUES, SHARE, _stand_in, _Task
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.elementary.lowering import Counts
from kvn_plasma.qsvt.estimation import Estimation, PhaseEstimation, uses_for
from kvn_plasma.qsvt.gates import width
from kvn_plasma.qsvt.phases import Phases
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.qsvt.series import LARGEST_TAU, smallest_truncation
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import Values, Vector

#: The series of a profile that is slightly rough grows as a power, so this share is tried too.
ROUGH_SHARE = 0.3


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
    #: The chance that the estimate is within that error.
    confidence: float


def evolution_counts(stencil: Stencil, truncation: int, amplify: bool) -> Counts:
    """Each unit of R adds the same gates, so the two shortest circuits give any other."""
    first, second = (
        Counts.of(Circuit(stencil, phases, amplify).gates, stencil.qubits + 2)
        for phases in (Phases([0.1] * (n - 1), [0.1] * n, 1, 0) for n in (4, 6))
    )
    return first.plus(second.plus(first, -1), truncation - 1)


def _extrapolated(counts: Counts, of_half: Counts, more: int) -> Counts:
    """From the counts for `MOST_VALUES` values and for half as many, those for so many more."""
    return counts.plus(counts.plus(of_half, -1), more / (MOST_VALUES // 2))


def _price(inputs: CircuitInputs, task: _Task, profile_share: float) -> EndToEnd:
    clock, amplify, registers = inputs.clock, inputs.case.qsvt.amplify, inputs.stencil.registers
    vector, more, weights, readings = task.vector, task.more, task.weights, task.readings
    stencil = inputs.stencil.within(profile_share * task.distance / clock.duration, vector.peak)
    budget = task.shares | ({} if stencil is inputs.stencil else {"profiles": profile_share})
    budget["estimate"] = 1 - sum(budget.values())

    def estimation_of(x: Vector, read: Vector = weights) -> Estimation:
        return Estimation(registers, x, stencil.rescale, read, 1 if amplify else 2)

    estimation = estimation_of(vector)
    allowed = task.distance * weights.norm(registers) / sqrt(clock.readouts) / estimation.slope
    tau = stencil.alpha * clock.dt * clock.interval
    truncation = smallest_truncation(tau, SHARE * allowed)
    narrow = max(stencil.qubits + 2, width(estimation.circuit([])))
    confidence = task.confidence
    uses = uses_for(budget["estimate"] * allowed / confidence.reach)
    estimate = PhaseEstimation(uses, narrow, confidence.padding)
    qubits, repetitions = estimate.qubits, readings * estimate.uses

    preparation = Counts.of([estimation.preparation], qubits)
    if more:
        half = estimation_of(_stand_in(MOST_VALUES // 2, inputs.norm)).preparation
        preparation = _extrapolated(preparation, Counts.of([half], qubits), more)
    readout = Counts.of([estimation.readout, estimate.reflection(1)], qubits)
    if task.more_weights:
        half = estimation_of(vector, _stand_in(MOST_VALUES // 2, 1.0)).readout
        fewer = Counts.of([half, estimate.reflection(1)], qubits)
        readout = _extrapolated(readout, fewer, task.more_weights)
    evolution = evolution_counts(stencil, truncation, amplify)
    once = {
        "preparation": preparation,
        "evolution": evolution._replace(qubits=evolution.qubits + qubits - stencil.qubits - 2),
        "readout": readout,
    }
    stages = {stage: counts.plus(counts, repetitions - 1) for stage, counts in once.items()}
    counter = Counts.of([*estimate.start, estimate.end], qubits)
    stages["readout"] = stages["readout"].plus(counter, readings)
    total = reduce(Counts.plus, stages.values())
    machine = Machine.running(total, readings * len(estimate.register), confidence.failure)
    extrapolated = {"preparation": more, "readout": task.more_weights, "R": tau > LARGEST_TAU}
    rough = [name for name, so in extrapolated.items() if so]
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
        confidence.chance,
    )


def end_to_end(
    case: Case | CircuitInputs,
    observable: str | Reading = "mode",
    error: float = 1e-3,
    confidence: float | None = None,
) -> EndToEnd:
    """Of one number at the end time. `error` is absolute for a `Reading`, and for a typical
    observable it is a share of the RMS of the scaled initial fields.

    That is the readout's error; the algorithm's comes on top. It is one standard error, unless a
    `confidence` is given. Under `reencode` every variable is read at each re-encoding, and the
    errors of those readings add in quadrature.
    """
    inputs = case if isinstance(case, CircuitInputs) else CircuitInputs(case)
    task = _Task(inputs, observable, error, confidence)
    prices = [_price(inputs, task, ROUGH_SHARE)]
    if "profiles" in prices[0].budget:
        with suppress(KvnError):
            prices.append(_price(inputs, task, SHARE))
    return min(prices, key=lambda price: price.t)
