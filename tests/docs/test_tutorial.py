import re

import numpy as np
import pytest

from helpers import ROOT
from kvn_plasma import error_budget, load_case, run_case
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.case.load import load_runs
from kvn_plasma.cli import main

PAGE = (ROOT / "docs/tutorial.md").read_text("utf-8")
CASE, SCAN = re.findall(r"```yaml\n(.*?)```", PAGE, re.S)


def test_the_run_prints_what_the_page_shows(tmp_path, capsys):
    (path := tmp_path / "pulse.yaml").write_text(CASE, "utf-8")
    main(["run", str(path), "--method", "qsvt", "--output", str(tmp_path / "pulse.nc")])
    out, err = capsys.readouterr()
    assert re.findall(r"```text\n(.*?)```", PAGE, re.S)[0] in out
    assert "pulse.yaml" not in err  # no warning
    papers = load_case(path).replaced(grid={"accuracy": 2}, plasma={"continuity": False})
    claimed = int(re.findall(r"would be (\d+)% off", PAGE)[0]) / 100
    assert error_budget(papers)["total"] == pytest.approx(claimed, abs=0.005)


def test_the_scans_error_falls_with_the_order_and_faster_for_a_weak_pulse(tmp_path):
    (path := tmp_path / "pulse.yaml").write_text(CASE + SCAN, "utf-8")
    runs = load_runs(path).values()
    errors = np.reshape([worst_error(run_case(c), run_case(c, "rk4")).max() for c in runs], (3, 2))
    gains = errors[:, 0] / errors[:, 1]
    assert gains[0] > gains[1] > gains[2] > 1
