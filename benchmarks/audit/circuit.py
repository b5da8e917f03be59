"""An exported circuit: its final variables, and the number that its weights read from them."""

import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import qulacs
from qiskit import QuantumCircuit, qasm2

#: Qulacs updates about this many amplitudes in a second or two.
MOST_UPDATES = 2e9
#: Handing a gate from Qiskit to Qulacs takes as long as updating this many.
GATE_UPDATES = 3e4

#: The elementary gates by their names in OpenQASM. Each takes its qubits, and then any angle.
GATES: dict[str, Callable[..., Any]] = {
    "x": qulacs.gate.X,
    "h": qulacs.gate.H,
    "ry": qulacs.gate.RotY,
    "rz": qulacs.gate.RotZ,
    "cx": qulacs.gate.CNOT,
    "ccx": qulacs.gate.TOFFOLI,
}


def _elementary(circuit: QuantumCircuit, qubits: Sequence[int]) -> Iterator[Any]:
    """The Qulacs gates of a circuit that acts on these qubits, with its definitions written out."""
    for instruction in circuit.data:
        operation = instruction.operation
        own = [qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
        if operation.name in GATES:
            yield GATES[operation.name](*own, *operation.params)
        else:
            yield from _elementary(operation.definition, own)


class Export:
    """A .qasm file, and the JSON file beside it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.key = json.loads(path.with_suffix(".json").read_text())

    @property
    def quick(self) -> bool:
        """Whether simulating it takes at most a second or two."""
        counts = self.key["counts"]
        gates = sum(counts[kind] for kind in ("toffoli", "t", "rotations", "clifford"))
        return gates * (GATE_UPDATES + 2 ** counts["qubits"]) <= MOST_UPDATES

    def simulated(self) -> np.ndarray:
        """The variables that the circuit ends with, from applying every gate."""
        circuit = qasm2.load(self.path)
        state = qulacs.QuantumState(circuit.num_qubits)
        for gate in _elementary(circuit, range(circuit.num_qubits)):
            gate.update_quantum_state(state)
        amplitudes = state.get_vector()
        ratios = amplitudes[self.key["readout"]] / amplitudes[self.key["vacuum"]]
        return (self.key["scale"] * ratios).real

    def less_background(self, scaled: np.ndarray) -> np.ndarray:
        """The circuit's variables, from a run's scaled state."""
        means = [self.key["background"].get(field, 0.0) for field in self.key["fields"]]
        return scaled - np.repeat(means, len(scaled) // len(means))

    def number(self, variables: np.ndarray) -> complex:
        """The observable, as the exported weights read it."""
        reading = self.key["observable"]
        weights = np.array(reading["real"]) + 1j * np.array(reading["imag"])
        return complex(*reading["constant"]) + complex(weights @ variables[reading["variables"]])
