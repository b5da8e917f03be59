"""Plots any case: each run's fields, waves and errors, or one plot of a whole scan."""

from pathlib import Path

import numpy as np
import xarray as xr

from kvn_plasma.case.load import MAIN
from kvn_plasma.output.fields import draw_errors, draw_fields
from kvn_plasma.output.style import method_label, save_pair, styled
from kvn_plasma.output.waves import draw_cut, draw_spectrum
from kvn_plasma.trajectory import case_of, open_trajectory
from scripts.drawings.vorticity import animate_vorticity, draw_vorticity
from scripts.figures.scan import draw_scan
from scripts.job import Job, Run, read_json, run_script
from scripts.tables.columns import leading_method

#: The vorticity is shown at this many evenly spaced times after the start.
SNAPSHOTS = 3


def _is_plane_flow(trajectory: xr.Dataset) -> bool:
    """Tell whether a trajectory is in two dimensions, and has a flow along both."""
    is_plane = "y" in trajectory.dims and "z" not in trajectory.dims
    return is_plane and {"u_x", "u_y"} <= set(trajectory)


def draw_run(name: str, run: Run, folder: Path) -> None:
    """Save one run's fields, a cut through them, their spectrum, and its methods' errors.

    A flow in a plane also gets its vorticity beside that of `rk4`, as snapshots and as a GIF.
    """
    shown = run[leading_method(run)]
    label = "" if name == MAIN else name
    figures = {
        "fields": draw_fields(shown, run=label),
        "cut": draw_cut(run, label),
        "spectrum": draw_spectrum(shown, label),
        "errors": draw_errors(run) if len(run) > 1 else None,
    }
    if _is_plane_flow(shown):
        compared = {method_label(trajectory): trajectory for trajectory in (run["rk4"], shown)}
        end = float(shown["time"][-1])
        times = np.linspace(0, end, SNAPSHOTS + 1)[1:].tolist()
        figures["vorticity"] = draw_vorticity(compared, times)
        animate_vorticity(compared, folder / f"{name}_vorticity.gif")
    for kind, figure in figures.items():
        if figure is not None:
            save_pair(figure, folder / f"{name}_{kind}.pdf")


def _is_in_scan_plot(run: Run) -> bool:
    """Tell whether a run is part of a scan, and has an error to plot, which `rk4` alone has not."""
    return len(run) > 1 and bool(case_of(run["rk4"]).scan)


def main(job: Job) -> None:
    """Save one plot of the case's scan, and the plots of each of its other runs."""
    runs = job.runs(job.params.case)
    folder = job.output.folder
    scanned = {name: run for name, run in runs.items() if _is_in_scan_plot(run)}
    with styled():
        if scanned:
            budget = read_json(job.input.budget)["rows"]
            save_pair(draw_scan(scanned, budget), folder / "scan.pdf")
        for name, run in runs.items():
            if name in scanned:
                continue
            truth_file = job.input.truths / f"{name}.nc"
            if truth_file.exists():
                run["spectral"] = open_trajectory(truth_file)
            draw_run(name, run, folder)


if __name__ == "__main__":
    run_script(main, globals())
