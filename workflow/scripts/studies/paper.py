"""Do our runs of Cases A to C show what the paper says of them, in its Secs. IV A to IV C?

Δ is the paper's norm deviation. A case "as published" has the settings that match the authors'
data, and otherwise it has those of their text. paper/reproduction.typ reports the result.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr

from kvn_plasma import relative_error
from kvn_plasma.accuracy.fields import norm_deviation, worst_error
from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.measures import deviation_trend
from scripts.job import Job, Run, run_script


class Pair(NamedTuple):
    """The two KvN trajectories that a figure sets side by side."""

    qsvt: xr.Dataset
    expm: xr.Dataset


def oscillation(trajectory: xr.Dataset) -> Facts:
    """Measure the period and the error of Case A, whose exact solution is u = cos t, E = sin t.

    The sampled period is the spacing of the saved peaks, and the period is fitted to the phase.
    """
    time = trajectory["time"].values
    at_origin = trajectory.sel(x=0, method="nearest")
    u = at_origin["u_x"].values
    e = at_origin["E_x"].values

    is_peak = (u[1:-1] > u[:-2]) & (u[1:-1] >= u[2:])
    peak_times = time[1:-1][is_peak]
    phase = np.unwrap(np.arctan2(e, u))
    frequency, _ = np.polyfit(time, phase, 1)
    period = 2 * np.pi / abs(frequency)
    return {
        "a.sampled_period": np.median(np.diff(peak_times, prepend=0)),
        "a.period": period,
        "a.periods": time[-1] / period,
        "a.error": np.hypot(u - np.cos(time), e - np.sin(time)).max(),
    }


def _pairs(runs: dict[str, Run], protocol: str) -> list[Pair]:
    """Pair QSVT with expm in each of the runs that have one protocol."""
    return [Pair(run["qsvt"], run["expm"]) for name, run in runs.items() if protocol in name]


def published_pairs(runs: dict[str, Run]) -> list[Pair]:
    """Pair coherent QSVT with re-encoded expm, as the published Figs. 3 and 4 do."""
    pairs = []
    for name, run in runs.items():
        if "coherent" in name:
            reencoded = runs[name.replace("coherent", "reencode")]
            pairs.append(Pair(run["qsvt"], reencoded["expm"]))
    return pairs


def _trends(pairs: list[Pair]) -> Facts:
    """Give each method's trend of Δ along the runs, and expm's fall over that of QSVT."""
    facts = deviation_trend("qsvt", [pair.qsvt for pair in pairs])
    facts |= deviation_trend("expm", [pair.expm for pair in pairs])
    for suffix in ("", "_of_means"):
        expm_fall = facts[f"expm.last_over_first{suffix}"]
        qsvt_fall = facts[f"qsvt.last_over_first{suffix}"]
        facts[f"expm_over_qsvt{suffix}"] = expm_fall / qsvt_fall
    return facts


def _state_gap(pairs: list[Pair]) -> float:
    """Find the largest relative distance between the states of a pair."""
    return max(relative_error(pair.qsvt, pair.expm).max() for pair in pairs)


def _deviation_gap(pairs: list[Pair]) -> float:
    """Find the largest difference between the curves Δ(t) of a pair."""
    return max(abs(norm_deviation(pair.qsvt) - norm_deviation(pair.expm)).max() for pair in pairs)


def advection(letter: str, runs: dict[str, Run], published: dict[str, Run]) -> Facts:
    """Measure the trends of Δ in Case B or C, and the gap between QSVT and expm.

    Args:
        letter: "b" or "c", which the names of the facts start with.
        runs: The runs of the text, by names that hold their protocol.
        published: The same for the case as published.
    """
    coherent = _pairs(runs, "coherent")
    reencoded = _pairs(runs, "reencode")
    as_published = published_pairs(published)
    facts = prefixed("coherent", _trends(coherent))
    facts |= prefixed("reencode", _trends(reencoded))
    facts |= prefixed("published", _trends(as_published))

    # With one protocol for both methods, they differ only by the polynomial's error.
    at_text_truncation = coherent + reencoded
    at_published_truncation = _pairs(published, "coherent")
    published_gap = _deviation_gap(as_published)
    facts |= {
        "gap_same_protocol": _state_gap(at_text_truncation),
        "gap_published_truncation": _state_gap(at_published_truncation),
        "gap_published": _state_gap(as_published),
        "gap_share_text": _deviation_gap(at_text_truncation) / published_gap,
        "gap_share_published": _deviation_gap(at_published_truncation) / published_gap,
    }
    return prefixed(letter, facts)


def _qsvt_error(run: Run) -> float:
    return worst_error(run["qsvt"], run["rk4"]).max()


def one_over_both(one_raised: list[Run], both_raised: Run) -> Facts:
    """Divide the least error after raising only m or only R by the error after raising both."""
    least_error = min(_qsvt_error(run) for run in one_raised)
    return {"b.one_over_both": least_error / _qsvt_error(both_raised)}


def main(job: Job) -> None:
    """Write the facts of the three cases."""
    facts = oscillation(job.runs("case_a")["main"]["qsvt"])
    for letter in "bc":
        runs = job.runs(f"case_{letter}")
        published = job.runs(f"case_{letter}_published")
        facts |= advection(letter, runs, published)

    # From m = 2 and R = 2, these raise m to 3 or 4, or R to the text's.
    by_truncation = job.runs("study_truncation")
    case_b = job.runs("case_b")
    one_raised = [by_truncation["r2"], by_truncation["m4_r2"], case_b["m2_reencode"]]
    facts |= one_over_both(one_raised, case_b["m4_reencode"])
    job.write({"facts": facts})


if __name__ == "__main__":
    run_script(main, globals())
