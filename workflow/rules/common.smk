# Reads the config, and defines what every rule uses, such as its spec and its memory.

import gc
import os
import sys
from pathlib import Path

#: Python looks for garbage after this many new objects.
OBJECTS_BETWEEN_COLLECTIONS = 50_000

# Python's collector would search all that Snakemake has loaded, again and again.
gc.freeze()
gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)

WORKFLOW = str(Path(str(workflow.current_basedir)).resolve().parent)
sys.path.insert(0, WORKFLOW)

from kvn_plasma.support.memory import available_memory
from kvn_plasma.support.reporting import reporting
from planning.folder import files_in, own_or_shipped
from planning.interpreter import python_without_quotes
from planning.options import Options
from planning.project import Project
from planning.resources import MEGABYTE
from planning.specs import Specs
from planning.stages import HAMILTONIAN_STAGES
from planning.topics import FIGURES, STUDIES, TABLES

with reporting():
    sys.executable = python_without_quotes()

project = Project(config)
options = Options(workflow)
specs = Specs(project.config.results)
receipt = specs.receipt

RESULTS = project.config.results
LOGS = f"{RESULTS}/logs"
#: The environment of every job under `--sdm conda`.
ENV = "../../envs/jobs.yaml"
#: The further MB that a job on a cluster needs, since it also holds two Snakemake processes.
CLUSTER_MB = 600

os.environ.update(KVN_LOCK=own_or_shipped("envs/requirements.txt"))  # set for jobs.post-deploy.sh


wildcard_constraints:
    case="[^/]+",
    run="[^/]+",


def value_for(wildcards, given):
    """Return what is `given`, or its value for these `wildcards` if it is a function."""
    return given(wildcards) if callable(given) else given


def spec_inputs(job, layer, settings, aside=(), force=False):
    """Write a job's spec, and return the inputs that rerun the job if it differs from its receipt.

    `Specs.write` in planning/specs.py explains the arguments.
    """
    with reporting():
        files = specs.write(job, layer, settings, dict(aside), force)
    return {name: file.path if file.changed else ancient(file.path) for name, file in files.items()}


def spec(job, layer, aside=(), **settings):
    """Make the input function that gives a `script:` rule its `spec_inputs`.

    Args:
        job: The name of the job's receipt, which may have wildcards.
        layer: The last layer of the library that the job runs: "numerics", "analysis" or "output".
        aside: Params that do not affect the result, by name.
        **settings: Params that do. Each may be a function of the wildcards.
    """

    def inputs(wildcards):
        values = {name: value_for(wildcards, given) for name, given in settings.items()}
        return spec_inputs(job.format(**wildcards), layer, values, aside)

    return unpack(inputs)


def shell_inputs(job, inputs, outputs, settings, aside, force=False):
    """Return all inputs of a job of run_spec.py: its own `inputs`, and its `spec_inputs`.

    The spec also names the `inputs` and the `outputs`, since that is where such a job finds them.
    """
    aside = aside | {"input": inputs, "output": outputs, "path": sys.path}
    return inputs | spec_inputs(job, "numerics", settings, aside, force)


def run_spec_command(wildcards, output):
    """Return the words that start run_spec.py.

    A param that takes `output` is no rerun trigger, so another Python repeats nothing.
    """
    return [options.python, f"{WORKFLOW}/run_spec.py"]


def memory(megabytes):
    """Make the `mem_mb` of a job whose own need is a number, or a function of the wildcards."""

    def mem_mb(wildcards):
        own = value_for(wildcards, megabytes)
        return own + CLUSTER_MB if options.on_cluster else own

    return mem_mb


def share_memory():
    """Let local jobs share the machine's memory, unless --resources says how much there is."""
    if not options.on_cluster and not options.limits_memory:
        workflow.register_resource("mem_mb", int(available_memory() / MEGABYTE))
