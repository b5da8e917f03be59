# The functions that give single rules their inputs, settings and resources.
# Snakemake's `runtime` is in minutes.

#: The minutes that a study asks for.
STUDY_MINUTES = 20
#: The MB that the law of Λ on large grids asks for.
LAW_MB = 3000
#: One size of the large race asks for this many MB,
RACE_MB = 700
#: and for this many more times the cube of the size.
RACE_CUBE_MB = 1.5


def case_runs(wildcards):
    """Return the runs of the case that a job is for."""
    return project.cases[wildcards.case]


def hamiltonian_inputs(wildcards):
    """Return the inputs of the job that fills one store."""
    name = wildcards.case
    store = project.store(name)
    return shell_inputs(
        f"hamiltonian/{name}",
        inputs={},
        outputs=store_folders(name),
        settings={"wanted": store.wanted},
        aside={"runs": store.runs},
    )


def eigenbasis_inputs(wildcards):
    """Return the inputs of the job that finds one eigenbasis. Its key alone fixes the result."""
    key = wildcards.key
    return shell_inputs(
        f"eigenbasis/{key}",
        inputs={},
        outputs={"basis": eigenbasis_file(key)},
        settings={},
        aside={"run": project.eigenbasis_task(key).run},
    )


def data_inputs(checksums):
    """Name a job's data files. Their `checksums` are among its settings, so no date counts."""
    return {"data": [ancient(path) for path in checksums]}


def stored_inputs(batch, part_counts):
    """Name what other jobs prepare for a `batch`: the parts of its split runs, and its store."""
    inputs = {}
    for run, count in part_counts.items():
        for part in range(count):
            name = PART.format(
                case=batch.case.name, run=run, method=batch.stage, part=part, parts=count
            )
            inputs[f"stored/parts/{run}/{part}"] = part_file(name)
    if batch.stage in HAMILTONIAN_STAGES:
        for kind, folder in store_folders(batch.store_name).items():
            inputs[f"stored/folders/{kind}"] = folder
    return inputs


def batch_inputs(batch):
    """Return the inputs of a `batch`'s job.

    This asks for the case's plans, and so refuses a bad case before any job runs.
    """
    settings = batch.settings()
    # A finished run keeps its split, so that another part_seconds does not repeat it.
    kept = specs.kept(batch.job, "numerics", settings)
    part_counts = kept.get("parts", batch.part_counts())
    return shell_inputs(
        batch.job,
        inputs=data_inputs(settings["data"]) | stored_inputs(batch, part_counts),
        outputs=batch.outputs(),
        settings=settings,
        aside=batch.aside() | {"kept": {"parts": part_counts}},
        force=options.forces(*batch.aliases),
    )


def batch_threads(batch):
    """Return a `batch`'s threads: those of the command line, or a function that plans them."""
    return options.threads(*batch.aliases) or (lambda wildcards: batch.threads())


def batch_resources(batch):
    """Return a `batch`'s resources: its estimates, unless the command line sets others."""
    estimated = {
        "mem_mb": memory(lambda wildcards: batch.request().mem_mb),
        "runtime": lambda wildcards: batch.request().runtime,
    }
    return estimated | options.resources(*batch.aliases)


def part_inputs(wildcards):
    """Return the inputs of the job that does one part of a run by sectors."""
    name = PART.format(**wildcards)
    case = case_runs(wildcards)
    settings = {
        "case": case.settings(wildcards.run, wildcards.method),
        "data": case.data_checksums([wildcards.run]),
    }
    return shell_inputs(
        f"part/{name}",
        inputs=data_inputs(settings["data"]),
        outputs={"part": part_file(name)},
        settings=settings,
        # The job gets each wildcard as a param, but the whole run in place of its name.
        aside={**wildcards, "run": case.runs[wildcards.run]},
    )


def part_request(wildcards):
    """Return the memory and the time that one part of a run asks for."""
    return case_runs(wildcards).part_request(wildcards.run, wildcards.method)


def eigenbases_of_checks(wildcards):
    """Name the eigenbasis of each of a case's runs whose engine check needs one."""
    keys = case_runs(wildcards).eigenbasis_keys()
    basis = rules.eigenbasis.output.basis
    return {f"stored/{run}": basis.format(key=key) for run, key in keys.items()}


def memory_to_read_case(extra_mb):
    """Make the `mem_mb` of a job that loads a case's trajectories, and needs `extra_mb` besides."""
    return memory(lambda wildcards: extra_mb + case_runs(wildcards).reading_mb)


def data_checksums(wildcards):
    """Return the checksum of every data file of a case, by path."""
    case = case_runs(wildcards)
    return case.data_checksums(case.runs)


def entry_inputs(entry):
    """Name all that an `entry` of a topic says that its script reads."""
    files = [own_or_shipped(path) for path in entry.files]
    return trajectories(*entry.cases) | studies(*entry.studies) | {"files": files}


def study_resources(entry):
    """Return a study's resources, unless the command line sets others for `study`."""
    default = {"mem_mb": memory(entry.mem_mb), "runtime": STUDY_MINUTES}
    return default | options.resources("study")


def resolved_cases(cases):
    """Return the resolved case of every run of these `cases`, by CASE/RUN."""
    resolved = {}
    for case in cases:
        for name, run in project.cases[case].runs.items():
            resolved[f"{case}/{name}"] = run["case"]
    return resolved


def race_settings(wildcards):
    """Return the settings of one part of `large_race`.

    The lists of sizes are left out, so that a new size repeats no other.
    """
    if wildcards.part == "law":
        price = project.section("price")
        return {key: price[key] for key in ("amplitude", "time", "rescale", "large_grids")}
    race = project.section("race")
    settings = {key: race[key] for key in ("strength", "contrast", "error")}
    settings["checked"] = int(wildcards.part) in race["checked_sizes"]
    return settings


def race_mb(wildcards):
    """Return the MB that one part of `large_race` needs."""
    if wildcards.part == "law":
        return LAW_MB
    size = int(wildcards.part)
    return RACE_MB + RACE_CUBE_MB * size**3


def record_inputs(wildcards):
    """Return the inputs of the job that records the numbers of an opt-in target."""
    target = wildcards.target
    cases = project.group(target)
    inputs = summaries(*cases) | {"growth": [], "facts": []}
    if target == "showcase":
        inputs["growth"] = [f"{RESULTS}/tables/showcase_growth.csv"]
    if target == "large_race":
        parts = ["law", *project.config.race.large_sizes]
        inputs["facts"] = [f"{RESULTS}/recorded/large_race/{part}.json" for part in parts]
    aside = {"origin": project.origin()}
    return inputs | spec_inputs(f"record/{target}", "output", {"cases": cases}, aside)
