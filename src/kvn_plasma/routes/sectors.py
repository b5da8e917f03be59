"""The route `sectors`: a coherent run on a uniform quadratic lattice, block by block.

There H conserves the total wavevector of the particles, so it has one block for each. A run can
also be cut into parts for other machines: `save_part` each of `parts`, and then `gather` them.
"""

from collections.abc import Sequence
from functools import cached_property
from math import ceil
from pathlib import Path
from threading import Semaphore
from typing import Self

import numpy as np

from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.core.sectors.evolution import Evolution, Evolved, fields
from kvn_plasma.core.sectors.waves import WaveBasis, obstacle
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.routes.base import Attributes, KvnRoute, Steps
from kvn_plasma.routes.cost import BASE_BYTES, Cost, Need, size_keys, variables_need
from kvn_plasma.routes.sectors_cost import block_cost
from kvn_plasma.support.files import atomic
from kvn_plasma.support.memory import available_memory
from kvn_plasma.support.progress import progress
from kvn_plasma.support.threads import thread_count, thread_map

#: The cost of loading Numba and the compiled kernel.
START = Cost(BASE_BYTES + 150e6, 1.0)
#: A Chebyshev series takes this many products with H for each radian of the fastest phase,
PRODUCTS_PER_RADIAN = 1.1
#: and this many more for its tail.
TAIL_PRODUCTS = 25
#: For each amplitude that a block keeps of each saved step: three copies of a complex number.
KEPT_BYTES = 48
#: The share of the spare memory that the blocks in progress may fill.
WORKING_SHARE = 0.7
#: A quicker block's time goes to the interpreter, so more threads would only wait for each other.
THREADED_SECONDS = 4e-3
#: Times are estimated for this many cores, as in every route, so that the choice of a route does
#: not depend on the machine.
ASSUMED_CORES = 2
#: A part is worth a job of its own from about this many seconds.
PART_SECONDS = 20.0
#: The most parts of a run, which keeps the workflow's graph of jobs small.
MOST_PARTS = 1000


def _is_meant_for(model: Model, method: str) -> bool:
    """Tell whether a run is coherent and has a grid. Without one, a block is the full space."""
    return bool(model.shape) and method in KVN_METHODS and model.case.kvn.protocol == "coherent"


