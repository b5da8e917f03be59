"""One circuit from |0…0⟩ to the end time: the preparation, then a single polynomial."""

from math import sqrt

import numpy as np

from kvn_plasma.core.encoding import decode
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.gates import run, width
from kvn_plasma.qsvt.phases import find_phases
from kvn_plasma.qsvt.preparation import prepare, state_norm
from kvn_plasma.qsvt.series import Series
from kvn_plasma.qsvt.stencil import Stencil
from kvn_plasma.qsvt.vectors import Vector


class WholeRun:
    """The circuit that prepares the encoded x, and then evolves it by one QSVT step.

    In its final state ψ, variable j is `scale`·ψ[`readout`[j]]/ψ[0]. It acts on the stencil's
    qubits, the signal and the selector, and on any more that the preparation borrows. It costs one
    `prepare`, and 2R + 1 queries, or three times as many if it is amplified.

    Args:
        stencil: The block encoding of H.
        x: The variables at the start.
        series: The polynomial that covers the whole run.
        amplify: Whether the step is amplified.

    Raises:
        KvnError: If the order is too high for gates to prepare the state, if the stencil cannot be
            built, or if the phases miss the polynomial.
    """

    def __init__(self, stencil: Stencil, x: Vector, series: Series, amplify: bool = False) -> None:
        self.registers = stencil.registers
        self.vector = x
        preparation = prepare(self.registers, x, stencil.rescale)
        #: The norm of the prepared state, with the vacuum's amplitude as 1.
        self.norm = state_norm(self.registers, x, stencil.rescale)
        self.evolution = Circuit(stencil, find_phases(series), amplify)
        self.gates = [preparation, *self.evolution.gates]
        self.qubits = width(self.gates)
        # The readout divides by the vacuum's amplitude, which the step multiplies by its value at
        # the energy 0. That value is only nearly 1, so `scale` undoes it. It does not depend on α.
        step = series.step(alpha=1, radius=1, amplify=amplify)
        (on_vacuum,) = step.power(np.zeros(1), np.ones(1)).real
        # A particle is spread evenly over m registers and `readout` sees only the first, hence √m.
        self.scale = float(decode(on_vacuum * sqrt(self.registers.order), stencil.rescale))

    @property
    def readout(self) -> list[int]:
        """For each variable, the basis state with one particle of it in the first register."""
        return [self.registers.value(variable) for variable in range(self.registers.variables)]

    def variables(self) -> np.ndarray:
        """Run the circuit in Qulacs, and return the N variables at the end time."""
        state = run(self.gates).get_vector()
        return self.scale * (state[self.readout] / state[0]).real
