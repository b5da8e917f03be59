"""A case behaves the same once it has been stored as JSON."""

import json

import pytest

from helpers import problem_of, sine
from kvn_plasma.case.load import resolve
from kvn_plasma.models import model_of
from kvn_plasma.simulate import forewarnings


def round_trip(case):
    return resolve(json.loads(resolve(case).to_json()))


@pytest.mark.parametrize(
    "kvn, warned", [({}, True), ({"rescale": 1}, True), ({"rescale": 3}, False)]
)
def test_a_stored_case_has_the_same_warnings(kvn, warned):
    case = sine(initial={"u_x": "0.03*sin(2*pi*x/Lx)"}, kvn={"protocol": "coherent"} | kvn)
    case["time"] = {"dt": 1, "steps": 10}
    messages = forewarnings(problem_of(case), "expm")
    assert any("a field is weak" in message for message in messages) == warned
    assert forewarnings(problem_of(json.loads(resolve(case).to_json())), "expm") == messages


@pytest.mark.parametrize(
    "case, methods",
    [
        (sine(plasma={"continuity": True}), ["qsvt", "expm", "rk4"]),
        (sine(plasma={"continuity": True}, methods=["upwind"]), ["upwind"]),
        (sine(), ["qsvt", "expm", "rk4", "upwind"]),
        (
            {"equations": {"a": "b", "b": "-a"}, "initial": {"a": 1}, "time": sine()["time"]},
            ["qsvt", "expm", "rk4"],
        ),
    ],
)
def test_a_stored_case_has_the_same_methods(case, methods):
    assert model_of(resolve(case)).methods == model_of(round_trip(case)).methods == methods
