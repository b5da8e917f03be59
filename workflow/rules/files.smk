# The paths of the results, and the names that rules give them.
#
# A script finds the file named "a/b" at job.input.a["b"], or job.output.a["b"].

#: The name of one part of a run by sectors.
PART = "{case}/{run}/{method}/{part}_of_{parts}"


def unless_cases_chosen(path):
    """Return the `path` of a result of the paper's rules, or nothing if those are left out."""
    return [] if project.chosen else path


def store_folders(name):
    """Return the folders of the store of this `name`, by the kind of file in each."""
    return {
        "hamiltonian": f"{RESULTS}/shared/hamiltonians/{name}",
        "eigenbasis": f"{RESULTS}/shared/eigenbases/{name}",
    }


def eigenbasis_file(key):
    """Return the path of the eigenbasis that the engine checks of one H share."""
    return f"{RESULTS}/shared/checks/{key}.npz"


def part_file(name):
    """Return the path of one part of a run, whose `name` has the form of `PART`."""
    return f"{RESULTS}/shared/parts/{name}.npz"


def trajectories(*cases):
    """Name every trajectory of these `cases`, for `job.runs`."""
    files = {}
    for case in cases:
        files |= project.cases[case].trajectories()
    return files


def summaries(*cases):
    """Name the summary of each of these `cases`, for `job.summaries`."""
    return {f"summaries/{case}": f"{RESULTS}/analysis/runs/{case}.json" for case in cases}


def studies(*names):
    """Name the result of each of these studies, for `job.study`."""
    return {f"studies/{name}": f"{RESULTS}/analysis/{name}.json" for name in names}


def section_files(*cases):
    """Name all that the sections of a report on these `cases` are made from."""
    files = {}
    for case in cases:
        files[f"summaries/{case}"] = f"{RESULTS}/analysis/cases/{case}/budget.json"
        files[f"prices/{case}"] = f"{RESULTS}/analysis/cases/{case}/price.json"
        files[f"plots/{case}"] = f"{RESULTS}/cases/{case}/figures"
    return files


def case_outputs(cases):
    """List the files that a target asks for, to get all that is made of these `cases`."""
    paths = []
    for case in cases:
        for file in ("table.csv", "notebook.html", "report.pdf"):
            paths.append(f"{RESULTS}/cases/{case}/{file}")
    return paths


def case_item(path, **report_options):
    """Mark an output as an item of `snakemake --report`, which files it under its case."""
    return report(path, category="Cases", subcategory="{case}", **report_options)


def figure_files(entry):
    """Name the outputs of one script of figures. `snakemake --report` shows each PNG."""
    files = {f"gif/{name}": f"{RESULTS}/figures/{name}.gif" for name in entry.animations}
    for name in entry.names:
        files[f"pdf/{name}"] = f"{RESULTS}/figures/{name}.pdf"
        files[f"png/{name}"] = report(
            f"{RESULTS}/figures/{name}.png",
            caption=f"../report/{name}.rst",
            category="Paper" if name.startswith("fig") else "Studies",
            labels={"figure": name},
        )
    return files


def figure_pdfs():
    """List the PDF of every figure of the report."""
    paths = []
    for entry in FIGURES.values():
        paths += [f"{RESULTS}/figures/{name}.pdf" for name in entry.names]
    return paths


def table_files(names):
    """Name the CSV and the LaTeX of each of these tables, as outputs for `snakemake --report`."""
    files = {}
    for name in names:
        for kind in ("csv", "tex"):
            files[f"{kind}/{name}"] = report(
                f"{RESULTS}/tables/{name}.{kind}", caption="../report/tables.rst", category="Tables"
            )
    return files


def manifest_results():
    """List the results, besides the report, whose checksums the manifest has."""
    # str() drops the mark for `snakemake --report`, which only an output may have.
    paths = [str(path) for path in table_files(TABLES).values()]
    for entry in FIGURES.values():
        paths += [str(path) for path in figure_files(entry).values()]
    paths += trajectories(*project.group("cases")).values()
    paths += case_outputs(project.own_cases)
    paths += [f"{RESULTS}/cases/{case}/figures" for case in project.own_cases]
    return paths
