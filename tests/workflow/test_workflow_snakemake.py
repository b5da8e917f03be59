"""What a Snakemake user expects of any workflow, tried on a copy with one small case."""

import csv
import os
import re
import shutil
import sys
import time
from pathlib import Path

import pytest

from helpers import sine
from kvn_plasma import open_trajectory
from kvn_plasma.cli.scaffold import init_project
from projects import Folder, edited, simulations

pytestmark = pytest.mark.workflow
TABLE, TRUTH = "results/cases/two/table.csv", "results/runs/two/main/rk4.nc"
SCRIPT = "workflow/scripts/cases/table.py"
MAIN = "def main(job: Job) -> None:\n"
TWO = sine(time={"dt": 0.1, "steps": 4}, methods="qsvt")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("copy") / "a project"
    init_project(path, copy=True)
    folder = Folder(path, "--config", "cases=two")
    folder.add("two", TWO)
    folder.run(TABLE)
    return folder


@pytest.fixture
def own(built, tmp_path):
    return built.copied(tmp_path / "my own")


def change(folder, name, old, new):
    text = (folder.path / name).read_text(encoding="utf-8")
    assert old in text
    (folder.path / name).write_text(text.replace(old, new), encoding="utf-8")


def lengthen(folder):
    change(folder, "config/cases/two.yaml", '"steps": 4', '"steps": 5')


def test_own_rules_rerun_when_they_change_and_only_then(own):
    rules = """
rule mine:
    input: "results/cases/two/table.csv"
    output: "results/mine.txt"
    params: k=config["user"]["k"] * 1
    script: "mine.py"
rule mine_shell:
    input: script="plot.sh"
    output: "results/mine_shell.txt"
    shell: "sh {input.script} A > {output}"
"""
    with (own.path / "Snakefile").open("a") as file:
        file.write(rules)
    change(own, "config/config.yaml", "user: {}", "user: {k: 1}")
    (own.path / "plot.sh").write_text('echo "$1"')
    (own.path / "mine.py").write_text("open(snakemake.output[0], 'w').write(str(snakemake.params))")
    own.run("mine", "mine_shell")
    assert not own.pending("mine", "mine_shell")
    change(own, "Snakefile", "* 1", "* 2")
    change(own, "Snakefile", "} A >", "} B >")
    own.run("mine", "mine_shell")
    assert [(own.results / f"{n}.txt").read_text() for n in ("mine", "mine_shell")] == ["2", "B\n"]


def test_an_edit_to_a_helper_is_seen_however_it_is_imported(own):
    helper = own.path / "workflow/scripts/cases/helper.py"
    helper.write_text("from scripts.cases import (\n    cycle,\n)\nSCALE = 1\n")
    helper.with_name("cycle.py").write_text("import scripts.cases.helper\n")
    last = "\n\nif __name__ =="
    change(own, SCRIPT, MAIN, f"from .helper import SCALE\n{MAIN}")
    change(own, SCRIPT, last, f"    job.output.tex.write_text(str(SCALE))\n{last}")
    own.run(TABLE)
    with edited(helper.with_name("cycle.py"), "import", "pass; import"):
        assert own.pending(TABLE) == ["case_table"]
    change(own, helper, "SCALE = 1", "SCALE = 20")
    own.run(TABLE)
    assert (own.results / "cases/two/table.tex").read_text() == "20"


def test_the_status_names_what_changed_and_agrees_with_the_plan(own):
    change(own, SCRIPT, MAIN, f"# x\n{MAIN}")
    assert TABLE in own.run(TABLE, "--list-changes", "code")
    lengthen(own)
    plan = own.run(TABLE, "--dry-run")
    assert re.search(r"reason: Updated input files: \S+/classical/two/settings\n", plan)
    assert "Forced" not in plan
    status = [line.split("\t") for line in own.run(TABLE, "--summary").splitlines()]
    status = {line[0]: line[-2:] for line in status}
    assert status["results/shared/hamiltonians/two"] == ["ok", "no update"]
    assert status[TRUTH] == ["updated input files", "update pending"]


def test_touch_accepts_the_results_as_they_are(own):
    lengthen(own)
    own.run(TABLE, "--touch")
    assert "Nothing to be done" in own.run(TABLE, "--dry-run")


def test_forcerun_reruns_a_rule_and_what_depends_on_it(built):
    after = ["summarise", "case_budget", "case_table"]
    assert built.pending(TABLE, "-R", "hamiltonian") == ["hamiltonian", "qsvt_two", *after]
    assert simulations(built.pending(TABLE, "-R", "simulate_two")) == {"qsvt_two", "classical_two"}
    assert not built.pending(TABLE)


def test_requests_for_a_case_reach_each_of_its_jobs_uncapped(built):
    asked = ["--set-resources", "simulate_two:mem_mb=attempt*100000000", "simulate_two:queue=long"]
    asked += ["qsvt_two:mem_mb=7", "--set-threads", "simulate_two=2"]
    plan = built.run(TABLE, "--dry-run", "--forceall", *asked)
    assert [plan.count(text) for text in ("mem_mb=100000000,", "mem_mb=7,")] == [1, 1]
    assert [plan.count(text) for text in (" queue=long", "threads: 2")] == [2, 2]


