"""Lays a table out for the page of a plain LaTeX `article`, with no package.

Text wraps and the type shrinks. Columns that still do not fit go to a further *panel*, and rows to
a further page, each under its own heading. Widths are in ems, and sizes of type in points.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scripts.tables.latex_text import ems, latex_text

#: The width of an article's text, in points.
TEXT_WIDTH = 344
#: The most that one `tabular` may take of a page's height, in points.
PAGE_HEIGHT = 490
#: The gap between columns, in points.
COLUMN_GAP = 6
#: The sizes of type that are tried in turn, in points.
SIZES = (9, 8, 7)
SMALLEST_SIZE = min(SIZES)
#: The distance between lines, over the size of the type.
LINE_SPACING = 1.2
#: The space after a row that has several lines, in ems. It counts as that many lines of height.
ROW_GAP = 0.3
#: The least width of a column of sentences, in ems.
PROSE_WIDTH = 11
#: A column has sentences if a cell is wider than this, in ems.
PROSE_FROM = 3 * PROSE_WIDTH
#: The least width of a column of long names, in ems.
NAME_WIDTH = 8
#: A cell of more lines than this is cut, since one row cannot pass a page.
MOST_LINES = 45
#: At most this many of the first columns are repeated in every panel,
MOST_KEY_COLUMNS = 4
#: and a second or later one only while together they take at most this many ems.
KEY_COLUMNS_WIDTH = 26
#: The ems that are added to every width, so that rounding wraps no cell that just fits.
WIDTH_SLACK = 1e-6

#: A word with the space or the underscore after it: "max_error is" has "max_", "error " and "is".
_WORD = re.compile(r"[^ _]*[ _]|[^ _]+")


class Typeset(NamedTuple):
    """A cell or a row, as LaTeX."""

    code: str
    #: No less than its height, in lines.
    lines: float


def _pieces(text: str, width: float) -> Iterator[str]:
    """Yield what no line break may divide: each word, or its letters if it is over `width`."""
    for word in _WORD.findall(text):
        if ems(word.rstrip()) <= width:
            yield word
        else:
            yield from word


def _wrapped(text: str, width: float) -> list[str]:
    """Break a `text` into lines of at most this `width`."""
    lines = [""]
    for piece in _pieces(text, width):
        if ems(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return lines


def _widest_piece(text: str) -> float:
    """Return the least width at which a `text` has no word broken, unless that is a long one."""
    return max((ems(piece) for piece in _pieces(text, NAME_WIDTH)), default=1)


class Column(NamedTuple):
    """One column of a table, with the range of widths that it can have."""

    #: Its texts, of which the heading comes first.
    cells: list[str]
    #: Whether it holds text, which may wrap and is set to the left.
    textual: bool
    #: Its width in ems when it is wrapped as far as is readable.
    least: float
    #: Its width in ems when only the heading is wrapped.
    most: float

    @classmethod
    def of(cls, texts: Sequence[str], textual: bool) -> "Column":
        """Measure a column of these `texts`, of which the heading is the first."""
        cells = [" ".join(unicodedata.normalize("NFC", text).split()) for text in texts]
        heading, *body = cells
        most = max(_widest_piece(heading), *(ems(cell) for cell in body))
        if not textual:
            return cls(cells, textual, least=most, most=most)
        readable = PROSE_WIDTH if most > PROSE_FROM else min(most, NAME_WIDTH)
        least = max(readable, *(_widest_piece(cell) for cell in cells))
        return cls(cells, textual, least, most)


def _spare_width(columns: Sequence[Column], size: int) -> float:
    """Return the ems that are left over with every column at its least. It may be negative."""
    available = (TEXT_WIDTH - COLUMN_GAP * len(columns)) / size
    return available - sum(column.least for column in columns)


def _type_size(columns: Sequence[Column]) -> int:
    """Choose the largest size at which all columns fit. Sentences always take the smallest."""
    if any(column.most > PROSE_FROM for column in columns):
        return SMALLEST_SIZE
    fitting = [size for size in SIZES if _spare_width(columns, size) >= 0]
    return max(fitting, default=SMALLEST_SIZE)


def _tell_rows_apart(columns: Sequence[Column]) -> bool:
    rows = list(zip(*(column.cells for column in columns), strict=True))
    return len(set(rows)) == len(rows)


def _key_columns(columns: list[Column]) -> list[Column]:
    """Return the first columns, as many as it takes to say which row is which, within limits."""
    keys = columns[:1]
    for column in columns[1:MOST_KEY_COLUMNS]:
        width = sum(key.least for key in keys) + column.least
        if _tell_rows_apart(keys) or width > KEY_COLUMNS_WIDTH:
            break
        keys.append(column)
    return keys


def _panels(columns: list[Column]) -> list[list[Column]]:
    """Divide the columns among panels that each fit the page, and begin with the key columns."""
    keys = _key_columns(columns)
    panels = [list(keys)]
    for column in columns[len(keys) :]:
        overflows = _spare_width([*panels[-1], column], SMALLEST_SIZE) < 0
        has_own_columns = len(panels[-1]) > len(keys)
        if overflows and has_own_columns:
            panels.append(list(keys))
        panels[-1].append(column)
    return panels


def _widths(columns: Sequence[Column], size: int) -> list[float]:
    """Share the spare width among the columns, and return the width of each.

    The columns that lack least come first. Each gets what it lacks, or else an equal share of what
    is left.
    """
    spare = max(_spare_width(columns, size), 0)
    widths = [column.least for column in columns]
    lacking = [column.most - column.least for column in columns]
    order = sorted(range(len(columns)), key=lambda k: lacking[k])
    for served, k in enumerate(order):
        equal_share = spare / (len(columns) - served)
        extra = min(lacking[k], equal_share)
        widths[k] += extra
        spare -= extra
    return [width + WIDTH_SLACK for width in widths]


def _breakable(text: str, width: float) -> str:
    """Write a `text` as LaTeX that may break between any two of its pieces."""
    allow_break = r"\allowbreak{}"
    code = ""
    for piece in _pieces(text, width):
        code += latex_text(piece)
        if not piece.endswith(" "):
            code += allow_break
    return code.removesuffix(allow_break)


def _cell(text: str, width: float, textual: bool, size: int) -> Typeset:
    """Typeset one cell, in a box of this `width` if it must wrap."""
    lines = _wrapped(text, width)
    if len(lines) == 1:
        return Typeset(latex_text(text), lines=1)
    if len(lines) > MOST_LINES:
        lines = lines[: MOST_LINES - 1]
        text = "".join(lines) + " … (cut)"
    ragged = r"\raggedright" if textual else r"\raggedleft"
    body = rf"{ragged}\strut {_breakable(text, width)}\strut"
    return Typeset(rf"\parbox[t]{{{width * size:.1f}pt}}{{{body}}}", len(lines))


def _row(columns: Sequence[Column], widths: Sequence[float], number: int, size: int) -> Typeset:
    """Typeset the row of this `number`. The heading is row 0."""
    cells = [
        _cell(column.cells[number], width, column.textual, size)
        for column, width in zip(columns, widths, strict=True)
    ]
    code = " & ".join(cell.code for cell in cells) + r" \\"
    lines = max(cell.lines for cell in cells)
    if number > 0 and lines > 1:
        return Typeset(code + rf"\noalign{{\vskip {ROW_GAP}em}}", lines + ROW_GAP)
    return Typeset(code, lines)


def _pages(heading: Typeset, rows: Sequence[Typeset], size: int) -> list[list[str]]:
    """Divide the code of the `rows` among pages, each of which also has the `heading`."""
    pages: list[list[str]] = []
    lines = 0.0  # of the last page
    for row in rows:
        lines += row.lines
        if not pages or lines * LINE_SPACING * size > PAGE_HEIGHT:
            pages.append([])
            lines = heading.lines + row.lines
        pages[-1].append(row.code)
    return pages


def _tabulars(panel: Sequence[Column], size: int) -> Iterator[str]:
    """Yield a `tabular` for each page of one `panel`."""
    widths = _widths(panel, size)
    row_count = len(panel[0].cells)
    heading, *rows = (_row(panel, widths, number, size) for number in range(row_count))
    alignments = "".join("l" if column.textual else "r" for column in panel)
    top = [rf"\begin{{tabular}}{{{alignments}}}", r"\hline", heading.code, r"\hline"]
    bottom = [r"\hline", r"\end{tabular}"]
    for page in _pages(heading, rows, size):
        yield "\n".join([*top, *page, *bottom])


def latex_table(keys: Sequence[str], rows: Sequence[Sequence[str]], textual: Sequence[bool]) -> str:
    r"""Write a table as LaTeX, for a document to `\input`.

    Args:
        keys: The heading of each column.
        rows: The plain text of each cell, by row and then by column.
        textual: For each column, whether it holds text and not numbers.
    """
    columns = []
    for k, key in enumerate(keys):
        texts = [key, *(row[k] for row in rows)]
        columns.append(Column.of(texts, textual[k]))
    size = _type_size(columns)
    tabulars: list[str] = []
    for panel in _panels(columns):
        tabulars += _tabulars(panel, size)

    font = rf"\fontsize{{{size}}}{{{LINE_SPACING * size:.1f}}}\selectfont"
    gap = rf"\tabcolsep={COLUMN_GAP / 2:g}pt"
    body = "\\par\\medskip\n".join(rf"\noindent{tabular}" for tabular in tabulars)
    # Inside \resizebox and its like, several tabulars need a box to lie one below the other.
    box = r"\ifinner\expandafter\vbox\fi" if len(tabulars) > 1 else ""
    new_paragraph = r"\ifinner\else\par\fi"
    return f"{new_paragraph}{box}{{{font}{gap}\n{body}}}{new_paragraph}\n"
