"""Packs a lattice's ladder terms into the branches of a linear combination.

On the registers a term w·a†_a·a_b turns field b into a, and moves its cell. A *cubic* term
w·a†_a·a_b·a_c also empties a second register, which must hold c at the right cell. A is
antisymmetric, so each term T stands for T - Tᵀ, which is one rotation between two sets of states.

A *branch* is a group of terms that the linear combination applies as one, with one weight. A
*label* is what the one or two registers hold apart from their cells: a tuple of fields.
"""

from collections import defaultdict
from math import isclose, sqrt
from typing import NamedTuple

from kvn_plasma.core.lattice import Lattice, Profile, Template
from kvn_plasma.errors import KvnError

#: A number of cells on each axis.
Offset = tuple[int, ...]

#: Weights that differ by at most this share are equal, and a sum this share of its terms is 0.
WEIGHT_ROUNDING = 1e-14
#: The significant digits by which weights are grouped and sorted, so that rounding parts none.
WEIGHT_DIGITS = 12


class Term(NamedTuple):
    """What a ladder term does to the fields of the one or two registers that it acts on."""

    #: The field of each register before it acts.
    before: tuple[int, ...]
    #: The field of the first register afterwards. Any second one is then empty.
    after: int

    @property
    def labels(self) -> set[tuple[int, ...]]:
        """The fields of the states that the term joins: those before it, and those after."""
        return {self.before, (self.after,)}

    @property
    def only_moves(self) -> bool:
        """Whether the term T moves a particle and keeps its field. T - Tᵀ then has the norm 2."""
        return len(self.labels) == 1


class Motion(NamedTuple):
    """What a ladder term does to the cells of its registers."""

    #: The first offset leads from the first register's cell to the created particle's. A cubic term
    #: has a second, which leads from the second register's cell to the first register's.
    moves: tuple[Offset, ...]
    #: The offset from the created particle's cell to where the profile is taken, or () without one.
    anchor: Offset

    @property
    def cubic(self) -> bool:
        """Whether the term acts on two registers."""
        return len(self.moves) == 2


class Branch(NamedTuple):
    """Terms of equal weight that move cells alike and share no label. Their sum has norm 1."""

    #: The factor on that sum in A, at Λ = 1 and without the profile.
    weight: float
    #: What all the terms do to the cells.
    motion: Motion
    #: The factor on them that varies in space, if any.
    profile: Profile | None
    #: The terms, sorted.
    terms: tuple[Term, ...] = ()
    #: Those of them that have a minus sign.
    negative: tuple[Term, ...] = ()

    def takes(self, term: Term, weight: float) -> bool:
        """Whether a term with the branch's motion and this `weight` can join the branch."""
        alike = isclose(self.weight, weight, rel_tol=WEIGHT_ROUNDING)
        return alike and not any(own.labels & term.labels for own in self.terms)

    def plus(self, term: Term, negative: bool) -> "Branch":
        """Return the branch with one more term, which has a minus sign if `negative`."""
        terms = tuple(sorted([*self.terms, term]))
        negatives = (*self.negative, term) if negative else self.negative
        return self._replace(terms=terms, negative=negatives)


class _Ladder(NamedTuple):
    """A ladder term without its coefficient."""

    term: Term
    motion: Motion
    profile: Profile | None

    @property
    def transposed(self) -> "_Ladder":
        """The transpose of a term that acts on one register."""
        (move,) = self.motion.moves
        (field,) = self.term.before
        back = _negated(move)
        anchor = _difference(self.motion.anchor, back) if self.profile else ()
        return _Ladder(Term((self.term.after,), field), Motion((back,), anchor), self.profile)


def _difference(first: Offset, second: Offset) -> Offset:
    return tuple(a - b for a, b in zip(first, second, strict=True))


def _negated(offset: Offset) -> Offset:
    return tuple(-n for n in offset)


def _rounded(weight: float) -> float:
    return float(f"{weight:.{WEIGHT_DIGITS}g}")


