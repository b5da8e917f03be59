"""The price of one number from the `stencil` circuit: its preparation, evolution and readout.

One *repetition* prepares the state, evolves it with one QSVT polynomial, and turns the number into
an amplitude. Amplitude estimation then needs repetitions in proportion to 1/error.
docs/quantum.md states the rules of counting.

A *reading* is one estimate of one real number. A *readout* is a time at which readings are made:
only the end, unless the run re-encodes. The *readout's error* is all that comes on top of the
algorithm's: that of the estimate, and small shares for the polynomial and for any Fourier series.
"""

from contextlib import suppress
from functools import reduce
from math import sqrt
from typing import NamedTuple, TypedDict

from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.surface_code import Machine, t_gates
from kvn_plasma.pricing.task import SERIES_SHARE, Task, task_of
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.encodings.base import QSVT_QUBITS
from kvn_plasma.qsvt.estimation import Estimation, PhaseEstimation, uses_for
from kvn_plasma.qsvt.gates import width
from kvn_plasma.qsvt.phases import Phases
from kvn_plasma.qsvt.reading import Reading
from kvn_plasma.qsvt.series import LARGEST_TAU, query_count, smallest_truncation
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import Values, Vector

#: A profile that is slightly rough needs a count of Fourier modes that grows as a power of 1/error.
#: So this share of the error is tried for the profiles, as well as the much smaller `SERIES_SHARE`.
ROUGH_SHARE = 0.3
#: An angle in radians that needs a whole rotation, as the real phases do.
GENERIC_PHASE = 0.1


class StageCounts(TypedDict):
    """The gates of one stage, over all repetitions."""

    toffoli: int
    t: int


class EndToEnd(NamedTuple):
    """The price of one number. Its fields are released keys, which docs/quantum.md lists."""

    #: What is read: "point", "mode", "mean" or "every variable".
    observable: str
    protocol: str
    #: "fourier", or "general" for a rotation to each value.
    preparation: str
    #: "exact", or which counts are extrapolated.
    kind: str
    alpha: float
    #: With the work qubits and the estimation's counter.
    logical_qubits: int
    toffoli_per_query: int
    #: The queries in one repetition.
    queries: int
    #: Uses of the whole circuit or its inverse.
    repetitions: int
    #: This and the next two are over all repetitions.
    toffoli: int
    rotations: int
    #: The T gates, with those that make the Toffolis and the rotations.
    t: int
    #: For "preparation", "evolution" and "readout".
    stages: dict[str, StageCounts]
    code_distance: int
    physical_qubits: int
    #: The run time of the whole job.
    seconds: float
    #: How the readout's error is split, as in {"polynomial": 0.02, "estimate": 0.98}.
    budget: dict[str, float]
    #: The chance that the estimate is within that error.
    confidence: float


def evolution_counts(stencil: Stencil, truncation: int, amplify: bool) -> Counts:
    """Count the gates of one QSVT polynomial, without finding its phases or listing it.

    Each unit of R adds the same gates, so the circuits of R = 1 and R = 2 give any other.

    Args:
        stencil: The block encoding.
        truncation: The polynomial's R.
        amplify: Whether the circuit has a round of amplitude amplification.
    """

    def counts_at(small_truncation: int) -> Counts:
        cosine = [GENERIC_PHASE] * (2 * small_truncation + 1)
        sine = [GENERIC_PHASE] * (2 * small_truncation + 2)
        circuit = Circuit(stencil, Phases(cosine, sine, scale=1, residual=0), amplify)
        return Counts.of(circuit.gates, stencil.qubits + QSVT_QUBITS)

    first = counts_at(1)
    growth = counts_at(2).plus(first, -1)
    return first.plus(growth, truncation - 1)


