"""Lets contents decide what reruns, even after results/ is copied without .snakemake/.

A job's *spec* is what it is asked to do. Its *receipt*, a declared output in results/made_from/,
has the checksums of what it did use. Snakemake goes by dates, so three small inputs, the *markers*
`settings`, `code` and `files`, turn the comparison of the two into dates:

1. While Snakemake builds the DAG, `Specs.write` writes the spec and compares it with the receipt.
2. A marker is an `ancient()` input while the two agree, and a newly touched one when they do not.
   Snakemake then reruns the job, and names the marker as its reason.
3. In the job, `receipting` reads the params from the spec, and writes the new receipt.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from kvn_plasma.support.files import write_text
from planning.checksums import WORKFLOW, checksum, digest, library_digest

if TYPE_CHECKING:  # every job loads this module, and the least of them need no Pydantic
    from kvn_plasma.case.validation import Document

#: The folder of the specs and the markers. It may be deleted, since they are written when needed.
SPECS = Path(".snakemake", "specs")
#: How many hexadecimal digits of a digest name the specs' folder for one folder of results.
FOLDER_NAME_DIGITS = 8
#: How many hexadecimal digits of the settings' digest name a spec.
SPEC_NAME_DIGITS = 16
#: The file, beside a job's specs, that has the time at which the job last really ran.
LAST_RUN = "ran"
#: A receipt that is not this many seconds old may be no older than a marker that was just touched.
RECENT_SECONDS = 1
#: The date that such a receipt is given, in seconds since 1970.
LONG_AGO = 1

#: The checksum of each of some files, by its path. That of a missing file is None.
Checksums = dict[str, str | None]


class Asked(TypedDict):
    """The digests of what a job is asked to do."""

    #: That of the params on which its result depends.
    settings: str
    #: That of the library, up to the last layer that the job runs.
    library: str


class Spec(TypedDict):
    """The contents of a spec's file."""

    #: The job's settings and its params aside, which it gets as `job.params`.
    params: Document
    asked: Asked
    #: The folder of results.
    results: str


class Receipt(TypedDict, total=False):
    """The contents of a receipt. That of a job that never ran is read as empty."""

    #: These two are what the job was `Asked`.
    settings: str
    library: str
    #: The job's param `kept`, which `Specs.kept` gives back to later builds.
    kept: Document
    #: The modules that the job loaded, by their paths in workflow/.
    scripts: Checksums
    #: The results that it read and the trajectories that it wrote, by their paths in results/.
    results: Checksums
    #: The other files that it read, by their paths as given.
    sources: Checksums


class SpecInput(NamedTuple):
    """An input of a job that is its spec, or one of its markers."""

    path: str
    #: Whether the job must run again on its account. If not, the rule makes it `ancient()`.
    changed: bool


def _read_json(path: Path) -> Any:
    """Read a JSON file, and take one that is missing or damaged as empty."""
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    return {}


def _write_if_different(path: Path, content: Mapping[str, object]) -> None:
    """Write `content` as JSON, but leave the file and its date alone if it already has that."""
    text = json.dumps(content)
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        write_text(path, text)


def _asked(settings: Document, layer: str) -> Asked:
    return Asked(settings=digest(settings), library=library_digest(layer))


def _changed_files(recorded: Checksums, folder: Path) -> Checksums:
    """Return the present checksums of those files in `folder` that differ from the `recorded` ones.

    A file that is gone is left to Snakemake, which makes it again if it is needed.
    """
    changed: Checksums = {}
    for name, recorded_checksum in recorded.items():
        present = checksum(folder / name)
        if present and present != recorded_checksum:
            changed[name] = present
    return changed


def _write_markers(folder: Path, changes: Mapping[str, object]) -> dict[str, SpecInput]:
    """Write each marker with what has changed, touch it if anything has, and name it as input."""
    # Snakemake ignores a newer input if its contents are those that it saw last time. After --touch
    # that is wanted. After a real run it is not, since older results may have been copied over that
    # run's. So each marker holds the time of the last real run, which changes its contents.
    last_run = _read_json(folder / LAST_RUN)
    inputs = {}
    for name, change in changes.items():
        marker = folder / name
        _write_if_different(marker, {"changed": change, "ran": last_run})
        if change:
            marker.touch()
        inputs[f"spec/{name}"] = SpecInput(str(marker), changed=bool(change))
    return inputs


