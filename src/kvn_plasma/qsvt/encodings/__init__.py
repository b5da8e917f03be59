"""The block encodings of H, a file each.

A new one is a file here that sets `ENCODING` to a subclass of `BlockEncoding`, and the file's name
in `Encoding` of case/settings.py.
"""

from importlib import import_module

from kvn_plasma.case.settings import Encoding
from kvn_plasma.qsvt.encodings.base import BlockEncoding


def encoding_named(name: Encoding) -> type[BlockEncoding]:
    """Return the class of the block encoding that `qsvt.block_encoding` names."""
    return import_module(f"{__name__}.{name}").ENCODING
