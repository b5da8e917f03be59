"""The route `sectors`, against the full space, which shares none of its basis or its matrix."""

import time

import numpy as np
import pytest

from helpers import problem_of, sine
from kvn_plasma import KvnError, field_errors, run_case, scaled_state
from kvn_plasma.case.overrides import merge
from kvn_plasma.core.carleman import Carleman
from kvn_plasma.core.chebyshev import StepFunction, exponential
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.lattice import Lattice, Template
from kvn_plasma.core.sectors import block
from kvn_plasma.core.sectors import waves as waves_module
from kvn_plasma.core.sectors.evolution import Evolution, Evolved, fields
from kvn_plasma.core.sectors.waves import WaveBasis
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.routes import sectors
from kvn_plasma.routes.full_space import FullSpace, FullSpaceRoute
from kvn_plasma.routes.plan import choose_route
from kvn_plasma.routes.sectors import SectorsRoute
from kvn_plasma.simulate import run_route
from kvn_plasma.support import threads


def rough(points, order, **changes):
    """A case with every wavevector in it, and no symmetry."""
    r = " + ".join(f"{k + 1.3}*{axis}" for k, axis in enumerate("xyz"[: len(points)]))
    initial = {"u_x": f"0.3*sin(({r})^2 + 1)", "E_x": f"0.2*cos(({r})^3 + {r})"}
    if len(points) > 1:
        initial |= {"u_y": f"0.2*cos(({r})^2)", "B_z": f"0.7 + 0.1*sin(({r})^3)"}
    case = {
        "grid": {"points": points, "spacing": [1, 0.8, 1.3][: len(points)]},
        "plasma": {"mass": 2, "density": 1.5},
        "initial": initial,
        "time": {"dt": 0.1, "steps": 7, "save_every": 3, "save_steps": [1]},
        "kvn": {"order": order, "protocol": "coherent"},
        "qsvt": {"engine": "polynomial"},
    }
    return merge(case, changes)


def states(route):
    return np.array([x for _, x in route.steps()])


def difference(case, method):
    problem = problem_of(case)
    whole = states(FullSpaceRoute(problem, method))
    return abs(states(SectorsRoute(problem, method)) - whole).max() / abs(whole).max()


BACKGROUND = {"kvn": {"background": "mean"}}
NINE_FIELDS = {"initial": {"B_x": 0.5, "B_y": "0.3 + 0.1*sin(x^2)", "u_z": "0.2*cos(x^2 + x)"}}


@pytest.mark.parametrize("method", ["expm", "qsvt", "carleman"])
@pytest.mark.parametrize(
    ("points", "order", "changes"),
    [
        ([7], 1, {}),
        ([5], 4, {}),
        ([6], 4, {"time": {"stretch": 2}}),
        ([3], 6, {}),
        ([4], 3, merge(NINE_FIELDS, BACKGROUND)),
        ([4], 3, {"initial": {"E_y": "0.2*sin(x^2 + x)"}}),
        ([3, 3], 3, BACKGROUND),
        ([4, 6], 2, {"terms": {"lorentz": -1}}),
        ([3, 4, 3], 2, merge(NINE_FIELDS, BACKGROUND)),
        ([7], 3, {"grid": {"accuracy": 6}, "plasma": {"continuity": True, "density": 50}}),
        ([5, 4], 2, {"grid": {"accuracy": 4}, "plasma": {"continuity": True, "density": 50}}),
    ],
)
def test_sectors_equal_the_full_space(points, order, changes, method):
    assert difference(rough(points, order, **changes), method) < 1e-12


@pytest.mark.parametrize(
    ("points", "accuracy", "order", "rate"),
    [
        ([27], 6, 3, "-u*dx(u) - 0.1*dx(dx(dx(u)))"),
        ([9], 4, 4, "-(1 + u)*dx(u)"),
        ([9, 10], 4, 2, "-u*dx(u) - dx(lap(u)) + dy(u)"),
    ],
)
def test_equations_with_no_mirror_symmetry(points, accuracy, order, rate):
    case = rough(points, order, grid={"accuracy": accuracy})
    del case["plasma"]
    case |= {"equations": {"u": rate}, "initial": {"u": case["initial"]["u_x"]}}
    assert WaveBasis(problem_of(case).lattice).halves == 2
    assert difference(case, "qsvt") < 1e-11


def test_a_lattice_that_sectors_would_get_wrong_is_refused():
    cubic = Template((0, 1, 2, 3), ((0,),) * 4, (1, -1, 0, 0))
    with pytest.raises(KvnError, match="degree 3"):
        WaveBasis(Lattice((5,), 4, (cubic,)))


