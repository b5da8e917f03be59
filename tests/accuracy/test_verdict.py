"""The error that comes with a price, and what stands in for a large grid."""

import json

import numpy as np
import pytest

from kvn_plasma import KvnError, KvnWarning, error_budget, export_case, price_case, run_case
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.accuracy.predictions import Predictions
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli import main
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.price import judge_of

pytestmark = pytest.mark.filterwarnings("ignore::kvn_plasma.KvnWarning")


def box(points, **changes):
    case = {
        "grid": {"points": points, "length": 1},
        "initial": {"u_x": "0.1*sin(2*pi*x)"},
        "time": {"dt": 0.25, "steps": 1},
        "kvn": {"protocol": "coherent", "rescale": 10},
    }
    return merge(case, changes)


def predictions_of(case):
    return judge_of(CircuitInputs(resolve(case))).sources.predictions


SINE = {"field": "u_x", "mode": [1, 0, 0]}
HARMONIC = {"field": "u", "mode": [2]}
SHORT = {"dt": 0.02, "steps": 5}
#: The density's variation carries Λ's part from the wave to another mode.
UNEVEN = {
    "plasma": {"density": "1.5 + 0.3*sin(2*pi*x)", "continuity": True},
    "initial": {"u_x": "0.002*cos(2*pi*x)"},
    "time": {"dt": 2},
    "kvn": {"rescale": 600},
    "observable": {"field": "E_x", "mode": [2]},
}
KDV = {"equations": {"u": "-u*dx(u) - 0.001*dx(dx(dx(u)))"}, "initial": {"u": "0.02*sin(2*pi*x)"}}


@pytest.mark.parametrize(
    ("case", "within"),
    [
        (box([48, 64]), 1.1),
        (box([12, 12, 20], kvn={"rescale": 3}, observable=SINE | {"mode": [2, 0, 0]}), 1.2),
        (box([128], kvn={"order": 3, "protocol": "reencode", "rescale": 2}, time=SHORT), 1.5),
        (box([8, 36], initial={"u_x": "0.01*sin(2*pi*x)"}, kvn={"order": 3, "rescale": 8}), 1.5),
        (box([96], plasma={"density": "2 + cos(2*pi*x)"}, kvn={"rescale": 1.5}), 2),
        (box([96], kvn={"protocol": "reencode", "rescale": 2}, time=SHORT), 1.5),
        (box([96], kvn={"rescale": 2}) | KDV, 1.2),
        (box([256], **UNEVEN), 1.3),
    ],
)
def test_the_prediction_is_near_a_run_on_a_grid_that_it_did_not_use(case, within):
    inputs = CircuitInputs(resolve(case))
    source = judge_of(inputs).sources.predictions
    assert isinstance(source, Predictions)
    assert source.references.model.cells <= inputs.model.cells / 3
    order = inputs.case.kvn.order
    predicted, limit = (source.error(source.answer(order, r)) for r in (inputs.rescale, 1e9))
    measured = error_budget(case)["algorithm"]
    assert predicted.is_close()
    assert 1 / within < predicted.distance / measured < within
    assert not 1 / within < limit.distance / measured < within  # so Λ's part is what was predicted


def test_the_orders_own_error_is_predicted_with_the_fine_grids_harmonics():
    case = box([256], kvn={"rescale": 1e4})
    source = predictions_of(case)
    error = source.error(source.answer(2, 1e4)).distance
    assert error == pytest.approx(worst_error(run_case(case), run_case(case, "rk4")).max(), 0.01)
    # The sample's own stencils would give a fraction of it.
    sample = CircuitInputs(resolve(case)).sample.model
    coarse = merge(case, {"grid": {"points": list(sample.shape)}})
    assert worst_error(run_case(coarse), run_case(coarse, "rk4")).max() < error / 3


def test_where_short_waves_act_on_each_other_the_error_is_only_bounded():
    case = box([96], kvn={"order": 3, "rescale": 2})
    source = predictions_of(case)
    predicted = source.error(source.answer(3, 2))
    assert not predicted.is_close()
    assert abs(error_budget(case)["algorithm"] - predicted.distance) < predicted.uncertainty


