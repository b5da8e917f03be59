"""Shows progress and the time left: a bar on a terminal, an occasional plain line in a log.

The clock decides only what is shown here, on the standard error, and never a result.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import NamedTuple

#: The seconds between two lines of progress in a log.
LOG_SECONDS = 10.0
#: The longest silence of a command that has just begun, in seconds.
QUIET_SECONDS = 1.5
#: The seconds for which `QUIET_SECONDS` holds. From then on the longest silence is `LOG_SECONDS`.
EAGER_SECONDS = 30.0
#: Steps that come within this many seconds are one burst.
BURST_SECONDS = 1.0
#: A pace is trusted once it has been measured for this many seconds.
SETTLED_SECONDS = 5.0
#: How often the heartbeat looks whether the work is silent, in seconds.
_POLL_SECONDS = 0.1
#: Work that takes fewer seconds than this shows no bar.
_BAR_DELAY_SECONDS = 0.5
#: The most time left that is shown, in seconds. It keeps within the range of a `timedelta`.
_MOST_SECONDS_LEFT = 1e12
#: The layout of the bar, in tqdm's notation. Its `postfix` is the time left.
_BAR_FORMAT = "{l_bar}{bar}| {unit} {n} of {total}{postfix}"

#: A function that is called with the number of steps just done.
Update = Callable[[int], object]

#: The function that also gets each line of `progress`, if any. See `relay_to`.
_relay: Callable[[str], object] | None = None
#: What is being done, with the innermost task last.
_tasks: list[str] = []
#: When progress was last shown, in seconds of `time.monotonic`.
_last_shown = time.monotonic()


def relay_to(listener: Callable[[str], object]) -> None:
    """Give each line of `progress` to a listener too, where the log is a file nobody watches."""
    global _relay
    _relay = listener


def note(line: str) -> None:
    """Show a line of progress on the standard error."""
    global _last_shown
    _last_shown = time.monotonic()
    sys.stderr.write(f"{line}\n")
    sys.stderr.flush()


@contextmanager
def doing(task: str) -> Iterator[None]:
    """Name the work inside the block for a `heartbeat`, with words such as "searching"."""
    _tasks.append(task)
    try:
        yield
    finally:
        _tasks.pop()


def _innermost_task() -> str:
    """Return the name of the present work. Another thread may end that work at any moment."""
    try:
        return _tasks[-1]
    except IndexError:
        return "working"


@contextmanager
def heartbeat() -> Iterator[None]:
    """Say what is being done whenever the work inside the block has been silent for long."""
    start = time.monotonic()
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(_POLL_SECONDS):
            now = time.monotonic()
            elapsed = now - start
            silence = now - max(_last_shown, start)
            longest_silence = QUIET_SECONDS if elapsed < EAGER_SECONDS else LOG_SECONDS
            if silence > longest_silence:
                with suppress(OSError, ValueError):  # nobody is reading any more
                    note(f"{_innermost_task()}: {elapsed:.0f} s so far")

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


class _BurstEnd(NamedTuple):
    """The end of a burst of steps."""

    #: When its last step came, in seconds of `time.monotonic`.
    time: float
    #: All steps that were done by then.
    done: int


class _Pace:
    """An estimate of the time left, from the times at which steps are done.

    Steps may come after a long start, and in bursts. So the pace is taken from the end of the first
    burst to the end of the last whole one.

    Args:
        total: The number of steps in all.
    """

    def __init__(self, total: int) -> None:
        #: The steps that have been recorded.
        self.done = 0
        self._total = total
        self._first_end: _BurstEnd | None = None
        self._last_end: _BurstEnd | None = None
        self._burst_start = 0.0
        self._latest_step = 0.0

    def record(self, steps: int, now: float) -> None:
        """Count some steps as done at the time `now`."""
        if not self.done:
            self._burst_start = now
        elif now - self._burst_start > BURST_SECONDS:
            self._last_end = _BurstEnd(self._latest_step, self.done)
            if self._first_end is None:
                self._first_end = self._last_end
            self._burst_start = now
        self.done += steps
        self._latest_step = now

    def time_left(self, now: float) -> str:
        """Return words such as "about 0:01:30 left", or none while that cannot be told."""
        first = self._first_end
        last = self._last_end
        if first is None or last is None or last.time - first.time < SETTLED_SECONDS:
            return ""
        seconds_per_step = (last.time - first.time) / (last.done - first.done)
        since_last = now - last.time
        seconds = seconds_per_step * (self._total - last.done) - since_last
        # Near the end, one burst's scatter is as large as what is left.
        if seconds < max(since_last, SETTLED_SECONDS):
            return ""
        shown = timedelta(seconds=round(min(seconds, _MOST_SECONDS_LEFT)))
        return f"about {shown} left"


@contextmanager
def _as_lines(label: str, total: int, unit: str) -> Iterator[Update]:
    """Show progress as a plain line every `LOG_SECONDS`."""
    pace = _Pace(total)
    last_line_time = time.monotonic()

    def update(steps: int) -> None:
        nonlocal last_line_time
        now = time.monotonic()
        pace.record(steps, now)
        if now - last_line_time > LOG_SECONDS and 0 < pace.done < total:
            last_line_time = now
            line = f"{label}: {unit} {pace.done} of {total}"
            time_left = pace.time_left(now)
            if time_left:
                line += f", {time_left}"
            note(line)
            if _relay:
                _relay(line)

    yield update


@contextmanager
def _as_bar(label: str, total: int, unit: str) -> Iterator[Update]:
    """Show progress as a bar, which vanishes at the end."""
    from tqdm import tqdm

    pace = _Pace(total)
    with tqdm(
        total=total,
        desc=label,
        unit=unit,
        delay=_BAR_DELAY_SECONDS,
        leave=False,
        bar_format=_BAR_FORMAT,
    ) as bar:

        def update(steps: int) -> None:
            global _last_shown
            now = time.monotonic()
            _last_shown = now
            pace.record(steps, now)
            bar.set_postfix_str(pace.time_left(now), refresh=False)
            bar.update(steps)

        yield update


@contextmanager
def progress(label: str, total: int, unit: str = "step") -> Iterator[Update]:
    """Show how far the work inside the block has come.

    Args:
        label: What is running, such as a method's name.
        total: The number of steps in all.
        unit: What one step is called.

    Yields:
        A function that any thread may call with the number of steps just done.
    """
    lock = threading.Lock()
    display = _as_bar if sys.stderr.isatty() else _as_lines
    with doing(f"running {label}"), display(label, total, unit) as show:

        def update(steps: int) -> None:
            with lock:
                show(steps)

        yield update
