"""`coherent` on a uniform quadratic lattice: one block of H for each total wavevector.

A run can also be cut into parts for other machines: `save_part` each of `parts`, then `gather`.
"""

from collections.abc import Sequence
from functools import cached_property
from math import ceil, comb
from pathlib import Path
from threading import Semaphore
from typing import Any, Self

import numpy as np

from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.core.sectors.evolution import Evolution, Evolved, fields
from kvn_plasma.core.sectors.level import LANES
from kvn_plasma.core.sectors.waves import WaveBasis, obstacle
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.routes.base import KvnRoute, Steps
from kvn_plasma.routes.cost import BASE_BYTES, Cost, Need, size_keys, variables_need
from kvn_plasma.support.files import atomic
from kvn_plasma.support.memory import available_memory
from kvn_plasma.support.progress import progress
from kvn_plasma.support.threads import thread_count, thread_map

#: Numba, and loading the compiled kernel.
START = Cost(BASE_BYTES + 150e6, 1.0)
#: A smaller block's time goes to the interpreter, so more threads would only wait for each other.
THREADED_SECONDS = 4e-3
#: A part is worth a job of its own from about this long, and a run has at most this many.
PART_SECONDS, MOST_PARTS = 20.0, 1000


def _meant(model: Model, method: str) -> bool:
    """Without a grid, the one block would be the full space."""
    return bool(model.shape) and method in KVN_METHODS and model.case.kvn.protocol == "coherent"


