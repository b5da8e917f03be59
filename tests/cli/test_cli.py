import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

from helpers import CASES, ROOT, sine
from kvn_plasma.cli import main
from kvn_plasma.support import progress
from kvn_plasma.support.files import atomic


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_new_plan_run(capsys):
    main(["new", "mine"])
    main(["plan", "mine.yaml"])
    plan = capsys.readouterr().out
    for expected in ("561", "qubits", "GB", "circuit"):
        assert expected in plan
    assert [path.name for path in Path().iterdir()] == ["mine.yaml"]
    main(["run", "mine.yaml", "--method", "qsvt", "--output", "out/run.nc"])
    with xr.open_dataset("out/run.nc") as run:
        assert run.u_x.dims == ("time", "x")
        assert {"format_version", "method", "case", "versions", "alpha", "protocol"} < {*run.attrs}
        assert run.attrs["engine"] == "circuit"


def test_plan_knows_the_cost_of_local_rows(capsys):
    main(["plan", str(ROOT / "config/showcase/shear_order3.yaml"), "--run", "m3"])
    plan = capsys.readouterr().out
    assert "1,337,337,001" in plan
    assert "by local rows" in plan


@pytest.mark.parametrize("points", [[5], [3, 4], [3, 3, 3]])
def test_plot_keeps_a_title_as_text(points):
    title = r"#1 $\bad{ $_ <b>"
    case = sine(title=title, grid={"points": points}, time={"dt": 0.01, "steps": 2})
    Path("c.yaml").write_text(json.dumps(case))
    main(["run", "c.yaml", "--method", "rk4"])
    main(["plot", "c_rk4.nc", "--output", "c.svg"])
    assert title.replace("<", "&lt;").replace(">", "&gt;") in Path("c.svg").read_text()


def test_resources_as_json(capsys):
    main(["resources", str(CASES / "case_a.yaml"), "--json"])
    rows = json.loads(capsys.readouterr().out)["resources"]
    assert [row["alpha"] for row in rows] == pytest.approx([4, 1, 1])
    assert all(row["queries"] == 3 * (2 * row["truncation"] + 1) for row in rows)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "none.yaml"], "none.yaml: cannot be read"),
        (["run", "c.yaml", "--run", "x"], "there is no run 'x'"),
        (["run", "c.yaml", "--output", "c.yaml"], "an input of the run"),
        (["run", "c.yaml", "--output", "c.yaml/out.nc"], "not a writable folder"),
        (["new", "c.yaml"], "exists already"),
        (["plot", "c.yaml"], "is not a trajectory"),
        (["init", "."], "already has config"),
    ],
)
def test_mistakes_get_a_message_and_lose_nothing(arguments, message):
    Path("c.yaml").write_text(json.dumps(sine()))
    Path("config").mkdir()
    with pytest.raises(SystemExit, match=message):
        main(arguments)
    assert json.loads(Path("c.yaml").read_text()) == sine()


def test_the_installed_command_fails_in_one_line():
    kvn = Path(sys.executable).with_name("kvn")
    done = subprocess.run([kvn, "plan", "none.yaml"], capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)


def test_an_interrupted_write_leaves_the_old_file():
    Path("out").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic("out") as partial:
        partial.write_text("new")
        raise KeyboardInterrupt
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_a_log_gets_plain_lines_of_progress(monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    monkeypatch.setattr(progress, "LOG_SECONDS", -1)
    with progress.progress("expm", 4) as update:
        update(3)
    assert sys.stderr.getvalue() == "expm: step 3 of 4\n"
