"""The shipped cases against values worked out separately from the paper's equations, and
against single numbers from the authors' data (Hayato-Higuchi/KvN-QSVT-Qulacs)."""

from functools import cache

import numpy as np
import pytest

from helpers import CASES
from kvn_plasma import load_case, relative_error, run_case, scaled_state
from kvn_plasma.accuracy.fields import norm_deviation
from kvn_plasma.models.plasma.stencil import Rates
from kvn_plasma.routes.plan import build_problem
from scripts.analysis.shear_measures import growth_rate
from scripts.analysis.shear_theory import plane_wave_growth


def case(name, run):
    return load_case(CASES / f"{name}.yaml", run)


@cache
def result(name, run, method="expm"):
    return run_case(case(name, run), method)


@pytest.mark.parametrize(
    ("name", "run", "states", "alpha", "end"),
    [
        ("case_a", "main", 17, 4, 50),
        ("case_b", "m2_coherent", 153, 2.0099751242, 104.48),
        ("case_b", "m3_coherent", 969, 7.0992957397, 100.01),
        ("case_b", "m4_coherent", 4845, 20.5621010600, 99.99),
        ("case_c", "n11_coherent", 276, 2.6220221204, 54.16),
        ("case_c", "n44_coherent", 4005, 9.2509458976, 54.05),
        ("case_d", "coherent", 2003001, 2192.7608168699, 22.80),
    ],
)
def test_sizes_and_alpha(name, run, states, alpha, end):
    problem = build_problem(case(name, run))
    assert problem.states == states
    assert problem.encoding.alpha == pytest.approx(alpha, abs=1e-10)
    assert problem.clock.duration == pytest.approx(end, abs=0.005)


@pytest.mark.parametrize("method", ["expm", "qsvt"])
def test_case_a_is_exact(method):
    run = result("case_a", "main", method)
    assert (run.u_x - np.cos(run.time)).values == pytest.approx(0, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "run", "deviation", "reencode", "coherent"),
    [
        ("case_b", "m2", 1.0011, 0.891, 1.86),
        ("case_b", "m3", 1.0649e-4, 2.21e-3, 1.45),
        ("case_b", "m4", 5.4503e-6, 1.08e-5, 1.61),
        ("case_c", "n11", 0.65068, 0.537, 1.42),
        ("case_c", "n44", 5.3453e-2, 4.75e-2, 0.620),
    ],
)
def test_errors_in_one_dimension(name, run, deviation, reencode, coherent):
    truth = result(name, f"{run}_coherent", "rk4")
    for protocol, expected in (("reencode", reencode), ("coherent", coherent)):
        error = relative_error(result(name, f"{run}_{protocol}"), truth).max()
        assert error == pytest.approx(expected, abs=10 ** (np.floor(np.log10(expected)) - 2))
    assert float(f"{norm_deviation(result(name, f'{run}_reencode')).max():.5g}") == deviation


def test_case_d():
    assert build_problem(case("case_d", "coherent")).hamiltonian.entries == 9_612_800
    truth = result("study_shear", "coherent", "rk4")
    assert growth_rate(truth, (5, 23)) == pytest.approx(0.086, abs=1e-3)
    assert abs(truth.u_y).max() == pytest.approx(1.33, abs=0.005)
    for protocol, error, rate in (("reencode", 0.38, 0.128), ("coherent", 1.05, -0.042)):
        run = result("study_shear", protocol)
        assert relative_error(run, truth)[-1] == pytest.approx(error, abs=0.005)
        assert growth_rate(run, (5, 23)) == pytest.approx(rate, abs=5e-4)
    wave = plane_wave_growth(Rates.of(case("case_d", None)), 1, 2, 0.99, 0.2, "physical")
    assert wave == pytest.approx(0.0548, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "run", "method", "authors", "tolerance"),
    [
        ("case_b_published", "m2_reencode", "expm", -0.31253313617, 1e-9),
        ("case_b_published", "m4_reencode", "expm", -0.45820558926, 1e-9),
        ("case_c_published", "n44_reencode", "expm", 0.46308471548, 1e-9),
        ("case_b", "m3_reencode", "expm", -0.83869076108, 1e-9),
        ("study_refinement", "n11", "expm", 0.85969719893, 1e-9),
        ("study_truncation", "r3", "qsvt", -0.83857844298, 1e-9),
        ("case_b_published", "m2_coherent", "qsvt", 0.60213574558, 5e-3),
        ("case_c_published", "n44_coherent", "qsvt", 0.19127973621, 5e-3),
    ],
)
def test_the_authors_last_value_of_u_at_point_2(name, run, method, authors, tolerance):
    assert scaled_state(result(name, run, method))[-1, 2] == pytest.approx(authors, abs=tolerance)


def test_the_authors_fig_6():
    run = result("case_d_published", "main").swap_dims(time="step")
    largest = abs(run.u_y).max(("x", "y")).sel(step=[200, 600, 1000, 1400, 2000])
    assert largest.values == pytest.approx([1.123, 2.474, 2.165, 4.377, 3.903], abs=0.05)
