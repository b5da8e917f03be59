# Each script draws several figures: their names, the cases it reads, and the studies.

FIGURES = {
    "paper_1d": (
        ["fig1_circuit", "fig2_oscillation"]
        + ["fig3_order", "fig3_order_text", "fig4_grid", "fig4_grid_text"],
        ["case_a", "case_b", "case_b_published", "case_c", "case_c_published"],
        [],
    ),
    "paper_2d": (
        ["fig5_velocity", "fig5_velocity_text", "fig6_growth", "fig6_growth_text"],
        ["case_d", "case_d_published"],
        [],
    ),
    "studies": (
        ["study_order", "study_truncation", "study_rescale", "study_interval", "study_refinement"],
        ["case_b", "study_truncation", "study_rescale", "study_interval", "study_refinement"],
        ["bounds", "refinement"],
    ),
    "shear": (["shear_theory", "shear_growth", "shear_vorticity"], ["study_shear"], ["shear"]),
    "quantum": (["quantum_readout", "quantum_complexity"], [], ["readout", "costs"]),
}
ANIMATION = f"{RESULTS}/figures/shear_vorticity.gif"

for topic, (names, cases, read) in FIGURES.items():

    rule:
        name:
            f"figures_{topic}"
        input:
            code=code(f"figures_{topic}", "drawing"),
            data=trajectories(*cases) + studies(*read),
        output:
            figure_files(names),
            [ANIMATION] if topic == "shear" else [],
        log:
            f"{LOGS}/figures/{topic}.log",
        conda:
            ENV
        resources:
            mem_mb=lambda wildcards: spare_mb() + 400,
            runtime=10,
        params:
            library=OUTPUT,
            job=lambda wildcards, topic=topic: project.section(
                "shear" if topic in ("shear", "paper_2d") else ""
            ),
        shell:
            LOGGED
