"""Finds how a text table is laid out: its lines, its delimiter, and where its numbers begin."""

import re
from itertools import islice
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

import numpy as np

from kvn_plasma.case.data.cells import COMMENT_MARKS, Line, count_numbers, is_number, split_cells
from kvn_plasma.case.data.names import Wanted
from kvn_plasma.case.data.placing import require_room
from kvn_plasma.errors import KvnError, warn
from kvn_plasma.support.files import LOOKALIKES, read_text


class _Limit(NamedTuple):
    """A limit on a table, as so much for each grid point and so much besides."""

    per_point: int
    besides: int

    def at(self, points: int) -> int:
        """Return the limit for a grid of this many points."""
        return self.per_point * points + self.besides


#: The bytes of a table. These limits stop a file that is far larger than its grid needs.
_BYTE_LIMIT = _Limit(per_point=2000, besides=10_000_000)
#: The lines of a table that are not blank.
_LINE_LIMIT = _Limit(per_point=2, besides=10_000)
#: The cells of a table.
_CELL_LIMIT = _Limit(per_point=200, besides=200_000)
#: The bytes of a table, on a grid of any size.
_MOST_TABLE_BYTES = 400_000_000
#: The bytes of memory that reading a table takes for each line. Each cell becomes a Python string.
_MEMORY_PER_LINE = 500
#: The further bytes that it takes for each character.
_MEMORY_PER_CHARACTER = 10
#: How many lines of data the delimiter and the usual width of a row are judged by.
_SAMPLE_LINES = 200
#: How many cells of a line are searched for a name that marks it as a header.
_MOST_SEARCHED_CELLS = 100
#: How many characters are looked at in a line that is not a row of data.
MOST_TITLE_CHARACTERS = 20_000

#: The delimiters that are tried. Of two that make equally many numbers, the earlier is taken.
_DELIMITERS = "\t;| ,"
#: A quoted cell with a line break in it, as a spreadsheet writes a header of two lines.
_BROKEN_CELL = re.compile(r'(?<![^,;\t\n])"[^"\n]*+\n[^"]{0,2000}+"(?![^,;\t\n])')
#: A line that holds more than delimiters and quotes. A spreadsheet's blank row is like `,,,`.
_FILLED_LINE = re.compile(r'^[ \t,;|"]*+.+', re.MULTILINE)
#: Text between any delimiters, such as each number of `1.5; 2`.
_ANY_CELL = re.compile(r"[^\s,;|]+")
#: A remark after a row's numbers, such as ` # peak`. An error value such as ` #N/A` is none.
_REMARK = re.compile(r"(?<=[\d.])[ \t]+(?!#N/A|#[A-Z/0]+[!?])[#%!] ?[^\W\d].*")
_DIGIT = re.compile(r"\d")
#: Digits that begin with a needless 0, such as the `05` of `1,05`.
_LEADING_ZERO = re.compile(r"0\d")


class Layout(NamedTuple):
    """The lines of a table, sorted into its rows and what stands above them."""

    #: All lines that are not blank, without any remark after their numbers.
    lines: list[Line]
    #: Titles, headers and comments before the first row, cut to `MOST_TITLE_CHARACTERS`.
    above: list[Line]
    #: The rows of data, without the comments among them.
    body: list[Line]
    #: The character between cells. A space stands for any run of spaces and tabs.
    delimiter: str


def _without_remark(text: str) -> str:
    return text if text.startswith(COMMENT_MARKS) else _REMARK.sub("", text)


def _read_lines(path: Path, points: int) -> list[Line]:
    """Return the lines that are not blank, or refuse a file too large for so many grid points."""
    advice = f"Cut it down to the grid's {points} points, or use NetCDF."
    most_bytes = min(_BYTE_LIMIT.at(points), _MOST_TABLE_BYTES)
    most_lines = _LINE_LIMIT.at(points)
    most_cells = _CELL_LIMIT.at(points)
    text = read_text(path, most_bytes, advice).translate(LOOKALIKES)
    # A break inside a cell becomes \v, which ends no row but still counts as a line.
    text = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", "\v"), text)

    lines = []
    number = 1
    counted_to = 0
    for match in islice(_FILLED_LINE.finditer(text), most_lines + 1):
        start = match.start()
        number += text.count("\n", counted_to, start) + text.count("\v", counted_to, start)
        counted_to = start
        lines.append(Line(number, _without_remark(match[0].strip(" "))))

    if len(lines) > most_lines:
        raise KvnError(f"has over {most_lines} rows, far more than the grid has points. {advice}")
    cells_past_limit = islice(_ANY_CELL.finditer(text), most_cells, None)
    if any(cells_past_limit):
        raise KvnError(f"has over {most_cells} cells, far more than the grid has points. {advice}")
    require_room(_MEMORY_PER_LINE * len(lines) + _MEMORY_PER_CHARACTER * len(text))
    return lines


def _sample_of_data(lines: list[Line]) -> list[str]:
    """Return some lines with digits from the middle of the file, where titles are unlikely."""
    data = [line.text for line in lines if _DIGIT.search(line.text) and not line.is_comment]
    middle = len(data) // 2
    return data[middle : middle + _SAMPLE_LINES]


