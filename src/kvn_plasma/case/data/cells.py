"""Splits a line of a text table into cells, and reads a cell as a number."""

import csv
import re
from collections.abc import Iterable
from typing import NamedTuple

#: What a comment begins with.
COMMENT_MARKS = ("#", "%", "!", "//")

#: A number, such as `-1.5`, `1,5e-3` or `nan`. Fortran writes D for E, as in `1.0D+00`, and leaves
#: the letter out before three digits, as in `0.1-101`.
_NUMBER = re.compile(
    r"[+-]?(\d+(\.\d*|,\d+)?|[.,]\d+)([edq][+-]?\d+)?|[+-]?(\d*\.\d+[+-]\d{3}|nan|inf(inity)?)",
    re.IGNORECASE,
)
#: Where Fortran's number lacks an e: at the d of `1.0d+00`, or before the sign in `0.1-101`.
_FORTRAN_EXPONENT = re.compile(r"[dq]|(?<=\d)(?=[+-])")


class Line(NamedTuple):
    """A line of a text file."""

    #: Its number as an editor shows it, from 1.
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        """Whether the whole line is a comment."""
        return self.text.startswith(COMMENT_MARKS)


def split_cells(text: str, delimiter: str) -> list[str]:
    """Return the cells of a line, without their quotes and without any empty ones at its end.

    >>> split_cells('1.5, , "a, b",,', ",")
    ['1.5', '', 'a, b']

    Args:
        text: The line.
        delimiter: The character between cells. A space stands for any run of spaces and tabs.
    """
    if delimiter == " ":
        text = text.replace("\t", " ").strip()
    reader = csv.reader([text], delimiter=delimiter, skipinitialspace=True)
    cells = [cell.strip().strip("'") for cell in next(reader, [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    """Return whether a cell is a number and nothing else. It need not be finite."""
    return _NUMBER.fullmatch(cell) is not None


def count_numbers(cells: Iterable[str]) -> int:
    """Return how many of the cells are numbers."""
    return sum(map(is_number, cells))


def number_in(cell: str) -> float:
    """Return the value of a cell that `is_number` accepts.

    >>> number_in("1,5"), number_in("2.5D+01"), number_in("0.1-101")
    (1.5, 25.0, 1e-102)
    """
    text = cell.replace(",", ".")
    try:
        return float(text)
    except ValueError:
        return float(_FORTRAN_EXPONENT.sub("e", text.lower()))
