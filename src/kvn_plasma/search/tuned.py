"""What `kvn tune` finds, as typed objects and as the mapping that `tune_case` returns."""

from math import isnan
from typing import Any, NamedTuple

from kvn_plasma.accuracy.error_budget import ErrorBudget
from kvn_plasma.case.advice import Keys
from kvn_plasma.pricing.end_to_end import EndToEnd
from kvn_plasma.search.rival import Classical
from kvn_plasma.search.trials import Trial


class QuantumCost(NamedTuple):
    """What the chosen circuit costs."""

    #: The logical qubits. Without a price, they leave out the work qubits.
    qubits: int
    #: The shots that plain sampling of the number would take, in place of amplitude estimation.
    shots: float
    #: None if there is no circuit of elementary gates.
    price: EndToEnd | None
    #: Why there is none.
    no_price: str = ""


class Tuned(NamedTuple):
    """The settings that a search chose, with their errors and their cost."""

    #: The choice. If it has not `met` its goal, it is the trial that came nearest.
    trial: Trial
    #: Whole sections to paste into the case, besides the trial's `kvn`: `time`, and `grid` and
    #: `plasma` where they were chosen too.
    sections: Keys
    #: Whether `time` must be pasted, since the new settings would change the step.
    paste_time: bool
    #: The errors that `kvn run` gives with those settings.
    errors: ErrorBudget
    #: The number that is priced, in words.
    reads: str
    cost: QuantumCost
    #: The cheapest classical run, if one was sought and found.
    classical: Classical | None
    #: A clause that says why other grids were not tried, or "".
    keeps_points: str
    trials: list[Trial]
    #: A clause on each thing that did not fit the allowance.
    untried: list[str]

    @property
    def total(self) -> bool:
        """Whether the target is against the truth, and covers the readout too."""
        return self.trial.goal.total

    @property
    def target(self) -> float:
        """The error that was asked for."""
        return self.trial.goal.target

    @property
    def error(self) -> float:
        """The error that the target is for: the total, or else the algorithm's."""
        return self.errors.parts["total" if self.total else "algorithm"].distance

    @property
    def counted_error(self) -> float:
        """That error with its uncertainty, and without the cancelling of its parts."""
        return self.trial.goal.counted(self.trial.certificate)

    @property
    def objection(self) -> str:
        """A clause that says why an error within the target is still not sound, or ""."""
        return self.trial.goal.objection(self.trial.certificate)

    def _row(self, trial: Trial) -> dict[str, object]:
        row: dict[str, object] = {
            "kvn": trial.kvn,
            "error": trial.certificate.error.distance,
            "within_until": trial.within_until,
            "kind": trial.kind,
        }
        if self.total:
            case = trial.family.model.case
            row["points"] = case.grid.points
            row["accuracy"] = case.grid.accuracy
            row["continuity"] = case.plasma.continuity
        return row

    def as_mapping(self) -> dict[str, Any]:
        """Give the released keys, which `--json` prints and docs/choosing.md lists."""
        mapping: dict[str, object] = {
            "kvn": self.trial.kvn,
            "time": self.sections["time"],
            "paste_time": self.paste_time,
        }
        if self.total:
            mapping["grid"] = self.sections.get("grid")
            mapping["plasma"] = self.sections.get("plasma")
            mapping["classical"] = self.classical._asdict() if self.classical else None
        errors = {part: None if isnan(error) else error for part, error in self.errors.items()}
        mapping |= {
            "target": self.target,
            "met": self.trial.met,
            "error": self.error,
            "kind": self.trial.kind,
            "within_until": self.trial.within_until,
            "errors": errors | {"readout": self.trial.readout},
            "counted_error": self.counted_error,
            "objection": self.objection or None,
            "keeps_points": self.keeps_points or None,
            "reads": self.reads,
            "untried": self.untried,
            "qubits": self.cost.qubits,
            "shots": self.cost.shots,
            "end_to_end": self.cost.price._asdict() if self.cost.price else None,
        }
        if self.cost.price is None:
            mapping["no_end_to_end"] = self.cost.no_price
        mapping["trials"] = [self._row(trial) for trial in self.trials]
        return mapping
