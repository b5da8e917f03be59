"""Memory limits, progress, and the workflow's workers."""

import queue
import re

import numpy as np
import psutil
import pytest

from kvn_plasma import KvnError
from kvn_plasma.support import progress
from kvn_plasma.support.memory import available_memory
from kvn_plasma.support.work import Allowance, OverAllowanceError

V1 = "memory.limit_in_bytes"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"memory.max": 5000}, 5000),
        ("0::/job/step", {"job/memory.max": 4000, "job/step/memory.max": "max"}, 4000),
        ("0::/job/step", {"job/memory.max": 4000, "job/step/memory.max": 3000}, 3000),
        ("0::/mine", {"other/memory.max": 1000}, None),
        ("5:cpu:/a\n4:memory:/job/step", {f"memory/job/{V1}": 2000, f"memory/a/{V1}": 9}, 2000),
        ("4:memory:/docker/absent\n0::/", {f"memory/{V1}": 6000}, 6000),
        ("4:memory:/", {f"memory/{V1}": 2**63 - 4096}, None),
    ],
)
def test_the_tightest_limit_above_the_process_counts(
    tmp_path, monkeypatch, groups, files, expected
):
    monkeypatch.delenv("KVN_MEMORY_GB", raising=False)
    tree = {f"sys/fs/cgroup/{name}": limit for name, limit in files.items()}
    for name, text in (tree | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert available_memory(tmp_path) == (expected or psutil.virtual_memory().total)


@pytest.mark.parametrize("value", ["lots", "0", "nan", "inf"])
def test_a_senseless_memory_is_refused(monkeypatch, value):
    monkeypatch.setenv("KVN_MEMORY_GB", value)
    with pytest.raises(KvnError, match="KVN_MEMORY_GB must be a positive number"):
        available_memory()


def times_left(monkeypatch, capsys, arrivals):
    """Each estimate over the true time left, for steps that arrive at these times."""
    clock, ratios = [0.0], []
    monkeypatch.setattr(progress.time, "monotonic", lambda: clock[0])
    with progress.progress("expm", len(arrivals)) as update:
        for clock[0] in arrivals:
            update(1)
            for h, m, s in re.findall(r"about (\d+):(\d+):(\d+) left", capsys.readouterr().err):
                ratios.append((3600 * int(h) + 60 * int(m) + int(s)) / (arrivals[-1] - clock[0]))
    return ratios


STEPS = np.arange(1, 601)


@pytest.mark.parametrize(
    "arrivals",
    [
        0.5 * STEPS,
        200 + 0.1 * STEPS,  # after a long start
        30 * np.ceil(STEPS / 62) + 1e-4 * STEPS,  # in bursts, as one series gives many steps
        40 * np.ceil(STEPS[:15] / 2) + 0.3 * STEPS[:15],  # from two threads
        np.cumsum(np.random.default_rng(0).exponential(size=600)),
    ],
)
def test_the_time_left_is_within_a_factor_of_two(monkeypatch, capsys, arrivals):
    ratios = times_left(monkeypatch, capsys, arrivals)
    assert len(ratios) >= 3
    assert min(ratios) > 0.5 and max(ratios) < 2


def test_the_first_steps_give_no_time_left(monkeypatch, capsys):
    assert not times_left(monkeypatch, capsys, np.where(STEPS[:80] <= 62, 37, 50))


def test_a_silent_command_says_what_it_is_doing(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    lines = queue.SimpleQueue()
    monkeypatch.setattr(progress, "note", lines.put)
    with progress.doing("searching"), progress.doing("counting"), progress.heartbeat():
        assert lines.get(timeout=60).startswith("counting: ")


def test_a_part_of_an_allowance_is_charged_to_the_whole():
    whole = Allowance(3, remedy="Raise it.")
    first, second = whole.part(2), whole.part(2)
    first.spend(1.5)
    assert (first.left, second.left, whole.left) == (0.5, 1.5, 1.5)
    with pytest.raises(OverAllowanceError, match=r"about 2 s, which is more .*\. Raise it"):
        second.spend(2)
    assert whole.spent == 1.5
