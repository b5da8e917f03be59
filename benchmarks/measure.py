"""Timing, and peak memory."""

import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, TypeVar

import psutil

from kvn_plasma.case.load import load_case, resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge

CASES = Path(__file__).parents[1] / "config" / "cases"
Result = TypeVar("Result")


class Row(NamedTuple):
    work: str
    baseline: str
    measured: str
    target: str
    met: bool | None


def case_with(name: str, run: str, **changes: Any) -> Case:
    return resolve(merge(load_case(CASES / f"{name}.yaml", run).model_dump(), changes))


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The median time, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return median(seconds), result


def _with_peak(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    result = work(*arguments)
    # Unlike ru_maxrss, this starts afresh in a new process.
    status = Path("/proc/self/status")
    if not status.exists():
        return result, float("nan")
    return result, float(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def isolated(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    """The result from a new process, and that process's peak memory in GB."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def command(arguments: Sequence[str], folder: Path) -> tuple[float, float]:
    """A command's seconds, and the peak of the summed memory of all its processes in GB."""
    start, peak = time.perf_counter(), 0
    with (folder / "benchmark.log").open("w") as log:
        process = psutil.Popen(arguments, cwd=folder, stdout=log, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.2)
    if process.returncode:
        raise SystemExit((folder / "benchmark.log").read_text()[-3000:])
    return time.perf_counter() - start, peak / 1e9
