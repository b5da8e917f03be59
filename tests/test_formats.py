"""Files of every released format keep opening. Never regenerate those in tests/data."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from kvn_plasma import KvnError, load_case, open_trajectory, run_case, scaled_state
from kvn_plasma.trajectory import case_of, save_trajectory
from scripts.tables.files import write_table

DATA = Path(__file__).with_name("data")


def test_a_version_1_case_still_gives_its_trajectory():
    stored = open_trajectory(DATA / "trajectory_v1.nc")
    case = load_case(DATA / "case_v1.yaml", "fine")
    assert list(stored.data_vars) == ["u_x", "u_y", "E_x", "E_y", "B_z"]
    assert case_of(stored).kvn == case.kvn
    assert scaled_state(run_case(case, "qsvt")) == pytest.approx(scaled_state(stored), abs=1e-10)


def test_a_trajectory_whose_formulas_hold_their_parameters_values():
    stored = open_trajectory(DATA / "trajectory_v1_parameters.nc")
    case = case_of(stored)
    assert case.initial.u_x.startswith("(-0.01)**2*sin(")
    assert scaled_state(run_case(case, "rk4")) == pytest.approx(scaled_state(stored), abs=1e-12)


def test_a_later_format_is_refused(tmp_path):
    later = open_trajectory(DATA / "trajectory_v1.nc").assign_attrs(format_version=2)
    save_trajectory(later, tmp_path / "later.nc")
    with pytest.raises(KvnError, match="format_version: is 2"):
        open_trajectory(tmp_path / "later.nc")


def test_tables_keep_text_as_text(tmp_path):
    write_table(tmp_path / "t.csv", [{"title": r"=1+2 #$_\x<b>", "error": -2.5e-7}])
    assert (tmp_path / "t.csv").read_text() == "title,error\n'=1+2 #$_\\x<b>,-2.5e-07\n"
    line = r"=1+2 \#\$\_\textbackslash{}x$<$b$>$ & $-$2.5$\times$10$^{-7}$ \\"
    assert line in (tmp_path / "t.tex").read_text()


@pytest.mark.skipif(not (shutil.which("pdflatex") or os.getenv("CI")), reason="needs pdflatex")
def test_a_long_and_wide_table_fits_the_pages_of_an_article(tmp_path):
    titles = [
        "β ≈ 10⁻³ in Alfvén's Größe",
        "Плазма 🙂",
        r"[x] *\end{a} & % ~",
        "W" * 99,
        "so " * 999,
    ]
    numbers = {f"error_of_field_{k}": -1.2345e-10 for k in range(12)}
    rows = [
        {"run": f"run_{k}", "title": titles[k % 5][: 3000 // (k + 1)]} | numbers for k in range(70)
    ]
    write_table(tmp_path / "t.csv", rows)
    page = r"\documentclass{article}\begin{document}\section{A}Text. \input{t}\end{document}"
    (tmp_path / "page.tex").write_text(page)
    command = ["pdflatex", "-interaction=nonstopmode", "page.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log
    assert int(re.search(r"\((\d+) pages", log)[1]) > 2
    assert (tmp_path / "t.tex").read_text("ascii").count("1.2345") == 70 * 12
