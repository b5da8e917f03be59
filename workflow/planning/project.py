"""The workflow's view of config/: which cases there are, and what must be done for each."""

import difflib
import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from kvn_plasma.case.validation import validate
from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.reporting import reporting
from planning.checksums import WORKFLOW, checksum, remembered
from planning.config import Config
from planning.folder import case_files, own_or_shipped, with_defaults
from planning.resources import Request
from planning.runs import Runs, Store


def _git(*arguments: str) -> str:
    try:
        return subprocess.run(["git", *arguments], capture_output=True, text=True).stdout.strip()
    except OSError:
        return ""


def _spells(name: str, number: str) -> bool:
    """Snakemake turns `--config cases=2024_01` into the number 202401."""
    with suppress(ValueError):
        return float(name) == float(number)
    return name.lower() == number.lower() in ("true", "false")


class Project:
    def __init__(self, config: dict[str, Any]) -> None:
        self._started = time.time()
        with reporting():
            self.files = case_files()
            with located("config/config.yaml or --config"):
                self.config = validate(Config, with_defaults(config))
                #: The cases that `--config cases=` names.
                self.chosen = [self._known("cases", name) for name in self.config.cases]
                for key in ["overrides"] if self.chosen else ["paper_cases", "overrides"]:
                    for name in getattr(self.config, key):
                        self._known(key, name)
            results = Path(self.config.results)
            if not next(filter(os.path.exists, (results, *results.parents))).is_dir():
                raise self._unwritable("a file is in the way")
            self.cases = {n: Runs(self.files[n], self.config) for n in self.chosen or self.files}
        paper = self.config.paper_cases
        #: The cases that the default target gives plots, a table, a notebook and a report.
        self.own_cases = self.chosen or [n for n in self.group("cases") if n not in paper]

    def _known(self, key: str, name: str) -> str:
        if name in self.files:
            return name
        spelt = [other for other in self.files if key == "cases" and _spells(other, name)]
        if len(spelt) == 1:
            return spelt[0]
        near = difflib.get_close_matches(Path(name).stem, self.files, n=1)
        hint = f"Did you mean '{near[0]}'?" if near else "Add it, or correct the name."
        hint = f"Write cases={spelt[0]}, with the comma, to keep it as text." if spelt else hint
        raise KvnError(f"{key}: no file in config/cases has the name '{name}'. {hint}")

    def _unwritable(self, reason: str) -> KvnError:
        return KvnError(
            f"results: {self.config.results} cannot be written ({reason}). "
            "Choose another folder with --config results=FOLDER."
        )

    def require_writable(self) -> None:
        results = Path(self.config.results)
        with reporting():
            if not os.access(next(filter(os.path.exists, (results, *results.parents))), os.W_OK):
                raise self._unwritable("Permission denied")

    def store(self, name: str) -> Store:
        """The Hamiltonians in the folder of this name: a case's, or those of a part of it."""
        if name in self.cases:
            return self.cases[name].store(self.cases[name].runs)
        case = self.cases.get(name.rpartition("__")[0])
        for batch in case.batches if case else ():
            if batch.store_name == name:
                return batch.case.store(batch.names)
        sys.exit(f"error: no case has the Hamiltonians {name}.")

    def group(self, folder: str) -> list[str]:
        return [name for name in self.cases if self.files[name].parent.name == folder]

    def checked_by(self, key: str) -> tuple[dict[str, Any], Request]:
        """A run whose engine check needs this eigenbasis, and what finding it takes."""
        for case in sorted(self.cases.values(), key=lambda case: not case.planned):
            for name, own in case.bases().items():
                if own == key:
                    return case.runs[name], Request.of([case.plans[name]["check"]])
        sys.exit(f"error: no run has the Hamiltonian {key}.")

    def section(self, key: str) -> Any:
        return self.config.model_dump(mode="json", include={key})[key] if key else {}

    def claims(self) -> str:
        """Read now, so that a slip in it stops the workflow before any job runs."""
        path = own_or_shipped("config/claims.yaml")

        def read() -> None:
            from scripts.report.claims import load_claims

            load_claims(Path(path))

        with reporting():
            code = [WORKFLOW / f"scripts/report/{name}.py" for name in ("claims", "criteria")]
            files = (Path(path), *code)
            remembered("claims", list(map(checksum, files)), read)
        return path

    def origin(self) -> dict[str, Any]:
        commit = _git("rev-parse", "--verify", "--quiet", "HEAD")
        return {
            "commit": commit or None,
            "uncommitted_changes": bool(_git("status", "--porcelain")) if commit else None,
            "config": self.config.model_dump(mode="json"),
        }

    def print_warnings(self) -> None:
        """Those of the user's cases just run, which would otherwise stay in the logs."""
        for name in self.own_cases:
            folder = Path(self.config.results, "analysis")
            files = (folder / "cases" / name / "budget.json", folder / "runs" / f"{name}.json")
            fresh = [f for f in files if f.exists() and f.stat().st_mtime > self._started]
            if fresh:
                for warning in json.loads(fresh[0].read_bytes())["warnings"]:
                    print(f"warning: {self.files[name]}: {warning}", file=sys.stderr)