class SectorsRoute(KvnRoute):
    """The route that holds only a few blocks of the Fock space at a time."""

    name = "sectors"
    _gathered: Evolved | None = None

    @staticmethod
    def declines(model: Model, method: str) -> str:
        """Say what keeps the model's H from falling into blocks, if anything does."""
        return obstacle(model.lattice) if _is_meant_for(model, method) else ""

    @staticmethod
    def least_need(model: Model, method: str) -> Need | None:
        """Estimate the memory of one block."""
        if not _is_meant_for(model, method) or obstacle(model.lattice):
            return None
        block = block_cost(WaveBasis(model.lattice), model.case.kvn.order, products=0)
        keys = size_keys(model, "kvn.order")
        return Need(START.memory + block.memory, keys, "one wavevector's states")

    def serves(self) -> bool:
        """Serve a coherent run whose H falls into blocks."""
        return self.least_need(self.problem.model, self.method) is not None

    @cached_property
    def _waves(self) -> WaveBasis:
        return WaveBasis(self.problem.lattice)

    @cached_property
    def blocks(self) -> np.ndarray:
        """The total wavevectors that the initial state occupies, one of each ±k."""
        # The background is included: subtracting it leaves rounding errors in proportion to its
        # size, which must not be taken for waves.
        state = self.problem.model.initial_state
        return self._waves.occupied(state, self.problem.settings.kvn.order)

    @cached_property
    def _block_cost(self) -> Cost:
        products = PRODUCTS_PER_RADIAN * self.radius * self.problem.clock.duration + TAIL_PRODUCTS
        return block_cost(self._waves, self.problem.settings.kvn.order, products)

    def _workers(self, threads: int) -> int:
        """Count the threads that work at once. Each holds a block, so memory may limit them."""
        if self._block_cost.seconds < THREADED_SECONDS:
            return 1
        # The blocks' results take about as much as the saved steps.
        held = variables_need(self.problem.model).memory + 2 * self.problem.saved_memory
        spare = available_memory() - START.memory - held
        fitting = WORKING_SHARE * spare / self._block_cost.memory
        return max(1, int(min(threads, len(self.blocks), fitting)))

    def cost(self, parts: int = 1, threads: int | None = None) -> Cost:
        """Estimate the cost of the run, or of one of its parts.

        Args:
            parts: How many parts the run is cut into.
            threads: The threads that may hold a block each. By default they are this process's.
                They change the memory, but the time is always for `ASSUMED_CORES`.
        """
        block = self._block_cost
        blocks = ceil(len(self.blocks) / parts)
        amplitudes = blocks * (self._waves.fields + 1) * self.problem.clock.saved_count
        workers = self._workers(threads or thread_count())
        memory = START.memory + workers * block.memory + KEPT_BYTES * amplitudes
        rounds = blocks if block.seconds < THREADED_SECONDS else ceil(blocks / ASSUMED_CORES)
        return Cost(memory, START.seconds + rounds * block.seconds)

    def memory_on(self, larger: Model) -> float:
        """Estimate the memory of one block of the `larger` model."""
        need = self.least_need(larger, self.method)
        return need.memory if need else np.inf

    def describe(self) -> str:
        """Name the route, and the number of its blocks."""
        return f"by sectors, in {len(self.blocks):,} blocks"

    def _evolve(self, blocks: np.ndarray) -> Evolved:
        """Evolve these blocks to each saved step, several at a time."""
        problem = self.problem
        is_carleman = self.method == "carleman"
        evolution = Evolution(
            self._waves,
            problem.settings.kvn.order,
            self.hamiltonian.rescale,
            is_carleman,
            self.step,
            problem.initial,
            problem.clock.method_saved[1:],
        )
        room = Semaphore(self._workers(thread_count()))
        with progress(self.method, len(blocks), "block") as update:

            def evolve(total_wavevector: int) -> Evolved:
                with room, np.errstate(all="ignore"):
                    evolved = evolution(total_wavevector)
                update(1)
                return evolved

            return Evolved.joined(thread_map(evolve, blocks.tolist()))

    def steps(self) -> Steps:
        """Evolve all blocks, unless they were gathered, and decode each saved step."""
        evolved = self._gathered or self._evolve(self.blocks)
        states = fields(self._waves, self.blocks, evolved, self.hamiltonian.rescale)
        numbers = self.problem.clock.method_saved[1:].tolist()
        return zip(numbers, states, strict=True)

    def attributes(self) -> Attributes:
        """Add the number of blocks."""
        return super().attributes() | {"blocks": len(self.blocks)}

    def parts(self, seconds: float = PART_SECONDS) -> int:
        """Count the parts, of about so many `seconds` each, that the run is worth cutting into."""
        worthwhile = int(self.cost().seconds / seconds)
        return max(1, min(worthwhile, len(self.blocks), MOST_PARTS))

    def save_part(self, part: int, parts: int, path: Path) -> None:
        """Evolve the blocks of one part, and write them to a file.

        Args:
            part: The part's index, from 0.
            parts: How many there are. There may be as many as there are blocks.
            path: The .npz file to write.
        """
        blocks = np.array_split(self.blocks, parts)[part]
        evolved = self._evolve(blocks)
        steps = self.problem.clock.method_saved
        with atomic(path) as partial, partial.open("wb") as file:
            np.savez(file, blocks=blocks, steps=steps, **evolved._asdict())

    def gather(self, paths: Sequence[Path]) -> Self:
        """Read the files of all parts, so that `steps` need not compute them.

        Args:
            paths: What `save_part` wrote, in the order of the parts.

        Returns:
            The route itself.

        Raises:
            KvnError: If a file has other blocks or steps than its part of this run.
        """
        steps = self.problem.clock.method_saved
        blocks_by_part = np.array_split(self.blocks, len(paths))
        parts = []
        for path, blocks in zip(paths, blocks_by_part, strict=True):
            with np.load(path) as file:
                same_blocks = np.array_equal(file["blocks"], blocks)
                same_steps = np.array_equal(file["steps"], steps)
                if not (same_blocks and same_steps):
                    raise KvnError(f"{path}: is no part of this run. Delete it, and run again.")
                parts.append(Evolved(*(file[name] for name in Evolved._fields)))
        self._gathered = Evolved.joined(parts)
        return self
