"""Advice is taken at its word: pasted into the case, it must work."""

import re

import pytest
import yaml

from helpers import problem_of, random_system, sine
from kvn_plasma import KvnError, field_errors, run_case, solve
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.routes import plan
from kvn_plasma.routes.cautions import cautions
from kvn_plasma.routes.plan import Plan, build_for_matrix

COHERENT = {"protocol": "coherent", "order": 3}
SHORT = {"tau": None, "dt": 0.1, "steps": 3}
TOP = {"equations": {"a": "b*c", "b": "-2*a*c", "c": "a*b"}, "initial": {"a": 1, "b": 1}}
CUBIC = {
    "grid": {"points": 300},
    "equations": {"a": "b*c*d", "b": "-a*c*d", "c": "dx(c)", "d": "dx(d)"},
    "initial": {"a": 1, "c": 1, "d": 1},
    "time": SHORT,
    "kvn": COHERENT,
}


def pasted(remedy):
    """The keys that a remedy's words ask for."""
    if remedy.startswith("the default"):
        return {"qsvt": {"normalization": "frobenius", "block_encoding": "eigenbasis"}}
    keys = {"kvn": {"interval": 1}} if remedy.endswith(" at interval 1") else {}
    for part in remedy.removesuffix(" at interval 1").split(" with "):
        section, key, value = re.fullmatch(r"(\w+)\.(\w+)(?::| of about)? (.*)", part).groups()
        keys = merge(keys, {section: {key: yaml.safe_load(value)}})
    return keys


def planning(*methods):
    return lambda case: Plan(case, methods)


@pytest.mark.parametrize(
    ("case", "action", "expected"),
    [
        (sine(grid={"points": [256] * 3}, time=SHORT, kvn=COHERENT), planning("expm"), "points"),
        (sine(grid={"points": 2000}, time=SHORT, kvn=COHERENT), planning("expm"), "2; .*reenc"),
        (sine(grid={"points": 10**9}, time=SHORT), planning("rk4", "upwind"), r"\[\d{5,}\]"),
        (sine(grid={"points": 10**9}, time=SHORT), planning("expm"), r"\[\d{4,}\]"),
        (
            sine(grid={"points": [10**6] * 3}, kvn=COHERENT | {"order": 20}),
            planning("qsvt"),
            "with",
        ),
        (sine(grid={"points": 3000}, qsvt={"normalization": "spectral"}), planning("qsvt"), "defa"),
        (sine(grid={"points": 200}, qsvt={"engine": "circuit"}), planning("qsvt"), "polynomial"),
        (sine(time={"steps": 10**9}), planning("rk4"), "save_every"),
        (sine(grid={"points": 3000}), build_for_matrix, "order 1"),
        (CUBIC, planning("expm"), "'sectors' cannot serve it, as a term is of degree 3"),
    ],
)
def test_what_would_fit_fits(monkeypatch, case, action, expected):
    monkeypatch.setenv("KVN_MEMORY_GB", "0.7")
    monkeypatch.setattr(plan, "QUICK_VARIABLES", 10**4)
    monkeypatch.setattr(plan, "QUICK_ENTRIES", 10**4)
    with pytest.raises(KvnError, match=expected) as refusal:
        action(resolve(case))
    for remedy in re.search(r"What would fit: (.*)\.$", str(refusal.value))[1].split("; or "):
        action(resolve(merge(case, pasted(remedy))))


def test_nothing_is_advised_where_nothing_fits(monkeypatch):
    monkeypatch.setenv("KVN_MEMORY_GB", "0.01")
    with pytest.raises(KvnError, match="No one change that was tried fits"):
        Plan(resolve(sine()), ["expm"])


@pytest.mark.parametrize(("size", "order"), [(300, 5), (3000, 8)])
def test_a_system_hears_of_no_grid_and_no_plasma(monkeypatch, size, order):
    monkeypatch.setenv("KVN_MEMORY_GB", "1")
    with pytest.raises(KvnError, match=r"What would fit: kvn\.order [12]") as refusal:
        solve(random_system(0, size), [1] * size, time=SHORT, kvn=COHERENT | {"order": order})
    assert not re.search("grid|plasma|wavevector", str(refusal.value))


def test_a_guess_does_not_overrule_a_rescale_that_was_chosen():
    case = {
        "grid": {"points": 10},
        "initial": {"E_y": "0.3*exp(-(x/2)^2)", "B_z": 1},
        "time": {"dt": 0.25, "end": 15},
        "kvn": COHERENT | {"background": "mean"},
    }
    for kvn, wrong in (({}, True), ({"rescale": 10}, False), ({"rescale": 0.01}, True)):
        changed = merge(case, {"kvn": kvn})
        errors = field_errors(run_case(changed), run_case(case, "rk4"))
        assert (errors.to_array().max() > 0.01) == wrong
        assert bool(cautions(problem_of(changed), "expm")) == wrong


def test_a_run_keeps_the_drift_that_it_warns_of():
    case = {
        "grid": {"points": 6},
        "initial": {"E_y": "0.001*sin(2*pi*x/Lx)", "B_z": 2},
        "time": {"dt": 0.5, "end": 10},
        "kvn": {"background": "mean"},
    }
    run = run_case(case, "upwind")
    drift = run.attrs["norm_drift"]
    energy = (run.u_x**2 + run.u_y**2 + run.E_x**2 + run.E_y**2 + (run.B_z - 2) ** 2).sum("x")
    assert drift == pytest.approx(float(1 - (energy.min() / energy[0]) ** 0.5))
    assert f"drifts by {drift:.0%}" in run.attrs["warnings"]


def test_sectors_say_why_they_decline():
    def reasons(case):
        return " ".join(plan.declined(problem_of(case).model, "expm"))

    assert "degree 3" in reasons(CUBIC)
    assert "plasma.density varies" in reasons(sine(plasma={"density": "2 + x/9"}, kvn=COHERENT))
    assert not reasons(sine(kvn=COHERENT))
    assert not reasons(TOP | {"time": SHORT, "kvn": COHERENT})
