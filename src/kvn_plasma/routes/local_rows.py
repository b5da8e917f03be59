"""The route `local rows`: re-encoding at every step, by the one-particle rows of the step matrix.

One step is x → decode(U·encode(x)), where U is exp(−iH·Δt) or its polynomial. Only the N
one-particle amplitudes are decoded, so the other rows of U are never needed. For a short step the
rows are *local*: each has entries only for states whose particles are in nearby cells.
"""

from functools import cached_property

from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.core.chebyshev import exponential
from kvn_plasma.core.local_rows import LOCAL_PRODUCTS, LocalRows, RowSize, estimate_rows
from kvn_plasma.models import Model
from kvn_plasma.routes.base import SteppedRoute
from kvn_plasma.routes.cost import BASE_BYTES, Cost, Need, size_keys
from kvn_plasma.routes.full_space import FullSpaceRoute

#: For each entry of the rows at order 2. The states that are met but not kept double this at
#: order 3, and again at order 4.
ROW_ENTRY_BYTES = 100
#: Even the shortest step's rows have about this many entries each.
FEWEST_ENTRIES = 50
#: The time to build rows: for each entry that is kept,
BUILD_ENTRY_SECONDS = 1e-6
#: and for each term of a sparse product.
BUILD_TERM_SECONDS = 3e-9
#: The time of a step, whatever its size,
STEP_SECONDS = 5e-5
#: and for each entry of the rows.
STEP_ENTRY_SECONDS = 2e-9
#: The usual share of entries that are not 0, in rows that are taken as full.
FILLED = 0.3


class LocalRowsRoute(SteppedRoute):
    """The route of the paper's protocol, whose cost grows only as the number of variables."""

    name = "local rows"
    preferred = True

    @staticmethod
    def least_need(model: Model, method: str) -> Need | None:
        """Estimate the memory of the rows of the shortest step."""
        kvn = model.case.kvn
        if method not in KVN_METHODS or kvn.protocol != "reencode" or kvn.interval > 1:
            return None
        memory = FEWEST_ENTRIES * ROW_ENTRY_BYTES * model.size
        return Need(memory, size_keys(model), f"a step of {model.size:,} variables")

    @cached_property
    def _size(self) -> RowSize:
        problem = self.problem
        step = exponential(self.radius, problem.clock.dt)
        tolerance = problem.settings.kvn.row_tolerance
        return estimate_rows(self.hamiltonian, step, tolerance, problem.amplitude)

    def _repays_building(self) -> bool:
        """Tell whether the rows are local, or else the run has enough steps to be worth them."""
        if self._size.products <= LOCAL_PRODUCTS:
            return True
        rival = FullSpaceRoute(self.problem, self.method)
        return self.cost().seconds <= rival.cost().seconds

    def serves(self) -> bool:
        """Serve re-encoding at every step, wherever rows are less work than the whole space."""
        return (
            self.method in KVN_METHODS
            and self.problem.settings.kvn.protocol == "reencode"
            and self.problem.clock.interval == 1
            and self._size.worthwhile
            and self._repays_building()
        )

    def cost(self) -> Cost:
        """Estimate the cost of building the rows, and of applying them at each step."""
        problem = self.problem
        entries = self._size.entries
        steps = problem.clock.method_steps
        variables = problem.system.size

        doublings = min(max(problem.settings.kvn.order - 2, 0), 2)
        memory = BASE_BYTES + ROW_ENTRY_BYTES * 2**doublings * entries

        building = BUILD_ENTRY_SECONDS * entries
        stepping = STEP_ENTRY_SECONDS * entries * steps
        if entries == variables * problem.states:
            # The estimate took every entry of the rows to be nonzero. Usually only the share
            # `FILLED` is. But building a long step's rows goes through all of H in each product.
            terms = variables * self.hamiltonian.entries * self._size.products
            building = max(FILLED * building, BUILD_TERM_SECONDS * terms)
            stepping *= FILLED
        return Cost(memory, building + stepping + STEP_SECONDS * steps)

    def memory_on(self, larger: Model) -> float:
        """Scale the memory of the rows by the number of variables of the `larger` model."""
        rows = self.cost().memory - BASE_BYTES
        return BASE_BYTES + rows * larger.size / self.problem.model.size

    def describe(self) -> str:
        """Name the route, and the size of its rows."""
        return f"by local rows of about {self._size.entries:.2g} entries"

    def stepper(self) -> LocalRows:
        """Build the rows, and make the stepper that applies them."""
        tolerance = self.problem.settings.kvn.row_tolerance
        return LocalRows(self.hamiltonian, self.step, tolerance, self.problem.amplitude)