def test_the_workflow_finds_its_own_files_from_another_folder(built, tmp_path):
    for name in ("d", "m"):
        shutil.copytree(built.path / "config", tmp_path / name / "config")
    assert "case_report" in built.pending("--directory", tmp_path / "d")
    (tmp_path / "m/Snakefile").write_text(
        f'configfile: "config/config.yaml"\nmodule kvn:\n    snakefile: "{built.path}/Snakefile"\n'
        "    config: config\nuse rule * from kvn\n"
    )
    assert "case_report" in Folder(tmp_path / "m", *built.options).pending()


def test_the_lock_guards_the_files_in_use_and_the_benchmark_is_the_jobs(own):
    """The job holds 400 MB while it waits, which is far more than Snakemake has."""
    wait = (
        "    import pathlib, time\n    held = b'x' * 400_000_000\n    open('hold', 'w').close()\n"
    )
    wait += "    while pathlib.Path('hold').exists():\n        time.sleep(0.05)\n"
    change(own, SCRIPT, MAIN, MAIN + wait)
    own.add("tiny", sine(methods="rk4"))
    own.options = ("--config", "cases=tiny,two")
    build = own.start(TABLE)
    try:
        while not (own.path / "hold").exists():
            assert build.poll() is None, build.communicate()[0]
            time.sleep(0.05)
        assert "cannot be locked" in own.run(TRUTH, "--no-hooks", "--force", fails=True)
        own.run("simulate_tiny")
    finally:
        (own.path / "hold").unlink(missing_ok=True)
        output = build.communicate()[0]
    assert not build.returncode, output
    for job, holds in (("case_table/two", True), ("classical/tiny", False)):
        with (own.results / f"logs/{job}.tsv").open() as file:
            (row,) = csv.DictReader(file, delimiter="\t")
        assert (float(row["max_rss"]) > 380) == holds


def test_older_results_put_back_are_not_taken_for_current(own, tmp_path):
    shutil.copytree(own.results, tmp_path / "older")
    lengthen(own)
    own.run(TRUTH)
    shutil.rmtree(own.results)
    shutil.copytree(tmp_path / "older", own.results)
    for path in own.results.rglob("*"):
        os.utime(path, (time.time() + 1000,) * 2)
    own.run(TRUTH)
    assert open_trajectory(own.path / TRUTH).sizes["time"] == 6


def test_a_copy_without_snakemakes_folder_is_current_until_something_changes(built, tmp_path):
    moved = built.copied(tmp_path / "moved", ".snakemake")
    moved.python = str(Path(sys.executable).with_name("python3"))
    moved.results = moved.results.rename(moved.path / "other")
    moved.options += ("results=other/",)
    table = TABLE.replace("results", "other")
    change(moved, "config/cases/two.yaml", '{"grid"', '# a comment\n{"grid"')
    assert not moved.pending(table)
    with edited(
        moved.path / "config/cases/two.yaml", '"time"', '"qsvt": {"truncation": 9}, "time"'
    ):
        assert moved.pending(table) == ["qsvt_two", "summarise", "case_budget", "case_table"]
    shutil.copy2(*(moved.results / f"runs/two/main/{method}.nc" for method in ("qsvt", "rk4")))
    assert simulations(moved.pending(table)) == {"classical_two"}


def test_a_python_whose_path_has_a_space_runs_scripts(own, tmp_path):
    (tmp_path / "my env").symlink_to(Path(sys.executable).parents[1])
    own.python = tmp_path / "my env/bin/python"
    own.env = {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    own.run(TABLE, "--force")
    assert len(list(tmp_path.glob("cache/kvn-plasma/*"))) == 1


def test_a_copy_refuses_another_release_of_the_library(own):
    first, rest = (own.path / "Snakefile").read_text().split('!= "', 1)
    (own.path / "Snakefile").write_text(f'{first}!= "9{rest}')
    shutil.rmtree(own.path / "workflow")  # it must say so before it imports anything
    output = own.run("--dry-run", fails=True)
    assert "kvn init --upgrade --copy" in output
    assert "Traceback" not in output


#: As much of conda as Snakemake uses. Its Python has no site folder, and notes each start.
CONDA = """#!/bin/bash
base=$(dirname "$(dirname "$0")")
case $1 in
info) echo '{"conda_prefix": "'$base'", "platform": "linux-64"}' ;;
--version) echo conda 25.1.0 ;;
config) echo '{"get": {"channel_priority": "strict"}}' ;;
env) mkdir -p "${*: -1}/bin" && cp "$base/python" "${*: -1}/bin" ;;
esac
"""
PYTHON = """#!/bin/bash
echo "$*" >>started
[ "$2" = pip ] || exec "%s" -S "$@"
"""


def test_under_conda_snakemake_activates_the_environment_for_every_job(tmp_path):
    activate = 'export CONDA_PREFIX="$1" PATH="$1/bin:$PATH"'
    files = {"bin/conda": CONDA, "bin/activate": activate, "python": PYTHON % sys.executable}
    (tmp_path / "bin").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)
    folder = Folder(tmp_path / "thin", "--config", "cases=two")
    folder.env = {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}"}
    folder.add("two", sine(methods="rk4"))
    folder.run("results/analysis/runs/two.json", "--sdm", "conda")
    started = (folder.path / "started").read_text()
    assert Path(re.search("pip install .*--requirement (.+)", started)[1]).is_file()
    assert re.search(r"run_spec\.py simulate (.|\n)*summarise\.py", started)
