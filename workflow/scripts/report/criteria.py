"""The tests that a claim is judged by, each of which compares facts with limits.

A limit that the paper does not give is a choice of ours, and no verdict may rest on it. So a test
may list several choices, and is tried with every combination of them. See config/README.md.
"""

import difflib
import fnmatch
from itertools import product
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from kvn_plasma.case.validation import Number, Section, as_list
from kvn_plasma.errors import KvnError
from scripts.analysis.facts import Facts
from scripts.tables.formatting import format_value

#: A number or the name of a fact, or a list of those that could be chosen with equal right.
Choices = Annotated[list[Number | str], BeforeValidator(as_list), Field(min_length=1)]

#: The three comparisons, in the words that the ledger has for them.
EQUALS = "equals"
AT_MOST = "is at most"
AT_LEAST = "is at least"


def fact_named(facts: Facts, name: str) -> Any:
    """Return the one of the `facts` that has this `name`.

    Raises:
        KvnError: If there is none. The message gives the nearest name.
    """
    if name not in facts:
        near = difflib.get_close_matches(name, facts, n=1, cutoff=0)
        raise KvnError(f"nothing measures '{name}'. The nearest fact is '{near[0]}'.")
    return facts[name]


def _numbers_named(facts: Facts, pattern: str) -> list[float]:
    """Return the fact of a name, or every fact that a name with a * matches."""
    matches = fnmatch.filter(facts, pattern) if "*" in pattern else []
    found = [fact_named(facts, name) for name in matches or [pattern]]
    if any(isinstance(value, str) for value in found):
        raise KvnError(f"'{pattern}' is text, so it cannot be compared. Name a number.")
    if None in found:
        raise KvnError(f"'{pattern}' has no value, so it cannot be compared. Name a number.")
    return found


def _numbers(facts: Facts, choices: list[float | str]) -> list[float]:
    """Return all numbers that some `choices` stand for."""
    numbers = []
    for choice in choices:
        if isinstance(choice, str):
            numbers += _numbers_named(facts, choice)
        else:
            numbers.append(choice)
    return numbers


def _range_text(numbers: list[float]) -> str:
    """Write the range of some `numbers` as "1 to 2", or as one number if its ends look the same."""
    least = format_value(min(numbers))
    largest = format_value(max(numbers))
    return least if least == largest else f"{least} to {largest}"


def _holds(value: float, comparison: str, limit: float, tolerance: float) -> bool:
    """Tell whether a `value` passes one comparison. NaN passes none."""
    high_enough = bool(value >= limit - tolerance)
    low_enough = bool(value <= limit + tolerance)
    if comparison == AT_MOST:
        return low_enough
    if comparison == AT_LEAST:
        return high_enough
    return high_enough and low_enough


class Test(Section):
    """One comparison of a measure with a limit, as claims.yaml writes it."""

    #: What the ledger calls the measure. By default that is the names of its facts.
    name: str = ""
    measure: Choices
    #: The limit is one of these three. The tests of a claim that is not testable have none.
    equals: Choices | None = None
    at_most: Choices | None = None
    at_least: Choices | None = None
    #: How far the measure may be on the wrong side of the limit.
    tolerance: Choices = Field(default=[0.0])

    @property
    def comparisons(self) -> dict[str, list[float | str]]:
        """The limits that are given, by the words of their comparison."""
        limits = {EQUALS: self.equals, AT_MOST: self.at_most, AT_LEAST: self.at_least}
        return {words: choices for words, choices in limits.items() if choices is not None}

    @property
    def quantity(self) -> str:
        """The name of the measure in the ledger."""
        return self.name or ", ".join(str(choice) for choice in self.measure)

    def _comparison(self) -> str:
        (words,) = self.comparisons
        return words

    def outcomes(self, facts: Facts) -> set[bool]:
        """Return whether the test holds, under each choice of measure, limit and tolerance."""
        comparison = self._comparison()
        values = _numbers(facts, self.measure)
        limits = _numbers(facts, self.comparisons[comparison])
        tolerances = _numbers(facts, self.tolerance)
        return {
            _holds(value, comparison, limit, tolerance)
            for value, limit, tolerance in product(values, limits, tolerances)
        }

    def measured(self, facts: Facts) -> str:
        """Say what was measured, as in "rate: 0.13 to 0.21"."""
        return f"{self.quantity}: {_range_text(_numbers(facts, self.measure))}"

    def criterion(self, facts: Facts) -> str:
        """Say what the test asks for, as in "rate equals 0.2 within 0.1"."""
        comparison = self._comparison()
        tolerances = _numbers(facts, self.tolerance)
        limits = _numbers(facts, self.comparisons[comparison])
        within = f" within {_range_text(tolerances)}" if any(tolerances) else ""
        return f"{self.quantity} {comparison} {_range_text(limits)}{within}"


def all_hold(tests: list[Test], facts: Facts) -> bool | None:
    """Tell whether all `tests` hold on the `facts`.

    Returns:
        False if one fails under every choice. Otherwise None if one depends on a choice, and True
        if none does.

    Raises:
        KvnError: If a test names a fact that is missing, or is text.
    """
    outcomes = [test.outcomes(facts) for test in tests]
    if {False} in outcomes:
        return False
    if {False, True} in outcomes:
        return None
    return True
