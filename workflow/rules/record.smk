# The report cites the opt-in targets from config/recorded. Each target makes its numbers afresh,
# and fails if they have moved.


# A table of the growth rates and the roll-up of the showcase's shear flows.
rule showcase_growth:
    input:
        unpack(lambda wildcards: trajectories(*project.config.showcase_windows)),
        spec("showcase_growth", layer="output", settings=project.section("showcase_windows")),
    output:
        **table_files(["showcase_growth"]),
        receipt=receipt("showcase_growth"),
    log:
        f"{LOGS}/showcase_growth.log",
    benchmark:
        f"{LOGS}/showcase_growth.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(600),
        runtime=10,
    script:
        "../scripts/studies/showcase_growth.py"


# The numbers of one part of `large_race`: a size of the race, or "law" for the law of Λ.
rule large_race_part:
    input:
        spec(
            "large_race/{part}",
            layer="analysis",
            settings=race_settings,
            part=lambda wildcards: wildcards.part,
        ),
    output:
        json=f"{RESULTS}/recorded/large_race/{{part}}.json",
        receipt=receipt("large_race/{part}"),
    log:
        f"{LOGS}/large_race/{{part}}.log",
    benchmark:
        f"{LOGS}/large_race/{{part}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(race_mb),
        runtime=60,
    script:
        "../scripts/studies/large_race.py"


# A target's fresh numbers, with the commit that made them.
rule record:
    input:
        unpack(record_inputs),
    output:
        csv=f"{RESULTS}/recorded/{{target}}.csv",
        receipt=receipt("record/{target}"),
    log:
        f"{LOGS}/record/{{target}}.log",
    benchmark:
        f"{LOGS}/record/{{target}}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=5,
    script:
        "../scripts/baseline/record.py"


# A line that says that the fresh numbers match the recorded ones. It fails if they do not.
rule check_record:
    input:
        spec(
            "check_record/{target}",
            layer="output",
            settings=project.section("check"),
            overridden=sorted(project.config.overrides),
        ),
        fresh=rules.record.output.csv,
        recorded=lambda wildcards: own_or_shipped(f"config/recorded/{wildcards.target}.csv"),
    output:
        verdict=f"{RESULTS}/recorded/{{target}}.txt",
        receipt=receipt("check_record/{target}"),
    log:
        f"{LOGS}/check_record/{{target}}.log",
    benchmark:
        f"{LOGS}/check_record/{{target}}.tsv"
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=300,
        runtime=5,
    params:
        shown=True,
    script:
        "../scripts/baseline/check_record.py"
