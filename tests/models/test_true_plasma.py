"""Continuity, higher accuracy and `spectral`, against the real cold fluid."""

import json

import numpy as np
import pytest
from scipy.optimize import newton

from kvn_plasma import KvnError, KvnWarning, run_case, scaled_state
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli import main
from kvn_plasma.models import model_of
from kvn_plasma.models.continuum import converged
from kvn_plasma.trajectory import trajectory_of
from scripts.analysis.measures import fitted_order

CONTINUITY = {"plasma": {"continuity": True}}


def langmuir(amplitude, points=32, **more):
    case = {
        "grid": {"points": points, "length": "2*pi", "accuracy": 6},
        "initial": {"u_x": f"{amplitude}*sin(x)"},
        "time": {"dt": "2*pi/16", "steps": 16},
    }
    return merge(case, more)


def exact_langmuir(run, amplitude):
    """The element that starts at a is at a + A·sin a·sin t."""
    t, x = np.meshgrid(run.time, run.x, indexing="ij")
    a = newton(lambda a: a + amplitude * np.sin(a) * np.sin(t) - x, x, tol=1e-13)
    return run.assign(
        u_x=run.u_x.copy(data=amplitude * np.sin(a) * np.cos(t)),
        E_x=run.u_x.copy(data=amplitude * np.sin(a) * np.sin(t)),
        n=run.u_x.copy(data=1 / (1 + amplitude * np.cos(a) * np.sin(t))),
    )


def mixed(points, accuracy=2, amplitude=0.05, continuity=True):
    """Every term at work, in other units, on a varying background, and with ∇·E from the start."""
    phase = "x - y" if len(points) > 1 else "x"
    waves = enumerate(["u_x", "u_y", "u_z", "E_x", "E_y", "E_z"])
    plasma = {"charge": -1.3, "mass": 2, "permittivity": 0.7, "permeability": 1.9}
    return {
        "grid": {"points": points, "length": "2*pi", "accuracy": accuracy},
        "plasma": plasma | {"density": "2 + 0.2*cos(x)", "continuity": continuity},
        "terms": {"advection": 0.8, "electric": 1.1, "lorentz": 0.9, "curl": 1.2},
        "initial": {f: f"{amplitude}*sin({phase} + {k})" for k, f in waves} | {"B_z": 0.5},
        "time": {"dt": 0.5, "steps": 2},
    }


def limit_of(case, like):
    model = model_of(resolve(case))
    fields = converged(model.limit, like.time.values).fields(model.limit)
    return trajectory_of(model, fields, like.step.values, {"dt": like.dt})


@pytest.mark.parametrize("amplitude", [0.1, 0.5])
def test_spectral_has_the_exact_langmuir_wave(amplitude):
    run = run_case(langmuir(amplitude, 8), "spectral")
    exact = exact_langmuir(run, amplitude)
    assert worst_error(run, exact).max() < 1e-8
    assert abs(run.n - exact.n).max() < 1e-6


@pytest.mark.filterwarnings("ignore:∇·")
@pytest.mark.parametrize(
    ("amplitude", "frozen", "evolving"), [(0.1, 0.05, 0.0014), (0.3, 0.147, 0.012)]
)
def test_continuity_removes_the_second_order_error(amplitude, frozen, evolving):
    for more, expected in (({}, frozen), (CONTINUITY, evolving)):
        run = run_case(langmuir(amplitude, 64, **more), "rk4")
        error = worst_error(run, exact_langmuir(run, amplitude)).max()
        assert error == pytest.approx(expected, rel=0.06)
    assert abs(run.n - exact_langmuir(run, amplitude).n).max() < 2 * amplitude**3
    assert np.ptp(np.linalg.norm(scaled_state(run), axis=1)) < 1e-8


@pytest.mark.parametrize(("continuity", "power"), [(False, 1), (True, 2)])
def test_the_models_error_goes_as_a_power_of_the_amplitude(continuity, power):
    amplitudes, errors = [0.01, 0.02], []
    for amplitude in amplitudes:
        case = mixed([6, 5], amplitude=amplitude, continuity=continuity)
        true = run_case(case, "spectral")
        errors.append(worst_error(limit_of(case, true), true).max())
        assert np.ptp(true.n.mean(["x", "y"]).values) < 1e-6
    assert fitted_order(amplitudes, errors) == pytest.approx(power, abs=0.05)


