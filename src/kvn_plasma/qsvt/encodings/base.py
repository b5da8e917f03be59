"""The interface of a block encoding: its α, its qubits, its limits and its gates."""

from abc import ABC, abstractmethod
from functools import cached_property
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np

from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.lattice import Lattice
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.gates import Controls, Gate, apply, simulator

#: The qubits that QSVT adds to those of a block encoding: the signal and the selector.
QSVT_QUBITS = 2
#: `engine: auto` runs a circuit on up to this many states, unless its encoding has its own limit.
AUTO_STATES = 1024
#: A given α may be below the spectral norm of H by this share, which is that norm's own error.
NORM_ROUNDING = 1e-12
#: The seconds that Qulacs takes for a query and the gates around it, however small the state.
QUERY_SECONDS = 1e-4
#: The seconds that it takes besides, for each basis state of the encoding's qubits.
QUERY_STATE_SECONDS = 1.6e-7


def qubits_for(states: int) -> int:
    """Return the fewest qubits that have at least so many basis states."""
    return (states - 1).bit_length()


class Effort(NamedTuple):
    """An estimate of what it takes to run a block encoding in Qulacs."""

    #: The bytes, besides those of H and of the state vector.
    memory: float
    #: The seconds that building its gates takes.
    setup: float
    #: The seconds of each query.
    query: float


class BlockEncoding(ABC):
    """A Hermitian unitary U whose block with all ancillas in 0 is H/α.

    The ancillas follow the system's qubits. A subclass must give `parts`, and overrides whatever
    else differs from one ancilla and a system register in the Fock basis. Making an object is free:
    nothing is built before `parts` is called.

    Args:
        hamiltonian: H.
        normalization: α as a number, or "frobenius" or "spectral" for that norm of H. An encoding
            that fixes its own α ignores it.
        lattice: The equations of H as templates, for an encoding that needs them.
        stored: A file with work that the encoding shares with other runs, such as its eigenbasis.
    """

    #: The kinds of file that circuits on it can share with other runs.
    stored_kinds: ClassVar[frozenset[str]] = frozenset({"hamiltonian"})
    #: Whether its registers need H's modes in the order of the lattice.
    keeps_order: ClassVar[bool] = False

    def __init__(
        self,
        hamiltonian: Hamiltonian,
        normalization: str | float = "frobenius",
        lattice: Lattice | None = None,
        stored: Path | None = None,
    ) -> None:
        self.hamiltonian = hamiltonian
        self.lattice = lattice
        #: The number of states of the Fock space.
        self.states = hamiltonian.space.size
        self._normalization = normalization
        self._stored = stored

    @property
    def alpha_needs_matrix(self) -> bool:
        """Whether the whole matrix of H must be built to find α, or to check a given one."""
        if isinstance(self._normalization, str):
            return self._normalization == "spectral"
        return self._normalization < self.hamiltonian.norm_bound

    @cached_property
    def alpha(self) -> float:
        """α, which the block divides H by.

        Raises:
            KvnError: If a given α is below the spectral norm of H.
        """
        hamiltonian = self.hamiltonian
        normalization = self._normalization
        if normalization == "frobenius":
            return hamiltonian.frobenius_norm
        if isinstance(normalization, str):
            return hamiltonian.spectral_norm
        if self.alpha_needs_matrix:
            norm = hamiltonian.spectral_norm
            if normalization < norm * (1 - NORM_ROUNDING):
                raise KvnError(
                    f"qsvt.normalization: must be at least ‖H‖ = {norm:.12g}, "
                    f"but is {normalization:g}. Raise it, or use 'spectral'."
                )
        return normalization

    @property
    def system_qubits(self) -> int:
        """The number of qubits that hold the state."""
        return qubits_for(self.states)

    @property
    def ancillas(self) -> int:
        """The number of qubits that are 0 in the block."""
        return 1

    @property
    def qubits(self) -> int:
        """The number of all qubits of U."""
        return self.system_qubits + self.ancillas

    @property
    def small(self) -> bool:
        """Whether the circuit is small enough for `engine: auto` to run it."""
        return self.states <= AUTO_STATES

    def check(self) -> None:  # noqa: B027
        """Raise `KvnError` if a circuit on this encoding would not work. By default any does."""

    def effort(self) -> Effort:
        """Estimate the memory and the time that the encoding takes in Qulacs."""
        return Effort(memory=0, setup=0, query=QUERY_SECONDS + QUERY_STATE_SECONDS * 2**self.qubits)

    @abstractmethod
    def parts(self, controls: Controls) -> tuple[Gate, ...]:
        """Return the gates of one query, which together do nothing unless `controls` hold."""

    def query(self, controls: Controls = ()) -> Gate:
        """Return U with these controls, as one block."""
        targets = tuple(range(self.qubits))
        return Gate("U", targets, controls=controls, parts=self.parts(controls))

    def defect(self) -> float:
        """Measure in Qulacs how far U is from a Hermitian unitary, which gives 0.

        Returns:
            The larger of ‖U·U·v - v‖ and |‖U·v‖ - 1|, for a seeded random unit vector v.
        """
        state = simulator().QuantumState(self.qubits)
        query = self.query()
        state.set_Haar_random_state(0)
        before = state.get_vector()
        apply([query], state)
        stretch = abs(np.linalg.norm(state.get_vector()) - np.linalg.norm(before))
        apply([query], state)
        distance = np.linalg.norm(state.get_vector() - before)
        return float(max(stretch, distance))

    def preparation(self, x: np.ndarray, steps: int) -> tuple[Gate, float] | None:
        """Return gates that prepare the encoded state from |0…0⟩, if the encoding has such.

        Args:
            x: The N variables.
            steps: The steps that will follow before x is encoded again.

        Returns:
            The gates as one block, and the state's norm with the vacuum's amplitude as 1. None
            means that the amplitudes must be loaded into the simulator.
        """
        return None

    def to_register(self, state: np.ndarray) -> np.ndarray:
        """Convert real Fock amplitudes to the basis that the system register uses."""
        return state

    def from_register(self, amplitudes: np.ndarray) -> np.ndarray:
        """Convert the system register's amplitudes to the real part of the Fock amplitudes."""
        return amplitudes[: self.states].real
