"""The runs of one case file: their settings, their files and what their jobs need."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from kvn_plasma.case.validation import Document
from kvn_plasma.support.reporting import reporting
from planning.checksums import WORKFLOW, checksum, library_digest, remembered
from planning.config import Config
from planning.records import Estimate, RunPlan, SurveyedRun
from planning.resources import MEGABYTE, Request

#: The files of workflow/ that a survey runs. An edit to one makes the cached surveys stale.
SURVEY_CODE = ("planning/survey.py", "planning/records.py", "scripts/runs/stored.py")
#: The keys of `qsvt` that no other method depends on. The rest set α, and so the step.
QSVT_ONLY_KEYS = ("truncation", "tolerance", "engine", "amplify")
#: A job that reads a case's trajectories asks for their size, for this many MB more,
READING_MB = 300
#: and for room to work on this many copies of the largest.
WORKING_COPIES = 6
#: The seconds that are allowed for a case's summary, without its engine checks.
SUMMARY_SECONDS = 60


class Store(NamedTuple):
    """The Hamiltonians and eigenbases that one job writes to disk for other jobs to read."""

    #: By the key of each H, one run that has it.
    runs: dict[str, SurveyedRun]
    #: By the same key, the cost of each kind of file: "hamiltonian" or "eigenbasis".
    costs: dict[str, dict[str, Estimate]]

    @property
    def wanted(self) -> dict[str, list[str]]:
        """The kinds of file to write for each key, in an order that does not depend on the runs."""
        return {key: sorted(self.costs[key]) for key in sorted(self.costs)}

    def request(self) -> Request:
        """Return the resources of the job that writes all the files."""
        costs: list[Estimate] = []
        for by_kind in self.costs.values():
            costs += by_kind.values()
        return Request.of(costs)


class CaseRuns:
    """The runs of one case file.

    They are read at once, and planned only when a plan is asked for. Both come from the cache
    while nothing that they depend on has changed.

    Args:
        path: The case file.
        config: The workflow's config.

    Attributes:
        name: The case's name, which is the stem of its file.
        runs: Each run, by its name.

    Raises:
        KvnError: If the case file is wrong.
    """

    def __init__(self, path: Path, config: Config) -> None:
        self.path = path
        self.name = path.stem
        self.config = config
        self._cache_name = f"{path} {config.results}"
        self._code = [library_digest("numerics")]
        self._code += [checksum(WORKFLOW / file) or "" for file in SURVEY_CODE]
        self._plans: dict[str, RunPlan] | None = None

        overrides = config.overrides.get(self.name, {})

        @cache
        def survey() -> dict[str, SurveyedRun]:
            from planning.survey import survey_runs  # loads the numerics

            return survey_runs(path, overrides, config.circuit_1d)

        key = [self._code, checksum(path), repr(overrides), config.circuit_1d]
        self.runs: dict[str, SurveyedRun] = remembered(f"runs {self._cache_name}", key, survey)
        # The survey depends on data files too, since a restart takes its plasma from a trajectory.
        # Which files those are is known only now, so the cache is asked again with their checksums.
        self._data = self.data_checksums(self.runs)
        if self._data:
            self.runs = remembered(f"runs with data {self._cache_name}", [key, self._data], survey)

    def trajectory(self, run: str, method: str) -> str:
        """Return the path of the trajectory of one `run` by one `method`."""
        return f"{self.config.results}/runs/{self.name}/{run}/{method}.nc"

    def trajectories(self) -> dict[str, str]:
        """Return the path of every trajectory, by its name as an input: runs/CASE/RUN/METHOD."""
        paths = {}
        for name, run in self.runs.items():
            for method in run["methods"]:
                paths[f"runs/{self.name}/{name}/{method}"] = self.trajectory(name, method)
        return paths

    def data_checksums(self, names: Iterable[str]) -> dict[str, str | None]:
        """Return the checksum of each data file that the runs of these `names` read, by path."""
        files = {file for name in names for file in self.runs[name]["data"]}
        return {file: checksum(Path(file)) for file in sorted(files)}

    def why_fixed(self) -> dict[str, str]:
        """Return for each run why no remedy may change its grid's points, or "" if one may."""
        return {name: run["fixed"] for name, run in self.runs.items()}

    def settings(self, name: str, stage: str) -> Document:
        """Return those keys of the run `name` that a `stage` depends on, with its warnings."""
        run = self.runs[name]
        settings: Document = run["case"] | {"warnings": run["warnings"]}
        if stage != "qsvt" and "qsvt" in settings["methods"]:
            settings["qsvt"] = {
                key: value for key, value in settings["qsvt"].items() if key not in QSVT_ONLY_KEYS
            }
        return settings

    def _plan_afresh(self) -> dict[str, RunPlan]:
        from planning.survey import plan_run  # loads the numerics

        return {
            name: plan_run(run, self.config.engine_check, self.config.part_seconds)
            for name, run in self.runs.items()
        }

    def plan(self) -> dict[str, RunPlan]:
        """Return each run's plan, by the run's name. They are worked out on the first call.

        Raises:
            KvnError: If a run cannot work, or would not fit.
        """
        if self._plans is None:
            settings = [self.config.engine_check.model_dump(), self.config.part_seconds]
            key = [self._code, self.runs, self._data, settings]
            self._plans = remembered(f"plans {self._cache_name}", key, self._plan_afresh)
        return self._plans

    @property
    def is_planned(self) -> bool:
        """Whether the plans are at hand already."""
        return self._plans is not None

    @property
    def plans(self) -> dict[str, RunPlan]:
        """Each run's plan, as from `plan`, but a refusal ends the workflow with its message.

        Snakemake asks while it builds the DAG, so bad input stops it before any job runs.
        """
        with reporting():
            return self.plan()

    def store(self, names: Iterable[str]) -> Store:
        """Collect the files that are worth storing for the runs of these `names`."""
        runs: dict[str, SurveyedRun] = {}
        costs: dict[str, dict[str, Estimate]] = {}
        for name in names:
            plan = self.plans[name]
            if plan["stored"]:
                key = plan["hamiltonian_key"]
                runs.setdefault(key, self.runs[name])
                costs.setdefault(key, {}).update(plan["stored"])
        return Store(runs, costs)

    def check_costs(self) -> dict[str, Estimate]:
        """Return the cost of the engine check of each run that has one, by the run's name."""
        return {name: plan["check"] for name, plan in self.plans.items() if plan["check"]}

    def checked_runs(self) -> dict[str, SurveyedRun]:
        """Return the runs that the other engine repeats, by name."""
        return {name: self.runs[name] for name in self.check_costs()}

    def eigenbasis_keys(self) -> dict[str, str]:
        """Return the key of H for each run whose engine check needs a slow eigenbasis."""
        return {
            name: plan["hamiltonian_key"]
            for name, plan in self.plans.items()
            if plan["check_needs_basis"]
        }

    def part_request(self, name: str, method: str) -> Request:
        """Return the resources of one part of the run `name`, whose `method` is split."""
        split = self.plans[name]["splits"][method]
        return Request.of([split["cost"]])

    @property
    def reading_mb(self) -> int:
        """The memory in MB of a job that loads all the trajectories, and works on a few."""
        plans = self.plans.values()
        total = sum(len(plan["costs"]) * plan["trajectory_bytes"] for plan in plans)
        largest = max(plan["trajectory_bytes"] for plan in plans)
        return int(READING_MB + (total + WORKING_COPIES * largest) / MEGABYTE)

    def summary_request(self) -> Request:
        """Return the resources of `summarise`, which holds the trajectories during its checks."""
        reading = MEGABYTE * self.reading_mb
        costs = [Estimate(memory=reading, seconds=SUMMARY_SECONDS)]
        for check in self.check_costs().values():
            costs.append(Estimate(memory=check["memory"] + reading, seconds=check["seconds"]))
        return Request.of(costs)