class _Job:
    """All circuits that estimate one number, when the profiles get a given share of the error."""

    def __init__(self, inputs: CircuitInputs, task: Task, profile_share: float) -> None:
        self._inputs = inputs
        self._task = task
        self._amplify = inputs.case.qsvt.amplify
        clock = inputs.clock
        weights = task.weights.vector

        # A coefficient that varies in space is a truncated Fourier series. Its error in dx/dt acts
        # for the whole run, and may use up its share of `task.distance`, the allowed ‖δx‖.
        allowed_rate = profile_share * task.distance / clock.duration
        self._stencil = inputs.stencil.within(allowed_rate, task.state.vector.peak)
        self._budget = dict(task.shares)
        if self._stencil is not inputs.stencil:
            self._budget["profiles"] = profile_share
        self._budget["estimate"] = 1 - sum(self._budget.values())

        # A reading ⟨w, x⟩ may be off by ‖w‖·‖δx‖. It is slope·sin θ less a known offset, so the
        # amplitude sin θ may be off by that divided by the slope. Readouts add in quadrature.
        estimation = self._estimation(task.state.vector, weights)
        reading_error = task.distance * weights.norm(inputs.stencil.registers)
        amplitude_error = reading_error / sqrt(clock.readouts) / estimation.slope

        self._tau = self._stencil.alpha * clock.dt * clock.interval
        self._truncation = smallest_truncation(self._tau, SERIES_SHARE * amplitude_error)

        # `reach` is how many standard errors the estimate may miss by, at the wanted confidence.
        # `padding` is the further bits that the estimation's counter needs for that.
        standard_error = self._budget["estimate"] * amplitude_error / task.confidence.reach
        self._evolution_qubits = self._stencil.qubits + QSVT_QUBITS
        circuit_qubits = max(self._evolution_qubits, width(estimation.circuit([])))
        self._phase_estimation = PhaseEstimation(
            uses_for(standard_error), circuit_qubits, task.confidence.padding
        )
        self._qubits = self._phase_estimation.qubits
        self._repetitions = task.readings * self._phase_estimation.uses

    def _estimation(self, x: Vector, weights: Vector) -> Estimation:
        gain = 1 if self._amplify else 2  # unamplified, the circuit applies exp(−iHt)/2
        return Estimation(self._inputs.stencil.registers, x, self._stencil.rescale, weights, gain)

    def _preparation_counts(self, x: Vector) -> Counts:
        estimation = self._estimation(x, self._task.weights.vector)
        return Counts.of([estimation.preparation], self._qubits)

    def _readout_counts(self, weights: Vector) -> Counts:
        estimation = self._estimation(self._task.state.vector, weights)
        return Counts.of([estimation.readout, self._phase_estimation.reflection(1)], self._qubits)

    def _stages(self) -> dict[str, Counts]:
        """Count the gates of each stage, over all repetitions."""
        task = self._task
        evolution = evolution_counts(self._stencil, self._truncation, self._amplify)
        idle_qubits = self._qubits - self._evolution_qubits
        once = {
            "preparation": task.state.counts(self._preparation_counts, self._inputs.norm),
            "evolution": evolution._replace(qubits=evolution.qubits + idle_qubits),
            "readout": task.weights.counts(self._readout_counts, 1.0),
        }
        stages = {name: counts.repeated(self._repetitions) for name, counts in once.items()}
        # The counter is prepared and transformed only once for each reading.
        counter_gates = [*self._phase_estimation.start, self._phase_estimation.end]
        counter = Counts.of(counter_gates, self._qubits)
        stages["readout"] = stages["readout"].plus(counter, task.readings)
        return stages

    def _kind(self) -> str:
        extrapolated = []  # `extra_values` are those whose gates were not built and counted
        if self._task.state.extra_values:
            extrapolated.append("preparation")
        if self._task.weights.extra_values:
            extrapolated.append("readout")
        if self._tau > LARGEST_TAU:
            extrapolated.append("R")
        return f"{' and '.join(extrapolated)} extrapolated" if extrapolated else "exact"

    def price(self) -> EndToEnd:
        """Count all gates, and put them on the surface code."""
        task = self._task
        stages = self._stages()
        total = reduce(Counts.plus, stages.values())
        measurements = task.readings * len(self._phase_estimation.register)
        machine = Machine.running(total, measurements, task.confidence.failure)
        return EndToEnd(
            observable=task.name,
            protocol="reencode" if self._inputs.clock.readouts > 1 else "coherent",
            preparation="general" if isinstance(task.state.vector, Values) else "fourier",
            kind=self._kind(),
            alpha=self._stencil.alpha,
            logical_qubits=total.qubits,
            toffoli_per_query=Counts.of([self._stencil.query()], self._qubits).toffoli,
            queries=query_count(self._truncation, self._amplify),
            repetitions=self._repetitions,
            toffoli=total.toffoli,
            rotations=total.rotations,
            t=t_gates(total, machine.t_per_rotation),
            stages={
                name: StageCounts(toffoli=counts.toffoli, t=t_gates(counts, machine.t_per_rotation))
                for name, counts in stages.items()
            },
            code_distance=machine.code_distance,
            physical_qubits=machine.physical_qubits,
            seconds=machine.seconds,
            budget=self._budget,
            confidence=task.confidence.chance,
        )


def end_to_end(
    case: Case | CircuitInputs,
    observable: str | Reading = "mode",
    error: float = 1e-3,
    confidence: float | None = None,
) -> EndToEnd:
    """Price one number at the end time.

    Under `reencode` every variable is read at each re-encoding, and the errors of those readings
    add in quadrature.

    Args:
        case: The case, or its circuit's inputs.
        observable: The number's weights, or a typical "mode", "point" or "mean" of the first field.
        error: The readout's error. The algorithm's comes on top. It is absolute for a `Reading`,
            and for a typical number it is a share of the RMS of the scaled initial fields.
        confidence: The chance of being within `error`. Without it, `error` is one standard error.

    Raises:
        KvnError: If the case has no circuit of elementary gates.
    """
    inputs = case if isinstance(case, CircuitInputs) else CircuitInputs(case)
    task = task_of(inputs, observable, error, confidence)
    # If a profile is cut short, both shares of the error are tried, and the fewer T gates win.
    prices = [_Job(inputs, task, ROUGH_SHARE).price()]
    if "profiles" in prices[0].budget:
        with suppress(KvnError):  # a profile may be too rough for the smaller share
            prices.append(_Job(inputs, task, SERIES_SHARE).price())
    return min(prices, key=lambda price: price.t)
