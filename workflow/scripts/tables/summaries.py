"""The forms of the JSON files that a case's tables and its report are made from."""

from typing import NotRequired, TypedDict

from scripts.tables.columns import Row

#: Prices and remedies take seconds each, so a case gets them for at most this many runs.
MOST_DETAILED_RUNS = 6


class Summary(TypedDict):
    """All the numbers of a case's runs.

    The rule `summarise` writes it to analysis/runs/CASE.json. The rule `case_budget` adds the
    error budgets, and writes it again to analysis/cases/CASE/budget.json.
    """

    title: str
    description: str
    #: The runs' warnings, each after the names of its runs unless all have it.
    warnings: list[str]
    #: The names of the fields and the vectors that each have an error of their own.
    groups: list[str]
    #: By run, the value of each key that the case scans.
    scanned: dict[str, Row]
    #: A row for each engine check: its `run`, and the fields of an `EngineComparison`.
    engines: list[Row]
    #: A row for each run and method, with the cells `run` and `method`.
    rows: list[Row]
    #: What would lessen the errors, in the form of the warnings. Only `case_budget` adds it.
    remedies: NotRequired[list[str]]


class Prices(TypedDict):
    """What a case would cost on a quantum computer, as in analysis/cases/CASE/price.json."""

    #: The readout's error that is priced.
    error: float
    #: A row for each priced run that has a circuit.
    rows: list[Row]
    #: Sentences that go under the table.
    notes: list[str]
