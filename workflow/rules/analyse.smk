# A rule for each study that planning/topics lists. On the command line, `study` stands for all.


def study_rule(name, entry):
    """Define the rule that writes a study's facts and tables to analysis/NAME.json.

    It is in a function, since `script:` is read again when the job runs, long after the loop.
    """

    rule:
        name:
            f"study_{name}"
        input:
            spec(f"study/{name}", layer="analysis", settings=project.section(entry.settings)),
            **entry_inputs(entry),
        output:
            json=f"{RESULTS}/analysis/{name}.json",
            receipt=receipt(f"study/{name}"),
        log:
            f"{LOGS}/study/{name}.log",
        benchmark:
            f"{LOGS}/study/{name}.tsv"
        conda:
            ENV
        threads: options.threads("study") or entry.threads
        resources:
            **study_resources(entry),
        script:
            f"../scripts/studies/{name}.py"


for name, entry in STUDIES.items():
    study_rule(name, entry)
