# Reproduce arXiv:2509.22503. docs/workflow.md describes the targets.
#
# Most rules have the input spec(JOB, LAYER, SETTING=...) and the output receipt(JOB). Together they
# rerun the job when its settings, its code or its files change in content. See rules/common.smk.

from snakemake.utils import min_version

min_version("9.27")


if os.path.exists("config/config.yaml"):

    configfile: "config/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/files.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/hamiltonian.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/cases.smk"


# The opening page of `snakemake --report`.
report: "workflow/report/cases.rst" if project.chosen else "workflow/report/workflow.rst"


# The paper's rules are left out when --config cases= chooses some cases.
if not project.chosen:

    include: "workflow/rules/analyse.smk"
    include: "workflow/rules/figures.smk"
    include: "workflow/rules/ledger.smk"
    include: "workflow/rules/paper.smk"
    include: "workflow/rules/record.smk"


rule all:
    """The paper and your own cases; with --config cases=NAME, those cases alone."""
    default_target: True
    input:
        case_outputs(project.own_cases),
        unless_cases_chosen(f"{RESULTS}/manifest.json"),


rule examples:
    """The cases in config/examples."""
    input:
        case_outputs(project.group("examples")),


rule showcase:
    """The large runs in config/showcase."""
    input:
        case_outputs(project.group("showcase")),
        unless_cases_chosen(f"{RESULTS}/recorded/showcase.txt"),


rule large_circuit:
    """The circuits on 24 qubits in config/large_circuit."""
    input:
        case_outputs(project.group("large_circuit")),
        unless_cases_chosen(f"{RESULTS}/recorded/large_circuit.txt"),


rule large_race:
    """The report's race at its larger sizes, and its law of Λ on large grids."""
    input:
        unless_cases_chosen(f"{RESULTS}/recorded/large_race.txt"),


onstart:
    project.require_writable()
    share_memory()


onsuccess:
    project.print_warnings()
