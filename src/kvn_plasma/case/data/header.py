"""Finds which of the lines above a table's numbers names its columns.

Tools do not always separate the names as they do the data, and may put them in a comment. So each
line is split in every likely way. Each result is a *reading*, and the one that looks most like a
header wins. A name *has a meaning* if it is a coordinate's, a field's or the wanted column's.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from kvn_plasma.case.data.cells import Line, split_cells
from kvn_plasma.case.data.names import Wanted
from kvn_plasma.errors import KvnError

#: A name among others with spaces between: a quoted one, or a word with what belongs to it.
_NAME = re.compile(
    r'"[^"]*"'
    r"|[^\s(\[]+(?:"
    r"\s*(?:\([^)]{0,40}\)|\[[^]]{0,40}\])"  # a unit in brackets, as in "E (V/m)"
    r"|\s+(?:/\s*|@\s*|in\s+|(?=coord))\S+"  # as in "x / m", "B in T" or "x coordinate"
    r"|\S)*"
)
#: A cell of a row of units, such as `(m)`, `-`, `mm`, `a.u.`, `V/m` or `cm-3`. It may be empty.
_UNIT = re.compile(r"[(\[].*|[-1]?|[kcmuµμn]?(m|s|V|T|eV)|a\.u\.|.*[/^].*|[cm]+-3")
#: Words in front of the names, such as `Columns:` or `VARIABLES =`. In `E:0` the colon is a name's.
_LABEL = re.compile(r"^[A-Za-z ]+(:(?!\d)|=)")
#: A remark after the names, such as ` # in SI units`.
_REMARK_AFTER_NAMES = re.compile(r"\s[#%!].*")
#: Two or more spaces, which may separate names that have single ones in them.
_WIDE_GAP = re.compile(r"\s{2,}")
#: A delimiter straight after a word, as in `x, u`. It shows a list and not a sentence.
_DELIMITED = re.compile(r"\S[,;|\t]")
#: Words that show a line to be a sentence, such as "E versus x".
_PROSE = {"versus", "vs", "vs.", "against", "of", "at", "on", "for", "and", "the", "from", "="}


class Header(NamedTuple):
    """The names of a table's columns."""

    #: A name for each column, which may be "". The list is empty if the table has no header.
    names: list[str]
    #: Whether they are the mere words of a comment, which may not have been meant as names.
    is_loose: bool


class _Rank(NamedTuple):
    """How much a reading of a line looks like the header. An earlier entry outweighs all later."""

    #: It is no comment, is split as the data are, and has a name with a meaning.
    is_certain: bool
    #: How many of its names have a meaning here.
    known_names: int
    is_not_units: bool
    #: The line nearest to the data wins.
    line_number: int
    is_not_comment: bool


def _split_as_data(
    line: Line, bare: str, unlabelled: str, delimiter: str, width: int, wanted: Wanted
) -> Iterator[list[str]]:
    """Yield the readings of a line with the data's own delimiter.

    `bare` is its text without a comment's mark, and `unlabelled` is that without a label.
    """
    names = split_cells(bare, delimiter)
    if len(names) < width:
        return
    # Further names are those of empty columns, but in a comment they are prose.
    if len(names) == width or all(wanted.knows(name) for name in names[:width]):
        yield names if wanted.knows(names[0]) else split_cells(unlabelled, delimiter)
    if not line.is_comment:
        yield names


def _split_otherwise(text: str, delimiter: str, width: int, wanted: Wanted) -> Iterator[list[str]]:
    """Yield the readings of some text as `width` names, with any delimiter or as words."""
    words = [word.strip("\"',;") for word in _NAME.findall(text)]
    if any(word.lower() in _PROSE for word in words):
        words = []
    readings = [split_cells(text, mark) for mark in "\t;|,"]
    readings += [words, _WIDE_GAP.split(text)]
    for names in readings:
        if len(names) == width:
            yield names

    # A later name may have a space in it, which leaves the earlier ones in their places.
    if delimiter == " " and len(words) > width:
        sure = list(takewhile(lambda word: len(word) == 1 or wanted.knows(word), words))
        if 0 < len(sure) < width:
            yield sure + [""] * (width - len(sure))


