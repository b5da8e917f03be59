"""Packs a case's runs into batches, each of which is one job and has a rule of its own."""

from dataclasses import dataclass
from typing import TypedDict

from kvn_plasma.case.validation import Document
from kvn_plasma.errors import KvnError
from planning.checksums import digest, library_digest
from planning.records import Estimate, RunPlan, SurveyedRun
from planning.resources import Request
from planning.runs import CaseRuns
from planning.stages import CLASSICAL, stage_of

#: Runs share a job until their estimated seconds add up to this.
BATCH_SECONDS = 30
#: A run of fewer seconds gains less from threads than it loses by waiting for the cores.
THREADED_SECONDS = 10
#: The cases in these folders are known to be large, so they are not sized until they are wanted.
LARGE_GROUPS = ("showcase", "large_circuit")
#: How many hexadecimal digits of a digest tell the stores of one case apart.
STORE_NAME_DIGITS = 8


class BatchSettings(TypedDict):
    """The params of a batch's job that its results depend on."""

    #: By run, the keys of its case that the stage depends on.
    cases: dict[str, Document]
    #: The checksum of each data file, by path.
    data: dict[str, str | None]


class BatchAside(TypedDict):
    """The params of a batch's job that are not compared with its receipt."""

    #: The whole of each run, by its name.
    runs: dict[str, SurveyedRun]
    #: By run, the `hamiltonian_key` of its plan.
    hamiltonian_keys: dict[str, str]
    #: By run, the `classical_key` of its plan.
    classical_keys: dict[str, str]
    #: The digest of the numerics, for each trajectory to record.
    library: str
    #: The folder that the circuits' phases are written to.
    phases: str


@dataclass
class Batch:
    """The runs that one job takes through one stage: a KvN method, or the classical ones."""

    case: CaseRuns
    stage: str
    #: CASE if this is the stage's only batch, and otherwise CASE/RUN, after its first run.
    label: str
    #: The names of its runs.
    names: list[str]

    @property
    def rule(self) -> str:
        """The name of the batch's rule: STAGE_CASE, or STAGE_CASE__RUN."""
        return f"{self.stage}_{self.label.replace('/', '__')}"

    @property
    def job(self) -> str:
        """The name that the job's log, benchmark and receipt are filed under."""
        return f"{self.stage}/{self.label}"

    @property
    def aliases(self) -> list[str]:
        """The other names that stand for the batch's rule on the command line."""
        whole_case = f"simulate_{self.case.name}"
        return [whole_case, *(f"{whole_case}__{name}" for name in self.names)]

    @property
    def store_name(self) -> str:
        """The name of the folder that has the batch's stored Hamiltonians.

        A case of several batches has a store for each set of Hamiltonians, so that adding a run
        does not rebuild the Hamiltonians of the other batches.
        """
        if self.label == self.case.name:
            return self.label
        wanted = self.case.store(self.names).wanted
        return f"{self.case.name}__{digest(wanted)[:STORE_NAME_DIGITS]}"

    def settings(self) -> BatchSettings:
        """Return the params that the job's results depend on."""
        return BatchSettings(
            cases={name: self.case.settings(name, self.stage) for name in self.names},
            data=self.case.data_checksums(self.names),
        )

    def aside(self) -> BatchAside:
        """Return the job's other params."""
        plans = self._plans()
        return BatchAside(
            runs={name: self.case.runs[name] for name in self.names},
            hamiltonian_keys={name: plan["hamiltonian_key"] for name, plan in plans.items()},
            classical_keys={name: plan["classical_key"] for name, plan in plans.items()},
            library=library_digest("numerics"),
            phases=f"{self.case.config.results}/shared/phases",
        )

    def outputs(self) -> dict[str, str]:
        """Return the path of each trajectory, by its name as an output: runs/RUN/METHOD."""
        paths = {}
        for name in self.names:
            for method in self._methods(name):
                paths[f"runs/{name}/{method}"] = self.case.trajectory(name, method)
        return paths

    def part_counts(self) -> dict[str, int]:
        """Return the number of parts of each run that is split, by the run's name."""
        return {
            name: plan["splits"][self.stage]["count"]
            for name, plan in self._plans().items()
            if self.stage in plan["splits"]
        }

    def threads(self) -> int:
        """Return the config's threads if the job is long and has a large state, and otherwise 1."""
        has_large_state = any(plan["large_state"] for plan in self._plans().values())
        is_long = max(cost["seconds"] for cost in self._costs()) > THREADED_SECONDS
        if self.stage != CLASSICAL and has_large_state and is_long:
            return self.case.config.threads
        return 1

    def request(self) -> Request:
        """Return the memory and the time that the job asks for."""
        return Request.of(self._costs())

    def _methods(self, name: str) -> list[str]:
        """List those methods of one run that are in the batch's stage."""
        methods = self.case.runs[name]["methods"]
        return [method for method in methods if stage_of(method) == self.stage]

    def _plans(self) -> dict[str, RunPlan]:
        plans = self.case.plans
        return {name: plans[name] for name in self.names}

    def _costs(self) -> list[Estimate]:
        """List the cost of each trajectory that the job makes."""
        costs = []
        for name, plan in self._plans().items():
            costs += [plan["costs"][method] for method in self._methods(name)]
        return costs


