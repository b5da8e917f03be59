# What runs share. A file's name stands for everything that its content depends on.


rule hamiltonian:
    input:
        code=code("hamiltonian"),
        data=lambda wildcards: project.shared(wildcards.key).data_files,
    output:
        f"{RESULTS}/shared/hamiltonians/{{key}}.npz",
    log:
        f"{LOGS}/hamiltonian/{{key}}.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + project.shared(wildcards.key).matrix.mem_mb,
        runtime=lambda wildcards: project.shared(wildcards.key).matrix.runtime,
    params:
        library=NUMERICS,
        job=lambda wildcards: project.shared(wildcards.key).job,
    shell:
        LOGGED


rule eigenbasis:
    input:
        code=code("eigenbasis"),
        data=rules.hamiltonian.output,
    output:
        f"{RESULTS}/shared/eigenbases/{{key}}.npz",
    log:
        f"{LOGS}/eigenbasis/{{key}}.log",
    priority: 1
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + project.shared(wildcards.key).eigenbasis.mem_mb,
        runtime=lambda wildcards: project.shared(wildcards.key).eigenbasis.runtime,
    params:
        library=NUMERICS,
        job=job(),
    shell:
        LOGGED


rule phases:
    input:
        code=code("phases"),
        data=[],
    output:
        f"{RESULTS}/shared/phases/tau{{tau}}_R{{truncation}}.json",
    log:
        f"{LOGS}/phases/tau{{tau}}_R{{truncation}}.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 300,
        runtime=lambda wildcards: 10 + int(wildcards.truncation) ** 3 // 10**7,
    params:
        library=NUMERICS,
        job=lambda wildcards: json.dumps(dict(wildcards.items())),
    shell:
        LOGGED
