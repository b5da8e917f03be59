# The report on the paper, the record of what made it, and the comparison with the baseline.


# The report as a PDF, with a section for each of the user's own cases.
rule paper:
    input:
        spec(
            "paper",
            layer="output",
            aside={"results": RESULTS},
            overridden=bool(project.config.overrides),
            cases=project.own_cases,
        ),
        **section_files(*project.own_cases),
        source=own_or_shipped("paper/main.typ"),
        typst=files_in("paper"),
        figures=figure_pdfs(),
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


# The commit, the packages, the resolved config and cases, and the checksum of each result.
rule manifest:
    input:
        spec(
            "manifest",
            layer="numerics",
            origin=lambda wildcards: project.origin(),
            cases=resolved_cases(project.group("cases")),
        ),
        results=[rules.paper.output.pdf, *manifest_results()],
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
