"""Writes a uniform quadratic lattice's equations between plane waves.

Many equations have a mirror symmetry, x_f(r) → ±x_f(-r). With a factor i on the waves of each
field that changes sign, all their coefficients are real, and so is every block of A. Otherwise
the blocks are complex.

A wavevector's *number* is its flat index in the grid's FFT, with the last axis fastest.
"""

from collections import defaultdict
from functools import cached_property
from itertools import permutations, product
from math import prod

import numpy as np

from kvn_plasma.core.lattice import Lattice
from kvn_plasma.errors import KvnError

#: A term, as indices of fields: the one that changes, then those whose product changes it. So
#: (f, g) is a term x_g in dx_f/dt, and (f, g, h) is a term x_g·x_h.
Key = tuple[int, ...]
#: For each of those factors, its offset on each axis from the cell of the variable that changes.
Offsets = tuple[tuple[int, ...], ...]

#: The rounding of a field's Fourier modes, as a share of the norm of its own waves.
WAVE_ROUNDING = 1e-14
#: What the field's mean adds to that, as a share of its mode. A mode below the sum is absent.
MEAN_ROUNDING = 3e-16
#: Couplings are mirror images if they agree to this share of their term's largest.
MIRROR_ROUNDING = 1e-14


def obstacle(lattice: Lattice) -> str:
    """Return a clause that says why a lattice's H cannot be split into blocks, or "" if it can."""
    for template in lattice.templates:
        if template.profile:
            return f"{template.profile.key} varies in space, which mixes the wavevectors"
        degree = len(template.fields) - 1
        if degree > 2:
            return f"a term is of degree {degree}, and it takes quadratic terms at most"
    return ""


def _monomials(lattice: Lattice) -> dict[Key, dict[Offsets, float]]:
    """Return the couplings of the right-hand side, once for each order of a term's factors."""
    terms: dict[Key, dict[Offsets, float]] = defaultdict(lambda: defaultdict(float))
    for template in lattice.templates:
        for changed, *factors in permutations(range(len(template.fields))):
            coupling = template.couplings[changed]
            if coupling:
                key = tuple(template.fields[member] for member in (changed, *factors))
                moves = np.array(template.offsets)[factors] - template.offsets[changed]
                offsets = tuple(tuple(move) for move in moves.tolist())
                terms[key][offsets] += coupling
    return dict(terms)


def _mirrored(offsets: Offsets) -> Offsets:
    """Return the offsets under r → -r."""
    return tuple(tuple(-n for n in offset) for offset in offsets)


def _parities(couplings: dict[Offsets, float]) -> list[int]:
    """Return those of the signs ±1 by which r → -r multiplies one term's stencil."""
    own = np.array(list(couplings.values()))
    images = np.array([couplings.get(_mirrored(offsets), 0) for offsets in couplings])
    rounding = MIRROR_ROUNDING * abs(own).max()
    return [sign for sign in (1, -1) if abs(images - sign * own).max() <= rounding]


def _mirror_signs(terms: dict[Key, dict[Offsets, float]], fields: int) -> np.ndarray | None:
    """Find a sign for each field with which x_f(r) → ±x_f(-r) leaves the terms alone, if any."""
    parities = {key: _parities(couplings) for key, couplings in terms.items()}
    if not all(parities.values()):
        return None
    for signs in product((1, -1), repeat=fields):
        if all(prod(signs[field] for field in key) in parities[key] for key in terms):
            return np.array(signs)
    return None


