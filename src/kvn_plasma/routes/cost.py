"""Memory and time, and the words that refuse what would not fit.

The constants here and in each route are peak bytes and seconds, measured on the machine in
docs/performance.md.
"""

from decimal import Decimal
from typing import NamedTuple

from kvn_plasma.core.fock import count_states
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.support.memory import available_memory, gigabytes

BASE_BYTES = 200 * 10**6
VARIABLE_BYTES = 1000  # the interaction system, its terms and the classical methods
MEMBER_BYTES = 130  # the same for each member of a set, which is more where stencils are wide
STATE_BYTES = 64
ENTRY_BYTES = 32
SAVED_BYTES = 24


class Cost(NamedTuple):
    memory: float
    seconds: float


class TooLargeError(KvnError):
    """A refusal, to which `advice.advising` adds what would fit."""


def refuse(keys: str, what: str, needed: float) -> TooLargeError:
    return TooLargeError(
        f"{keys}: {what} would need about {gigabytes(needed)} of memory, but "
        f"{gigabytes(available_memory())} is at hand."
    )


class Need(NamedTuple):
    """Memory, with the keys that set it and the words for what takes it."""

    memory: float
    keys: str
    what: str

    def require(self) -> None:
        if self.memory > available_memory():
            raise refuse(self.keys, self.what, self.memory)


def size_keys(model: Model, *others: str) -> str:
    """The keys to name for a model's size. One without a grid has no such key of its own."""
    return ", ".join(["grid.points"] * bool(model.shape) + list(others)) or "the system"


def variables_need(model: Model) -> Need:
    templates = model.lattice.templates if model.shape else ()
    members = model.cells * sum(len(template.fields) for template in templates)
    memory = max(VARIABLE_BYTES * model.size, MEMBER_BYTES * members)
    return Need(memory, size_keys(model), f"{model.size:,} variables")


def saved_memory(model: Model, steps: int) -> int:
    return SAVED_BYTES * model.size * steps


def space_need(model: Model, memory: float) -> Need:
    states = Decimal(count_states(model.size, model.case.kvn.order))
    return Need(memory, size_keys(model, "kvn.order"), f"{states:.3g} states")


def space_memory(states: int, entries: int, order: int) -> int:
    return BASE_BYTES + states * (STATE_BYTES + 8 * order) + entries * ENTRY_BYTES


def matrix_cost(hamiltonian: Hamiltonian) -> Cost:
    space, entries = hamiltonian.space, hamiltonian.entries
    return Cost(space_memory(space.size, entries, space.order), 5e-8 * min(entries, 1e100))
