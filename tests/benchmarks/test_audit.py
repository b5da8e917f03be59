"""The audit's solver against closed forms, its generator and its checks, and a few problems."""

import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import newton
from scipy.special import jv

import kvn_plasma
from benchmarks.audit import checks, equations, plasmas, shapes
from benchmarks.audit.measures import number, worst_field_error
from benchmarks.audit.outcome import (
    CRASH,
    DISAGREEMENT,
    FALSE_ASSURANCE,
    HANG,
    UNTUNED,
    Outcome,
    summary,
)
from benchmarks.audit.problem import Box, Equations, Problem, Space
from benchmarks.audit.problems import FAMILIES, draw
from benchmarks.audit.solver import Solution, perturbation_theory
from benchmarks.audit.truth import RealError, Truth
from benchmarks.audit.workers import Worker

BOX = Box((2 * np.pi,), (-1.0,))
SINE = shapes.cosine(BOX, [1], -np.pi / 2)
ROOT = Path(__file__).parents[2]


def sine_problem(system, field, amplitude, end, observable):
    initial = {field: shapes.scaled(amplitude, SINE)}
    case = system.sections | {
        "grid": {"points": [8], "length": [2 * np.pi], "origin": [-1]},
        "initial": {field: initial[field].text},
        "time": {"dt": end, "steps": 1},
        "kvn": {"protocol": "coherent", "rescale": "auto"},
        "observable": observable,
    }
    return Problem((), case, system, BOX, initial, (1,), end, 1)


def burgers(amplitude, harmonic):
    system = equations.burgers(np.random.default_rng(0), BOX, 1)._replace(background={})
    return sine_problem(system, "u", amplitude, 1, {"field": "u", "mode": [harmonic]})


def langmuir(amplitude, observable):
    fluid = plasmas.Fluid(shapes.constant(1.0))
    system = plasmas.electrostatic(np.random.default_rng(0), BOX, 1)._replace(
        sections={"plasma": {}},
        truth=Equations(fluid.true_rates),
        scales={"u_x": 1.0, "E_x": 1.0},
        models=fluid.models,
    )
    return sine_problem(system, "u_x", amplitude, 2, observable)


@pytest.mark.parametrize("amplitude, harmonic", [(0.5, 1), (0.5, 4), (4e-9, 2), (7e-5, 3)])
def test_the_solver_gives_fubinis_harmonics(amplitude, harmonic):
    phase = harmonic * amplitude
    exact = 1j * (-1) ** harmonic * amplitude * jv(harmonic, phase) / phase
    error = Truth(burgers(amplitude, harmonic)).number_error(exact)
    assert error.value < 1e-6
    assert error.uncertainty < 1e-5


def test_the_solver_gives_the_cold_langmuir_wave_between_its_points():
    # Each electron oscillates about its own start, at the plasma frequency.
    start = newton(lambda x: x + 0.3 * np.sin(x) * np.sin(2) - 0.77, 0.77)
    truth = Truth(langmuir(0.3, {"field": "u_x", "point": [0.77]}))
    assert truth.number_error(0.3 * np.sin(start) * np.cos(2)).value < 1e-6


def test_the_solver_knows_that_it_cannot_resolve_a_shock():
    assert not Truth(burgers(3, 1)).uncertainty < 1e-3


def test_perturbation_theory_gives_the_terms_of_fubinis_series():
    problem = burgers(0.1, 1)
    sums = perturbation_theory(problem, problem.system.truth, 0)
    found = [[number(s, {"field": "u", "mode": [k]})[-1] for k in (1, 2, 3)] for s in sums]
    sines = [
        [0.1, 0, 0],
        [0.1, -(0.1**2) / 2, 0],
        [0.1 - 0.1**3 / 8, -(0.1**2) / 2, 3 * 0.1**3 / 8],
    ]
    assert np.allclose(found, np.divide(sines, 2j), rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "problem, order",
    [
        (burgers(1e-3, 1), 1),
        (burgers(1e-3, 3), 3),
        (burgers(1e-2, 4), None),
        (langmuir(1e-3, {"field": "E_x", "mode": [2]}), 2),
        # The frozen density is wrong in a harmonic, and so is u·√(n/n₀) as a reading of u.
        (langmuir(1e-3, {"field": "u_x", "mode": [2]}), None),
    ],
)
def test_the_order_that_can_solve_a_problem(problem, order):
    assert Truth(problem).solving_order(0.005) == order


def test_a_uniform_field_does_not_hide_the_error_of_a_wave():
    space = Space(BOX, [8])
    wave = 1e-6 * np.sin(space.x)
    system = langmuir(0.1, None).system._replace(scales={"B_z": 1.0}, steady=("B_z",))
    found = Solution(space, {"B_z": 1 + 1.1 * wave})
    true = Solution(space, {"B_z": 1 + wave})
    assert worst_field_error(found, true, system) == pytest.approx(0.1)


