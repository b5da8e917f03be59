"""The work of `kvn init --upgrade`: it brings a copy of the workflow up to date.

A *copy* holds all the rules, and a *thin* folder takes them from the package (scaffold.py). A
`Record` has the checksums and settings that a copy had when it was new, and so shows the user's
edits. No file is deleted.

The old workflow is moved aside, and a new one is laid out around the user's own cases and data.
The settings that the user had changed are then changed in the new files too. A key that the
user had deleted comes back.
"""

import json
import shutil
from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from kvn_plasma.case.validation import Document, read_yaml
from kvn_plasma.cli import scaffold
from kvn_plasma.cli.scaffold import RECORD_FILE, SETTINGS_FILES, Record
from kvn_plasma.errors import KvnError, located
from kvn_plasma.support.files import write_text

#: The folders that hold cases and their data.
_CASE_FOLDERS = ("config/cases/", "config/examples/", "config/showcase/", "config/large_circuit/")
#: All that is in these belongs with the old rules, whoever wrote it.
_MOVED_WHOLE = ("Snakefile", "workflow", "paper", RECORD_FILE)


def _require_from_init(folder: Path) -> None:
    """Refuse a folder that `kvn init` did not write."""
    if not (folder / "Snakefile").is_file() or not (folder / "config").is_dir():
        raise KvnError(f"{folder}: is not a folder that `kvn init` wrote. Check the path.")
    if (folder / "src" / "kvn_plasma").exists() or folder.resolve() == scaffold.SHIPPED.resolve():
        raise KvnError(f"{folder}: is a checkout of kvn-plasma. Update it with git.")


def _original_record(folder: Path, files: dict[str, Path]) -> Record:
    """Return a copy's own record, or else that of the release which shares most of its files."""
    path = folder / RECORD_FILE
    if path.exists():
        try:
            return json.loads(path.read_bytes())
        except ValueError:
            raise KvnError(f"{path}: is damaged. Delete it, and try again.") from None

    def shared_files(record: Record) -> int:
        return len(record["files"].keys() & files.keys())

    return max(scaffold.releases().values(), key=shared_files)


def _edited_files(files: dict[str, Path], original: Record) -> set[str]:
    """Return the names of the files that the user has changed or added."""
    edited = set()
    for name, path in files.items():
        if name != RECORD_FILE and scaffold.checksum(path) != original["files"].get(name):
            edited.add(name)
    return edited


def _changes(old: Any, current: Any) -> Any:
    """Return the current value, and of nested mappings only the keys that are new or differ."""
    if not (isinstance(old, dict) and isinstance(current, dict)):
        return current
    changes = {}
    for key, value in current.items():
        if key in old and old[key] == value:
            continue
        change = _changes(old.get(key), value)
        if change != {}:
            changes[key] = change
    return changes


def _changed_settings(path: Path, original: Document) -> Document:
    """Return the settings in one file that the user has changed from the original ones."""
    with located(path):
        current = read_yaml(path) if path.exists() else None
        current = current or {}  # an empty file is read as None
        if not isinstance(current, dict):
            raise KvnError("must be keys with values. Correct it, and try again.")
    changes = _changes(original, current)
    listed = changes.get("paper_cases")
    # The paper needs other cases in each release, so only the user's additions are carried over.
    if isinstance(listed, list):
        added = [name for name in listed if name not in original.get("paper_cases", [])]
        changes["paper_cases"] = scaffold.paper_cases() + added
    return changes


def _update(settings: Document, changes: Document) -> None:
    """Put changes into nested settings, in place."""
    for key, value in changes.items():
        if isinstance(value, dict) and settings.get(key) and isinstance(settings[key], dict):
            settings[key] = dict(settings[key])  # YAML may use one mapping under several keys
            _update(settings[key], value)
        else:
            settings[key] = value


