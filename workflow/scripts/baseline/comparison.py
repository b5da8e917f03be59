"""Compares fresh values with recorded ones, and shows those that moved."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from kvn_plasma.errors import KvnError, located

#: What is said of a record that cannot be read.
DAMAGED = "is damaged. Restore it from git, or record a new one."

#: Fresh numbers and verdicts, by name.
Values = Mapping[str, float | str]


class Change(NamedTuple):
    """A result that has moved, as a row of the table that is printed."""

    name: str
    #: The two values. Either may be "absent".
    recorded: str
    fresh: str
    #: How far a number has moved, or "" if the values are not two numbers.
    difference: str


def _change(
    name: str, recorded: str | None, fresh: float | str | None, rtol: float, atol: float
) -> Change | None:
    """Compare one result, and return None if it has not moved. An absent value is None."""
    if recorded is None or fresh is None or isinstance(fresh, str):
        if recorded == fresh:
            return None
        return Change(name, recorded or "absent", "absent" if fresh is None else str(fresh), "")

    old = float(recorded)
    difference = fresh - old
    is_close = abs(difference) <= atol + rtol * abs(old)
    both_nan = recorded == "nan" and math.isnan(fresh)
    if is_close or both_nan:
        return None
    share = abs(fresh / old - 1) if old else math.inf
    return Change(name, recorded, f"{fresh:.12g}", f"{difference:+.2e} ({share:.1e} of it)")


def changes(recorded: dict[str, str], fresh: Values, rtol: float, atol: float) -> list[Change]:
    """List the results that have moved, come or gone, in the order of their names.

    Args:
        recorded: The text of each recorded value, by name.
        fresh: The fresh values. Text must equal the record.
        rtol: A number has moved if it differs by more than atol + rtol·|recorded|.
        atol: The absolute part of that limit.

    Raises:
        ValueError: If the record has text where the fresh value is a number.
    """
    moved = []
    for name in sorted({*recorded, *fresh}):
        change = _change(name, recorded.get(name), fresh.get(name), rtol, atol)
        if change:
            moved.append(change)
    return moved


def _print_table(moved: list[Change]) -> None:
    rows = [("result", "recorded", "now", "change"), *moved]
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        print("  ".join(cells).rstrip(), flush=True)


def require_match(
    path: Path, recorded: dict[str, str], fresh: Values, limits: Mapping[str, float], remedy: str
) -> str:
    """Require that no result has moved, and print a table of any that have.

    Args:
        path: The record's file, for messages.
        recorded: The text of each recorded value, by name.
        fresh: The fresh values.
        limits: The config's `check`, for its `rtol` and `atol`.
        remedy: A sentence on what to do if a move is intended.

    Returns:
        A line that says that all results match.

    Raises:
        KvnError: If a result has moved, or the record is damaged.
    """
    with located(path):
        try:
            moved = changes(recorded, fresh, limits["rtol"], limits["atol"])
        except ValueError:
            raise KvnError(DAMAGED) from None
        if moved:
            _print_table(moved)
            raise KvnError(f"{len(moved)} of {len(recorded)} results moved. {remedy}")
    return f"all {len(recorded)} results match {path}"
