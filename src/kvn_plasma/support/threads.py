"""Shares work among the library's own threads.

Threads gain time here because NumPy and SciPy's sparse kernels release the GIL.
"""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@cache
def thread_count() -> int:
    """Return the cores at hand, capped by OMP_NUM_THREADS, which Snakemake sets for each job."""
    affinity = getattr(os, "sched_getaffinity", None)  # not every system has it
    cores = len(affinity(0)) if affinity else (os.cpu_count() or 1)
    cap = os.environ.get("OMP_NUM_THREADS", "")
    if not cap.isdecimal():
        return cores
    return max(1, min(cores, int(cap)))


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """Return a process's pool. Each has its own, since threads do not survive a fork."""
    return ThreadPoolExecutor(thread_count() - 1)


def thread_map(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Apply a function to each item on all threads, and return the results in the items' order.

    The caller works too: a step can be under a millisecond, and waking a thread is not free.
    """
    results: dict[int, Result] = {}
    waiting = iter(range(len(items)))  # shared, so that each index goes to one thread

    def work() -> None:
        try:
            for index in waiting:
                results[index] = function(items[index])
        finally:
            # Use up the indices at once: after an error or Ctrl-C, no thread starts another item.
            deque(waiting, maxlen=0)

    other_threads = min(thread_count(), len(items)) - 1
    futures = [_pool(os.getpid()).submit(work) for _ in range(other_threads)]
    work()
    for future in futures:
        future.result()
    return [results[index] for index in range(len(items))]
