"""How a command shows warnings and failures: in one line each, and without a traceback."""

import errno
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from kvn_plasma.errors import KvnError, KvnWarning

#: The system's error numbers for a full disk, a used-up quota and a file that is too large.
_OUT_OF_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
#: The exit status of a program that SIGINT ends. A shell gives 128 plus the signal's number.
_INTERRUPTED_STATUS = 128 + 2
#: The exit status of a program that SIGPIPE ends.
_BROKEN_PIPE_STATUS = 128 + 13


def _flush_output() -> None:
    """Flush the standard output, if the process has one."""
    if sys.stdout:
        sys.stdout.flush()


def _drop_output() -> None:
    """If the standard output cannot be written, let what it still holds go nowhere."""
    try:
        _flush_output()
    except OSError:
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, sys.stdout.fileno())


@contextmanager
def _warnings_as_lines() -> Iterator[None]:
    """Print each distinct warning once, as a single line on the standard error."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", KvnWarning)
        warnings.showwarning = show
        yield


@contextmanager
def reporting() -> Iterator[None]:
    """Show a command's warnings as single lines, once each, and its failures without a traceback.

    Raises:
        SystemExit: In place of a `KvnError`, a lack of memory, an overflow, an error of the
            operating system, or Ctrl-C. Any other exception is a bug, and keeps its traceback.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack Greek letters

    with _warnings_as_lines():
        try:
            try:
                yield
            finally:
                _flush_output()  # at exit, Python would report a failure in its own words
        except KvnError as error:
            sys.exit(f"error: {error}")
        except MemoryError:
            sys.exit("error: out of memory. Close other programs, or see `kvn plan` for the size.")
        except ArithmeticError as error:
            sys.exit(
                f"error: a number is past the range of a float ({error}). Lower kvn.order or the "
                "problem's size, or choose units in which the values are nearer 1."
            )
        except BrokenPipeError:  # the reader, such as `head`, has all that it wants
            _drop_output()
            sys.exit(_BROKEN_PIPE_STATUS)
        except OSError as error:
            _drop_output()
            place = f"{error.filename}: " if error.filename else ""
            is_full = error.errno in _OUT_OF_SPACE
            remedy = "Free some space" if is_full else "Check the paths and their rights"
            sys.exit(f"error: {place}{error.strerror or error}. {remedy}.")
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
            sys.exit(_INTERRUPTED_STATUS)
