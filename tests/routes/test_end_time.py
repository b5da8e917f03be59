"""The warning on an end time that whole steps miss."""

import re

import pytest

from helpers import ROOT, problem_of, sine
from kvn_plasma import run_case
from kvn_plasma.case.load import load_runs
from kvn_plasma.pricing.circuit_inputs import CircuitInputs


@pytest.mark.parametrize("method", ["expm", "rk4", "spectral"])
@pytest.mark.parametrize("step", [{"dt": 0.3}, {"tau": 2.5}])
def test_a_rounded_end_time_gets_a_step_that_fits(step, method):
    run = run_case(sine(time=step | {"end": 1}), method)
    reached = f"{float(run.time[-1]):.6g}"
    advice = re.search(rf"is 1, but .* t = {reached}, .* time.dt: ([\d.]*\d)", run.warnings)
    mended = run_case(sine(time={"dt": advice[1], "end": 1}), method)
    assert float(mended.time[-1]) == pytest.approx(1, abs=1e-9)
    assert "time.end" not in mended.warnings


@pytest.mark.parametrize("time", [{"dt": 0.3333, "end": 1}, {"dt": 0.3, "steps": 3}])
def test_an_end_time_that_holds_gets_no_warning(time):
    assert problem_of(sine(time=time)).clock.warnings == []


def test_no_shipped_case_has_its_end_time_rounded():
    for path in (ROOT / "config").glob("*/*.yaml"):
        if "end:" in path.read_text():
            for case in load_runs(path).values():
                assert not (case.time.end and CircuitInputs(case).clock.warnings), path
