"""Gather every number under one name each, judge the claims, and assemble the tables."""

from typing import Any

from kvn_plasma.errors import located
from scripts.job import Job, run_script
from scripts.report.claims import ledger_facts, load_claims
from scripts.tables.columns import error_rows, parameter_rows


def main(job: Job) -> None:
    facts: dict[str, Any] = {}
    tables: dict[str, list[dict[str, Any]]] = {"parameters": [], "errors": [], "engines": []}
    for case, summary in job.summaries().items():
        for row in summary["rows"]:
            facts |= {f"{case}.{row['run']}.{row['method']}.{k}": v for k, v in row.items()}
        tables["parameters"] += [{"case": case, **row} for row in parameter_rows(summary["rows"])]
        tables["errors"] += [{"case": case, **row} for row in error_rows(summary["rows"])]
        rows = summary["engines"]
        tables["engines"] += [{"case": case, **row} for row in rows]
        facts |= {f"engines.{case}.{r['run']}.{k}": v for r in rows for k, v in r.items()}
    facts["engines.difference"] = max(row["difference"] for row in tables["engines"])
    for study in map(job.study, job.input.studies):
        facts |= study["facts"]
        tables |= study.get("tables", {})

    claims = load_claims(job.input.claims)
    with located(job.input.claims):
        tables["claims"] = [claim.judge(facts) for claim in claims]
    job.write({"facts": facts | ledger_facts(tables["claims"]), "tables": tables})


if __name__ == "__main__":
    run_script(main, globals())
