"""The library's own threads. NumPy and SciPy's sparse kernels release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@cache
def thread_count() -> int:
    """The cores at hand, capped by OMP_NUM_THREADS, which Snakemake sets for each job."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    cap = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, int(cap))) if cap.isdecimal() else cores


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(thread_count())


def thread_map(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Apply `function` to each item, one stretch of items a thread. The order is kept."""
    count = min(thread_count(), len(items))
    if count <= 1:
        return [function(item) for item in items]
    stretches = [items[len(items) * k // count : len(items) * (k + 1) // count] for k in range(count)]
    done = _pool(os.getpid()).map(lambda stretch: [function(item) for item in stretch], stretches)
    return [result for stretch in done for result in stretch]
