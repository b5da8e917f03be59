"""The whole error of a run, and the parts that it comes from."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import isnan, nan
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from kvn_plasma.accuracy.fields import scaled_fields, worst_error
from kvn_plasma.accuracy.observable import label, largest_size, observable_values
from kvn_plasma.accuracy.references import References
from kvn_plasma.case.model import Case
from kvn_plasma.errors import located, warn
from kvn_plasma.simulate import as_case, timed_run

if TYPE_CHECKING:
    import xarray as xr

#: What each part compares.
PARTS = {
    "algorithm": "the run against rk4, which solves the same equations on the same grid",
    "grid": "rk4 against those equations without a grid",
    "model": "those equations against the real ones",
    "total": "the run against spectral, the converged solution of the real equations",
}
#: A reference may take this many times as long as the run.
LONGER = 5
#: A component is lost if it is wrong by the first share of itself. Below the second share of all
#: that moves, the references do not resolve it.
LOST, FAINT = 0.5, 1e-6

Measure = Callable[["xr.Dataset", "xr.Dataset"], float]


def percent(error: float) -> str:
    """
    >>> [percent(error) for error in (1.91, 0.0237, 3.1e-5, 2e-9, 0.0, nan)]
    ['191%', '2.4%', '0.0031%', '<0.0001%', '0', 'unknown']
    """
    if isnan(error) or not error:
        return "unknown" if error else "0"
    return "<0.0001%" if error < 1e-6 else f"{error:.0%}" if error > 0.1 else f"{100 * error:.2g}%"


class ErrorBudget(dict[str, float]):
    """The errors `algorithm`, `grid`, `model` and `total`. One that is not known is NaN."""

    #: What they are errors of.
    subject: str = "the worst field"
    #: The parts that are only estimates, and why.
    estimated: tuple[str, ...] = ()
    doubt: str = ""
    #: A sentence on each component that is lost, by its name.
    lost: Mapping[str, str] = {}

    @property
    def largest(self) -> str:
        return max(("algorithm", "grid", "model"), key=lambda part: np.nan_to_num(self[part]))

    def lines(self) -> list[str]:
        lines = [f"the error of {self.subject}:"]
        for part, meaning in PARTS.items():
            if part in self.estimated:
                meaning = "not measured" if isnan(self[part]) else "only an estimate"
            lines.append(f"  {part:<9} {percent(self[part]):>8}  {meaning}")
        return lines + [f"There is no converged solution to measure against: {self.doubt}"] * bool(
            self.doubt
        )


def measure_of(references: References) -> Measure:
    """The error of one trajectory against another: the observable's, or else the worst field's."""
    model = references.model
    if model.case.observable is None:
        return lambda run, truth: float(worst_error(run, truth).max())
    known = (references.true.trajectory, references.limit.trajectory, references.discrete)
    size = largest_size(next(truth for truth in known if truth is not None), model)

    def error(*runs: xr.Dataset) -> float:
        given = model if model.case.given else None  # the others may be on another grid
        found, true = (observable_values(run, given)[-1] for run in runs)
        return float(abs(found - true)) / size

    return error


def lost_components(run: xr.Dataset, truth: xr.Dataset, references: References) -> dict[str, float]:
    """The errors, each over its own size, of fields whose loss their group's error hides."""
    model = references.model
    x, true = (scaled_fields(t) if "state" not in t else t["state"].values for t in (run, truth))
    x, true = (a.reshape(len(a), -1, model.cells) for a in (x, true))
    steady = np.isin(model.fields, model.steady)[:, None]
    squares = np.square([x - true, true - steady * true.mean(axis=2, keepdims=True)]).sum(axis=3)
    errors, sizes = np.sqrt(squares.max(axis=1))
    floor = FAINT * sizes.max() + model.at_rest * np.linalg.norm(true[0])
    lost = {}
    for fields in model.groups.values():
        rows = [model.fields.index(field) for field in fields]
        error, size = np.sqrt(squares[..., rows].sum(axis=2).max(axis=1))
        for field, row in zip(fields, rows, strict=True):
            if sizes[row] > floor and errors[row] > LOST * sizes[row] and error < LOST / 2 * size:
                lost[field] = float(errors[row] / sizes[row])
    return lost


def budget_of(run: xr.Dataset, references: References) -> ErrorBudget:
    """Of a trajectory that exists. It refuses an observable that stays 0."""
    model = references.model
    budget = ErrorBudget(dict.fromkeys(PARTS, 0.0))
    if model.case.observable:
        budget.subject = label(model.case.observable)
    if run.attrs["method"] == "spectral":
        return budget
    discrete, limit, true = references.discrete, references.limit, references.true
    measure = measure_of(references)
    best = limit.trajectory if true.trajectory is None else true.trajectory
    pairs: dict[str, tuple[xr.Dataset | None, xr.Dataset | None]]
    pairs = {"algorithm": (run, discrete), "total": (run, best)}
    doubts = {"total": true.doubt}
    if model.shape:
        pairs["grid"], doubts["grid"] = (discrete, limit.trajectory), limit.doubt
    if model.limit is not model:
        pairs["model"] = (limit.trajectory, true.trajectory)
        doubts["model"] = true.doubt or limit.doubt
    for part, (found, truth) in pairs.items():
        budget[part] = nan if found is None or truth is None else measure(found, truth)
    budget.estimated = tuple(part for part in PARTS if doubts.get(part))
    budget.doubt = true.doubt or limit.doubt
    budget.lost = {
        field: f"{field} is lost: against {name} it is wrong by {percent(error)} of its own size, "
        f"which stronger fields hide. If it matters, name it under 'observable'."
        for name, truth in (("spectral", None if true.doubt else best), ("rk4", discrete))
        if truth is not None
        for field, error in lost_components(run, truth, references).items()
        if not (model.case.observable and model.case.observable.field == field)
    }
    return budget


def error_budget(case: Case | Mapping[str, Any] | Path | str, method: str = "expm") -> ErrorBudget:
    """Run a method, and split its error: a mapping with `algorithm`, `grid`, `model` and `total`.

    `algorithm` is the run against `rk4`; `grid` is `rk4` against the same equations without a
    grid; `model` is those against the real ones; `total` is the run against `spectral`. Each is
    the largest of `field_errors` over the run, or the error of the case's `observable`. It warns
    if a part is only an estimate, and of a component that is lost.

    >>> wave = {"E_y": "1e-3*cos(2*pi*x/Lx)"}
    >>> case = {"grid": {"points": 8}, "initial": wave, "time": {"dt": 1, "end": 5}}
    >>> {part: round(error, 2) for part, error in error_budget(case, "rk4").items()}
    {'algorithm': 0.0, 'grid': 0.25, 'model': 0.0, 'total': 0.25}
    """
    case = as_case(case)
    run, seconds = timed_run(case, method)
    with located(case.source):
        budget = budget_of(run, References(case, run, seconds=LONGER * seconds))
    if budget.estimated:
        warn(f"{', '.join(budget.estimated)}: only estimated, since {budget.doubt}", case.source)
    for message in budget.lost.values():
        warn(message, case.source)
    return budget
