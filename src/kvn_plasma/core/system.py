"""The paper's Definition 1: the ODE systems that KvN linearisation accepts."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from kvn_plasma.case.model import Case
from kvn_plasma.core.kernel import csr_matvec
from kvn_plasma.errors import KvnError

ROUNDING = 1e-12


class Sets(NamedTuple):
    """Index sets of one size, a row each, with their couplings."""

    indices: np.ndarray
    couplings: np.ndarray


def merge_sets(blocks: Iterable[Sets]) -> list[Sets]:
    """Group sets by size and sort them, adding up the couplings of a set given twice."""
    by_width: dict[int, list[Sets]] = {}
    for block in blocks:
        by_width.setdefault(block.indices.shape[1], []).append(block)
    merged = []
    for _, group in sorted(by_width.items()):
        indices, couplings = (np.concatenate(part) for part in zip(*group, strict=True))
        within = np.argsort(indices, axis=1)
        indices = np.take_along_axis(indices, within, axis=1)
        couplings = np.take_along_axis(couplings, within, axis=1)
        among = np.lexsort(indices.T)
        indices, couplings = indices[among], couplings[among]
        first = np.flatnonzero(np.r_[True, (indices[1:] != indices[:-1]).any(axis=1)])
        merged.append(Sets(indices[first], np.add.reduceat(couplings, first)))
    return merged


def _checked(size: int, interaction: tuple[ArrayLike, ArrayLike]) -> Sets:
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

    require(((indices >= 0) & (indices < size)).all(axis=1), f"indices must be 0 to {size - 1}")
    require(np.diff(np.sort(indices)).all(axis=1), "the indices of a set must be distinct")
    require(np.isfinite(couplings).all(axis=1), "couplings must be finite")
    require(
        abs(couplings.sum(axis=1)) <= ROUNDING * abs(couplings).max(axis=1),
        "the couplings of a set must sum to zero",
    )
    return Sets(indices.astype(np.int64), couplings)


class InteractionSystem:
    """The system dx_j/dt = Σ_{p ∋ j} α_{p→j} Π_{l ∈ p, l ≠ j} x_l in `size` variables (N).

    Each interaction is a pair: an index set p and its couplings α, which sum to zero. Two
    arrays with a row for each set give many at once.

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
        #: The paper's c: the most sets that one variable is in.
        self.connectivity = int(membership.max())
        #: The paper's d: the size of the largest set.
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
        """A case that starts from `initial`, for any function that takes one.

        The settings have the keys of a case file. Variable j is the field `xj`.
        """
        x = np.asarray(initial)
        if x.shape != (self.size,) or x.dtype.kind not in "iuf" or not np.isfinite(x).all():
            raise KvnError(f"initial must be {self.size} finite real numbers, but is {initial!r}.")
        return Case.of_system(
            self, x.astype(float), time=time, kvn=kvn, qsvt=qsvt, observable=observable
        )

    @cached_property
    def _monomials(self) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """For each set size: the variables that change, ascending; the couplings; the others."""
        monomials = []
        for indices, couplings in self.sets:
            row, place = np.nonzero(couplings)
            by_target = np.argsort(indices[row, place], kind="stable")
            row, place, width = row[by_target], place[by_target], indices.shape[1]
            others = indices[row, (place + np.arange(1, width)[:, None]) % width].copy("C")
            monomials.append((indices[row, place], couplings[row, place], others))
        return monomials

    def nonlinear_rate(self, amplitude: float) -> float:
        """The fastest relative change by one nonlinear set, for variables up to this size."""
        return sum(
            float(abs(couplings).max()) * amplitude ** (couplings.shape[1] - 2)
            for _, couplings in self.sets
            if couplings.shape[1] > 2
        )

    def rate(self, x: np.ndarray) -> float:
        """A bound on the fastest relative change at x: the Jacobian's largest row sum."""
        total, size = np.zeros(self.size), abs(x)
        for target, coupling, others in self._monomials:
            factors = size[others]
            slopes = sum(np.delete(factors, k, axis=0).prod(axis=0) for k in range(len(others)))
            total += np.bincount(target, abs(coupling) * slopes, self.size)
        return float(total.max())

    @cached_property
    def _rows(self) -> list[np.ndarray]:
        """Where each variable's monomials start."""
        return [np.searchsorted(target, np.arange(self.size + 1)) for target, *_ in self._monomials]

    def rhs(self, state: ArrayLike) -> np.ndarray:
        """dx/dt at `state`."""
        x = np.ascontiguousarray(state, dtype=float)
        if x.shape != (self.size,):
            raise KvnError(f"the state must be {self.size} numbers, but has the shape {x.shape}.")
        total = np.zeros(self.size)
        # Each is a sparse matrix on its last factor, with the others in its entries.
        for rows, (_, entries, others) in zip(self._rows, self._monomials, strict=True):
            for other in others[:-1]:
                entries = entries * x.take(other)
            csr_matvec(self.size, self.size, rows, others[-1], entries, x, total)
        return total

    def jacobian(self, state: ArrayLike) -> sparse.csr_array:
        """The sparse derivative of `rhs` at `state`."""
        x = np.asarray(state, dtype=float)
        total = sparse.csr_array((self.size, self.size))
        for target, coupling, others in self._monomials:
            for k, other in enumerate(others):
                value = coupling * x[np.delete(others, k, axis=0)].prod(axis=0)
                total += sparse.csr_array((value, (target, other)), shape=total.shape)
        return total
