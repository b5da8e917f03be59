"""Encodes H on particle registers as U = V†·Y·V, from gates that grow as the log of the grid.

This is a linear combination of unitaries. V chooses a branch, with a chance that is its share of α,
and then applies the `forward` of the `Selection`. Y is that selection's `middle`.

A linear branch of weight w adds m·w to α, and a cubic one m(m - 1)·w/Λ, since they may act on any
register or ordered pair of them. A profile multiplies that by the Σ|c_k| of its Fourier series.
"""

from functools import cached_property, lru_cache
from math import sqrt

from kvn_plasma.core.lattice import Lattice, Profile
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.branches import Branch, branches
from kvn_plasma.qsvt.elementary.loading import choose
from kvn_plasma.qsvt.fourier import profile_series
from kvn_plasma.qsvt.gates import Controls, Gate, composite
from kvn_plasma.qsvt.registers import Registers
from kvn_plasma.qsvt.selection import Pairs, Selection

#: A profile that needs more Fourier coefficients than this is refused.
MOST_PROFILE_WAVES = 2**12

# A search over Λ builds and counts these gates once.
_selection = lru_cache(maxsize=16)(Selection)


class Stencil:
    """The Hermitian unitary U = V†·Y·V, whose block with all ancillas in 0 is H/α.

    It acts on the `Registers`, and on the ancillas of the `Selection` above them. A query takes the
    selection's `forward` twice and its `middle` once. The choice of a branch comes twice too, with
    at most one rotation for each branch but the first. No state is listed, so any grid will do.

    Args:
        lattice: The equations.
        order: m.
        rescale: Λ.
        tolerance: The RMS distance by which each profile's Fourier series may miss it.

    Raises:
        KvnError: If the equations are more than quadratic. α and the gates are found on first use,
            and raise it then if H is 0, or if a profile is too rough for a Fourier series.
    """

    def __init__(self, lattice: Lattice, order: int, rescale: float, tolerance: float = 0) -> None:
        self.lattice = lattice
        self.rescale = rescale
        self.registers = Registers(lattice.fields, lattice.shape, order)
        self.system_qubits = self.registers.qubits
        self._tolerance = tolerance
        # The linear branches come first.
        self._branches = sorted(branches(lattice, order), key=lambda branch: branch.motion.cubic)
        self._queries: dict[Controls, Gate] = {}

    def within(self, rate: float, peak: float) -> "Stencil":
        """Return the stencil whose profiles' series are cut as short as an error in dx/dt allows.

        Args:
            rate: The distance by which the series may change dx/dt.
            peak: The largest |x_j| for which that must hold.

        Returns:
            A new stencil, or this same one if it has no profile.
        """
        # Each is what a branch adds to dx/dt in one cell, for each unit of its profile and of x.
        strengths = []
        for branch in self._branches:
            if branch.profile:
                other_factors = len(branch.motion.moves) - 1
                strengths.append(branch.weight * sqrt(2 * len(branch.terms)) * peak**other_factors)
        if not strengths:
            return self
        tolerance = rate / (sum(strengths) * peak * sqrt(self.lattice.cells))
        return Stencil(self.lattice, self.registers.order, self.rescale, tolerance)

    def _series(self, profile: Profile | None) -> Pairs:
        """Return the Fourier series of a profile, or that of the constant 1 for None."""
        shape = self.lattice.shape
        if profile is None:
            zero_mode = (0,) * len(shape)
            return ((zero_mode, 1.0),)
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
        """The Fourier series of each profile. None stands for the branches without one."""
        profiles = dict.fromkeys(branch.profile for branch in self._branches)
        return {profile: self._series(profile) for profile in profiles}

    @cached_property
    def _shares(self) -> dict[Branch, float]:
        """Each branch's part of α. A profile that is 0 everywhere leaves its branches out."""
        order = self.registers.order
        sizes = {profile: sum(abs(c) for _, c in pairs) for profile, pairs in self.spectra.items()}
        shares = {}
        for branch in self._branches:
            factor = order * (order - 1) / self.rescale if branch.motion.cubic else order
            share = branch.weight * sizes[branch.profile] * factor
            if share:
                shares[branch] = share
        if not shares:
            raise KvnError("kvn.order: H is zero at this order. Raise it, or switch a term on.")
        return shares

    @property
    def alpha(self) -> float:
        """α, the sum of the branches' shares."""
        return sum(self._shares.values())

    @cached_property
    def selection(self) -> Selection:
        """The gates that apply whichever branch has been chosen."""
        chosen = tuple(self._shares)
        any_varies = any(profile is not None for profile in self.spectra)
        spectra = tuple(self.spectra[branch.profile] for branch in chosen) if any_varies else ()
        return _selection(self.registers, chosen, spectra)

    @property
    def qubits(self) -> int:
        """The number of qubits of U, with its ancillas but without any work qubits."""
        return self.selection.qubits

    @cached_property
    def _choice(self) -> Gate:
        """The block that gives each branch's value of the index the amplitude √(share/α)."""
        shares = zip(self.selection.values, self._shares.values(), strict=True)
        return composite("choose", choose(self.selection.index, dict(shares)))

    def parts(self, controls: Controls) -> tuple[Gate, ...]:
        """Return the five blocks of U with these controls: V's two, Y, and V†'s two."""
        choice = self._choice
        forward = self.selection.forward
        # V†·V cancels, so only the middle needs the control.
        return choice, forward, self.selection.middle(controls), forward.inverse, choice.inverse

    def query(self, controls: Controls = ()) -> Gate:
        """Return U with these controls, as one block.

        It is the same object each time, so that it is compiled and counted once.
        """
        if controls not in self._queries:
            targets = tuple(range(self.qubits))
            parts = self.parts(controls)
            self._queries[controls] = Gate("U", targets, controls=controls, parts=parts)
        return self._queries[controls]
