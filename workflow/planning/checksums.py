"""Checksums of data, files and the library, and a cache on disk that is keyed on them."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from stat import S_ISDIR
from typing import Any, NamedTuple

import kvn_plasma
from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import write_text

#: The folder `workflow/` that this code is in.
WORKFLOW = Path(__file__).resolve().parents[1]
#: The folder of the installed library.
LIBRARY = Path(kvn_plasma.__file__).parent
#: The folder of the cache. It only saves time, and may be deleted.
CACHE = Path(".snakemake", "planning")
#: How many hexadecimal digits of a digest name a file of the cache.
CACHE_NAME_DIGITS = 32
#: How many hexadecimal digits the library's digest has.
LIBRARY_DIGITS = 16
#: From this many bytes on, a file's checksum is kept in the cache from one call to the next.
LARGE_BYTES = 10**6
#: A file that changed within this many seconds is always read, since a coarse clock can hide two
#: writes in one tick.
SETTLING_SECONDS = 2


class Layer(NamedTuple):
    """A part of the library. A job depends on one layer, and on all layers before it."""

    #: The library's folders that are in this layer.
    folders: list[str]
    #: The packages whose versions this layer adds.
    packages: list[str]


#: The layers in the order that data goes through them. The first has all of the library that is
#: neither in another layer nor in `UNUSED_FOLDERS`.
LAYERS = {
    "numerics": Layer(folders=[], packages=["numpy", "scipy", "qulacs"]),
    "analysis": Layer(folders=["accuracy", "pricing", "search"], packages=[]),
    "output": Layer(folders=["output"], packages=["matplotlib", "typst"]),
}
#: The library's folders that are in no layer: the command, and a wheel's copy of this workflow.
UNUSED_FOLDERS = ("cli", "project")
#: The library's files that count as its code.
CODE_SUFFIXES = (".py", ".mplstyle")


def digest(*data: Any) -> str:
    """Return the SHA-256 of any `data` that JSON can hold, in hexadecimal."""
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


def remembered(name: str, key: Any, compute: Callable[[], Any]) -> Any:
    """Return a value from the cache, or compute it and put it there.

    Args:
        name: Which value it is. The cache holds one value for each name.
        key: All that the value depends on. One that was kept under another key is not used.
        compute: Makes the value, which JSON must be able to hold.

    Returns:
        The value as JSON gives it back, with lists for tuples, whether or not it was in the cache.
    """
    path = CACHE / f"{digest(name)[:CACHE_NAME_DIGITS]}.json"
    key_digest = digest(key)
    with suppress(OSError, ValueError, KeyError):
        return json.loads(path.read_bytes())[key_digest]
    text = json.dumps({key_digest: compute()})
    with suppress(KvnError):  # the cache cannot be written
        write_text(path, text)
    return json.loads(text)[key_digest]


def sha256_of(path: Path) -> str:
    """Read a file, and return its SHA-256 in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _cached_file_checksum(path: Path, size: int, inode: int, ctime_ns: int) -> str:
    """Return a file's checksum, which holds while its size, its inode and its ctime do.

    The key has ctime, and not mtime, because a copy may keep the old mtime, but never the ctime.
    """
    if size < LARGE_BYTES:
        return sha256_of(path)
    return remembered(f"checksum {path}", [size, inode, ctime_ns], lambda: sha256_of(path))


def checksum(path: Path) -> str | None:
    """Return the SHA-256 of a file's contents, or None if it is missing or cannot be read.

    A folder's checksum covers the name and the contents of all in it that is not hidden.
    """
    try:
        stat = path.stat()
        if S_ISDIR(stat.st_mode):
            visible = sorted(path.glob("[!.]*"))
            return digest([(file.name, checksum(file)) for file in visible])
        if time.time() - stat.st_ctime < SETTLING_SECONDS:
            return sha256_of(path)
        return _cached_file_checksum(path, stat.st_size, stat.st_ino, stat.st_ctime_ns)
    except OSError:
        return None


def _library_code(left_out: set[str]) -> list[Path]:
    """List the library's files of code in a fixed order, without the folders that are left out."""
    files = []
    for part in sorted(LIBRARY.iterdir()):
        if part.name not in left_out:
            files += [part, *sorted(part.rglob("*"))]
    return [file for file in files if file.suffix in CODE_SUFFIXES]


@cache
def library_digest(layer: str) -> str:
    """Return a digest of the library's code and packages, up to and including one of `LAYERS`."""
    from importlib.metadata import version

    names = list(LAYERS)
    last = names.index(layer)
    packages = []
    for name in names[: last + 1]:
        packages += LAYERS[name].packages
    left_out = set(UNUSED_FOLDERS)
    for name in names[last + 1 :]:
        left_out.update(LAYERS[name].folders)

    checksums = [checksum(file) for file in _library_code(left_out)]
    versions = [version(package) for package in packages]
    return digest(checksums, versions)[:LIBRARY_DIGITS]
