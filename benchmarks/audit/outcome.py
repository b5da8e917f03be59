"""What the audit found, for one problem and for all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Any, NamedTuple

#: The error that `tune` is asked for, and its allowance.
TARGET, SECONDS = 0.01, 20

FALSE_ASSURANCE = "false assurance"
DISAGREEMENT = "disagreement"
CRASH = "crash"
HANG = "hang"
#: `tune` took over twice its allowance.
OVERRUN = "overrun"
#: A problem that an order up to 3 can solve, which got no certificate with a price.
UNTUNED = "untuned"
KINDS = (FALSE_ASSURANCE, DISAGREEMENT, CRASH, HANG, OVERRUN, UNTUNED)


class Finding(NamedTuple):
    """One fault: which of `KINDS` it is, and what was seen."""

    kind: str
    message: str


@dataclass
class Outcome:
    """The record of one problem, which each check adds to."""

    seed: int
    index: int
    tags: tuple[str, ...] = ()
    #: The lowest order that can solve it, if one up to 3 can.
    order: int | None = None
    #: What `tune_case` returned, less its trials, and its CPU time.
    tuning: dict[str, Any] | None = None
    tune_seconds: float | None = None
    #: The stated and the real errors, and the solver's uncertainty.
    errors: dict[str, float] = field(default_factory=dict)
    #: What happened that is no fault, such as a refusal, each with any reason.
    notes: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    #: The time that each check took.
    seconds: dict[str, float] = field(default_factory=dict)

    def report(self, kind: str, message: str) -> None:
        """Add a finding."""
        self.findings.append(Finding(kind, message))

    def has(self, kind: str) -> bool:
        """Whether there is a finding of this kind."""
        return any(finding.kind == kind for finding in self.findings)

    @property
    def tuned(self) -> bool:
        """Whether `tune` met the target, with a price."""
        return bool(self.tuning and self.tuning["met"] and self.tuning["end_to_end"])

    def line(self) -> str:
        """The findings on one line."""
        findings = " | ".join(f"{kind}: {message}" for kind, message in self.findings)
        return f"{self.index} ({', '.join(self.tags)}) {findings}"


def summary(outcomes: Sequence[Outcome]) -> list[str]:
    """The counts of a whole audit, a line each."""
    lines = [f"{len(outcomes)} problems"]
    for kind in KINDS:
        indices = sorted(outcome.index for outcome in outcomes if outcome.has(kind))
        lines.append(f"{kind}: {len(indices)} {indices or ''}".rstrip())
    solvable = [outcome for outcome in outcomes if outcome.order]
    if solvable:
        tuned = sum(outcome.tuned for outcome in solvable)
        share = tuned / len(solvable)
        lines.append(f"tuned: {tuned} of the {len(solvable)} solvable up to order 3, {share:.1%}")
    times = [outcome.tune_seconds for outcome in outcomes if outcome.tune_seconds is not None]
    if times:
        lines.append(
            f"tune's CPU time, of an allowance of {SECONDS} s: median {median(times):.1f} s, "
            f"longest {max(times):.1f} s"
        )
    notes = Counter(note for outcome in outcomes for note in outcome.notes)
    return lines + [f"{note}: {count}" for note, count in sorted(notes.items())]
