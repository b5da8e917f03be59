import json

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
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.accuracy.runs import Budget, OverBudgetError
from kvn_plasma.case.load import merge, resolve
from kvn_plasma.case.validation import read_yaml
from kvn_plasma.cli import main
from kvn_plasma.pricing.end_to_end import end_to_end
from kvn_plasma.search import circuit_search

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
    run = Budget.run

    def one_run_at_order_2(budget, model, method):
        kvn = model.case.kvn
        if method == "expm" and kvn.order > 1 and kvn.rescale < 1e5:
            raise OverBudgetError("time is up. Raise --seconds.")
        return run(budget, model, method)

    monkeypatch.setattr(Budget, "run", one_run_at_order_2)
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
    assert abs(wake - true)[-1] / abs(true).max() == pytest.approx(found["error"])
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
    assert float(out.split("\nreadout")[1].split("%")[0]) == pytest.approx(2 - 100 * total, abs=0.1)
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
    *searched, last = found["trials"]
    assert {trial["kind"] for trial in searched} == {"predicted"}
    assert (last["kind"], found["kind"], last["error"]) == ("measured", "measured", found["error"])
    classical = found["classical"]
    assert 0 < classical["error"] <= 0.02
    assert classical["seconds"] > 0

    monkeypatch.setattr(circuit_search.CircuitSearch, "verify", lambda *_: None)
    guessed = tune_case(BURGERS, 0.02, total=True)
    assert guessed["kind"] == "predicted"
    assert guessed["error"] == pytest.approx(found["error"], rel=0.05)


def test_a_model_that_cannot_meet_the_error_is_not_said_to(monkeypatch):
    monkeypatch.setattr(circuit_search, "MOST_ORDER", 2)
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
