"""The commands that choose and price settings, and the error that they predict."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from benchmarks.measure import Row, timed
from kvn_plasma import price_case, tune_case
from kvn_plasma.case.overrides import merge


def box(points: list[int], **changes: Any) -> dict[str, Any]:
    case = {
        "grid": {"points": points, "length": 1},
        "initial": {"u_x": "0.1*sin(2*pi*x)"},
        "time": {"dt": 0.25, "steps": 1},
        "kvn": {"protocol": "coherent", "background": "mean", "rescale": 10},
    }
    return merge(case, changes)


WAKE = {
    "parameters": {"a": 0.1, "k": 4, "w": "sqrt(1 + k^2)"},
    "grid": {"points": 512, "length": 48},
    "initial": {
        "u_y": "a*exp(-(x/2)^2)*sin(k*x)",
        "E_y": "a*w*exp(-(x/2)^2)*cos(k*x)",
        "B_z": "a*exp(-(x/2)^2)*(k*cos(k*x) - x/2*sin(k*x))",
    },
    "time": {"dt": 0.25, "end": 20},
}


def targets() -> Iterator[Row]:
    seconds, found = timed(lambda: tune_case(WAKE))
    runs = [trial for trial in found["trials"] if trial["kvn"]["order"] == found["kvn"]["order"]]
    yield Row(
        "`kvn tune` on a laser wake, 512 points",
        "",
        f"{seconds:.1f} s, Λ = {found['kvn']['rescale']:g} in {len(runs)} runs",
        "the whole search in its default 60 s",
        seconds <= 60 and found["met"] and not found["untried"],
    )

    page = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text("utf-8")
    case = yaml.safe_load(re.findall(r"```yaml\n(.*?)```", page, re.S)[0])
    seconds, found = timed(lambda: tune_case(case, total=True))
    yield Row(
        "`kvn tune --total` on the tutorial's case",
        "",
        f"{seconds:.1f} s, a total error of {found['error']:.2%}",
        "60 s",
        seconds <= 60 and found["met"] and not found["untried"],
    )

    case = box([1024] * 3, observable={"field": "u_x", "mode": [1, 0, 0]})
    seconds, report = timed(lambda: price_case(case, 0.01))
    needs = report["end_to_end"]["needs"]
    yield Row(
        "`kvn resources` on 1024³",
        "",
        f"{seconds:.1f} s, with the error and the Λ of {needs['rescale']:g} that 1% needs",
        "20 s",
        seconds <= 20,
    )
