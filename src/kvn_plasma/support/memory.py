"""Finds how much memory this process may use, and writes such sizes for messages."""

import os
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import psutil

from kvn_plasma.errors import KvnError

#: KVN_MEMORY_GB must be below this many GB. It keeps out senseless values, such as inf.
_MOST_STATED_GIGABYTES = 1e12


def _group_limits(root: Path) -> Iterator[int]:
    """Yield the limits in bytes of this process's Linux control group and of all above it."""
    with suppress(OSError):
        # A line is like "0::/job/step" in cgroup v2, and like "4:memory:/job/step" in v1.
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers and "memory" not in controllers.split(","):
                continue
            mount = root / "sys/fs/cgroup" / controllers
            file_name = "memory.limit_in_bytes" if controllers else "memory.max"
            # A container may mount its own group at the top, under a path that it does not have.
            own_folder = Path(group.lstrip("/"))
            for folder in (own_folder, *own_folder.parents):
                with suppress(OSError, ValueError):  # absent, or "max"
                    yield int((mount / folder / file_name).read_text())


def available_memory(root: Path = Path("/")) -> float:
    """Return the bytes of memory that a run may take.

    That is the environment variable KVN_MEMORY_GB if it is set, and otherwise the least of the
    machine's total memory and any limit that a container or a scheduler puts on this process.

    Args:
        root: The folder that holds `proc` and `sys`. Only tests change it.

    Raises:
        KvnError: If KVN_MEMORY_GB is not a positive number.
    """
    stated = os.environ.get("KVN_MEMORY_GB")
    if not stated:
        return min([psutil.virtual_memory().total, *_group_limits(root)])
    with suppress(ValueError):
        if 0 < float(stated) < _MOST_STATED_GIGABYTES:
            return float(stated) * 1e9
    raise KvnError(f"KVN_MEMORY_GB must be a positive number, but is {stated!r}.")


def gigabytes(memory: float) -> str:
    """Write a number of bytes in GB, for a message.

    >>> gigabytes(1.2345e9), gigabytes(1.2345e12)
    ('1.23 GB', '1,234 GB')
    """
    size = Decimal(memory) / 10**9  # it may be past the range of a float
    if 100 <= size < 10**6:
        return f"{size:,.0f} GB"
    return f"{size:.3g} GB"
