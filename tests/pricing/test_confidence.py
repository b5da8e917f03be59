"""The chance that a price states, against draws from the estimator's own outcomes."""

import json

import numpy as np
import pytest

from kvn_plasma import KvnError, price_case, tune_case
from kvn_plasma.accuracy.observable import reading_of
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.cli import main
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.confidence import PADDING
from kvn_plasma.qsvt.estimation import Estimation, PhaseEstimation

CASE = {
    "grid": {"points": 8},
    "initial": {"u_x": "1e-3*sin(2*pi*x/Lx + 1)"},
    "time": {"dt": 1, "steps": 1},
    "kvn": {"protocol": "coherent", "order": 1, "rescale": 100},
    "observable": {"field": "u_x", "mode": [1]},
}
POINT = merge(CASE, {"observable": {"point": [0.3]}})
ERROR, DRAWS = 0.05, 20_000


def hits(case, price, padding, angles):
    """The share of estimates that are within the error, for each of these values of θ."""
    inputs = CircuitInputs(resolve(case))
    parts = reading_of(inputs.model).parts(inputs.model.shape)
    slope = Estimation(inputs.stencil.registers, inputs.vector, inputs.rescale, parts[0], 2).slope
    estimate = PhaseEstimation(price["repetitions"] // len(parts), 1, padding)
    rng = np.random.default_rng(0)
    shares = []
    for both in zip(angles, rng.permutation(angles), strict=True):
        squares = 0
        for angle in both[: len(parts)]:
            # Each two uses turn the state by π - 2θ.
            returns = np.cos(np.arange(estimate.uses + 1) * (np.pi - 2 * angle))
            drawn = rng.choice(estimate.angles, DRAWS, p=estimate.chances(returns))
            squares += (np.sin(drawn) - np.sin(angle)) ** 2
        misses = slope * np.sqrt(squares)
        shares.append((misses <= price["budget"]["estimate"] * ERROR * price["size"]).mean())
    return np.array(shares)


#: Near θ = 0 the value is most sensitive to it.
ANGLES = np.linspace(0.1, 0.15, 24)


@pytest.mark.parametrize("case", [CASE, POINT])
@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.995])
def test_a_stated_confidence_holds_for_every_value_and_is_not_wasteful(case, confidence):
    price = price_case(case, ERROR, confidence=confidence)["end_to_end"]
    shares = hits(case, price, PADDING, ANGLES)
    assert price["confidence"] == confidence
    assert shares.min() > confidence - 3 * np.sqrt(confidence * (1 - confidence) / DRAWS)
    assert 1 - shares.mean() > 0.6 * (1 - confidence)


@pytest.mark.parametrize("case", [CASE, POINT])
def test_one_standard_error_has_the_chance_that_it_states(case):
    price = price_case(case, ERROR)["end_to_end"]
    shares = hits(case, price, 0, np.linspace(0.1, 0.15, 200))
    assert shares.mean() == pytest.approx(price["confidence"], abs=0.04)
    assert shares.mean() < 0.8  # so the test above can fail


def test_tune_and_resources_give_one_price_at_a_confidence(tmp_path, capsys):
    found = tune_case(CASE, total=True, confidence=0.95)
    pasted = CASE | {key: found[key] for key in ("grid", "plasma", "kvn")}
    (tmp_path / "c.yaml").write_text(json.dumps(pasted))
    flags = ["resources", str(tmp_path / "c.yaml"), "--error", str(found["errors"]["readout"])]
    main([*flags, "--confidence", "0.95", "--json"])
    assert json.loads(capsys.readouterr().out)["end_to_end"]["t"] == found["end_to_end"]["t"]
    main(flags)
    assert "one standard error, which holds with a chance of about 66%" in capsys.readouterr().out


@pytest.mark.parametrize("confidence", [0, 1, 95, float("nan")])
def test_a_confidence_that_is_no_chance_is_refused(confidence):
    for function in (price_case, tune_case):
        with pytest.raises(KvnError, match="--confidence must be from"):
            function(CASE, confidence=confidence)
