"""Test the paper's bounds and its stability condition."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from kvn_plasma import relative_error, scaled_state
from kvn_plasma.accuracy.fields import worst_error
from kvn_plasma.core.encoding import sector_weights
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.qsvt.series import Series, paper_bound
from kvn_plasma.trajectory import case_of
from scripts.analysis.bounds import kvn_error_bound, stability
from scripts.analysis.connectivity import connectivity
from scripts.job import Job, run_script

#: Below this a polynomial's error is rounding, which no bound speaks of.
RESOLVED = 1e-13


def jacobi_anger(tau: float) -> dict[str, Any]:
    truncations = list(range(1, int(tau) + 9))
    return {
        "tau": tau,
        "truncation": truncations,
        "error": np.array([Series(tau, r).error for r in truncations]),
        "bound": np.array([paper_bound(tau, r) for r in truncations]),
    }


def share_of_bound(curves: Iterable[dict[str, Any]]) -> float:
    return max((c["error"] / c["bound"])[c["error"] > RESOLVED].max() for c in curves)


def kvn_bound(runs: list[dict[str, xr.Dataset]]) -> dict[str, float]:
    """On the coherent runs that meet the bound's own condition on Λ."""
    shares = []
    for run in runs:
        case = case_of(run["expm"])
        order, rescale = case.kvn.order, run["expm"].attrs["rescale"]
        system, x, exact = PlasmaModel(case).system, *map(scaled_state, (run["expm"], run["rk4"]))
        if run["expm"]["time"][-1] <= stability(system, order, rescale, 1).kvn:
            amplitude = np.sqrt(2) * rescale / np.sqrt(sector_weights(x[0], order, rescale).sum())
            errors = np.array([abs(x - exact).max(), abs(exact).max()])
            shares.append(amplitude * errors / kvn_error_bound(system, order, rescale))
    share, of_zero = np.max(shares, axis=0)
    return {"kvn_bound.share": share, "kvn_bound.share_of_zero": of_zero}


def rescale_gains(runs: list[dict[str, xr.Dataset]]) -> dict[str, float]:
    """The error at the largest Λ over that at the smallest, for each order."""
    by_order: dict[int, list[tuple[xr.Dataset, xr.Dataset]]] = {}
    for run in sorted(runs, key=lambda run: run["expm"].attrs["rescale"]):
        by_order.setdefault(case_of(run["expm"]).kvn.order, []).append((run["expm"], run["rk4"]))
    facts, of_state = {}, []
    for order, (low, *_, high) in by_order.items():
        facts[f"rescale.m{order}.ratio"] = worst_error(*high).max() / worst_error(*low).max()
        of_state.append(relative_error(*high).max() / relative_error(*low).max())
    return facts | {"rescale.best_ratio": min(of_state)}


def main(job: Job) -> None:
    coherent = [run for name, run in job.runs("study_rescale").items() if "coherent" in name]
    facts = kvn_bound(coherent) | rescale_gains(coherent)
    facts |= {f"connectivity.{s}d": connectivity(s) for s in (1, 2, 3)}
    text_truncation = int(job.runs("case_a")["main"]["qsvt"].attrs["truncation"])
    taus = []
    for name in "abcd":
        shares = []
        for trajectories in job.runs(f"case_{name}").values():
            qsvt, case = trajectories["qsvt"], case_of(trajectories["qsvt"])
            settings = (case.kvn.order, qsvt.attrs["rescale"], qsvt.attrs["truncation"])
            limit = stability(PlasmaModel(case).system, *settings).limit
            shares.append((float(qsvt["time"][-1]) / limit, qsvt.attrs["dt"] / limit))
        facts[f"stability.{name}.run"], facts[f"stability.{name}.step"] = np.min(shares, axis=0)
        taus.append(case.time.tau or qsvt.attrs["alpha"] * qsvt.attrs["dt"])
    curves = [jacobi_anger(tau) for tau in dict.fromkeys(taus)]
    facts["jacobi_anger.share"] = share_of_bound(curves)
    as_written = Series(taus[-1], text_truncation)
    facts["d.text_polynomial_error"] = as_written.error
    facts["d.text_polynomial_at_zero"] = as_written(np.zeros(1))[0].real
    published = job.runs("case_d_published")["main"]["qsvt"].attrs["truncation"]
    facts["d.published_polynomial_error"] = Series(taus[-1], published).error
    job.write({"facts": facts, "jacobi_anger": curves})


if __name__ == "__main__":
    run_script(main, globals())
