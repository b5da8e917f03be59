"""A restart is the same problem as the run that it starts from."""

import numpy as np
import pytest

from helpers import sine
from kvn_plasma import run_case
from kvn_plasma.case.data.restart import PROBLEM_SECTIONS
from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge
from kvn_plasma.models.base import NOT_PHYSICS


@pytest.mark.parametrize(
    "changes",
    [
        {"terms": {"advection": 0.5, "electric": 2}},
        {"time": {"stretch": 3}},
        {"plasma": {"mass": 2, "continuity": True, "density": "2 + cos(2*pi*x/Lx)"}},
    ],
)
def test_a_restart_ends_where_the_first_run_does(changes, tmp_path):
    first = run_case(merge(sine(time={"dt": 0.25, "steps": 4}), changes), "rk4")
    first.to_netcdf(tmp_path / "first.nc")
    initial = {"file": str(tmp_path / "first.nc"), "time": 0.5}
    second = run_case({"initial": initial, "time": {"dt": 0.5, "steps": 1}}, "rk4")
    assert np.allclose(second.u_x[-1], first.u_x[-1], rtol=0, atol=1e-8)


def test_a_restart_keeps_its_own_keys(tmp_path):
    first = sine(terms={"advection": 0.5, "electric": 2}, parameters={"period": 3})
    run_case(first, "rk4").to_netcdf(tmp_path / "first.nc")
    later = {"initial": {"file": str(tmp_path / "first.nc")}, "time": {"dt": "period", "steps": 1}}
    case = resolve(later | {"terms": {"electric": 1}})
    assert (case.terms.advection, case.terms.electric, case.time.dt) == (0.5, 1, 3)
    assert resolve(later | {"equations": {"u_x": "E_x", "E_x": "-u_x"}}).terms.advection == 1


def test_a_restart_knows_every_section_of_the_physics():
    assert Case.model_fields.keys() - NOT_PHYSICS == {
        *PROBLEM_SECTIONS,
        "initial",
        "format_version",
    }
