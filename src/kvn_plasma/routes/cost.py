"""The memory and the time of a run on this computer, and the words that refuse one too large.

The constants here and in each route are peak bytes and seconds, measured on the machine of
docs/performance.md.
"""

from decimal import Decimal
from typing import NamedTuple

from kvn_plasma.core.fock import count_states
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.support.memory import available_memory, gigabytes

#: Python and its libraries, before any work.
BASE_BYTES = 200 * 10**6
#: For each variable: the interaction system, its terms and the classical methods.
VARIABLE_BYTES = 1000
#: The same for each member of a set, which comes to more where stencils are wide.
MEMBER_BYTES = 130
#: For each state of the Fock space: the vectors that a run holds.
STATE_BYTES = 64
#: For each particle of each state: the index of the variable that it is in.
PARTICLE_BYTES = 8
#: For each entry of H, while H is built.
ENTRY_BYTES = 32
#: The time to build one entry of H.
ENTRY_SECONDS = 5e-8
#: For each variable at each saved step: the state, the physical fields and the dataset.
SAVED_BYTES = 24
#: Counts are cut at this before they meet a float, whose range they may pass.
LARGEST_COUNT = 1e100


class Cost(NamedTuple):
    """What a run takes on this computer."""

    #: The peak, in bytes.
    memory: float
    seconds: float


class TooLargeError(KvnError):
    """The refusal of a case that would not fit. `advice.advising` adds what would."""


def refuse(keys: str, what: str, needed: float) -> TooLargeError:
    """Make the error for something that needs more memory than there is.

    Args:
        keys: The keys of the case that set its size.
        what: The thing in words, such as "4,096 variables".
        needed: Its bytes.
    """
    return TooLargeError(
        f"{keys}: {what} would need about {gigabytes(needed)} of memory, but "
        f"{gigabytes(available_memory())} is at hand."
    )


class Need(NamedTuple):
    """A need for memory, with all that a refusal of it would say."""

    #: In bytes.
    memory: float
    #: The keys of the case that set it.
    keys: str
    #: What takes the memory, in words.
    what: str

    def require(self) -> None:
        """Raise `TooLargeError` unless this much memory is at hand."""
        if self.memory > available_memory():
            raise refuse(self.keys, self.what, self.memory)


def size_keys(model: Model, *others: str) -> str:
    """List the keys that set a model's size: `grid.points` if it has a grid, and the `others`."""
    keys = ["grid.points", *others] if model.shape else others
    return ", ".join(keys) or "the system"


def variables_need(model: Model) -> Need:
    """Estimate the memory of a model's system, which every method needs."""
    templates = model.lattice.templates if model.shape else ()
    members = model.cells * sum(len(template.fields) for template in templates)
    memory = max(VARIABLE_BYTES * model.size, MEMBER_BYTES * members)
    return Need(memory, size_keys(model), f"{model.size:,} variables")


def saved_memory(model: Model, steps: int) -> int:
    """Estimate the bytes of a trajectory of `model` with so many saved `steps`."""
    return SAVED_BYTES * model.size * steps


def space_need(model: Model, memory: float) -> Need:
    """Make a need for so many bytes of `memory`, whose refusal blames the count of Fock states."""
    states = Decimal(count_states(model.size, model.case.kvn.order))
    return Need(memory, size_keys(model, "kvn.order"), f"{states:.3g} states")


def space_memory(states: int, entries: int, order: int) -> int:
    """Estimate the bytes of a run on so many `states` of this `order`, with H's `entries`."""
    bytes_per_state = STATE_BYTES + PARTICLE_BYTES * order
    return BASE_BYTES + states * bytes_per_state + entries * ENTRY_BYTES


def matrix_cost(hamiltonian: Hamiltonian) -> Cost:
    """Estimate the cost of building H as one sparse matrix."""
    space = hamiltonian.space
    memory = space_memory(space.size, hamiltonian.entries, space.order)
    seconds = ENTRY_SECONDS * min(hamiltonian.entries, LARGEST_COUNT)
    return Cost(memory, seconds)