def _created_members(template: Template, order: int) -> range:
    """Return the members of a set for which there is a term that creates just that one."""
    size = len(template.fields)
    if size > 3:
        raise KvnError(
            f"the 'stencil' circuit serves quadratic equations, and these have a term of "
            f"degree {size - 1}, which joins {size} variables. They can still be "
            "run with the qsvt.block_encoding 'eigenbasis', and their H exported as .npz."
        )
    if size < 3:
        return range(1)  # a pair's second term is the transpose of its first
    return range(3) if order > 1 else range(0)


def _creating(template: Template, created: int) -> _Ladder:
    """Return the term that creates one member of a set, and removes the others."""
    fields = template.fields
    offsets = template.offsets
    place = offsets[created]

    def nearest_first(member: int) -> tuple[int, Offset, int]:
        distance = sum(map(abs, _difference(place, offsets[member])))
        return distance, offsets[member], fields[member]

    others = [member for member in range(len(fields)) if member != created]
    removed = sorted(others, key=nearest_first)
    term = Term(tuple(fields[member] for member in removed), fields[created])
    path = [place, *(offsets[member] for member in removed)]
    moves = tuple(map(_difference, path, path[1:]))
    anchor = _negated(place) if template.profile else ()
    return _Ladder(term, Motion(moves, anchor), template.profile)


def _ladder_terms(lattice: Lattice, order: int) -> dict[_Ladder, float]:
    """Return each ladder term's coefficient at Λ = 1, with equal terms added up.

    A set's couplings sum to 0, so the term that creates only member j has the coefficient α_j in a
    set of two, and α_j/√2 in a set of three.
    """
    parts: dict[_Ladder, list[float]] = defaultdict(list)
    for template in lattice.templates:
        for created in _created_members(template, order):
            ladder = _creating(template, created)
            coefficient = template.couplings[created]
            if ladder.motion.cubic:
                coefficient /= sqrt(2)
            elif ladder.transposed in parts:
                ladder = ladder.transposed
                coefficient = -coefficient
            parts[ladder].append(coefficient)
    totals = {}
    for ladder, coefficients in parts.items():
        total = sum(coefficients)
        if abs(total) > WEIGHT_ROUNDING * max(map(abs, coefficients)):
            totals[ladder] = float(total)
    return totals


#: Branches by their profile, their rounded weight and their motion.
_Groups = dict[tuple[Profile | None, float, Motion], list[Branch]]


def _pack(groups: _Groups, ladder: _Ladder, coefficient: float) -> None:
    """Add a term, or minus its transpose, to the first branch that takes it, or to a new one."""
    weight = 2 * abs(coefficient) if ladder.term.only_moves else abs(coefficient)
    rounded = _rounded(weight)
    forms = [(ladder, coefficient)]
    if not ladder.motion.cubic:
        forms.append((ladder.transposed, -coefficient))
    for form, signed in forms:
        group = groups.get((form.profile, rounded, form.motion), [])
        for number, branch in enumerate(group):
            if branch.takes(form.term, weight):
                group[number] = branch.plus(form.term, negative=signed < 0)
                return
    branch = Branch(weight, ladder.motion, ladder.profile)
    group = groups.setdefault((ladder.profile, rounded, ladder.motion), [])
    group.append(branch.plus(ladder.term, negative=coefficient < 0))


def branches(lattice: Lattice, order: int) -> list[Branch]:
    """Pack the ladder terms into branches. A term that joins a branch adds nothing to α.

    Args:
        lattice: The equations.
        order: m. At m = 1 there are no cubic terms.

    Returns:
        The branches, by profile and then from the heaviest.

    Raises:
        KvnError: If the equations are more than quadratic.
    """
    groups: _Groups = {}
    for ladder, coefficient in _ladder_terms(lattice, order).items():
        _pack(groups, ladder, coefficient)
    profiles = list(dict.fromkeys(profile for profile, _, _ in groups))

    # This order saves gates: similar branches side by side share the controls on the index, and a
    # Hadamard in place of a rotation chooses between equal weights.
    def rank(branch: Branch) -> tuple:
        return profiles.index(branch.profile), -_rounded(branch.weight), branch.terms, branch.motion

    return sorted((branch for group in groups.values() for branch in group), key=rank)