def _readings(line: Line, delimiter: str, width: int, wanted: Wanted) -> Iterator[list[str]]:
    """Yield the ways to take a line as the names of `width` columns."""
    bare = line.text.lstrip("#%!/ ")
    # A tab after a comment's mark is padding, unless the names need it to fill their columns.
    needs_every_tab = delimiter == "\t" and bare.count("\t") < width
    if line.is_comment and not needs_every_tab:
        bare = bare.lstrip("\t")
    unlabelled = _LABEL.sub("", bare).strip()
    without_remark = _REMARK_AFTER_NAMES.sub("", bare)

    if delimiter != " ":
        yield from _split_as_data(line, bare, unlabelled, delimiter, width, wanted)
    for text in (unlabelled, bare, without_remark):
        yield from _split_otherwise(text, delimiter, width, wanted)


def _rank(names: list[str], line: Line, delimiter: str, width: int, wanted: Wanted) -> _Rank | None:
    """Return how much a reading of a line looks like the header, or None if it cannot be that."""
    known_names = sum(wanted.knows(name) for name in names)
    is_split_as_data = delimiter == " " or names == split_cells(line.text, delimiter)
    is_like_row = is_split_as_data and not line.is_comment
    are_units = all(_UNIT.fullmatch(name) for name in names)
    # Names that mean nothing here count only if nothing marks the line as a title.
    are_plain_words = is_like_row and not are_units and not any(name.isdigit() for name in names)
    are_pandas_numbers = names == ["", *map(str, range(width - 1))]
    if len(names) < width or not (known_names or are_plain_words or are_pandas_numbers):
        return None
    return _Rank(
        is_certain=is_like_row and known_names > 0,
        known_names=known_names,
        is_not_units=not are_units,
        line_number=line.number,
        is_not_comment=not line.is_comment,
    )


def find_header(lines: list[Line], delimiter: str, width: int, wanted: Wanted) -> Header:
    """Return the names of a table's columns, if it has any.

    Args:
        lines: Those above the table's first row.
        delimiter: The character between the cells of its rows.
        width: The number of cells in its widest row.
        wanted: The field that is looked for, which says what names have a meaning.
    """
    best = Header([], is_loose=False)
    best_rank = None
    for line in lines:
        for names in _readings(line, delimiter, width, wanted):
            rank = _rank(names, line, delimiter, width, wanted)
            if rank is not None and (best_rank is None or rank > best_rank):
                best_rank = rank
                best = Header(names, is_loose=line.is_comment and not _DELIMITED.search(line.text))
    return best


def require_no_header(
    lines: list[Line], delimiter: str, width: int, wanted: Wanted, widest_line: int
) -> None:
    """Refuse a line that is clearly a header, where `find_header` found none that fits the rows.

    Args:
        lines: Those above the table's first row.
        delimiter: The character between the cells of its rows.
        width: The number of cells in its widest row.
        wanted: The field that is looked for, which says what names have a meaning.
        widest_line: The line number of that widest row, for the message.

    Raises:
        KvnError: If a line that is no comment has two names with a meaning, or is one such name.
    """
    for line in lines:
        names = _NAME.findall(line.text) if delimiter == " " else split_cells(line.text, delimiter)
        known_names = sum(wanted.knows(name) for name in names)
        enough = 2 if len(names) > 1 else 1
        if not line.is_comment and known_names >= enough:
            more = "more" if width > len(names) else "fewer"
            raise KvnError(
                f"line {widest_line} has {more} cells than the header on line {line.number}. Give "
                "each column one name. With decimal commas, separate the columns by semicolons."
            )
