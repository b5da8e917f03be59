"""The error that a price predicts, against runs on grids that the prediction did not solve on."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from benchmarks.audit.problems import draw
from benchmarks.measure import Row
from benchmarks.tuning import box
from kvn_plasma import KvnError
from kvn_plasma.accuracy.answers import AnswerSource, Runs
from kvn_plasma.accuracy.error import Error
from kvn_plasma.accuracy.predictions import Predictions
from kvn_plasma.accuracy.references import References
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.price import judge_of
from kvn_plasma.support.work import Allowance

#: The audit's problems that are tried, each on a grid that is as fine as a run of its order allows.
SEED, COUNT = 7, 200
VARIABLES = {2: 1000, 3: 100}
#: The most work of a run that is compared.
RUN_SECONDS = 30
#: Smaller errors are not compared, since the runs' own rounding is near.
LEAST = 1e-7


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


def errors(case: dict[str, Any]) -> tuple[Error, float]:
    """The predicted error and the measured one. Raises `KvnError` if either cannot be had."""
    inputs = CircuitInputs(resolve(case))
    judge = judge_of(inputs)
    predictions = judge.sources.predictions
    if not isinstance(predictions, Predictions):
        raise predictions
    own = judge.references
    runs = Runs(References(own.model, own.truth, Allowance(RUN_SECONDS)), Allowance(RUN_SECONDS))

    def error(source: AnswerSource) -> Error:
        return source.error(source.answer(inputs.case.kvn.order, inputs.rescale))

    measured = error(runs)
    if not measured.is_close(Runs.floor):
        raise KvnError(measured.doubt)
    return error(predictions), measured.distance


def chosen() -> Iterator[Row]:
    """The `CHECKS`."""
    for name, case in CHECKS.items():
        work = f"the predicted error: {name}"
        try:
            predicted, measured = errors(case)
        except KvnError as reason:
            yield Row(work, "", f"unknown: {reason}", "", None)
            continue
        known = predicted.is_close()
        yield Row(
            work,
            f"{measured:.3g} (expm against rk4)",
            f"{predicted.distance:.3g}" if known else "unknown",
            "a factor of 2",
            0.5 < predicted.distance / measured < 2 if known else None,
        )


def refined(index: int) -> dict[str, Any] | None:
    """One of the audit's problems on a finer grid, with a Λ whose part may matter."""
    case = draw(SEED, index).case
    if "grid" not in case:
        return None
    rng = np.random.default_rng([SEED, index])
    order = int(rng.choice([2, 2, 3]))
    model = CircuitInputs(resolve(case)).model
    points = int((VARIABLES[order] / len(model.row_fields)) ** (1 / len(model.shape)))
    case = merge(case, {"grid": {"points": [points] * len(model.shape)}})
    inputs = CircuitInputs(resolve(case))
    rate = inputs.model.system.nonlinear_rate(1.0) or 1.0
    rescale = rate * inputs.clock.duration * 10 ** rng.uniform(-1.3, 1.3)
    return merge(case, {"kvn": {"order": order, "rescale": rescale}})


def random() -> Iterator[Row]:
    """The range of the ratio over random problems, and how many are `unknown`."""
    ratios = []
    unknown = 0
    for index in range(COUNT):
        with warnings.catch_warnings(action="ignore"), suppress(KvnError):
            if (case := refined(index)) is None:
                continue
            predicted, measured = errors(case)
            if not predicted.is_close(Predictions.floor):
                unknown += 1
            elif max(measured, predicted.distance) > LEAST:
                ratios.append(predicted.distance / measured)
    yield Row(
        f"the predicted error of {len(ratios) + unknown} random problems",
        "expm against rk4",
        f"{min(ratios):.2f} to {max(ratios):.2f} times that; {unknown} are unknown",
        "a factor of 2",
        min(ratios) > 0.5 and max(ratios) < 2,
    )


def prediction() -> Iterator[Row]:
    yield from chosen()
    yield from random()
