# The runs and their methods differ from case to case, so each batch of runs gets its own rule.
# Sizes are worked out only for the batches that a target needs.

for batch in project.batches():

    rule:
        name:
            batch.rule
        input:
            code=code("simulate"),
            data=lambda wildcards, batch=batch: batch.inputs(),
        output:
            batch.outputs(),
        log:
            f"{LOGS}/simulate/{batch.label}.log",
        benchmark:
            f"{LOGS}/simulate/{batch.label}.tsv"
        priority: 1
        conda:
            ENV
        threads: lambda wildcards, batch=batch: batch.request().threads
        resources:
            mem_mb=lambda wildcards, batch=batch: spare_mb() + batch.request().mem_mb,
            runtime=lambda wildcards, batch=batch: batch.request().runtime,
        params:
            library=NUMERICS,
            job=lambda wildcards, batch=batch: batch.job(),
        shell:
            LOGGED


rule summarise:
    input:
        code=code("summarise", "engine_check"),
        data=lambda wildcards: project.summary(wildcards.case).inputs(),
    output:
        f"{RESULTS}/analysis/runs/{{case}}.json",
    log:
        f"{LOGS}/summarise/{{case}}.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + project.summary(wildcards.case).request().mem_mb,
        runtime=lambda wildcards: project.summary(wildcards.case).request().runtime,
    params:
        library=ANALYSIS,
        job=lambda wildcards: project.summary(wildcards.case).job(),
    shell:
        LOGGED
