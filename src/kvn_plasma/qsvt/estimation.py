"""Amplitude estimation of one signed number, by phase estimation with a sine window.

A circuit A prepares the state, evolves it, and undoes the preparation of the observable's state,
so ⟨0|A|0⟩ = sin θ is linear in the value. Both states get a vacuum part, which does not evolve
and is large enough to keep sin θ positive: that gives the sign, with no controlled evolution.

A and its inverse alternate, with a reflection about |0…0⟩ after each, and each use turns the state
by π/2 - θ. Leaving out one reflection reverses all the turns that follow. A register, the
*counter*, says which one is left out. Adding 1 to it changes the net turn by that of two uses, and
only the reflections need a control (Lee et al., arXiv:2011.03494).

In this file A is that circuit, and not the matrix -iH.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, hypot, pi, sqrt

import numpy as np

from kvn_plasma.qsvt.elementary.arithmetic import holds, phase, turn
from kvn_plasma.qsvt.elementary.loading import exactly, uniform
from kvn_plasma.qsvt.gates import HADAMARD, Gate, apply, composite, inverse, run, width
from kvn_plasma.qsvt.preparation import level_norms, prepare, products
from kvn_plasma.qsvt.registers import Registers
from kvn_plasma.qsvt.vectors import Values, Vector

#: The vacuum's part keeps sin θ positive until ‖x‖ has grown by this factor. The equations conserve
#: ‖x‖, and this leaves room for the algorithm's drift.
DRIFT_ROOM = 2


def point(variable: int) -> Vector:
    """Return the weights that read the one variable with this index."""
    return Values({variable: 1.0})


def uses_for(error: float) -> int:
    """Return the uses of A or its inverse that give θ to this standard error, in radians."""
    return ceil(pi / (2 * error))


@lru_cache(maxsize=16)
def _transform(counter: range) -> Gate:
    """Return the quantum Fourier transform on the counter, which leaves its bits in reverse order.

    On n qubits it takes n Hadamards and n(n - 1)/2 controlled phases.
    """
    gates = []
    for high in reversed(counter):
        gates.append(Gate("H", (high,), HADAMARD))
        for low in range(counter.start, high):
            factor = np.exp(1j * pi / 2 ** (high - low))
            gates.append(phase(factor, ((high, 1), (low, 1))))
    return composite("transform", gates)


class PhaseEstimation:
    """The gates around a circuit A that leave an estimate of θ on a counter.

    The counter follows A's qubits. Two more qubits follow it, which serve only to prepare it. An
    estimate takes `uses` uses of A or its inverse, `uses` + 1 reflections, the counter's
    preparation and its Fourier transform.

    Args:
        uses: The uses of A or its inverse.
        qubits: The qubits of A.
        padding: More qubits for the counter. Each halves the distance between the outcomes.
    """

    def __init__(self, uses: int, qubits: int, padding: int = 0) -> None:
        self.uses = uses
        self._all_zero = holds(range(qubits), 0)
        counter_bits = (uses + 1).bit_length() + padding
        #: The counter's qubits.
        self.register = range(qubits, qubits + counter_bits)
        #: The number of all qubits, with those of A.
        self.qubits = self.register.stop + 2

    def reflection(self, done: int) -> Gate:
        """Return the reflection about |0…0⟩ of A's qubits that comes after `done` uses.

        It is left out where the counter holds `done` + 1. It takes two signs with many controls, of
        which the second undoes the first there.
        """
        skipped = self._all_zero + holds(self.register, done + 1)
        return composite("reflect", [phase(-1, self._all_zero), phase(-1, skipped)])

    @property
    def start(self) -> list[Gate]:
        """The gates before the first use: the counter's preparation, and the first reflection.

        Each value t of the counter gets the amplitude sin(πt/(uses + 2)), which gives the least
        variance. That is the ⟨0|·|0⟩ entry of a rotation of a flag by 2πt/(uses + 2) - π, with one
        term for each bit of t. One round of amplification makes it certain.
        """
        counter = self.register
        flag = counter.stop
        spare = flag + 1
        times = self.uses + 2
        angles = [(2 * pi * 2**bit / times, ((qubit, 1),)) for bit, qubit in enumerate(counter)]
        window = [*uniform(counter, times), *turn(flag, [(-pi, ()), *angles])]
        amplitude = sqrt(0.5)  # the RMS of a sine
        return [*exactly(window, amplitude, counter, [flag], spare), self.reflection(0)]

    @property
    def end(self) -> Gate:
        """The gate after the last use, which is the counter's Fourier transform."""
        return _transform(self.register)

    def gates(self, circuit: Sequence[Gate]) -> list[Gate]:
        """Return the whole estimate, for the gates `circuit` of A. The counter is then measured."""
        gates = self.start
        undone = inverse(circuit)
        for done in range(self.uses):
            gates += circuit if done % 2 == 0 else undone
            gates.append(self.reflection(done + 1))
        return [*gates, self.end]

    @property
    def angles(self) -> np.ndarray:
        """The estimate of θ for each outcome, whose top bit is the counter's lowest qubit."""
        outcomes = 2 ** len(self.register)
        return pi * abs(0.5 - np.arange(outcomes) / outcomes)

    def chances(self, returns: np.ndarray) -> np.ndarray:
        """Return the probability of each outcome, without simulating the counter.

        Args:
            returns: What `return_amplitudes` gives, at least `uses` + 1 of them.
        """
        window = np.sin(pi * np.arange(1, self.uses + 2) / (self.uses + 2))
        autocorrelation = np.correlate(window, window, "full")[self.uses :]
        # For two values of the counter that differ by n, the states of A's qubits have the overlap
        # returns[n].
        overlaps = autocorrelation * returns[: self.uses + 1]
        # The negative n are the mirror image of the positive ones, and n = 0 counts once.
        sums = 2 * np.fft.fft(overlaps, 2 ** len(self.register)).real - overlaps[0]
        weights = sums.clip(0)
        return weights / weights.sum()


