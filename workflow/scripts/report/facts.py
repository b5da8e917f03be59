"""Gathers every number under one name each, judges the claims, and assembles the tables."""

from kvn_plasma.errors import located
from scripts.analysis.facts import Facts, prefixed
from scripts.job import Job, run_script
from scripts.report.claims import ledger_facts, load_claims
from scripts.tables.columns import Row, error_rows, parameter_rows
from scripts.tables.summaries import Summary


def _case_facts(case: str, summary: Summary) -> Facts:
    """Name a case's numbers: CASE.RUN.METHOD.KEY, and engines.CASE.RUN.KEY for its checks."""
    facts: Facts = {}
    for row in summary["rows"]:
        facts |= prefixed(f"{case}.{row['run']}.{row['method']}", row)
    for row in summary["engines"]:
        facts |= prefixed(f"engines.{case}.{row['run']}", row)
    return facts


def _with_case(case: str, rows: list[Row]) -> list[Row]:
    return [{"case": case, **row} for row in rows]


def _case_tables(summaries: dict[str, Summary]) -> dict[str, list[Row]]:
    """Assemble the tables that have rows from every case."""
    tables: dict[str, list[Row]] = {"parameters": [], "errors": [], "engines": []}
    for case, summary in summaries.items():
        tables["parameters"] += _with_case(case, parameter_rows(summary["rows"]))
        tables["errors"] += _with_case(case, error_rows(summary["rows"]))
        tables["engines"] += _with_case(case, summary["engines"])
    return tables


def main(job: Job) -> None:
    """Write `facts` and `tables`, each by name, to the output `json`.

    The inputs are the `summaries` of the paper's cases, the `studies`, and the file of `claims`.
    """
    summaries = job.summaries()
    tables = _case_tables(summaries)
    facts: Facts = {}
    for case, summary in summaries.items():
        facts |= _case_facts(case, summary)
    facts["engines.difference"] = max(row["difference"] for row in tables["engines"])
    for name in job.input.studies:
        study = job.study(name)
        facts |= study["facts"]
        tables |= study.get("tables", {})

    claims = load_claims(job.input.claims)
    with located(job.input.claims):
        ledger = [claim.judge(facts) for claim in claims]
    job.write({"facts": facts | ledger_facts(ledger), "tables": {**tables, "claims": ledger}})


if __name__ == "__main__":
    run_script(main, globals())
