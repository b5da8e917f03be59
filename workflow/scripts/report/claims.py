"""The ledger: the claims of config/claims.yaml, judged against the measured facts.

config/README.md explains the keys of a claim, and the verdicts.
"""

import re
from pathlib import Path
from typing import Literal, Self, TypedDict, get_args

from pydantic import Field, model_validator

from kvn_plasma.case.validation import Section, read_yaml, validate
from kvn_plasma.errors import KvnError, located
from scripts.analysis.facts import Facts
from scripts.report.criteria import Test, all_hold, fact_named
from scripts.tables.formatting import format_value

REPRODUCED = "reproduced"
REPRODUCED_OTHERWISE = "reproduced with other settings"
NOT_REPRODUCED = "not reproduced"
UNDECIDED = "undecided"
VERDICTS = (REPRODUCED, REPRODUCED_OTHERWISE, NOT_REPRODUCED, UNDECIDED)

#: How much a claim matters, with the weightiest first.
Weight = Literal["headline", "supporting", "bookkeeping"]
WEIGHTS = get_args(Weight)

#: A fact's name in braces, such as "{case_b.m4_reencode.qsvt.readouts}".
_CITED_FACT = re.compile(r"\{(.+?)\}")


class LedgerRow(TypedDict):
    """A judged claim, as a row of the table `claims`. Cells without a comment are the claim's."""

    id: str
    #: The statement, with its place in the paper.
    claim: str
    paper: str
    #: The value of each test's measure.
    measured: str
    #: One of `VERDICTS`.
    verdict: str
    evidence: str
    weight: str
    criterion: str
    revision: str


def _with_values(text: str, facts: Facts) -> str:
    """Replace each {fact} in a `text` by its value."""
    return _CITED_FACT.sub(lambda match: format_value(fact_named(facts, match[1])), text)


class Claim(Section):
    """One thing that the paper says, with the tests that it is judged by."""

    id: str
    weight: Weight = "supporting"
    #: Its place in the paper.
    where: str
    #: The statement in our words.
    claim: str
    #: The paper's own value or words.
    paper: str
    #: The tests as a sentence, which may cite a {fact}. Without it, one is made from the tests.
    criterion: str = ""
    #: Whether a fair test exists. If not, `criterion` says why, and `tests` only name what to show.
    testable: bool = True
    #: The tests with the settings of the paper's text.
    tests: list[Test] = Field(min_length=1)
    #: Tests with other settings, which count only if `tests` fail.
    otherwise: list[Test] = Field(default_factory=list)
    #: A sentence, which may cite a {fact}.
    evidence: str
    #: What the authors' revision of the paper changes.
    revision: str = "No change known."

    @model_validator(mode="after")
    def _one_comparison(self) -> Self:
        """Require one limit in each test, or none if the claim is not testable."""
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
        """Return the one of `VERDICTS` that the `facts` give the claim.

        Raises:
            KvnError: If a test names a fact that is missing, or is text.
        """
        if not self.testable:
            return UNDECIDED
        holds = all_hold(self.tests, facts)
        if holds is None:
            return UNDECIDED
        if holds:
            return REPRODUCED
        if not self.otherwise:
            return NOT_REPRODUCED

        holds_otherwise = all_hold(self.otherwise, facts)
        if holds_otherwise is None:
            return UNDECIDED
        return REPRODUCED_OTHERWISE if holds_otherwise else NOT_REPRODUCED

    def judge(self, facts: Facts) -> LedgerRow:
        """Make the claim's row of the ledger from the `facts`.

        Raises:
            KvnError: If the claim names a fact that is missing, or compares one that is text.
        """
        with located(self.id):
            verdict = self.verdict(facts)
            shown_tests = self.tests if verdict == REPRODUCED else self.tests + self.otherwise
            criterion = _with_values(self.criterion, facts)
            if not criterion:
                criterion = "; ".join(test.criterion(facts) for test in self.tests)
            return LedgerRow(
                id=self.id,
                claim=f"{self.claim} ({self.where})",
                paper=self.paper,
                measured="; ".join(test.measured(facts) for test in shown_tests),
                verdict=verdict,
                evidence=_with_values(self.evidence, facts),
                weight=self.weight,
                criterion=criterion,
                revision=self.revision,
            )


def load_claims(path: Path) -> list[Claim]:
    """Read and check the claims in the file at `path`, and return them with the weightiest first.

    Raises:
        KvnError: If the file cannot be read, a claim is wrong, or two have the same id.
    """
    claims: dict[str, Claim] = {}
    with located(path):
        entries = read_yaml(path)
        if not isinstance(entries, list) or not entries:
            raise KvnError("must be a list of claims. config/README.md gives their keys.")
        for number, entry in enumerate(entries, start=1):
            with located(f"claim {number}"):
                claim = validate(Claim, entry)
                if claim.id in claims:
                    raise KvnError(f"id: '{claim.id}' is used twice. Rename one.")
            claims[claim.id] = claim
    return sorted(claims.values(), key=lambda claim: WEIGHTS.index(claim.weight))


def _verdict_counts(prefix: str, rows: list[LedgerRow]) -> dict[str, int]:
    """Count the `rows` of each verdict as the fact PREFIX.VERDICT, and all as PREFIX.all."""
    verdicts = [row["verdict"] for row in rows]
    counts = {f"{prefix}.{verdict}": verdicts.count(verdict) for verdict in VERDICTS}
    counts[f"{prefix}.all"] = len(rows)
    return counts


def ledger_facts(rows: list[LedgerRow]) -> dict[str, int | str]:
    """Turn the ledger's `rows` into facts that the report can cite.

    Returns:
        Each claim's `verdict.ID` and `quoted.ID`, and the counts of the verdicts, by weight under
        `claims.WEIGHT` and in all under `claims`.
    """
    facts: dict[str, int | str] = {f"verdict.{row['id']}": row["verdict"] for row in rows}
    facts |= {f"quoted.{row['id']}": row["paper"] for row in rows}
    for weight in WEIGHTS:
        of_weight = [row for row in rows if row["weight"] == weight]
        facts |= _verdict_counts(f"claims.{weight}", of_weight)
    facts |= _verdict_counts("claims", rows)
    return facts
