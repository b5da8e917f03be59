"""A case's `parameters`, as numbers."""

import keyword
import math
import re
import reprlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from kvn_plasma.case.formula import CONSTANTS, FUNCTIONS, evaluate, names_in
from kvn_plasma.case.grammar import NAME
from kvn_plasma.errors import KvnError, located

MOST_PARAMETERS = 100
_SIZES = [prefix + axis for prefix in "LN" for axis in "xyz"]
_TAKEN = {*CONSTANTS, *FUNCTIONS, *keyword.kwlist, *"xyz", *_SIZES, "auto", "frobenius", "spectral"}
_TAKEN.remove("round")  # a name that stored cases may have
#: An e that is raised to anything but a whole number, as in e^(-x^2), is surely Euler's.
_EXPONENTIAL = re.compile(r"\be(?=\s*(\^|\*\*)\s*+(?!\d+(?![\d.])))")


def check_names(given: Any) -> None:
    if not isinstance(given, dict) or len(given) > MOST_PARAMETERS:
        raise KvnError(
            f"parameters: must map at most {MOST_PARAMETERS} names to numbers, as {{A: 0.1}} does."
        )
    for name in given:
        if not isinstance(name, str) or not NAME.fullmatch(name):
            raise KvnError(
                f"parameters: the name {name!r} must be a letter and then letters, digits or _, "
                "with no π. Rename it."
            )
        if name in _TAKEN or name.lower() in ("nan", "inf", "infinity"):
            raise KvnError(f"parameters: the name '{name}' is built in. Rename it, as '{name}0'.")


def _mentioned(data: Any, names: Collection[str]) -> set[str]:
    if isinstance(data, dict | list):
        parts = data.values() if isinstance(data, dict) else data
        return set().union(*(_mentioned(part, names) for part in parts))
    with suppress(KvnError):  # not all text is a formula
        return names_in(data, names) if isinstance(data, str) else set()
    return set()


def _without_exponentials(value: Any) -> Any:
    """A formula, or a list of them, with 2 for each e that is the base of an exponential."""
    if isinstance(value, list):
        return [*map(_without_exponentials, value)]
    return _EXPONENTIAL.sub("2", value) if isinstance(value, str) else value


def require_unhidden(case: Mapping[str, Any]) -> None:
    """Refuse an e that could be taken for a field of that name, outside `equations`."""
    if not isinstance(case["equations"], dict) or "e" not in case["equations"]:
        return
    for section in ("parameters", "grid", "initial", "time", "kvn", "qsvt", "observable"):
        entries = case.get(section)
        for key, value in entries.items() if isinstance(entries, dict) else ():
            # Neither a field's name nor a data file is a formula.
            is_name = (section, key) == ("observable", "field") or isinstance(value, dict)
            if not is_name and _mentioned(_without_exponentials(value), ["e"]):
                raise KvnError(
                    f"{section}.{key}: 'e' is a field of this case, so only 'equations' may use "
                    "it. Write exp(1) for Euler's number, or rename the field."
                )


def used(case: Mapping[str, Any]) -> set[str]:
    """The parameters that a case's formulas and numbers use, directly or through others."""
    given = case.get("parameters") or {}
    aside = ("parameters", "title", "description", "runs", "scan")
    found = _mentioned([part for key, part in case.items() if key not in aside], given)
    while more := _mentioned([given[name] for name in found], given) - found:
        found |= more
    return found


def _number(value: Any, known: Mapping[str, float]) -> float:
    number = math.nan
    if isinstance(value, str):
        number = float(evaluate(value, known))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        with suppress(OverflowError):
            number = float(value)
    if not math.isfinite(number):
        raise KvnError(f"must be a finite number, but is {reprlib.repr(value)}. Correct it.")
    return number


def computed(given: Mapping[str, Any], names: Mapping[str, float] | None) -> dict[str, float]:
    """Each may use the others, in any order, and the grid's `names`.

    Without `names`, the grid's sizes and the parameters that need them are nan.
    """
    known = {**CONSTANTS, **(names or {})}
    waiting = {*given, *(_SIZES if names is None else ())}
    needs = {name: _mentioned(value, waiting) for name, value in given.items()}
    while ready := [name for name in given if name in waiting and not needs[name] & waiting]:
        for name in ready:
            with located(f"parameters.{name}"):
                known[name] = _number(given[name], known)
        waiting -= set(ready)
    if names is not None and waiting:
        circle = ", ".join(name for name in given if name in waiting)
        raise KvnError(f"parameters: {circle} are defined in a circle. Give one a number.")
    return {name: known.get(name, math.nan) for name in (*given, *waiting)}
