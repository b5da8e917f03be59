"""The examples with their own equations, against closed forms."""

import json

import numpy as np
import pytest
from scipy.optimize import fixed_point
from scipy.special import ellipj

from helpers import ROOT
from kvn_plasma import export_case, load_case, run_case, scaled_state


def example(name):
    return load_case(ROOT / f"config/examples/{name}.yaml")


def burgers(x, t):
    return fixed_point(lambda u: 0.1 * np.sin(x - u * t), 0 * x, xtol=1e-13, method="iteration")


#: The field that is compared, and its closed form.
EXACT = {
    "burgers": ("u", burgers),
    "kdv_soliton": ("u", lambda x, t: 0.75 / np.cosh((x - 0.25 * t) / 4) ** 2),
    "spin_wave": ("m_x", lambda x, t: np.sin(0.3) * np.cos(x - np.cos(0.3) * t)),
    "warm_plasma": ("u", lambda x, t: 0.01 * np.sin(x) * np.cos(np.sqrt(1 + 3 * 0.09) * t)),
}


def error(name, case, method):
    """At the end, against the change of the exact solution."""
    field, exact = EXACT[name]
    run = run_case(case, method)[field]
    x, times = run.x.values, run.time.values
    change = max(np.linalg.norm(exact(x, t) - exact(x, 0)) for t in times)
    return np.linalg.norm(run.values[-1] - exact(x, times[-1])) / change


@pytest.mark.parametrize("accuracy", [2, 4])
@pytest.mark.parametrize("name", EXACT)
def test_the_grid_converges_to_the_closed_form(name, accuracy):
    case = example(name)
    if name == "warm_plasma":  # its closed form is that of a weak wave
        case = case.model_copy(update={"equations": case.equations | {"u": "-E - s*dx(p)"}})
    counts = (192, 384) if name == "kdv_soliton" else (32, 64)
    finer = (case.replaced(grid={"points": [n], "accuracy": accuracy}) for n in counts)
    coarse, fine = (error(name, each, "rk4") for each in finer)
    assert np.log2(coarse / fine) == pytest.approx(accuracy, abs=0.3)


@pytest.mark.parametrize("name", EXACT)
def test_the_coherent_run_follows_the_closed_form(name):
    """It has most of the change, which in two of them is wholly nonlinear."""
    assert error(name, example(name), "expm") < 0.1


def top_error(case):
    run = run_case(case)
    # From L = (0.5, 0, 1) the rate is 1/3, and the parameter 3/4.
    sn, cn, dn, _ = ellipj(float(run.time[-1]) / 3, 0.75)
    return np.linalg.norm([run.L1[-1] - 0.5 * cn, run.L2[-1] - sn, run.L3[-1] - dn])


def test_the_top_follows_jacobi_for_many_turns_if_re_encoded():
    case = example("euler_top").replaced(time={"end": 60})
    assert top_error(case.replaced(kvn={"protocol": "reencode", "order": 6})) < 1e-5
    assert top_error(case) > 1


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_coherent_top_is_right_to_its_order_in_time(order):
    case = example("euler_top").replaced(kvn={"order": order})
    long, short = (top_error(case.replaced(time={"end": end})) for end in (0.2, 0.1))
    assert np.log2(long / short) == pytest.approx(order, abs=0.1)


def test_the_papers_fluid_written_out_is_the_built_in_one():
    """The narrowest stencil for its advection is the paper's own."""
    case = {"grid": {"points": 32, "length": "2*pi"}, "time": {"dt": 1, "steps": 2}}
    built_in = run_case(case | {"initial": {"u_x": "0.2*sin(x)"}}, "rk4").u_x

    def difference(advection):
        own = {"equations": {"u": f"{advection} - E", "E": "u"}, "initial": {"u": "0.2*sin(x)"}}
        return float(abs(run_case(case | own, "rk4").u - built_in).max())

    assert difference("-1.5*u*dx(u)") < 1e-9 < 1e-3 < difference("-u*dx(u)")


@pytest.mark.parametrize(
    "case",
    [
        {
            "grid": {"points": 4, "length": 4},
            "equations": {"u": "-u*dx(u)"},
            "initial": {"u": "0.3*sin(pi*x/2) + 0.2*cos(pi*x/2) + 0.1"},
        },
        {"equations": {"a": "-b^2", "b": "a*b"}, "initial": {"a": 0.2, "b": 0.5}},
    ],
    ids=["partial", "ordinary"],
)
def test_qiskit_runs_the_exported_circuit_as_expm_does(case, tmp_path):
    from qiskit import qasm2
    from qiskit.quantum_info import Statevector

    case = case | {"time": {"dt": 0.2, "steps": 1}, "qsvt": {"tolerance": 1e-6}}
    export_case(case, tmp_path / "c.qasm")
    key = json.loads((tmp_path / "c.json").read_text())
    state = Statevector(qasm2.load(tmp_path / "c.qasm", strict=True)).data
    start, end = scaled_state(run_case(case, "expm"))
    x = key["scale"] * state[key["readout"]] / state[key["vacuum"]]
    assert abs(x - end).max() < 1e-3 * abs(end - start).max()