def test_the_generator_loads_no_library_and_gives_one_case_in_any_process():
    script = (
        "import json, sys; from benchmarks.audit.problems import draw; "
        "print(json.dumps(draw(3, 7).case)); assert 'kvn_plasma' not in sys.modules"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT)
    assert json.loads(printed) == draw(3, 7).case != draw(4, 7).case


@pytest.fixture(scope="module")
def problems():
    return [draw(0, index) for index in range(120)]


def test_the_generator_covers_every_kind(problems):
    tags = Counter(tag for problem in problems for tag in problem.tags)
    families = {family.__name__ for listed in FAMILIES.values() for family in listed}
    shown = {"ODE", "2D", "wave", "two waves", "pulse", "narrow pulse"}
    assert families | shown | {"mode", "mean", "point", "no observable"} <= tags.keys()
    assert tags["1D"] > len(problems) / 2
    sections = [problem.case["plasma"] for problem in problems if problem.system.is_plasma]
    assert len({(plasma["continuity"], "x" in plasma["density"]) for plasma in sections}) == 4
    texts = [next(iter(problem.initial.values())).text for problem in problems]
    amplitudes = [float(text.partition("*")[0]) for text in texts]
    assert min(amplitudes) < 1e-7 and max(amplitudes) > 0.3


def test_each_familys_text_and_numpy_are_the_same_equations(problems):
    smooth = (p for p in problems if p.tags[2] in ("wave", "numbers") and p.tags[1] != "2D")
    for problem in {problem.tags[0]: problem for problem in smooth}.values():
        problem = problem._replace(case=problem.case | {"observable": None})
        run = kvn_plasma.run_case(problem.case, "spectral")
        error = Truth(problem).field_error(checks.as_solution(run, problem), run["step"].values)
        assert error.value < 1e-4, problem.tags


@pytest.mark.parametrize(
    "stated, real, certified, false",
    [
        (0.008, RealError(0.012, 0), True, True),
        (0.008, RealError(0.012, 0), False, False),
        (0.008, RealError(0.012, 0.003), True, False),
        (0.001, RealError(0.003, 0), False, True),
        (1e-9, RealError(0.0009, 0), True, False),
    ],
)
def test_what_a_false_assurance_is(stated, real, certified, false):
    outcome = Outcome(0, 0)
    checks.judge(outcome, "run", stated, real, certified)
    assert outcome.has(FALSE_ASSURANCE) == false


def audited(problem):
    truth = Truth(problem)
    outcome = Outcome(0, 0)
    for name in checks.CHECKS:
        checks.checked(name, truth, outcome)
    checks.conclude(outcome)
    return outcome


def test_the_checks_catch_a_library_that_lies(monkeypatch):
    problem = burgers(0.05, 2)  # second-order stencils on 8 points miss this harmonic by a quarter
    certificate = {key: problem.case.get(key) for key in ("grid", "plasma", "kvn")}
    certificate |= {"met": True, "kind": "measured", "error": 0.004, "errors": {"readout": 0.007}}
    certificate["end_to_end"] = {"seconds": 1.0}
    monkeypatch.setattr(kvn_plasma, "error_budget", lambda case: {"total": 1e-6})
    monkeypatch.setattr(kvn_plasma, "tune_case", lambda *given, **named: certificate)
    outcome = audited(problem)
    kinds = Counter(finding.kind for finding in outcome.findings)
    assert kinds == {FALSE_ASSURANCE: 2, DISAGREEMENT: 3}
    assert "false assurance: 1 [0]" in summary([outcome])


def test_a_refusal_is_no_crash(monkeypatch):
    def refuse(*given, **named):
        raise kvn_plasma.KvnError("too large.")

    monkeypatch.setattr(kvn_plasma, "error_budget", lambda case: 1 / 0)
    monkeypatch.setattr(kvn_plasma, "tune_case", refuse)
    outcome = audited(burgers(0.01, 2))
    assert [finding.kind for finding in outcome.findings] == [CRASH, UNTUNED]


def test_a_check_that_does_not_end_is_counted():
    worker = Worker()
    try:
        outcome = worker.audit(0, 0, timeout=1e-6)
    finally:
        worker.stop()
    assert [finding.kind for finding in outcome.findings] == [HANG] * len(checks.CHECKS)


@pytest.mark.parametrize("index", [12, 27, 33, 35])
def test_a_random_problem_gets_a_true_certificate(index):
    outcome = audited(draw(0, index))
    assert outcome.findings == []
    assert outcome.tuned
