"""Finds the lines of a text table, its delimiter and its first row."""

import re
from itertools import islice
from pathlib import Path
from statistics import median_low

from kvn_plasma.case.data.cells import _numeric
from kvn_plasma.case.data.header import COMMENT, split
from kvn_plasma.case.data.names import Wanted
from kvn_plasma.case.data.placing import require_room
from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import LOOKALIKES, read_text

MOST_BYTES = 400_000_000
#: The limits of a file, as so much for each grid point and so much besides.
BYTES, LINES, CELLS = (2000, 10_000_000), (2, 10_000), (200, 200_000)

#: A quoted cell with a line break in it.
_BROKEN = re.compile(r'(?<![^,;\t\n])"[^"\n]*+\n[^"]{0,2000}+"(?![^,;\t\n])')

Line = tuple[int, str]


def _lines(path: Path, points: int) -> list[Line]:
    """Those that are not blank, with their numbers."""
    size, count, cells = (each * points + besides for each, besides in (BYTES, LINES, CELLS))
    advice = f"Cut it down to the grid's {points} points, or use NetCDF."
    text = read_text(path, min(size, MOST_BYTES), advice).translate(LOOKALIKES)
    text = _BROKEN.sub(lambda cell: cell[0].replace("\n", "\v"), text)
    lines, number, end = [], 1, 0
    for line in islice(re.finditer(r'^[ \t,;|"]*+.+', text, re.MULTILINE), count + 1):
        number += sum(text.count(mark, end, line.start()) for mark in "\n\v")
        end = line.start()
        lines.append((number, line[0].strip(" ")))
    if len(lines) > count:
        raise KvnError(f"has over {count} rows, far more than the grid has points. {advice}")
    if next(islice(re.finditer(r"[^\s,;|]+", text), cells, None), None):
        raise KvnError(f"has over {cells} cells, far more than the grid has points. {advice}")
    require_room(500 * len(lines) + 10 * len(text))  # each cell becomes a Python string
    return lines


def _delimiter(sample: list[str]) -> str:
    """The one that makes the most numbers. From lines of data, as a title may hold any mark."""

    def numbers(mark: str) -> int:
        cells = [cell for line in sample if mark in line for cell in split(line, mark)]
        if mark == " " and any(cell.strip(",;|") != cell for cell in cells):
            return 0
        return sum(map(_numeric, cells))

    mark = max("\t;| ,", key=numbers)
    return mark if numbers(mark) else ","


def _first_row(lines: list[Line], delimiter: str, sample: list[str], wanted: Wanted) -> int:
    rows = [split(line, delimiter) for line in sample]
    numbers = median_low([sum(map(_numeric, cells)) for cells in rows] or [0])
    if not numbers:
        example = f", as {sample[0][:60]!r} shows" if sample else ""
        raise KvnError(f"has no rows of plain numbers{example}. Write one for each grid point.")
    width, damaged, words = max(map(len, rows)), None, False
    for k, (_, line) in enumerate(lines):
        cells = [] if line.startswith(COMMENT) else split(line, delimiter)
        count = sum(map(_numeric, cells))
        named = any(wanted.knows(cell) for cell in cells[:100] if not _numeric(cell))
        leads = bool(cells) and _numeric(cells[0])
        if count >= numbers and (leads or (len(cells) <= width and not named)):
            return k if damaged is None else damaged
        if not count or named:
            damaged, words = None, True
        elif (
            words and damaged is None and (leads or (len(cells) == width and count + 1 >= numbers))
        ):
            damaged = k  # a row with a bad cell, to be refused by its line number
    return 0
