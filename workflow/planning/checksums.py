"""Checksums of data, files and code, and a store for what is slow to work out from them."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from stat import S_ISDIR
from typing import Any

import kvn_plasma
from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import write_text

WORKFLOW, LIBRARY = Path(__file__).resolve().parents[1], Path(kvn_plasma.__file__).parent
#: It only saves time, and may be deleted.
STORE = Path(".snakemake", "planning")
LARGE_BYTES = 10**6
#: The library in the order that data goes through it, with the packages that each stage adds.
#: The first is all of its folders but those of the others.
STAGES = {
    "numerics": ["numpy", "scipy", "qulacs"],
    "analysis": [],
    "output": ["matplotlib", "typst"],
}
#: The folders of the stages after the first.
FOLDERS = {"analysis": ["accuracy", "pricing", "search"], "output": ["output"]}


def digest(*data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


def remembered(name: str, key: Any, compute: Callable[[], Any]) -> Any:
    """What `compute` gave when it was last asked under this name, if the key is the same."""
    path, key = STORE / f"{digest(name)[:32]}.json", digest(key)
    with suppress(OSError, ValueError, KeyError):
        return json.loads(path.read_bytes())[key]
    text = json.dumps({key: compute()})
    with suppress(KvnError):
        write_text(path, text)
    return json.loads(text)[key]


def _read(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _settled(path: Path, size: int, *identity: int) -> str:
    if size < LARGE_BYTES:
        return _read(path)
    return remembered(f"checksum {path}", [size, *identity], lambda: _read(path))


def checksum(path: Path) -> str | None:
    """Of a file's or a folder's contents; None if there is none."""
    try:
        stat = path.stat()
        if S_ISDIR(stat.st_mode):
            return digest([(file.name, checksum(file)) for file in sorted(path.glob("[!.]*"))])
        # No move or copy keeps ctime, but a coarse clock can hide two writes in one tick.
        if time.time() - stat.st_ctime < 2:
            return _read(path)
        return _settled(path, stat.st_size, stat.st_ino, stat.st_ctime_ns)
    except OSError:
        return None


@cache
def library_digest(stage: str) -> str:
    """Of the library up to and including this stage."""
    from importlib.metadata import version

    stages = list(STAGES)[: list(STAGES).index(stage) + 1]
    later = [folder for name in FOLDERS if name not in stages for folder in FOLDERS[name]]
    unused = {*later, "cli", "project"}
    parts = sorted(part for part in LIBRARY.iterdir() if part.name not in unused)
    files = [file for part in parts for file in (part, *sorted(part.rglob("*")))]
    sources = [checksum(file) for file in files if file.suffix in (".py", ".mplstyle")]
    return digest(sources, [version(package) for s in stages for package in STAGES[s]])[:16]
