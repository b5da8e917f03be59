"""Reads a signed field value from finitely many shots.

Counting one-particle states gives only |x_j|. The vacuum does not evolve, so it serves as a
phase reference: after a Hadamard between the vacuum and state j, the two outcomes'
probabilities differ by twice the product of their amplitudes. With Z the encoded state's norm,

    p(vacuum) - p(j) = 2·√2·Λ·x_j / (gain²·Z²).
"""

import numpy as np

from kvn_plasma.core.encoding import Encoder, decode
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.qsvt.circuit import Circuit
from kvn_plasma.qsvt.encodings.dilation import Dilation
from kvn_plasma.qsvt.encodings.sparse_access import SparseAccessEncoding
from kvn_plasma.qsvt.gates import HADAMARD, Gate, apply


def shot_variance(value: float, norm_squared: float, rescale: float, gain: float) -> float:
    """Return the variance of a one-shot estimate of x_j, gain²·Z²·(1 + 2Λ²x_j²)/(8Λ²) - x_j².

    Divided by ε², it is the number of shots for a standard error ε.

    Args:
        value: The variable x_j.
        norm_squared: Z², the encoded state's squared norm, with the vacuum's amplitude as 1.
        rescale: Λ.
        gain: The factor from the circuit's output with all ancillas in 0 to the evolved state.
    """
    weight = gain**2 * norm_squared
    mean_square = weight * (1 + 2 * (rescale * value) ** 2) / (8 * rescale**2)
    return mean_square - value**2


class Readout:
    """The state after one step in Qulacs, ready to be sampled for one variable.

    The step is followed by one dense gate on the system register, which returns it to the Fock
    basis and applies the Hadamard.

    Args:
        hamiltonian: H.
        circuit: The step. Its encoding must not be `stencil`.
        x: The N variables before the step.
        variable: The index j of the variable that is read.
    """

    def __init__(
        self, hamiltonian: Hamiltonian, circuit: Circuit, x: np.ndarray, variable: int
    ) -> None:
        encoding = circuit.encoding
        assert isinstance(encoding, Dilation | SparseAccessEncoding)
        state = Encoder(hamiltonian.space, hamiltonian.rescale)(x)
        self._rescale = hamiltonian.rescale
        self._weight = circuit.gain**2 * float(state @ state)
        self._outcome = variable + 1  # state 0 is the vacuum

        # The measurement is in the Fock basis, so the register's own basis is undone first.
        rotation = np.eye(2**encoding.system_qubits, dtype=complex)
        images = [encoding.to_register(unit) for unit in np.eye(encoding.states)]
        rotation[: encoding.states, : encoding.states] = np.conj(images)
        pair = [0, self._outcome]
        rotation[pair] = HADAMARD @ rotation[pair]
        interfere = Gate("interfere", tuple(range(encoding.system_qubits)), rotation)

        self._state = circuit.run(encoding.to_register(state / np.linalg.norm(state)))
        apply([interfere], self._state)

    def estimate(self, shots: int, seed: int) -> float:
        """Estimate the variable from so many `shots`, which Qulacs draws with `seed`."""
        samples = np.array(self._state.sampling(shots, seed))
        contrast = np.mean(samples == 0) - np.mean(samples == self._outcome)
        return float(decode(self._weight * contrast / 2, self._rescale))