def block_cost(waves: WaveBasis, order: int, products: float) -> Cost:
    """Of one block on one core, with this many products for each of its halves."""
    memory = seconds = 0.0
    halves, fields = waves.halves, waves.fields
    linear, quadratic = ([key for key in waves.terms if len(key) == size] for size in (2, 3))
    targets = len({key[0] for key in quadratic})
    for count in range(1, order + 1):
        tuples = min(comb(waves.cells + count - 1, count) // waves.cells, 10**100) + LANES
        rows, pairs = halves * fields**count, comb(count, 2)
        places = {2: count, 3: pairs}
        values = (2 * halves - 1) * (count * len(linear) + pairs * len(quadratic))
        shifts = sum(places[len(key)] * len(terms) for key, terms in waves.terms.items())
        entries = (
            halves * rows * (count * len(linear) + 2 * pairs * len(quadratic) / fields) / fields
        )
        merged = pairs * targets * rows / fields**2
        below = count * (count < order)  # the entries a state of `Level.removal`
        memory += tuples * ((48 + 64 * below) * rows + 16 * values + 64 * count**2) + 60 * entries
        seconds += 5e-4 + 1e-8 * tuples * ((1 + 6 * below) * rows + values + shifts)
        each = (
            1e-10 * entries
            + 5e-10 * (rows + values)
            + 1e-9 * (merged + 4 * pairs + 2 * below * rows)
        )
        seconds += 2 / halves * products * (1.5e-6 + tuples * each)
    return Cost(memory, seconds)


class SectorsRoute(KvnRoute):
    name = "sectors"
    _gathered: Evolved | None = None

    @staticmethod
    def declines(model: Model, method: str) -> str:
        return obstacle(model.lattice) if _meant(model, method) else ""

    @staticmethod
    def least(model: Model, method: str) -> Need | None:
        if not _meant(model, method) or obstacle(model.lattice):
            return None
        memory = START.memory + block_cost(WaveBasis(model.lattice), model.case.kvn.order, 0).memory
        return Need(memory, size_keys(model, "kvn.order"), "one wavevector's states")

    def serves(self) -> bool:
        return self.least(self.problem.model, self.method) is not None

    @cached_property
    def _waves(self) -> WaveBasis:
        return WaveBasis(self.problem.lattice)

    @cached_property
    def blocks(self) -> np.ndarray:
        """The total wavevectors that the initial state occupies, one of each ±k."""
        # With the background, since its rounding stays in the variables.
        return self._waves.occupied(
            self.problem.model.initial_state, self.problem.settings.kvn.order
        )

    @cached_property
    def _block_cost(self) -> Cost:
        products = 1.1 * self.radius * self.problem.clock.duration + 25
        return block_cost(self._waves, self.problem.settings.kvn.order, products)

    def _workers(self, threads: int) -> int:
        """Each holds a block, so fewer work where memory is short."""
        if self._block_cost.seconds < THREADED_SECONDS:
            return 1
        # The blocks' results take about as much as the saved steps.
        held = variables_need(self.problem.model).memory + 2 * self.problem.saved_memory
        spare = available_memory() - START.memory - held
        return max(1, int(min(threads, len(self.blocks), 0.7 * spare / self._block_cost.memory)))

    def cost(self, parts: int = 1, threads: int | None = None) -> Cost:
        """Of the run, or of one of its `parts`. The seconds are for two cores, as in every route,
        so that the choice of a route does not depend on the threads."""
        count, block = ceil(len(self.blocks) / parts), self._block_cost
        kept = 48 * count * (self._waves.fields + 1) * self.problem.clock.saved_count
        memory = START.memory + self._workers(threads or thread_count()) * block.memory + kept
        rounds = count if block.seconds < THREADED_SECONDS else ceil(count / 2)
        return Cost(memory, START.seconds + rounds * block.seconds)

    def memory_on(self, larger: Model) -> float:
        need = self.least(larger, self.method)
        return need.memory if need else np.inf

    def describe(self) -> str:
        return f"by sectors, in {len(self.blocks):,} blocks"

    def _evolve(self, blocks: np.ndarray) -> Evolved:
        problem = self.problem
        evolution = Evolution(
            self._waves,
            problem.settings.kvn.order,
            self.hamiltonian.rescale,
            self.method == "carleman",
            self.step,
            problem.initial,
            problem.clock.method_saved[1:],
        )
        room = Semaphore(self._workers(thread_count()))
        with progress(self.method, len(blocks), "block") as update:

            def evolve(total: int) -> Evolved:
                with room, np.errstate(all="ignore"):
                    evolved = evolution(total)
                update(1)
                return evolved

            return Evolved.joined(thread_map(evolve, blocks.tolist()))

    def steps(self) -> Steps:
        evolved = self._gathered or self._evolve(self.blocks)
        states = fields(self._waves, self.blocks, evolved, self.hamiltonian.rescale)
        return zip(self.problem.clock.method_saved[1:].tolist(), states, strict=True)

    def attributes(self) -> dict[str, Any]:
        return super().attributes() | {"blocks": len(self.blocks)}

    def parts(self, seconds: float = PART_SECONDS) -> int:
        """How many parts of about `seconds` each the run is worth."""
        return max(1, min(int(self.cost().seconds / seconds), len(self.blocks), MOST_PARTS))

    def save_part(self, part: int, parts: int, path: Path) -> None:
        """Evolve the blocks of one part, counted from 0. There may be one part for each block."""
        blocks = np.array_split(self.blocks, parts)[part]
        evolved, steps = self._evolve(blocks), self.problem.clock.method_saved
        with atomic(path) as partial, partial.open("wb") as file:
            np.savez(file, blocks=blocks, steps=steps, **evolved._asdict())

    def gather(self, paths: Sequence[Path]) -> Self:
        """Take the steps from all parts' files, in order, in place of computing them."""
        parts, steps = [], self.problem.clock.method_saved
        for path, blocks in zip(paths, np.array_split(self.blocks, len(paths)), strict=True):
            with np.load(path) as file:
                if not all(map(np.array_equal, (file["blocks"], file["steps"]), (blocks, steps))):
                    raise KvnError(f"{path}: is no part of this run. Delete it, and run again.")
                parts.append(Evolved(*(file[name] for name in Evolved._fields)))
        self._gathered = Evolved.joined(parts)
        return self
