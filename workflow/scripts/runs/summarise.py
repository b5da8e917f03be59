"""Summarises a case's runs: their parameters, their errors against rk4, and their engine checks."""

import numpy as np

from kvn_plasma import relative_error, scaled_state
from kvn_plasma.accuracy.fields import ACCURATE, WRONG, norm_deviation, time_within, worst_error
from kvn_plasma.case.settings import KVN_METHODS
from kvn_plasma.models import model_of
from kvn_plasma.trajectory import case_of
from scripts.job import Job, Run, run_script
from scripts.runs.engine_check import compare_engines
from scripts.runs.messages import merge_messages
from scripts.tables.columns import Row
from scripts.tables.summaries import Summary

#: The attributes of a trajectory that its row has too, if it has them.
COPIED_ATTRIBUTES = [
    "protocol",
    "states",
    "qubits",
    "alpha",
    "truncation",
    "readouts",
    "rescale",
    "background",
    "queries",
    "success_probability",
]
#: The prime in the weights of a fingerprint. Another would move every fingerprint in the baseline.
FINGERPRINT_MODULUS = 10007


def _fingerprint(x: np.ndarray) -> float:
    """Return a signed projection of a whole trajectory, which moves even if no error does.

    It is Σ cos(k² mod p)·x_k / √n, over all n numbers x_k of all saved steps.
    """
    weights = np.cos(np.arange(x.size) ** 2 % FINGERPRINT_MODULUS)
    return weights @ x.ravel() / x.size**0.5


def _error_cells(method: str, run: Run) -> Row:
    """Measure one method's errors against rk4: over the whole state, and in the worst field."""
    trajectory = run[method]
    state_error = relative_error(trajectory, run["rk4"])
    field_error = worst_error(trajectory, run["rk4"])
    return {
        "max_error": state_error.max(),
        "final_error": state_error[-1],
        "max_field_error": field_error.max(),
        "final_field_error": field_error[-1],
        "time_within_1pct": time_within(trajectory["time"].values, field_error, ACCURATE),
    }


def method_row(method: str, trajectories: Run) -> Row:
    """Make the row of one method of a run: its settings, its sizes and its errors.

    Args:
        method: The method.
        trajectories: The run's trajectories, with that method's and that of `rk4`.

    Returns:
        The cells that the method has. docs/workflow.md explains the errors among them.
    """
    trajectory = trajectories[method]
    attrs = trajectory.attrs
    case = case_of(trajectory)
    x = scaled_state(trajectory)
    largest_deviation = norm_deviation(trajectory).max()
    initial_norm = np.linalg.norm(x[0]) or 1.0
    row = {
        "method": method,
        "engine": attrs.get("engine", attrs.get("route", "classical")),
        "points": case.grid.points[0] if case.grid.points else None,
        "variables": x.shape[1],
        "dt": attrs["dt"],
        "steps": int(trajectory["step"][-1]),
        "end": trajectory["time"].values[-1],
        "max_norm_deviation": largest_deviation,
        "norm_drift": largest_deviation / initial_norm,
        # The same without the background, which would hide a weak wave's drift. A run warns of it.
        "moving_norm_drift": attrs.get("norm_drift"),
        "fingerprint": _fingerprint(x),
    }
    row |= {key: attrs[key] for key in COPIED_ATTRIBUTES if key in attrs}
    if "protocol" in attrs:
        row["order"] = case.kvn.order
    if "alpha" in attrs:
        row["tau"] = attrs["alpha"] * attrs["dt"]
    if method != "rk4":
        row |= _error_cells(method, trajectories)
    if method == "qsvt" and "expm" in trajectories:
        row["gap_to_expm"] = relative_error(trajectory, trajectories["expm"]).max()
    return row


def _run_warnings(run: Run, rows: list[Row]) -> list[str]:
    """List the warnings of a run's trajectories, and one more if its `rows` show KvN as wrong."""
    warnings = []
    for trajectory in run.values():
        warnings += trajectory.attrs["warnings"].splitlines()
    kvn_errors = [row["max_field_error"] for row in rows if row["method"] in KVN_METHODS]
    if any(error > WRONG for error in kvn_errors):
        warnings.append(
            f"KvN is over {WRONG:.0%} from rk4. `kvn tune` looks for settings that work."
        )
    return warnings


def _engine_rows(job: Job, runs: dict[str, Run]) -> list[Row]:
    """Repeat each checked run with the other engine, and make a row of each outcome."""
    bases = getattr(job.input, "stored", {})
    steps = job.params.check["steps"]
    tolerance = job.params.check["tolerance"]
    rows = []
    for name, run in job.params.checked.items():
        comparison = compare_engines(runs[name]["qsvt"], run, bases.get(name), steps, tolerance)
        rows.append({"run": name, **comparison._asdict()})
    return rows


def main(job: Job) -> None:
    """Write the `Summary` of the param `case`, from its trajectories, to the output `json`.

    The param `checked` has the runs that the other engine repeats, and `check` the settings for
    that. The input `stored/RUN` is a run's eigenbasis, where another job has found it.
    """
    runs = job.runs(job.params.case)
    rows = []
    warnings = {}
    for name, run in runs.items():
        run_rows = [{"run": name, **method_row(method, run)} for method in run]
        warnings[name] = _run_warnings(run, run_rows)
        rows += run_rows

    first_run = next(iter(runs.values()))
    case = case_of(first_run["rk4"])
    job.write(
        Summary(
            title=case.title,
            description=case.description,
            warnings=merge_messages(warnings),
            groups=list(model_of(case).groups),
            scanned={name: case_of(run["rk4"]).scanned for name, run in runs.items()},
            engines=_engine_rows(job, runs),
            rows=rows,
        )
    )


if __name__ == "__main__":
    run_script(main, globals())
