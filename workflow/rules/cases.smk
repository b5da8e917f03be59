# What any case gets, whatever its dimension: its errors, its price, plots, a table, a notebook and
# a report.


# Each run's parameters and its errors against rk4. It also checks the two engines of QSVT.
rule summarise:
    input:
        unpack(lambda wildcards: trajectories(wildcards.case)),
        unpack(eigenbases_of_checks),
        spec(
            "summarise/{case}",
            layer="analysis",
            checked=lambda wildcards: case_runs(wildcards).checked_runs(),
            check=project.config.engine_check.model_dump(exclude={"most_states"}),
        ),
    output:
        json=f"{RESULTS}/analysis/runs/{{case}}.json",
        receipt=receipt("summarise/{case}"),
    log:
        f"{LOGS}/summarise/{{case}}.log",
    benchmark:
        f"{LOGS}/summarise/{{case}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(lambda wildcards: case_runs(wildcards).summary_request().mem_mb),
        runtime=lambda wildcards: case_runs(wildcards).summary_request().runtime,
    params:
        case="{case}",
    script:
        "../scripts/runs/summarise.py"


rule case_budget:
    """The errors against the true problem, with remedies. It solves that problem to find them."""
    input:
        unpack(lambda wildcards: trajectories(wildcards.case) | summaries(wildcards.case)),
        spec(
            "case_budget/{case}",
            layer="analysis",
            fixed=lambda wildcards: case_runs(wildcards).why_fixed(),
        ),
    output:
        json=f"{RESULTS}/analysis/cases/{{case}}/budget.json",
        truths=directory(f"{RESULTS}/analysis/cases/{{case}}/spectral"),
        receipt=receipt("case_budget/{case}"),
    log:
        f"{LOGS}/case_budget/{{case}}.log",
    benchmark:
        f"{LOGS}/case_budget/{{case}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory_to_read_case(extra_mb=1000),
        runtime=lambda wildcards: 20 + len(case_runs(wildcards).runs),
    params:
        case="{case}",
    script:
        "../scripts/cases/budget.py"


# The price of one number on a quantum computer, for each of the case's first runs.
rule case_price:
    input:
        spec(
            "case_price/{case}",
            layer="analysis",
            runs=lambda wildcards: case_runs(wildcards).runs,
            data=data_checksums,
        ),
    output:
        json=f"{RESULTS}/analysis/cases/{{case}}/price.json",
        receipt=receipt("case_price/{case}"),
    log:
        f"{LOGS}/case_price/{{case}}.log",
    benchmark:
        f"{LOGS}/case_price/{{case}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(1500),
        runtime=20,
    script:
        "../scripts/cases/price.py"


# The plots of each run, or the one plot of a scan.
rule case_figures:
    input:
        unpack(lambda wildcards: trajectories(wildcards.case)),
        spec("case_figures/{case}", layer="output"),
        truths=rules.case_budget.output.truths,
        budget=rules.case_budget.output.json,
    output:
        folder=case_item(
            directory(f"{RESULTS}/cases/{{case}}/figures"),
            patterns=["{name}.png"],
            caption="../report/case.rst",
        ),
        receipt=receipt("case_figures/{case}"),
    log:
        f"{LOGS}/case_figures/{{case}}.log",
    benchmark:
        f"{LOGS}/case_figures/{{case}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory_to_read_case(extra_mb=0),
        runtime=20,
    params:
        case="{case}",
    script:
        "../scripts/figures/case.py"


# A table with a row for each run and method, and its overview for `snakemake --report`.
rule case_table:
    input:
        spec("case_table/{case}", layer="output"),
        summary=rules.case_budget.output.json,
    output:
        csv=case_item(f"{RESULTS}/cases/{{case}}/table.csv", caption="../report/case_table.rst"),
        overview=f"{RESULTS}/cases/{{case}}/overview.html",
        tex=f"{RESULTS}/cases/{{case}}/table.tex",
        receipt=receipt("case_table/{case}"),
    log:
        f"{LOGS}/case_table/{{case}}.log",
    benchmark:
        f"{LOGS}/case_table/{{case}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=5,
    params:
        case="{case}",
    script:
        "../scripts/cases/table.py"


# A notebook that explores the case, already run, and the same as a web page.
rule case_notebook:
    input:
        unpack(lambda wildcards: trajectories(wildcards.case)),
        spec("case_notebook/{case}", layer="output"),
        template=own_or_shipped("workflow/notebooks/case.py"),
        table=rules.case_table.output.csv,
    output:
        notebook=f"{RESULTS}/cases/{{case}}/notebook.ipynb",
        page=f"{RESULTS}/cases/{{case}}/notebook.html",
        receipt=receipt("case_notebook/{case}"),
    log:
        f"{LOGS}/case_notebook/{{case}}.log",
    benchmark:
        f"{LOGS}/case_notebook/{{case}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory_to_read_case(extra_mb=300),
        runtime=20,
    params:
        case="{case}",
    script:
        "../scripts/cases/notebook.py"


# The case's report as a PDF.
rule case_report:
    input:
        unpack(lambda wildcards: section_files(wildcards.case)),
        spec("case_report/{case}", layer="output", aside={"results": RESULTS}),
        source=own_or_shipped("paper/case.typ"),
        typst=[own_or_shipped(f"paper/{name}.typ") for name in ("common", "section")],
    output:
        pdf=case_item(f"{RESULTS}/cases/{{case}}/report.pdf", caption="../report/case_report.rst"),
        receipt=receipt("case_report/{case}"),
    log:
        f"{LOGS}/case_report/{{case}}.log",
    benchmark:
        f"{LOGS}/case_report/{{case}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(500),
        runtime=10,
    script:
        "../scripts/cases/report.py"
