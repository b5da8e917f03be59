# What any case gets, whatever its dimension: plots, a table, a notebook and a report.


rule case_figures:
    input:
        code=code("case_figures"),
        data=lambda wildcards: trajectories(wildcards.case),
    output:
        report(
            directory(f"{RESULTS}/cases/{{case}}/figures"),
            patterns=["{name}.png"],
            caption="../report/case.rst",
            category="Cases",
            subcategory="{case}",
        ),
    log:
        f"{LOGS}/case_figures/{{case}}.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + project.summary(wildcards.case).reading_mb,
        runtime=20,
    params:
        library=OUTPUT,
        job=job(),
    shell:
        LOGGED


rule case_table:
    input:
        code=code("case_table", "columns"),
        data=lambda wildcards: case_summaries(wildcards.case),
    output:
        multiext(f"{RESULTS}/cases/{{case}}/table", ".csv", ".tex"),
    log:
        f"{LOGS}/case_table/{{case}}.log",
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


rule case_notebook:
    input:
        code=code("case_notebook"),
        data=lambda wildcards: [
            "workflow/notebooks/case.py",
            f"{RESULTS}/cases/{wildcards.case}/table.csv",
            *trajectories(wildcards.case),
        ],
    output:
        multiext(f"{RESULTS}/cases/{{case}}/notebook", ".ipynb", ".html"),
    log:
        f"{LOGS}/case_notebook/{{case}}.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 200 + project.summary(wildcards.case).reading_mb,
        runtime=20,
    params:
        library=OUTPUT,
        job=job(),
    shell:
        LOGGED


rule case_report:
    input:
        code=code("report", "columns"),
        typst=["paper/case.typ", "paper/common.typ"],
        data=lambda wildcards: [
            *case_summaries(wildcards.case),
            f"{RESULTS}/cases/{wildcards.case}/figures",
        ],
    output:
        f"{RESULTS}/cases/{{case}}/report.pdf",
    log:
        f"{LOGS}/case_report/{{case}}.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 400,
        runtime=10,
    params:
        library=OUTPUT,
        job=job(source="paper/case.typ", results=RESULTS),
    shell:
        LOGGED
