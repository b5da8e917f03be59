"""A system with its settings: Λ, H, α, the time grid and the polynomial."""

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
from kvn_plasma.qsvt.encodings.base import BlockEncoding
from kvn_plasma.qsvt.series import Series, checked_series
from kvn_plasma.routes.clock import Clock
from kvn_plasma.routes.cost import saved_memory
from kvn_plasma.routes.rescale import auto_rescale, grid_growth

#: Above this many states, a vector does not stay in cache.
CACHED_STATES = 2**17


class Stored(NamedTuple):
    """Files that runs share. Whatever is None is computed."""

    hamiltonian: Path | None = None
    eigenbasis: Path | None = None
    phases: Path | None = None


class Problem:
    """Everything is computed when first asked for, so planning lists no states needlessly.

    `initial` leaves out any background.
    """

    def __init__(self, model: Model, stored: Stored | None = None) -> None:
        self.model, self.stored, self.settings = model, stored or Stored(), model.case
        self.system, self.initial, self.shape = model.system, model.encoded_state, model.shape
        self.states = count_states(model.size, model.case.kvn.order)
        self.amplitude = float(abs(self.initial).max())

    @property
    def lattice(self) -> Lattice:
        return self.model.lattice

    @property
    def probe(self) -> Probe:
        return self.model.probe

    @property
    def weakest(self) -> float:
        """The size of the weakest field that moves."""
        return min(self.model.group_sizes.values(), default=self.amplitude)

    @cached_property
    def rescale(self) -> float:
        if (given := self.settings.kvn.rescale) != "auto":
            return given
        return auto_rescale(self.settings, self.initial, self.weakest, grid_growth(self.model))

    @cached_property
    def ordered(self) -> tuple[InteractionSystem, np.ndarray]:
        """The system as H holds it, and each mode's variable. Small ones keep their order."""
        qsvt = self.settings.qsvt
        fixed = qsvt.engine == "circuit" and encoding_named(qsvt.block_encoding).keeps_order
        if self.states > CACHED_STATES and not fixed:
            return reordered(self.system)
        return self.system, np.arange(self.system.size)

    @cached_property
    def hamiltonian(self) -> Hamiltonian:
        order = self.settings.kvn.order
        return Hamiltonian(self.ordered[0], order, self.rescale, self.stored.hamiltonian)

    @cached_property
    def encoding(self) -> BlockEncoding:
        if not self.hamiltonian.terms:
            raise KvnError(
                "kvn.order: H is zero at this order, so α is too. Raise the order, or give the "
                "equations a term that acts at it."
            )
        qsvt = self.settings.qsvt
        kind = encoding_named(qsvt.block_encoding)
        return kind(self.hamiltonian, qsvt.normalization, self.lattice, self.stored.eigenbasis)

    @cached_property
    def clock(self) -> Clock:
        return Clock.of(self.settings, self.settings.time.dt or self.tau / self.encoding.alpha)

    @property
    def saved_memory(self) -> int:
        return saved_memory(self.model, self.clock.saved_count)

    @property
    def tau(self) -> float:
        return self.settings.time.tau or self.encoding.alpha * self.clock.dt

    @cached_property
    def series(self) -> Series:
        qsvt = self.settings.qsvt
        return checked_series(self.tau, qsvt.truncation, qsvt.tolerance)
