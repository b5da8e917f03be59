import contextlib
import itertools
import json
import time

import numpy as np
import pytest

from helpers import sine
from kvn_plasma import (
    InteractionSystem,
    KvnError,
    KvnWarning,
    error_budget,
    price_case,
    run_case,
    tune_case,
)
from kvn_plasma.accuracy.answers import Runs
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.case.validation import read_yaml
from kvn_plasma.cli import main
from kvn_plasma.cli.common import duration
from kvn_plasma.pricing.end_to_end import end_to_end
from kvn_plasma.search import circuit_search
from kvn_plasma.support.work import Allowance, OverAllowanceError

pytestmark = pytest.mark.filterwarnings("ignore::kvn_plasma.KvnWarning")

CASE = sine(initial={"u_x": "0.3*sin(2*pi*x/Lx)", "E_x": 0, "B_z": 2})
CASE["time"] = {"dt": 0.5, "steps": 8}
#: The light wave drives E_x at twice its wavenumber, a thousand times weaker than E_y.
LIGHT = {
    "grid": {"points": 8, "length": 12},
    "initial": {"E_y": "0.004*sin(2*pi*x/Lx)"},
    "time": {"dt": 0.5, "steps": 6},
}
WAKE = LIGHT | {"observable": {"field": "E_x", "mode": [2]}}
BURGERS = {
    "grid": {"points": 5, "length": 1},
    "equations": {"u": "-u*dx(u)"},
    "initial": {"u": "0.02*sin(2*pi*x)"},
    "time": {"dt": 0.5, "steps": 2},
}


@pytest.fixture
def tune(tmp_path, capsys):
    def call(case, *flags):
        (tmp_path / "c.yaml").write_text(json.dumps(case))
        main(["tune", str(tmp_path / "c.yaml"), *flags])
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in flags else out

    return call


def error_of(case):
    return worst_error(run_case(case), run_case(case, "rk4")).max()


def test_the_settings_can_be_pasted_and_nothing_cheaper_meets_the_error(tune):
    found = tune(CASE, "--error", "0.01", "--json")
    assert (found["met"], found["untried"], found["kvn"]["background"]) == (True, [], "mean")
    assert error_of(CASE | {"kvn": found["kvn"]}) == pytest.approx(found["error"])
    assert found["error"] <= 0.01
    rivals = [
        CASE | {"kvn": found["kvn"] | {"order": order, "rescale": rescale}}
        for order in (1, 2, 3)
        for rescale in (1, 2, 5, 10, 20, 50, 0.8 * found["kvn"]["rescale"])
    ]
    price = found["end_to_end"]["seconds"]
    cheaper = [case for case in rivals if end_to_end(resolve(case), error=0.01).seconds < price]
    assert len(cheaper) > 7
    assert min(map(error_of, cheaper)) > 0.01
    # The law goes to that Λ in a few runs.
    assert (
        sum(t["kvn"] | {"rescale": 0} == found["kvn"] | {"rescale": 0} for t in found["trials"]) < 5
    )


def test_a_case_with_tau_and_a_varying_density_keeps_its_end_time():
    case = sine(plasma={"density": "2 + cos(2*pi*x/Lx)"})
    found = tune_case(case)
    tuned = merge(case, {"kvn": found["kvn"], "time": found["time"]})
    assert run_case(tuned).time[-1] == pytest.approx(run_case(case).time[-1])
    assert found["met"]
    assert found["errors"] == pytest.approx(error_budget(tuned) | {"readout": 0.01})


def test_where_nothing_will_do_it_says_how_long_the_best_lasts(tune):
    case = sine(grid={"points": 12}, plasma={"mass": 100}, time={"dt": 0.5, "steps": 80})
    out = tune(case, "--memory", "0.21")
    assert "No settings tried" in out
    assert 1 < float(out.split("until t = ")[1].split(":")[0]) < 40
    assert "Raise --memory" in out


def test_a_search_that_is_cut_short_says_what_it_did_not_try(tune, monkeypatch):
    answer = Runs.answer

    def one_run_at_order_2(runs, order, rescale):
        if order > 1 and rescale < 1e5:
            raise OverAllowanceError("time is up. Raise --seconds.")
        return answer(runs, order, rescale)

    monkeypatch.setattr(Runs, "answer", one_run_at_order_2)
    out = tune(WAKE)
    assert "cheapest" not in out
    assert "It did not try Λ below" in out


