"""Text tables as spreadsheets, other tools and people save them."""

import csv
import re
from pathlib import Path

import numpy as np

from kvn_plasma.case.data.cells import _numeric, _value
from kvn_plasma.case.data.header import COMMENT, find_header, require_no_header, split
from kvn_plasma.case.data.layout import Line, _delimiter, _first_row, _lines
from kvn_plasma.case.data.names import Wanted
from kvn_plasma.errors import KvnError, warn

_REMARK = re.compile(r"(?<=[\d.])[ \t]+(?!#N/A|#[A-Z/0]+[!?])[#%!] ?[^\W\d].*")

#: What a spreadsheet writes for a formula that failed, in its most common languages.
_ERROR_VALUE = re.compile(
    r"#(N/[ABD]|NV|Н/Д)|Err:\d{3}|#[¡¿]?(DIV/0|VALUE|REF|NAME|NUM|NULL|SPILL|CALC|ERROR"
    r"|WERT|BEZUG|ZAHL|VALEUR|NOM|NOMBRE|NUL|VALORE?|ДЕЛ/0|ЗНАЧ|ССЫЛКА|ИМЯ|ЧИСЛО) ?[!?]"
)


class Table:
    """Columns by name. Without a header they are named 1, 2, and so on."""

    def __init__(self, path: Path, points: int, wanted: Wanted) -> None:
        self._path = path
        try:
            self._parse(_lines(path, points), wanted)
        except csv.Error as error:
            raise KvnError(f"is not a table ({error}). Write a row for each grid point.") from None

    def _parse(self, lines: list[Line], wanted: Wanted) -> None:
        lines = [(n, s if s.startswith(COMMENT) else _REMARK.sub("", s)) for n, s in lines]
        data = [s for _, s in lines if re.search(r"\d", s) and not s.startswith(COMMENT)]
        sample = data[len(data) // 2 :][:200]
        self._delimiter = _delimiter(sample)
        first = _first_row(lines, self._delimiter, sample, wanted)
        above = [(n, line[:20_000]) for n, line in lines[:first]]
        body = [(n, line) for n, line in lines[first:] if not line.startswith(COMMENT)]
        if self._delimiter == "," and self._one_column(above, body, wanted):
            self._delimiter = ";"
        self.rows = [(n, split(line, self._delimiter)) for n, line in body]
        self._require_no_error_row(lines)
        widest = max(self.rows, key=lambda row: len(row[1]))
        self.width = len(widest[1])
        if self._delimiter == " ":
            self._require_full_rows()
        header, self.commented = find_header(above, self._delimiter, self.width, wanted)
        if not header:
            require_no_header(above, self._delimiter, wanted, widest)
        self.headed = bool(header)
        filled = {k for _, cells in self.rows for k, cell in enumerate(cells) if cell}
        #: The name of each column that holds anything, by its place.
        self.names = {k: (header and header[k]) or str(k + 1) for k in sorted(filled)}

    def _one_column(self, above: list[Line], body: list[Line], wanted: Wanted) -> bool:
        """Whether rows such as 1,25 are one number each, and not two."""
        parts = [line.partition(",") for _, line in body]
        if not all(_numeric(line) for _, line in body) or not any(b for _, _, b in parts):
            return False
        pairs = [cells for _, line in above if len(cells := split(line.lstrip("#%!"), ",")) == 2]
        if any(wanted.knows(cell) for cells in pairs for cell in cells):
            return False
        if any(a in ("", "+", "-", "-0") or not b or re.match(r"0\d", b) for a, _, b in parts):
            if not above:
                raise KvnError(
                    "may be one column with decimal commas, or two. Name one in a header, or both."
                )
            return True
        steps = set(np.diff([float(a) for a, _, _ in parts]))
        if not above or "," in above[-1][1] or (len(steps) == 1 and steps != {0}):
            return False
        if not wanted.knows(above[-1][1].lstrip("#%! ")):
            warn(
                f"{self._path}: line {body[0][0]}: {body[0][1]} is read as one number with a "
                f"decimal comma. To be sure, name each column in a header, as in '{wanted.name}'."
            )
        return True

    def _require_no_error_row(self, lines: list[Line]) -> None:
        """Refuse a row that begins with an error value, or that one makes look like a title."""
        read = {number for number, _ in self.rows}
        numbers = sum(map(_numeric, self.rows[0][1]))
        for number, line in lines:
            is_title = number not in read and not line.startswith(COMMENT)
            if not (is_title or _ERROR_VALUE.match(line)):
                continue
            cells = split(line[:20_000], self._delimiter)
            errors = [cell for cell in cells if _ERROR_VALUE.fullmatch(cell)]
            if errors and len(errors) + sum(map(_numeric, cells)) >= numbers:
                raise KvnError(
                    f"line {number}: has the spreadsheet's error value {errors[0]!r} in place of "
                    "a number. Correct it or remove the line."
                )

    def _require_full_rows(self) -> None:
        counts = [sum(map(_numeric, cells)) for _, cells in self.rows]
        most = max(counts)
        for (number, cells), count in zip(self.rows, counts, strict=True):
            if len(cells) < self.width and count < most:
                raise KvnError(
                    f"line {number}: has {count} numbers where other rows have {most}, and "
                    "spaces do not show which is missing. Correct it or remove the line."
                )

    def cells(self, place: int) -> list[str]:
        return [cells[place] if place < len(cells) else "" for _, cells in self.rows]

    def numeric(self, place: int) -> bool:
        return all(_numeric(cell) and np.isfinite(_value(cell)) for cell in self.cells(place))

    def _check_marks(self, place: int) -> None:
        """1,200 or 1.200 may be 1200, unless the file shows which is its decimal mark."""
        for mark, other in (",.", ".,"):
            grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}")
            marked = [cell for cell in self.cells(place) if mark in cell]
            if not marked or not all(map(grouped.fullmatch, marked)):
                continue
            numbers = [cell for _, cells in self.rows for cell in cells if _numeric(cell)]
            shown = any(mark in cell and not grouped.fullmatch(cell) for cell in numbers)
            usual = mark == "." or self._delimiter == ";"
            if any(other in cell for cell in numbers) or not (shown or usual):
                warn(
                    f"{self._path}: column '{self.names[place]}': {marked[0]} is read as "
                    f"{_value(marked[0]):g}. If '{mark}' separates thousands, remove it."
                )

    def column(self, place: int) -> np.ndarray:
        cells = self.cells(place)
        values = np.array([_value(cell) if _numeric(cell) else np.nan for cell in cells])
        if not np.isfinite(values).all():
            bad = np.argmin(np.isfinite(values))
            rule = (
                "finite"
                if _numeric(cells[bad])
                else "a plain number, with no unit or thousands separator"
            )
            raise KvnError(
                f"line {self.rows[bad][0]}: column '{self.names[place]}' must be {rule}, but is "
                f"{cells[bad][:40]!r}. Correct it or remove the line."
            )
        self._check_marks(place)
        return values