def test_an_unchecked_prediction_allows_for_what_the_rescale_does_to_a_third_harmonic(monkeypatch):
    monkeypatch.setattr("kvn_plasma.accuracy.predictions.CHECKS", ())
    case = box([24, 3], initial={"u_x": 0, "E_y": "0.05*cos(2*pi*x)"}, kvn={"order": 3})
    case["observable"] = {"field": "B_z", "mode": [3, 0]}
    source = predictions_of(case)
    predicted = source.error(source.answer(3, 10))
    assert 3 * predicted.distance < error_budget(case)["algorithm"] < predicted.most


def test_a_prediction_that_no_run_can_check_is_unknown(monkeypatch):
    case = box([2**20], **UNEVEN)
    assert price_case(case, 0.01)["end_to_end"]["truncation_kind"] == "predicted"
    monkeypatch.setattr("kvn_plasma.accuracy.predictions.CHECKS", ())
    price = price_case(case, 0.01)["end_to_end"]
    assert price["truncation_error"] is None
    assert "no run is quick enough to check it" in price["truncation_kind"]
    assert not price["met"]


@pytest.mark.parametrize(
    "case",
    [
        merge(box([24], **UNEVEN), {"kvn": {"rescale": 20}}),
        merge(box([12]) | KDV, {"kvn": {"order": 3, "rescale": 1}, "observable": HARMONIC}),
        box([12], kvn={"rescale": 1}, time={"tau": 0.5, "steps": 3}, observable=SINE | {"mode": 1}),
    ],
)
def test_what_a_circuit_needs_is_enough_and_no_more_when_it_is_run(case):
    before = price_case(case, 0.01)
    needs = before["end_to_end"]["needs"]

    def pasted(share):
        kvn = {"order": needs["order"], "rescale": share * needs["rescale"]}
        return merge(case, {"kvn": kvn, "time": needs.get("time", {})})

    after = price_case(pasted(1), 0.01)
    assert (before["end_to_end"]["met"], after["end_to_end"]["met"]) == (False, True)
    assert (after["time"], after["end_to_end"]["seconds"]) == (before["time"], needs["seconds"])
    assert error_budget(pasted(1))["algorithm"] <= 0.01 < error_budget(pasted(0.7))["algorithm"]


def test_the_steps_move_no_coherent_price():
    case = box([8], time={"dt": 3, "steps": 1}, observable={"field": "E_x", "mode": [1]})
    case = merge(case, {"initial": {"u_x": "1e-3*sin(2*pi*x)"}})
    times = [{}, {"dt": 0.25, "steps": 12}, {"dt": 0.125, "steps": 24, "save_every": 100}]
    first, *others = (price_case(merge(case, {"time": time}), 0.01) for time in times)
    assert first["end_to_end"]["size"] == pytest.approx(5e-4, rel=1e-3)
    assert others == [first] * 2


def test_a_billion_cells_follow_the_law_and_the_wrong_answer_is_named_first(tmp_path, capsys):
    case = box([1024] * 3, observable=SINE)
    price = price_case(case, 0.01)["end_to_end"]
    # A uniform flow turns into pairs at the rate √2·N/4Λ, beside the plasma frequency of 1.
    wrong = np.cos(0.25) - np.cos(0.25 * np.hypot(1, np.sqrt(2) * 1024 / 40))
    assert (price["truncation_kind"], price["met"]) == ("predicted", False)
    assert price["truncation_error"] == pytest.approx(wrong, rel=0.1)
    needs = price["needs"]
    mended = price_case(merge(case, {"kvn": {"rescale": needs["rescale"]}}), 0.01)["end_to_end"]
    assert (mended["met"], mended["seconds"]) == (True, needs["seconds"])
    assert 400 < needs["rescale"] < 800
    (tmp_path / "c.yaml").write_text(json.dumps(case))
    main(["resources", str(tmp_path / "c.yaml"), "--error", "0.01"])
    first = capsys.readouterr().out.splitlines()[0]
    assert "wrong answer" in first
    assert f"kvn.rescale: {needs['rescale']:g}" in first


