import numpy as np
import pytest

from kvn_plasma import run_case
from kvn_plasma.case.load import resolve
from kvn_plasma.case.sections import FIELDS
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.models.plasma.stencil import Rates
from kvn_plasma.models.plasma.upwind import Upwind
from scripts.analysis.measures import fitted_order
from scripts.analysis.shear_theory import frozen_growth, plane_wave_growth

Q, MASS, EPS, MU = -1.3, 2.0, 0.7, 1.9
CONSTANTS = {"charge": Q, "mass": MASS, "permittivity": EPS, "permeability": MU}


def model_of(grid, **more):
    case = {"grid": grid, "plasma": CONSTANTS, "initial": {}, "time": {"dt": 1, "steps": 1}}
    return PlasmaModel(resolve(case | more))


def as_vectors(model, state):
    """The scaled u, E and B with all three components."""
    fields = dict(zip(model.case.fields, state.reshape(-1, *model.shape), strict=True))
    full = np.array([fields.get(name, np.zeros(model.shape)) for name in FIELDS[3]])
    return np.split(full, 3)


def scaled_equations(model, state, derivative, advection):
    u, e, b = as_vectors(model, state)
    frequency = Q * np.sqrt(model.density / (EPS * MASS))

    def curl(v):
        d = [derivative(v, k) if k < len(model.shape) else 0 * v for k in range(3)]
        return np.array([d[1][2] - d[2][1], d[2][0] - d[0][2], d[0][1] - d[1][0]])

    du = advection(u) + frequency * e + Q * np.sqrt(MU / MASS) * np.cross(u, b, axis=0)
    change = [*du, *(curl(b) / np.sqrt(EPS * MU) - frequency * u), *(-curl(e) / np.sqrt(EPS * MU))]
    return np.ravel([change[FIELDS[3].index(name)] for name in model.case.fields])


@pytest.mark.parametrize("points", [[3], [4], [7], [3, 5], [5, 4, 3]])
def test_the_system_is_the_papers_discretisation(points):
    steps = [0.5, 1.25, 2.0][: len(points)]
    density = {"density": "2 + sin(x)" + " + 0.3*cos(y)" * (len(points) > 1)}
    model = model_of({"points": points, "spacing": steps}, plasma=CONSTANTS | density)
    state = np.random.default_rng(1).normal(size=model.size)

    def at(v, axis, shift):
        return np.roll(v, -shift, axis - len(points))

    def derivative(v, k):
        return (at(v, k, 1) - at(v, k, -1)) / (2 * steps[k])

    def advection(u):
        v = u / np.sqrt(model.density)
        return -sum(
            (at(v[k], k, 1) * at(u, k, 2) - at(v[k], k, -1) * at(u, k, -2)) / (4 * step)
            for k, step in enumerate(steps)
        )

    expected = scaled_equations(model, state, derivative, advection)
    assert model.system.rhs(state) == pytest.approx(expected, abs=1e-12)


def operator_error(scheme, dimension, n):
    """Against the continuous scaled equations, differentiated spectrally."""
    phase = "+".join("xyz"[:dimension])
    initial = {f: f"{k % 3 + 1.5} + sin({phase} + {k})" for k, f in enumerate(FIELDS[dimension])}
    plasma = CONSTANTS | {"density": f"2 + 0.5*cos({phase})"}
    grid = {"points": [n] * dimension, "length": 2 * np.pi}
    model = model_of(grid, initial=initial, plasma=plasma)
    density, state = model.density, model.initial_state

    def derivative(v, k):
        waves = np.fft.fftfreq(n, 1 / n).reshape([-1] + [1] * (dimension - 1 - k))
        return np.fft.ifft(1j * waves * np.fft.fft(v, axis=k - dimension), axis=k - dimension).real

    def advection(u):
        return sum(
            u[k] * derivative(density, k) * u / (4 * density)
            - derivative(u[k], k) * u / 2
            - u[k] * derivative(u, k)
            for k in range(dimension)
        ) / np.sqrt(density)

    exact = scaled_equations(model, state, derivative, advection)
    rhs = model.system.rhs if scheme == "central" else Upwind(model.case, model.density).rhs
    return np.linalg.norm(rhs(state) - exact) / np.linalg.norm(exact)