def _runs_by_stage(case: CaseRuns) -> dict[str, list[str]]:
    """Return, for each stage, the names of the runs that have a method in it."""
    runs: dict[str, list[str]] = {}
    for name, run in case.runs.items():
        stages = dict.fromkeys(stage_of(method) for method in run["methods"])
        for stage in stages:
            runs.setdefault(stage, []).append(name)
    return runs


def _sharing_a_solution(plans: dict[str, RunPlan], stage: str, names: list[str]) -> list[list[str]]:
    """Group the runs that one solution serves. Only classical solutions are shared."""
    groups: dict[str, list[str]] = {}
    for name in names:
        key = plans[name]["classical_key"] if stage == CLASSICAL else name
        groups.setdefault(key, []).append(name)
    return list(groups.values())


def _stage_seconds(plan: RunPlan, stage: str) -> float:
    costs = plan["costs"]
    return sum(costs[method]["seconds"] for method in costs if stage_of(method) == stage)


def _packed(plans: dict[str, RunPlan], stage: str, names: list[str]) -> list[list[str]]:
    """Fill batches with the short runs in their order, and give each long run its own."""
    filled: list[list[str]] = []
    alone: list[list[str]] = []
    filled_seconds = 0.0  # of the last batch in `filled`
    for group in _sharing_a_solution(plans, stage, names):
        seconds = _stage_seconds(plans[group[0]], stage)
        if seconds > BATCH_SECONDS:
            alone.append(group)
        elif not filled or filled_seconds + seconds > BATCH_SECONDS:
            filled.append(group)
            filled_seconds = seconds
        else:
            filled[-1] += group
            filled_seconds += seconds
    return filled + alone


def _names_by_batch(case: CaseRuns, stage: str, names: list[str]) -> list[list[str]]:
    """Divide the runs of one stage among batches, without planning them unless that is needed."""
    if len(names) == 1 or case.path.parent.name in LARGE_GROUPS:
        return [[name] for name in names]
    try:
        return _packed(case.plan(), stage, names)
    except KvnError:
        return [names]  # the case is refused only if a target needs it


def batches_of(case: CaseRuns) -> list[Batch]:
    """Make the batches that together write every trajectory of a `case`."""
    batches = []
    for stage, stage_names in _runs_by_stage(case).items():
        names_by_batch = _names_by_batch(case, stage, stage_names)
        for names in names_by_batch:
            label = case.name if len(names_by_batch) == 1 else f"{case.name}/{names[0]}"
            batches.append(Batch(case, stage, label, names))
    return batches
