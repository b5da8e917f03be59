"""`reencode` at every step, by the one-particle rows of the step matrix."""

from functools import cached_property

from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.core.chebyshev import exponential
from kvn_plasma.core.local_rows import LOCAL_PRODUCTS, LocalRows, RowSize, estimate_rows
from kvn_plasma.models import Model
from kvn_plasma.routes.base import SteppedRoute
from kvn_plasma.routes.cost import BASE_BYTES, Cost, Need, size_keys
from kvn_plasma.routes.full_space import FullSpaceRoute

ENTRY_BYTES = 100  # at order 2; the states met but not kept double it with each order
#: The work of building rows: for each entry that is kept, and for each term of a sparse product.
ENTRY_SECONDS = 1e-6
TERM_SECONDS = 3e-9
#: The usual share of entries that are not 0 in rows that are taken as full.
FILLED = 0.3


class LocalRowsRoute(SteppedRoute):
    name, preferred = "local rows", True

    @staticmethod
    def least(model: Model, method: str) -> Need | None:
        kvn = model.case.kvn
        if method not in KVN_METHODS or kvn.protocol != "reencode" or kvn.interval > 1:
            return None
        # Even the shortest step's rows have some fifty entries each.
        what = f"a step of {model.size:,} variables"
        return Need(50 * ENTRY_BYTES * model.size, size_keys(model), what)

    @property
    def _accuracy(self) -> tuple[float, float]:
        return self.problem.settings.kvn.row_tolerance, self.problem.amplitude

    @cached_property
    def _size(self) -> RowSize:
        step = exponential(self.radius, self.problem.clock.dt)
        return estimate_rows(self.hamiltonian, step, *self._accuracy)

    def _repays_building(self) -> bool:
        """Whether the rows are local, or else the run has enough steps to be worth them."""
        if self._size.products <= LOCAL_PRODUCTS:
            return True
        return self.cost().seconds <= FullSpaceRoute(self.problem, self.method).cost().seconds

    def serves(self) -> bool:
        """Wherever rows are less work than the whole space."""
        return (
            self.method in KVN_METHODS
            and self.problem.settings.kvn.protocol == "reencode"
            and self.problem.clock.interval == 1
            and self._size.worthwhile
            and self._repays_building()
        )

    def cost(self) -> Cost:
        entries, steps = self._size.entries, self.problem.clock.method_steps
        each = ENTRY_BYTES * 2 ** min(max(self.problem.settings.kvn.order - 2, 0), 2)
        variables = self.problem.system.size
        building = ENTRY_SECONDS * entries
        stepping = 2e-9 * entries * steps
        if entries == variables * self.problem.states:
            # Rows that are not sampled are taken as full. Short ones seldom are, but long ones
            # meet all of H in each product.
            terms = variables * self.hamiltonian.entries * self._size.products
            building = max(FILLED * building, TERM_SECONDS * terms)
            stepping *= FILLED
        seconds = building + stepping + 5e-5 * steps
        return Cost(BASE_BYTES + each * entries, seconds)

    def memory_on(self, larger: Model) -> float:
        rows = self.cost().memory - BASE_BYTES
        return BASE_BYTES + rows * larger.size / self.problem.model.size

    def describe(self) -> str:
        return f"by local rows of about {self._size.entries:.2g} entries"

    def stepper(self) -> LocalRows:
        return LocalRows(self.hamiltonian, self.step, *self._accuracy)
