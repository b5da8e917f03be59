"""The error budget: the whole error of a run, and the parts that it comes from."""

from __future__ import annotations

from collections.abc import Mapping
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from kvn_plasma.accuracy.error import CERTAIN, Error, percent
from kvn_plasma.accuracy.lost import lost_components
from kvn_plasma.accuracy.observable import reading_warnings, variables_of
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import on_clock, times_of
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.case.model import Case
from kvn_plasma.errors import located, warn
from kvn_plasma.models import model_of
from kvn_plasma.routes.clock import Clock
from kvn_plasma.simulate import CaseLike, as_case, planned_run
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
#: The truth and `rk4` may each take the work of this many of the user's runs,
REFERENCE_RUNS = 5
#: or this many seconds, if that is more.
REFERENCE_SECONDS = 15.0


class ErrorBudget(dict[str, float]):
    """A mapping of the errors `algorithm`, `grid`, `model` and `total`. An unknown one is NaN.

    Args:
        parts: Each of those errors, with its uncertainty.
        subject: What they are errors of, in words.
        lost: A warning on each weak component, such as u_z, that is wholly wrong, by its name.

    Attributes:
        estimated: The names of the parts that are unknown, or only roughly known.
        doubt: Why they are.
    """

    def __init__(
        self, parts: Mapping[str, Error], subject: str, lost: Mapping[str, str] | None = None
    ) -> None:
        super().__init__({name: part.value for name, part in parts.items()})
        self.parts = parts
        self.subject = subject
        self.lost = lost or {}
        self.estimated = tuple(name for name, part in parts.items() if part.uncertainty > CERTAIN)
        distinct_doubts = dict.fromkeys(parts[name].doubt for name in self.estimated)
        self.doubt = " Also, ".join(distinct_doubts)

    @property
    def largest(self) -> str:
        """The name of the largest of the known parts, the total aside."""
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
        """Write the budget as `kvn run` prints it."""
        lines = [f"the error of {self.subject}:"]
        for name, meaning in PARTS.items():
            part = self.parts[name]
            remark = meaning
            if isnan(part.value):
                remark = f"but at most {percent(part.most)}" if part.most < 1 else "not measured"
            elif name in self.estimated:
                remark = f"only an estimate, to within {percent(part.uncertainty)}"
            lines.append(f"  {name:<9} {part!s:>8}  {remark}")
        return lines + self.doubts


def budget_of(x: np.ndarray, references: References) -> ErrorBudget:
    """Measure each part of the error of a run.

    Args:
        x: The run's variables, less any background, over (saved step, variable).
        references: Those of the run's model.

    Raises:
        KvnError: If the observable stays 0, and so has no relative error.
    """
    answer = references.question.answer(x)
    parts = {
        "algorithm": references.error(answer, references.discrete),
        "grid": references.grid_error,
        "model": references.model_error,
        "total": references.error(answer, references.true),
    }
    return ErrorBudget(parts, references.question.subject, lost_components(x, references))


def references_for(
    case: Case, run: xr.Dataset, seconds: float = 0, truth: Truth | None = None
) -> References:
    """Make the references that a trajectory is measured against.

    Args:
        case: The case that was run.
        run: The trajectory, which sets their times. A run of `rk4` is reused as that reference.
        seconds: The run's own work, which sets how much they may take.
        truth: That of another run of the same problem at the same times, to save solving again.
    """
    clock = Clock.of(case, run.attrs["dt"])
    model = on_clock(model_of(case), clock)
    allowed = max(REFERENCE_SECONDS, REFERENCE_RUNS * seconds)
    truth = truth or Truth(model, times_of(model), Allowance(allowed))
    states = variables_of(run, model) if run.attrs["method"] == "rk4" else None
    return References(model, truth, Allowance(allowed), states)


def budget_of_run(run: xr.Dataset, references: References) -> ErrorBudget:
    """Measure each part of the error of a trajectory, `run`, against its `references`.

    A run of `spectral` is the truth itself, and has no error but its uncertainty.
    """
    if run.attrs["method"] != "spectral":
        return budget_of(variables_of(run, references.model), references)
    parts = dict.fromkeys(PARTS, Error(0.0))
    if references.model.case.observable:
        answer = references.true._replace(uncertainty=0)  # so that the uncertainty counts once
        parts["total"] = references.error(answer, references.true)
    return ErrorBudget(parts, references.question.subject)


def error_budget(case: CaseLike, method: str = "expm") -> ErrorBudget:
    """Run a method, and split its error into parts.

    Args:
        case: The path of a case file, a mapping with the same keys, or a loaded case.
        method: Any method of `run_case`.

    Returns:
        A mapping of four relative errors. `algorithm` is the run against `rk4`; `grid` is `rk4`
        against the same equations without a grid; `model` is those equations against the real
        ones; `total` is the run against `spectral`. Each is the error of the case's `observable` at
        the end, or else the worst field's over the run. A part is NaN if its reference is too
        uncertain.

    Raises:
        KvnError: If `run_case` would, or if the observable stays 0.

    Warns:
        KvnWarning: Of a part that is uncertain, with the reason, and of a component that is lost.

    >>> wave = {"E_y": "1e-3*cos(2*pi*x/Lx)"}
    >>> case = {"grid": {"points": 8}, "initial": wave, "time": {"dt": 1, "end": 5}}
    >>> {part: round(error, 2) for part, error in error_budget(case, "rk4").items()}
    {'algorithm': 0.0, 'grid': 0.25, 'model': 0.0, 'total': 0.25}
    """
    case = as_case(case)
    run, seconds = planned_run(case, method)
    with located(case.source):
        references = references_for(case, run, seconds)
        budget = budget_of_run(run, references)
    messages = [*budget.doubts, *budget.lost.values()]
    if method != "spectral":
        messages += reading_warnings(references.model)
    for message in messages:
        warn(message, case.source)
    return budget
