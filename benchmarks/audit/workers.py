"""Processes that audit problems, and that are ended when a check hangs."""

import multiprocessing
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import lru_cache
from queue import SimpleQueue

from benchmarks.audit.checks import CHECKS, checked, conclude
from benchmarks.audit.outcome import HANG, Outcome
from benchmarks.audit.problems import draw
from benchmarks.audit.truth import Truth

#: With one thread a process, CPU time is the time on a quiet machine.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")


@lru_cache(maxsize=1)
def _truth(seed: int, index: int) -> Truth:
    """The truth of a problem, which a process keeps between its checks."""
    return Truth(draw(seed, index))


def _check(name: str, outcome: Outcome) -> Outcome:
    """One check, in a worker's process."""
    return checked(name, _truth(outcome.seed, outcome.index), outcome)


class Worker:
    """One process, which lasts until a check hangs, since loading the library takes seconds."""

    def __init__(self) -> None:
        self._context = multiprocessing.get_context("spawn")
        self._pool = self._context.Pool(1)

    def audit(self, seed: int, index: int, timeout: float) -> Outcome:
        """All checks of a problem, with this many seconds for each."""
        outcome = Outcome(seed, index)
        for name in CHECKS:
            try:
                outcome = self._pool.apply_async(_check, (name, outcome)).get(timeout)
            except multiprocessing.TimeoutError:
                outcome.report(HANG, f"{name}: no end within {timeout:g} s")
                self.stop()
                self._pool = self._context.Pool(1)
        conclude(outcome)
        return outcome

    def stop(self) -> None:
        """End the process."""
        self._pool.terminate()


def audited(seed: int, indices: Sequence[int], jobs: int, timeout: float) -> Iterator[Outcome]:
    """The outcome of each problem, as it ends."""
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    workers = [Worker() for _ in range(jobs)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def audit(index: int) -> Outcome:
        """One problem, on whichever worker is idle."""
        worker = idle.get()
        try:
            return worker.audit(seed, index, timeout)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(jobs)
    try:
        for future in as_completed([threads.submit(audit, index) for index in indices]):
            yield future.result()
    finally:
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.stop()
