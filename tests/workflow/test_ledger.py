import pytest

from helpers import ROOT
from kvn_plasma import KvnError
from kvn_plasma.case.validation import validate
from scripts.report.claims import VERDICTS, Claim, ledger_facts, load_claims
from scripts.tables.formatting import format_value

YES, OTHER, NO, UNDECIDED = VERDICTS
RELEASED = {"id": "c", "where": "Sec. I", "claim": "It is 4", "paper": "4", "evidence": "Is {a}."}
CLAIMS = load_claims(ROOT / "config/claims.yaml")


def judge(facts, **keys):
    return validate(Claim, RELEASED | keys).judge(facts)


@pytest.mark.parametrize(
    ("a", "b", "verdict"), [(4.05, 9, YES), (5, 1, OTHER), (3.8, 2, NO), (float("nan"), 2, NO)]
)
def test_a_claim_in_the_released_form_is_judged(a, b, verdict):
    tests = [{"measure": "a", "equals": 4, "tolerance": "step"}]
    row = judge(
        {"a": a, "b": b, "step": 0.1}, tests=tests, otherwise=[{"measure": "b", "at_most": 1}]
    )
    assert list(row)[:6] == ["id", "claim", "paper", "measured", "verdict", "evidence"]
    assert list(row)[6:] == ["weight", "criterion", "revision"]
    assert row["verdict"] == verdict
    assert row["measured"].startswith("a: ")
    assert row["criterion"].startswith("a equals 4 within 0.1")


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ({"measure": "a", "at_most": [0.5, 0.9]}, YES),
        ({"measure": "a", "at_most": [0.4, 0.9]}, UNDECIDED),
        ({"measure": "a", "at_least": [0.5, 0.9]}, NO),
        ({"measure": "a", "equals": 0.5, "tolerance": [0.01, 0.1]}, UNDECIDED),
        ({"measure": "rate.*", "equals": 0.2, "tolerance": 0.1}, YES),
        ({"measure": "rate.*", "equals": 0.2, "tolerance": 0.04}, UNDECIDED),
        ({"measure": ["a", "rate.late"], "at_least": 0.3}, UNDECIDED),
    ],
)
def test_a_verdict_that_flips_with_a_limit_or_a_window_is_undecided(test, verdict):
    facts = {"a": 0.488, "rate.early": 0.21, "rate.late": 0.13}
    assert judge(facts, tests=[test])["verdict"] == verdict


def test_a_sure_failure_outweighs_a_flip_and_a_flip_outweighs_other_settings():
    holds, flips, fails = ({"measure": "a", "at_most": limit} for limit in (2, [0, 2], 0))
    assert judge({"a": 1}, tests=[flips, fails])["verdict"] == NO
    assert judge({"a": 1}, tests=[flips], otherwise=[holds])["verdict"] == UNDECIDED
    assert judge({"a": 1}, tests=[fails], otherwise=[flips])["verdict"] == UNDECIDED


def test_an_untestable_claim_is_undecided_and_is_counted_under_its_weight():
    tests = [{"name": "rate", "measure": ["a", "b"]}]
    row = judge({"a": 2, "b": 1}, tests=tests, testable=False, criterion="None.", weight="headline")
    assert (row["verdict"], row["measured"]) == (UNDECIDED, "rate: 1 to 2")
    facts = ledger_facts([row])
    assert (facts["claims.headline.undecided"], facts["claims.supporting.all"]) == (1, 0)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tests": [{"measure": "alfa", "at_least": 0}]}, "'alfa'. The nearest fact is 'alpha'"),
        ({"tests": [{"measure": "beta.*", "at_least": 0}]}, r"nothing measures 'beta\.\*'"),
        ({"tests": [{"measure": "word", "at_least": 0}]}, "'word' is text"),
        ({"tests": [{"measure": "empty", "at_least": 0}]}, "'empty' has no value"),
        ({"tests": [{"measure": "alpha"}]}, "exactly one of"),
        ({"tests": [{"measure": "alpha"}], "testable": False}, "say why in 'criterion'"),
        ({"tests": [{"measure": "alpha", "equals": 1}], "weight": "big"}, "must be 'headline'"),
    ],
)
def test_a_faulty_claim_is_refused(keys, message):
    with pytest.raises(KvnError, match=message):
        judge({"alpha": 1, "empty": None, "word": "circuit"}, **keys)


@pytest.mark.parametrize(
    "claim", [c for c in CLAIMS if c.weight != "bookkeeping"], ids=lambda c: c.id
)
def test_a_criterion_states_every_limit_of_its_tests(claim):
    for test in claim.tests:
        for limits in (*test.comparisons.values(), filter(None, test.tolerance)):
            for limit in (limit for limit in limits if not isinstance(limit, str)):
                assert format_value(limit, 4).removeprefix("1×") in claim.criterion