def test_the_order_is_named_where_no_rescale_will_do():
    case = box([16], kvn={"rescale": 1000}, initial={"u_x": "0.15*sin(2*pi*x)"})
    needs = price_case(case, 0.01)["end_to_end"]["needs"]
    mended = merge(case, {"kvn": {"order": needs["order"], "rescale": needs["rescale"]}})
    assert needs["order"] == 3
    assert worst_error(run_case(mended), run_case(mended, "rk4")).max() < 0.012


def test_auto_follows_the_grid_where_the_error_does():
    def auto(points):
        return CircuitInputs(resolve(box(points, kvn={"rescale": "auto"})))

    assert auto([2**30]).rescale == auto([2**20]).rescale
    assert auto([2**20] * 3).rescale / auto([2**10] * 3).rescale == pytest.approx(1024, rel=0.4)
    fine, limit = (judge_of(inputs).verdict.value for inputs in (auto([2**20] * 3), auto([64] * 3)))
    assert fine == pytest.approx(limit, rel=0.05)


@pytest.mark.parametrize(
    ("points", "field", "formula", "same"),
    [
        ([2**18], "u_x", "0.2*cos(pi*Nx*x/Lx)", "0.2*cos(pi*x)"),
        ([2**18], "E_x", "0.2*tanh(cos(pi*Nx*x/Lx/2))", "0.2*tanh(cos(pi*x/2))"),
        ([90] * 3, "u_y", "0.2*sin(2*pi*23*y/Ly)", "0.2*sin(2*pi*22*y/Ly)"),
        ([200] * 3, "B_z", "0.2*cos(2*pi*31*x/Lx)", "0.2*cos(2*pi*30*x/Lx)"),
    ],
)
def test_a_short_wave_on_a_large_grid_is_judged_as_itself(points, field, formula, same):
    kvn = {"protocol": "coherent", "rescale": "auto", "background": "mean"}
    case = {"grid": {"points": points}, "time": {"dt": 1, "steps": 1}, "kvn": kvn}
    first, second = (
        CircuitInputs(resolve(case | {"initial": {field: f}})) for f in (formula, same)
    )
    assert first.rescale == second.rescale < 1e6
    assert first.norm == pytest.approx(second.norm)
    assert first.model.mean_field == {}


def test_steps_that_could_not_be_saved_are_priced():
    case = box([64], time={"dt": 1e-9, "steps": 10**9})
    assert price_case(case)["end_to_end"]["truncation_kind"] == "measured"


def test_an_error_that_cannot_be_found_is_not_said_to_be_met():
    case = box([4096] * 2, initial={"u_x": "0.1*sin(2*pi*(x + y)) + 0.1*sin(2*pi*997*(x - y))"})
    price = price_case(case)["end_to_end"]
    assert (price["truncation_error"], price["met"]) == (None, None)
    assert price["truncation_kind"].startswith("unknown: ")
    assert "the fields have too many scales" in price["truncation_kind"]


@pytest.mark.parametrize("points", [[8, 4, 4], [1024] * 3])
def test_a_number_that_is_0_has_no_price(points):
    with pytest.raises(KvnError, match="stays 0"):
        price_case(box(points, observable=SINE | {"mode": [0, 1, 0]}))


@pytest.mark.parametrize("name", ["c.qasm", "h.npz", None])
def test_each_command_gives_the_warnings_of_a_run(name, tmp_path):
    case = box([4], initial={"u_x": "0.01*x", "B_z": 8}, kvn={"order": 1})
    with pytest.warns(KvnWarning) as of_run:
        run_case(case)
    with pytest.warns(KvnWarning) as given:
        export_case(case, tmp_path / name) if name else price_case(case)
    messages = {str(warning.message) for warning in given}
    assert len(of_run) > 1
    assert {str(warning.message) for warning in of_run} <= messages
    assert any("wrong answer" in message for message in messages) == (name == "c.qasm")