def _apply_settings(path: Path, changes: Document) -> None:
    """Put changes into a file of settings, with a YAML reader that keeps comments."""
    yaml = YAML()
    settings = yaml.load(path.read_text(encoding="utf-8"))
    _update(settings, changes)
    text = StringIO()
    yaml.dump(settings, text)
    write_text(path, text.getvalue())


def _stays(name: str, was_shipped: bool, is_edited: bool) -> bool:
    """Return whether a file stays where it is, and is not moved aside with the old workflow."""
    top_part = name.split("/")[0]
    if top_part in _MOVED_WHOLE or name in SETTINGS_FILES:
        return False
    # An unedited case is replaced. A data file always stays, since a user's case may read it.
    if name.startswith(_CASE_FOLDERS):
        return is_edited or not name.endswith(".yaml")
    return not was_shipped


def _new_backup_folder(folder: Path) -> Path:
    """Make and return before-upgrade, or before-upgrade-2 and so on if that is taken."""
    backup = folder / "before-upgrade"
    number = 1
    while backup.exists():
        number += 1
        backup = folder / f"before-upgrade-{number}"
    backup.mkdir()
    return backup


def _move_aside(folder: Path, names: list[str], backup: Path) -> None:
    """Move some files and folders to the backup, and remove the old folders that are left empty."""
    for name in names:
        if (folder / name).exists():  # a file may have gone with its folder already
            (backup / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(folder / name, backup / name)
    # A thin folder lacks these two, whose files were moved one by one.
    for path in (folder / "config" / "recorded", folder / "envs"):
        if path.is_dir() and not any(path.iterdir()):
            path.rmdir()


def _replace_workflow(folder: Path, copy: bool) -> Iterator[str]:
    """Put a new workflow in place of a copy's old one, and yield what became of the user's work."""
    files = scaffold.files_under(folder, (*scaffold.PROJECT_PARTS, RECORD_FILE))
    original = _original_record(folder, files)
    shipped = original["files"]
    edited = _edited_files(files, original)
    changed_settings = {}
    for name in SETTINGS_FILES:
        changed_settings[name] = _changed_settings(folder / name, original["settings"][name])
    kept = [name for name in files if _stays(name, name in shipped, name in edited)]

    backup = _new_backup_folder(folder)
    _move_aside(folder, [name for name in (*_MOVED_WHOLE, *files) if name not in kept], backup)
    scaffold.lay_out(folder, copy)  # which overwrites none of the files that are kept

    for name in kept:
        if name in edited:
            remark = ", in place of the shipped file of that name" if name in shipped else ""
            yield f"kept {name}{remark}"
    for name, changes in changed_settings.items():
        if changes:
            _apply_settings(folder / name, changes)
            yield f"kept your settings in {name}: {', '.join(map(str, changes))}"
    for name in sorted(edited - {*kept, *SETTINGS_FILES}):
        yield f"not carried over: your changes in {name}, which is now {backup / name}"
    yield f"moved the old workflow to {backup}. Delete that once you have all you need from it."
    yield "left the results as they are. The next build repeats those that it needs."


def upgrade(folder: Path, copy: bool) -> Iterator[str]:
    """Bring a folder up to date. The work is done as the lines are taken, so take them all.

    Args:
        folder: One that `kvn init` wrote.
        copy: Whether it is to become a fresh copy, and not a thin folder.

    Yields:
        What is done, a line at a time.

    Raises:
        KvnError: If it is another kind of folder, if it is thin and `copy` is asked for, or if its
            record or its settings cannot be read.
    """
    _require_from_init(folder)
    has_own_rules = (folder / "workflow" / "rules" / "simulate.smk").exists()
    if has_own_rules:
        yield from _replace_workflow(folder, copy)
    elif copy:
        raise KvnError(
            f"{folder}: is a thin folder, with no copy to upgrade. Run `kvn init --copy` in a "
            "new folder, and move your cases there."
        )
    else:
        yield f"{folder} takes its rules from the package, so it is up to date."
