"""Finds files and settings in the user's folder, or else in the one that is shipped.

In a checkout the two are the same folder.
"""

import os
from functools import cache
from pathlib import Path
from typing import Any

from kvn_plasma.case.validation import Document, read_yaml
from kvn_plasma.cli.scaffold import releases
from kvn_plasma.errors import KvnError, located, warn
from planning.checksums import WORKFLOW, checksum, remembered

#: The folders of config/ that hold cases.
GROUPS = ("cases", "examples", "showcase", "large_circuit")
#: Editors and file managers leave files behind whose names start with these.
HIDDEN_PREFIXES = (".", "~", "#")


def _shipped_folder() -> Path:
    """Return the folder that has the shipped Snakefile.

    The path is relative where it can be, so that a folder that is moved has the same inputs.
    """
    relative = Path(os.path.relpath(WORKFLOW.parent))
    return WORKFLOW.parent if ".." in relative.parts else relative


SHIPPED = _shipped_folder()
#: The user's folder, which Snakemake works in.
OWN = Path()


def own_or_shipped(path: str) -> str:
    """Return `path` in the user's folder, unless only the shipped folder has such a file."""
    if not Path(path).exists() and (SHIPPED / path).exists():
        return str(SHIPPED / path)
    return path


def _visible_files(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("*")) if not path.name.startswith(HIDDEN_PREFIXES)]


def files_in(folder: str) -> list[str]:
    """List the files of a `folder` such as "paper", where the user's replace the shipped ones."""
    files = {}
    for top in (SHIPPED, OWN):
        for path in _visible_files(top / folder):
            files[path.name] = str(path)
    return list(files.values())


@cache
def _shipped_settings(name: str) -> Document:
    """Read the shipped config/NAME.yaml."""
    path = SHIPPED / "config" / f"{name}.yaml"
    with located(path):
        return remembered(f"settings {name}", checksum(path), lambda: read_yaml(path))


def _merged(base: Any, top: Any) -> Any:
    """Lay the settings `top` over `base`, section by section."""
    if not (isinstance(base, dict) and isinstance(top, dict)):
        return top
    return base | {key: _merged(base.get(key), value) for key, value in top.items()}


def _without_retired(given: Any, released: Any, current: Any, prefix: str = "") -> Any:
    """Drop, with a warning, the settings that a release had and that no rule reads any more.

    Args:
        given: The user's settings, or one value of them.
        released: The same place in the release's defaults.
        current: The same place in the shipped defaults.
        prefix: That place for the warning, such as "check.".
    """
    if not all(isinstance(settings, dict) for settings in (given, released, current)):
        return given
    retired = released.keys() - current.keys()
    for key in retired & given.keys():
        warn(f"the setting {prefix}{key} is no longer used. Remove it.")
    return {
        key: _without_retired(value, released.get(key), current.get(key), f"{prefix}{key}.")
        for key, value in given.items()
        if key not in retired
    }


def with_defaults(config: Document) -> Document:
    """Lay the user's `config` over any preset that it names, and over the shipped defaults."""
    defaults = _shipped_settings("config")
    for release in releases().values():
        released = release["settings"]["config/config.yaml"]
        config = _without_retired(config, released, defaults)
    preset = _shipped_settings("small") if config.get("preset") == "small" else {}
    return _merged(_merged(defaults, preset), config)


def _cases_in(top: Path) -> dict[str, Path]:
    """Find the case files in all groups of one folder, by name."""
    files: dict[str, Path] = {}
    for group in GROUPS:
        for path in _visible_files(top / "config" / group):
            if path.suffix.lower() not in (".yaml", ".yml"):
                continue
            first = files.setdefault(path.stem, path)
            # A release may ship an example under a name that a case of the user's has.
            is_replaced = first.parent.name == "cases" and group != "cases"
            if first != path and not is_replaced:
                raise KvnError(f"{path}: has the same name as {first}. Rename one.")
    return files


def case_files() -> dict[str, Path]:
    """Find the file of every case, by the case's name. The user's replace the shipped ones.

    Raises:
        KvnError: If two files in one of those folders have the same name.
    """
    paper_cases = _shipped_settings("config")["paper_cases"]
    shipped = {}
    for name, path in _cases_in(SHIPPED).items():
        # A checkout that serves as the package may hold its owner's cases, which are not shipped.
        if name in paper_cases or path.parent.name != "cases":
            shipped[name] = path
    return shipped | _cases_in(OWN)
