"""Writes a number as text for people to read."""

import math
from typing import Any

#: A whole number below this in size is written with all its digits.
LARGEST_WHOLE = 10**10
#: Any other number is written with a power of ten, unless its size is from this
LEAST_PLAIN = 1e-3
#: up to below this.
LARGEST_PLAIN = 1e6

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _with_power_of_ten(value: float, digits: int) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = str(int(exponent)).translate(_SUPERSCRIPTS)
    return f"{float(mantissa):g}×10{power}"


def format_value(value: Any, digits: int = 3) -> str:
    """Write the `value` of a cell or a fact, to so many significant `digits`.

    Text stays as it is, None is empty, and a number that is not finite is "n/a".

    >>> [format_value(value) for value in (2003001, 2192.76, -0.012345, 5.45e-6, None)]
    ['2,003,001', '2,193', '−0.0123', '5.45×10⁻⁶', '']
    """
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "n/a"

    size = abs(value)
    if isinstance(value, int) and size < LARGEST_WHOLE:
        text = f"{value:,}"
    elif size != 0 and not LEAST_PLAIN <= size < LARGEST_PLAIN:
        text = _with_power_of_ten(value, digits)
    elif size >= 10 ** (digits - 1):  # its whole part has the digits, or more
        text = f"{value:,.0f}"
    else:
        text = f"{value:.{digits}g}"
    return text.replace("-", "−")
