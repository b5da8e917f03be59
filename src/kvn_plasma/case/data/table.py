"""Holds a text table as named columns, and refuses cells that cannot be trusted as numbers."""

import csv
import re
from pathlib import Path

import numpy as np

from kvn_plasma.case.data.cells import Line, count_numbers, is_number, number_in, split_cells
from kvn_plasma.case.data.header import find_header, require_no_header
from kvn_plasma.case.data.layout import MOST_TITLE_CHARACTERS, Layout, read_layout
from kvn_plasma.case.data.names import Wanted
from kvn_plasma.errors import KvnError, warn

#: What a spreadsheet writes for a formula that failed, such as `#N/A` or `#DIV/0!`, in its most
#: common languages.
_ERROR_VALUE = re.compile(
    r"#(N/[ABD]|NV|Н/Д)|Err:\d{3}|#[¡¿]?(DIV/0|VALUE|REF|NAME|NUM|NULL|SPILL|CALC|ERROR"
    r"|WERT|BEZUG|ZAHL|VALEUR|NOM|NOMBRE|NUL|VALORE?|ДЕЛ/0|ЗНАЧ|ССЫЛКА|ИМЯ|ЧИСЛО) ?[!?]"
)
#: For each mark, a number in which it could separate thousands: `1,200` or `1.200`.
_MAYBE_THOUSANDS = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}[,]\d{3}"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}[.]\d{3}"),
}


class Table:
    """The rows of a text file, as spreadsheets, other tools and people save them.

    A column is known by its *place*, which counts from 0.

    Args:
        path: The file.
        points: The number of grid points, which limits the file's size.
        wanted: The field that is looked for. Its name helps to find the header.

    Attributes:
        rows: The cells of each row of data, as text. A row may end early.
        width: The number of cells in the widest row.
        names: The name of each column that holds anything, by its place. Without a name from a
            header, the columns are named 1, 2, and so on.
        has_header: Whether a line names the columns.
        has_loose_header: Whether those names are the mere words of a comment.

    Raises:
        KvnError: If the file is not a table of numbers, or its header does not fit its rows.
    """

    def __init__(self, path: Path, points: int, wanted: Wanted) -> None:
        self._path = path
        try:
            self._fill(read_layout(path, points, wanted), wanted)
        except csv.Error as error:
            raise KvnError(f"is not a table ({error}). Write a row for each grid point.") from None

    def _fill(self, layout: Layout, wanted: Wanted) -> None:
        """Split the rows into cells, check them, and name the columns."""
        delimiter = layout.delimiter
        self._delimiter = delimiter
        self._line_numbers = [line.number for line in layout.body]
        self.rows = [split_cells(line.text, delimiter) for line in layout.body]
        self._require_no_error_row(layout.lines)
        widths = [len(cells) for cells in self.rows]
        self.width = max(widths)
        if delimiter == " ":
            self._require_full_rows()

        header = find_header(layout.above, delimiter, self.width, wanted)
        if not header.names:
            widest_line = self._line_numbers[widths.index(self.width)]
            require_no_header(layout.above, delimiter, self.width, wanted, widest_line)
        self.has_header = bool(header.names)
        self.has_loose_header = header.is_loose

        filled = {place for cells in self.rows for place, cell in enumerate(cells) if cell}
        names = header.names or [""] * self.width
        self.names = {place: names[place] or str(place + 1) for place in sorted(filled)}

    def _require_no_error_row(self, lines: list[Line]) -> None:
        """Refuse a row that begins with an error value, or that one makes look like a title.

        Such a row would otherwise be skipped, since `#N/A` begins as a comment does.
        """
        row_lines = set(self._line_numbers)
        numbers_in_row = count_numbers(self.rows[0])
        for line in lines:
            is_title = line.number not in row_lines and not line.is_comment
            if not (is_title or _ERROR_VALUE.match(line.text)):
                continue
            cells = split_cells(line.text[:MOST_TITLE_CHARACTERS], self._delimiter)
            errors = [cell for cell in cells if _ERROR_VALUE.fullmatch(cell)]
            if errors and len(errors) + count_numbers(cells) >= numbers_in_row:
                raise KvnError(
                    f"line {line.number}: has the spreadsheet's error value {errors[0]!r} in place "
                    "of a number. Correct it or remove the line."
                )

    def _require_full_rows(self) -> None:
        """Refuse a short row between spaces, whose later numbers may be in the wrong columns."""
        counts = [count_numbers(cells) for cells in self.rows]
        most = max(counts)
        for line_number, cells, count in zip(self._line_numbers, self.rows, counts, strict=True):
            if len(cells) < self.width and count < most:
                raise KvnError(
                    f"line {line_number}: has {count} numbers where other rows have {most}, and "
                    "spaces do not show which is missing. Correct it or remove the line."
                )

    def drop_first_row(self) -> None:
        """Forget the first row, which has turned out to be no data."""
        del self.rows[0]
        del self._line_numbers[0]

    def drop_first_column(self) -> None:
        """Take the first column out of `names`. The others keep their places."""
        del self.names[0]

    def cells(self, place: int) -> list[str]:
        """Return the text of a column, with "" for each row that ends before it."""
        return [cells[place] if place < len(cells) else "" for cells in self.rows]

    def is_numeric(self, place: int) -> bool:
        """Return whether every cell of a column is a finite number."""
        return all(is_number(cell) and np.isfinite(number_in(cell)) for cell in self.cells(place))

    def _warn_of_thousands(self, place: int, mark: str) -> None:
        """Warn if 1,200 or 1.200 may mean 1200, unless the file shows that the mark is decimal."""
        maybe_thousands = _MAYBE_THOUSANDS[mark].fullmatch
        marked = [cell for cell in self.cells(place) if mark in cell]
        if not marked or not all(maybe_thousands(cell) for cell in marked):
            return
        numbers = [cell for cells in self.rows for cell in cells if is_number(cell)]
        other_mark = "." if mark == "," else ","
        has_other_mark = any(other_mark in cell for cell in numbers)
        is_decimal_elsewhere = any(mark in cell and not maybe_thousands(cell) for cell in numbers)
        is_usually_decimal = mark == "." or self._delimiter == ";"
        if has_other_mark or not (is_decimal_elsewhere or is_usually_decimal):
            warn(
                f"{self._path}: column '{self.names[place]}': {marked[0]} is read as "
                f"{number_in(marked[0]):g}. If '{mark}' separates thousands, remove it."
            )

    def column(self, place: int) -> np.ndarray:
        """Return the numbers of a column, of shape (rows,).

        Raises:
            KvnError: If a cell is not a finite number. The message gives its line.
        """
        cells = self.cells(place)
        values = np.array([number_in(cell) if is_number(cell) else np.nan for cell in cells])
        if not np.isfinite(values).all():
            bad = np.argmin(np.isfinite(values))
            if is_number(cells[bad]):
                rule = "finite"
            else:
                rule = "a plain number, with no unit or thousands separator"
            raise KvnError(
                f"line {self._line_numbers[bad]}: column '{self.names[place]}' must be {rule}, but "
                f"is {cells[bad][:40]!r}. Correct it or remove the line."
            )
        for mark in _MAYBE_THOUSANDS:
            self._warn_of_thousands(place, mark)
        return values
