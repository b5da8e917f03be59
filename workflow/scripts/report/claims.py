"""The ledger: claims from config/claims.yaml, judged against the measured facts."""

import re
from pathlib import Path
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from kvn_plasma.case.validation import Section, read_yaml, validate
from kvn_plasma.errors import KvnError, located
from scripts.report.criteria import Facts, Test, decide, lookup
from scripts.tables.formatting import format_value

VERDICTS = ("reproduced", "reproduced with other settings", "not reproduced", "undecided")
Weight = Literal["headline", "supporting", "bookkeeping"]
WEIGHTS = get_args(Weight)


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
