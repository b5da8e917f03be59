"""The systems of ODEs that KvN linearisation accepts, which are the paper's Definition 1."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from kvn_plasma.case.model import Case
from kvn_plasma.core.kernel import csr_matvec
from kvn_plasma.errors import KvnError

#: A set's couplings sum to zero if their sum is at most this share of the largest of them.
COUPLING_SUM_ROUNDING = 1e-12


class Sets(NamedTuple):
    """Index sets of one size, with their couplings."""

    #: The variables, over (set, member).
    indices: np.ndarray
    #: The coupling α of each, in the same shape.
    couplings: np.ndarray


def _merged(group: list[Sets]) -> Sets:
    """Join sets of one size and sort them, adding up the couplings of a set given twice."""
    indices = np.concatenate([sets.indices for sets in group])
    couplings = np.concatenate([sets.couplings for sets in group])

    member_order = np.argsort(indices, axis=1)
    indices = np.take_along_axis(indices, member_order, axis=1)
    couplings = np.take_along_axis(couplings, member_order, axis=1)

    set_order = np.lexsort(indices.T)
    indices = indices[set_order]
    couplings = couplings[set_order]

    differs_from_previous = (indices[1:] != indices[:-1]).any(axis=1)
    first_copies = np.flatnonzero(np.r_[True, differs_from_previous])
    return Sets(indices[first_copies], np.add.reduceat(couplings, first_copies))


def merge_sets(blocks: Iterable[Sets]) -> list[Sets]:
    """Group sets by size and sort them, adding up the couplings of a set given twice.

    Returns:
        One `Sets` for each size, from the smallest. The members of each set ascend.
    """
    by_size: dict[int, list[Sets]] = {}
    for block in blocks:
        by_size.setdefault(block.indices.shape[1], []).append(block)
    return [_merged(by_size[size]) for size in sorted(by_size)]


def _checked(size: int, interaction: tuple[ArrayLike, ArrayLike]) -> Sets:
    """Return a user's interaction as `Sets`, or refuse it if it breaks Definition 1."""
    try:
        given_indices, given_couplings = interaction
        indices = np.atleast_2d(given_indices)
        couplings = np.atleast_2d(given_couplings).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise KvnError("each interaction must be a pair (indices, real couplings).") from None
    if indices.ndim != 2 or indices.shape != couplings.shape:
        raise KvnError(
            f"couplings must have the shape of their indices, {indices.shape}, "
            f"but have {couplings.shape}."
        )
    if indices.shape[1] < 2 or indices.dtype.kind not in "iu":
        raise KvnError(f"an index set must be two or more integers, but is {indices[0].tolist()}.")

    def require(good: np.ndarray | np.bool_, rule: str) -> None:
        if not good.all():
            row = int(np.argmin(good))
            raise KvnError(
                f"{rule}, but set {indices[row].tolist()} has couplings {couplings[row].tolist()}."
            )

    in_range = ((indices >= 0) & (indices < size)).all(axis=1)
    require(in_range, f"indices must be 0 to {size - 1}")
    distinct = (np.diff(np.sort(indices)) != 0).all(axis=1)
    require(distinct, "the indices of a set must be distinct")
    require(np.isfinite(couplings).all(axis=1), "couplings must be finite")
    balanced = abs(couplings.sum(axis=1)) <= COUPLING_SUM_ROUNDING * abs(couplings).max(axis=1)
    require(balanced, "the couplings of a set must sum to zero")
    return Sets(indices.astype(np.int64), couplings)


class _Monomials(NamedTuple):
    """The terms α·Π x_l of one degree, sorted by the variable that they change."""

    #: The variable that each term changes.
    targets: np.ndarray
    #: Each term's α.
    couplings: np.ndarray
    #: The variables that are multiplied, over (factor, term).
    factors: np.ndarray


def _monomials_of(sets: Sets) -> _Monomials:
    """Return one term for each member of each set whose coupling is not 0."""
    row, member = np.nonzero(sets.couplings)
    by_target = np.argsort(sets.indices[row, member], kind="stable")
    row = row[by_target]
    member = member[by_target]
    size = sets.indices.shape[1]
    other_members = (member + np.arange(1, size)[:, None]) % size
    factors = sets.indices[row, other_members].copy(order="C")
    return _Monomials(sets.indices[row, member], sets.couplings[row, member], factors)


