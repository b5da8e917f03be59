"""Advice for a case that is too large: small changes that would make it fit in memory.

Each change is tried before it is advised.
"""

import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import FEWEST_POINTS
from kvn_plasma.errors import KvnError, KvnWarning, collecting
from kvn_plasma.routes.cost import TooLargeError

#: The share of a grid's cells that the next smaller one keeps.
SHRINKING = 0.7
#: A setting is changed by these round factors, which are easy to type.
ROUND_FACTORS = (2, 5, 10)
#: `time.save_every` is raised through this many powers of ten, which cover every count of steps.
SAVING_DECADES = 18

#: A test of a case, which raises `TooLargeError` unless the case is known to fit.
Check = Callable[[Case], object]


class Change(NamedTuple):
    """New values for some keys of one section of a case."""

    #: The change as a message names it.
    words: str
    section: str
    keys: dict[str, object]

    def applied_to(self, case: Case) -> Case:
        """Return a copy of `case` with this change."""
        return case.replaced(**{self.section: self.keys})


def smaller_grids(points: Sequence[int]) -> Iterator[list[int]]:
    """Yield ever smaller grids with the same proportions as `points`.

    >>> list(smaller_grids([16, 8]))[:3]
    [[13, 6], [11, 5], [9, 4]]
    """
    last = list(points)
    share = 1.0
    while max(last, default=0) > FEWEST_POINTS:
        shrinking_axes = sum(n > FEWEST_POINTS for n in last)
        share *= SHRINKING ** (1 / shrinking_axes)
        smaller = [max(FEWEST_POINTS, int(n * share)) for n in points]
        if smaller != last:
            yield smaller
            last = smaller


def _fewer_points(case: Case) -> list[Change]:
    return [
        Change(f"grid.points of about {points}", "grid", {"points": points})
        for points in smaller_grids(case.grid.points)
    ]


def _lower_orders(case: Case) -> list[Change]:
    orders = range(case.kvn.order - 1, 0, -1)
    return [Change(f"kvn.order {order}", "kvn", {"order": order}) for order in orders]


def _rarer_saving(case: Case) -> list[Change]:
    changes = []
    for decade in range(SAVING_DECADES):
        for factor in ROUND_FACTORS:
            every = case.time.save_every * factor * 10**decade
            changes.append(Change(f"time.save_every: {every}", "time", {"save_every": every}))
    return changes


def _shorter_steps(case: Case) -> list[Change]:
    key = "dt" if case.time.dt else "tau"
    step = case.time.dt or case.time.tau or 0
    shorter = [float(f"{step / factor:.3g}") for factor in ROUND_FACTORS]
    return [Change(f"time.{key} {value}", "time", {key: value}) for value in shorter]


def _ladders(case: Case) -> Iterator[list[Change]]:
    """Yield a *ladder* for each setting that could help: its changes, from the mildest on."""
    qsvt = case.qsvt
    yield _rarer_saving(case)
    if qsvt.engine != "polynomial":
        yield [Change("qsvt.engine 'polynomial'", "qsvt", {"engine": "polynomial"})]
    yield _fewer_points(case)
    yield _lower_orders(case)
    # Re-encoding after each short step takes the route `local rows`, which holds no whole state.
    if case.kvn.protocol == "coherent" or case.kvn.interval > 1:
        words = "kvn.protocol 'reencode' at interval 1"
        yield [Change(words, "kvn", {"protocol": "reencode", "interval": 1})]
    else:
        yield _shorter_steps(case)
    if qsvt.normalization != "frobenius" or qsvt.block_encoding != "eigenbasis":
        words = "the default qsvt.normalization and block_encoding"
        yield [
            Change(words, "qsvt", {"normalization": "frobenius", "block_encoding": "eigenbasis"})
        ]


def _mildest(case: Case, ladder: list[Change], check: Check) -> Change | None:
    """Find, by bisection, the first change of a ladder with which the case passes the check."""
    passed: list[Change] = []

    def is_far_enough(change: Change) -> bool:
        try:
            check(change.applied_to(case))
        except TooLargeError:
            return False
        except KvnError:  # too far, such as too few points for a stencil
            return True
        passed.append(change)
        return True

    if ladder and is_far_enough(ladder[-1]):
        # The index that the bisection returns is not needed: its probes fill `passed`.
        bisect_left(ladder[:-1], True, key=is_far_enough)
    return min(passed, key=ladder.index, default=None)


def _fitting_changes(case: Case, check: Check) -> list[str]:
    """Name each single change that fits, or else a smaller grid together with a low order."""
    mildest = [_mildest(case, ladder, check) for ladder in _ladders(case)]
    single = [change.words for change in mildest if change]
    if single:
        return single
    two_lowest_orders = _lower_orders(case)[-2:]
    for order in two_lowest_orders:
        grid = _mildest(order.applied_to(case), _fewer_points(case), check)
        if grid:
            return [f"{grid.words} with {order.words}"]
    return []


@contextmanager
def advising(case: Case, check: Check) -> Iterator[None]:
    """Add advice to a `TooLargeError` that is raised inside the block.

    Args:
        case: The case that may be too large.
        check: The test that a changed case must pass to be advised.

    Raises:
        KvnError: In place of the `TooLargeError`, with the changes that would fit.
    """
    try:
        yield
    except TooLargeError as error:
        with warnings.catch_warnings(action="ignore", category=KvnWarning), collecting(alone=True):
            changes = _fitting_changes(case, check)
        if changes:
            advice = f"What would fit: {'; or '.join(changes)}."
        else:
            advice = "No one change that was tried fits. Use a smaller problem, or more memory."
        raise KvnError(f"{error} {advice}") from None