def listed(lattice):
    """The lattice's sets at every cell."""
    cells = np.arange(lattice.cells).reshape(lattice.shape or (1,))
    sets = []
    for fields_, offsets, couplings, *_ in lattice.templates:
        moved = [np.roll(cells, np.negative(o or (0,)), range(cells.ndim)) for o in offsets]
        indices = np.reshape(moved, (len(fields_), -1)).T + lattice.cells * np.array(fields_)
        sets.append((indices, np.tile(couplings, (lattice.cells, 1))))
    return InteractionSystem(lattice.size, sets)


def random_lattice(rng, shape, count, mirror):
    """Offsets wrap several times on every axis, and the first set is there twice."""
    templates, signs = [], rng.choice([1, -1], count)
    while len(templates) < 6 or len({f for t in templates for f in t.fields}) < count:
        width = 2 + len(templates) // (1 + mirror) % 2
        members, offsets = (
            rng.integers(count, size=width),
            rng.integers(-12, 13, (width, len(shape))),
        )
        if len({(f, *(o % shape)) for f, o in zip(members, offsets, strict=True)}) == width:
            couplings = rng.normal(size=width)
            couplings -= couplings.mean()
            for side, sign in [(1, 1), (-1, signs[members].prod())][: 1 + mirror]:
                moved = tuple(map(tuple, (side * offsets).tolist()))
                templates.append(Template(tuple(members), moved, tuple(sign * couplings)))
    return Lattice(shape, count, (*templates, *templates[: 1 + mirror]))


def lattice_difference(lattice, order, carleman=False, leaky=False):
    hamiltonian = (Carleman if carleman else Hamiltonian)(listed(lattice), order, 1.3)
    x, wanted = 0.3 * np.random.default_rng(0).normal(size=lattice.size), np.array([1, 3])
    radius, waves = hamiltonian.norm_bound, WaveBasis(lattice)
    step = exponential(radius, 0.2)
    if leaky:
        step = StepFunction(lambda energy, k: (1 - 1j * energy / radius) ** k, radius, 0.2, True)
    blocks = waves.occupied(x, order)
    evolved = Evolved.joined(map(Evolution(waves, order, 1.3, carleman, step, x, wanted), blocks))
    whole = np.array(list(FullSpace(hamiltonian, step).advance(x, wanted)))
    return (
        abs(np.array(list(fields(waves, blocks, evolved, 1.3))) - whole).max()
        / abs(whole - x).max()
    )


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize(
    ("shape", "count", "order"),
    [
        ((), 4, 3),
        ((29,), 4, 1),
        ((29,), 1, 3),
        ((3,), 2, 5),
        ((6,), 3, 3),
        ((4, 4), 1, 4),
        ((5, 2), 3, 2),
        ((3, 1, 4), 2, 3),
        ((3, 4, 3), 1, 4),
    ],
)
def test_random_lattices_equal_the_full_space(shape, count, order, mirror):
    rng = np.random.default_rng([count, order, mirror])
    for options in ({}, {"carleman": True}, {"leaky": True}):
        lattice = random_lattice(rng, shape, count, mirror)
        assert WaveBasis(lattice).halves == (1 if mirror or not shape else 2)
        assert lattice_difference(lattice, order, **options) < 1e-11


def test_taking_a_mirror_symmetry_for_granted_would_show(monkeypatch):
    lattice = random_lattice(np.random.default_rng(0), (7,), 2, mirror=False)
    monkeypatch.setattr(waves_module, "_mirror_signs", lambda terms, count: np.ones(count))
    assert lattice_difference(lattice, 2) > 0.01


def test_returning_to_hear_ctrl_c_changes_nothing(monkeypatch):
    problem = problem_of(rough([6], 2, **LEAKY))
    whole = states(SectorsRoute(problem, "qsvt"))
    monkeypatch.setattr(block, "UNINTERRUPTED", 1)
    assert np.array_equal(states(SectorsRoute(problem, "qsvt")), whole)


#: A poor polynomial over many legs: the blocks' norms drift far apart.
LEAKY = {
    "time": {"tau": 1.4, "dt": None, "steps": 900, "save_every": 100},
    "qsvt": {"truncation": 2, "normalization": "spectral"},
}


@pytest.mark.parametrize("amplify", [False, True])
def test_renormalisation_couples_the_blocks(amplify):
    assert difference(rough([6], 2, **merge(LEAKY, {"qsvt": {"amplify": amplify}})), "qsvt") < 1e-10


def test_renormalising_each_block_alone_would_show():
    problem = problem_of(rough([6], 2, **LEAKY))
    route = SectorsRoute(problem, "qsvt")
    evolved = route._evolve(route.blocks)
    route._gathered = evolved._replace(gains=0 * evolved.gains)
    assert abs(states(route) - states(FullSpaceRoute(problem, "qsvt"))).max() > 1e-4