class Specs:
    """The specs and the receipts of all jobs that write to one folder of results.

    A job is known here by a name such as "qsvt/case_a", which is the path of its receipt.

    Args:
        results: That folder.
    """

    def __init__(self, results: str) -> None:
        self._results = results

    def receipt(self, job: str) -> str:
        """Return the path of a `job`'s receipt."""
        return f"{self._results}/made_from/{job}.json"

    def kept(self, job: str, layer: str, settings: Document) -> Document:
        """Return what a job kept in its receipt, or {} unless it last ran as it is asked to again.

        Args:
            job: The job's name.
            layer: The last layer of the library that it runs.
            settings: The params on which its result depends.
        """
        receipt: Receipt = _read_json(Path(self.receipt(job)))
        asked = _asked(settings, layer)
        same_settings = receipt.get("settings") == asked["settings"]
        same_library = receipt.get("library") == asked["library"]
        return receipt.get("kept", {}) if same_settings and same_library else {}

    def write(
        self, job: str, layer: str, settings: Document, aside: Document, force: bool
    ) -> dict[str, SpecInput]:
        """Write a job's spec, and its markers with the outcome of comparing it with the receipt.

        Args:
            job: The job's name.
            layer: The last layer of the library that it runs.
            settings: The params on which its result depends.
            aside: Its other params. They are not compared, so they must not affect the result.
            force: Whether to take the settings as changed in any case.

        Returns:
            The job's inputs `spec/settings`, `spec/code`, `spec/files` and `spec`, by name.

        Raises:
            KvnError: If a file cannot be written.
        """
        folder = SPECS / digest(self._results)[:FOLDER_NAME_DIGITS] / job
        asked = _asked(settings, layer)
        # It is named by its contents, so that a dry run with other settings cannot disturb a build.
        spec_path = folder / f"{asked['settings'][:SPEC_NAME_DIGITS]}.json"
        spec = Spec(params=settings | aside, asked=asked, results=self._results)
        _write_if_different(spec_path, spec)

        receipt_path = Path(self.receipt(job))
        receipt: Receipt = _read_json(receipt_path)
        changes = self._changes(asked, receipt, force)
        markers = _write_markers(folder, changes)
        if receipt and any(changes.values()):
            is_recent = receipt_path.stat().st_mtime > time.time() - RECENT_SECONDS
            if is_recent:  # the marker must be newer than the receipt, or the job would not rerun
                os.utime(receipt_path, (LONG_AGO, LONG_AGO))
        return markers | {"spec": SpecInput(str(spec_path), changed=False)}

    def _changes(self, asked: Asked, receipt: Receipt, force: bool) -> dict[str, object]:
        """Return, by marker, the new checksums of what differs from the receipt.

        A marker's value is false or empty if nothing of its kind has changed.
        """
        settings: str | bool = force
        if receipt.get("settings") != asked["settings"]:
            settings = asked["settings"]

        code: Checksums = {}
        if receipt.get("library") != asked["library"]:
            code["library"] = asked["library"]
        code |= _changed_files(receipt.get("scripts", {}), WORKFLOW)

        files = _changed_files(receipt.get("results", {}), Path(self._results))
        files |= _changed_files(receipt.get("sources", {}), Path())
        return {"settings": settings, "code": code, "files": files}


def _workflow_checksums() -> dict[Path, str | None]:
    """Return the checksum of every Python file in workflow/, as the running job has it."""
    checksums = {path: checksum(path) for path in WORKFLOW.rglob("*.py")}
    # `script:` runs a copy, after a preamble, of the text that it read when the build began.
    script = Path(sys.modules["__main__"].__file__ or "")
    running_text = Path(sys.argv[0]).read_text("utf-8")
    if not running_text.endswith(script.read_text("utf-8")):
        checksums[script] = "edited"  # no checksum equals this, so the job runs again
    return checksums


def _loaded_scripts(checksums: dict[Path, str | None]) -> Checksums:
    """Keep the checksums of the modules that this process has loaded, but none of planning/."""
    loaded = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    scripts = {}
    for path in sorted(checksums):
        if str(path) in loaded and not path.is_relative_to(WORKFLOW / "planning"):
            scripts[str(path.relative_to(WORKFLOW))] = checksums[path]
    return scripts


def _receipt_of(spec: Spec, scripts: Checksums, files: dict[Path, str | None]) -> Receipt:
    """Make the receipt of a job that did what its `spec` asked, with these scripts and files."""
    results = {}
    sources = {}
    for path, file_checksum in files.items():
        if path.is_relative_to(spec["results"]):
            results[str(path.relative_to(spec["results"]))] = file_checksum
        else:
            sources[str(path)] = file_checksum
    return Receipt(
        settings=spec["asked"]["settings"],
        library=spec["asked"]["library"],
        kept=spec["params"].get("kept", {}),
        scripts=scripts,
        results=results,
        sources=sources,
    )


@contextmanager
def receipting(
    spec_path: Path, receipt_path: Path, inputs: Sequence[Path], outputs: Sequence[Path]
) -> Iterator[Document]:
    """Give a job its params, and write its receipt if the block succeeds.

    Args:
        spec_path: The job's spec.
        receipt_path: The receipt to write.
        inputs: The files and folders on which the job's result depends.
        outputs: Those that it writes.

    Yields:
        The params in the spec.
    """
    spec: Spec = _read_json(spec_path)
    # These are taken first, so that an edit during the job counts as a change.
    code = _workflow_checksums()
    files = {path: checksum(path) for path in inputs}

    yield spec["params"]

    # Of the outputs, only trajectories are recorded: people may edit a table or a notebook, but a
    # changed trajectory has come from another run, and must be made again.
    files |= {path: checksum(path) for path in outputs if path.suffix == ".nc"}
    receipt = _receipt_of(spec, _loaded_scripts(code), files)
    write_text(receipt_path, json.dumps(receipt, indent=1))
    write_text(spec_path.with_name(LAST_RUN), json.dumps({"at": time.time()}))
