"""Each headline and supporting claim fails when its own measurement is given a wrong input."""

from functools import cache

import numpy as np
import pytest
from scipy import sparse

from helpers import ROOT, problem_of, random_system, sine
from kvn_plasma import run_case
from kvn_plasma.core.fock import count_states
from kvn_plasma.pricing.free_oracles import sparsity_bound
from kvn_plasma.qsvt.encodings.sparse_access import Sparsity
from kvn_plasma.qsvt.series import Series
from scripts.analysis.measures import deviation_trend, fitted_order
from scripts.analysis.shear_measures import roll_up
from scripts.report.claims import load_claims
from scripts.runs.summarise import method_row
from scripts.studies import bounds, costs, paper, price, race, refinement, windows

CLAIMS = {claim.id: claim for claim in load_claims(ROOT / "config/claims.yaml")}
UNIFORM = {
    "grid": {"points": [6, 6]},
    "initial": {"u_x": 1, "B_z": 2},
    "time": {"dt": 0.1, "steps": 50},
    "kvn": {"order": 2, "protocol": "coherent"},
}
WINDOWS = [(1, 4), (1, 5)]
WRONG = {}


def wrong(*ids):
    """Register a function whose result is the facts, or one value for every measure."""
    return lambda function: WRONG.update(dict.fromkeys(ids, cache(function)))


@cache
def wave(order=2, protocol="reencode", rescale=1, truncation=5):
    kvn = {"order": order, "protocol": protocol, "rescale": rescale}
    qsvt = {"engine": "polynomial", "truncation": truncation}
    case = sine(kvn=kvn, qsvt=qsvt, time={"tau": None, "dt": 0.1, "steps": 10})
    return {method: run_case(case, method) for method in ("qsvt", "expm", "rk4", "upwind")}


def series(*orders):
    """Case B's facts, and Case C's, from runs of these orders."""
    runs = {f"{k}_{p}": wave(m) for k, m in enumerate(orders) for p in ("coherent", "reencode")}
    published = runs | {f"{k}_reencode": {"expm": wave()["upwind"]} for k in range(len(orders))}
    return paper.advection("b", runs, published) | paper.advection("c", runs, published)


def fits(kvn, control):
    text, published = (windows.fit(s, kvn, control, WINDOWS)[0] for s in ("text", "published"))
    return text | published


@wrong("time_complexity", "space_complexity", "lemma_cost")
def a_table_of_the_hamiltonian_in_place_of_the_circuit():
    facts = {"alpha.stencil.share": 0}
    for dimension in (1, 2, 3):
        curve = [{"points": n, "count": count_states(n**dimension, 2)} for n in price.POINTS]
        for key in ("toffoli_per_circuit", "toffoli_per_query", "logical_qubits"):
            facts |= price.powers(f"price.{dimension}d.m2.{key}", curve, "count")
    return facts


@wrong("speedup")
def the_classical_times_in_place_of_the_circuits():
    rows = [
        {"density": density, "size": size} | dict.fromkeys(race.SIDES.values(), size**4)
        for density in race.DENSITIES
        for size in (2, 4, 8)
    ]
    return {f"race.{name}": value for name, value in race.outcome(rows).items()}


@wrong("lemma_square")
def the_frobenius_norm_in_place_of_the_sparsity():
    assumed = sparsity_bound(2, 8, 3, 1)
    alpha = problem_of(UNIFORM | {"grid": {"points": [10, 10]}}).encoding.alpha
    return alpha / (assumed.entries * assumed.largest)


@wrong("b_accuracy", "d_accuracy")
def fields_of_zero():
    exact = wave()["rk4"]
    zero = exact.assign(u_x=0 * exact["u_x"], E_x=0 * exact["E_x"])
    return method_row("qsvt", {"qsvt": zero, "rk4": exact})["max_field_error"]


@wrong("a_error")
def a_frequency_off_by_one_in_a_thousand():
    case = {"grid": {"points": 4}, "initial": {"u_x": 1}, "time": {"dt": 1, "steps": 50}}
    return paper.oscillation(run_case(case | {"plasma": {"mass": 1.002}}))


@wrong("b_trend_expm", "c_trend_expm", "c_trend_qsvt", "c_refinement")
def runs_that_get_no_better():
    return series(2, 2) | deviation_trend("refinement", [wave()["expm"]] * 2)


