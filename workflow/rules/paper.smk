rule paper:
    input:
        spec(
            "paper",
            "output",
            aside={"results": RESULTS},
            overridden=bool(project.config.overrides),
            cases=project.own_cases,
        ),
        **sections(*project.own_cases),
        source=own_or_shipped("paper/main.typ"),
        typst=files_in("paper"),
        figures=[f"{RESULTS}/figures/{n}.pdf" for entry in FIGURES.values() for n in entry.names],
        facts=rules.facts.output.json,
    output:
        pdf=report(f"{RESULTS}/paper.pdf", caption="../report/paper.rst", category="Report"),
        receipt=receipt("paper"),
    log:
        f"{LOGS}/paper.log",
    benchmark:
        f"{LOGS}/paper.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(500),
        runtime=10,
    script:
        "../scripts/report/paper.py"


rule manifest:
    input:
        spec(
            "manifest",
            "numerics",
            origin=lambda wildcards: project.origin(),
            cases={
                f"{case}/{name}": run["case"]
                for case in project.group("cases")
                for name, run in project.cases[case].runs.items()
            },
        ),
        results=[
            rules.paper.output.pdf,
            *map(str, table_files(TABLES).values()),
            *[str(path) for entry in FIGURES.values() for path in figure_files(entry).values()],
            *trajectories(*project.group("cases")).values(),
            *case_outputs(project.own_cases),
            *[f"{RESULTS}/cases/{name}/figures" for name in project.own_cases],
        ],
    output:
        json=f"{RESULTS}/manifest.json",
        receipt=receipt("manifest"),
    log:
        f"{LOGS}/manifest.log",
    benchmark:
        f"{LOGS}/manifest.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=10,
    script:
        "../scripts/report/manifest.py"


# These two have no output and no benchmark, so they run whenever they are asked for.
rule check:
    """Fail if a result or a verdict differs from the recorded baseline."""
    input:
        facts=rules.facts.output.json,
    log:
        f"{LOGS}/check.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=300,
    params:
        record=False,
        recorded=own_or_shipped(project.config.check.baseline),
        settings=project.section("check"),
        shown=True,
    script:
        "../scripts/baseline/check.py"


rule baseline:
    """Record the results as the baseline."""
    input:
        facts=rules.facts.output.json,
    log:
        f"{LOGS}/baseline.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=300,
    params:
        record=True,
        settings=project.section("check"),
        shown=True,
    script:
        "../scripts/baseline/check.py"