class WaveBasis:
    """A lattice's plane waves, and its equations between them.

    Args:
        lattice: The equations. Without a grid they get one axis of one point.

    Raises:
        KvnError: If the lattice has an `obstacle`.
    """

    def __init__(self, lattice: Lattice) -> None:
        reason = obstacle(lattice)
        if reason:
            raise KvnError(f"the route 'sectors' cannot serve, as {reason}.")
        self.shape = lattice.shape or (1,)
        self.fields = lattice.fields
        self.cells = lattice.cells
        #: The couplings of the right-hand side, once for each order of a term's factors.
        self.terms = _monomials(lattice)
        signs = _mirror_signs(self.terms, self.fields)
        #: It is 1 if the blocks are real, so that a state's real and imaginary halves evolve apart.
        #: It is 2 if they are complex, so that one vector must hold both halves.
        self.halves = 2 if signs is None else 1
        #: The factor, 1 or i, on each field's waves.
        self.phases = np.ones(self.fields) if signs is None else np.where(signs > 0, 1, 1j)
        self._axes = range(-len(self.shape), 0)
        self._shifts: dict[tuple[int, ...], np.ndarray] = {}

    @cached_property
    def vectors(self) -> np.ndarray:
        """Every wavevector, over (axis, wavevector), in whole waves across the box."""
        return np.indices(self.shape).reshape(len(self.shape), -1)

    @cached_property
    def opposite(self) -> np.ndarray:
        """The number of -k, for the number of each wavevector k."""
        return self.number(-self.vectors)

    def number(self, vectors: np.ndarray) -> np.ndarray:
        """Return the flat index of each of `vectors`, over (axis, wavevector), modulo the grid."""
        return np.asarray(np.ravel_multi_index(tuple(vectors), self.shape, mode="wrap"))

    def _shift(self, offset: tuple[int, ...]) -> np.ndarray:
        """Return the factor that a shift by so many cells gives each wave."""
        if offset not in self._shifts:
            turns = (self.vectors.T * np.divide(offset, self.shape)).sum(axis=1)
            self._shifts[offset] = np.exp(2j * np.pi * turns)
        return self._shifts[offset]

    def coefficient(self, key: Key, wavevectors: np.ndarray) -> np.ndarray:
        """Return a term's coefficient between waves of unit amplitude.

        It is Σ coupling·Π exp(i·k·offset) over the term's stencil, times the fields' `phases`.

        Args:
            key: The term.
            wavevectors: The numbers of its factors' wavevectors, over (factor, tuple).

        Returns:
            A coefficient for each tuple. They are real if there is a mirror symmetry.
        """
        changed, *factors = key
        real = self.halves == 1
        phase = self.phases[changed].conj() * self.phases[factors].prod()
        total = np.zeros(wavevectors.shape[1], dtype=float if real else complex)
        for offsets, coupling in self.terms[key].items():
            by_factor = zip(offsets, wavevectors, strict=True)
            shifts = (self._shift(offset)[k] for offset, k in by_factor if any(offset))
            term = prod(shifts, start=phase * coupling)
            total += term.real if real else term
        return total

    def analyse(self, x: np.ndarray) -> np.ndarray:
        """Return the unitary FFT of x divided by the `phases`, over (field, wavevector)."""
        spectrum = np.fft.fftn(x.reshape(-1, *self.shape), axes=self._axes, norm="ortho")
        return spectrum.reshape(self.fields, -1) * self.phases.conj()[:, None]

    def synthesise(self, wavevectors: np.ndarray, amplitudes: np.ndarray) -> np.ndarray:
        """Return the N real variables that have these amplitudes, and no other waves.

        Args:
            wavevectors: The numbers of some wavevectors, with one of each ±k.
            amplitudes: Their amplitudes, over (wavevector, field).
        """
        spectrum = np.zeros((self.fields, self.cells), dtype=complex)
        spectrum[:, wavevectors] = (amplitudes * self.phases).T
        spectrum[:, self.opposite[wavevectors]] = spectrum[:, wavevectors].conj()
        x = np.fft.ifftn(spectrum.reshape(-1, *self.shape), axes=self._axes, norm="ortho")
        return x.real.ravel()

    def occupied(self, x: np.ndarray, order: int) -> np.ndarray:
        """Find the blocks in which the encoded x is not 0.

        Their wavevectors are the sums of up to m of x's modes. Other blocks are empty, since the
        encoding's zero-point part adds only pairs of opposite wavevectors.

        Args:
            x: The N variables.
            order: m.

        Returns:
            The ascending numbers of those wavevectors, with one of each ±k.
        """
        sizes = abs(self.analyse(x))
        wave_norms = np.hypot.reduce(sizes[:, 1:], axis=1)
        means = sizes[:, 0]
        noise = WAVE_ROUNDING * wave_norms + MEAN_ROUNDING * means
        present = (sizes > noise[:, None]).any(axis=0)
        present |= present[self.opposite]
        present[0] = True  # so that sums of fewer than m modes count too

        # A convolution counts the ways to add one more mode, which are whole numbers.
        reached = present.reshape(self.shape)
        one_mode = np.fft.fftn(reached)
        for _ in range(order - 1):
            reached = np.fft.ifftn(np.fft.fftn(reached) * one_mode).real > 0.5
        first_of_pair = np.arange(self.cells) <= self.opposite
        return np.flatnonzero(reached.ravel() & first_of_pair)
