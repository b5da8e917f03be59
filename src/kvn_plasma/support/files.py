"""Reads text however people saved it, and writes files either whole or not at all."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kvn_plasma.errors import KvnError, warn

#: A table for `str.translate`, which undoes what word processors and web pages put in place of a
#: minus sign or a space.
LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
#: The size in bytes above which a text file is refused, unless its reader sets another limit.
MOST_TEXT_BYTES = 10**9

#: The encodings that a byte-order mark shows. UTF-32 comes first because its little-endian mark
#: begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_DECODED_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_NOT_TEXT = "is not a text file. Save it as UTF-8 text."


def is_file(path: Path) -> bool:
    """Return whether a path is a file, and False where the system refuses to look."""
    try:
        return path.is_file()
    except OSError:  # a name that is too long, or a folder that may not be entered
        return False


def _read_bytes(path: Path, most_bytes: int, advice: str) -> bytes:
    """Return the contents of a file or a pipe, or refuse one of over `most_bytes`."""
    data = b""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size == 0:  # a pipe shows that it is too large only when it is read
                data = file.read(most_bytes + 1)
            elif size <= most_bytes:
                data = file.read(size)
    except OSError as error:
        raise KvnError(f"cannot be read ({error.strerror}). Check the path.") from None
    if max(size, len(data)) > most_bytes:
        raise KvnError(f"is too large, at over {most_bytes / 1e6:.3g} MB. {advice}")
    return data


def _wide_encoding(data: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 that the first bytes show, if any."""
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of a first character from ASCII.
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def _decoded(data: bytes, path: Path) -> str:
    """Return the text in some bytes, or refuse them as binary. `path` is for the warning."""
    wide_encoding = _wide_encoding(data)
    try:
        text = data.decode(wide_encoding or "utf-8")
    except UnicodeDecodeError:
        if wide_encoding:
            raise KvnError(_NOT_TEXT) from None
        text = data.decode("cp1252", errors="replace")
        if "\0" not in text:
            warn(f"{path} is not UTF-8 and was read as Windows-1252. Save it as UTF-8 to be sure.")
    if "\0" in text:
        raise KvnError(_NOT_TEXT)
    return text


def read_text(path: Path, most_bytes: int = MOST_TEXT_BYTES, advice: str = "") -> str:
    """Return a file's text with plain newlines, whatever its encoding and line ends.

    What is not UTF-8, UTF-16 or UTF-32 is read as Windows-1252, with a warning.

    Args:
        path: A file or a pipe.
        most_bytes: The largest size that is accepted.
        advice: A sentence that tells the user what to do about a larger file.

    Raises:
        KvnError: If the file cannot be read, is too large, or is not text. The message lacks the
            file's name, which the caller adds with `located`.
    """
    data = _read_bytes(path, most_bytes, advice)
    text = _decoded(data, path)
    text = text.lstrip(_DECODED_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def atomic(path: Path | str) -> Iterator[Path]:
    """Let a block write a file that appears only if the block succeeds.

    Args:
        path: The file to make or replace. Missing folders above it are made.

    Yields:
        A hidden path beside it, for the block to write to.

    Raises:
        KvnError: If the file cannot be written.
    """
    path = Path(path)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except (OSError, RuntimeError) as error:
        # The NetCDF library reports a failed write as a RuntimeError, and hides the cause.
        if isinstance(error, RuntimeError) and not str(error).startswith("NetCDF"):
            raise
        cause = getattr(error, "strerror", None) or f"{error}; is the disk full?"
        raise KvnError(
            f"{path}: cannot be written ({cause}). Choose another path, or free space."
        ) from None


def write_text(path: Path | str, text: str) -> None:
    """Write text through `atomic`, as UTF-8 with plain newlines."""
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def require_writable(path: Path, inputs: list[Path]) -> None:
    """Refuse a bad output path before the work, not after it.

    Args:
        path: The file that a command is to write. Its folders need not exist yet.
        inputs: The files that the command reads, which it must not replace.

    Raises:
        KvnError: If the path is a folder or an input, or cannot be written.
    """
    if path.is_dir() or any(path.resolve() == other.resolve() for other in inputs):
        raise KvnError(f"{path}: is a folder or an input of the run. Choose another --output.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise KvnError(f"{path}: {folder} is not a writable folder. Choose another --output.")
