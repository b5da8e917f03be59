"""CSV files as spreadsheets and people save them."""

import csv
import re
from pathlib import Path

import numpy as np

from kvn_plasma.errors import KvnError
from kvn_plasma.files import read_text
from kvn_plasma.validation import LOOKALIKES

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|[+-]?(nan|inf)", re.IGNORECASE)

Row = tuple[int, list[str]]


def _numeric(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _split(lines: list[tuple[int, str]], delimiter: str) -> list[Row]:
    rows = []
    for number, line in lines:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise KvnError(f"line {number}: {error}. Write one row for each grid point.") from None
        rows.append((number, [cell.strip().strip("'") for cell in cells]))
    return rows


def _rows(text: str) -> tuple[list[str], list[Row]]:
    """The header, which may be empty, and the numbered rows below it."""
    numbered = enumerate(text.translate(LOOKALIKES).split("\n"), start=1)
    lines = [(number, line.strip(" ")) for number, line in numbered if line.strip(' \t,;|"')]
    while lines and lines[-1][1].startswith("#"):
        lines.pop()
    if not lines:
        raise KvnError("is empty. Write one row for each grid point.")
    # The data decide the delimiter, because a title may hold any of them.
    sample = [line for _, line in lines[len(lines) // 2 :]]
    shared = [mark for mark in "\t;|" if all(mark in line for line in sample)]
    spaced = all(re.search(r"[\d.] +[\d.+-]", line) for line in sample)
    delimiter = shared[0] if shared else " " if spaced else ","
    rows = _split(lines, delimiter)
    width = max(sum(map(bool, cells)) for _, cells in rows[len(rows) // 2 :])

    def is_data(cells: list[str]) -> bool:
        filled = list(filter(None, cells))
        return any(map(_numeric, filled)) and (2 * len(filled) > width or len(rows) < 3)

    start = next((k for k, (_, cells) in enumerate(rows) if is_data(cells)), None)
    if start is None:
        raise KvnError("has no row of numbers. Write one row for each grid point.")
    above = [cells for _, cells in rows[:start]]
    # The header is the last line above the data that is not a row of units.
    names = [cells for cells in above if not all(cell[:1] in "([" for cell in cells)]
    header = [cell.lstrip("# ") for cell in names[-1] if cell != "#"] if names else []
    if delimiter == "," and len(header) <= 1 < width:
        whole = _split(lines[start:], ";")
        if header and all(_numeric(cells[0]) for _, cells in whole):
            return header, whole  # one column, with decimal commas
    if width == 1 and delimiter == "," and sum(map(bool, header)) > 1:
        header = []  # a title with a comma
    body = [row for row in rows[start:] if not row[1][0].startswith("#")]
    return (header if len(header) >= width else []), body


class Table:
    """Columns by name. Without a header they are named 1, 2, and so on."""

    def __init__(self, path: Path) -> None:
        header, self._rows = _rows(read_text(path))
        width = max(k + 1 for _, cells in self._rows for k, cell in enumerate(cells) if cell)
        if header and width > len(header):
            line = next(number for number, cells in self._rows if any(cells[len(header) :]))
            raise KvnError(
                f"line {line} has more cells than the header. With decimal commas, "
                "separate the columns by semicolons."
            )
        names = header or [str(k + 1) for k in range(width)]
        filled = {k for _, cells in self._rows for k, cell in enumerate(cells) if cell}
        self._columns = [(name, k) for k, name in enumerate(names) if name and k in filled]
        self.names = [name for name, _ in self._columns]

    def column(self, name: str) -> np.ndarray:
        place, values = dict(self._columns)[name], []
        for number, cells in self._rows:
            cell = cells[place] if place < len(cells) else ""
            if not _numeric(cell):
                raise KvnError(
                    f"line {number}: column '{name}' must be a plain number, but is {cell!r}. "
                    "Correct it or remove the line."
                )
            values.append(float(cell.replace(",", ".")))
        return np.array(values)