def return_amplitudes(circuit: Sequence[Gate], most: int) -> np.ndarray:
    """Find in Qulacs the amplitude of |0…0⟩ after 0, 2, … 2·`most` uses, each with its reflection.

    Args:
        circuit: The gates of A.
        most: The most pairs of A and its inverse.

    Returns:
        The `most` + 1 real amplitudes.
    """
    reflection = phase(-1, holds(range(width(circuit)), 0))
    state = run([reflection, reflection])  # |0…0⟩ on all of A's qubits
    two_uses = [*circuit, reflection, *inverse(circuit), reflection]
    amplitudes = [1.0]
    for _ in range(most):
        apply(two_uses, state)
        amplitudes.append(state.get_amplitude(0).real)
    return np.array(amplitudes)


def _norm_and_offset(registers: Registers, length: float) -> tuple[float, float]:
    """Return the norm Z of the state's particles, where ‖√2·Λ·x‖ is `length`, and the offset c.

    The vacuum gets c times the squared norm of the particles.
    """
    norm = hypot(*level_norms(registers, length))
    return norm, min(1.0, DRIFT_ROOM * length / norm)


def dilution(registers: Registers, length: float) -> float:
    """Return how many times the state outweighs its one-particle part. The uses of A grow as this.

    Args:
        registers: The registers that hold the state.
        length: ‖√2·Λ·x‖, the norm of the one-particle part.

    Raises:
        KvnError: If the order is too high for gates to prepare the state.
    """
    norm, offset = _norm_and_offset(registers, length)
    return norm * (1 + offset) / length


class Estimation:
    """The two ends of a circuit A whose amplitude ⟨0|A|0⟩ = sin θ gives the number ⟨w, x⟩.

    `preparation` makes Z·√c times the vacuum plus the encoded particles, whose norm is Z. `readout`
    undoes the making of √c times the vacuum plus one particle in the state w/‖w‖. So

        sin θ = (c + √2·Λ·⟨w, x⟩/(Z·‖w‖)) / (gain·(1 + c)),

    with x at the end of the evolution. Both act on the registers, and on scratch qubits above them.
    They cost what `prepare` and `products` do.

    Args:
        registers: The registers that hold the state.
        x: The variables at the start.
        rescale: Λ.
        weights: w.
        gain: With all ancillas in 0, the evolution applies one step divided by `gain`.

    Raises:
        KvnError: If the order is too high for gates to prepare the state.
    """

    def __init__(
        self, registers: Registers, x: Vector, rescale: float, weights: Vector, gain: float
    ) -> None:
        length = sqrt(2) * rescale * x.norm(registers)
        norm, offset = _norm_and_offset(registers, length)
        self.preparation = prepare(registers, x, rescale, vacuum=norm * sqrt(offset))
        observable_state = products(registers, weights, [sqrt(offset), 1])
        self.readout = composite("read", inverse(observable_state))
        unit = norm * weights.norm(registers) / (sqrt(2) * rescale)
        #: ⟨w, x⟩ is slope·sin θ minus a constant.
        self.slope = unit * gain * (1 + offset)
        self._shift = unit * offset

    def circuit(self, evolution: Sequence[Gate]) -> list[Gate]:
        """Return the gates of A: the preparation, the gates of `evolution`, and the readout."""
        return [self.preparation, *evolution, self.readout]

    def value(self, angle: np.ndarray) -> np.ndarray:
        """Return the number ⟨w, x⟩ that each estimate of θ stands for."""
        return self.slope * np.sin(angle) - self._shift
