import gc
import os
import sys
from pathlib import Path

# Python's collector would search all that Snakemake has loaded, again and again.
gc.freeze()
gc.set_threshold(50_000)

WORKFLOW = str(Path(str(workflow.current_basedir)).resolve().parent)
sys.path.insert(0, WORKFLOW)

from kvn_plasma.support.reporting import reporting
from kvn_plasma.support.memory import available_memory
from planning.folder import files_in, own_or_shipped
from planning.interpreter import quotable_python
from planning.options import Options
from planning.project import Project
from planning.specs import Specs
from planning.stages import LINEARISED
from planning.topics import FIGURES, STUDIES, TABLES

with reporting():
    sys.executable = quotable_python()

project, options = Project(config), Options(workflow)
specs = Specs(project.config.results)
receipt = specs.receipt

RESULTS = project.config.results
LOGS = f"{RESULTS}/logs"
ENV = "../../envs/jobs.yaml"
os.environ.update(KVN_LOCK=own_or_shipped("envs/requirements.txt"))  # set for jobs.post-deploy.sh


wildcard_constraints:
    case="[^/]+",
    run="[^/]+",


def spec_files(job, stage, settings, aside=(), force=False):
    """The inputs that make a job rerun when it differs from its receipt: see planning/specs.py."""
    with reporting():
        files = specs.write(job, stage, settings, dict(aside), force)
    return {name: path if changed else ancient(path) for name, (path, changed) in files.items()}


def spec(job, stage, aside=(), **settings):
    """The same as an input function. A setting may be a function of the wildcards."""

    def files(wildcards):
        given = {k: v(wildcards) if callable(v) else v for k, v in settings.items()}
        return spec_files(job.format(**wildcards), stage, given, aside)

    return unpack(files)


def shell_files(job, inputs, outputs, settings, aside, force=False):
    """All the inputs of a job of run_spec.py, which finds its files in its spec."""
    aside = aside | {"input": inputs, "output": outputs, "path": sys.path}
    return inputs | spec_files(job, "numerics", settings, aside, force)


def run_spec(wildcards, output):
    """A param that takes `output` is no rerun trigger, so another Python repeats nothing."""
    return [options.python, f"{WORKFLOW}/run_spec.py"]


def memory(megabytes):
    """A cluster job also holds two Snakemake processes."""

    def request(wildcards):
        own = megabytes(wildcards) if callable(megabytes) else megabytes
        return own + (600 if options.on_cluster else 0)

    return request


def share_memory():
    """Local jobs share the machine's memory, unless --resources says how much there is."""
    if not options.on_cluster and not options.limits_memory:
        workflow.register_resource("mem_mb", int(available_memory() / 1e6))


# A script finds the file named "a/b" at job.input.a["b"], or job.output.a["b"].


def trajectories(*names):
    return {key: path for n in names for key, path in project.cases[n].trajectories().items()}


def of_case(path, **options):
    return report(path, category="Cases", subcategory="{case}", **options)


def summaries(*names):
    return {f"summaries/{name}": f"{RESULTS}/analysis/runs/{name}.json" for name in names}


def sections(*names):
    """What a case's part of a report is made from."""
    files = {}
    for name in names:
        files[f"summaries/{name}"] = f"{RESULTS}/analysis/cases/{name}/budget.json"
        files[f"prices/{name}"] = f"{RESULTS}/analysis/cases/{name}/price.json"
        files[f"plots/{name}"] = f"{RESULTS}/cases/{name}/figures"
    return files


def studies(*names):
    return {f"studies/{name}": f"{RESULTS}/analysis/{name}.json" for name in names}


def read_by(entry):
    files = [own_or_shipped(path) for path in entry.files]
    return trajectories(*entry.cases) | studies(*entry.studies) | {"files": files}


def case_outputs(names):
    parts = ("table.csv", "notebook.html", "report.pdf")
    return [f"{RESULTS}/cases/{name}/{part}" for name in names for part in parts]


def figure_files(entry):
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


def table_files(names):
    return {
        f"{kind}/{name}": report(
            f"{RESULTS}/tables/{name}.{kind}", caption="../report/tables.rst", category="Tables"
        )
        for name in names
        for kind in ("csv", "tex")
    }