def test_a_field_that_one_reading_cannot_give_is_priced_with_a_warning():
    case = box([8], plasma={"continuity": True}, observable={"field": "u_x", "mode": [2]})
    with pytest.warns(KvnWarning, match="u_x is not linear in the state"):
        price_case(case, 0.1)


def test_an_export_says_how_to_read_the_observable(tmp_path):
    case = box([4], observable={"field": "E_x", "point": [0.25]})
    circuit, key = export_case(case, tmp_path / "c.qasm")
    assert circuit.read_text().startswith("OPENQASM")
    assert json.loads(key.read_text())["observable"]["variables"] == [4 + 3]


@pytest.mark.parametrize(
    ("order", "dt", "stable"), [(2, 0.05, False), (2, 0.002, True), (3, 0.1, False)]
)
def test_re_encoding_is_not_certified_where_the_shortest_waves_grow(order, dt, stable):
    case = {
        "grid": {"points": 6000 if order == 2 else 2600, "length": "2*pi"},
        "equations": {"u": "-u*dx(u)"},
        "initial": {"u": "0.1*sin(x)"},
        "time": {"dt": dt, "steps": 40},
        "kvn": {"protocol": "reencode", "order": order, "rescale": 1e6},
        "observable": {"field": "u", "point": [1.5]},
    }
    predictions = predictions_of(case)
    predicted = predictions.error(predictions.answer(order, 1e6))
    assert predicted.within(0.01) is (True if stable else None)
    if stable:
        assert predicted.distance == pytest.approx(error_budget(case)["algorithm"], rel=0.1)
    else:
        assert "shortest waves" in predicted.doubt
        with pytest.raises(KvnError, match="diverged"):
            run_case(case)


@pytest.mark.parametrize(("protocol", "order"), [("reencode", 2), ("reencode", 3), ("coherent", 3)])
def test_a_wave_that_steepens_is_predicted_with_its_harmonics(protocol, order):
    case = {
        "grid": {"points": 100, "length": "2*pi"},
        "equations": {"u": "-u*dx(u)"},
        "initial": {"u": "0.1*sin(x)"},
        "time": {"dt": 0.15, "steps": 40},
        "kvn": {"protocol": protocol, "order": order, "rescale": 1e6},
        "observable": {"field": "u", "point": [2.9]},
    }
    predictions = predictions_of(case)
    predicted = predictions.error(predictions.answer(order, 1e6)).distance
    assert predicted == pytest.approx(error_budget(case)["algorithm"], rel=0.05)


def test_a_ripple_that_the_sample_drops_is_in_the_uncertainty(tmp_path):
    points = 4096
    x = 2 * np.pi * np.arange(points) / points
    np.save(tmp_path / "u.npy", 0.1 * np.sin(x) + 8e-7 * np.cos(500 * x))
    case = {
        "grid": {"points": points, "length": "2*pi"},
        "equations": {"u": "-u*dx(u) - 0.001*dx(v)", "v": "-0.001*dx(u)"},
        "initial": {"u": {"file": str(tmp_path / "u.npy")}},
        "time": {"dt": 0.1, "steps": 1},
        "kvn": {"protocol": "coherent", "order": 2, "rescale": 1e6},
        "observable": {"field": "v", "point": [1]},
    }
    predictions = predictions_of(case)
    predicted = predictions.error(predictions.answer(2, 1e6))
    assert 10 * predicted.distance < error_budget(case)["algorithm"] < predicted.most


def test_smooth_data_on_a_large_grid_are_predicted_as_their_formula_is(tmp_path):
    points = 2**17
    x = np.arange(points) / points - 0.5
    np.save(tmp_path / "u.npy", (0.1 * np.sin(2 * np.pi * x)).astype("float32"))
    case = box([points], kvn={"rescale": 1e4}, observable={"field": "u_x", "mode": [2]})
    stored = merge(case, {"initial": {"u_x": {"file": str(tmp_path / "u.npy")}}})
    formula, data = (price_case(each, 0.01)["end_to_end"] for each in (case, stored))
    assert data["truncation_kind"] == "predicted"
    assert data["truncation_error"] == pytest.approx(formula["truncation_error"], rel=0.02)
