"""Reads YAML into Pydantic models, with one plain message for whatever is wrong."""

import difflib
import math
import re
import reprlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import DuplicateKeyError, SafeConstructor

from kvn_plasma.case.formula import evaluate, names_in
from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import LOOKALIKES, read_text

#: A mapping of YAML or JSON as it was read, such as a case or one of its sections. Nothing about
#: its values is known until it is validated.
Document = dict[str, Any]

#: The length of the longest YAML file.
MOST_YAML_CHARACTERS = 200_000
#: The most values in a YAML file, once its aliases and merge keys are written out.
MOST_YAML_VALUES = 100_000
#: The most digits of a whole number in a YAML file. A longer one is refused before it is converted.
_MOST_YAML_DIGITS = 1000
#: The largest count, such as of points or of steps. A float holds every count up to it exactly.
MOST_COUNT = 10**15
#: How far from a whole number a count may lie if it is given as a formula.
_COUNT_TOLERANCE = 1e-6
#: The largest whole number that is accepted. It is near the largest float.
_LARGEST_INTEGER = 1e308

_LARGE_FILE_ADVICE = "Put data in a file of its own."
#: The number that ends a rule of Pydantic's, as in "must be less than or equal to 0.000001".
_FINAL_NUMBER = re.compile(r"\d+(\.\d+)?$")

#: The paper's symbols, which people try as keys, in lower case and with the keys that they mean.
PAPER_SYMBOLS = {
    "m": "order",
    "lambda": "rescale",
    "λ": "rescale",
    "r": "truncation",
    "alpha": "normalization",
    "q": "charge",
    "n": "density",
    "dx": "spacing",
}

#: The parameters and the grid's sizes of the case that is being validated, for its numbers.
#: While the grid is read, those that depend on it are nan.
_parameters: ContextVar[Mapping[str, float]] = ContextVar("parameters")


@contextmanager
def using_parameters(parameters: Mapping[str, float]) -> Iterator[None]:
    """Let the numbers that are validated inside the block be formulas in these names."""
    token = _parameters.set(parameters)
    try:
        yield
    finally:
        _parameters.reset(token)


def as_number(value: Any) -> Any:
    """Turn text such as 1e4 or 2*pi*A into a number, and leave all else for Pydantic to judge.

    Raises:
        KvnError: If text is not a formula in the names of `using_parameters`.
        ValueError: If the value is a boolean, or a whole number too large for a float.
    """
    if isinstance(value, bool):
        raise ValueError(f"must be a number, but is {str(value).lower()}.")
    if isinstance(value, int) and abs(value) > _LARGEST_INTEGER:
        raise ValueError("is too large, with over 308 digits. Correct it.")
    if not isinstance(value, str):
        return value
    with suppress(ValueError):
        return float(value.translate(LOOKALIKES))
    names = _parameters.get({})
    known = {name: number for name, number in names.items() if not math.isnan(number)}
    need_grid = [name for name in names_in(value, names) if name not in known]
    if need_grid:
        raise KvnError(f"cannot use '{min(need_grid)}', which needs the grid. Write out its value.")
    return float(evaluate(value, known))


def number_or_text(value: Any) -> Any:
    """Do as `as_number`, but keep other text, for a key that takes a word or a formula in x too."""
    try:
        return as_number(value)
    except KvnError:
        return value


def as_count(value: Any) -> Any:
    """Do as `as_number`, and round a formula whose value is all but whole.

    So 1.2/0.1 is 12, though a float's rounding makes it a little less.
    """
    number = as_number(value)
    if isinstance(value, str) and math.isfinite(number):
        whole = round(number)
        if abs(number - whole) < _COUNT_TOLERANCE:
            return whole
    return number


def as_list(value: Any) -> Any:
    """Put a lone value in a list, and leave a list, a tuple or None as it is."""
    if isinstance(value, list | tuple) or value is None:
        return value
    return [value]


#: The type of a key that takes a finite number, or a formula for one.
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(as_number)]
#: The type of a key that takes a finite number above 0.
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False), BeforeValidator(as_number)]
#: The type of a key that takes a whole number from 1.
Count = Annotated[int, Field(ge=1, le=MOST_COUNT), BeforeValidator(as_count)]


