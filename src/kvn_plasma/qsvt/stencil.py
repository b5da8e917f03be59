"""H on particle registers as U = V†·Y·V, from gates whose number grows as the log of the grid.

V chooses a branch, with a chance that is its share of α, and then applies the `Selection`.
"""

from functools import cached_property, lru_cache
from math import sqrt

from kvn_plasma.core.lattice import Lattice, Profile
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.branches import Branch, branches
from kvn_plasma.qsvt.elementary.loading import choose
from kvn_plasma.qsvt.fourier import profile_series
from kvn_plasma.qsvt.gates import Controls, Gate, block
from kvn_plasma.qsvt.registers import Registers
from kvn_plasma.qsvt.selection import Pairs, Selection

MOST_PROFILE_WAVES = 2**12

# A search over Λ builds and counts these gates once.
_selection = lru_cache(maxsize=16)(Selection)


class Stencil:
    """Each profile is a Fourier series that is within an RMS `tolerance` of it."""

    def __init__(self, lattice: Lattice, order: int, rescale: float, tolerance: float = 0) -> None:
        self.registers = Registers(lattice.fields, lattice.shape, order)
        self.lattice, self.rescale, self._tolerance = lattice, rescale, tolerance
        self.system_qubits = self.registers.qubits
        self._branches = sorted(branches(lattice, order), key=lambda branch: branch.motion.cubic)
        self._queries: dict[Controls, Gate] = {}

    def within(self, rate: float, peak: float) -> "Stencil":
        """With series that may change dx/dt by the distance `rate`, while no |x| is over `peak`."""
        varying = [branch for branch in self._branches if branch.profile]
        if not varying:
            return self
        weight = sum(b.weight * sqrt(2 * len(b.terms)) * peak**b.motion.cubic for b in varying)
        tolerance = rate / (weight * peak * sqrt(self.lattice.cells))
        return Stencil(self.lattice, self.registers.order, self.rescale, tolerance)

    def _series(self, profile: Profile | None) -> Pairs:
        shape = self.lattice.shape
        if profile is None:
            return (((0,) * len(shape), 1.0),)
        found = profile_series(profile, shape, self._tolerance, MOST_PROFILE_WAVES)
        if found is None:
            raise KvnError(
                f"{profile.key}: the 'stencil' circuit holds it as a Fourier series, and "
                f"{MOST_PROFILE_WAVES:,} terms are too few at this error. It has a jump, a kink or "
                "noise, or does not quite meet itself at the boundary. Smooth it, lengthen the "
                "grid until it is flat there, or allow a larger error."
            )
        return tuple((k, c) for (_, k), c in found.items())

    @cached_property
    def spectra(self) -> dict[Profile | None, Pairs]:
        profiles = dict.fromkeys(branch.profile for branch in self._branches)
        return {profile: self._series(profile) for profile in profiles}

    @cached_property
    def _shares(self) -> dict[Branch, float]:
        """Of α. A profile that is 0 everywhere leaves its branches none."""
        order = self.registers.order
        sizes = {profile: sum(abs(c) for _, c in pairs) for profile, pairs in self.spectra.items()}
        ways = {False: order, True: order * (order - 1) / self.rescale}
        shares = {b: b.weight * sizes[b.profile] * ways[b.motion.cubic] for b in self._branches}
        if not any(shares.values()):
            raise KvnError("kvn.order: H is zero at this order. Raise it, or switch a term on.")
        return {branch: share for branch, share in shares.items() if share}

    @property
    def alpha(self) -> float:
        return sum(self._shares.values())

    @cached_property
    def selection(self) -> Selection:
        spectra = (self.spectra[branch.profile] for branch in self._shares if any(self.spectra))
        return _selection(self.registers, tuple(self._shares), tuple(spectra))

    @property
    def qubits(self) -> int:
        return self.selection.qubits

    @cached_property
    def _choice(self) -> Gate:
        shares = zip(self.selection.values, self._shares.values(), strict=True)
        return block("choose", choose(self.selection.index, dict(shares)))

    def parts(self, controls: Controls) -> tuple[Gate, ...]:
        # V†·V cancels, so only the middle needs the control.
        choice, forward = self._choice, self.selection.forward
        return choice, forward, self.selection.middle(controls), forward.inverse, choice.inverse

    def query(self, controls: Controls = ()) -> Gate:
        """The same object each time, so that it is compiled and counted once."""
        if controls not in self._queries:
            targets = tuple(range(self.qubits))
            self._queries[controls] = Gate("U", targets, None, controls, self.parts(controls))
        return self._queries[controls]
