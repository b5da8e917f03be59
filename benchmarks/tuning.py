"""The commands that choose and price settings, and the error that they predict."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from benchmarks.measure import Row, timed
from kvn_plasma import price_case, tune_case
from kvn_plasma.accuracy.runs import Budget, Runs, error_of
from kvn_plasma.accuracy.truncation import Truncation
from kvn_plasma.case.load import merge, resolve
from kvn_plasma.pricing.circuit_inputs import CircuitInputs


def box(points: list[int], **changes: Any) -> dict[str, Any]:
    case = {
        "grid": {"points": points, "length": 1},
        "initial": {"u_x": "0.1*sin(2*pi*x)"},
        "time": {"dt": 0.25, "steps": 1},
        "kvn": {"protocol": "coherent", "background": "mean", "rescale": 10},
    }
    return merge(case, changes)


def equation(rate: str, points: list[int], start: str, end: float, **kvn: Any) -> dict[str, Any]:
    case = box(points, time={"dt": end / 4, "steps": 4}, kvn=kvn)
    return case | {"equations": {"u": rate}, "initial": {"u": start}}


PULSE = {
    "grid": {"length": 20},
    "initial": {"u_x": 0, "E_y": "0.05*exp(-(x/2)^2)*cos(2*x)", "B_z": 0.5},
    "time": {"dt": 0.5, "steps": 16},
}
SHEARED = {"u_x": "0.05*sin(2*pi*y)", "u_y": "0.03*cos(2*pi*(x + y))"}
MIXED = {"u_x": "0.03*sin(2*pi*(x + y))", "u_y": "0.03*cos(2*pi*z)", "E_z": "0.03*sin(2*pi*x)"}
WAVE = "0.02*sin(2*pi*x)"
CHECKS = {
    "1D, 2,048 points": box([2048]),
    "1D, m = 3": box([128], kvn={"order": 3, "rescale": 3}),
    "1D, a short wave": box([512], initial={"u_x": "0.01*sin(2*pi*37*x)"}, kvn={"rescale": 300}),
    "1D, a pulse's wake": box([512], **PULSE, observable={"field": "E_x", "mode": [1]}),
    "1D, a density that varies": box([384], **PULSE, plasma={"density": "2 + cos(pi*x/10)"}),
    "1D, re-encoded": box([256], kvn={"protocol": "reencode"}, time={"dt": 0.02, "steps": 12}),
    "2D, 128²": box([128, 128]),
    "2D, 256², the wrong sign": box([256, 256]),
    "2D, m = 3": box([8, 64], kvn={"order": 3, "rescale": 3}),
    "2D, accuracy 4, continuity": box(
        [64, 64], grid={"accuracy": 4}, plasma={"continuity": True}, initial=SHEARED
    ),
    "2D, re-encoded": box(
        [16, 48], kvn={"protocol": "reencode", "rescale": 2}, time={"dt": 0.01, "steps": 10}
    ),
    "3D, 32³": box([32] * 3),
    "3D, a driven mode": box([32] * 3, observable={"field": "u_x", "mode": [2, 0, 0]}),
    "3D, several waves": box([24] * 3, initial=MIXED, kvn={"rescale": 100}),
    "2D, a pulse": box(
        [64, 64], initial={"u_x": "0.05*exp(-(x^2 + y^2)/0.02)"}, kvn={"rescale": 200}
    ),
    "1D, re-encoded at m = 3": box(
        [128], kvn={"protocol": "reencode", "order": 3, "rescale": 3}, time={"dt": 0.05, "steps": 5}
    ),
    "Burgers": equation("-u*dx(u)", [1024], WAVE, 1, rescale=20),
    "Burgers, m = 3": equation("-u*dx(u)", [256], WAVE, 1, rescale=10, order=3),
    "KdV": equation("-u*dx(u) - 0.001*dx(dx(dx(u)))", [128], WAVE, 1, rescale=10),
    "Burgers in 2D": equation("-u*(dx(u) + dy(u))", [96, 96], WAVE, 1, rescale=10),
}


def errors(case: dict[str, Any]) -> tuple[float, float, tuple[int, ...]]:
    """Predicted, measured, and the grid that the prediction solved on."""
    inputs = CircuitInputs(resolve(case))
    sources = Truncation(inputs).predicted, Runs(inputs.model, Budget(float("inf")))
    predicted, measured = (
        error_of(source(inputs.case.kvn.order, inputs.rescale), source.truth, source.model)
        for source in sources
    )
    return predicted, measured, sources[0].model.shape


def prediction() -> Iterator[Row]:
    for name, case in CHECKS.items():
        predicted, measured, shape = errors(case)
        yield Row(
            f"the predicted error: {name}",
            f"{measured:.3g} (expm against rk4)",
            f"{predicted:.3g}, from {'×'.join(map(str, shape))} points",
            "a factor of 2",
            0.5 < predicted / measured < 2,
        )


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
