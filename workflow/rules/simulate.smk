# The trajectories.
#
# The runs and their methods differ from case to case, so each batch gets a rule of its own:
# qsvt_CASE, expm_CASE, carleman_CASE and classical_CASE.

for name, case in project.cases.items():

    for batch in project.batches(name):

        # The trajectories of one batch. `batch=batch` keeps this one after the loop has moved on.
        rule:
            name:
                batch.rule
            input:
                unpack(lambda wildcards, batch=batch: batch_inputs(batch)),
            output:
                **batch.outputs(),
                receipt=receipt(batch.job),
            log:
                f"{LOGS}/{batch.job}.log",
            benchmark:
                f"{LOGS}/{batch.job}.tsv"
            priority: 1
            conda:
                ENV
            threads: batch_threads(batch)
            resources:
                **batch_resources(batch),
            params:
                run_spec=run_spec_command,
            shell:
                "{params.run_spec:q} simulate {input.spec:q} {output.receipt:q} {log:q}"

    # The target for all of a case's trajectories.
    rule:
        name:
            f"simulate_{name}"
        input:
            list(case.trajectories().values()),


rule part:
    """Some of the blocks of a long run by sectors. The run's own rule gathers them."""
    input:
        unpack(part_inputs),
    output:
        part=temp(part_file(PART)),
        receipt=receipt(f"part/{PART}"),
    log:
        f"{LOGS}/part/{PART}.log",
    benchmark:
        f"{LOGS}/part/{PART}.tsv"
    priority: 1
    conda:
        ENV
    resources:
        mem_mb=memory(lambda wildcards: part_request(wildcards).mem_mb),
        runtime=lambda wildcards: part_request(wildcards).runtime,
    params:
        run_spec=run_spec_command,
    shell:
        "{params.run_spec:q} part {input.spec:q} {output.receipt:q} {log:q}"
