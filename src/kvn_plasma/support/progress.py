"""Progress and the time left: a bar on a terminal, an occasional plain line in a log.

The clock decides only what is shown here, on the standard error, and never a result.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

LOG_SECONDS = 10.0
#: Steps this close together are one burst, and a pace is trusted once measured for this long.
BURST_SECONDS, SETTLED_SECONDS = 1.0, 5.0
#: Also given each line, where the log is a file that nobody is watching.
relay: Callable[[str], object] | None = None
#: A command is never silent for longer than the first many seconds, until it has run for the
#: second many. From then on it is never silent for longer than `LOG_SECONDS`.
QUIET_SECONDS, EAGER_SECONDS = 1.5, 30.0

#: What is being done, with the innermost task last.
_tasks: list[str] = []
_last_shown = time.monotonic()


def note(line: str) -> None:
    """Show a line of progress."""
    global _last_shown
    _last_shown = time.monotonic()
    sys.stderr.write(f"{line}\n")
    sys.stderr.flush()


@contextmanager
def doing(task: str) -> Iterator[None]:
    """Name the work inside, for a `heartbeat`."""
    _tasks.append(task)
    try:
        yield
    finally:
        _tasks.pop()


@contextmanager
def heartbeat() -> Iterator[None]:
    """Say what is being done whenever the work inside has been silent for long."""
    start = time.monotonic()
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(0.1):
            now = time.monotonic()
            patience = QUIET_SECONDS if now - start < EAGER_SECONDS else LOG_SECONDS
            if now - max(_last_shown, start) > patience:
                (task,) = _tasks[-1:] or ["working"]
                with suppress(OSError, ValueError):  # nobody is reading any more
                    note(f"{task}: {now - start:.0f} s so far")

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


class _Pace:
    """The time left, once it can be told. Steps may come after a long start, and in bursts. So the
    pace is taken from the end of the first burst to the end of the last whole one."""

    def __init__(self, total: int) -> None:
        self.done, self._total = 0, total
        self._ends: list[tuple[float, int]] = []  # the first and the last
        self._latest = self._burst = 0.0

    def left(self, steps: int, now: float) -> str:
        if not self.done:
            self._burst = now
        elif now - self._burst > BURST_SECONDS:
            self._ends[1:], self._burst = [(self._latest, self.done)], now
        self.done, self._latest = self.done + steps, now
        if len(self._ends) < 2:
            return ""
        (start, first), (end, last) = self._ends
        if end - start < SETTLED_SECONDS:
            return ""
        each = (end - start) / (last - first)
        seconds = each * (self._total - last) - (now - end)
        # Near the end, one burst's scatter is as large as what is left.
        if seconds < max(now - end, SETTLED_SECONDS):
            return ""
        return f"about {timedelta(seconds=round(min(seconds, 1e12)))} left"


@contextmanager
def _lines(label: str, total: int, unit: str) -> Iterator[Callable[[int], object]]:
    pace, last = _Pace(total), time.monotonic()

    def update(steps: int) -> None:
        nonlocal last
        left = pace.left(steps, now := time.monotonic())
        if now - last > LOG_SECONDS and 0 < pace.done < total:
            last, line = now, f"{label}: {unit} {pace.done} of {total}" + f", {left}" * bool(left)
            note(line)
            if relay:
                relay(line)

    yield update


@contextmanager
def _bar(label: str, total: int, unit: str) -> Iterator[Callable[[int], object]]:
    from tqdm import tqdm

    pace, form = _Pace(total), "{l_bar}{bar}| {unit} {n} of {total}{postfix}"
    with tqdm(total=total, desc=label, unit=unit, delay=0.5, leave=False, bar_format=form) as bar:

        def update(steps: int) -> None:
            global _last_shown
            _last_shown = time.monotonic()
            bar.set_postfix_str(pace.left(steps, time.monotonic()), refresh=False)
            bar.update(steps)

        yield update


@contextmanager
def progress(label: str, total: int, unit: str = "step") -> Iterator[Callable[[int], object]]:
    """Yield a function that any thread may call with the number of steps just done."""
    lock = threading.Lock()
    display = _bar if sys.stderr.isatty() else _lines
    with doing(f"running {label}"), display(label, total, unit) as show:

        def update(steps: int) -> None:
            with lock:
                show(steps)

        yield update
