# The report's numbers and tables. One table is the ledger: each of the paper's claims, with its verdict.


# Every computed number under its name, and the rows of every table, with the claims' verdicts.
rule facts:
    input:
        spec("facts", layer="output", cases=project.config.paper_cases, studies=list(STUDIES)),
        **summaries(*project.config.paper_cases),
        **studies(*STUDIES),
        # A function, so that claims.yaml is read and checked only if this rule is needed.
        claims=lambda wildcards: project.checked_claims_file(),
    output:
        json=f"{RESULTS}/analysis/facts.json",
        receipt=receipt("facts"),
    log:
        f"{LOGS}/facts.log",
    benchmark:
        f"{LOGS}/facts.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=5,
    script:
        "../scripts/report/facts.py"


# Each table as CSV and LaTeX.
rule tables:
    input:
        spec("tables", layer="output"),
        facts=rules.facts.output.json,
    output:
        **table_files(TABLES),
        receipt=receipt("tables"),
    log:
        f"{LOGS}/tables.log",
    benchmark:
        f"{LOGS}/tables.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=5,
    script:
        "../scripts/report/tables.py"
