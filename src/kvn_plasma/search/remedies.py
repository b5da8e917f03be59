"""What lessens the largest part of an error budget. Each remedy is tried before it is given."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from math import ceil
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kvn_plasma.accuracy.error_budget import ErrorBudget, Measure, measure_of, percent
from kvn_plasma.accuracy.fields import ACCURATE
from kvn_plasma.accuracy.references import References
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.errors import KvnError, KvnWarning
from kvn_plasma.routes.plan import route_for
from kvn_plasma.simulate import run_route

if TYPE_CHECKING:
    import xarray as xr

Keys = dict[str, dict[str, Any]]
#: What to say of each part where no trial helps, or none can be afforded.
UNTRIED = {
    "algorithm": "`kvn tune` searches for settings that lessen it.",
    "grid": "It takes more grid.points, or a higher grid.accuracy: `kvn tune --total` searches.",
    "model": "It falls with the amplitude.",
}


class Remedy(NamedTuple):
    #: By section. Empty if nothing was found.
    keys: Keys
    #: The part's error with them, as measured.
    error: float
    text: str


Trials = Iterator[tuple[Keys, float]]


def _algorithm(run: xr.Dataset, references: References, measure: Measure, _: float) -> Trials:
    model, method = references.model, run.attrs["method"]
    if method not in KVN_METHODS:
        return
    kvn, free = model.case.kvn, {}
    if model.mean_field and not model.background:
        free["background"] = "mean"
    if kvn.rescale != "auto" and method != "carleman":
        free["rescale"] = "auto"
    time = {"tau": None, "dt": run.attrs["dt"], "end": None, "steps": int(run["step"][-1])}
    left = references.seconds
    for keys in [free] * bool(free) + [free | {"order": kvn.order + more} for more in (1, 2)]:
        route, cost = route_for(model.replaced(kvn=keys, time=time), method)
        if (left := left - cost.seconds) < 0:
            return
        yield {"kvn": keys}, measure(run_route(route), references.discrete)


def _grid(run: xr.Dataset, references: References, measure: Measure, target: float) -> Trials:
    """Wider stencils first, since they add no variables. Then the points that their order asks."""
    model, limit = references.model, references.limit
    if limit.doubt or limit.trajectory is None:
        return
    error = measure(references.discrete, limit.trajectory)
    for accuracy in range(model.case.grid.accuracy + 2, 7, 2):
        with suppress(KvnError):  # too few points for it
            wider = references.roughly(model.replaced(grid={"accuracy": accuracy}))
            yield {"grid": {"accuracy": accuracy}}, (error := measure(wider, limit.trajectory))
    fields = np.array([limit.trajectory[field].values for field in model.fields])
    varies = [
        np.ptp(fields, axis).max() > 1e-9 * abs(fields).max() for axis in range(2, fields.ndim)
    ]
    points, left = list(model.shape), references.seconds
    for _ in range(5):
        factor = np.clip(1.05 * (error / target) ** (1 / 6), 1.15, 3)
        points = [ceil(n * factor**grow) for n, grow in zip(points, varies, strict=True)]
        finer = model.replaced(grid={"accuracy": 6}).on_grid(points)
        phase = model.probe.rate * run["time"].values[-1] * max(np.divide(points, model.shape))
        if (left := left - 30 * phase * (2e-5 + 5e-8 * finer.size)) < 0:
            return
        error = measure(references.roughly(finer), references.solved(finer.limit))
        box = {} if model.case.grid.length else {"length": model.case.grid.lengths}
        yield {"grid": {"points": points, **box, "accuracy": 6}}, error


def _model(run: xr.Dataset, references: References, measure: Measure, _: float) -> Trials:
    keys, true = references.model.truer, references.true
    if keys and true.trajectory is not None and not true.doubt:
        yield (
            keys,
            measure(references.solved(references.model.replaced(**keys).limit), true.trajectory),
        )


TRIALS: dict[str, Callable[[xr.Dataset, References, Measure, float], Trials]] = {
    "algorithm": _algorithm,
    "grid": _grid,
    "model": _model,
}


def _as_yaml(keys: Keys) -> str:
    def shown(value: Any) -> str:
        return str(value).lower()

    return ", ".join(
        f"{section}.{key}: {shown(value)}"
        for section, part in keys.items()
        for key, value in part.items()
    )


def remedy(run: xr.Dataset, budget: ErrorBudget, references: References, part: str) -> Remedy:
    """The first trial that leaves this part under half of 1%, or else the best."""
    case = references.model.case
    target = min(ACCURATE, budget[part]) / 2
    best: tuple[Keys, float] = {}, budget[part]
    with warnings.catch_warnings(action="ignore", category=KvnWarning), suppress(KvnError):
        for keys, error in TRIALS[part](run, references, measure_of(references), target):
            if error < 0.8 * best[1] or error <= target:
                best = keys, error
            if error <= target:
                break
    keys, error = best
    sentences = [f"The {'largest' if part == budget.largest else 'next'} part is the {part}'s."]
    if keys:
        given = _as_yaml(keys)
        if "points" in keys.get("grid", ()):
            given += " and the data on those points" * bool(case.data_files)
            given += ", in place of grid.spacing" * bool(case.grid.spacing)
        if case.time.tau:
            given += f", at the same step (time.dt: {run.attrs['dt']:.6g})"
        sentences.append(f"With {given} it is {percent(error)}.")
    if error > ACCURATE or not keys:
        untried = UNTRIED[part]
        if part == "algorithm" and run.attrs["method"] not in KVN_METHODS:
            untried = "The scheme is of first order. The method rk4 has no such error."
        elif part == "model" and not keys and references.model.truer:
            untried = f"Try {_as_yaml(references.model.truer)}."
        sentences.append(untried)
    return Remedy(keys, error, " ".join(sentences))


def remedies(run: xr.Dataset, budget: ErrorBudget, references: References) -> list[Remedy]:
    """For a total above 1%: that of the largest part, and of any other that is above 1%."""
    if budget["total"] <= ACCURATE:
        return []
    parts = [part for part in TRIALS if part == budget.largest or budget[part] > ACCURATE]
    return [remedy(run, budget, references, p) for p in sorted(parts, key=lambda p: -budget[p])]
