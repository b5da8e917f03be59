"""Evaluates a fine grid's quadratic equations, for smooth fields that are stored on a few points.

A shift by one fine cell is applied as a phase exp(ik) on each Fourier mode of those points, so the
equations are the fine grid's own. Finite differences between the few points themselves would be
far too inaccurate for the harmonics.

With dx/dt = L·x + B(x, x), the terms of the solution's series in its amplitude obey

    dx₁/dt = L·x₁,    dx₂/dt = L·x₂ + B(x₁, x₁),    dx₃/dt = L·x₃ + B(x₁, x₂) + B(x₂, x₁).

The uniform part of L is applied to the spectra. Each other term acts at its set's cell, where one
*member* changes by the product of the rest. A member is a field at some offset from the cell.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse

from kvn_plasma.core.lattice import Lattice
from kvn_plasma.core.symbols import made_uniform, symbol

#: The numbers that a call of `rates` is counted to go through at each point, for each member.
WORK_PER_MEMBER = 6
#: The same for each term that acts at a cell.
WORK_PER_TERM = 3


class _Member(NamedTuple):
    """A field at an offset from the cell."""

    field: int
    offset: tuple[int, ...]


class _Term(NamedTuple):
    """One member's change by the product of the other members of its set."""

    #: The index of the member that changes.
    changed: int
    coupling: float
    #: The set's profile at each point, or a single 1.
    profile: np.ndarray
    #: The indices of the other members.
    factors: list[int]


class _PackedTerms(NamedTuple):
    """All terms of one degree, as arrays."""

    #: The couplings, over (member that changes, term).
    couplings: sparse.csr_array
    #: The profiles, over (term, point). The second axis has one entry if none varies.
    profiles: np.ndarray
    #: The indices of the members that are multiplied, over (factor, term).
    factors: np.ndarray


def _terms_at_cells(lattice: Lattice, cells: np.ndarray) -> tuple[list[_Member], list[_Term]]:
    """List the members and the terms of all templates but the uniform linear ones."""
    profiles = {template.profile for template in lattice.templates if template.profile}
    profile_values = {profile: profile.at(cells).ravel() for profile in profiles}
    member_numbers: dict[_Member, int] = {}
    terms = []
    for template in lattice.templates:
        if not template.profile and len(template.fields) != 3:
            continue
        numbers = []
        for field, offset in zip(template.fields, template.offsets, strict=True):
            numbers.append(member_numbers.setdefault(_Member(field, offset), len(member_numbers)))
        values = profile_values[template.profile] if template.profile else np.ones(1)
        for changed, coupling in zip(numbers, template.couplings, strict=True):
            if coupling:
                factors = [number for number in numbers if number != changed]
                terms.append(_Term(changed, coupling, values, factors))
    return list(member_numbers), terms


def _packed(all_terms: list[_Term], degree: int, member_count: int) -> _PackedTerms:
    """Pack the terms that are of this degree."""
    terms = [term for term in all_terms if len(term.factors) == degree]
    changed = np.array([term.changed for term in terms], int)
    couplings = [term.coupling for term in terms]
    matrix = sparse.csr_array(
        (couplings, (changed, np.arange(len(terms)))), shape=(member_count, len(terms))
    )
    if terms:
        profiles = np.array(np.broadcast_arrays(*(term.profile for term in terms)))
    else:
        profiles = np.ones((0, 1))
    factors = np.array([term.factors for term in terms], int).reshape(-1, degree).T
    return _PackedTerms(matrix, profiles, factors)


