"""The library's errors and warnings, and the place in the user's files that each names."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class KvnError(ValueError):
    """The error for bad input, or for a run that cannot go on.

    Its message names the file and the key at fault, where there are any, and the remedy. It is a
    `ValueError`, so `except ValueError` catches it too.
    """


class KvnWarning(UserWarning):
    """The category of warnings about a run that works but may not mean what its author expects.

    Python's `warnings` module filters it: `warnings.simplefilter("ignore", KvnWarning)` hides
    these warnings, and "error" raises them. A trajectory keeps those of its run in the attribute
    `warnings`, even where they are hidden.
    """


#: The list of each `collecting` block that is open, with the innermost last.
_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("collectors", default=())


@contextmanager
def collecting(alone: bool = False) -> Iterator[list[str]]:
    """Record each warning that is given inside the block, whatever the warning filters.

    Args:
        alone: Whether to keep these warnings from the `collecting` blocks further out.

    Yields:
        A list that gains the message of each warning. The warning is still issued as usual.
    """
    messages: list[str] = []
    outer = () if alone else _collectors.get()
    token = _collectors.set((*outer, messages))
    try:
        yield messages
    finally:
        _collectors.reset(token)


def warn(message: str, place: object = "") -> None:
    """Issue a `KvnWarning`, and record it in the open `collecting` blocks.

    Args:
        message: What may be wrong, and what to do about it.
        place: A file or a key. It is shown in front of the message, but not recorded with it.
    """
    for messages in _collectors.get():
        messages.append(message)
    shown = f"{place}: {message}" if place else message
    warnings.warn(shown, KvnWarning, stacklevel=3)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file or a key in front of any `KvnError` raised inside, unless it is there already."""
    try:
        yield
    except KvnError as error:
        prefix = f"{place}: " if place else ""
        raise KvnError(prefix + str(error).removeprefix(prefix)) from None
