"""Coherent evolution in the whole Fock space, with H as one sparse matrix."""

from collections.abc import Iterator

import numpy as np

from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.core.chebyshev import StepFunction
from kvn_plasma.core.encoding import Encoder, decode
from kvn_plasma.core.fock import count_states
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.kernel import Kernel
from kvn_plasma.core.recurrence import Recurrence, SparseOperator
from kvn_plasma.models import Model
from kvn_plasma.routes.base import SteppedRoute
from kvn_plasma.routes.cost import Cost, Need, matrix_cost, space_memory, space_need


class FullSpace:
    def __init__(self, hamiltonian: Hamiltonian, step: StepFunction) -> None:
        self._recurrence, self._rescale = Recurrence(step), hamiltonian.rescale
        kernel = Kernel(hamiltonian.matrix, 2 / step.radius)
        self._operator = SparseOperator(kernel, slice(1, hamiltonian.space.modes + 1))
        self._encoder = Encoder(hamiltonian.space, hamiltonian.rescale)
        self._table = hamiltonian.table

    def advance(self, x: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
        state = self._encoder.products(self._table(x))
        for amplitudes, _ in self._recurrence.evolve(self._operator, state, wanted):
            yield from decode(amplitudes, self._rescale)


class FullSpaceRoute(SteppedRoute):
    name = "full space"

    @staticmethod
    def least(model: Model, method: str) -> Need | None:
        if method not in KVN_METHODS:
            return None
        order = model.case.kvn.order
        states = count_states(model.size, order)
        # Linear terms give about two entries a state and particle, or more.
        return space_need(model, space_memory(states, 2 * order * states, order))

    def serves(self) -> bool:
        return self.method in KVN_METHODS

    @property
    def shares(self) -> set[str]:
        return set() if self.method == "carleman" else {"hamiltonian"}

    def cost(self) -> Cost:
        clock, matrix = self.problem.clock, matrix_cost(self.hamiltonian)
        products = 1.2 * self.radius * clock.duration + 15 * clock.readouts
        each = 3e-5 + 7e-10 * min(self.hamiltonian.entries + 3 * self.problem.states, 1e100)
        return Cost(matrix.memory, matrix.seconds + products * each)

    def stepper(self) -> FullSpace:
        return FullSpace(self.hamiltonian, self.step)
