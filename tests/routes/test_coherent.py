"""What makes the coherent algorithm work: the background, a large Λ, and Carleman's limit."""

import itertools
from functools import reduce

import numpy as np
import pytest
from scipy.linalg import expm

from helpers import by_scipy, problem_of, random_sets, random_system, sine
from kvn_plasma import InteractionSystem, KvnError, run_case, scaled_state, solve
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from scripts.analysis.measures import fitted_order

X0 = np.array([0.3, -0.2, 0.1, 0.25])
BEST = {"kvn": {"rescale": "auto", "background": "mean"}}
MAGNETISED = sine(
    initial={"u_x": "0.05*sin(2*pi*x/Lx)", "E_x": 0, "B_z": "2 + 0.02*cos(2*pi*x/Lx)"},
    time={"dt": 0.5, "steps": 10},
    kvn={"protocol": "coherent"},
)


def error_of(case, method="expm"):
    return worst_error(run_case(case, method), run_case(case, "rk4")).max()


def kronecker_carleman(sets, size, order):
    """The generator on x, x⊗x and so on."""
    tensors = {degree: np.zeros([size] * (degree + 1)) for degree in (1, 2, 3)}
    for indices, couplings in sets:
        for j, coupling in zip(indices, couplings, strict=True):
            tensors[len(indices) - 1][(j, *(n for n in indices if n != j))] += coupling
    starts = np.cumsum([0] + [size**k for k in range(1, order + 1)])
    total = np.zeros((starts[-1], starts[-1]))
    for k, degree in itertools.product(range(order), tensors):
        for place in range(k + 1 if k + degree <= order else 0):
            sides = np.eye(size**place), np.eye(size ** (k - place))
            block = reduce(np.kron, [sides[0], tensors[degree].reshape(size, -1), sides[1]])
            total[starts[k] : starts[k + 1], starts[k + degree - 1] : starts[k + degree]] += block
    return total


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("kvn", [{"protocol": "coherent"}, {"interval": 1}, {"interval": 3}])
def test_carleman_equals_a_kronecker_build(order, kvn):
    step, states = expm(0.3 * kronecker_carleman(random_sets(0), 4, order)), [X0]
    for k in range(6):
        if k % kvn.get("interval", 6) == 0:
            y = np.concatenate([reduce(np.kron, [states[-1]] * n) for n in range(1, order + 1)])
        y = step @ y
        states.append(y[:4])
    settings = {"time": {"dt": 0.3, "steps": 6}, "kvn": kvn | {"order": order}}
    result = solve(random_system(0), X0, "carleman", **settings)
    assert result.state.values == pytest.approx(np.array(states), abs=1e-11)


def test_kvn_approaches_carleman_as_the_inverse_square_of_the_rescale():
    case = sine(time={"dt": 2, "steps": 1}, kvn={"order": 3, "protocol": "coherent"})
    limit, rescales = run_case(case, "carleman"), np.array([30, 300, 3000])
    gaps = [worst_error(run_case(merge(case, {"kvn": {"rescale": r}})), limit)[1] for r in rescales]
    assert fitted_order(rescales, gaps) == pytest.approx(-2, abs=0.01)


def test_a_large_rescale_keeps_the_terms_of_a_system_with_no_linear_ones():
    body = InteractionSystem(3, [([0, 1, 2], [1, -0.4, -0.6])])
    settings = {"time": {"dt": 0.5, "steps": 2}, "kvn": {"order": 6, "protocol": "coherent"}}
    limit = solve(body, [0.1, 1, 0.3], "carleman", **settings)
    settings["kvn"]["rescale"] = 1e8
    assert worst_error(solve(body, [0.1, 1, 0.3], **settings), limit).max() < 1e-9


@pytest.mark.parametrize("method", ["rk4", "upwind"])
def test_the_background_leaves_the_solution_as_it_is(method):
    case = merge(MAGNETISED, {"initial": {"B_x": -0.7}, "plasma": {"density": "2 + cos(x)"}})
    plain, split = (run_case(c, method) for c in (case, merge(case, BEST)))
    assert scaled_state(split) == pytest.approx(scaled_state(plain), abs=1e-9)
    assert float(split.B_z[-1].mean()) == pytest.approx(2)


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("expm", {}),
        ("carleman", {}),
        ("expm", {"kvn": {"protocol": "reencode"}}),
        ("qsvt", {"qsvt": {"engine": "polynomial"}}),
        ("qsvt", {"qsvt": {"engine": "circuit"}}),
        ("qsvt", {"qsvt": {"engine": "circuit", "block_encoding": "sparse_access"}}),
    ],
)
def test_with_the_background_order_one_gyrates_exactly(method, changes):
    case = {
        "grid": {"points": 3},
        "initial": {"u_x": 1, "B_z": 2},
        "terms": {"electric": 0, "curl": 0},
        "time": {"dt": 0.5, "steps": 4},
        "kvn": {"order": 1, "background": "mean", "protocol": "coherent"},
    }
    run = run_case(merge(case, changes), method)
    assert abs(run.u_x + 1j * run.u_y - np.exp(2j * run.time)).max() < 1e-8
    assert (run.B_z == 2).all()


def test_each_of_the_two_settings_is_needed():
    assert error_of(merge(MAGNETISED, BEST)) < 1e-3
    assert all(error_of(merge(MAGNETISED, {"kvn": {k: v}})) > 0.3 for k, v in BEST["kvn"].items())


