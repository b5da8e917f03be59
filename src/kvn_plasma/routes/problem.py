"""A model with its settings worked out: Λ, H, α, the time grid and the polynomial."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kvn_plasma.core.fock import count_states
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.lattice import Lattice
from kvn_plasma.core.ordering import reordered
from kvn_plasma.core.probe import Probe
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model
from kvn_plasma.qsvt.encodings import encoding_named
from kvn_plasma.qsvt.encodings.base import QSVT_QUBITS, BlockEncoding
from kvn_plasma.qsvt.series import Series, checked_series
from kvn_plasma.routes.clock import Clock
from kvn_plasma.routes.cost import saved_memory
from kvn_plasma.routes.rescale import auto_rescale, grid_growth

#: Above this many states a vector does not stay in cache, so the order of the variables matters.
CACHED_STATES = 2**17


class Stored(NamedTuple):
    """The files of what several runs share. Whatever is None is computed."""

    hamiltonian: Path | None = None
    eigenbasis: Path | None = None


class Ordered(NamedTuple):
    """A system with its variables in the order of the modes of H."""

    system: InteractionSystem
    #: For each mode, or oscillator, of H, the index that its variable has in the model.
    variables: np.ndarray


class Problem:
    """All that a route needs to run a model.

    Each part is computed when it is first asked for, so planning lists no states needlessly.

    Args:
        model: The model, whose case has the settings.
        stored: Files to read in place of computing them.

    Attributes:
        initial: The variables at time 0, less any background.
        amplitude: The largest |x_j| of those.
        states: The number of states with up to m particles.
    """

    def __init__(self, model: Model, stored: Stored | None = None) -> None:
        self.model = model
        self.stored = stored or Stored()
        self.settings = model.case
        self.system = model.system
        self.initial = model.encoded_state
        self.shape = model.shape
        self.states = count_states(model.size, model.case.kvn.order)
        self.amplitude = float(abs(self.initial).max())

    @property
    def lattice(self) -> Lattice:
        """The system as templates on the grid."""
        return self.model.lattice

    @property
    def probe(self) -> Probe:
        """A glance at how the system starts to move."""
        return self.model.probe

    @property
    def weakest(self) -> float:
        """The scaled size of the weakest field that moves."""
        return min(self.model.group_sizes.values(), default=self.amplitude)

    @cached_property
    def rescale(self) -> float:
        """Λ as a number."""
        given = self.settings.kvn.rescale
        if given != "auto":
            return given
        return auto_rescale(self.settings, self.initial, self.weakest, grid_growth(self.model))

    @cached_property
    def ordered(self) -> Ordered:
        """The system as H holds it. A large one is renumbered, to keep neighbours close."""
        qsvt = self.settings.qsvt
        keeps_order = qsvt.engine == "circuit" and encoding_named(qsvt.block_encoding).keeps_order
        if self.states > CACHED_STATES and not keeps_order:
            return Ordered(*reordered(self.system))
        return Ordered(self.system, np.arange(self.system.size))

    @cached_property
    def hamiltonian(self) -> Hamiltonian:
        """H, whose matrix is not built until that is asked for."""
        order = self.settings.kvn.order
        return Hamiltonian(self.ordered.system, order, self.rescale, self.stored.hamiltonian)

    @cached_property
    def encoding(self) -> BlockEncoding:
        """The case's block encoding of H, which sets α. Raises `KvnError` if H is zero."""
        if not self.hamiltonian.terms:
            raise KvnError(
                "kvn.order: H is zero at this order, so α is too. Raise the order, or give the "
                "equations a term that acts at it."
            )
        qsvt = self.settings.qsvt
        encoding_class = encoding_named(qsvt.block_encoding)
        return encoding_class(
            self.hamiltonian, qsvt.normalization, self.lattice, self.stored.eigenbasis
        )

    @property
    def qubits(self) -> int:
        """The width of a step's circuit: the block encoding's qubits, and two for QSVT."""
        return self.encoding.qubits + QSVT_QUBITS

    @cached_property
    def clock(self) -> Clock:
        """The time grid. Where the case gives τ in place of Δt, the step is τ/α."""
        dt = self.settings.time.dt or self.tau / self.encoding.alpha
        return Clock.of(self.settings, dt)

    @property
    def saved_memory(self) -> int:
        """The bytes that the saved steps take."""
        return saved_memory(self.model, self.clock.saved_count)

    @property
    def tau(self) -> float:
        """τ = α·Δt, the step as the polynomial sees it."""
        return self.settings.time.tau or self.encoding.alpha * self.clock.dt

    @cached_property
    def series(self) -> Series:
        """The polynomial of one step. Raises `KvnError` if the case's R is too small for τ."""
        qsvt = self.settings.qsvt
        return checked_series(self.tau, qsvt.truncation, qsvt.tolerance)
