"""Amplitude estimation of one signed number, by phase estimation with a sine window.

A circuit A prepares the state, evolves it, and undoes the preparation of the observable's state,
so ⟨0|A|0⟩ = sin θ is linear in the value. Both states get a vacuum part, which does not evolve
and is large enough to keep sin θ positive: that gives the sign, with no controlled evolution.

A and its inverse alternate, with a reflection about |0…0⟩ after each, and each use turns the state
by π/2 - θ. Leaving out one reflection reverses all the turns that follow. A *counter* says which,
so each of its ticks is worth two uses, and only the reflections need a control
(Lee et al., arXiv:2011.03494).
"""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, hypot, pi, sqrt

import numpy as np

from kvn_plasma.qsvt.elementary.arithmetic import holds, phase, turn
from kvn_plasma.qsvt.elementary.loading import exactly, uniform
from kvn_plasma.qsvt.gates import HADAMARD, Gate, apply, block, inverse, run, width
from kvn_plasma.qsvt.preparation import prepare, products, sector_norms
from kvn_plasma.qsvt.registers import Registers
from kvn_plasma.qsvt.vectors import Values, Vector


def point(variable: int) -> Vector:
    return Values({variable: 1.0})


def uses_for(error: float) -> int:
    """The uses of A or its inverse that give θ to this standard error."""
    return ceil(pi / (2 * error))


@lru_cache(maxsize=16)
def _transform(counter: range) -> Gate:
    """The Fourier transform, which leaves the bits in reverse order."""
    gates = []
    for high in reversed(counter):
        gates.append(Gate("H", (high,), HADAMARD))
        for low in range(counter.start, high):
            gates.append(phase(np.exp(1j * pi / 2 ** (high - low)), ((high, 1), (low, 1))))
    return block("transform", gates)


class PhaseEstimation:
    """Of an estimate from this many uses of a circuit on this many qubits, which it follows.

    Each bit of `padding` halves the distance between its outcomes.
    """

    def __init__(self, uses: int, qubits: int, padding: int = 0) -> None:
        self.uses, self._zero = uses, holds(range(qubits), 0)
        self.register = range(qubits, qubits + (uses + 1).bit_length() + padding)
        self.qubits = self.register.stop + 2

    def reflection(self, done: int) -> Gate:
        """About |0…0⟩, after this many uses, unless the counter holds one more."""
        skipped = self._zero + holds(self.register, done + 1)
        return block("reflect", [phase(-1, self._zero), phase(-1, skipped)])

    @property
    def start(self) -> list[Gate]:
        """The amplitude sin(πt/(uses + 2)) on each time t, which gives the least variance."""
        counter, flag, times = self.register, self.register.stop, self.uses + 2
        angles = [(2 * pi * 2**bit / times, ((qubit, 1),)) for bit, qubit in enumerate(counter)]
        gates = [*uniform(counter, times), *turn(flag, [(-pi, ()), *angles])]
        return [*exactly(gates, sqrt(0.5), counter, [flag], flag + 1), self.reflection(0)]

    @property
    def end(self) -> Gate:
        return _transform(self.register)

    def gates(self, circuit: Sequence[Gate]) -> list[Gate]:
        """The whole estimate. The counter is then measured."""
        gates, both = self.start, (circuit, inverse(circuit))
        for done in range(self.uses):
            gates += [*both[done % 2], self.reflection(done + 1)]
        return [*gates, self.end]

    @property
    def angles(self) -> np.ndarray:
        """The estimate of θ for each outcome, whose top bit is the counter's lowest qubit."""
        return pi * abs(0.5 - np.arange(2 ** len(self.register)) / 2 ** len(self.register))

    def chances(self, returns: np.ndarray) -> np.ndarray:
        """Of each outcome, without simulating the counter, from the circuit's `returns`."""
        window = np.sin(pi * np.arange(1, self.uses + 2) / (self.uses + 2))
        # The states under two times that are n apart overlap by the amplitude after 2n uses.
        overlaps = np.correlate(window, window, "full")[self.uses :] * returns[: self.uses + 1]
        sums = 2 * np.fft.fft(overlaps, 2 ** len(self.register)).real - overlaps[0]
        return sums.clip(0) / sums.clip(0).sum()


def returns(circuit: Sequence[Gate], most: int) -> np.ndarray:
    """The amplitude of |0…0⟩ in Qulacs after 0, 2, … 2·`most` uses, each with its reflection."""
    reflection = phase(-1, holds(range(width(circuit)), 0))
    state, twice = run([reflection] * 2), [*circuit, reflection, *inverse(circuit), reflection]
    amplitudes = [1.0]
    for _ in range(most):
        apply(twice, state)
        amplitudes.append(state.get_amplitude(0).real)
    return np.array(amplitudes)


def _norm_and_offset(registers: Registers, length: float) -> tuple[float, float]:
    """The norm of the particles' state, where ‖√2·Λ·x‖ is `length`, and the vacuum's share."""
    norm = hypot(*sector_norms(registers, length))
    # The equations conserve ‖x‖. Twice that leaves room for the truncation's drift.
    return norm, min(1.0, 2 * length / norm)


def dilution(registers: Registers, length: float) -> float:
    """How many times the state outweighs its one-particle part. The uses of A grow as this."""
    norm, offset = _norm_and_offset(registers, length)
    return norm * (1 + offset) / length


class Estimation:
    """Of ⟨w, x⟩ for the `weights` w, after an evolution whose block is 1/`gain` of a step."""

    def __init__(
        self, registers: Registers, x: Vector, rescale: float, weights: Vector, gain: float
    ) -> None:
        length = sqrt(2) * rescale * x.norm(registers)
        norm, offset = _norm_and_offset(registers, length)
        self.preparation = prepare(registers, x, rescale, vacuum=norm * sqrt(offset))
        self.readout = block("read", inverse(products(registers, weights, [sqrt(offset), 1])))
        unit = norm * weights.norm(registers) / (sqrt(2) * rescale)
        #: The value is slope·sin θ - shift.
        self.slope, self._shift = unit * gain * (1 + offset), unit * offset

    def circuit(self, evolution: Sequence[Gate]) -> list[Gate]:
        return [self.preparation, *evolution, self.readout]

    def value(self, angle: np.ndarray) -> np.ndarray:
        return self.slope * np.sin(angle) - self._shift
