"""The parts of the error, against closed forms, and each remedy against what it promises."""

import json

import numpy as np
import pytest

from kvn_plasma import InteractionSystem, KvnError, KvnWarning, error_budget, open_trajectory
from kvn_plasma.accuracy.error import Error, percent
from kvn_plasma.accuracy.error_budget import PARTS, ErrorBudget, budget_of_run, references_for
from kvn_plasma.accuracy.references import References
from kvn_plasma.accuracy.runs import on_clock, times_of
from kvn_plasma.accuracy.truth import Truth
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli import main
from kvn_plasma.models import model_of
from kvn_plasma.routes.clock import Clock
from kvn_plasma.search.remedies import Remedies
from kvn_plasma.simulate import simulate
from kvn_plasma.support.work import Allowance

QUANTUM = {"order": 2, "rescale": "auto", "background": "mean", "protocol": "coherent"}
#: Five periods of a light wave on 8 points.
LIGHT = {
    "parameters": {"k": "2*pi/Lx", "w": "sqrt(1 + k^2)"},
    "grid": {"points": [8], "length": [3]},
    "initial": {"E_y": "1e-3*cos(k*x)", "B_z": "1e-3*k/w*cos(k*x)", "u_y": "1e-3/w*sin(k*x)"},
    "time": {"dt": "2*pi/w/4", "end": "5*2*pi/w"},
    "kvn": QUANTUM,
}
LANGMUIR = {
    "grid": {"points": 16, "length": "2*pi", "accuracy": 6},
    "initial": {"u_x": "0.1*sin(x)"},
    "time": {"dt": "2*pi/16", "steps": 16},
    "kvn": QUANTUM | {"order": 3},
}
#: Two light waves, whose weak push along x is of second order.
PUSH = merge(LIGHT, {"initial": {"B_z": 0, "u_y": 0}, "time": {"end": 3}, "kvn": {"order": 1}})


def printed(tmp_path, capsys, case, *flags):
    (tmp_path / "c.yaml").write_text(json.dumps(case))
    main(["run", str(tmp_path / "c.yaml"), "--output", str(tmp_path / "c.nc"), *flags])
    return capsys.readouterr()


def test_the_grids_error_is_the_stencils_dispersion():
    k, step = 2 * np.pi / 3, 3 / 8
    short = merge(LIGHT, {"time": {"dt": 1, "end": 1}, "observable": {"field": "E_y", "mode": [1]}})

    def wave(seen):  # the mode of E_y at t = 1, where the curl sees this wavenumber
        true, own = np.hypot(1, k), np.hypot(1, seen)
        return np.cos(own) - 1j * (1 + seen * k) / true / own * np.sin(own)

    budget = error_budget(short)
    assert budget["grid"] == pytest.approx(abs(wave(np.sin(k * step) / step) - wave(k)), rel=1e-4)
    assert budget["total"] == pytest.approx(budget["grid"], rel=1e-3)
    assert max(budget["algorithm"], budget["model"]) < 1e-5


def test_the_models_error_is_that_of_the_frozen_density():
    budget = error_budget(LANGMUIR, "rk4")
    assert (budget["algorithm"], budget.largest, budget.estimated) == (0, "model", ())
    assert budget["model"] == pytest.approx(0.05, rel=0.02)


def test_a_system_has_only_the_algorithms_error():
    top = InteractionSystem(3, [([0, 1, 2], [1.0, -1.5, 0.5])])
    case = top.case([0.3, 0.4, 0.5], time={"dt": 0.5, "steps": 4}, kvn={"rescale": "auto"})
    budget = error_budget(case)
    assert (budget["grid"], budget["model"]) == (0, 0)
    assert 1e-3 < budget["total"] == pytest.approx(budget["algorithm"], abs=1e-6)


@pytest.mark.filterwarnings("ignore::kvn_plasma.KvnWarning")
@pytest.mark.parametrize(
    ("case", "part"),
    [
        (LIGHT, "grid"),
        (merge(LIGHT, {"grid": {"points": [8, 3], "spacing": 1}, "time": {"end": 9}}), "grid"),
        (merge(LIGHT, {"observable": {"field": "B_z", "point": [0.2]}}), "grid"),
        (LANGMUIR, "model"),
        (merge(LANGMUIR, {"plasma": {"continuity": True}, "kvn": {"order": 1}}), "algorithm"),
    ],
)
def test_a_remedy_does_what_it_says(case, part):
    run = simulate(resolve(case), "expm")
    references = references_for(resolve(case), run)
    budget = budget_of_run(run, references)
    found = next(Remedies(resolve(case), "expm", references)(budget))
    assert f"largest part is the {part}'s" in found.text
    after = error_budget(merge(case, found.keys))
    assert after[part] == pytest.approx(found.error, rel=1e-3)
    assert after["total"] < 0.01 < budget["total"]


