"""Run a case's notebook with papermill, and render it as HTML that needs no network."""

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

KERNEL = "kvn-plasma"
# The stock page loads MathJax, RequireJS and Mermaid from the network.
OFFLINE = """{% extends "lab/index.html.j2" %}
{% block html_head_js %}{% endblock %}
{% block html_head_js_mathjax %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
"""


def register_kernel(folder: Path) -> None:
    """A kernel of this very Python, since the user's `python3` kernel may be another."""
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": command, "display_name": KERNEL, "language": "python"}
    write_text(folder / "kernels" / KERNEL / "kernel.json", json.dumps(spec))
    os.environ["JUPYTER_PATH"] = str(folder)


def main(job: Job) -> None:
    output, runs = job.output.notebook, job.input.runs[job.params.case]
    files = [os.path.relpath(path, output.parent) for run in runs.values() for path in run.values()]
    with tempfile.TemporaryDirectory() as scratch:
        register_kernel(Path(scratch))
        source = Path(scratch, "source.ipynb")
        jupytext.write(jupytext.read(job.input.template), source)
        notebook = papermill.execute_notebook(
            source,
            None,
            {"files": files, "project": os.path.relpath(".", output.parent)},
            kernel_name=KERNEL,
            cwd=output.parent,
            progress_bar=False,
        )
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    del notebook.metadata["papermill"]
    with atomic(output) as partial:
        nbformat.write(notebook, partial)
    resources = {"metadata": {"name": job.params.case}}
    page, _ = HTMLExporter(raw_template=OFFLINE).from_notebook_node(notebook, resources)
    write_text(job.output.page, page)


if __name__ == "__main__":
    run_script(main, globals())
