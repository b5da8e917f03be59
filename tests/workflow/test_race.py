from types import SimpleNamespace

import numpy as np
import pytest

from helpers import ROOT
from kvn_plasma import run_case
from kvn_plasma.core.rk4 import integrate
from kvn_plasma.errors import KvnError
from kvn_plasma.models import model_of
from kvn_plasma.models.continuum import solved_once
from kvn_plasma.support.work import Allowance
from scripts.analysis import race_record
from scripts.analysis import sine_box as box
from scripts.baseline import check_record
from scripts.job import Job
from scripts.race import circuit, classical, pairs, stencils
from scripts.race.problem import Flow, rms
from scripts.race.spectral import Spectral
from scripts.report.claims import load_claims
from scripts.studies import race

BOX = {"amplitude": 0.1, "time": 0.25, "error": 0.01}


@pytest.mark.filterwarnings("ignore::kvn_plasma.errors.KvnWarning")
@pytest.mark.parametrize(("dimension", "points", "rescale"), [(1, 64, 3), (2, 32, 5), (3, 12, 4)])
def test_the_law_gives_what_a_whole_run_loses(dimension, points, rescale):
    settings = BOX | {"time": 0.3}
    run = run_case(box.box(dimension, points, rescale, settings))
    found = float(20 * (run.u_x[-1] * np.sin(2 * np.pi * run.x)).mean())
    assert box.by_expm(dimension, points, rescale, settings) == pytest.approx(found)
    law = box.by_law(dimension, points, rescale, 0.3)
    assert np.cos(0.3) - found == pytest.approx(np.cos(0.3) - law, rel=0.08)


def test_the_needed_rescale_spends_a_third_of_the_error():
    found = box.by_expm(2, 32, box.needed_rescale(2, 32, BOX), BOX)
    assert 1 - found / np.cos(0.25) == pytest.approx(0.01 / 3, rel=0.05)


def test_pairs_give_the_second_order_of_a_langmuir_wave():
    # From u = A·sin x, the exact wave has E = A·sin x·sin t - (A²/2)·sin 2x·sin²t + O(A³).
    case = box.box(1, 8, 1, BOX).replaced(grid={"length": [2 * np.pi]})
    initial = {(1,): np.array([-0.5j, 0]), (-1,): np.array([0.5j, 0])}
    found = pairs.second_order(pairs.without_grid(model_of(case)), initial, (2,), 1.3)
    assert found[1] == pytest.approx(0.25j * np.sin(1.3) ** 2)


def test_order_two_is_perturbation_theory_only_at_a_large_rescale():
    flow = Flow(2, 0, 0.2)
    theory, model = circuit.limit(flow, 7, 2), flow.model(7)
    stepped = flow.answers(stencils.evolve(model, flow.duration, 100, True), model)
    assert rms(stepped - theory) < 1e-5 * rms(theory)
    small, large = (circuit.by_kvn(flow, 7, 2, rescale) for rescale in (3, 1e6))
    assert rms(large - theory) < 1e-10 * rms(theory)
    assert rms(small - theory) > 0.01 * rms(theory)


def test_the_stencils_run_is_that_of_the_listed_system():
    model = Flow(2, 0.3, 0.2).model(9, accuracy=4)
    listed = integrate(model.system.rhs, model.initial_state, 1, 2)
    assert stencils.evolve(model, 1, 2) == pytest.approx(listed, abs=1e-14)


def test_the_racing_solver_is_the_librarys_true_fluid():
    initial = {"u_x": "0.1*sin(y + z)", "u_y": "0.1*cos(x)", "u_z": "0.1*sin(z)"}
    model = model_of(Flow(1, 0.3, 0).case(12).replaced(initial=initial))
    fields = solved_once(model, np.array([0, 1.0]), 1e-6, Allowance()).fields(model)
    true = np.array([np.fft.fftn(fields[f][-1], norm="forward")[1, 1, 1] for f in model.fields])
    found, linear = (Spectral(model, on).run(1, 10, [(1, 1, 1)])[-1, 0] for on in (True, False))
    assert abs(found - true).max() < 0.01 * abs(linear - true).max()


def test_the_spectral_racer_takes_no_step_that_it_could_spare():
    flow = Flow(3, 0.3, 0.2)
    entry, steps = classical.by_spectral(flow, 0.1)
    fewer = flow.spectral(entry.points, steps - 1)[-1]
    assert flow.error(entry.run()) <= 0.1 < flow.error(fewer)


@pytest.mark.parametrize(
    ("prepared", "free", "far", "verdict"),
    [
        (3, 3, 1, "reproduced"),
        (6, 3, 1, "reproduced with other settings"),
        (6, 3, 4, "undecided"),
        (6, 4, 1, "not reproduced"),
    ],
)
def test_the_race_can_end_in_each_verdict(prepared, free, far, verdict):
    rows = [
        {"density": density, "size": size, "classical_seconds": size**power}
        | {"seconds": size**prepared, "free_seconds": size**free * (far if size == 16 else 1)}
        for density, power in (("uniform", 3), ("varying", 4))
        for size in (2, 4, 8, 16)
    ]
    facts = {f"race.{name}": value for name, value in race.outcome(rows).items()}
    (claim,) = (c for c in load_claims(ROOT / "config/claims.yaml") if c.id == "speedup")
    assert claim.verdict(facts) == verdict
    assert facts["race.varying.free.far_over_fit"] == pytest.approx(far)


def test_a_record_of_other_settings_is_refused():
    facts = {"recorded.race.settings.error": 0.1, "recorded.law.settings.error": 0.2}
    job = SimpleNamespace(
        study=lambda _: {"facts": facts}, params=SimpleNamespace(settings={"error": 0.2})
    )
    assert race_record.recorded(job, "law") == {"settings.error": 0.2}
    with pytest.raises(KvnError, match=r"made with error = 0\.1, not 0\.2.*large_race"):
        race_record.recorded(job, "race")


def test_a_measured_time_is_not_compared_with_its_record(tmp_path):
    for name, seconds in (("old", 1), ("new", 2)):
        (tmp_path / name).write_text(f"name,value\nrace.error,1\nrace.cpu_seconds,{seconds}\n")
    request = {
        "input": {"recorded": str(tmp_path / "old"), "fresh": str(tmp_path / "new")},
        "output": {"verdict": str(tmp_path / "verdict")},
        "params": {"overridden": [], "settings": {"rtol": 1e-6, "atol": 0}},
    }
    check_record.main(Job(request))
    assert (tmp_path / "verdict").read_text().startswith("all 1 results match")
