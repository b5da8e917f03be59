"""Do the paper's error bounds hold, and do its own cases meet its stability condition?

The polynomial's bound is in the paper's Sec. II C. The KvN bound and the condition are in its
Sec. III C. paper/studies.typ reports the result.
"""

from collections.abc import Iterable
from typing import TypedDict

import numpy as np
import xarray as xr

from kvn_plasma import relative_error, scaled_state
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.core.encoding import level_weights
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.qsvt.series import Series, paper_bound
from kvn_plasma.trajectory import case_of
from scripts.analysis.bounds import kvn_error_bound, stability
from scripts.analysis.connectivity import connectivity
from scripts.analysis.facts import Facts
from scripts.job import Job, Run, run_script

#: Below this a polynomial's error is rounding, which no bound speaks of.
RESOLVED = 1e-13
#: A polynomial's error is followed up to the R that is this much above τ.
TRUNCATIONS_BEYOND_TAU = 8


class PolynomialErrors(TypedDict):
    """The error of the Jacobi-Anger polynomial for one τ, against its truncation."""

    tau: float
    #: Each R.
    truncation: list[int]
    #: The measured error at each R.
    error: np.ndarray
    #: The paper's bound at each R.
    bound: np.ndarray


def jacobi_anger(tau: float) -> PolynomialErrors:
    """Measure the polynomial's error for one τ at each R, beside the paper's bound."""
    truncations = list(range(1, int(tau) + TRUNCATIONS_BEYOND_TAU + 1))
    return {
        "tau": tau,
        "truncation": truncations,
        "error": np.array([Series(tau, truncation).error for truncation in truncations]),
        "bound": np.array([paper_bound(tau, truncation) for truncation in truncations]),
    }


def share_of_bound(curves: Iterable[PolynomialErrors]) -> float:
    """Find the largest error over its bound, among the errors that are above rounding."""
    largest_shares = []
    for curve in curves:
        shares = curve["error"] / curve["bound"]
        resolved = curve["error"] > RESOLVED
        largest_shares.append(shares[resolved].max())
    return max(largest_shares)


def kvn_bound(runs: list[Run]) -> Facts:
    """Compare the KvN error with the paper's bound, in the runs that meet its condition on Λ.

    Returns:
        The largest share of the bound that a run's error takes, and the share that an answer of
        zero for every field would take.
    """
    shares = []
    shares_of_zero = []
    for run in runs:
        expm = run["expm"]
        case = case_of(expm)
        order = case.kvn.order
        rescale = expm.attrs["rescale"]
        system = PlasmaModel(case).system
        # The limit that Λ sets does not depend on R.
        if expm["time"][-1] > stability(system, order, rescale, truncation=1).kvn:
            continue
        x = scaled_state(expm)
        exact = scaled_state(run["rk4"])
        # The bound is on amplitudes of the normalised state, where x_j has √2·Λ·x_j over the norm.
        norm = np.sqrt(level_weights(x[0], order, rescale).sum())
        to_amplitude = np.sqrt(2) * rescale / norm
        bound = kvn_error_bound(system, order, rescale)
        shares.append(to_amplitude * abs(x - exact).max() / bound)
        shares_of_zero.append(to_amplitude * abs(exact).max() / bound)
    return {"kvn_bound.share": np.max(shares), "kvn_bound.share_of_zero": np.max(shares_of_zero)}


def _field_error(run: Run) -> float:
    """Return the largest relative error of any one field."""
    return worst_error(run["expm"], run["rk4"]).max()


def _state_error(run: Run) -> float:
    """Return the largest relative error of the whole state."""
    return relative_error(run["expm"], run["rk4"]).max()


def rescale_gains(runs: list[Run]) -> Facts:
    """Divide the error at the largest Λ by that at the smallest.

    Returns:
        That ratio for the worst field at each order, and its least value for the whole state.
    """
    by_order: dict[int, list[Run]] = {}
    for run in sorted(runs, key=lambda run: run["expm"].attrs["rescale"]):
        order = case_of(run["expm"]).kvn.order
        by_order.setdefault(order, []).append(run)

    facts = {}
    state_ratios = []
    for order, (smallest, *_, largest) in by_order.items():
        facts[f"rescale.m{order}.ratio"] = _field_error(largest) / _field_error(smallest)
        state_ratios.append(_state_error(largest) / _state_error(smallest))
    facts["rescale.best_ratio"] = min(state_ratios)
    return facts


def _stability_facts(letter: str, trajectories: list[xr.Dataset]) -> Facts:
    """Divide a case's duration, and its step, by the time that the stability condition allows.

    Each is the least among the case's QSVT `trajectories`. Below 1, it meets the condition.
    """
    of_run = []
    of_step = []
    for qsvt in trajectories:
        case = case_of(qsvt)
        system = PlasmaModel(case).system
        limits = stability(system, case.kvn.order, qsvt.attrs["rescale"], qsvt.attrs["truncation"])
        of_run.append(float(qsvt["time"][-1]) / limits.limit)
        of_step.append(qsvt.attrs["dt"] / limits.limit)
    return {f"stability.{letter}.run": np.min(of_run), f"stability.{letter}.step": np.min(of_step)}


def _tau(qsvt: xr.Dataset) -> float:
    """Return the τ of a trajectory's steps."""
    return case_of(qsvt).time.tau or qsvt.attrs["alpha"] * qsvt.attrs["dt"]


def _case_d_polynomials(job: Job, tau: float) -> Facts:
    """Measure the polynomial for Case D's τ, with the R of the text and of the published runs."""
    # The text gives one R for all its cases, and our Case A has it.
    text_truncation = int(job.runs("case_a")["main"]["qsvt"].attrs["truncation"])
    published_truncation = job.runs("case_d_published")["main"]["qsvt"].attrs["truncation"]
    as_written = Series(tau, text_truncation)
    return {
        "d.text_polynomial_error": as_written.error,
        "d.text_polynomial_at_zero": as_written(np.zeros(1))[0].real,
        "d.published_polynomial_error": Series(tau, published_truncation).error,
    }


def main(job: Job) -> None:
    """Write the facts of each bound, and the polynomial's errors at the paper's values of τ."""
    coherent = [run for name, run in job.runs("study_rescale").items() if "coherent" in name]
    facts = kvn_bound(coherent)
    facts |= rescale_gains(coherent)
    for dimension in (1, 2, 3):
        facts[f"connectivity.{dimension}d"] = connectivity(dimension)

    taus = {}
    for letter in "abcd":
        trajectories = [run["qsvt"] for run in job.runs(f"case_{letter}").values()]
        facts |= _stability_facts(letter, trajectories)
        taus[letter] = _tau(trajectories[-1])

    distinct_taus = dict.fromkeys(taus.values())
    curves = [jacobi_anger(tau) for tau in distinct_taus]
    facts["jacobi_anger.share"] = share_of_bound(curves)
    facts |= _case_d_polynomials(job, taus["d"])
    job.write({"facts": facts, "jacobi_anger": curves})


if __name__ == "__main__":
    run_script(main, globals())
