"""A spreadsheet's error values in a table."""

import json
import re

import numpy as np
import pytest

from helpers import sine
from kvn_plasma import KvnError, load_case, run_case


def table_case(tmp_path, lines):
    (tmp_path / "u.csv").write_text("\n".join(lines), encoding="utf-8")
    case = sine(grid={"points": 6, "origin": 0}, initial={"u_x": {"file": "u.csv"}})
    (tmp_path / "case.yaml").write_text(json.dumps(case))
    return load_case(tmp_path / "case.yaml")


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NAME?", "#WERT!", "Err:502"])
@pytest.mark.parametrize("row", [0, 3, 5])
@pytest.mark.parametrize(
    "header, form",
    [(["x,u_x"], "{},0.25"), (["u_x"], "{}"), ([], "{}\t0.25"), ([], "{} 0.25"), ([], "{}")],
)
def test_a_spreadsheets_error_value_is_refused_by_its_line(error, row, header, form, tmp_path):
    rows = [form.format(error if k == row else f"{k}.0") for k in range(6)]
    with pytest.raises(KvnError, match=rf"line {len(header) + row + 1}: .*{re.escape(error)}"):
        run_case(table_case(tmp_path, header + rows), "rk4")


def test_a_comment_may_mention_an_error_value(tmp_path):
    rows = [f"{k} 0.25" for k in range(6)]
    case = table_case(tmp_path, ["#N/A would mark a gap", "#WARNING!", "x u_x", *rows, "# 6 #N/A"])
    assert np.allclose(run_case(case, "rk4").u_x[0], 0.25)
