"""Turns a case's `scan` into a named run for each combination of values."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from kvn_plasma.case.validation import Document

#: The most runs that a case may make, with its scan.
MOST_RUNS = 1000
#: The most characters in a run's name, which is as many as `check_name` accepts.
_LONGEST_RUN_NAME = 80
#: How many hexadecimal digits of a checksum stand for text that does not suit a path.
_DIGEST_DIGITS = 6
#: A label that suits a path as it is, such as `0.03` or `8x4`: short, and in plain ASCII.
_PLAIN_LABEL = re.compile(r"[\w.-]{0,19}\w", re.ASCII)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_DIGEST_DIGITS]


def _label(value: Any) -> str:
    """Return the part of a run's name that stands for one value.

    It depends on the value alone, so a longer scan keeps the results of a shorter one.
    """
    if isinstance(value, list):
        text = "x".join(_label(part) for part in value)
    elif isinstance(value, float):
        text = f"{value:.12g}".replace("+", "")
    else:
        text = str(value)
    return text if _PLAIN_LABEL.fullmatch(text) else _digest(text)


def _shortened(name: str) -> str:
    """Return a name that is short enough for a run. A digest keeps those that are cut distinct."""
    if len(name) <= _LONGEST_RUN_NAME:
        return name
    ending = f"_{_digest(name)}"
    return name[: _LONGEST_RUN_NAME - len(ending)] + ending


def combinations(scan: Mapping[str, list[Any]], prefix: str = "") -> Iterator[tuple[str, Document]]:
    """Yield the runs of a scan, with the last key fastest.

    >>> [name for name, _ in combinations({"parameters.A": [0.03, 0.1], "kvn.order": [2]})]
    ['A_0.03_order_2', 'A_0.1_order_2']

    Args:
        scan: The values of each scanned key, which is written as section.key.
        prefix: What each name begins with: the entry of `runs` that is scanned, if any.

    Yields:
        A run's name and its overrides. These include a `scan` of only its own values, so that the
        run knows which keys were scanned.
    """
    for values in product(*scan.values()):
        changes: Document = {"scan": {}}
        words = [prefix] if prefix else []
        for scanned_key, value in zip(scan, values, strict=True):
            section, key = scanned_key.split(".")
            changes.setdefault(section, {})[key] = value
            changes["scan"][scanned_key] = [value]
            words += [key, _label(value)]
        yield _shortened("_".join(words)), changes
