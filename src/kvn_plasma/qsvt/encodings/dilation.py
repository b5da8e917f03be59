"""The base of the block encodings that hold H in one large gate, with one ancilla."""

from abc import abstractmethod
from functools import cached_property

from scipy import sparse

from kvn_plasma.qsvt.encodings.base import BlockEncoding
from kvn_plasma.qsvt.gates import Controls, Gate


class Dilation(BlockEncoding):
    """The unitary U = [[h, s], [s, -h]], with h = H/α and s = √(1 - h²).

    It acts on the system register and on one ancilla, which chooses among the four blocks. A query
    is one sparse gate. That serves a simulator, and is not decomposed into elementary gates.
    """

    @abstractmethod
    def blocks(self) -> tuple[sparse.sparray, sparse.sparray]:
        """Return h and s, on all basis states of the system register."""

    @cached_property
    def matrix(self) -> sparse.csc_array:
        """The matrix of U."""
        h, s = (block.tocsc() for block in self.blocks())
        return sparse.block_array([[h, s], [s, -h]], format="csc")

    def parts(self, controls: Controls) -> tuple[Gate, ...]:
        """Return the one gate of a query, with these controls."""
        return (Gate("U", tuple(range(self.qubits)), self.matrix, controls),)
