# The studies. Each writes named numbers (facts), and curves for its figures.

PAPER = project.config.paper_cases
STUDIES = {
    "paper": ["case_a", "case_b", "case_b_published", "case_c", "case_c_published"],
    "bounds": ["case_a", "case_b", "case_c", "case_d", "case_d_published", "study_rescale"],
    "refinement": ["study_convergence", "study_refinement"],
    "shear": ["case_d", "case_d_published", "study_shear"],
    "readout": ["case_b"],
    "costs": ["case_a", "case_b", "case_c", "case_d", "quantum_sparse_access"],
}


rule study:
    input:
        code=lambda wildcards: code(f"study_{wildcards.name}"),
        data=lambda wildcards: trajectories(*STUDIES[wildcards.name]),
    output:
        f"{RESULTS}/analysis/{{name}}.json",
    log:
        f"{LOGS}/study/{{name}}.log",
    wildcard_constraints:
        name="|".join(STUDIES),
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 700,
        runtime=20,
    params:
        library=ANALYSIS,
        job=lambda wildcards: project.section(wildcards.name),
    shell:
        LOGGED


rule facts:
    input:
        code=code("facts", "claims", "columns"),
        data=lambda wildcards: [project.claims(), *case_summaries(*PAPER), *studies(*STUDIES)],
    output:
        f"{RESULTS}/analysis/facts.json",
    log:
        f"{LOGS}/facts.log",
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


rule showcase_growth:
    input:
        code=code("showcase_growth"),
        data=lambda wildcards: trajectories(*project.config.showcase_windows),
    output:
        table_files(["showcase_growth"]),
    log:
        f"{LOGS}/showcase_growth.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards: spare_mb() + 600,
        runtime=10,
    params:
        library=OUTPUT,
        job=lambda wildcards: project.section("showcase_windows"),
    shell:
        LOGGED
