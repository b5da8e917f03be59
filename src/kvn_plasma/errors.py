"""What the library raises and warns with."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class KvnError(ValueError):
    """Bad input, or a run that cannot go on. The message names the key and the remedy."""


class KvnWarning(UserWarning):
    """A run that works but may not mean what its author expects."""


def warn(message: str) -> None:
    warnings.warn(message, KvnWarning, stacklevel=3)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file or a key in front of any KvnError raised inside."""
    try:
        yield
    except KvnError as error:
        raise KvnError(f"{place}: {error}" if place else str(error)) from None