@pytest.mark.filterwarnings("ignore:∇·")
@pytest.mark.parametrize("continuity", [False, True])
@pytest.mark.parametrize("accuracy", [2, 4, 6])
def test_the_stencils_converge_at_their_order(accuracy, continuity):
    points, errors = np.array([32, 48]), []
    for n in points.tolist():
        case = mixed([n], accuracy, continuity=continuity)
        run = run_case(case, "rk4")
        errors.append(worst_error(run, limit_of(case, run)).max())
    assert fitted_order(1 / points, errors) == pytest.approx(accuracy, abs=0.3)


@pytest.mark.parametrize("points", [[3], [4], [6], [4, 3]])
def test_wide_stencils_wrap_on_a_short_axis_as_on_its_repetition(points):
    short = model_of(resolve(mixed(points, 6)))
    longer = {"points": [3 * n for n in points], "length": "6*pi", "origin": "-pi"}
    long = model_of(resolve(merge(mixed(points, 6), {"grid": longer})))
    rates = (m.system.rhs(m.initial_state).reshape(9, *m.shape) for m in (short, long))
    assert np.tile(next(rates), [1] + [3] * len(points)) == pytest.approx(next(rates), abs=1e-13)


@pytest.mark.parametrize(
    ("method", "kvn"),
    [("qsvt", {"protocol": "coherent"}), ("carleman", {"protocol": "coherent"}), ("expm", {})],
)
def test_the_quantum_methods_serve_continuity(method, kvn):
    time = {"dt": 0.02, "steps": 100, "save_every": 25}
    case = langmuir(0.1, 16, time=time, kvn={"order": 3, "rescale": "auto"} | kvn, **CONTINUITY)
    run = run_case(case, method)
    assert worst_error(run, exact_langmuir(run, 0.1)).max() < 0.003


def test_data_are_interpolated_and_nx_keeps_its_value(tmp_path):
    formula = {
        "grid": {"points": 12},
        "plasma": {"density": "1 + 0.2*cos(2*pi*x/Nx)"},
        "initial": {"u_x": "0.1*sin(2*pi*x/Nx)"},
        "time": {"dt": 1, "steps": 2},
    }
    run = run_case(formula, "spectral")
    np.save(tmp_path / "n.npy", run.density)
    np.save(tmp_path / "u.npy", run.u_x[0])
    files = {key: {"file": str(tmp_path / f"{key}.npy")} for key in "nu"}
    data = merge(formula, {"plasma": {"density": files["n"]}, "initial": {"u_x": files["u"]}})
    assert worst_error(run_case(data, "spectral"), run).max() < 1e-7
    np.save(tmp_path / "u.npy", 0.1 * (abs(run.x) < 3))
    with pytest.raises(KvnError, match=r"initial.u_x .* a jump"):
        run_case(data, "spectral")


@pytest.mark.parametrize(
    ("case", "method", "words"),
    [
        (langmuir(1.2), "spectral", "breaking wave"),
        (langmuir(0, initial={"E_x": "1.1*sin(x)"}, **CONTINUITY), "rk4", "density of -0.1 at x"),
        (langmuir(0, initial={"E_x": "1.1*sin(x)"}), "spectral", "density of -0.1 at x"),
        (langmuir(0.1, terms={"electric": 0}, **CONTINUITY), "rk4", "needs a current"),
        (langmuir(0.1, **CONTINUITY), "upwind", "density is frozen"),
    ],
)
def test_refusals(case, method, words):
    with pytest.raises(KvnError, match=words):
        run_case(case, method)


def test_the_default_methods_leave_out_upwind(tmp_path, capsys):
    (tmp_path / "c.yaml").write_text(json.dumps(langmuir(0.01, 8, **CONTINUITY)))
    main(["plan", str(tmp_path / "c.yaml")])
    out = capsys.readouterr().out
    assert ("rk4" in out, "upwind" in out) == (True, False)


def test_a_run_that_nears_a_vacuum_warns():
    case = langmuir(0, initial={"E_x": "0.8*sin(x)"}, time={"steps": 1}, **CONTINUITY)
    with pytest.warns(KvnWarning, match="density falls to"):
        assert "density falls to" in run_case(case, "rk4").attrs["warnings"]


def test_a_negative_density_is_refused_at_every_access():
    case = langmuir(0.1, 16, **CONTINUITY) | {"initial": {"E_x": "9*sin(x)"}}
    model = model_of(resolve(case))
    for each in (model, model, model.limit, model.limit):
        with pytest.raises(KvnError, match="must be above 0"):
            _ = each.initial_fields
