# A rule for each script of figures that planning/topics lists.


def figures_rule(topic, entry):
    """Define the rule that draws all the figures of one script.

    It is in a function, since `script:` is read again when the job runs, long after the loop.
    """

    rule:
        name:
            f"figures_{topic}"
        input:
            spec(f"figures/{topic}", layer="output", settings=project.section(entry.settings)),
            **entry_inputs(entry),
        output:
            **figure_files(entry),
            receipt=receipt(f"figures/{topic}"),
        log:
            f"{LOGS}/figures/{topic}.log",
        benchmark:
            f"{LOGS}/figures/{topic}.tsv"
        conda:
            ENV
        threads: entry.threads
        resources:
            mem_mb=memory(entry.mem_mb),
            runtime=10,
        script:
            f"../scripts/figures/{topic}.py"


for topic, entry in FIGURES.items():
    figures_rule(topic, entry)
