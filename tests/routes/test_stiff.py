"""Which stiff cases `spectral` is allowed to solve."""

import numpy as np
import pytest

from helpers import sine
from kvn_plasma import KvnError, run_case


def test_spectral_solves_a_stiff_linear_part():
    case = {
        "grid": {"points": 64, "length": "2*pi"},
        "equations": {"u": "-5000*dx(dx(dx(u)))"},
        "initial": {"u": "sin(3*x)"},
        "time": {"dt": 2, "steps": 1},
    }
    with pytest.raises(KvnError, match="far too long"):
        run_case(case, "rk4")
    run = run_case(case, "spectral")
    assert np.allclose(run.u[-1], np.sin(3 * run.x + 5000 * 27 * 2), atol=1e-7)


def test_spectral_is_not_refused_for_waves_that_only_the_grid_has():
    # A soliton of Korteweg-de Vries, whose speed is a third of its height.
    case = {
        "grid": {"points": 2048, "length": 80},
        "equations": {"u": "-u*dx(u) - dx(dx(dx(u)))"},
        "initial": {"u": "3*sech(x/2)^2"},
        "time": {"dt": 2, "steps": 1},
    }
    with pytest.raises(KvnError, match="far too long"):
        run_case(case, "rk4")
    run = run_case(case, "spectral")
    assert np.allclose(run.u[-1], 3 / np.cosh((run.x - 2) / 2) ** 2, atol=1e-5)


def test_spectral_is_refused_a_step_of_very_many_nonlinear_periods():
    with pytest.raises(KvnError, match="far too long"):
        run_case(sine(time={"dt": 1e6, "steps": 1}), "spectral")
