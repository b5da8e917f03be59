"""A case's runs as jobs: which go together, and what they ask for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

from kvn_plasma.errors import KvnError
from kvn_plasma.support.memory import available_memory
from kvn_plasma.support.reporting import reporting
from planning.checksums import WORKFLOW, checksum, digest, library_digest, remembered
from planning.config import Config

#: Runs share a job until their estimated seconds add up to this.
BATCH_SECONDS = 30
#: A shorter job gains less from threads than it loses by waiting for the cores.
THREADED_SECONDS = 10
#: The cases in these folders are known to be large, so they are not sized until they are wanted.
LARGE = ("showcase", "large_circuit")
CLASSICAL = ("rk4", "upwind", "spectral")
#: The stages that read a stored Hamiltonian.
LINEARISED = ("qsvt", "expm")
#: The keys of `qsvt` that no other method depends on. The rest set α, and so the step.
QSVT_ALONE = ("truncation", "tolerance", "engine", "amplify")


class Request(NamedTuple):
    mem_mb: int
    runtime: int

    @classmethod
    def of(cls, costs: Iterable[Sequence[float]]) -> "Request":
        """For bytes and seconds used in turn. The time allows for a slower and busier machine."""
        memory, seconds = zip((2e8, 0), *costs, strict=True)
        megabytes = min(1.2 * max(memory), available_memory()) / 1e6
        return cls(int(megabytes), 5 + ceil(3 * sum(seconds) / 60))


class Store(NamedTuple):
    """The Hamiltonians that one job stores: by key, a run that has it and each file's cost."""

    runs: dict[str, dict[str, Any]]
    costs: dict[str, dict[str, Sequence[float]]]

    @property
    def wanted(self) -> dict[str, list[str]]:
        return {key: sorted(self.costs[key]) for key in sorted(self.costs)}

    def request(self) -> Request:
        return Request.of(cost for kinds in self.costs.values() for cost in kinds.values())


def stage_of(method: str) -> str:
    return "classical" if method in CLASSICAL else method


def _survey() -> Any:
    return import_module("planning.survey")


class Runs:
    """Those of one case file."""

    def __init__(self, path: Path, config: Config) -> None:
        self.path, self.name, self.config = path, path.stem, config
        self._id = f"{path} {config.results}"
        planner = ("planning/survey.py", "scripts/runs/stored.py")
        self._code = [library_digest("numerics"), *(checksum(WORKFLOW / file) for file in planner)]
        asked = (config.overrides.get(self.name, {}), config.circuit_1d)
        key = [self._code, checksum(path), repr(asked)]
        load = cache(lambda: _survey().load(path, *asked))
        self.runs: dict[str, dict[str, Any]] = remembered(f"runs {self._id}", key, load)
        # A case that starts from a trajectory takes its plasma from that file too.
        self._data = self.data(self.runs)
        if self._data:
            self.runs = remembered(f"runs with data {self._id}", [key, self._data], load)

    def file(self, run: str, method: str) -> str:
        return f"{self.config.results}/runs/{self.name}/{run}/{method}.nc"

    def trajectories(self) -> dict[str, str]:
        return {
            f"runs/{self.name}/{name}/{method}": self.file(name, method)
            for name, run in self.runs.items()
            for method in run["methods"]
        }

    def data(self, names: Iterable[str]) -> dict[str, str | None]:
        """The data files of these runs, with their checksums."""
        files = sorted({file for name in names for file in self.runs[name]["data"]})
        return {file: checksum(Path(file)) for file in files}

    @cached_property
    def _plans(self) -> dict[str, dict[str, Any]]:
        asked = self.config.engine_check.model_dump(), self.config.part_seconds
        return remembered(
            f"plans {self._id}",
            [self._code, self.runs, self._data, asked],
            lambda: {name: _survey().plan(run, *asked) for name, run in self.runs.items()},
        )

    @property
    def planned(self) -> bool:
        return "_plans" in vars(self)

    @property
    def plans(self) -> dict[str, dict[str, Any]]:
        # Snakemake asks while it builds the DAG, so bad input stops it before any job runs.
        with reporting():
            return self._plans

    def _packed(self, stage: str, names: list[str]) -> list[list[str]]:
        alike: dict[str, list[str]] = {}
        for name in names:
            truth = self._plans[name]["truth"]
            alike.setdefault(truth if stage == "classical" else name, []).append(name)
        large, small, spent = [], [], float("inf")
        for group in alike.values():
            costs = self._plans[group[0]]["costs"]
            seconds = sum(cost[1] for method, cost in costs.items() if stage_of(method) == stage)
            if seconds > BATCH_SECONDS:
                large.append(group)
            elif (spent := spent + seconds) > BATCH_SECONDS:
                small.append(group)
                spent = seconds
            else:
                small[-1] += group
        return small + large

    @cached_property
    def batches(self) -> list["Batch"]:
        return list(self._batches())

    def _batches(self) -> Iterator["Batch"]:
        stages: dict[str, list[str]] = {}
        for name, run in self.runs.items():
            for stage in dict.fromkeys(map(stage_of, run["methods"])):
                stages.setdefault(stage, []).append(name)
        for stage, names in stages.items():
            groups = [[name] for name in names]
            if len(names) > 1 and self.path.parent.name not in LARGE:
                try:
                    groups = self._packed(stage, names)
                except KvnError:
                    groups = [names]  # it is refused only if a target needs it
            for group in groups:
                label = self.name if len(groups) == 1 else f"{self.name}/{group[0]}"
                yield Batch(self, stage, label, group)

    def store(self, names: Iterable[str]) -> "Store":
        store = Store({}, {})
        for name in names:
            if (plan := self.plans[name])["stored"]:
                store.runs.setdefault(plan["key"], self.runs[name])
                store.costs.setdefault(plan["key"], {}).update(plan["stored"])
        return store

    def fixed(self) -> dict[str, str]:
        """By run, why it must keep its points, if it must. A stored case has lost the formulas
        that say so."""
        return {name: run["fixed"] for name, run in self.runs.items()}

    def checked(self) -> dict[str, dict[str, Any]]:
        """The runs that the other engine repeats."""
        return {name: self.runs[name] for name, plan in self.plans.items() if plan["check"]}

    def bases(self) -> dict[str, str]:
        """By run, the key of any eigenbasis that its check needs and that is slow to find."""
        return {name: plan["key"] for name, plan in self.plans.items() if plan["check_basis"]}

    def settings(self, name: str, stage: str) -> dict[str, Any]:
        """What this stage of a run depends on."""
        case = self.runs[name]["case"] | {"warnings": self.runs[name]["warnings"]}
        if stage != "qsvt" and "qsvt" in case["methods"]:
            case["qsvt"] = {k: v for k, v in case["qsvt"].items() if k not in QSVT_ALONE}
        return case

    def part(self, name: str, method: str) -> Request:
        return Request.of([self.plans[name]["parts"][method][1]])

    @property
    def reading_mb(self) -> int:
        """For a job that loads all the trajectories and works on a few."""
        sizes = [plan["bytes"] for plan in self.plans.values() for _ in plan["costs"]]
        return int(300 + (sum(sizes) + 6 * max(sizes)) / 1e6)

    def summarising(self) -> Request:
        costs = [(0, 60), *(self.plans[name]["check"] for name in self.checked())]
        return Request.of((memory + 1e6 * self.reading_mb, seconds) for memory, seconds in costs)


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
