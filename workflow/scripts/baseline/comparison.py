"""Compare fresh values with recorded ones."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kvn_plasma.errors import KvnError, located

DAMAGED = "is damaged. Restore it from git, or record a new one."
Values = Mapping[str, float | str]


def changes(
    recorded: dict[str, str], fresh: Values, rtol: float, atol: float
) -> list[tuple[str, str, str, str]]:
    moved = []
    for name in sorted({*recorded, *fresh}):
        old, new = recorded.get(name), fresh.get(name)
        if old is None or new is None or isinstance(new, str):
            if old != new:
                moved.append((name, old or "absent", str("absent" if new is None else new), ""))
        elif not (
            abs(new - float(old)) <= atol + rtol * abs(float(old)) or old == "nan" == str(new)
        ):
            share = abs(new / float(old) - 1) if float(old) else math.inf
            moved.append((name, old, f"{new:.12g}", f"{new - float(old):+.2e} ({share:.1e} of it)"))
    return moved


def compare(
    path: Path, recorded: dict[str, str], fresh: Values, limits: dict[str, Any], remedy: str
) -> str:
    """A line that says that all match. Otherwise it prints what moved, and raises."""
    with located(path):
        try:
            moved = changes(recorded, fresh, limits["rtol"], limits["atol"])
        except ValueError:
            raise KvnError(DAMAGED) from None
        if moved:
            rows = [("result", "recorded", "now", "change"), *moved]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            for row in rows:
                print("  ".join(map(str.ljust, row, widths)).rstrip(), flush=True)
            raise KvnError(f"{len(moved)} of {len(recorded)} results moved. {remedy}")
    return f"all {len(recorded)} results match {path}"
