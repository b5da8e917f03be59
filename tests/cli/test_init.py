"""`kvn init`: a thin folder, a copy, and the folders of earlier releases."""

import shutil
import subprocess
import sys

import pytest

from helpers import ROOT, sine
from kvn_plasma import load_case
from kvn_plasma.case.validation import read_yaml
from kvn_plasma.cli import main, scaffold
from projects import FROZEN, Folder, call

#: The version of each release whose copies are pinned to it.
PINNED = {"ef52b72": "0.2.0"}


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def released(commit, folder, *other_parts):
    """Its `kvn init` copied these parts as they are."""
    command = ["git", "archive", commit, *scaffold.PROJECT_PARTS, *other_parts]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    assert not archive.returncode, f"This needs commit {commit}. Run `git fetch --unshallow`."
    folder.mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder


def replace(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_a_thin_folder_has_the_frozen_ones_files_and_finds_the_shipped_cases(
    tmp_path, monkeypatch, capsys
):
    main(["init", str(tmp_path)])
    assert contents(tmp_path).keys() == contents(FROZEN).keys()
    monkeypatch.chdir(tmp_path)
    main(["plan", "config/cases/case_a.yaml"])
    main(["init", "--upgrade"])
    assert "is up to date" in capsys.readouterr().out
    with pytest.raises(SystemExit, match=r"already has Snakefile.*--upgrade"):
        main(["init"])


def test_the_cases_of_a_checkouts_owner_stay_there(tmp_path, monkeypatch):
    checkout = tmp_path / "checkout"
    main(["init", str(checkout), "--copy"])
    for name in ("drift.yaml", "profile.csv"):
        (checkout / "config/cases" / name).write_text("mine")
    monkeypatch.setattr(scaffold, "SHIPPED", checkout)
    main(["init", str(tmp_path / "new"), "--copy"])
    copied = {path.stem for path in tmp_path.glob("new/config/cases/*")}
    assert copied == {*read_yaml(ROOT / "config/config.yaml")["paper_cases"]}


@pytest.mark.parametrize("commit", scaffold.releases())
def test_each_releases_record_is_true(commit, tmp_path):
    folder = released(commit, tmp_path / "old")
    record = scaffold.record_of(folder, list(scaffold.files_under(folder)))
    assert record == scaffold.releases()[commit]


@pytest.mark.workflow
@pytest.mark.parametrize("commit", scaffold.releases())
def test_an_old_folder_says_how_to_upgrade_and_then_runs(commit, tmp_path, capsys):
    folder = Folder(released(commit, tmp_path / "old paper"))
    path = folder.path
    folder.add("mine", sine(initial={"u_x": {"file": "u.csv"}}, methods="rk4"))
    (path / "config/cases/u.csv").write_text("u_x\n0.1\n0.2\n0\n-0.2\n-0.1\n")
    (path / "results").mkdir()
    (path / "results/paper.pdf").write_text("a result")
    replace(path / "config/cases/case_a.yaml", "title:", "description: Mine\ntitle:")
    replace(path / "config/config.yaml", "threads: 2", "threads: 6")
    replace(path / "config/config.yaml", "most_states: 8192", "most_states: 100")
    replace(path / "config/small.yaml", "steps: 60", "steps: 7")
    replace(path / "profiles/slurm/config.yaml", "jobs: 50", "jobs: 5")
    replace(path / "profiles/default/config.yaml", "greedy", "greedy\nkeep-going: true")
    replace(path / "paper/main.typ", "#import", "// mine\n#import")
    before = contents(path)

    output = folder.run("--dry-run", fails=True)
    assert "Run `kvn init --upgrade .`" in output
    assert "Traceback" not in output

    main(["init", "--upgrade", str(path)])
    said, after = capsys.readouterr().out, contents(path)
    assert all(
        text in (after.get(n), after.get("before-upgrade" / n)) for n, text in before.items()
    )
    assert {p.name for p in path.glob("config/cases/*")} == {"mine.yaml", "u.csv", "case_a.yaml"}
    assert (path / "results/paper.pdf").exists()
    settings = {"user": {}, "threads": 6, "engine_check": {"most_states": 100}}
    assert read_yaml(path / "config/config.yaml") == settings
    assert read_yaml(path / "config/small.yaml")["overrides"] == {"case_a": {"time": {"steps": 7}}}
    assert read_yaml(path / "profiles/slurm/config.yaml")["jobs"] == 5
    default = read_yaml(FROZEN / "profiles/default/config.yaml") | {"keep-going": True}
    assert read_yaml(path / "profiles/default/config.yaml") == default
    assert "kept config/cases/u.csv" in said
    assert said.count("not carried over") == 1
    assert "your changes in paper/main.typ" in said

    folder.run("simulate_mine", "--config", "cases=mine")
    assert (path / "results/runs/mine/main/rk4.nc").exists()


@pytest.mark.workflow
@pytest.mark.parametrize("commit", PINNED)
def test_a_releases_copy_says_how_to_upgrade_and_then_runs(commit, tmp_path):
    source = released(commit, tmp_path / "release", "src") / "src"
    installed = source / f"kvn_plasma-{PINNED[commit]}.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text(f"Name: kvn-plasma\nVersion: {PINNED[commit]}\n")
    init = "from kvn_plasma.cli import main; main(['init', '--copy', '../../copy'])"
    call(sys.executable, "-c", init, cwd=source)
    folder = Folder(tmp_path / "copy")
    folder.add("mine", sine(methods="rk4"))

    output = folder.run("--dry-run", fails=True)
    assert f"is a copy for kvn-plasma {PINNED[commit]}" in output
    assert "run `kvn init --upgrade --copy .`" in output
    assert "Traceback" not in output

    main(["init", "--upgrade", "--copy", str(folder.path)])
    folder.run("simulate_mine", "--config", "cases=mine")
    assert (folder.path / "results/runs/mine/main/rk4.nc").exists()


def test_a_copy_is_upgraded_to_a_fresh_copy_or_a_thin_folder(tmp_path, capsys):
    main(["init", str(tmp_path), "--copy"])
    replace(tmp_path / "config/config.yaml", "threads: 2", "threads: 6")
    replace(tmp_path / "config/cases/case_a.yaml", "title:", "description: Mine\ntitle:")
    shutil.copy(tmp_path / "config/cases/case_b.yaml", tmp_path / "config/cases/mine.yaml")
    for flags in (["--copy"], []):
        main(["init", "--upgrade", str(tmp_path), *flags])
        assert (tmp_path / "workflow").exists() == bool(flags)
        assert read_yaml(tmp_path / "config/config.yaml")["threads"] == 6
        assert load_case(tmp_path / "config/cases/case_a.yaml").description == "Mine"
    assert {path.stem for path in tmp_path.glob("config/cases/*")} == {"case_a", "mine"}
    assert "not carried over" not in capsys.readouterr().out
    assert (tmp_path / "before-upgrade-2/Snakefile").exists()


@pytest.mark.parametrize(
    ("path", "message"), [(ROOT, "is a checkout"), (FROZEN.parent, "is not a")]
)
def test_only_a_folder_from_init_is_upgraded(path, message):
    with pytest.raises(SystemExit, match=message):
        main(["init", "--upgrade", str(path)])
