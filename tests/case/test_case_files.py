import json

import numpy as np
import pytest

from helpers import sine
from kvn_plasma import KvnError, KvnWarning, load_case, run_case
from kvn_plasma.case.load import load_runs, resolve
from kvn_plasma.routes.plan import Plan

CLEAN = """title: Équation à deux
grid: {points: [8], spacing: [0.5]}
initial:
  u_x: -0.1*sin(2*pi*x/Lx)**2
time: {dt: 0.1, steps: 10}
kvn: {rescale: 10000.0}
"""


def outcome(path):
    run = run_case(path)
    return run.attrs["title"], run.u_x.values.tolist()


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.replace("10000.0", "1e4").replace("steps: 10", "steps: 1e1").encode(),
        CLEAN.replace("10000.0", '"1e4"').encode(),
        CLEAN.replace("[0.5]", "[pi/(2*pi)]").encode(),
        CLEAN.replace("[8]", "8").replace("[0.5]", "0.5").encode(),
        CLEAN.replace("spacing: [0.5]", "length: 4").replace("steps: 10", "end: 1").encode(),
        CLEAN.replace("**", "^").replace("-0.1", "−0.1").replace("pi", "π").encode(),
        CLEAN.replace("  u_x: ", "\xa0\xa0u_x:\xa0").encode(),
        (CLEAN + "terms:\n  # lorentz: 0\n").encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
    ],
)
def test_a_file_as_people_save_it(tmp_path, data):
    (tmp_path / "clean.yaml").write_text(CLEAN, encoding="utf-8")
    (tmp_path / "saved.yml").write_bytes(data)
    assert outcome(tmp_path / "saved.yml") == outcome(tmp_path / "clean.yaml")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"kvn": {"ordre": 3}}, "kvn: unknown key 'ordre'. Did you mean 'order'"),
        ({"kvn": {"m": 3}}, "Did you mean 'order'"),
        ({"time": {"dt": 1, "end": 0.1}}, "time.end: is under half a step"),
        ({"time": {"dt": 1e5}}, "time: a step of 1e.05 is far too long"),
        ({"temperature": 1}, "has no key 'temperature'. The built-in fluid is cold"),
        ({"intial": {}}, "Did you mean 'initial'"),
        ({"initial": {"ux": 1}}, "Did you mean 'u_x'"),
        ({"parameters": {"Lx": 1}}, "parameters: the name 'Lx' is built in"),
        ({"parameters": {"lambda": 1}}, "parameters: the name 'lambda' is built in"),
        ({"parameters": {"a b": 1}}, "parameters: the name 'a b' must be"),
        ({"parameters": {"a": "b", "b": "a"}}, "a, b are defined in a circle"),
        ({"parameters": {"a": "2*x"}}, "parameters.a: the formula has the unknown name 'x'"),
        ({"parameters": {"a": [1, 2]}}, "parameters.a: must be a finite number"),
        ({"parameters": {"amp": 1}, "initial": {"u_x": "ampl*x"}}, "Did you mean 'amp'"),
        ({"parameters": {"a": 2}, "grid": {"points": "a"}}, "grid.points: must be at least 3"),
        ({"parameters": {"A": 1}, "runs": {"r": {"parameters": {"a": 2}}}}, "'a' is neither"),
        ({"plasma": {"mass": 1e-320}}, "plasma.mass: must be greater than or equal to 1e-100"),
        ({"scan": {"order": [2]}}, "scan: unknown key 'order'. Did you mean 'kvn.order'"),
        ({"scan": {"parameters.A": [2]}}, "give a scanned parameter a value"),
        ({"scan": {"kvn.order": []}}, "scan: kvn.order: has no values"),
        ({"scan": {"kvn.order": [2, 2.0]}}, "scan: lists a value twice"),
        ({"scan": {"kvn.order": [2, 0]}}, "scan: run order_0: kvn.order: must be greater"),
        ({"scan": {"time.steps": [1] * 99, "kvn.order": [1] * 99}}, "over 1000 runs"),
        (
            {"scan": {"kvn.order": [2]}, "runs": {"a": {"kvn": {"order": 3}}}},
            "runs.a: kvn.order: is both set by the run and scanned",
        ),
        ({"grid": {"origin": [0, 0]}}, "grid: 'origin' must have one value for each axis"),
        ({"initial": {"u_x": "y"}}, "initial.u_x: the formula has the unknown name 'y'"),
        ({"initial": {"u_x": "nan"}}, "initial.u_x: must be finite"),
        ({"initial": {"u_x": "sqrt(x)"}}, "initial.u_x: must be finite, but is nan at x = -2.5"),
        ({"initial": {"u_x": "9^9^9^9"}}, "initial.u_x: must be finite"),
        ({"initial": {"u_x": 1e200}}, "initial: the energy is too large"),
        ({"initial": {"u_x": [1, 2]}}, "initial.u_x: must be a number, a formula or"),
        ({"initial": {"u_x": {"fiel": "a.csv"}}}, "initial.u_x: unknown key 'fiel'"),
        ({"plasma": {"density": 0}}, "plasma.density: must be finite and above 0"),
        ({"plasma": {"density": "x"}}, "plasma.density: must be finite and above 0"),
        ({"plasma": {"mass": "nan"}}, "plasma.mass: must be a finite number"),
        ({"plasma": {"mass": True}}, "plasma.mass: must be a number"),
        ({"grid": {"points": 2}}, "grid.points: must be at least 3"),
        ({"grid": {"points": [4] * 4}}, "grid.points: must have one to three axes"),
        ({"grid": {"spacing": [1, 2]}}, "grid: 'spacing' must have one value for each axis"),
        ({"time": {"dt": 1, "tau": 1}}, "time: give exactly one of 'tau' and 'dt'"),
        ({"time": {"steps": 2.5}}, "time.steps: must be a valid integer"),
        ({"qsvt": {"truncation": "many"}}, "qsvt.truncation: must be 'auto' or a whole number"),
        ({"methods": ["euler"]}, "methods: must be 'qsvt', 'expm', 'carleman', 'rk4', 'upwind' or"),
        ({"runs": {"../up": {}}}, "runs: the name '../up' must"),
        ({"runs": {"a": {"kvn": {"order": 0}}}}, "runs.a: kvn.order: must be greater"),
        ({"format_version": 2}, "format_version: is 2"),
        ({"terms": {"electric": 0, "advection": 0}}, "H is zero"),
        ({"grid": {"points": [10**5] * 3}}, r"GB of memory.*grid.points of about \["),
        (
            {
                "grid": {"points": [20, 20]},
                "plasma": {"density": "2 + sin(x)"},
                "kvn": {"order": 3, "protocol": "coherent"},
            },
            r"1.34e\+9 states would need about \d+ GB.*kvn.order 2",
        ),
        (
            {"grid": {"points": [20, 20]}, "qsvt": {"engine": "circuit"}},
            "qsvt.engine: .*polynomial",
        ),
        ({"time": {"steps": 10**12}}, r"time.save_every: \d+"),
    ],
)
def test_refusals_name_the_file_and_the_key(tmp_path, monkeypatch, changes, message):
    monkeypatch.setenv("KVN_MEMORY_GB", "16")
    path = tmp_path / "bad.yaml"
    path.write_text(json.dumps(sine(**changes)))
    with pytest.raises(KvnError, match=message) as refusal:
        Plan(load_case(path), ["qsvt", "expm"])
    assert str(refusal.value).startswith(f"{path}: ")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "time: {dt: 1, steps: 1}\n", 'line 7: duplicate key "time"'),
        (CLEAN.replace("  u_x", "\tu_x"), "line 4: not valid YAML"),
        (CLEAN.replace("time:", "#"), "time: is required"),
        (CLEAN + "runs: &a {x: *a}", "more than 100000 values"),
        ("title: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("", "must have the keys"),
        pytest.param(CLEAN.replace("10}", "9" * 400 + "}"), "time.steps: is too large", id="400"),
        pytest.param(CLEAN.replace("10}", "9" * 9000 + "}"), "line 5: the number", id="9000"),
        pytest.param(
            "a0: &a0 {k: 1}\n"
            + "".join(f"a{k + 1}: &a{k + 1} {{<<: [*a{k}, *a{k}]}}\n" for k in range(50)),
            "merge keys",
            id="merges",
        ),
    ],
)
def test_broken_yaml(tmp_path, text, message):
    (tmp_path / "bad.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(KvnError, match=message):
        load_case(tmp_path / "bad.yaml")


def test_a_run_overrides_key_by_key_and_replaces_alternatives(tmp_path):
    runs = {3: {"time": {"dt": 0.5}, "kvn": {"order": 3}}, "base": None}
    (tmp_path / "c.yaml").write_text(json.dumps(sine(runs=runs, kvn={"rescale": 2})))
    changed, base = load_runs(tmp_path / "c.yaml").values()
    assert (changed.time.tau, changed.time.dt, changed.time.steps) == (None, 0.5, 6)
    assert (changed.kvn.order, changed.kvn.rescale, base.kvn.order, base.title) == (3, 2, 2, "c")


@pytest.mark.parametrize(
    ("points", "named", "count"),
    [([4], "E_x", 2), ([4], "B_z", 5), ([4], "B_x", 9), ([4, 4], "u_x", 5), ([4, 4], "E_z", 9)],
)
def test_a_case_has_the_smallest_set_of_fields(points, named, count):
    case = resolve({"grid": {"points": points}, "initial": {named: 0}, "time": {"dt": 1, "end": 1}})
    assert len(case.fields) == count


def test_parameters_serve_formulas_and_numbers_and_the_trajectory_reopens():
    case = {
        "parameters": {"w": "2*k", "k": "2*pi/Lx", "µ": -0.1, "N": 8},
        "grid": {"points": "N", "length": "N/2", "origin": "µ"},
        "initial": {"u_x": "µ²*sin(k*x)"},
        "time": {"dt": "0.1/w", "steps": "N"},
    }
    run, x = run_case(case, "rk4"), -0.1 + np.arange(8) / 2
    assert run.x.values == pytest.approx(x)
    assert run.u_x[0].values == pytest.approx(0.01 * np.sin(np.pi * x / 2))
    assert run.time[-1] == pytest.approx(0.8 / np.pi)
    assert resolve(json.loads(run.attrs["case"])) == resolve(case)


def test_a_scan_multiplies_the_runs(tmp_path):
    scan = {"parameters.A": [-0.03, "1/3"], "time.dt": 0.5}
    runs = {"a": {"kvn": {"order": 3}}, "alone": {"scan": None}}
    case = sine(parameters={"A": 1, "B": "3*A"}, initial={"u_x": "B"}, scan=scan, runs=runs)
    (tmp_path / "c.yaml").write_text(json.dumps(case))
    runs = load_runs(tmp_path / "c.yaml")
    assert list(runs) == list(load_case(tmp_path / "c.yaml").runs)
    assert [run.initial.u_x for run in runs.values()] == pytest.approx([-0.09, 1, 3])
    assert [run.kvn.order for run in runs.values()] == [3, 3, 2]
    stored = resolve(json.loads(load_case(tmp_path / "c.yaml", "a_A_-0.03_dt_0.5").to_json()))
    assert stored.scanned == {"parameters.A": -0.03, "time.dt": 0.5}
    assert runs["alone"].scanned == {}


def test_a_case_keeps_the_warnings_of_its_file(tmp_path):
    (tmp_path / "c.yaml").write_bytes(CLEAN.encode("cp1252"))
    with pytest.warns(KvnWarning) as caught:
        case = load_case(tmp_path / "c.yaml")
    assert case.warnings == (str(caught[0].message),)
