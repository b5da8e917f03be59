"""Measure what the paper says of its 1D cases."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from kvn_plasma import relative_error
from kvn_plasma.accuracy.fields import worst_error
from scripts.analysis.measures import norm_deviation, trend
from scripts.job import Job, run_script

Runs = dict[str, dict[str, xr.Dataset]]
Pairs = list[tuple[xr.Dataset, xr.Dataset]]


def oscillation(trajectory: xr.Dataset) -> dict[str, float]:
    """Case A, whose exact solution is u = cos t and E = sin t."""
    time, probe = trajectory["time"].values, trajectory.sel(x=0, method="nearest")
    u, e = probe["u_x"].values, probe["E_x"].values
    peaks = 1 + np.flatnonzero((u[1:-1] > u[:-2]) & (u[1:-1] >= u[2:]))
    period = 2 * np.pi / abs(np.polyfit(time, np.unwrap(np.arctan2(e, u)), 1)[0])
    return {
        "a.sampled_period": np.median(np.diff(time[peaks], prepend=0)),
        "a.period": period,
        "a.periods": time[-1] / period,
        "a.error": np.hypot(u - np.cos(time), e - np.sin(time)).max(),
    }


def advection(case: str, runs: Runs, published: Runs) -> dict[str, float]:
    """Case B or C: the trend of each set of curves, and the gap between QSVT and expm."""

    def pairs(runs: Runs, protocol: str) -> Pairs:
        return [(run["qsvt"], run["expm"]) for name, run in runs.items() if protocol in name]

    def curve_gap(pairs: Pairs) -> float:
        return max(abs(norm_deviation(a) - norm_deviation(b)).max() for a, b in pairs)

    sets = {protocol: pairs(runs, protocol) for protocol in ("coherent", "reencode")}
    # The published figures set coherent QSVT beside re-encoded expm.
    sets["published"] = [
        (run["qsvt"], published[name.replace("coherent", "reencode")]["expm"])
        for name, run in published.items()
        if "coherent" in name
    ]
    facts: dict[str, float] = {}
    for name, chosen in sets.items():
        prefix, (qsvt, expm) = f"{case}.{name}", zip(*chosen, strict=True)
        facts |= trend(f"{prefix}.qsvt", qsvt) | trend(f"{prefix}.expm", expm)
        for suffix in ("", "_of_means"):
            fall, other = (facts[f"{prefix}.{m}.last_over_first{suffix}"] for m in ("expm", "qsvt"))
            facts[f"{prefix}.expm_over_qsvt{suffix}"] = fall / other
    text, low = sets["coherent"] + sets["reencode"], pairs(published, "coherent")
    gaps = {"same_protocol": text, "published_truncation": low, "published": sets["published"]}
    for name, chosen in gaps.items():
        facts[f"{case}.gap_{name}"] = max(relative_error(*pair).max() for pair in chosen)
    for name, chosen in (("text", text), ("published", low)):
        facts[f"{case}.gap_share_{name}"] = curve_gap(chosen) / curve_gap(sets["published"])
    return facts


def one_over_both(
    one: Iterable[dict[str, xr.Dataset]], both: dict[str, xr.Dataset]
) -> dict[str, float]:
    """The least error after raising only m or only R, over the error after raising both."""
    *alone, together = (worst_error(run["qsvt"], run["rk4"]).max() for run in (*one, both))
    return {"b.one_over_both": min(alone) / together}


def main(job: Job) -> None:
    facts = oscillation(job.runs("case_a")["main"]["qsvt"])
    for case in "bc":
        facts |= advection(case, job.runs(f"case_{case}"), job.runs(f"case_{case}_published"))
    low, high = job.runs("study_truncation"), job.runs("case_b")
    facts |= one_over_both([low["r2"], low["m4_r2"], high["m2_reencode"]], high["m4_reencode"])
    job.write({"facts": facts})


if __name__ == "__main__":
    run_script(main, globals())
