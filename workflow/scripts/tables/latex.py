"""A table laid out for the page of a plain `article`, with no package.

Text wraps and the type shrinks. Columns that still do not fit go to a further panel, and rows to a
further page, each under its own heading.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scripts.tables.latex_text import ems, latex_text

#: In points: the text width of an article, the height of a piece, and the gap between columns.
WIDTH, HEIGHT, GAP = 344, 490, 6
SIZES = (9, 8, 7)
#: In ems: the least width of a column of sentences, and of one of long names.
PROSE, NAME = 11, 8
MOST_LINES = 45


def _pieces(text: str, width: float) -> Iterator[str]:
    """What no line break may divide: words, and the parts of names such as max_error."""
    for word in re.findall(r"[^ _]*[ _]|[^ _]+", text):
        yield from [word] if ems(word.rstrip()) <= width else word


def _lines(text: str, width: float) -> list[str]:
    lines = [""]
    for piece in _pieces(text, width):
        if ems(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return lines


class Column(NamedTuple):
    #: The heading comes first.
    cells: list[str]
    textual: bool
    #: Its width in ems: wrapped as far as is readable, and with only the heading wrapped.
    least: float
    most: float

    @classmethod
    def of(cls, cells: Sequence[str], textual: bool) -> "Column":
        cells = [" ".join(unicodedata.normalize("NFC", cell).split()) for cell in cells]
        head, *words = (max(map(ems, _pieces(cell, NAME)), default=1) for cell in cells)
        most = max(head, *map(ems, cells[1:]))
        least = (
            max(head, *words, PROSE if most > 3 * PROSE else min(most, NAME)) if textual else most
        )
        return cls(cells, textual, least, most)


def _room(columns: Sequence[Column], size: int) -> float:
    return (WIDTH - GAP * len(columns)) / size - sum(column.least for column in columns)


def _panels(columns: list[Column]) -> list[list[Column]]:
    """Each begins with the columns that say which row is which."""
    keys = columns[:1]
    for column in columns[1:4]:
        named = len(set(zip(*(key.cells for key in keys), strict=True))) == len(column.cells)
        if named or sum(key.least for key in keys) + column.least > 26:
            break
        keys.append(column)
    panels = [list(keys)]
    for column in columns[len(keys) :]:
        if _room([*panels[-1], column], SIZES[-1]) < 0 and len(panels[-1]) > len(keys):
            panels.append(list(keys))
        panels[-1].append(column)
    return panels


def _widths(columns: Sequence[Column], size: int) -> list[float]:
    """Spare room goes to the columns that lack least, and then by how much text each has."""
    room, widths = max(_room(columns, size), 0), [column.least for column in columns]
    wanting = sorted(range(len(columns)), key=lambda k: columns[k].most - columns[k].least)
    for place, k in enumerate(wanting):
        more = min(columns[k].most - widths[k], room / (len(wanting) - place))
        widths[k], room = widths[k] + more, room - more
    return [width + 1e-6 for width in widths]


def _cell(text: str, width: float, textual: bool, size: int) -> tuple[str, int]:
    """With no fewer lines than it will take."""
    if len(lines := _lines(text, width)) == 1:
        return latex_text(text), 1
    if len(lines) > MOST_LINES:  # one row cannot pass a page
        lines = lines[: MOST_LINES - 1]
        text = "".join(lines) + " … (cut)"
    pieces = (latex_text(p) + r"\allowbreak{}" * (p[-1] != " ") for p in _pieces(text, width))
    body = "".join(pieces).removesuffix(r"\allowbreak{}")
    ragged = r"\raggedright" if textual else r"\raggedleft"
    return rf"\parbox[t]{{{width * size:.1f}pt}}{{{ragged}\strut {body}\strut}}", len(lines)


def _tabulars(columns: Sequence[Column], size: int) -> Iterator[str]:
    widths, rows = _widths(columns, size), []
    for k in range(len(columns[0].cells)):
        cells = [
            _cell(c.cells[k], w, c.textual, size) for c, w in zip(columns, widths, strict=True)
        ]
        row, lines = " & ".join(text for text, _ in cells) + r" \\", max(n for _, n in cells)
        spaced = k > 0 and lines > 1
        rows.append((row + r"\noalign{\vskip 0.3em}" * spaced, lines + 0.3 * spaced))
    (heading, top), *body = rows
    pages: list[list[str]] = []
    height: float = HEIGHT  # so that the first row starts a page
    for row, tall in body:
        if (height := height + tall) * 1.2 * size > HEIGHT:
            pages.append([])
            height = top + tall
        pages[-1].append(row)
    begin = rf"\begin{{tabular}}{{{''.join('l' if c.textual else 'r' for c in columns)}}}"
    for page in pages:
        yield "\n".join([begin, r"\hline", heading, r"\hline", *page, r"\hline", r"\end{tabular}"])


def latex_table(keys: Sequence[str], rows: Sequence[Sequence[str]], textual: Sequence[bool]) -> str:
    columns = [Column.of(cells, text) for text, *cells in zip(textual, keys, *rows, strict=True)]
    prose = any(column.most > 3 * PROSE for column in columns)
    size = next((size for size in SIZES if _room(columns, size) >= 0 and not prose), SIZES[-1])
    pieces = [piece for panel in _panels(columns) for piece in _tabulars(panel, size)]
    style = rf"\fontsize{{{size}}}{{{1.2 * size:.1f}}}\selectfont\tabcolsep={GAP / 2:g}pt"
    # Inside \resizebox and its like, the pieces need a box to lie one below the other.
    boxed = r"\ifinner\expandafter\vbox\fi" * (len(pieces) > 1)
    apart = r"\ifinner\else\par\fi"
    body = "\\par\\medskip\n".join(rf"\noindent{piece}" for piece in pieces)
    return f"{apart}{boxed}{{{style}\n{body}}}{apart}\n"