def test_an_observable_gets_the_order_that_it_needs_and_a_lost_one_is_named():
    with pytest.warns(KvnWarning, match="E_x is lost"):
        assert tune_case(LIGHT)["kvn"]["order"] == 1
    found = tune_case(WAKE)
    assert found["kvn"]["order"] == 2
    tuned = WAKE | {"kvn": found["kvn"]}
    wake, true = (np.fft.fft(run_case(tuned, m).E_x.values)[:, 2] for m in ("expm", "rk4"))
    assert abs(wake - true)[-1] / abs(true).max() == pytest.approx(found["error"], rel=0.1)
    assert error_budget(tuned)["algorithm"] == pytest.approx(found["error"], rel=1e-4)
    assert price_case(tuned, 0.01)["end_to_end"]["seconds"] == found["end_to_end"]["seconds"]
    with pytest.raises(KvnError, match="stays 0"):
        tune_case(merge(WAKE, {"observable": {"mode": [1]}}))


@pytest.mark.parametrize("case", [WAKE, BURGERS])
def test_the_total_settings_give_what_was_said_when_pasted(case, tune, tmp_path):
    out = tune(case, "--total", "--error", "0.02")
    lines = [line for line in out.splitlines() if line.startswith(("  grid", "  plasma", "  kvn"))]
    (tmp_path / "paste.yaml").write_text("\n".join(lines))
    pasted = case | read_yaml(tmp_path / "paste.yaml")
    assert error_budget(case, "rk4")["total"] > 0.04
    total = error_budget(pasted)["total"]
    assert total < 0.02
    assert float(out.split("\nerror")[1].split("%")[0]) == pytest.approx(100 * total, rel=0.05)
    readout = out.split("resources --error ")[1].split("`")[0]
    assert 0.008 < float(readout) <= 0.02 - total
    price = price_case(pasted, float(readout))["end_to_end"]
    assert price["met"]
    assert f"{duration(price['seconds'])} on {price['physical_qubits']:,} physical" in out
    assert "\nclassical" in out


def test_a_grid_that_is_blind_to_a_harmonic_is_not_chosen():
    # On 4 points the second harmonic of a sine is 0, so order 1 would seem to be right there.
    plasma = {"grid": {"points": 16}, "initial": {"u_x": "0.1*sin(2*pi*x/Lx)"}}
    found = tune_case(plasma | {"time": {"dt": 1, "end": 4}}, total=True)
    assert (found["met"], found["kvn"]["order"]) == (True, 2)
    assert min(found["grid"]["points"] + found["classical"]["points"]) > 4


def test_a_choice_by_prediction_is_run_or_labelled(monkeypatch):
    monkeypatch.setattr(circuit_search, "QUICK_SECONDS", 0)
    found = tune_case(BURGERS, 0.02, total=True)
    kinds = [trial["kind"] for trial in found["trials"]]
    assert kinds == sorted(kinds, reverse=True)
    assert (kinds[0], kinds[-1], found["kind"]) == ("predicted", "measured", "measured")
    classical = found["classical"]
    assert 0 < classical["error"] <= 0.02
    assert classical["seconds"] > 0

    monkeypatch.setattr(circuit_search.CircuitSearch, "verify", lambda *_: None)
    guessed = tune_case(BURGERS, 0.02, total=True)
    assert guessed["kind"] == "predicted"
    assert 0.9 * found["error"] < guessed["error"] < 2 * found["error"]


def test_a_model_that_cannot_meet_the_error_is_not_said_to(monkeypatch):
    monkeypatch.setattr("kvn_plasma.search.grid_search.MOST_ORDER", 2)
    strong = merge(
        LIGHT, {"initial": {"E_y": 0, "u_x": "0.6*sin(2*pi*x/Lx)"}, "time": {"steps": 3}}
    )
    found = tune_case(strong, 1e-3, total=True)
    assert not found["met"]
    assert found["errors"]["model"] > 1e-3


@pytest.mark.parametrize("total", [False, True])
def test_a_system_from_python_is_tuned_and_priced(total):
    top = InteractionSystem(3, [([0, 1, 2], [-1 / 6, 2 / 3, -1 / 2])])
    keys = {"time": {"dt": 0.25, "steps": 2}, "observable": {"field": "x0"}}
    found = tune_case(top.case([0.3, 0.5, 0.4], **keys), 1e-3, total=total)
    price = price_case(top.case([0.3, 0.5, 0.4], kvn=found["kvn"], **keys))["end_to_end"]
    assert price["met"]
    assert price["truncation_error"] == pytest.approx(found["error"], rel=0.01)