class Perturbation:
    """A fine grid's equations on a few points, for a solution and for its series in the amplitude.

    A state is a flat array of the variables on the few points, by field and then by point.

    Args:
        lattice: The fine grid's equations, which must be at most quadratic.
        shape: The number of the few points on each axis.
        finer: On each axis, the fine grid's spacing divided by theirs.
        cells: Their indices on the fine grid, over (axis, *shape).
    """

    def __init__(
        self, lattice: Lattice, shape: tuple[int, ...], finer: np.ndarray, cells: np.ndarray
    ) -> None:
        self._shape = shape
        self._points = int(np.prod(shape))
        self._axes = range(-len(shape), 0)
        self._fields = lattice.fields

        # The wavevectors are in radians per cell of the fine grid, over (*modes, axis).
        cycles = [*map(np.fft.fftfreq, shape[:-1]), np.fft.rfftfreq(shape[-1])]
        k = 2 * np.pi * np.stack(np.meshgrid(*cycles, indexing="ij"), axis=-1) * finer
        waves = k.reshape(-1, len(shape))
        #: The fastest linear wave's frequency, as the largest row sum of L.
        self.rate = float(abs(symbol(made_uniform(lattice), waves)).sum(axis=2).max())
        uniform = tuple(template for template in lattice.templates if not template.profile)
        self._uniform_linear = symbol(lattice._replace(templates=uniform), waves)

        members, terms = _terms_at_cells(lattice, cells)
        self._member_fields = np.array([member.field for member in members], int)
        offsets = np.reshape([member.offset for member in members], (-1, len(shape)))
        self._shifts = np.exp(1j * np.moveaxis(k @ offsets.T, -1, 0))
        is_field_of_member = np.arange(lattice.fields)[:, None] == self._member_fields
        self._sum_by_field = is_field_of_member.astype(complex)
        self._varying_linear = _packed(terms, 1, len(members))
        self._quadratic = _packed(terms, 2, len(members))
        #: The work of one call of `rates`, as a count of the floats that it goes through.
        self.work = (WORK_PER_MEMBER * len(members) + WORK_PER_TERM * len(terms)) * self._points

    def _spectra(self, values: np.ndarray) -> np.ndarray:
        """Return the spectra over (row, *modes), from the values of fields or of members."""
        return fft.rfftn(values.reshape(-1, *self._shape), axes=self._axes)

    def _values(self, spectra: np.ndarray) -> np.ndarray:
        """Return the values over (row, point), from the spectra of fields or of members."""
        values = fft.irfftn(spectra, self._shape, self._axes)
        return values.reshape(len(spectra), self._points)

    def _members(self, spectra: np.ndarray) -> np.ndarray:
        """Return the values over (member, point), from the spectra of the fields."""
        return self._values(spectra[self._member_fields] * self._shifts)

    def _products(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return B(a, b). All three are over (member, point)."""
        terms = self._quadratic
        first, second = terms.factors
        return terms.couplings @ (terms.profiles * a[first] * b[second])

    def _gathered(self, changes: np.ndarray) -> np.ndarray:
        """Return the spectra of the fields' changes, from the changes over (member, point)."""
        return np.tensordot(self._sum_by_field, self._spectra(changes) * self._shifts.conj(), 1)

    def crossed(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return B(a, b) + B(b, a) for two states: the part of B(a + b, a + b) linear in each."""
        a_members = self._members(self._spectra(a))
        b_members = self._members(self._spectra(b))
        changes = self._products(a_members, b_members) + self._products(b_members, a_members)
        return self._values(self._gathered(changes)).ravel()

    def _rates(self, terms: np.ndarray) -> Iterator[np.ndarray]:
        """Yield the rows of `rates`."""
        all_spectra = [self._spectra(x) for x in terms]
        all_members = [self._members(spectra) for spectra in all_spectra]
        whole, first, second, _ = all_members
        all_quadratic = (
            self._products(whole, whole),
            0,
            self._products(first, first),
            self._products(first, second) + self._products(second, first),
        )
        varying = self._varying_linear
        (factor,) = varying.factors
        for spectra, members, quadratic in zip(
            all_spectra, all_members, all_quadratic, strict=True
        ):
            by_wave = spectra.reshape(self._fields, -1)
            uniform = np.einsum("kab,bk->ak", self._uniform_linear, by_wave).reshape(spectra.shape)
            at_cells = quadratic + varying.couplings @ (varying.profiles * members[factor])
            yield self._values(uniform + self._gathered(at_cells)).ravel()

    def rates(self, terms: np.ndarray) -> np.ndarray:
        """Return the time derivatives of a solution and of the first three terms of its series.

        Args:
            terms: The four states x, x₁, x₂ and x₃, a row each.

        Returns:
            Their derivatives, in the same shape.
        """
        return np.array(list(self._rates(terms)))
