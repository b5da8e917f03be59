"""A case's runs as jobs: which go together, and what they ask for."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from kvn_plasma.errors import KvnError
from kvn_plasma.support.reporting import reporting
from planning.batches import Batch
from planning.checksums import WORKFLOW, checksum, library_digest, remembered
from planning.config import Config
from planning.resources import Request
from planning.stages import stage_of

#: Runs share a job until their estimated seconds add up to this.
BATCH_SECONDS = 30
#: The cases in these folders are known to be large, so they are not sized until they are wanted.
LARGE = ("showcase", "large_circuit")
#: The keys of `qsvt` that no other method depends on. The rest set α, and so the step.
QSVT_ALONE = ("truncation", "tolerance", "engine", "amplify")


class Store(NamedTuple):
    """The Hamiltonians that one job stores: by key, a run that has it and each file's cost."""

    runs: dict[str, dict[str, Any]]
    costs: dict[str, dict[str, Sequence[float]]]

    @property
    def wanted(self) -> dict[str, list[str]]:
        return {key: sorted(self.costs[key]) for key in sorted(self.costs)}

    def request(self) -> Request:
        return Request.of(cost for kinds in self.costs.values() for cost in kinds.values())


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