SI = {
    "grid": {"points": 6, "length": 0.01},
    "plasma": {"charge": -1.6e-19, "mass": 9.1e-31, "density": 1e18}
    | {"permittivity": 8.9e-12, "permeability": 1.26e-6},
    "initial": {"u_x": "3e6*sin(2*pi*x/Lx)", "B_z": 0.3},
    "time": {"dt": 1e-11, "steps": 10},
    "kvn": {"protocol": "coherent"},
}
# The scaled flow is ten thousand times weaker than the field that drives it.
DRIFT = {
    "grid": {"points": 4},
    "plasma": {"density": 1e-6},
    "initial": {"E_y": "0.1 + 0.01*cos(2*pi*x/Lx)", "B_z": 1},
    "time": {"dt": 0.25, "steps": 25},
    "kvn": {"order": 3},
}


@pytest.mark.parametrize("case", [MAGNETISED, SI, DRIFT])
@pytest.mark.parametrize("method", ["expm", "qsvt"])
def test_the_automatic_rescale_adds_no_error_that_shows(case, method):
    case = merge(case, BEST)
    run = run_case(case, method)
    truth = by_scipy(resolve(case), run)
    limit = worst_error(run_case(case, "carleman"), truth).max()
    assert limit < 0.01
    assert worst_error(run, truth).max() == pytest.approx(limit, rel=0.02)
    again = run_case(merge(case, {"kvn": {"rescale": run.attrs["rescale"]}}), method)
    assert (scaled_state(again) == scaled_state(run)).all()


def test_the_automatic_rescale_stops_where_the_circuit_would_lose_digits():
    case = sine(time={"dt": 0.2, "steps": 3}, kvn={"order": 4, "rescale": "auto"})
    on_circuit = merge(case, {"qsvt": {"engine": "circuit"}})
    assert 10 < problem_of(on_circuit).rescale < problem_of(case).rescale / 3
    assert worst_error(run_case(on_circuit, "qsvt"), run_case(on_circuit)).max() < 1e-7


def test_only_a_plasma_has_a_background():
    with pytest.raises(KvnError, match=r"kvn\.background"):
        solve(random_system(0), X0, time={"dt": 1, "steps": 1}, kvn={"background": "mean"})


def cold_plasma(mode, k, cyclotron):
    """The frequencies of a mode, for ω_p = c = 1, from Stix's R, L, P and R·L/S."""
    w, across = np.polynomial.Polynomial([0, 1]), 1 + cyclotron**2
    relation = {
        "R": (w**2 - k**2) * (w - cyclotron) - w,
        "L": (w**2 - k**2) * (w + cyclotron) - w,
        "O": w**2 - 1 - k**2,
        "X": (w**2 - 1) ** 2 - (cyclotron * w) ** 2 - k**2 * (w**2 - across),
    }[mode]
    return sorted(root.real for root in relation.roots() if root.real > 0)


@pytest.mark.parametrize("method", ["expm", "rk4"])
@pytest.mark.parametrize(
    ("mode", "initial", "fields", "sign"),
    [
        ("R", {"B_x": 0.8, "E_y": "1e-6*cos(2*pi*x/Lx)"}, 9, 1),
        ("L", {"B_x": 0.8, "E_y": "1e-6*cos(2*pi*x/Lx)"}, 9, -1),
        ("O", {"B_z": 0.8, "E_z": "1e-6*cos(2*pi*x/Lx)"}, 9, 0),
        ("X", {"B_z": 0.8, "E_y": "1e-6*cos(2*pi*x/Lx)"}, 5, 0),
    ],
)
def test_waves_in_one_dimension_obey_the_cold_plasma_relation(mode, initial, fields, sign, method):
    case = {"grid": {"points": 6}, "initial": initial, "time": {"dt": 0.7, "steps": 16}}
    run = run_case(merge(case | BEST, {"kvn": {"protocol": "coherent"}}), method)
    assert len(run.data_vars) == fields
    # Electrons turn anticlockwise about B, and so does the R wave.
    signal = run.E_y + 1j * sign * run.E_z if sign else run.E_z if mode == "O" else run.E_y
    signal, count = signal.values[:, 0], {"R": 3, "L": 3, "O": 2, "X": 4}[mode]
    # Prony's method: a sum of oscillations obeys a recurrence whose roots are their phases.
    windows = np.lib.stride_tricks.sliding_window_view(signal, count + 1)
    weights = np.linalg.lstsq(windows[:, :-1], -windows[:, -1])[0]
    found = np.angle(np.roots([1, *weights[::-1]])) / 0.7
    assert sorted(found[found > 0]) == pytest.approx(
        cold_plasma(mode, np.sin(np.pi / 3), 0.8), 1e-4
    )


def test_upwind_converges_to_the_central_scheme_with_nine_fields_on_one_axis():
    initial = {"B_x": 0.8, "u_x": "0.1*sin(x)", "E_y": "0.1*cos(x)", "u_z": "0.1*sin(x)"}
    case = {"initial": initial, "time": {"dt": 1, "steps": 1}}
    points = np.array([64, 128])
    errors = [
        error_of(case | {"grid": {"points": n, "length": "2*pi"}}, "upwind")
        for n in points.tolist()
    ]
    assert fitted_order(1 / points, errors) == pytest.approx(1, abs=0.1)
