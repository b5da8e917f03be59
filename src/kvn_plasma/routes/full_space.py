"""The route `full space`: evolution in the whole Fock space, with H as one sparse matrix."""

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
from kvn_plasma.routes.cost import LARGEST_COUNT, Cost, Need, matrix_cost, space_memory, space_need

#: Linear terms give H about this many entries for each particle of each state, or more.
ENTRIES_PER_PARTICLE = 2
#: A Chebyshev series takes this many products with H for each radian of the fastest phase,
PRODUCTS_PER_RADIAN = 1.2
#: and this many more for its tail.
TAIL_PRODUCTS = 15
#: The time of one product with H, whatever its size,
PRODUCT_SECONDS = 3e-5
#: and for each number that the product reads.
NUMBER_SECONDS = 7e-10
#: The vectors that one term of Chebyshev's recurrence goes through.
RECURRENCE_VECTORS = 3


class FullSpace:
    """A `Stepper` that holds every amplitude of the encoded state.

    Args:
        hamiltonian: H, whose matrix is built at once.
        step: One step as a function of H.
    """

    def __init__(self, hamiltonian: Hamiltonian, step: StepFunction) -> None:
        self._recurrence = Recurrence(step)
        self._rescale = hamiltonian.rescale
        kernel = Kernel(hamiltonian.matrix, 2 / step.radius)
        one_particle_states = slice(1, hamiltonian.space.modes + 1)
        self._operator = SparseOperator(kernel, one_particle_states)
        self._encoder = Encoder(hamiltonian.space, hamiltonian.rescale)
        self._table = hamiltonian.table

    def advance(self, x: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
        """Encode `x`, evolve it, and yield it decoded after each `wanted` number of steps."""
        state = self._encoder.products(self._table(x))
        for amplitudes, _ in self._recurrence.evolve(self._operator, state, wanted):
            yield from decode(amplitudes, self._rescale)


class FullSpaceRoute(SteppedRoute):
    """The route that serves every KvN method on every model, if its states fit in memory."""

    name = "full space"

    @staticmethod
    def least_need(model: Model, method: str) -> Need | None:
        """Estimate the memory of all states, and of the linear terms of H."""
        if method not in KVN_METHODS:
            return None
        order = model.case.kvn.order
        states = count_states(model.size, order)
        entries = ENTRIES_PER_PARTICLE * order * states
        return space_need(model, space_memory(states, entries, order))

    def serves(self) -> bool:
        """Serve any KvN method."""
        return self.method in KVN_METHODS

    @property
    def stored_kinds(self) -> set[str]:
        """H, unless Carleman's matrix takes its place."""
        return set() if self.method == "carleman" else {"hamiltonian"}

    def cost(self) -> Cost:
        """Estimate the cost of building H, and of the products with it."""
        clock = self.problem.clock
        building = matrix_cost(self.hamiltonian)
        products = PRODUCTS_PER_RADIAN * self.radius * clock.duration
        products += TAIL_PRODUCTS * clock.readouts
        numbers = self.hamiltonian.entries + RECURRENCE_VECTORS * self.problem.states
        seconds_per_product = PRODUCT_SECONDS + NUMBER_SECONDS * min(numbers, LARGEST_COUNT)
        return Cost(building.memory, building.seconds + products * seconds_per_product)

    def stepper(self) -> FullSpace:
        """Build H, and make the stepper that holds it."""
        return FullSpace(self.hamiltonian, self.step)