class InteractionSystem:
    """The system dx_j/dt = Σ_{p ∋ j} α_{p→j} Π_{l ∈ p, l ≠ j} x_l of the paper's Definition 1.

    Each member j of an index set p changes by its coupling α times the product of the other
    members. The couplings of a set sum to zero, so the system conserves Σ x_j².

    Args:
        size: N, the number of variables, which is 2 or more.
        interactions: Pairs (indices, couplings). The indices are an index set p: two or more
            distinct integers from 0 to N - 1. The couplings are a real α for each of them. Two
            arrays with a row for each set give many sets of one size at once. The couplings of a
            set that is given twice are added.

    Attributes:
        size: N.
        sets: The merged interactions, from the smallest sets to the largest. Each item has the
            `indices` and the `couplings` of all sets of one size, a row each.
        connectivity: The paper's c: the most sets that one variable is in.
        degree: The paper's d: the size of the largest set.
        largest_coupling: The largest |α|.

    Raises:
        KvnError: If an argument is not as above, if the couplings of a set are not finite or do not
            sum to zero, or if a variable is in no set.

    Example:
        >>> oscillator = InteractionSystem(2, [([0, 1], [1.0, -1.0])])
        >>> oscillator.rhs([3.0, 4.0])
        array([ 4., -3.])
    """

    def __init__(self, size: int, interactions: Iterable[tuple[ArrayLike, ArrayLike]]) -> None:
        if not isinstance(size, int | np.integer) or size < 2:
            raise KvnError(f"size must be a whole number, 2 or more, but is {size!r}.")
        self.size = int(size)
        blocks = [_checked(size, interaction) for interaction in interactions]
        self.sets = merge_sets(block for block in blocks if len(block.indices))
        membership = np.zeros(size, dtype=int)
        for group in self.sets:
            membership += np.bincount(group.indices.ravel(), minlength=size)
        if not membership.all():
            raise KvnError(
                f"every variable must be in a set, but {np.argmin(membership)} is in none. "
                "Remove it, or add a set with zero couplings."
            )
        self.connectivity = int(membership.max())
        self.degree = int(self.sets[-1].indices.shape[1])
        self.largest_coupling = max(float(abs(group.couplings).max()) for group in self.sets)

    def case(
        self,
        initial: ArrayLike,
        *,
        time: Mapping[str, Any],
        kvn: Mapping[str, Any] | None = None,
        qsvt: Mapping[str, Any] | None = None,
        observable: Mapping[str, Any] | None = None,
    ) -> Case:
        """Make a case of this system, for `run_case` or any other function that takes one.

        The settings have the keys of a case file's sections, which docs/case-reference.md lists.

        Args:
            initial: The N real variables at time 0.
            time: The step and the end of the run, such as `{"dt": 0.1, "end": 20}`.
            kvn: The settings of the linearisation, such as `{"order": 3}`.
            qsvt: The settings of the polynomial and its circuit.
            observable: The one number that is asked for, such as `{"field": "x0"}`.

        Returns:
            A case without a grid, in which variable j is the field `xj`.

        Raises:
            KvnError: If `initial` is not N finite real numbers, if a setting is unknown or invalid,
                or if `kvn` asks for a `background`.
        """
        x = np.asarray(initial)
        if x.shape != (self.size,) or x.dtype.kind not in "iuf" or not np.isfinite(x).all():
            raise KvnError(f"initial must be {self.size} finite real numbers, but is {initial!r}.")
        return Case.of_system(
            self, x.astype(float), time=time, kvn=kvn, qsvt=qsvt, observable=observable
        )

    @cached_property
    def _monomials(self) -> list[_Monomials]:
        """The terms of the right-hand side, by degree."""
        return [_monomials_of(sets) for sets in self.sets]

    @cached_property
    def _row_pointers(self) -> list[np.ndarray]:
        """For each degree, where each variable's terms start, as in a CSR matrix."""
        variables = np.arange(self.size + 1)
        return [np.searchsorted(monomials.targets, variables) for monomials in self._monomials]

    def nonlinear_rate(self, amplitude: float) -> float:
        """Estimate the fastest relative change that one nonlinear set can make.

        Args:
            amplitude: The largest |x_j|.

        Returns:
            The largest |α|·amplitude^(|p| - 2) among the sets of each size from 3, summed over the
            sizes. It is per unit of time, and is 0 for a linear system.
        """
        rates = []
        for sets in self.sets:
            set_size = sets.couplings.shape[1]
            if set_size > 2:
                rates.append(float(abs(sets.couplings).max()) * amplitude ** (set_size - 2))
        return sum(rates)

    def rate(self, x: np.ndarray) -> float:
        """Bound the fastest relative change at a state.

        Args:
            x: An array of the N variables.

        Returns:
            The Jacobian's largest row sum, with each term taken by its magnitude. It is per unit of
            time.
        """
        row_sums = np.zeros(self.size)
        magnitudes = np.abs(x)
        for monomials in self._monomials:
            factors = magnitudes[monomials.factors]
            # A product's derivative by one factor is the product of the others.
            slopes = sum(np.delete(factors, k, axis=0).prod(axis=0) for k in range(len(factors)))
            row_sums += np.bincount(monomials.targets, abs(monomials.couplings) * slopes, self.size)
        return float(row_sums.max())

    def _checked(self, state: ArrayLike) -> np.ndarray:
        """Return a `state` as an array of floats, or refuse one that is not N numbers."""
        x = np.ascontiguousarray(state, dtype=float)
        if x.shape != (self.size,):
            raise KvnError(f"the state must be {self.size} numbers, but has the shape {x.shape}.")
        return x

    def rhs(self, state: ArrayLike) -> np.ndarray:
        """Evaluate the right-hand side of the equations.

        Args:
            state: The N variables x.

        Returns:
            An array of the N derivatives dx/dt.

        Raises:
            KvnError: If `state` does not have the shape (N,).
        """
        x = self._checked(state)
        total = np.zeros(self.size)
        # The terms of one degree are a sparse matrix on their last factor, with the other factors
        # in its entries.
        for pointers, monomials in zip(self._row_pointers, self._monomials, strict=True):
            entries = monomials.couplings
            for factor in monomials.factors[:-1]:
                entries = entries * x.take(factor)
            csr_matvec(self.size, self.size, pointers, monomials.factors[-1], entries, x, total)
        return total

    def jacobian(self, state: ArrayLike) -> sparse.csr_array:
        """Evaluate the derivative of the right-hand side.

        Args:
            state: The N variables x.

        Returns:
            A sparse N × N matrix, with the derivative of dx_j/dt by x_l at [j, l].

        Raises:
            KvnError: If `state` does not have the shape (N,).
        """
        x = self._checked(state)
        total = sparse.csr_array((self.size, self.size))
        for monomials in self._monomials:
            for k, factor in enumerate(monomials.factors):
                others = np.delete(monomials.factors, k, axis=0)
                slopes = monomials.couplings * x[others].prod(axis=0)
                total += sparse.csr_array((slopes, (monomials.targets, factor)), shape=total.shape)
        return total