@pytest.mark.parametrize("method", ["expm", "qsvt"])
@pytest.mark.parametrize("rescale", [1e-2, 1e7, 1e30])
def test_no_digits_are_lost_to_the_rescale(rescale, method):
    assert difference(rough([5], 4, kvn={"rescale": rescale}), method) < 1e-11


def test_only_sums_of_the_modes_are_evolved():
    case = rough([12], 3, initial={"u_x": "0.3*sin(8*pi*x/Lx)", "E_x": 0.1})
    assert SectorsRoute(problem_of(case), "qsvt").blocks.tolist() == [0, 4]
    assert difference(case, "qsvt") < 1e-12
    case = rough([64, 64], 2, **BACKGROUND)
    case["initial"] = {"B_z": "2 + 1e-6*cos(6*pi*x/Lx)"}
    assert SectorsRoute(problem_of(case), "expm").blocks.tolist() == [0, 3 * 64, 6 * 64]


@pytest.mark.parametrize(
    "initial",
    [
        {"u_x": "0.1*cos(8*pi*x/Lx) + 1e-13*sin(2*pi*x/Lx)", "E_x": 0},
        {"u_x": "0.1*cos(8*pi*x/Lx)", "E_x": "1e-30*sin(2*pi*x/Lx)"},
    ],
)
def test_a_weak_mode_is_kept(initial):
    assert 1 in SectorsRoute(problem_of(rough([12], 2, initial=initial)), "expm").blocks


def test_fields_that_are_zero():
    case = rough([4], 3, initial={"u_x": 0, "E_x": 0})
    assert abs(states(SectorsRoute(problem_of(case), "qsvt"))).max() < 1e-14


def test_the_result_does_not_depend_on_the_split_or_the_threads(tmp_path, monkeypatch):
    problem = problem_of(rough([8], 2, **LEAKY))
    monkeypatch.setattr(sectors, "THREADED_SECONDS", 0)
    whole = scaled_state(run_route(SectorsRoute(problem, "qsvt")))
    monkeypatch.setattr(threads, "thread_count", lambda: 1)
    for parts in (1, 2, 5):
        paths = [tmp_path / f"{part}_of_{parts}.npz" for part in range(parts)]
        for part, path in enumerate(paths):
            SectorsRoute(problem, "qsvt").save_part(part, parts, path)
        gathered = run_route(SectorsRoute(problem, "qsvt").gather(paths))
        assert np.array_equal(scaled_state(gathered), whole)
    for wrong in (paths[::-1], paths[:-1]):
        with pytest.raises(KvnError, match="no part of this run"):
            SectorsRoute(problem, "qsvt").gather(wrong)


def test_the_route_is_taken_where_it_is_faster_or_alone_fits(monkeypatch):
    def route(case):
        return choose_route(problem_of(case), "expm")[0].name

    monkeypatch.setenv("KVN_MEMORY_GB", "16")
    assert route(sine(kvn={"protocol": "coherent"})) == "full space"
    assert route(rough([20, 20], 2)) == "full space"
    assert route(rough([40, 40], 2)) == "sectors"
    assert route(rough([40, 40], 2, plasma={"density": "2 + sin(x)"})) == "full space"
    assert route(rough([20, 20], 3)) == "sectors"
    monkeypatch.setenv("KVN_MEMORY_GB", "0.4")
    with pytest.raises(KvnError, match="What would fit"):
        route(rough([20, 20], 3))


def test_a_wave_on_more_states_than_could_be_held(monkeypatch):
    monkeypatch.setenv("KVN_MEMORY_GB", "1")
    case = rough([48, 48], 2, kvn={"background": "mean", "rescale": "auto"}, time={"dt": 0.5})
    case["initial"] = {"u_x": "0.05*sin(2*pi*(2*x/Lx + y/Ly))", "B_z": 1}
    run, truth = run_case(case, "expm"), run_case(case, "rk4")
    linear = run_case(merge(case, {"kvn": {"order": 1}}), "expm")
    assert (run.route, run.blocks) == ("sectors", 3)
    assert field_errors(run, truth).u.max() < field_errors(linear, truth).u.max() / 20


def test_an_error_in_one_block_stops_the_others():
    started = []

    def work(item):
        started.append(item)
        if item == 3:
            raise KvnError("stop")
        time.sleep(0.001)

    with pytest.raises(KvnError):
        threads.thread_map(work, range(1000))
    threads.thread_map(abs, [1, 2])  # waits for any thread that is still at work
    assert len(started) < 500
