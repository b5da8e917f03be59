TABLES = ["claims", "parameters", "errors", "engines", "growth_theory", "growth_fits"]
TABLES += ["resources", "gate_counts", "complexity"]


rule tables:
    input:
        code=code("tables"),
        data=rules.facts.output,
    output:
        report(table_files(TABLES), caption="../report/tables.rst", category="Tables"),
    log:
        f"{LOGS}/tables.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 100,
        runtime=5,
    params:
        library=OUTPUT,
        job=job(),
    shell:
        LOGGED


rule paper:
    input:
        code=code("report", "columns"),
        typst=sorted(map(str, Path("paper").glob("*.typ"))),
        figures=[
            f"{RESULTS}/figures/{name}.pdf" for names, *_ in FIGURES.values() for name in names
        ],
        data=lambda wildcards: [
            *rules.facts.output,
            *case_summaries(*project.own_cases),
            *[f"{RESULTS}/cases/{name}/figures" for name in project.own_cases],
        ],
    output:
        report(f"{RESULTS}/paper.pdf", caption="../report/paper.rst", category="Report"),
    log:
        f"{LOGS}/paper.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 400,
        runtime=10,
    params:
        library=OUTPUT,
        job=job(source="paper/main.typ", results=RESULTS, overridden=bool(project.config.overrides)),
    shell:
        LOGGED


rule manifest:
    input:
        code=code("manifest"),
        data=[
            *rules.paper.output,
            *rules.tables.output,
            *[path for topic in FIGURES for path in getattr(rules, f"figures_{topic}").output],
            *trajectories(*project.group("cases")),
            *case_outputs(project.own_cases),
            *[f"{RESULTS}/cases/{name}/figures" for name in project.own_cases],
        ],
    output:
        f"{RESULTS}/manifest.json",
    log:
        f"{LOGS}/manifest.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 100,
        runtime=10,
    params:
        job=lambda wildcards: project.provenance(),
    shell:
        LOGGED


rule check:
    """Fail if a result or a verdict differs from the recorded baseline."""
    input:
        code=code("check"),
        data=rules.facts.output,
    log:
        f"{LOGS}/check.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 100,
    params:
        job=job(record=False, **project.config.check.model_dump()),
    shell:
        SHOWN


use rule check as baseline with:
    log:
        f"{LOGS}/baseline.log",
    params:
        job=job(record=True, **project.config.check.model_dump()),
