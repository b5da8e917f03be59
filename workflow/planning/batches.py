"""Which runs go together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from planning.checksums import digest, library_digest
from planning.resources import Request
from planning.stages import stage_of

if TYPE_CHECKING:
    from planning.runs import Runs

#: A shorter job gains less from threads than it loses by waiting for the cores.
THREADED_SECONDS = 10


@dataclass
class Batch:
    """The runs that one job takes through one stage: a KvN method, or the classical ones."""

    case: Runs
    stage: str
    label: str
    names: list[str]

    @property
    def rule(self) -> str:
        return f"{self.stage}_{self.label.replace('/', '__')}"

    @property
    def job(self) -> str:
        return f"{self.stage}/{self.label}"

    @property
    def collectors(self) -> list[str]:
        """The names that stand for this rule on the command line."""
        whole = f"simulate_{self.case.name}"
        return [whole, *(f"{whole}__{run}" for run in self.names)]

    @property
    def store_name(self) -> str:
        """A split case has a store for each set of Hamiltonians, so a new run spares the rest."""
        if self.label == self.case.name:
            return self.label
        return f"{self.case.name}__{digest(self.case.store(self.names).wanted)[:8]}"

    def settings(self) -> dict[str, Any]:
        cases = {run: self.case.settings(run, self.stage) for run in self.names}
        return {"cases": cases, "data": self.case.data(self.names)}

    def aside(self) -> dict[str, Any]:
        plans = {name: self.case.plans[name] for name in self.names}
        return {
            "runs": {name: self.case.runs[name] for name in self.names},
            "keys": {name: plan["key"] for name, plan in plans.items()},
            "truths": {name: plan["truth"] for name, plan in plans.items()},
            "library": library_digest("numerics"),
            "phases": f"{self.case.config.results}/shared/phases",
        }

    def _work(self) -> list[tuple[str, str]]:
        methods = ((name, m) for name in self.names for m in self.case.runs[name]["methods"])
        return [(name, method) for name, method in methods if stage_of(method) == self.stage]

    def outputs(self) -> dict[str, str]:
        return {f"runs/{run}/{method}": self.case.file(run, method) for run, method in self._work()}

    def parts(self) -> dict[str, int]:
        """For each run that is scattered, into how many parts."""
        parts = {name: self.case.plans[name]["parts"] for name in self.names}
        return {name: own[self.stage][0] for name, own in parts.items() if self.stage in own}

    def _costs(self) -> list[Sequence[float]]:
        return [self.case.plans[run]["costs"][method] for run, method in self._work()]

    def threads(self) -> int:
        large = self.stage != "classical" and any(self.case.plans[n]["large"] for n in self.names)
        long = max(seconds for _, seconds in self._costs()) > THREADED_SECONDS
        return self.case.config.threads if large and long else 1

    def request(self) -> Request:
        return Request.of(self._costs())
