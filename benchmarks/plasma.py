"""Coherent runs against the real fluid, and what the true solution and the budget cost."""

import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import CASES, Row, command, timed
from kvn_plasma import load_case, run_case
from kvn_plasma.accuracy.error import percent
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.case.load import resolve

LANGMUIR = {
    "grid": {"points": 24, "length": "2*pi", "accuracy": 6},
    "plasma": {"continuity": True},
    "initial": {"u_x": "0.1*sin(x)"},
    "time": {"dt": "2*pi/32", "steps": 32},
    "kvn": {"order": 3, "rescale": "auto", "protocol": "coherent"},
}


def _budget() -> Row:
    page = (CASES.parents[1] / "docs/tutorial.md").read_text("utf-8")
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "pulse.yaml").write_text(re.findall(r"```yaml\n(.*?)```", page, re.S)[0], "utf-8")
        run = [str(Path(sys.executable).with_name("kvn")), "run", "pulse.yaml", "--method", "qsvt"]
        plain, checked = (
            timed(partial(command, run + flags, folder), 3)[0] for flags in (["--no-check"], [])
        )
    work, added = "the budget, added to the tutorial's `kvn run`", checked - plain
    return Row(work, f"{plain:.1f} s (`--no-check`)", f"{added:.1f} s", "2 s", added <= 2)


def targets() -> Iterator[Row]:
    for name, case, allowed in (
        ("the beat wave", load_case(CASES.parent / "examples/beat_wave.yaml"), 0.01),
        ("the second harmonic", load_case(CASES.parent / "examples/second_harmonic.yaml"), 0.01),
        ("a Langmuir wave of A = 0.1", resolve(LANGMUIR), 0.003),
    ):
        seconds, run = timed(partial(run_case, case))
        solving, true = timed(partial(run_case, case, "spectral"), 3)
        frozen = run_case(case.replaced(plasma={"continuity": False}))
        error, papers = (float(worst_error(r, true).max()) for r in (run, frozen))
        yield Row(
            f"{name}, coherent, against `spectral`",
            f"{percent(papers)} (the paper's model)",
            f"{percent(error)}, in {seconds:.1f} s",
            f"{percent(allowed)}, in 60 s",
            error < allowed and seconds <= 60,
        )
        yield Row(f"`spectral` on {name}", "", f"{solving:.1f} s", "2 s", solving <= 2)
    yield _budget()
