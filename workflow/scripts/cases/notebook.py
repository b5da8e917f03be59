"""Runs a case's notebook with papermill, and renders it as HTML that needs no network."""

import json
import os
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
import papermill
from nbconvert import HTMLExporter

from kvn_plasma.support.files import atomic, write_text
from scripts.job import Job, run_script

#: The name of the kernel that runs the notebook.
KERNEL = "kvn-plasma"
#: The stock page, without the MathJax, RequireJS and Mermaid that it loads from the network.
OFFLINE_TEMPLATE = """{% extends "lab/index.html.j2" %}
{% block html_head_js %}{% endblock %}
{% block html_head_js_mathjax %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
"""


def _register_kernel(folder: Path) -> None:
    """Let Jupyter find a kernel of this very Python, since the user's `python3` may be another."""
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel = {"argv": command, "display_name": KERNEL, "language": "python"}
    write_text(folder / "kernels" / KERNEL / "kernel.json", json.dumps(kernel))
    os.environ["JUPYTER_PATH"] = str(folder)


def _executed(template: Path, trajectories: list[Path], folder: Path) -> nbformat.NotebookNode:
    """Run the `template` on these `trajectories`, in the `folder` that the notebook will be in."""
    parameters = {
        "files": [os.path.relpath(path, folder) for path in trajectories],
        "project": os.path.relpath(".", folder),
    }
    with tempfile.TemporaryDirectory() as scratch:
        _register_kernel(Path(scratch))
        source = Path(scratch, "source.ipynb")
        jupytext.write(jupytext.read(template), source)
        notebook = papermill.execute_notebook(
            source,
            output_path=None,
            parameters=parameters,
            kernel_name=KERNEL,
            cwd=folder,
            progress_bar=False,
        )
    # Our kernel is gone with the scratch folder, so the user opens the notebook with the usual one.
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    del notebook.metadata["papermill"]
    return notebook


def main(job: Job) -> None:
    """Run the input `template` on the trajectories of the param `case`.

    The result goes to the output `notebook`, and as HTML to the output `page`.
    """
    trajectories = []
    for files in job.input.runs[job.params.case].values():
        trajectories += files.values()
    notebook = _executed(job.input.template, trajectories, job.output.notebook.parent)
    with atomic(job.output.notebook) as partial:
        nbformat.write(notebook, partial)

    exporter = HTMLExporter(raw_template=OFFLINE_TEMPLATE)
    resources = {"metadata": {"name": job.params.case}}
    page, _ = exporter.from_notebook_node(notebook, resources)
    write_text(job.output.page, page)


if __name__ == "__main__":
    run_script(main, globals())