def test_a_higher_degree_is_tuned_and_says_why_it_has_no_price():
    case = BURGERS | {"equations": {"u": "-u^2*dx(u)"}, "grid": {"points": 8, "length": 1}}
    found = tune_case(merge(case, {"initial": {"u": "0.1*sin(2*pi*x)"}}))
    assert (found["met"], found["end_to_end"]) == (True, None)
    assert found["no_end_to_end"] == price_case(case)["no_end_to_end"]
    assert "quadratic" in found["no_end_to_end"]


#: The order's part makes its second harmonic too large, and Λ's too small.
STEEPENING = {
    "grid": {"points": 16, "length": "2*pi"},
    "equations": {"u": "-u*dx(u)"},
    "initial": {"u": "0.08*sin(x)"},
    "time": {"dt": 0.25, "end": 1},
    "observable": {"field": "u", "mode": [2]},
}


def pasted(case, found):
    return case | {key: found[key] for key in ("grid", "plasma", "kvn", "time") if found.get(key)}


def test_a_certificate_holds_at_a_larger_rescale_and_on_a_finer_grid():
    found = tune_case(STEEPENING, total=True)
    case, left = pasted(STEEPENING, found), 0.01 - found["errors"]["readout"]
    assert (found["met"], found["objection"], found["within_until"]) == (
        True,
        None,
        pytest.approx(1),
    )
    assert error_budget(merge(case, {"kvn": {"rescale": 1e6}}))["total"] <= left
    assert error_budget(merge(case, {"grid": {"points": 128}}))["total"] < 0.01


def test_parts_that_cancel_are_no_certificate():
    # At this amplitude order 2 is 1.3% off, and one Λ would cancel that.
    case = merge(STEEPENING, {"initial": {"u": "0.2*sin(x)"}, "grid": {"accuracy": 6}})
    kvn = {"protocol": "coherent", "order": 2}
    errors = [error_budget(case | {"kvn": kvn | {"rescale": r}})["algorithm"] for r in (3, 1e6)]
    assert errors[0] < 0.01 < errors[1]
    found = tune_case(case)
    assert found["kvn"]["order"] > 2 or found["objection"]


def test_an_error_that_is_small_only_at_the_end_is_called_luck():
    # Whatever a coherent run misses of the turning of (p, q), it gets back after a whole period.
    case = {
        "equations": {"a": "b", "b": "-a", "p": "3*a*q", "q": "-3*a*p"},
        "initial": {"a": 1, "p": 0.1},
        "time": {"dt": "2*pi", "steps": 1},
        "observable": {"field": "p"},
    }
    with pytest.warns(KvnWarning, match="only by luck, as earlier in the run the error reaches"):
        found = tune_case(case, total=True)
    assert found["met"] and found["objection"]
    assert found["within_until"] < 1


def test_a_weak_harmonic_gets_more_points_and_not_more_orders():
    case = {
        "grid": {"points": 6, "length": 7},
        "initial": {"u_x": "1e-6*cos(2*pi*x/Lx + 1)"},
        "time": {"dt": 0.5, "steps": 4},
        "observable": {"field": "E_x", "mode": [2]},
    }
    found = tune_case(case, total=True)
    assert (found["met"], found["kvn"]["order"], found["untried"]) == (True, 2, [])
    assert max(trial["kvn"]["order"] for trial in found["trials"]) <= 3
    # The harmonic is 2e-7 of the field, and shots grow as the square of that.
    strong = tune_case(merge(case, {"observable": {"mode": [1]}}), total=True)
    assert found["shots"] > 1e12 * strong["shots"]


def test_continuity_is_not_taken_where_the_frozen_density_will_do():
    case = merge(LIGHT, {"initial": {"E_y": 0, "u_x": "1e-4*sin(2*pi*x/Lx)"}})
    found = tune_case(case | {"observable": {"field": "u_x", "point": [1]}}, total=True)
    assert (found["met"], found["plasma"]) == (True, {"continuity": False})


@pytest.mark.parametrize(
    "changes",
    [
        {
            "parameters": {"k": "2*pi/Nx"},
            "initial": {"E_y": "1e-3*cos(k*x)"},
            "grid": {"length": 8},
        },
        {"plasma": {"mass": "Nx/8"}},
        {"grid": {"origin": 0.5}, "observable": {"field": "E_y", "point": ["Lx/Nx"]}},
    ],
)
def test_a_case_that_depends_on_its_points_keeps_them(changes, tune):
    out = tune(merge(LIGHT, changes), "--total", "--error", "0.05")
    assert "grid: {points: [8]" in out
    assert "The case keeps its points, as other points would change" in out


