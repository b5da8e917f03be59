"""The tests of a claim."""

import difflib
from collections.abc import Mapping
from fnmatch import filter as matching
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from kvn_plasma.case.validation import Number, Section, as_list
from kvn_plasma.errors import KvnError
from scripts.tables.formatting import format_value

Facts = Mapping[str, Any]
#: A number or a fact, or a list of those that could be chosen with equal right.
Choices = Annotated[list[Number | str], BeforeValidator(as_list), Field(min_length=1)]


def lookup(facts: Facts, name: str | float) -> Any:
    """A fact by its name; a number stands for itself."""
    if not isinstance(name, str):
        return name
    if name not in facts:
        near = difflib.get_close_matches(name, facts, n=1, cutoff=0)
        raise KvnError(f"nothing measures '{name}'. The nearest fact is '{near[0]}'.")
    return facts[name]


def values(facts: Facts, choices: list[float | str]) -> list[Any]:
    """A name with a * stands for every fact that it matches."""
    found = []
    for choice in choices:
        names: list[Any] = matching(facts, str(choice)) if "*" in str(choice) else []
        found += [lookup(facts, name) for name in names or [choice]]
        if any(isinstance(value, str) for value in found):
            raise KvnError(f"'{choice}' is text, so it cannot be compared. Name a number.")
    return found


def span(numbers: list[Any]) -> str:
    return " to ".join(dict.fromkeys(format_value(pick(numbers)) for pick in (min, max)))


class Test(Section):
    name: str = ""
    measure: Choices
    equals: Choices | None = None
    at_most: Choices | None = None
    at_least: Choices | None = None
    tolerance: Choices = Field(default=[0.0])

    @property
    def comparisons(self) -> dict[str, list[float | str]]:
        given = {"equals": self.equals, "is at most": self.at_most, "is at least": self.at_least}
        return {words: limits for words, limits in given.items() if limits is not None}

    def outcomes(self, facts: Facts) -> set[bool]:
        """Whether it holds, under each choice of measure, limit and tolerance."""
        ((words, limits),) = self.comparisons.items()
        return {
            bool(words == "is at most" or value >= limit - slack)
            and bool(words == "is at least" or value <= limit + slack)
            for value in values(facts, self.measure)
            for limit in values(facts, limits)
            for slack in values(facts, self.tolerance)
        }

    @property
    def quantity(self) -> str:
        return self.name or ", ".join(map(str, self.measure))

    def measured(self, facts: Facts) -> str:
        return f"{self.quantity}: {span(values(facts, self.measure))}"

    def rule(self, facts: Facts) -> str:
        ((words, limits),) = self.comparisons.items()
        slack = values(facts, self.tolerance)
        within = f" within {span(slack)}" if any(slack) else ""
        return f"{self.quantity} {words} {span(values(facts, limits))}{within}"


def decide(tests: list[Test], facts: Facts) -> bool | None:
    """Whether all the tests hold, or None if that depends on a choice."""
    outcomes = [test.outcomes(facts) for test in tests]
    if {False} in outcomes:
        return False
    return None if {False, True} in outcomes else True
