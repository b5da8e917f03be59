"""Outside the checkout: from a wheel, and from a git URL."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from helpers import ROOT
from kvn_plasma.cli.scaffold import PROJECT_PARTS
from projects import call

pytestmark = pytest.mark.workflow
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_init_lays_out_a_workflow_that_runs(tmp_path, route):
    source, site, project = tmp_path / "source", tmp_path / "site", tmp_path / "my paper"
    source.mkdir()
    for part in (*PROJECT_PARTS, "src", "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, source / part)
    if route == "wheel":
        call(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "x"]):
            call("git", *command, cwd=source)
        package = f"git+{source.as_uri()}"
    call(*PIP, "install", *OFFLINE, "--target", site, package)
    shutil.rmtree(source)

    env = os.environ | {"PYTHONPATH": str(site)}
    call(sys.executable, site / "bin" / "kvn", "init", project, env=env)
    snakemake = (sys.executable, "-m", "snakemake", "--cores", "2")
    plan = call(*snakemake, "--dry-run", cwd=project, env=env)
    assert "results/paper.pdf" in plan
    assert f"{site}/kvn_plasma/project/paper/main.typ" in plan
    if route == "wheel":  # pip makes the same wheel from git
        call(*snakemake, "results/cases/case_a/report.pdf", cwd=project, env=env)
        assert "circuit" in (project / "results/analysis/runs/case_a.json").read_text()


@pytest.fixture
def checkout(tmp_path):
    for name in ("run", "pyproject.toml", "envs/requirements.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    return tmp_path


def stand_in(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def test_run_heeds_python_once_there_is_an_environment(checkout):
    """With stand-ins for uv and for a second Python, so that nothing is installed."""
    stand_in(checkout / "uv", "true")
    stand_in(checkout / "other", 'echo "$0"')

    def run(python):
        env = os.environ | {"PYTHON": python, "PATH": f"{checkout}:{os.environ['PATH']}"}
        return subprocess.run([checkout / "run", "true"], capture_output=True, text=True, env=env)

    assert "installing" in run(sys.executable).stderr
    assert [run(python).stderr for python in (sys.executable, "")] == ["", ""]
    assert "PYTHON=absent is not a Python" in run("absent").stderr
    assert "installing" in run(str(checkout / "other")).stderr


@pytest.mark.parametrize("pip_works", [True, False])
def test_run_fetches_one_version_of_uv_and_turns_to_pip_if_that_fails(checkout, pip_works):
    """The environment's Python is a stand-in that notes what pip is asked, and has no uv."""
    stand_in(checkout / "in_venv", 'echo "$*" >>asked; case "$*" in *uv==*) exit 1;; esac')
    if not pip_works:
        stand_in(checkout / "in_venv", 'echo "$*" >>asked; exit 1')
    make = 'mkdir -p "$4/bin" && cp in_venv "$4/bin/python"'
    stand_in(checkout / "bin/python3", f'if [ "$1" = -m ]; then {make}; else echo "$0"; fi')
    for tool in ("bash", "cat", "cksum", "cp", "dirname", "echo", "mkdir"):
        (checkout / "bin" / tool).symlink_to(shutil.which(tool))
    env = {"PATH": str(checkout / "bin")}
    output = call("./run", "echo", "it ran", cwd=checkout, env=env, fails=not pip_works)
    assert "pip takes over" in output
    assert ("it ran" in output) == (checkout / ".venv/stamp").exists() == pip_works
    uv, lock, *project = (checkout / "asked").read_text().splitlines()
    assert re.search(r" uv==[\d.]+$", uv)
    assert lock.endswith("envs/requirements.txt")
    assert ["--editable" in line for line in project] == [True] * pip_works
