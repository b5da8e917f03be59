"""Says what the name of a column, a variable or a dimension means.

Names are compared in two looser forms. The *key* of "E_x (V/m)" is "ex": it has no letter case,
separators or bracketed unit. The *stem* also drops what tools add, so that of "es.Ex" is "ex" too.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from kvn_plasma.case.sections import AXES
from kvn_plasma.errors import KvnError

#: How many characters of a name are searched for an axis. It bounds the time of the search.
_MOST_AXIS_CHARACTERS = 60
#: How many characters of a name are compared with the names that have a meaning.
_MOST_NAME_CHARACTERS = 100
#: How many of a file's names a message lists.
_MOST_LISTED_NAMES = 20

#: What does not count in a name: separators, TeX's marks, and all from a bracket on, as ` (V/m)`.
_DECORATION = re.compile(r"[\s_${}-]|[(\[].*")
#: What tools add to a name.
_ADDITION = re.compile(
    r"^[A-Za-z]\w+\.(?=[A-Za-z])"  # a prefix, as in es.Ex
    r"|^\d+[:=]"  # the column's number, as in 2:Ex
    r"|(/| in |@|, ).*"  # a unit or a remark, as in x/m or B_z in T
)
#: The number of a vector's component at the end of a key, as in `e:1` or `points0`.
_COMPONENT = re.compile(r"(?::|(?<=points))([012])$")
#: What ends the first word of a name, as in `N (1/m^3)`.
_END_OF_WORD = re.compile(r"[\s(\[/]")

_PLACE = "coord(?:inate)?s?|pos(?:ition)?|dist(?:ance)?|loc(?:ation)?"
_AXIS_WORDS = f"(?:{_PLACE}|points?|grid|axis|dim|cell|node|face|edge|cent(?:er|re|roid)s?)*"
_LENGTH_UNIT = "(?:[kcmuμn]?m|met(?:er|re)s?|norm|c)?"
#: The stem of a coordinate's name, such as `x`, `cellcentrey`, `zmm` or `position`. The group is
#: the axis's letter, if there is one.
_COORDINATE = re.compile(
    f"{_AXIS_WORDS}([xyz]){_AXIS_WORDS}{_LENGTH_UNIT}|(?:{_PLACE}){_LENGTH_UNIT}"
)


def name_key(name: str) -> str:
    """Return a name without its letter case, its separators and any unit in brackets.

    >>> name_key("E_x (V/m)")
    'ex'
    """
    return _DECORATION.sub("", name).casefold()


def name_stem(name: str) -> str:
    """Return a name's key without what tools add, and with a component's number as its axis.

    >>> [name_stem(name) for name in ("es.Ex (V/m)", "x/m", "E:1", "Points_0", "B_z in T")]
    ['ex', 'x', 'ey', 'pointsx', 'bz']
    """
    key = name_key(_ADDITION.sub("", name))
    return _COMPONENT.sub(lambda component: AXES[int(component[1])], key)


def axis_of(name: str) -> str | None:
    """Return "x", "y" or "z" for the name of a coordinate, and None for any other name.

    >>> [axis_of(name) for name in ("Points:1", "z_mm", "position", "x-velocity")]
    ['y', 'z', 'x', None]
    """
    match = _COORDINATE.fullmatch(name_stem(name)[:_MOST_AXIS_CHARACTERS])
    if match is None:
        return None
    return match[1] or "x"


class Wanted(NamedTuple):
    """The field that is looked for in a file."""

    #: Its name in the case.
    field: str
    #: The column or variable that the user chose for it, or "".
    variable: str
    #: All fields of the case. The column of another one must not be taken for it.
    fields: Collection[str]

    @property
    def name(self) -> str:
        """The name to look for: the user's choice, or else the field's own."""
        return self.variable or self.field

    def is_field(self, name: str) -> bool:
        """Return whether a name in the file stands for any field of the case."""
        return name_stem(name) in map(name_key, self.fields)

    def knows(self, name: str) -> bool:
        """Return whether a name in the file is the wanted one, a field's or a coordinate's."""
        name = name[:_MOST_NAME_CHARACTERS]
        if not name:
            return False
        return self._is_wanted(name) or self.is_field(name) or axis_of(name) is not None

    def _is_wanted(self, name: str) -> bool:
        if self.name.isdigit():  # it is a column's place, and no name
            return False
        return name_key(name) == name_key(self.name) or name_stem(name) == name_stem(self.name)

    def _is_another_field(self, name: str) -> bool:
        """Return whether a name's first word is exactly the name of another field."""
        word = _END_OF_WORD.split(name.strip())[0]
        return word != self.field and word in self.fields

    def _matches(self, names: list[str]) -> list[str]:
        """Return the names that equal the wanted one: exactly, or else by key, or else by stem."""
        exact = [name for name in names if name == self.name]
        if exact:
            return exact
        if not self.variable:  # a case may have both n and N
            names = [name for name in names if not self._is_another_field(name)]
        same_key = [name for name in names if name_key(name) == name_key(self.name)]
        if same_key:
            return same_key
        return [name for name in names if name_stem(name) == name_stem(self.name)]

    def choose(self, names: list[str], non_coordinates: list[str]) -> str:
        """Return the name of the column or variable that holds the field.

        Args:
            names: Those of all the file's columns or variables.
            non_coordinates: Those among them that are not coordinates.

        Raises:
            KvnError: If none of them fits, or more than one.
        """
        matches = self._matches(names)
        # A lone column serves whatever its name, unless that is another field's.
        is_lone = len(non_coordinates) == 1 and not self.is_field(non_coordinates[0])
        if is_lone and not matches and not self.variable:
            matches = non_coordinates
        if len(matches) == 1:
            return matches[0]
        listed = ", ".join(name[:40] for name in names[:_MOST_LISTED_NAMES])
        if len(names) > _MOST_LISTED_NAMES:
            listed += ", ..."
        raise KvnError(
            f"must have exactly one column or variable '{self.name}', but has "
            f"{listed or 'none'}. Name one in a header, or choose it with 'variable'."
        )