@wrong("b_trend_qsvt", "b_gap_from_r")
def converging_runs_whose_gap_is_another_scheme():
    return series(2, 3)


@wrong("b_needs_both")
def a_truncation_that_was_already_enough():
    return paper.one_over_both([wave(3), wave(2, truncation=7)], wave(3, truncation=7))


@wrong("c_order")
def a_grid_that_is_not_refined():
    errors = [refinement.final_error(wave()["upwind"], wave()["rk4"])] * 2
    return fitted_order([1 / 5, 1 / 10], errors)


@wrong("d_growth")
def a_flow_that_only_gyrates():
    exact = run_case(UNIFORM, "rk4")
    return fits(exact, exact)


@wrong("d_growth_is_real")
def growth_without_any_shear():
    return fits(run_case(UNIFORM | {"grid": {"points": [7, 7]}}), run_case(UNIFORM))


@wrong("d_vortices")
def a_straight_layer():
    def share(u_x):
        case = UNIFORM | {"initial": {"u_x": u_x}, "time": {"dt": 0.1, "steps": 2}}
        return roll_up(run_case(case, "rk4"), 2)

    (test,) = CLAIMS["d_vortices"].tests
    limits = dict.fromkeys(test.at_least, share("sin(2*pi*y/Ly + 0.1*sin(2*pi*x/Lx))"))
    return limits | dict.fromkeys(test.measure, share("sin(2*pi*y/Ly)"))


@wrong("energy_equations")
def a_scheme_that_dissipates():
    return method_row("upwind", wave())["norm_drift"]


@wrong("connectivity")
def a_system_in_which_all_interact():
    return random_system(0, size=4, widths=(3,) * 30).connectivity


@wrong("sparsity")
def a_dense_matrix():
    matrix = sparse.csr_array(np.ones((153, 153)))
    return Sparsity.of(matrix).entries / sparsity_bound(2, 4, 3, 1).entries


@wrong("rescale")
def a_rescale_that_is_ignored():
    runs = [wave(2, "coherent"), dict(wave(2, "coherent"))]
    runs[1]["expm"] = runs[1]["expm"].assign_attrs(rescale=1000)
    return bounds.rescale_gains(runs)


@wrong("jacobi_anger")
def a_series_one_term_short():
    curve = bounds.jacobi_anger(1)
    curve["error"][1:] = [Series(1, r - 1).error for r in curve["truncation"][1:]]
    return bounds.share_of_bound([curve])


@wrong("amplification")
def a_circuit_that_is_not_amplified():
    case = sine(time={"steps": 1}, qsvt={"truncation": 5, "engine": "circuit"})
    attrs = run_case(case, "qsvt").attrs
    return {f"quantum_amplification.amplified.qsvt.{key}": value for key, value in attrs.items()}


@wrong("lemma_block")
def the_encoding_of_another_hamiltonian():
    settings = {"kvn": {"order": 1}, "qsvt": {"block_encoding": "sparse_access"}}
    problem, other = (problem_of(sine(plasma={"charge": q}, **settings)) for q in (-1, 1))
    vars(problem)["encoding"] = other.encoding
    return costs.sparse_access_facts(problem)["block_error"]


@pytest.mark.parametrize(
    "name", [name for name, c in CLAIMS.items() if c.weight != "bookkeeping" and c.testable]
)
def test_a_wrong_input_makes_the_claim_fail(name):
    claim, facts = CLAIMS[name], WRONG[name]()
    if not isinstance(facts, dict):
        measures = (m for test in (*claim.tests, *claim.otherwise) for m in test.measure)
        facts = dict.fromkeys(measures, facts)
    assert claim.verdict(facts) == "not reproduced"


def test_the_claims_that_fail_on_the_papers_cases_can_pass():
    poor = {f"{k}_{p}": wave(3, truncation=2) for k in "12" for p in ("coherent", "reencode")}
    facts = paper.advection("b", poor, poor)
    facts |= deviation_trend("refinement", [wave(order)["expm"] for order in (2, 3)])
    exact = run_case(UNIFORM, "rk4")
    growing = exact.assign(u_y=exact["u_y"] * np.exp(0.5 * exact["time"]))
    facts |= fits(growing, exact)
    for name in ("b_gap_from_r", "c_refinement", "d_growth_is_real"):
        assert CLAIMS[name].verdict(facts) == "reproduced"
