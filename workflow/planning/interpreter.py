"""Finds a path to Python that needs no quotes.

Snakemake puts Python's path in shell commands without quotes, so a space in it breaks them.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from kvn_plasma.errors import KvnError
from planning.checksums import digest

#: A path with any of these characters needs quotes in a shell.
SPECIAL_CHARACTERS = " '\"$&();"
#: How many hexadecimal digits of the path's digest name the link.
LINK_NAME_DIGITS = 16


def python_without_quotes() -> str:
    """Return the path of this Python, through a link to its environment if it would need quotes.

    Raises:
        KvnError: If the link cannot be made, or its own path has a space.
    """
    python = Path(sys.executable)
    if not any(character in str(python) for character in SPECIAL_CHARACTERS):
        return str(python)

    environment = python.parents[1]  # Python is ENVIRONMENT/bin/python
    cache_home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    cache = Path(cache_home, "kvn-plasma")
    link = cache / digest(str(python))[:LINK_NAME_DIGITS]
    with suppress(OSError):  # the link may be there already, and any other failure shows below
        cache.mkdir(parents=True, exist_ok=True)
        link.symlink_to(environment)

    linked_python = link / python.relative_to(environment)
    if " " in str(linked_python) or not linked_python.exists():
        raise KvnError(
            f"Snakemake cannot start {python}, whose path needs quotes, and {cache} cannot hold a "
            "link to it. Set XDG_CACHE_HOME to a writable folder without spaces."
        )
    return str(linked_python)
