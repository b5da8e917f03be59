"""The circuit of the paper's Fig. 1, and time steps made by running it in Qulacs.

Above the block encoding's qubits sit the *signal* qubit, which averages the phases ±φ to take
a real part, and the *selector*, which adds the cosine (0) and -i times the sine (1). The
construction is that of Gilyén et al. (2019).
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kvn_plasma.core.encoding import Encoder, decode
from kvn_plasma.qsvt.encodings.base import QSVT_QUBITS, BlockEncoding
from kvn_plasma.qsvt.gates import (
    HADAMARD,
    NOT,
    Controls,
    Gate,
    apply,
    inverse,
    loaded_state,
    run,
    zero_branch,
)
from kvn_plasma.qsvt.phases import Phases
from kvn_plasma.qsvt.stencil import Stencil


def _reflection_phases(wx_phases: list[float]) -> np.ndarray:
    """Convert phases for the W(x) of phases.py to those for a Hermitian U.

    W(x) = i·e^(-iπZ/4)·U·e^(-iπZ/4), and the first phase, on |0⟩, absorbs the factors of i. The
    given phases make the polynomial the imaginary part of the ⟨0|·|0⟩ entry, and the returned ones
    make it the real part.
    """
    degree = len(wx_phases) - 1
    phases = np.array(wx_phases) - np.pi / 2
    phases[[0, -1]] += np.pi / 4
    quarter_turns = (degree - 1) % 4
    phases[0] += quarter_turns * np.pi / 2
    return phases


def evolution_gates(encoding: BlockEncoding | Stencil, phases: Phases) -> list[Gate]:
    """Return the gates of U_exp, whose block with all ancillas in 0 is scale·P(H/α)/2.

    U_exp acts on the encoding's qubits, the signal and the selector. It takes 2R + 1 queries, of
    which only the last has a control. Between them are 4R + 3 rotations of the signal, which the
    selector controls, and 4R + 4 NOTs of it, which the encoding's ancillas control.

    Args:
        encoding: The block encoding U of H/α.
        phases: The phases of the polynomial P, with its scale.
    """
    signal = encoding.qubits
    selector = encoding.qubits + 1
    ancillas_zero = tuple((qubit, 0) for qubit in range(encoding.system_qubits, encoding.qubits))
    if_cosine = ((selector, 0),)
    if_sine = ((selector, 1),)
    mark = Gate("X", (signal,), NOT, ancillas_zero)
    query = encoding.query()
    hadamards = [Gate("H", (qubit,), HADAMARD) for qubit in (selector, signal)]

    def rotation(name: str, angle: float, controls: Controls) -> Gate:
        return Gate(name, (signal,), np.diag(np.exp([-1j * angle, 1j * angle])), controls)

    cos_phases = _reflection_phases(phases.cos)
    sin_phases = _reflection_phases(phases.sin)
    last = len(cos_phases) - 1
    gates = list(hadamards)
    for k in range(last + 1):
        cosine = rotation(f"c{k}", cos_phases[k], if_cosine)
        sine = rotation(f"s{k}", sin_phases[k], if_sine)
        gates += [mark, cosine, sine, mark]
        # The sine is of one degree more, so the last query and phase are its own.
        gates.append(query if k < last else encoding.query(if_sine))
    gates += [mark, rotation(f"s{last + 1}", sin_phases[-1], if_sine), mark]
    minus_i_on_sine = Gate("S†", (selector,), np.diag([1, -1j]))
    return [*gates, minus_i_on_sine, *hadamards]


def amplified(gates: list[Gate], ancillas: range) -> list[Gate]:
    """Return the gates of -W·R·W†·R·W, which is oblivious amplitude amplification.

    For a nearly unitary P it takes the block P/2 to P, as in the paper's Section II C. It uses W
    three times, and the reflection R twice.

    Args:
        gates: W, whose block is P/2.
        ancillas: The qubits that are 0 in that block. R changes the sign where all of them are.
    """
    *others, last = ancillas
    others_zero = tuple((qubit, 0) for qubit in others)
    reflect = Gate("R", (last,), np.diag([-1, 1]), others_zero)
    minus = Gate("-1", (last,), -np.eye(2))
    return [*gates, reflect, *inverse(gates), reflect, *gates, minus]


class Circuit:
    """One QSVT step: U_exp in 2R + 1 queries, or its amplified form in three times as many.

    It acts on the encoding's qubits, and then on the signal and the selector.

    Args:
        encoding: The block encoding of H/α.
        phases: The phases of the step's polynomial.
        amplify: Whether to amplify, which takes the chance of success from 1/4 to 1.
    """

    def __init__(
        self, encoding: BlockEncoding | Stencil, phases: Phases, amplify: bool = False
    ) -> None:
        self.encoding = encoding
        self.qubits = encoding.qubits + QSVT_QUBITS
        self.gates = evolution_gates(encoding, phases)
        #: The evolved state is this factor times the part of the output with all ancillas in 0.
        self.gain = 1.0 if amplify else 2 / phases.scale
        if amplify:
            self.gates = amplified(self.gates, range(encoding.system_qubits, self.qubits))

    @property
    def queries(self) -> int:
        """The number of uses of the block encoding."""
        return len([gate for gate in self.gates if gate.name == "U"])

    def run(self, amplitudes: np.ndarray) -> Any:
        """Return the Qulacs state that the circuit makes from these amplitudes of the system."""
        system_qubits = self.encoding.system_qubits
        state = loaded_state(amplitudes, system_qubits, self.qubits - system_qubits)
        apply(self.gates, state)
        return state


class CircuitStepper:
    """A `Stepper` that runs a circuit in Qulacs, and post-selects its ancillas after each step.

    Args:
        encoding: The block encoding that the circuit queries.
        circuit: One step.
    """

    def __init__(self, encoding: BlockEncoding, circuit: Circuit) -> None:
        self.circuit = circuit
        self._encoding = encoding
        self._encode = Encoder(encoding.hamiltonian.space, encoding.hamiltonian.rescale)
        #: For each step so far, the probability of finding every ancilla in 0.
        self.success: list[float] = []
        #: Whether gates have prepared every state so far. If not, its amplitudes were loaded.
        self.prepared = True

    def _start(self, x: np.ndarray, steps: int) -> tuple[np.ndarray, float]:
        """Return the system's amplitudes for x, and the norm of the state that they stand for."""
        encoding = self._encoding
        preparation = encoding.preparation(x, steps)
        if preparation:
            gate, norm = preparation
            return zero_branch(run([gate]), encoding.system_qubits), norm
        self.prepared = False
        state = self._encode(x)
        norm = float(np.linalg.norm(state))
        return encoding.to_register(state / norm), norm

    def advance(self, x: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
        """Encode the variables x, and yield them after each of the ascending `wanted` steps."""
        encoding = self._encoding
        amplitudes, norm = self._start(x, int(wanted[-1]))
        for count in np.diff(wanted, prepend=0):
            for _ in range(count):
                branch = zero_branch(self.circuit.run(amplitudes), encoding.system_qubits)
                success = float(np.vdot(branch, branch).real)
                self.success.append(success)
                amplitudes = branch / np.sqrt(success)
            # The last step is decoded as it is. Only the state that goes on is renormalised.
            state = encoding.from_register(branch * (self.circuit.gain * norm))
            one_particle = state[1 : len(x) + 1]
            yield decode(one_particle, encoding.hamiltonian.rescale)