class Section(BaseModel):
    """A mapping that refuses unknown keys, and suggests the nearest."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        """Refuse the first key that the section lacks."""
        if data is None:
            return {}  # a heading with all its lines commented out
        if isinstance(data, dict):
            for key, value in data.items():
                if key not in cls.model_fields:
                    hint = cls._hint_for(key, value)
                    keys = ", ".join(cls.model_fields)
                    raise ValueError(f"unknown key {key!r}. {hint}The keys here are {keys}.")
        return data

    @classmethod
    def _hint_for(cls, key: Any, value: Any) -> str:
        """Return a sentence that says what an unknown key may have been meant as, if any."""
        keys = cls.model_fields
        meanings = {symbol: name for symbol, name in PAPER_SYMBOLS.items() if name in keys}
        meanings |= {name.lower(): name for name in keys}
        near = difflib.get_close_matches(str(key).lower(), meanings, n=1)
        if near:
            return f"Did you mean '{meanings[near[0]]}'? "
        if value is None:  # YAML reads {u: max(a, b)} as having the key "b)", with no value
            return "Inside { }, put quotes around a formula or text with a comma. "
        return ""


def _plain_message(error: Mapping[str, Any]) -> str:
    """Put one of Pydantic's errors in our own words, without the key."""
    kind = error["type"]
    if kind == "value_error":  # raised by one of our validators
        return str(error["ctx"]["error"])
    if kind == "missing":
        return "is required. Add it."
    if kind == "int_from_float":
        return f"must be a valid integer, but is {error['input']}. Correct it, or use round()."
    if kind in ("model_type", "dict_type"):
        rule = "must be a mapping of keys to values"
    else:
        rule = error["msg"].replace("Input should", "must")
        rule = rule.split(", unable")[0]
        rule = _FINAL_NUMBER.sub(lambda number: f"{float(number[0]):g}", rule)
    return f"{rule}, but is {reprlib.repr(error['input'])}."


Validated = TypeVar("Validated", bound=BaseModel)


def validate(
    model: type[Validated], data: Any, context: Any = None, section: str = ""
) -> Validated:
    """Make an instance of a Pydantic model from what a user wrote.

    Args:
        model: The class to make.
        data: The keys and values, as they were read.
        context: Passed to the model's validators. For a case it is the folder that data files are
            relative to.
        section: The key that `data` is found under, for the message.

    Raises:
        KvnError: For the first thing that is wrong, with its key in front, as in "grid.points: ".
    """
    try:
        return model.model_validate(data, context=context)
    except ValidationError as failure:
        error = failure.errors()[0]
    path = (section, *error["loc"])
    key = ".".join(part for part in path if part and isinstance(part, str))  # no index of a list
    message = _plain_message(error)
    raise KvnError(f"{key}: {message}" if key else message)


class _BoundedConstructor(SafeConstructor):
    """A builder of YAML's values that first measures them.

    Aliases and merge keys can make a short file stand for a huge or circular value.
    """

    def construct_document(self, node: Any) -> Any:
        """Build the value of the top node, unless it is too large once written out."""
        nodes = [node]
        for item in nodes:  # grows as it goes
            if item.id == "mapping":
                nodes += chain.from_iterable(item.value)  # its keys and its values
            elif item.id == "sequence":
                nodes += item.value
            elif item.tag.endswith(":int") and len(item.value) > _MOST_YAML_DIGITS:
                raise KvnError(
                    f"line {item.start_mark.line + 1}: the number is too large. Correct it."
                )
            if len(nodes) > MOST_YAML_VALUES:
                raise KvnError(
                    f"holds more than {MOST_YAML_VALUES} values once its aliases and merge keys "
                    f"are written out. Nest fewer of them. {_LARGE_FILE_ADVICE}"
                )
        return super().construct_document(node)


def read_yaml(path: Path) -> Any:
    """Return what a file of YAML 1.2 holds. There 1e4 is a number, and a repeated key an error.

    Raises:
        KvnError: If the file cannot be read, is too large, or is not YAML. The message lacks the
            file's name, which the caller adds with `located`.
    """
    most_bytes = 4 * MOST_YAML_CHARACTERS  # no encoding takes more than 4 bytes for a character
    text = read_text(path, most_bytes, _LARGE_FILE_ADVICE)
    text = text.replace("\xa0", " ")  # YAML does not take a no-break space for a space
    if len(text) > MOST_YAML_CHARACTERS:
        raise KvnError(f"is over {MOST_YAML_CHARACTERS} characters. {_LARGE_FILE_ADVICE}")
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _BoundedConstructor
    try:
        return yaml.load(text)
    except KvnError:  # a ValueError, which the last clause must not reword
        raise
    except DuplicateKeyError as error:
        problem = str(error.problem).split(" with value")[0].removeprefix("found ")
        raise KvnError(f"line {error.problem_mark.line + 1}: {problem}. Keep one.") from None
    except (YAMLError, RecursionError, ValueError, TypeError) as error:
        mark = getattr(error, "problem_mark", None)
        line = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        raise KvnError(
            f"{line}not valid YAML ({problem}). Indent with spaces, and put quotes around text "
            "or a formula that has a colon, a comma or a leading symbol."
        ) from None
