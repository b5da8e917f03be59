"""The named numbers that a study writes, and that the report and its claims cite."""

from collections.abc import Mapping
from typing import Any

#: Numbers and words by name. Dots part a name's levels, as in "density.price.frozen.hours".
Facts = dict[str, Any]


def prefixed(prefix: str, values: Mapping[str, Any]) -> Facts:
    """Name each of the `values` by the `prefix`, a dot and its own key.

    >>> prefixed("law", {"rescale": 10})
    {'law.rescale': 10}
    """
    return {f"{prefix}.{key}": value for key, value in values.items()}


def without_none(values: Mapping[str, Any]) -> Facts:
    """Leave out the values that are None, such as the empty cells of a table's row."""
    return {key: value for key, value in values.items() if value is not None}
