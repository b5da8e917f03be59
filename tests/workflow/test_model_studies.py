"""The studies of the density and of other equations, against closed forms and wrong inputs."""

from math import comb

import numpy as np
import pytest

from helpers import CASES, ROOT
from kvn_plasma import load_case, run_case
from kvn_plasma.case.load import resolve
from kvn_plasma.models import model_of
from scripts.analysis.changed import changed
from scripts.analysis.gridless import without_grid
from scripts.analysis.langmuir import breaking_time, closed_form, langmuir
from scripts.analysis.least_rescale import with_smallest_rescale
from scripts.analysis.measures import largest_error
from scripts.studies import density, equations, recorded

pytestmark = pytest.mark.filterwarnings("ignore::kvn_plasma.KvnWarning")


@pytest.mark.parametrize(
    ("name", "error", "shift"),
    [("frozen", 0.147, 3 / 64), ("evolving", 0.012, 1 / 64), ("true", 0, 0)],
)
def test_the_langmuir_wave(name, error, shift):
    case = langmuir(0.3)
    run, truth = without_grid(case, name), closed_form(case, 0.3)
    assert largest_error(run, truth) == pytest.approx(error, abs=5e-4)
    assert density.frequency_shift(name) == pytest.approx(shift, abs=1e-4)


def test_the_breaking_time_gives_the_true_waves_compression():
    case = load_case(CASES / "case_b.yaml", "m2_coherent")
    breaks = breaking_time(case)
    assert breaks == pytest.approx(10 * np.arcsin(0.1 / (np.pi / 4)))
    assert breaking_time(langmuir(0.9)) == np.inf

    def until(share):
        return case.replaced(time={"tau": None, "dt": share * breaks, "steps": 1})

    # At x = 0 the density is n₀ over 1 - sin(ωt)/sin(ω·breaks).
    peak = 1 / (1 - np.sin(0.05 * breaks) / np.sin(0.1 * breaks))
    assert float(without_grid(until(0.5), "true")["n"].max()) == pytest.approx(peak, 1e-4)


def test_the_chosen_rescale_adds_the_error_that_is_allowed():
    case = load_case(ROOT / "config/examples/burgers.yaml")
    chosen = with_smallest_rescale(case, largest_error, 1e-3)
    gap = largest_error(run_case(chosen), run_case(case, "carleman"))
    assert gap == pytest.approx(1e-3, rel=0.1)


def test_a_circuit_of_other_equations_is_told_apart(monkeypatch):
    case = load_case(ROOT / "config/examples/burgers.yaml")
    case = changed(case, {"grid": {"points": [8], "accuracy": 2}, "kvn": {"rescale": 5}})
    assert equations.in_qulacs(case)["difference"] < 1e-8
    faster = changed(case, {"equations": {"u": "-1.1*u*dx(u)"}})
    monkeypatch.setattr(equations, "run_case", lambda _: run_case(faster))
    assert equations.in_qulacs(case)["difference"] > 0.05


@pytest.mark.parametrize("points", [5, 6, 12])
def test_occupied_states_are_counted_as_by_listing_them(points):
    case = {"grid": {"points": points}, "initial": {"u_x": "sin(2*pi*x/Lx)"}}
    model = model_of(resolve(case | {"time": {"dt": 1, "steps": 1}}))
    waves, totals = [*range(points)] * 2, {k % points for k in range(-2, 3)}
    pairs = [a + b for i, a in enumerate(waves) for b in waves[i:]]
    listed = sum(total % points in totals for total in (0, *waves, *pairs))
    assert recorded.occupied_states(model) == listed
    assert (listed == comb(2 * points + 2, 2)) == (points == 5)
