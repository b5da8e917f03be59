"""The route `sectors`: its two showcase runs, its memory as the grid grows, and its product."""

import warnings
from collections.abc import Iterator
from functools import partial
from operator import call

import numpy as np
import xarray as xr

from benchmarks.case_d import memory_bandwidth
from benchmarks.measure import CASES, Row, isolated, timed
from kvn_plasma import KvnWarning, field_errors, load_case, run_case
from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge
from kvn_plasma.core.sectors.block import Block
from kvn_plasma.core.sectors.level import Level
from kvn_plasma.core.sectors.waves import WaveBasis
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.routes.plan import Plan
from kvn_plasma.support.threads import thread_count, thread_map

SHOWCASE = CASES.with_name("showcase")
#: Each run, with its target in seconds and GB.
TARGETS = (("case_d_order3", "m3", 1200, 6), ("wave_128", "m2", 120, 2))
SIDES = (32, 64, 128, 320)


def _run(case: Case, method: str) -> tuple[float, xr.Dataset]:
    warnings.simplefilter("ignore", KvnWarning)
    return timed(lambda: run_case(case, method))


def runs() -> Iterator[Row]:
    for name, run, most_seconds, most_memory in TARGETS:
        case = load_case(SHOWCASE / f"{name}.yaml", run)
        method = case.methods[0]
        planned = Plan(case, [method]).costs[method]
        (seconds, trajectory), memory = isolated(_run, case, method)
        classical, truth = _run(case, "rk4")
        errors = field_errors(trajectory, truth).items()
        yield Row(
            f"{case.title}: `{method}` on {trajectory.states:,} states",
            f"{classical:.0f} s (`rk4`)",
            f"{seconds:.0f} s, {memory:.2f} GB (planned: {planned.seconds:.0f} s, "
            f"{planned.memory / 1e9:.2f} GB); largest errors "
            + ", ".join(f"{kind} {float(error.max()):.2e}" for kind, error in errors),
            f"{most_seconds} s, {most_memory} GB",
            seconds < most_seconds and memory < most_memory,
        )


def growth() -> Iterator[Row]:
    """The showcase's waves for one step. The memory is counted from that of the smallest grid."""
    wave, first = load_case(SHOWCASE / "wave_128.yaml", "m2").model_dump(), None
    for side in SIDES:
        case = resolve(merge(wave, {"grid": {"points": [side, side]}, "time": {"end": 0.05}}))
        (_, trajectory), memory = isolated(_run, case, "expm")
        variables, measured = PlasmaModel(case).size, f"{memory:.2f} GB"
        if first:
            measured += f", {1e6 * (memory - first[1]) / (variables - first[0]):.2f} kB a variable"
        first = first or (variables, memory)
        work = f"{trajectory.route} on {side} × {side} at m = 2, N = {variables:,}"
        yield Row(work, "", measured, "linear in N", None)


def bandwidth() -> Iterator[Row]:
    """Each thread has a block of its own, as in a run."""
    lattice = PlasmaModel(load_case(SHOWCASE / "case_d_order3.yaml", "m3")).lattice
    assert lattice
    waves = WaveBasis(lattice)
    levels = [Level(waves, particles, True) for particles in (1, 2, 3)]
    y = waves.analyse(np.random.default_rng(0).normal(size=lattice.size))
    blocks = [Block(levels, total + 1, 100.0, 0.1) for total in range(thread_count())]
    halves = [block.encode(y, True) for block in blocks]
    work = [
        partial(block.recur, real, imaginary, np.empty(0), np.ones(1))
        for block, (real, imaginary) in zip(blocks, halves, strict=True)
    ]
    available = memory_bandwidth()
    seconds, _ = timed(lambda: thread_map(call, work), 41)
    used = sum(block.traffic for block in blocks) / seconds / 1e9
    yield Row(
        "a block's product on each thread, Case D at m = 3",
        f"{available:.0f} GB/s (`a += b` on large arrays)",
        f"{1e3 * seconds:.1f} ms, {used:.0f} GB/s, {used / available:.0%} of it",
        "",
        None,
    )