def test_pasted_settings_keep_a_step_that_follows_the_grid_and_the_files_place(tmp_path, tune):
    case = merge(LIGHT, {"time": {"dt": "4/Nx", "steps": 6, "stretch": 2}})
    found = tune(case, "--total", "--json")
    assert found["grid"]["points"] != [8]
    assert (found["paste_time"], found["time"]) == (True, {"dt": 0.5, "steps": 6, "stretch": 2})
    assert error_budget(pasted(case, found))["total"] == pytest.approx(found["error"])

    np.save(tmp_path / "n.npy", 2 + 0.1 * np.cos(np.arange(8) * np.pi / 4))
    found = tune(LIGHT | {"plasma": {"density": {"file": "n.npy"}}}, "--total", "--json")
    assert found["plasma"]["density"] == {"file": "n.npy"}
    assert "data" in found["keeps_points"]


def without_times(found):
    return found | {"time": None, "classical": found["classical"] | {"seconds": None}}


def test_neither_the_steps_nor_the_clock_change_the_result(monkeypatch):
    first = tune_case(STEEPENING, total=True, seconds=1.5)
    assert first["untried"]
    ticks = itertools.count(0, 1e3)
    for clock in ("monotonic", "perf_counter", "process_time", "time"):
        monkeypatch.setattr(time, clock, lambda: next(ticks))
    coarser = merge(STEEPENING, {"time": {"dt": 0.5, "save_every": 9}})
    assert without_times(tune_case(coarser, total=True, seconds=1.5)) == without_times(first)


def test_every_part_of_a_search_is_charged_to_its_allowance(monkeypatch):
    allowances = []
    make = Allowance.__init__

    def make_and_list(allowance, *given, **named):
        make(allowance, *given, **named)
        allowances.append(allowance)

    monkeypatch.setattr(Allowance, "__init__", make_and_list)
    stiff = merge(STEEPENING, {"equations": {"u": "-u*dx(u) - 20*dx(dx(dx(u)))"}})
    with contextlib.suppress(KvnError):
        tune_case(stiff, 1e-4, total=True, seconds=1)
    whole, *parts = allowances
    assert 0.3 < whole.spent < 1.3
    assert max(part.spent for part in parts) <= whole.spent


def test_shots_suffice_for_a_number_that_is_mostly_background():
    case = {
        "grid": {"points": 12, "length": 5},
        "equations": {"u": "-0.7*dx(u) - u*dx(u)"},
        "initial": {"u": "0.3 + 0.01*sin(2*pi*x/5)"},
        "time": {"dt": 0.25, "steps": 4},
        "observable": {"field": "u", "point": [0]},
    }
    found = tune_case(case)
    assert (found["kvn"]["order"], found["kvn"]["background"]) == (1, "mean")
    u = run_case(case | {"kvn": found["kvn"]})["u"].values[-1]
    # The vacuum's amplitude is 1. A Hadamard makes (1 ± a)/√2 of it and of the point's amplitude.
    gain = np.sqrt(2) * found["kvn"]["rescale"]
    amplitudes = gain * (u - 0.3)
    norm = 1 + amplitudes @ amplitudes
    chances = (1 + np.array([1, -1]) * amplitudes[6]) ** 2 / (2 * norm)
    shots = round(found["shots"])
    counts = np.random.default_rng(0).multinomial(shots, [*chances, 1 - chances.sum()], 4000)
    estimates = norm * (counts[:, 0] - counts[:, 1]) / (2 * shots * gain)
    assert estimates.std() / 0.3 == pytest.approx(found["errors"]["readout"], rel=0.1)


def test_the_nearest_settings_have_the_least_error_in_the_observable():
    found = tune_case(CASE | {"observable": {"field": "E_x", "mode": [1]}}, 1e-8, seconds=2)
    assert not found["met"]
    assert found["error"] == pytest.approx(min(t["error"] for t in found["trials"]), rel=1e-3)


def test_a_stiff_grid_is_not_blamed_on_a_step_that_the_user_never_chose():
    case = BURGERS | {"grid": {"points": 1024, "length": 1}}
    case["equations"] = {"u": "-u*dx(u) - dx(dx(dx(u)))"}
    with pytest.raises(KvnError, match=r"Take fewer grid\.points"):
        tune_case(case, seconds=5)
