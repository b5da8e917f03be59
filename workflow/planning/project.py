"""The workflow's view of config/: which cases there are, and what must be done for each."""

import difflib
import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from kvn_plasma.case.validation import Document, validate
from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.reporting import reporting
from planning.batches import Batch, batches_of
from planning.checksums import WORKFLOW, checksum, remembered
from planning.config import Config
from planning.folder import case_files, own_or_shipped, with_defaults
from planning.records import Origin, SurveyedRun
from planning.resources import Request
from planning.runs import CaseRuns, Store

#: The files of workflow/ that check the claims. After an edit to one, they are checked again.
CLAIMS_CODE = ("scripts/report/claims.py", "scripts/report/criteria.py")


class EigenbasisTask(NamedTuple):
    """What the job that finds one eigenbasis for the engine checks needs."""

    #: A run that has this H.
    run: SurveyedRun
    request: Request


def _git(*arguments: str) -> str:
    """Return what a command of git prints, or "" if there is no git."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip()


def _is_read_as(name: str, value: str) -> bool:
    """Tell whether Snakemake reads a case's `name` as this number or boolean.

    It turns `--config cases=2024_01` into the number 202401.
    """
    with suppress(ValueError):
        return float(name) == float(value)
    return name.lower() == value.lower() and value.lower() in ("true", "false")


def _nearest_existing(path: Path) -> Path:
    """Return `path` if it exists, and otherwise the nearest of its parents that does."""
    return next(filter(os.path.exists, (path, *path.parents)))


class Project:
    """The checked config, and the cases that it asks for.

    Bad input ends the workflow with a message, here and in each method.

    Args:
        config: Snakemake's `config`.

    Attributes:
        config: That config with its defaults, checked.
        files: The file of every case that there is, by name.
        chosen: The cases that `--config cases=` names, if any.
        cases: The runs of the chosen cases, or else of all, by the case's name.
        own_cases: The cases that the default target gives plots, a table, a notebook and a report.
    """

    def __init__(self, config: Document) -> None:
        self._started = time.time()
        self._batches: dict[str, list[Batch]] = {}
        with reporting():
            self.files = case_files()
            with located("config/config.yaml or --config"):
                self.config = validate(Config, with_defaults(config))
                self.chosen = [self._known_case("cases", name) for name in self.config.cases]
                self._require_known_cases()
            if not _nearest_existing(Path(self.config.results)).is_dir():
                raise self._unwritable("a file is in the way")
            names = self.chosen or list(self.files)
            self.cases = {name: CaseRuns(self.files[name], self.config) for name in names}
        not_in_paper = [name for name in self.group("cases") if name not in self.config.paper_cases]
        self.own_cases = self.chosen or not_in_paper

    def _known_case(self, key: str, name: str) -> str:
        """Return the case that a `name` under the config's `key` means, or raise `KvnError`."""
        if name in self.files:
            return name
        misread = []
        if key == "cases":
            misread = [other for other in self.files if _is_read_as(other, name)]
        if len(misread) == 1:
            return misread[0]

        near = difflib.get_close_matches(Path(name).stem, self.files, n=1)
        if misread:
            hint = f"Write cases={misread[0]}, with the comma, to keep it as text."
        elif near:
            hint = f"Did you mean '{near[0]}'?"
        else:
            hint = "Add it, or correct the name."
        raise KvnError(f"{key}: no file in config/cases has the name '{name}'. {hint}")

    def _require_known_cases(self) -> None:
        """Refuse a name without a file in `overrides`, and in `paper_cases` if they are built."""
        if not self.chosen:
            for name in self.config.paper_cases:
                self._known_case("paper_cases", name)
        for name in self.config.overrides:
            self._known_case("overrides", name)

    def _unwritable(self, reason: str) -> KvnError:
        return KvnError(
            f"results: {self.config.results} cannot be written ({reason}). "
            "Choose another folder with --config results=FOLDER."
        )

    def require_writable(self) -> None:
        """End the workflow with a message unless the folder of results can be written."""
        with reporting():
            folder = _nearest_existing(Path(self.config.results))
            if not os.access(folder, os.W_OK):
                raise self._unwritable("Permission denied")

    def group(self, folder: str) -> list[str]:
        """List those of `cases` whose files are in one `folder` of config/, such as "examples"."""
        return [name for name in self.cases if self.files[name].parent.name == folder]

    def batches(self, name: str) -> list[Batch]:
        """Return the batches that simulate the case of this `name`."""
        if name not in self._batches:
            self._batches[name] = batches_of(self.cases[name])
        return self._batches[name]

    def store(self, name: str) -> Store:
        """Return what is stored in one folder of shared/hamiltonians and shared/eigenbases.

        Args:
            name: The folder's name: CASE for a whole case, or CASE__DIGEST for some of its runs.
        """
        if name in self.cases:
            case = self.cases[name]
            return case.store(case.runs)
        case_name, _, _ = name.rpartition("__")
        if case_name in self.cases:
            for batch in self.batches(case_name):
                if batch.store_name == name:
                    return batch.case.store(batch.names)
        sys.exit(f"error: no case has the Hamiltonians {name}.")

    def eigenbasis_task(self, key: str) -> EigenbasisTask:
        """Find a run whose engine check needs the eigenbasis of the H that has this `key`."""
        # Looking at a case plans it, so those that are planned already come first.
        planned_first = sorted(self.cases.values(), key=lambda case: not case.is_planned)
        for case in planned_first:
            for name, run_key in case.eigenbasis_keys().items():
                if run_key == key:
                    cost = case.check_costs()[name]
                    return EigenbasisTask(case.runs[name], Request.of([cost]))
        sys.exit(f"error: no run has the Hamiltonian {key}.")

    def section(self, key: str) -> Any:
        """Return the value of one `key` of the config as JSON holds it, or {} for the key ""."""
        if not key:
            return {}
        return self.config.model_dump(mode="json", include={key})[key]

    def checked_claims_file(self) -> str:
        """Return the path of claims.yaml, after checking the file.

        A slip in it thus stops the workflow before any job runs.
        """
        path = own_or_shipped("config/claims.yaml")

        def check() -> None:
            from scripts.report.claims import load_claims

            load_claims(Path(path))

        with reporting():
            files = [Path(path), *(WORKFLOW / file for file in CLAIMS_CODE)]
            remembered("claims", [checksum(file) for file in files], check)
        return path

    def origin(self) -> Origin:
        """Return the commit and the config that this build is made from."""
        commit = _git("rev-parse", "--verify", "--quiet", "HEAD")
        return Origin(
            commit=commit or None,
            uncommitted_changes=bool(_git("status", "--porcelain")) if commit else None,
            config=self.config.model_dump(mode="json"),
        )

    def _fresh_warnings(self, name: str) -> list[str]:
        """Read a case's warnings, if this call of the workflow wrote its budget or its summary."""
        analysis = Path(self.config.results, "analysis")
        budget = analysis / "cases" / name / "budget.json"
        summary = analysis / "runs" / f"{name}.json"
        for file in (budget, summary):  # the budget has the summary's warnings too
            if file.exists() and file.stat().st_mtime > self._started:
                return json.loads(file.read_bytes())["warnings"]
        return []

    def print_warnings(self) -> None:
        """Print the warnings of the user's cases that just ran, which are otherwise in the logs."""
        for name in self.own_cases:
            for warning in self._fresh_warnings(name):
                print(f"warning: {self.files[name]}: {warning}", file=sys.stderr)