def test_without_room_for_the_truth_only_the_algorithms_error_is_known(monkeypatch):
    monkeypatch.setattr("kvn_plasma.accuracy.error_budget.REFERENCE_SECONDS", 0)
    monkeypatch.setattr("kvn_plasma.accuracy.error_budget.REFERENCE_RUNS", 0)
    with pytest.warns(KvnWarning, match="grid, model, total: not known.* more work"):
        budget = error_budget(LANGMUIR, "rk4")
    assert budget["algorithm"] == 0
    assert np.isnan([budget["grid"], budget["model"], budget["total"]]).all()
    assert "not measured" in budget.lines()[2]


@pytest.mark.filterwarnings("ignore:∇·")
def test_a_state_that_no_real_plasma_has_gets_no_models_error():
    case = merge(LANGMUIR, {"initial": {"E_x": "1.1*sin(x)"}, "time": {"dt": 0.1, "steps": 1}})
    with pytest.warns(KvnWarning, match="density of -0.1"):
        budget = error_budget(case, "rk4")
    assert np.isnan(budget["model"])
    assert budget.estimated == ("model", "total")


def test_a_remedy_is_measured_against_the_stencils_that_it_brings(tmp_path, capsys):
    case = {
        "grid": {"points": 10},
        "equations": {"u": "-u*dx(u)"},
        "initial": {"u": "2 + 0.02*cos(2*pi*x/Lx)"},
        "time": {"dt": 0.5, "steps": 4},
        "kvn": {"protocol": "coherent", "rescale": "auto"},
    }
    mended = error_budget(merge(case, {"kvn": {"background": "mean"}}))["algorithm"]
    assert mended < 1e-4
    assert (
        f"With kvn.background: mean it is {percent(mended)}" in printed(tmp_path, capsys, case).out
    )


def test_a_remedy_keeps_the_points_that_the_problem_depends_on(tmp_path, capsys):
    case = merge(LIGHT, {"parameters": {"k": "2*pi/Lx*Nx/8"}, "grid": {"accuracy": 6}})
    out = printed(tmp_path, capsys, case).out
    assert "grid.points: [" not in out
    assert "other points would change k" in out


def test_a_check_that_would_take_too_long_is_left_out():
    case = {
        "grid": {"points": 64, "length": "2*pi"},
        "equations": {"a": "lap(lap(lap(b)))", "b": "-lap(lap(lap(a)))"},
        "initial": {"a": "cos(x)"},
        "time": {"dt": 1, "steps": 1},
        "kvn": {"order": 1, "protocol": "coherent"},
        "observable": {"field": "a", "mode": [1]},
    }
    model = on_clock(model_of(resolve(case)), Clock.of(resolve(case), 1))
    references = References(model, Truth(model, times_of(model), Allowance(5)), Allowance(5))
    assert "rk4 was not run" in references.discrete.doubt
    assert references.true.answer[-1] == pytest.approx(np.cos(1) / 2)


def test_a_lost_component_is_named_though_its_vector_is_right():
    with pytest.warns(KvnWarning, match="is lost"):
        budget = error_budget(PUSH)
    assert budget["algorithm"] < 0.01
    assert set(budget.lost) == {"u_x", "E_x"}
    fine = {"grid": {"points": 24, "accuracy": 6}, "kvn": {"order": 2}}
    assert not error_budget(merge(PUSH, fine)).lost
    wake = {"observable": {"field": "E_x", "mode": [2]}, "grid": fine["grid"]}
    with pytest.warns(KvnWarning, match="u_x is lost"):
        assert error_budget(merge(PUSH, wake))["total"] > 0.3


def test_an_observable_that_stays_zero_is_refused(tmp_path, capsys):
    case = merge(PUSH, {"observable": {"field": "E_x", "mode": [1]}})
    with pytest.raises(KvnError, match="stays 0"):
        error_budget(case)
    assert "stays 0" in printed(tmp_path, capsys, case).err


def test_run_prints_the_budget_and_keeps_the_warning(tmp_path, capsys):
    out, err = printed(tmp_path, capsys, merge(LIGHT, {"observable": {"field": "E_y", "mode": 1}}))
    for words in (
        "E_y, mode [1], at the end: ",
        "within 1% of rk4",
        "grid.accuracy: 6",
        "  total ",
    ):
        assert words in out
    assert "mostly through the grid's error" in err
    assert "grid's error" in open_trajectory(tmp_path / "c.nc").attrs["warnings"]


def test_an_unknown_part_shows_its_bound_if_it_has_one():
    parts = dict.fromkeys(PARTS, Error(0.0))
    parts |= {"grid": Error.unknown("no truth."), "total": Error(3e-4, 4e-4, "too weak.")}
    lines = [" ".join(line.split()) for line in ErrorBudget(parts, "u").lines()]
    assert lines[2] == "grid unknown not measured"
    assert lines[4] == "total unknown but at most 0.07%"
