"""Compiles functions with Numba, and keeps the result on disk where that is possible."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import njit

#: How many hexadecimal digits of the sources' checksum go into the name of the cached code.
_CHECKSUM_DIGITS = 12


def cached(function: Callable[..., None], *sources: Path) -> Callable[..., None]:
    """Compile a function at its first call, or load it from Numba's cache.

    Args:
        function: A function that Numba can compile. It gives its results by changing arrays.
        *sources: The other files that it is compiled from. Numba's cache watches only the
            function's own file, so their checksum becomes part of the name that it is kept under.

    Returns:
        The compiled function, which releases the GIL while it runs.
    """
    contents = b"".join(path.read_bytes() for path in sources)
    checksum = sha256(contents).hexdigest()
    function.__qualname__ += f"_{checksum[:_CHECKSUM_DIGITS]}"
    compiled = njit(nogil=True)(function)
    # Where no folder can be written, as on some compute nodes, each process compiles it afresh.
    with suppress(RuntimeError):
        compiled.enable_caching()

    def call(*arguments: Any) -> None:
        try:
            compiled(*arguments)
        except OSError:  # a full disk: it was compiled, but neither saved nor run
            compiled(*arguments)

    return call
