"""Users' own equations: against closed forms, and what must be refused."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from kvn_plasma import KvnError, field_errors, open_trajectory, run_case, scaled_state
from kvn_plasma.case.load import resolve
from kvn_plasma.models import model_of
from kvn_plasma.trajectory import save_trajectory

BOX = {"length": "2*pi"}


def case(equations, initial=None, points=None, end=0.5, grid=None, **more):
    grids = {"grid": {"points": points, **BOX, **(grid or {})}} if points else {}
    time = {"dt": end / 2, "steps": 2}
    return {"equations": equations, "initial": initial or {}, "time": time} | grids | more


#: Equations, fields, and their exact rates there.
RATES = {
    "kdv": (
        {"u": "-u*dx(u) - 0.1*dx(dx(dx(u)))"},
        {"u": "1 + sin(x)"},
        {"u": lambda x: -(1 + np.sin(x)) * np.cos(x) + 0.1 * np.cos(x)},
    ),
    "schroedinger": (
        {"a": "-lap(b) - (a^2 + b^2)*b", "b": "lap(a) + (a^2 + b^2)*a"},
        {"a": "2*cos(x)", "b": "2*sin(x)"},
        {"a": lambda x: -6 * np.sin(x), "b": lambda x: 6 * np.cos(x)},
    ),
    "varying speed": (
        {"p": "4*c*dx(v)", "v": "dx(c*p)", "c": 0},
        {"p": "cos(x)", "v": "sin(x)", "c": "2 + sin(x)"},
        {
            "p": lambda x: 4 * (2 + np.sin(x)) * np.cos(x),
            "v": lambda x: np.cos(2 * x) - 2 * np.sin(x),
        },
    ),
    "slope written out": (
        {"u": "sin(x)*dx(u) + cos(x)*u/2"},
        {"u": "sin(x)"},
        {"u": lambda x: 0.75 * np.sin(2 * x)},
    ),
    "coefficient split": (
        {"a": "(1 + cos(x)/2)*b*c", "b": "-a*c - cos(x)*a*c/2", "c": "dx(c)"},
        {"a": "cos(x)", "b": "1", "c": "sin(x)"},
        {
            "a": lambda x: (1 + np.cos(x) / 2) * np.sin(x),
            "b": lambda x: -(1 + np.cos(x) / 2) * np.sin(2 * x) / 2,
            "c": lambda x: np.cos(x),
        },
    ),
    "plane": (
        {"u": "-u*dx(u) - dx(lap(u)) + sin(x)*u*dy(u)"},
        {"u": "sin(x + y)"},
        {"u": lambda x, y: (np.sin(x) - 1) * np.sin(2 * (x + y)) / 2 + 2 * np.cos(x + y)},
    ),
    "space": (
        {"a": "b*dz(a) + a*dz(b)/2 + dx(dy(b))", "b": "-dx(dy(a))"},
        {"a": "sin(x + y)", "b": "cos(z)"},
        {"a": lambda x, y, z: -np.sin(x + y) * np.sin(z) / 2, "b": lambda x, y, z: np.sin(x + y)},
    ),
}


def rate_error(name, points, accuracy, background="none"):
    equations, initial, exact = RATES[name]
    axes = next(iter(exact.values())).__code__.co_argcount
    given = case(equations, initial, [points] * axes, grid={"accuracy": accuracy})
    model = model_of(resolve(given | {"kvn": {"background": background}}))
    places = np.meshgrid(*(model.coordinates[axis] for axis in model.axes), indexing="ij")
    rates = model.system.rhs(model.encoded_state).reshape(model.scales.shape) / model.scales
    x = np.random.default_rng(0).normal(size=model.size)
    assert abs(x @ model.system.rhs(x)) < 1e-13 * np.linalg.norm(x) * np.linalg.norm(
        model.system.rhs(x)
    )
    return max(abs(rates[k] - exact[f](*places)).max() for k, f in enumerate(model.fields))


@pytest.mark.parametrize(
    ("name", "accuracy"),
    [(name, n) for name in list(RATES)[:5] for n in (2, 4, 6)] + [("plane", 4), ("space", 2)],
)
def test_stencils_conserve_the_norm_and_converge_at_their_order(name, accuracy):
    points = {"plane": 32, "space": 12}.get(name, 64)
    errors = [rate_error(name, n, accuracy) for n in (points, 2 * points)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(accuracy, abs=0.25)


def test_burgers_has_one_set():
    (template,) = model_of(
        resolve(case({"u": "-6*u*dx(u)"}, points=[8], grid={"length": 8}))
    ).lattice.templates
    assert template.offsets == ((0,), (1,), (2,))
    assert template.couplings == pytest.approx((-1, 0, 1))


@pytest.mark.parametrize("seed", range(12))
def test_random_quadratic_equations_converge(seed):
    """T(a, b) and its adjoint conserve the norm, whatever T is."""
    rng = np.random.default_rng(seed)
    (f, g, h), (m, n, o) = rng.choice(list("abc"), 3), rng.integers(0, 3, 3)

    def d(text, count):
        return "dx(" * count + text + ")" * count

    equations = {"a": "dx(a)", "b": "dx(b)", "c": "dx(c)"}
    equations[f] += f" + {(-1) ** m}*{d(f'{d(g, n)}*{d(h, o)}', m)}"
    equations[g] += f" - {(-1) ** n}*{d(f'{d(f, m)}*{d(h, o)}', n)}"
    errors = []
    for points in (64, 128):
        initial = {"a": "sin(x)", "b": "cos(x + 1)", "c": "sin(x + 2)"}
        model = model_of(resolve(case(equations, initial, [points])))
        x, phases = model.coordinates["x"], {"a": 0, "b": 1 + np.pi / 2, "c": 2}
        exact = [
            sum(
                c * np.prod([np.sin(x + phases[name] + k * np.pi / 2) for name, (k,) in term], 0)
                for term, c in rate.items()
            )
            for rate in model.continuum.values()
        ]
        errors.append(abs(model.system.rhs(model.initial_state) - np.ravel(exact)).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


def test_a_conserved_mean_becomes_linear_terms():
    errors = [rate_error("kdv", n, 2, "mean") for n in (64, 128)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)
    drift = case(RATES["kdv"][0], {"u": "1 + 0.01*sin(x)"}, [16], 3)
    worst = {}
    for background in ("none", "mean"):
        drift["kvn"] = {"protocol": "coherent", "rescale": "auto", "background": background}
        worst[background] = field_errors(run_case(drift), run_case(drift, "rk4")).u.max()
    assert worst["mean"] < 1e-3 < 0.5 < worst["none"]


@pytest.mark.parametrize(
    ("equations", "weights"),
    [
        ({"x": "y*z/6", "y": "-2*x*z/3", "z": "x*y/2"}, [1, 1, 1]),
        ({"q": "p/1e-15", "p": "-4e9*q"}, [1, 1 / 4e-6]),
        ({"a": "b", "b": "-4*a + c", "c": "-8*b"}, [32, 8, 1]),
    ],
)
def test_the_weights_are_found(equations, weights):
    assert model_of(resolve(case(equations))).weights == pytest.approx(weights, rel=1e-12)


def test_squares_get_twins():
    equations = {"a": "-b^2 - a*b^2 + 3*c", "b": "a*b + a^2*b", "c": "-a"}

    def rhs(_, x):
        a, b, c = x
        return [-(b**2) - a * b**2 + 3 * c, a * b + a**2 * b, -a]

    given = case(equations, {"a": 0.3, "b": 0.4, "c": 0.1}, end=1)
    exact = solve_ivp(rhs, (0, 1), [0.3, 0.4, 0.1], rtol=1e-11, atol=1e-13).y[:, -1]
    run = run_case(given, "rk4")
    assert list(run.data_vars) == ["a", "b", "c"]
    assert [float(run[name][-1]) for name in "abc"] == pytest.approx(exact, abs=1e-8)
    assert np.ptp(np.linalg.norm(scaled_state(run), axis=1)) < 1e-9
    kvn = run_case(given | {"kvn": {"order": 7, "rescale": 100}, "time": {"dt": 0.1, "end": 1}})
    assert [float(kvn[name][-1]) for name in "abc"] == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ({"u": "-u*dx(u) + 0.01*dx(dx(u))"}, r"equations.u: .*because of 0.01\*dx\(dx\(u\)\) in"),
        ({"u": "-u*dx(u) - 1e-14*u"}, r"because of -1e-14\*u in equations.u\."),
        ({"u": "v", "v": "-u + 2"}, "equations.v: .*because of 2 in equations.v"),
        ({"u": "v", "v": "u"}, "because of v in equations.u, with u in equations.v"),
        ({"u": "dx(u) - where(x > 2.5, 1, 0)*u"}, r"because of -u\*\(where"),
        ({"u": "(2 + cos(x))*dx(u)"}, r"because of .*cos\(x\)\)\*dx\(u\)"),
        ({"u": "v", "v": "-(2 + cos(x))*u"}, "None is conserved"),
        ({"u": "v + w", "v": "-u + w", "w": "-u - 1.001*v"}, "None is conserved"),
        ({"u": "v", "v": "-sin(u)"}, r"equations.v: sin\(u\) is not a polynomial"),
        ({"u": "dx(u)/u"}, "not a polynomial"),
        ({"u": "u^1.5"}, "not a polynomial"),
        ({"u": "u^1e9"}, "past the limit of 5 fields"),
        ({"u": "u^100"}, "past the limit of 5 fields"),
        ({"u": "u^(1/0)"}, "not a polynomial"),
        ({"u": "u^6*dx(u)"}, "past the limit of 5 fields"),
        ({"u": "dx(lap(lap(lap(u))))"}, "6 derivatives"),
        ({"u": "-u*u_x"}, r"Write dx\(u\)"),
        ({"u": "1j*lap(u)"}, "two real ones"),
        ({"u": "dy(u)"}, "an axis that the grid lacks"),
        ({"u": "dxx(u)"}, "unknown function 'dxx'. Derivatives are"),
        ({"u": "k*dx(u)"}, "equations.u: the formula has the unknown name 'k'"),
        ({"u": "cos(t)*dx(u)"}, "cannot depend on the time"),
        ({"u": "dx(u)/0"}, "coefficient of inf"),
        ({"u": "dx(u)/x"}, "not finite"),
        ({"u": "__import__('os')"}, "equations.u: "),
        ({"u": "dx(u) - dx(u)"}, "nothing moves"),
        ({"du/dt": "dx(u)"}, "a field's name"),
        ({"x": "dx(x)"}, "'x' is built in"),
        ({f"f{k}": 0 for k in range(65)}, "1 to 64 fields"),
        (dict.fromkeys("abcdfghijk", "(a + b + c + d + f + g + h + i + j + k)^5"), "1000 terms"),
    ],
)
def test_refusals_name_the_term(equations, message):
    with pytest.raises(KvnError, match=message):
        run_case(case(equations, points=[16]), "rk4")


def test_a_short_grid_is_told_what_would_do():
    burgers = {"u": "-u^2*dx(u)"}
    with pytest.raises(KvnError, match=r"too few for the stencils.*Use \[11\]"):
        run_case(case(burgers, points=[4], grid={"accuracy": 4}), "rk4")
    assert run_case(case(burgers, {"u": 1}, [11], grid={"accuracy": 4}), "rk4").u[
        -1, 0
    ] == pytest.approx(1)


def test_upwind_and_the_plasmas_keys_are_declined():
    advection = case({"u": "dx(u)"}, points=[8])
    with pytest.raises(KvnError, match="upwind is the paper's scheme"):
        run_case(advection, "upwind")
    with pytest.raises(KvnError, match="plasma: belongs to the built-in plasma"):
        run_case(advection | {"plasma": {"mass": 2}})
    with pytest.raises(KvnError, match="initial: 'v' has no equation"):
        run_case(advection | {"initial": {"v": 1}})


def test_a_coefficient_from_a_file_outlives_the_file(tmp_path):
    equations, initial, _ = RATES["varying speed"]
    formula = run_case(case(equations, initial, [16]), "rk4")
    np.save(tmp_path / "c.npy", 2 + np.sin(formula.x.values))
    data = run_case(
        case(equations, initial | {"c": {"file": str(tmp_path / "c.npy")}}, [16]), "rk4"
    )
    save_trajectory(data, tmp_path / "run.nc")
    (tmp_path / "c.npy").unlink()
    errors = field_errors(open_trajectory(tmp_path / "run.nc"), formula)
    assert list(errors) == ["p", "v"]
    assert errors.to_dataarray().max() < 1e-12


@pytest.mark.parametrize("name", ["varying speed", "ordinary"])
def test_a_run_goes_on_from_its_trajectory(tmp_path, name):
    given = case({"a": "-k*b^2", "b": "k*a*b"}, {"b": 1}, parameters={"k": 2})
    if name in RATES:
        given = case(*RATES[name][:2], [16])
    whole = run_case(given, "rk4")
    save_trajectory(whole, tmp_path / "run.nc")
    initial = {"file": str(tmp_path / "run.nc"), "time": 0.25}
    rest = run_case({"initial": initial, "time": {"dt": 0.25, "steps": 1}}, "rk4")
    assert scaled_state(rest) == pytest.approx(scaled_state(whole)[1:], abs=1e-7)