@pytest.mark.parametrize(("dimension", "sizes"), [(1, [64, 128]), (2, [48, 96]), (3, [24, 40])])
@pytest.mark.parametrize(("scheme", "order"), [("central", 2), ("upwind", 1)])
def test_order_in_space_of_the_operator(scheme, order, dimension, sizes):
    errors = [operator_error(scheme, dimension, n) for n in sizes]
    assert fitted_order(1 / np.array(sizes), errors) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize(("method", "order"), [("rk4", 2), ("upwind", 1)])
def test_order_in_space_against_the_characteristics(method, order):
    """Without a charge, u_t = -(3/2) u u_x, so u = u_0(x - 1.5·u·t)."""
    sizes, errors = np.array([128, 256, 512]), []
    for n in sizes:
        case = {
            "grid": {"points": int(n), "length": 2 * np.pi},
            "plasma": {"charge": 0},
            "initial": {"u_x": "0.2 + 0.5*sin(x)"},
            "time": {"dt": 0.5, "steps": 1},
        }
        u = run_case(case, method).u_x[-1]
        exact = 0.0
        for _ in range(60):
            exact = 0.2 + 0.5 * np.sin(u.x.values - 0.75 * exact)
        errors.append(np.sqrt(np.mean((u.values - exact) ** 2)))
    assert fitted_order(1 / sizes, errors) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize(
    ("points", "axis", "field"),
    [([8, 3], "x", "E_y"), ([3, 8], "y", "E_x"), ([3, 3, 8], "z", "E_x"), ([3, 8, 3], "y", "E_z")],
)
def test_light_wave_dispersion(points, axis, field):
    case = {
        "grid": {"points": points, "spacing": 0.5},
        "plasma": CONSTANTS | {"density": 1.5},
        "initial": {field: f"1e-7*cos(2*pi*{axis}/4)"},
        "time": {"dt": 0.5, "steps": 12},
        "kvn": {"order": 1},
    }
    omega = np.sqrt(1.5 * Q**2 / (EPS * MASS) + (np.sin(np.pi / 4) / 0.5) ** 2 / (EPS * MU))
    for method in ("expm", "rk4"):
        wave = run_case(case, method)[field]
        assert (wave - wave[0] * np.cos(omega * wave.time)).values == pytest.approx(0, abs=1e-13)


@pytest.mark.parametrize("method", ["rk4", "upwind", "expm"])
@pytest.mark.parametrize("charge", [1, -1])
@pytest.mark.parametrize("axes", ["xyz2", "xyz3", "yzx3", "zxy3"])
def test_sense_of_gyration(axes, charge, method):
    """Seen from the tip of B, a positive charge turns clockwise at qB/m."""
    first, second, along, dimension = axes
    case = {
        "grid": {"points": [3] * int(dimension)},
        "plasma": CONSTANTS | {"charge": charge},
        "initial": {f"u_{first}": 0.01, f"B_{along}": 0.8},
        "terms": {"electric": 0},
        "time": {"dt": 0.02, "steps": 50},
    }
    end = run_case(case, method).isel(time=-1).mean()
    angle = np.arctan2(end[f"u_{second}"], end[f"u_{first}"])
    assert float(angle) == pytest.approx(-charge * 0.8 / MASS, rel=0.01)


def test_upwind_keeps_to_its_cfl_limit_and_only_dissipates():
    case = {
        "grid": {"points": [12, 12], "spacing": 0.1},
        "initial": {"u_x": "where(abs(y) < 0.3, 1, -1)", "E_y": "where(x > 0, 1, 0)"},
        "time": {"dt": 2, "steps": 3},
    }
    run = run_case(case, "upwind")
    energy = sum((run[field] ** 2).sum(("x", "y")) for field in run.data_vars)
    assert (np.diff(energy) < 0).all()


def test_the_discrete_plane_waves_are_those_of_the_real_jacobian():
    model = model_of({"points": [8, 6]}, initial={"u_x": 0.7, "B_z": 2})
    kx, rates = frozen_growth(model, model.initial_state)
    ky, field = 2 * np.pi * np.arange(6) / 6, model.initial_state[-1]
    waves = plane_wave_growth(Rates.of(model.case), 0.7, field, kx[:, None], ky, "discrete")
    assert rates.max() > 0.01
    assert rates == pytest.approx(waves.max(axis=1), abs=1e-7)