def _find_delimiter(sample: list[str]) -> str:
    """Return the delimiter that makes the most numbers of some data. A title may hold any mark."""

    def numbers_with(delimiter: str) -> int:
        cells = []
        for text in sample:
            if delimiter in text:
                cells += split_cells(text, delimiter)
        # In "1.5, 2.5" the space only follows the true delimiter.
        if delimiter == " " and any(cell.strip(",;|") != cell for cell in cells):
            return 0
        return count_numbers(cells)

    best = max(_DELIMITERS, key=numbers_with)
    return best if numbers_with(best) else ","


def _find_first_row(lines: list[Line], delimiter: str, sample: list[str], wanted: Wanted) -> int:
    """Return the index of the line at which the rows of data begin.

    That is the first with as many numbers as the sample's rows. But a row with a bad cell just
    before it counts too, so that it is refused by its line number and not skipped as a title.
    """
    sample_rows = [split_cells(text, delimiter) for text in sample]
    usual_numbers = median_low([count_numbers(cells) for cells in sample_rows] or [0])
    if not usual_numbers:
        example = f", as {sample[0][:60]!r} shows" if sample else ""
        raise KvnError(f"has no rows of plain numbers{example}. Write one for each grid point.")
    width = max(len(cells) for cells in sample_rows)

    first_damaged = None
    has_seen_words = False
    for index, line in enumerate(lines):
        cells = [] if line.is_comment else split_cells(line.text, delimiter)
        numbers = count_numbers(cells)
        words = [cell for cell in cells[:_MOST_SEARCHED_CELLS] if not is_number(cell)]
        has_name = any(wanted.knows(word) for word in words)
        begins_with_number = bool(cells) and is_number(cells[0])

        looks_like_row = begins_with_number or (len(cells) <= width and not has_name)
        if looks_like_row and numbers >= usual_numbers:
            return index if first_damaged is None else first_damaged
        if has_name or not numbers:
            first_damaged = None
            has_seen_words = True
        elif has_seen_words and first_damaged is None:
            lacks_one_number = len(cells) == width and numbers + 1 >= usual_numbers
            if begins_with_number or lacks_one_number:
                first_damaged = index
    return 0


def _names_two_columns(line: Line, wanted: Wanted) -> bool:
    """Return whether a line is a header such as `x,u_x`."""
    cells = split_cells(line.text.lstrip("#%!"), ",")
    return len(cells) == 2 and any(wanted.knows(cell) for cell in cells)


def _is_odd_as_two_numbers(whole: str, fraction: str) -> bool:
    """Return whether the two sides of a comma are unlikely as two numbers, as in -0,5 or 1,05."""
    return whole in ("", "+", "-", "-0") or not fraction or bool(_LEADING_ZERO.match(fraction))


def _has_decimal_commas(path: Path, above: list[Line], body: list[Line], wanted: Wanted) -> bool:
    """Return whether rows such as 1,25 are one number each, and not two."""
    if not all(is_number(line.text) for line in body):
        return False
    parts = [line.text.partition(",") for line in body]
    if not any(fraction for _, _, fraction in parts):
        return False
    if any(_names_two_columns(line, wanted) for line in above):
        return False
    if any(_is_odd_as_two_numbers(whole, fraction) for whole, _, fraction in parts):
        if not above:
            raise KvnError(
                "may be one column with decimal commas, or two. Name one in a header, or both."
            )
        return True

    steps = set(np.diff([float(whole) for whole, _, _ in parts]))
    begins_with_coordinate = len(steps) == 1 and steps != {0}
    if not above or "," in above[-1].text or begins_with_coordinate:
        return False
    if not wanted.knows(above[-1].text.lstrip("#%! ")):
        warn(
            f"{path}: line {body[0].number}: {body[0].text} is read as one number with a "
            f"decimal comma. To be sure, name each column in a header, as in '{wanted.name}'."
        )
    return True


def read_layout(path: Path, points: int, wanted: Wanted) -> Layout:
    """Read a text file, and find its delimiter and its rows of data.

    Args:
        path: The file.
        points: The number of grid points, which limits the file's size.
        wanted: The field that is looked for. Its name helps to tell a header from a row.

    Raises:
        KvnError: If the file cannot be read, is too large, has no rows of numbers, or does not show
            whether its commas are decimal.
        csv.Error: If a line cannot be split.
    """
    lines = _read_lines(path, points)
    sample = _sample_of_data(lines)
    delimiter = _find_delimiter(sample)
    first_row = _find_first_row(lines, delimiter, sample, wanted)
    above = [Line(line.number, line.text[:MOST_TITLE_CHARACTERS]) for line in lines[:first_row]]
    body = [line for line in lines[first_row:] if not line.is_comment]
    if delimiter == "," and _has_decimal_commas(path, above, body, wanted):
        delimiter = ";"  # which leaves each row as one cell
    return Layout(lines, above, body, delimiter)
