# The matrices that several jobs share.


# Its wildcard is a store's name: a case's own, or that of some of its batches.
rule hamiltonian:
    """A case's Hamiltonians and eigenbases. Each file is named after the terms of its H."""
    input:
        unpack(hamiltonian_inputs),
    output:
        **{kind: directory(folder) for kind, folder in store_folders("{case}").items()},
        receipt=receipt("hamiltonian/{case}"),
    log:
        f"{LOGS}/hamiltonian/{{case}}.log",
    benchmark:
        f"{LOGS}/hamiltonian/{{case}}.tsv"
    priority: 2
    conda:
        ENV
    resources:
        mem_mb=memory(lambda wildcards: project.store(wildcards.case).request().mem_mb),
        runtime=lambda wildcards: project.store(wildcards.case).request().runtime,
    params:
        run_spec=run_spec_command,
    shell:
        "{params.run_spec:q} hamiltonian {input.spec:q} {output.receipt:q} {log:q}"


# One eigenbasis, named by the key of its H.
rule eigenbasis:
    """A large one, for the engine checks of all cases that have this H. It is not kept."""
    input:
        unpack(eigenbasis_inputs),
    output:
        basis=temp(eigenbasis_file("{key}")),
        receipt=receipt("eigenbasis/{key}"),
    log:
        f"{LOGS}/eigenbasis/{{key}}.log",
    benchmark:
        f"{LOGS}/eigenbasis/{{key}}.tsv"
    priority: 1
    conda:
        ENV
    resources:
        mem_mb=memory(lambda wildcards: project.eigenbasis_task(wildcards.key).request.mem_mb),
        runtime=lambda wildcards: project.eigenbasis_task(wildcards.key).request.runtime,
    params:
        run_spec=run_spec_command,
    shell:
        "{params.run_spec:q} eigenbasis {input.spec:q} {output.receipt:q} {log:q}"
