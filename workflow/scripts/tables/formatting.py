"""Numbers as text."""

import math
from typing import Any

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def format_value(value: Any, digits: int = 3) -> str:
    """For people to read.

    >>> [format_value(value) for value in (2003001, 2192.76, -0.012345, 5.45e-6, None)]
    ['2,003,001', '2,193', '−0.0123', '5.45×10⁻⁶', '']
    """
    if value is None or isinstance(value, str):
        return value or ""
    if not math.isfinite(value):
        return "n/a"
    if isinstance(value, int) and abs(value) < 10**10:
        text = f"{value:,}"
    elif value and not 1e-3 <= abs(value) < 1e6:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g}×10{str(int(exponent)).translate(_RAISED)}"
    else:
        text = f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    return text.replace("-", "−")
