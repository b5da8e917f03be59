"""Writes a user's starting points: a commented case, and a folder that runs the workflow.

A *thin* folder has only settings and a Snakefile that takes its rules from the installed package.
A *copy* has the whole workflow, to be edited, and is pinned to the release that wrote it.

A file's *name* here is its path within such a folder, with forward slashes.
"""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import atomic, write_text

if TYPE_CHECKING:
    from kvn_plasma.case.validation import Document

#: The folder of the installed package.
PACKAGE = Path(__file__).parents[1]
#: The folder of the shipped workflow. A wheel has it inside the package, and a checkout two up.
SHIPPED = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]
#: The files and folders that make up the workflow.
PROJECT_PARTS = ("Snakefile", "config", "envs", "paper", "profiles", "workflow")
#: The name of the workflow's main config.
CONFIG_FILE = "config/config.yaml"
#: The files of settings that every folder has, and whose changes an upgrade carries over.
SETTINGS_FILES = (
    CONFIG_FILE,
    "config/small.yaml",
    "profiles/default/config.yaml",
    "profiles/slurm/config.yaml",
)
#: The file in which a copy keeps its `Record`.
RECORD_FILE = ".kvn-init.json"
#: How many hexadecimal digits of a file's SHA-256 a record keeps. Those of releases.json have this.
_RECORD_DIGITS = 12
#: The check at the top of a copy's Snakefile, with {0} for the version. It must work with any
#: release of the library, so it uses none of it.
_VERSION_PIN = """\
from importlib.metadata import version

if version("kvn-plasma") != "{0}":
    raise SystemExit(
        f"error: this workflow is a copy for kvn-plasma {0}, but {{version('kvn-plasma')}} is "
        "installed. Install {0}, or run `kvn init --upgrade --copy .` here."
    )

"""


class Record(TypedDict):
    """What a copy held when it was new, so that an upgrade can tell what the user changed.

    It is stored as JSON.
    """

    #: The `checksum` of each file, by its name.
    files: dict[str, str]
    #: What each of the `SETTINGS_FILES` held, by its name.
    settings: dict[str, "Document"]


def snakefile() -> str:
    """Return the path of the installed workflow's Snakefile, for Snakemake's `module`.

    A Snakefile of your own then takes all the rules, as the one from `kvn init` does:

        import kvn_plasma

        configfile: "config/config.yaml"

        module kvn:
            snakefile: kvn_plasma.snakefile()
            config: config

        use rule * from kvn

    Returns:
        The absolute path, as text.
    """
    return str(SHIPPED / "Snakefile")


def case_path(text: str) -> Path:
    """Return the path of a case that is named on the command line.

    In a thin folder, config/cases/case_a.yaml stands for the shipped file, as it does in the rules.
    """
    path = Path(text)
    is_in_workflow = path.parts[:1] == ("config",) and Path("Snakefile").exists()
    if is_in_workflow and not path.exists() and (SHIPPED / path).exists():
        return SHIPPED / path
    return path


def case_template() -> str:
    """Return the text of the commented case that `kvn new` writes."""
    return (PACKAGE / "case" / "template.yaml").read_text(encoding="utf-8")


def new_case(path: Path) -> None:
    """Write the commented case to a new file, or raise `KvnError` if that exists."""
    if path.exists():
        raise KvnError(f"{path}: exists already. Choose another name.")
    write_text(path, case_template())


def files_under(top: Path, parts: tuple[str, ...] = PROJECT_PARTS) -> dict[str, Path]:
    """Return the path of every file in some parts of a folder, by its name, but for Python's cache.

    Args:
        top: The folder.
        parts: Files and folders directly in it. Any that is missing is skipped.
    """
    files = {}
    for part in parts:
        inside = sorted((top / part).rglob("*"))
        for path in (top / part, *inside):
            if path.is_file() and "__pycache__" not in path.parts:
                files[path.relative_to(top).as_posix()] = path
    return files


def checksum(path: Path) -> str:
    """Return a short checksum of a file, which is the same with Windows' line ends."""
    contents = path.read_bytes().replace(b"\r\n", b"\n")
    return hashlib.sha256(contents).hexdigest()[:_RECORD_DIGITS]


def record_of(folder: Path, names: list[str]) -> Record:
    """Return the record of the files with these names in a folder, and of its settings."""
    from kvn_plasma.case.validation import read_yaml  # Pydantic and NumPy load slowly

    return Record(
        files={name: checksum(folder / name) for name in names},
        settings={name: read_yaml(folder / name) for name in SETTINGS_FILES},
    )


def releases() -> dict[str, Record]:
    """Return the record of each release whose `kvn init` wrote none, by its commit."""
    return json.loads(Path(__file__).with_name("releases.json").read_bytes())


def paper_cases() -> list[str]:
    """Return the names of the cases that the shipped workflow's paper needs."""
    from kvn_plasma.case.validation import read_yaml  # Pydantic and NumPy load slowly

    return read_yaml(SHIPPED / CONFIG_FILE)["paper_cases"]


def _thin_contents() -> dict[str, bytes]:
    """Return what each file of a new thin folder holds, by its name."""
    files = files_under(PACKAGE / "cli" / "thin")
    for name in SETTINGS_FILES:
        files.setdefault(name, SHIPPED / name)
    return {name: path.read_bytes() for name, path in files.items()}


def _copy_contents() -> dict[str, bytes]:
    """Return what each file of a new copy holds, by its name."""
    paper_files = {f"{case}.yaml" for case in paper_cases()}
    contents = {}
    for name, path in files_under(SHIPPED).items():
        # A checkout may hold cases and data of its owner's, which stay there.
        is_owners = name.startswith("config/cases/") and path.name not in paper_files
        if not is_owners:
            contents[name] = path.read_bytes()
    pin = _VERSION_PIN.format(version("kvn-plasma")).encode()
    contents["Snakefile"] = pin + contents["Snakefile"]
    return contents


def lay_out(folder: Path, copy: bool) -> None:
    """Write the workflow's files into a folder. Any file that is there already stays.

    Args:
        folder: The folder, which is made if it is missing.
        copy: Whether to write a copy, with its record, and not a thin folder.

    Raises:
        KvnError: If a file cannot be written.
    """
    contents = _copy_contents() if copy else _thin_contents()
    new_names = [name for name in contents if not (folder / name).exists()]
    for name in new_names:
        with atomic(folder / name) as partial:
            partial.write_bytes(contents[name])
    (folder / "config" / "cases").mkdir(exist_ok=True)
    if copy:
        record = record_of(folder, new_names)
        write_text(folder / RECORD_FILE, json.dumps(record, indent=1) + "\n")


def init_project(folder: Path, copy: bool = False) -> None:
    """Lay out the workflow in a folder that has none.

    Args:
        folder: The folder, which is made if it is missing.
        copy: Whether to write a copy and not a thin folder.

    Raises:
        KvnError: If it has any of the `PROJECT_PARTS` already, or cannot be written.
    """
    taken = [part for part in PROJECT_PARTS if (folder / part).exists()]
    if taken:
        raise KvnError(
            f"{folder}: already has {', '.join(taken)}. Choose a new or empty folder, or bring "
            "this one up to date with --upgrade."
        )
    lay_out(folder, copy)
