"""The whole error of a run, and the parts that it comes from."""

from __future__ import annotations

from collections.abc import Mapping
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from kvn_plasma.accuracy.error import CERTAIN, Error, percent
from kvn_plasma.accuracy.lost import _lost
from kvn_plasma.accuracy.observable import reading_warnings, variables_of
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import on_clock, times_of
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.case.model import Case
from kvn_plasma.errors import located, warn
from kvn_plasma.models import model_of
from kvn_plasma.routes.clock import Clock
from kvn_plasma.simulate import as_case, timed_run
from kvn_plasma.support.work import Allowance

if TYPE_CHECKING:
    import xarray as xr

#: What each part compares.
PARTS = {
    "algorithm": "the run against rk4, which solves the same equations on the same grid",
    "grid": "rk4 against those equations without a grid",
    "model": "those equations against the real ones",
    "total": "the run against spectral, the converged solution of the real equations",
}
#: The truth and `rk4` may each take the work of so many runs, or so many seconds if that is more.
LONGER = 5
PATIENCE = 15.0


class ErrorBudget(dict[str, float]):
    """The errors `algorithm`, `grid`, `model` and `total`. One that is not known is NaN."""

    def __init__(
        self, parts: Mapping[str, Error], subject: str, lost: Mapping[str, str] | None = None
    ) -> None:
        super().__init__({name: part.value for name, part in parts.items()})
        self.parts = parts
        #: What they are errors of.
        self.subject = subject
        #: A sentence on each component that is lost, by its name.
        self.lost = lost or {}
        #: The parts that are unknown or only roughly known.
        self.estimated = tuple(name for name in parts if parts[name].uncertainty > CERTAIN)
        #: Why they are.
        self.doubt = " Also, ".join(dict.fromkeys(parts[name].doubt for name in self.estimated))

    @property
    def largest(self) -> str:
        return max(("algorithm", "grid", "model"), key=lambda part: np.nan_to_num(self[part]))

    @property
    def doubts(self) -> list[str]:
        """A sentence on the parts that are `estimated`, if any are."""
        if not self.estimated:
            return []
        unknown = any(isnan(self[part]) for part in self.estimated)
        verdict = "not known" if unknown else "only estimated"
        return [f"{', '.join(self.estimated)}: {verdict}, since {self.doubt}"]

    def lines(self) -> list[str]:
        lines = [f"the error of {self.subject}:"]
        for name, meaning in PARTS.items():
            part = self.parts[name]
            if isnan(part.value):
                meaning = f"but at most {percent(part.most)}" if part.most < 1 else "not measured"
            elif name in self.estimated:
                meaning = f"only an estimate, to within {percent(part.uncertainty)}"
            lines.append(f"  {name:<9} {part!s:>8}  {meaning}")
        return lines + self.doubts


def budget_of(x: np.ndarray, references: References) -> ErrorBudget:
    """Of a run's variables, less any background. Refuses an observable that stays 0."""
    found = references.question.answer(x)
    parts = {
        "algorithm": references.error(found, references.discrete),
        "grid": references.grid_error,
        "model": references.model_error,
        "total": references.error(found, references.true),
    }
    return ErrorBudget(parts, references.question.subject, _lost(x, references))


def references_for(
    case: Case, run: xr.Dataset, seconds: float = 0, truth: Truth | None = None
) -> References:
    """At the times of a run of this case, whose own work was so many `seconds`.

    `truth` is that of another run of the same problem at the same times.
    """
    model = on_clock(model_of(case), Clock.of(case, run.attrs["dt"]))
    allowed = max(PATIENCE, LONGER * seconds)
    truth = truth or Truth(model, times_of(model), Allowance(allowed))
    states = variables_of(run, model) if run.attrs["method"] == "rk4" else None
    return References(model, truth, Allowance(allowed), states)


def budget_of_run(run: xr.Dataset, references: References) -> ErrorBudget:
    """Of a trajectory. That of `spectral` is the truth itself, and has only its uncertainty."""
    if run.attrs["method"] != "spectral":
        return budget_of(variables_of(run, references.model), references)
    parts = dict.fromkeys(PARTS, Error(0.0))
    if references.model.case.observable:
        parts["total"] = references.error(references.true._replace(uncertainty=0), references.true)
    return ErrorBudget(parts, references.question.subject)


def error_budget(case: Case | Mapping[str, Any] | Path | str, method: str = "expm") -> ErrorBudget:
    """Run a method, and split its error: a mapping with `algorithm`, `grid`, `model` and `total`.

    `algorithm` is the run against `rk4`; `grid` is `rk4` against the same equations without a
    grid; `model` is those against the real ones; `total` is the run against `spectral`. Each is
    the error of the case's `observable`, or else the worst field's over the run. A part is NaN if
    its reference is too uncertain. It warns of that, with the reason, and of a lost component.

    >>> wave = {"E_y": "1e-3*cos(2*pi*x/Lx)"}
    >>> case = {"grid": {"points": 8}, "initial": wave, "time": {"dt": 1, "end": 5}}
    >>> {part: round(error, 2) for part, error in error_budget(case, "rk4").items()}
    {'algorithm': 0.0, 'grid': 0.25, 'model': 0.0, 'total': 0.25}
    """
    case = as_case(case)
    run, seconds = timed_run(case, method)
    with located(case.source):
        references = references_for(case, run, seconds)
        budget = budget_of_run(run, references)
    indirect = [] if method == "spectral" else reading_warnings(references.model)
    for message in (*budget.doubts, *budget.lost.values(), *indirect):
        warn(message, case.source)
    return budget
