"""Plots of any case: each run's fields, waves and errors, or one plot of a whole scan."""

from pathlib import Path

import numpy as np

from kvn_plasma.case.load import MAIN
from kvn_plasma.output.fields import draw_errors, draw_fields
from kvn_plasma.output.style import method_label, save_pair, styled
from kvn_plasma.output.waves import draw_cut, draw_spectrum
from kvn_plasma.trajectory import case_of, open_trajectory
from scripts.drawings.vorticity import animate_vorticity, draw_vorticity
from scripts.figures.scan import draw_scan
from scripts.job import Job, Run, read_json, run_script
from scripts.tables.columns import leading


def draw_run(name: str, run: Run, folder: Path) -> None:
    shown, label = run[leading(run)], name if name != MAIN else ""
    figures = {
        "fields": draw_fields(shown, run=label),
        "cut": draw_cut(run, label),
        "spectrum": draw_spectrum(shown, label),
        "errors": draw_errors(run) if len(run) > 1 else None,
    }
    if "y" in shown.dims and "z" not in shown.dims and {"u_x", "u_y"} <= {*shown}:
        pair = {method_label(t): t for t in (run["rk4"], shown)}
        times = np.linspace(0, float(shown["time"][-1]), 4)[1:].tolist()
        figures["vorticity"] = draw_vorticity(pair, times)
        animate_vorticity(pair, folder / f"{name}_vorticity.gif")
    for kind, figure in figures.items():
        if figure is not None:
            save_pair(figure, folder / f"{name}_{kind}.pdf")


def main(job: Job) -> None:
    runs, folder = job.runs(job.params.case), job.output.folder
    # A run of rk4 alone has no error to plot.
    scan = {name: run for name, run in runs.items() if len(run) > 1 and case_of(run["rk4"]).scan}
    with styled():
        if scan:
            save_pair(draw_scan(scan, read_json(job.input.budget)["rows"]), folder / "scan.pdf")
        for name, run in runs.items():
            if name not in scan:
                if (truth := job.input.truths / f"{name}.nc").exists():
                    run["spectral"] = open_trajectory(truth)
                draw_run(name, run, folder)


if __name__ == "__main__":
    run_script(main, globals())
