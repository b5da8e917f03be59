"""Checks the names of a case's `parameters`, and works out their values."""

import keyword
import math
import re
import reprlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from kvn_plasma.case.formula import CONSTANTS, FUNCTIONS, evaluate, names_in
from kvn_plasma.case.grammar import NAME
from kvn_plasma.case.validation import Document
from kvn_plasma.errors import KvnError, located

#: The most parameters that a case may have.
MOST_PARAMETERS = 100

#: The names of the grid's periods and of its numbers of points.
_GRID_SIZES = ("Lx", "Ly", "Lz", "Nx", "Ny", "Nz")
#: The words that some keys take in place of a number.
_SETTING_WORDS = ("auto", "frobenius", "spectral")
#: The names that a parameter cannot have. `round` is free, since stored cases may have it.
_BUILT_IN = {
    *CONSTANTS,
    *(FUNCTIONS.keys() - {"round"}),
    *keyword.kwlist,
    *("x", "y", "z"),
    *_GRID_SIZES,
    *_SETTING_WORDS,
}
#: The words that Python reads as a float, in any letter case.
_FLOAT_WORDS = ("nan", "inf", "infinity")
#: An e that is raised to anything but a whole number, as in e^(-x^2). It is surely Euler's.
_EXPONENTIAL_BASE = re.compile(r"\be(?=\s*(\^|\*\*)\s*+(?!\d+(?![\d.])))")


def check_parameter_names(parameters: Any) -> None:
    """Raise `KvnError` unless `parameters` is a mapping from names that are valid and free."""
    if not isinstance(parameters, dict) or len(parameters) > MOST_PARAMETERS:
        raise KvnError(
            f"parameters: must map at most {MOST_PARAMETERS} names to numbers, as {{A: 0.1}} does."
        )
    for name in parameters:
        if not isinstance(name, str) or not NAME.fullmatch(name):
            raise KvnError(
                f"parameters: the name {name!r} must be a letter and then letters, digits or _, "
                "with no π. Rename it."
            )
        if name in _BUILT_IN or name.lower() in _FLOAT_WORDS:
            raise KvnError(f"parameters: the name '{name}' is built in. Rename it, as '{name}0'.")


def _mentioned(value: Any, names: Collection[str]) -> set[str]:
    """Return those of the names that any formula in a value uses, however deeply it is nested."""
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return set().union(*(_mentioned(part, names) for part in parts))
    if isinstance(value, str):
        with suppress(KvnError):  # not all text is a formula
            return names_in(value, names)
    return set()


def _without_exponentials(value: Any) -> Any:
    """Return a formula, or a list of them, with 2 for each e that is the base of an exponential.

    The result is never evaluated. It is only searched for any e that remains, and so is ambiguous.
    """
    if isinstance(value, list):
        return [_without_exponentials(part) for part in value]
    if isinstance(value, str):
        return _EXPONENTIAL_BASE.sub("2", value)
    return value


def refuse_ambiguous_e(case: Document) -> None:
    """Refuse an e outside `equations` that could be Euler's number or a field of that name.

    Args:
        case: The keys of a case that has `equations`.

    Raises:
        KvnError: If the case has a field e, and another formula uses e other than as in e^(-x^2).
    """
    if not isinstance(case["equations"], dict) or "e" not in case["equations"]:
        return
    for section in ("parameters", "grid", "initial", "time", "kvn", "qsvt", "observable"):
        entries = case.get(section)
        if not isinstance(entries, dict):
            continue
        for key, value in entries.items():
            is_field_name = section == "observable" and key == "field"
            is_data_file = isinstance(value, dict)
            if is_field_name or is_data_file:
                continue
            if _mentioned(_without_exponentials(value), ["e"]):
                raise KvnError(
                    f"{section}.{key}: 'e' is a field of this case, so only 'equations' may use "
                    "it. Write exp(1) for Euler's number, or rename the field."
                )


def used_parameters(case: Document) -> set[str]:
    """Return the parameters that a case's formulas and numbers use, directly or through others."""
    parameters = case.get("parameters") or {}
    ignored = ("parameters", "title", "description", "runs", "scan")
    sections = [section for key, section in case.items() if key not in ignored]
    used = _mentioned(sections, parameters)
    while True:
        definitions = [parameters[name] for name in used]
        further = _mentioned(definitions, parameters) - used
        if not further:
            return used
        used |= further


def _finite_number(value: Any, known: Mapping[str, float]) -> float:
    """Return the value of one parameter, which is a number or a formula in the `known` names."""
    number = math.nan
    if isinstance(value, str):
        number = float(evaluate(value, known))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        with suppress(OverflowError):
            number = float(value)
    if not math.isfinite(number):
        raise KvnError(f"must be a finite number, but is {reprlib.repr(value)}. Correct it.")
    return number


def parameter_values(
    parameters: Document, grid_sizes: Mapping[str, float] | None
) -> dict[str, float]:
    """Work out the parameters, each of which may use the others, in any order.

    >>> parameter_values({"omega": "2*k", "k": "1/Lx"}, {"Lx": 4.0})
    {'omega': 0.5, 'k': 0.25}

    Args:
        parameters: A number or a formula for each name.
        grid_sizes: Lx, Nx and so on, or None while the grid is still to be read.

    Returns:
        The value of each parameter. Without `grid_sizes`, the sizes are in it too, and they and the
        parameters that need them are nan.

    Raises:
        KvnError: If a value is not finite, or if parameters are defined in a circle.
    """
    known = {**CONSTANTS, **(grid_sizes or {})}
    waiting = set(parameters)
    if grid_sizes is None:
        waiting.update(_GRID_SIZES)
    needs = {name: _mentioned(value, waiting) for name, value in parameters.items()}
    while True:
        ready = [name for name in parameters if name in waiting and waiting.isdisjoint(needs[name])]
        if not ready:
            break
        for name in ready:
            with located(f"parameters.{name}"):
                known[name] = _finite_number(parameters[name], known)
        waiting -= set(ready)
    if grid_sizes is not None and waiting:
        circle = ", ".join(name for name in parameters if name in waiting)
        raise KvnError(f"parameters: {circle} are defined in a circle. Give one a number.")
    return {name: known.get(name, math.nan) for name in (*parameters, *waiting)}
