"""Reads the cells of a text table as numbers."""

import re

# Fortran writes D for E, and leaves the letter out before three digits.
_NUMBER = re.compile(
    r"[+-]?(\d+(\.\d*|,\d+)?|[.,]\d+)([edq][+-]?\d+)?|[+-]?(\d*\.\d+[+-]\d{3}|nan|inf(inity)?)",
    re.IGNORECASE,
)


def _numeric(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _value(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return float(re.sub(r"[dq]|(?<=\d)(?=[+-])", "e", cell.replace(",", ".").lower()))
