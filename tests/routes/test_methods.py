import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.special import ellipj, jv

from helpers import (
    brute_force_hamiltonian,
    brute_force_state,
    problem_of,
    random_sets,
    random_system,
    sine,
)
from kvn_plasma import InteractionSystem, KvnError, KvnWarning, run_case, scaled_state, solve
from kvn_plasma.case.load import resolve
from kvn_plasma.core import rk4
from kvn_plasma.core.local_rows import build_rows
from kvn_plasma.models import model_of
from kvn_plasma.routes.full_space import FullSpaceRoute
from kvn_plasma.routes.plan import route_for
from scripts.analysis.measures import fitted_order

X0 = np.array([0.3, -0.2, 0.1, 0.25])
PROTOCOLS = [{"protocol": "coherent"}, {"interval": 1}, {"interval": 3}]


def dense_protocol(step, kvn, steps):
    """The protocols in a few lines, with post-selection."""
    interval, states = kvn.get("interval", steps), [X0]
    for k in range(steps):
        if k % interval == 0:
            psi = brute_force_state(states[-1], 3, 1.5)
            norm = np.linalg.norm(psi)
        psi = step @ psi
        states.append(psi[1:5].real / (np.sqrt(2) * 1.5))
        psi *= norm / np.linalg.norm(psi)
    return np.array(states)


@pytest.mark.parametrize("kvn", PROTOCOLS)
def test_expm_equals_a_dense_exponential(kvn):
    step = expm(-0.2j * brute_force_hamiltonian(4, random_sets(0), 3, 1.5))
    settings = {"time": {"dt": 0.2, "steps": 8}, "kvn": kvn | {"order": 3, "rescale": 1.5}}
    result = solve(random_system(0), X0, "expm", **settings).state.values
    assert result == pytest.approx(dense_protocol(step, kvn, 8), abs=1e-12)


@pytest.mark.parametrize("engine", ["polynomial", "circuit"])
@pytest.mark.parametrize("kvn", PROTOCOLS)
def test_qsvt_equals_the_dense_polynomial(kvn, engine):
    """R = 1 is coarse enough that a wrong renormalisation would show."""
    h = brute_force_hamiltonian(4, random_sets(0), 3, 1.5)
    h, one = h / np.linalg.norm(h, 2), np.eye(len(h))
    cos = jv(0, 1) * one - 2 * jv(2, 1) * (2 * h @ h - one)
    sin = 2 * jv(1, 1) * h - 2 * jv(3, 1) * (4 * h @ h @ h - 3 * h)
    steps = 400 if "protocol" in kvn else 8  # long enough for the recurrence to restart
    result = solve(
        random_system(0),
        X0,
        "qsvt",
        time={"tau": 1, "steps": steps},
        kvn=kvn | {"order": 3, "rescale": 1.5},
        qsvt={"truncation": 1, "normalization": "spectral", "engine": engine},
    )
    assert result.attrs["engine"] == engine
    assert result.state.values == pytest.approx(
        dense_protocol(cos - 1j * sin, kvn, steps), abs=1e-9
    )


def test_a_long_coherent_run_restarts_its_recurrence_without_loss():
    step = expm(-30j * brute_force_hamiltonian(4, random_sets(0), 3, 1.5))
    kvn = {"protocol": "coherent", "order": 3, "rescale": 1.5}
    result = solve(random_system(0), X0, time={"dt": 30, "steps": 9}, kvn=kvn).state.values
    assert result == pytest.approx(dense_protocol(step, kvn, 9), abs=1e-10)


@pytest.mark.parametrize("method", ["expm", "qsvt"])
@pytest.mark.parametrize(
    "changes",
    [
        {"grid": {"points": 40}, "kvn": {"order": 3}},
        {"grid": {"points": 9}, "kvn": {"order": 4, "rescale": 300}},
        {"grid": {"points": [7, 6]}, "initial": {"B_z": 2}, "plasma": {"density": "2 + cos(y)"}},
        {"grid": {"points": [3, 4, 3]}, "initial": {"B_y": 1, "u_z": "cos(x)"}},
    ],
)
def test_local_rows_equal_the_full_space(changes, method):
    case = sine(**changes, time={"dt": 0.03, "steps": 8}, qsvt={"engine": "polynomial"})
    problem, by_rows = problem_of(case), run_case(case, method)
    assert by_rows.attrs["route"] == "local rows"
    expected = [x for _, x in FullSpaceRoute(problem, method).steps()]
    assert scaled_state(by_rows)[1:] == pytest.approx(np.array(expected), abs=1e-11)


@pytest.mark.parametrize(("steps", "route"), [(5, "full space"), (10**6, "local rows")])
def test_rows_that_fill_up_are_built_only_for_a_run_that_repays_them(steps, route):
    case = {
        "grid": {"points": 40, "length": 3},
        "equations": {"u": "-u*dx(u) - 0.4*dx(dx(dx(u)))"},
        "initial": {"u": "0.03*cos(2*pi*x/Lx)"},
        "time": {"dt": 0.008, "steps": steps, "save_every": steps},
        "kvn": {"protocol": "reencode", "order": 3, "rescale": 0.003},
    }
    assert route_for(model_of(resolve(case)), "expm")[0].name == route


def test_the_rows_grow_linearly_with_the_grid():
    sizes = []
    for points in (60, 600):
        problem = problem_of(sine(grid={"points": points}, kvn={"order": 3}, time={"dt": 0.05}))
        arguments = (FullSpaceRoute(problem, "expm").step, np.arange(2 * points), 1e-15, 1.0)
        rows, states = build_rows(problem.hamiltonian, *arguments)
        sizes.append(np.array([rows.nnz, len(states)]))
    assert sizes[1] == pytest.approx(10 * sizes[0], rel=0.01)


