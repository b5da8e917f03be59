"""What would fit: small changes to a case that is too large, each tried before it is advised."""

import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, KvnWarning, collecting
from kvn_plasma.routes.cost import TooLargeError

#: Raises `TooLargeError` unless a case is known to fit.
Check = Callable[[Case], object]


class Change(NamedTuple):
    words: str
    section: str
    keys: dict[str, Any]

    def of(self, case: Case) -> Case:
        return case.replaced(**{self.section: self.keys})


def grids(points: Sequence[int]) -> Iterator[list[int]]:
    """Ever smaller grids of the same proportions, each with about 0.7 of the last one's cells."""
    last, share = list(points), 1.0
    while max(last, default=0) > 3:
        share *= 0.7 ** (1 / sum(n > 3 for n in last))
        if (smaller := [max(3, int(n * share)) for n in points]) != last:
            yield (last := smaller)


def _smaller_grids(case: Case) -> list[Change]:
    smaller = grids(case.grid.points)
    return [Change(f"grid.points of about {n}", "grid", {"points": n}) for n in smaller]


def _lower_orders(case: Case) -> list[Change]:
    return [Change(f"kvn.order {m}", "kvn", {"order": m}) for m in range(case.kvn.order - 1, 0, -1)]


def _ladders(case: Case) -> Iterator[list[Change]]:
    """For each setting that could help, its changes from the mildest on."""
    time, kvn, qsvt = case.time, case.kvn, case.qsvt
    every = (time.save_every * n * 10**k for k in range(18) for n in (2, 5, 10))
    yield [Change(f"time.save_every: {n}", "time", {"save_every": n}) for n in every]
    if qsvt.engine != "polynomial":
        yield [Change("qsvt.engine 'polynomial'", "qsvt", {"engine": "polynomial"})]
    yield _smaller_grids(case)
    yield _lower_orders(case)
    # Re-encoding after each short step lists no states.
    if kvn.protocol == "coherent" or kvn.interval > 1:
        keys = {"protocol": "reencode", "interval": 1}
        yield [Change("kvn.protocol 'reencode' at interval 1", "kvn", keys)]
    else:
        key, step = ("dt", time.dt) if time.dt else ("tau", time.tau or 0)
        shorter = (float(f"{step / n:.3g}") for n in (2, 5, 10))
        yield [Change(f"time.{key} {value}", "time", {key: value}) for value in shorter]
    if (qsvt.normalization, qsvt.block_encoding) != ("frobenius", "eigenbasis"):
        keys = {"normalization": "frobenius", "block_encoding": "eigenbasis"}
        yield [Change("the default qsvt.normalization and block_encoding", "qsvt", keys)]


def _mildest(case: Case, ladder: list[Change], check: Check) -> Change | None:
    passed: list[Change] = []

    def far_enough(change: Change) -> bool:
        try:
            check(change.of(case))
            passed.append(change)
        except TooLargeError:
            return False
        except KvnError:  # too far, such as too few points for a stencil
            pass
        return True

    if ladder and far_enough(ladder[-1]):
        bisect_left(ladder[:-1], True, key=far_enough)
    return min(passed, key=ladder.index, default=None)


def remedies(case: Case, check: Check) -> list[str]:
    found = (_mildest(case, ladder, check) for ladder in _ladders(case))
    if words := [change.words for change in found if change]:
        return words
    for order in _lower_orders(case)[-2:]:
        if grid := _mildest(order.of(case), _smaller_grids(case), check):
            return [f"{grid.words} with {order.words}"]
    return []


@contextmanager
def advising(case: Case, check: Check) -> Iterator[None]:
    """Add to a `TooLargeError` raised inside the changes to `case` that pass `check`."""
    try:
        yield
    except TooLargeError as error:
        with warnings.catch_warnings(action="ignore", category=KvnWarning), collecting(alone=True):
            found = remedies(case, check)
        advice = f"What would fit: {'; or '.join(found)}."
        if not found:
            advice = "No one change that was tried fits. Use a smaller problem, or more memory."
        raise KvnError(f"{error} {advice}") from None
