import json
import os
import shlex
import sys
from pathlib import Path

SCRIPTS = os.path.relpath(Path(workflow.basedir) / "workflow" / "scripts")
sys.path.insert(0, SCRIPTS)

from project import Project, library_digest

project = Project(config)
RESULTS = project.config.results
LOGS = f"{RESULTS}/logs"
ENV = "../../envs/conda.yaml"

# Snakemake does not watch imported code, so each rule has a checksum of it among its params.
NUMERICS = library_digest()
ANALYSIS = library_digest("analysis")
OUTPUT = library_digest("analysis", "output")

# One command serves every rule. `script:` would break on an interpreter path with a space, and
# Qulacs and Typst ignore the thread variables that Snakemake sets.
PYTHON = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
THREADS = "QULACS_NUM_THREADS={threads} RAYON_NUM_THREADS={threads}"
ARGUMENTS = "{input.code[0]:q} {params.job:q} --input {input.data:q} --output {output:q}"
LOGGED = f"{THREADS} {PYTHON} {ARGUMENTS} >{{log:q}} 2>&1"
SHOWN = f"{THREADS} {PYTHON} {ARGUMENTS} 2>&1 | tee {{log:q}}"

# Local jobs share this memory. On a cluster it only caps each job's request.
if "mem_mb" not in workflow.resource_settings.resources:
    workflow.register_resource("mem_mb", project.memory_mb())


wildcard_constraints:
    case="[^/]+",


def spare_mb():
    """A cluster job also holds two Snakemake processes. The executor is known only after parsing."""
    return 500 if workflow.non_local_exec else 0


def code(script, *helpers):
    """A rule's script first, then the scripts that it imports."""
    return [f"{SCRIPTS}/{name}.py" for name in (script, "job", *helpers)]


def job(**settings):
    """Settings for a script. From a function, so that Snakemake leaves their braces alone."""
    return lambda wildcards: json.dumps(settings)


def trajectories(*names):
    return [path for name in names for path in project.trajectories(name)]


def case_outputs(names):
    parts = ("table.csv", "notebook.html", "report.pdf")
    return [f"{RESULTS}/cases/{name}/{part}" for name in names for part in parts]


def case_summaries(*names):
    return [f"{RESULTS}/analysis/runs/{name}.json" for name in names]


def studies(*names):
    return [f"{RESULTS}/analysis/{name}.json" for name in names]


def captioned(name):
    """A figure's PNG, as `snakemake --report` shows it."""
    return report(
        f"{RESULTS}/figures/{name}.png",
        caption=f"../report/{name}.rst",
        category="Paper" if name.startswith("fig") else "Studies",
        labels={"figure": name},
    )


def figure_files(names):
    return [f"{RESULTS}/figures/{name}.pdf" for name in names] + list(map(captioned, names))


def table_files(names):
    return [f"{RESULTS}/tables/{name}.{kind}" for name in names for kind in ("csv", "tex")]