def test_a_space_beyond_32_bits_repeats_a_small_periodic_one():
    def run(points):
        changes = {"kvn": {"order": 3}, "time": {"dt": 0.05}, "initial": {"E_x": 0}}
        changes["initial"]["u_x"] = "sin(2*pi*x/30)"
        return run_case(sine(grid={"points": points}, **changes))

    small, large = run(30), run(1530)
    assert large.attrs["states"] > 2**32
    assert large.u_x.sel(x=small.x).values == pytest.approx(small.u_x.values, abs=1e-12)


def test_a_step_too_long_to_be_local_takes_the_full_space():
    run = run_case(sine(grid={"points": [9, 9]}, time={"dt": 3, "steps": 1}))
    assert run.attrs["route"] == "full space"


def test_rk4_is_of_fourth_order():
    rhs = random_system(1).rhs
    exact = solve_ivp(lambda _, x: rhs(x), (0, 2), X0, "DOP853", rtol=1e-13, atol=1e-14).y[:, -1]
    counts = np.array([20, 40, 80])
    errors = [np.linalg.norm(rk4.integrate(rhs, X0, 2, n) - exact) for n in counts]
    assert fitted_order(1 / counts, errors) == pytest.approx(4, abs=0.05)


@pytest.mark.parametrize(("method", "error"), [("rk4", 1e-8), ("expm", 1e-5), ("qsvt", 1e-5)])
def test_the_rigid_body_follows_jacobis_elliptic_functions(method, error):
    # sn' = cn·dn, cn' = -sn·dn and dn' = -k²·sn·cn, with the first scaled to conserve the norm.
    k2 = 0.5
    scale = np.sqrt(1 + k2)
    body = InteractionSystem(3, [([0, 1, 2], [scale, -1 / scale, -k2 / scale])])
    run = solve(body, [0, 1, 1], method, time={"dt": 0.01, "end": 4}, kvn={"order": 4})
    sn, cn, dn, _ = ellipj(run.time.values, k2)
    assert run.state.values == pytest.approx(np.transpose([scale * sn, cn, dn]), abs=error)


def test_rk4_is_converged_however_long_the_step():
    system = random_system(1)
    exact = solve_ivp(lambda _, x: system.rhs(x), (0, 20), X0, "DOP853", rtol=1e-13, atol=1e-14)
    result = solve(system, X0, "rk4", time={"dt": 20, "steps": 1}).state.values[-1]
    assert result == pytest.approx(exact.y[:, -1], abs=1e-9)


@pytest.mark.parametrize("method", ["qsvt", "expm", "rk4", "upwind"])
@pytest.mark.parametrize("kvn", PROTOCOLS)
def test_thinning_and_stretching_only_choose_among_the_steps(kvn, method):
    whole = run_case(sine(kvn=kvn, time={"steps": 10}), method)
    thin = run_case(sine(kvn=kvn, time={"steps": 10, "save_every": 4, "save_steps": 5}), method)
    assert thin.step.values.tolist() == [0, 4, 5, 8, 10]
    assert scaled_state(thin) == pytest.approx(scaled_state(whole)[thin.step], abs=1e-9)
    stretched = run_case(sine(kvn=kvn, time={"steps": 5, "stretch": 2}), method)
    assert stretched.time.values == pytest.approx(whole.time.values[:6])
    assert scaled_state(stretched) == pytest.approx(scaled_state(whole)[::2], abs=1e-9)


def test_normalizations():
    norm = np.linalg.norm(problem_of(sine()).hamiltonian.matrix.toarray(), 2)
    spectral = run_case(sine(qsvt={"normalization": "spectral"}), "qsvt")
    assert spectral.attrs["alpha"] == pytest.approx(norm)
    assert run_case(sine(qsvt={"normalization": 1.001 * norm})).time[1] == pytest.approx(
        0.999 / norm, 1e-5
    )
    with pytest.raises(
        KvnError, match=f"qsvt.normalization: must be at least ‖H‖ = {norm:.3f}"[:-1]
    ):
        run_case(sine(qsvt={"normalization": 0.99 * norm}))


def test_a_run_that_diverges_names_the_step():
    with pytest.raises(KvnError, match=r"expm diverged at step \d+ of 500"):
        run_case(sine(initial={"u_x": "20*sin(2*pi*x/Lx)"}, time={"steps": 500}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {
                "kvn": {"protocol": "coherent"},
                "grid": {"points": 8},
                "initial": {"u_x": "sin(2*pi*x/Lx)", "E_x": 0},
                "plasma": {"mass": 100},
                "time": {"steps": 40},
            },
            "drifts",
        ),
        ({"initial": {"E_x": "sin(x)"}}, "initial.E_x is not periodic in x"),
        ({"initial": {"u_x": "1e-4*sin(2*pi*x/Lx)", "E_x": 0}}, r"Set kvn.rescale near 1e\+04"),
        ({"initial": {"B_x": "1 + 0.1*sin(2*pi*x/Lx)"}}, "∇·B is not 0"),
        ({}, r"∇·\(nu\) is far from 0"),
    ],
)
def test_warnings(changes, message):
    with pytest.warns(KvnWarning, match=message):
        run_case(sine(**changes))


def test_a_sound_case_warns_of_nothing():
    initial = {"u_x": "0.1*sin(2*pi*y/Ly)", "E_x": "where(abs(x) < 1, 0.1, 0)"}
    assert run_case(sine(grid={"points": [5, 6]}, initial=initial)).attrs["warnings"] == ""
