"""Each plasma example's coherent run, against its textbook rate or frequency."""

import numpy as np
import pytest
from scipy.optimize import brentq

from helpers import ROOT
from kvn_plasma import load_case, run_case
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.cli import scaffold


def example(name, run=None):
    return load_case(ROOT / f"config/examples/{name}.yaml", run)


def true_run(name):
    """The quantum algorithm's run, once it is known to be within 1% of the real fluid."""
    case = example(name)
    run = run_case(case)
    assert (run.attrs["protocol"], run.attrs["warnings"]) == ("coherent", "")
    assert worst_error(run, run_case(case, "spectral")).max() < 0.01
    return run, case.parameters


def mode(field, k):
    """The complex amplitude of exp(ikx)."""
    return 2 * (field * np.exp(-1j * k * field.x)).mean("x")


def test_light_wave():
    field, k = true_run("light_wave")[0].E_y / 1e-3, 2 * np.pi / 8
    assert abs(field - np.cos(k * field.x) * np.cos(np.hypot(1, k) * field.time)).max() < 1e-3


def test_upper_hybrid():
    u = true_run("upper_hybrid")[0].u_x / 1e-4
    assert abs(u - np.cos(20 * u.x) * np.cos(np.hypot(1, 0.75) * u.time)).max() < 0.01


def test_density_gradient():
    u = true_run("density_gradient")[0].u_x / 1e-3
    assert abs(u - np.cos(np.sqrt(1 + 0.5 * np.cos(2 * np.pi * u.x / 32)) * u.time)).max() < 0.01


def test_beltrami_flow():
    u = true_run("beltrami_3d")[0].u_x
    swing = (u * u[0]).sum(["x", "y", "z"]) / (u[0] ** 2).sum()
    assert abs(swing - (1 + np.cos(np.sqrt(2) * u.time)) / 2).max() < 0.005


def test_beat_wave():
    run, p = true_run("beat_wave")
    assert p["w2"] - p["w1"] == pytest.approx(1, abs=1e-5)
    rate = p["A"] / p["w1"] * p["A"] / p["w2"] * p["k"] / 4
    growth = np.polyfit(run.time, abs(mode(run.E_x, p["k"])), 1)[0]
    assert growth == pytest.approx(rate, rel=0.02)


def test_second_harmonic():
    run, p = true_run("second_harmonic")
    k, b = p["k"], p["B"]

    def waves(k):
        """i·∂/∂t on (u_x, u_y, E_x, E_y, B_z), which is Hermitian."""
        upper = np.zeros((5, 5), complex)
        upper[0, 2] = upper[1, 3] = -1
        upper[0, 1], upper[3, 4] = -b, -1j * k
        return np.linalg.eigh(1j * (upper - upper.conj().T))

    assert k == pytest.approx(
        brentq(lambda k: waves(2 * k)[0][4] - 2 * waves(k)[0][3], 0.5, 1), 1e-4
    )
    pump, harmonic = waves(k)[1][:, 3], waves(2 * k)[1][:, 4]
    ux, uy, ex, _, bz = pump * p["A"] / pump[3]
    bunching = -1j * k * ex
    terms = [
        -1j * k * ux**2 - uy * bz,
        -1j * k * ux * uy + ux * bz,
        bunching * ux,
        bunching * uy,
        0,
    ]
    fields = [mode(run[name], 2 * k) for name in ("u_x", "u_y", "E_x", "E_y", "B_z")]
    growth = np.polyfit(run.time, abs(harmonic.conj() @ np.array(fields)), 1)[0]
    assert growth == pytest.approx(abs(harmonic.conj() @ terms) / 2, rel=0.02)


def test_frequency_shift():
    run, p = true_run("frequency_shift")
    a, k, w = p["a"], p["k"], p["w"]

    def shift(run):
        return -np.polyfit(run.time, np.angle(mode(run.B_z, k) * np.exp(1j * w * run.time)), 1)[0]

    textbook = a**2 * k**2 / (4 * w * (4 * w**2 - 1))
    assert shift(run) == pytest.approx(textbook, rel=0.03)
    second = run_case(example("frequency_shift").replaced(kvn={"order": 2}))
    assert abs(shift(second)) < 0.03 * textbook


def test_laser_wake():
    case = example("laser_wake")
    run, p = run_case(case), case.parameters
    wavenumber, s = p["w"] / p["k"], p["s"]
    textbook = p["a"] ** 2 / 4 * np.sqrt(np.pi / 2) * wavenumber**2 * s
    textbook *= np.exp(-((wavenumber * s) ** 2) / 8)
    passed = run.isel(time=-1).sel(x=slice(4, 7))  # by the whole pulse
    assert np.hypot(passed.E_x, passed.u_x).values == pytest.approx(textbook, rel=0.04)
    assert not run_case(example("laser_wake", "linear")).E_x.any()


def test_the_template_starts_near_the_real_fluid(tmp_path):
    scaffold.new_case(tmp_path / "new.yaml")
    runs = (run_case(tmp_path / "new.yaml", method) for method in ("expm", "spectral"))
    assert worst_error(*runs).max() < 0.002
