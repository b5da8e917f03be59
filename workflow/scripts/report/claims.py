"""The ledger: claims from config/claims.yaml, judged against the measured facts."""

import difflib
import re
from collections.abc import Mapping
from fnmatch import filter as matching
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from kvn_plasma.case.validation import Number, Section, as_list, read_yaml, validate
from kvn_plasma.errors import KvnError, located
from scripts.tables.files import format_value

VERDICTS = ("reproduced", "reproduced with other settings", "not reproduced", "undecided")
Weight = Literal["headline", "supporting", "bookkeeping"]
WEIGHTS = get_args(Weight)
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


class Claim(Section):
    id: str
    weight: Weight = "supporting"
    where: str
    claim: str
    paper: str
    criterion: str = ""
    testable: bool = True
    tests: list[Test] = Field(min_length=1)
    otherwise: list[Test] = Field(default_factory=list)
    evidence: str
    revision: str = "No change known."

    @model_validator(mode="after")
    def _one_comparison(self) -> Self:
        counts = {len(test.comparisons) for test in (*self.tests, *self.otherwise)}
        if self.testable and counts != {1}:
            raise ValueError("give each test exactly one of 'equals', 'at_most' and 'at_least'.")
        if not self.testable and (counts != {0} or not self.criterion):
            raise ValueError(
                "with 'testable: false', say why in 'criterion', and give each test only "
                "a 'measure' and a 'name'."
            )
        return self

    def verdict(self, facts: Facts) -> str:
        holds = decide(self.tests, facts) if self.testable else None
        if holds:
            return VERDICTS[0]
        if holds is False and self.otherwise:
            holds = decide(self.otherwise, facts)
        return VERDICTS[{True: 1, False: 2, None: 3}[holds]]

    def judge(self, facts: Facts) -> dict[str, str]:
        def filled(text: str) -> str:
            return re.sub(r"\{(.+?)\}", lambda m: format_value(lookup(facts, m[1])), text)

        with located(self.id):
            verdict = self.verdict(facts)
            shown = self.tests + ([] if verdict == VERDICTS[0] else self.otherwise)
            criterion = filled(self.criterion) or "; ".join(t.rule(facts) for t in self.tests)
            return {
                "id": self.id,
                "claim": f"{self.claim} ({self.where})",
                "paper": self.paper,
                "measured": "; ".join(test.measured(facts) for test in shown),
                "verdict": verdict,
                "evidence": filled(self.evidence),
                "weight": self.weight,
                "criterion": criterion,
                "revision": self.revision,
            }


def load_claims(path: Path) -> list[Claim]:
    """The weightiest first."""
    claims: dict[str, Claim] = {}
    with located(path):
        entries = read_yaml(path)
        if not isinstance(entries, list) or not entries:
            raise KvnError("must be a list of claims. config/README.md gives their keys.")
        for number, entry in enumerate(entries, start=1):
            with located(f"claim {number}"):
                claim = validate(Claim, entry)
                if claims.setdefault(claim.id, claim) is not claim:
                    raise KvnError(f"id: '{claim.id}' is used twice. Rename one.")
    return sorted(claims.values(), key=lambda claim: WEIGHTS.index(claim.weight))


def ledger_facts(rows: list[dict[str, str]]) -> dict[str, int | str]:
    """Each row's verdict and quotation, and the verdicts counted, in all and by weight."""
    facts: dict[str, int | str] = {f"verdict.{row['id']}": row["verdict"] for row in rows}
    facts |= {f"quoted.{row['id']}": row["paper"] for row in rows}
    groups = {f"claims.{w}": [row for row in rows if row["weight"] == w] for w in WEIGHTS}
    for prefix, group in (groups | {"claims": rows}).items():
        verdicts = [row["verdict"] for row in group]
        facts |= {f"{prefix}.{verdict}": verdicts.count(verdict) for verdict in VERDICTS}
        facts[f"{prefix}.all"] = len(group)
    return facts
