"""Draws the figures of the circuit from elementary gates: a query, and its readout."""

import numpy as np
from matplotlib.figure import Figure

from kvn_plasma.output import style
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.trajectory import case_of
from scripts.drawings.circuit import draw_query
from scripts.figures.drawing import draw, series_style
from scripts.job import Job, run_script

#: The label of each way to read a value.
READOUTS = {"sampling": "sampling", "estimation": "amplitude estimation"}
#: In theory, the error of each falls as the queries to this power.
POWERS = {"sampling": 0.5, "estimation": 1}


def query(job: Job) -> Figure:
    """Draw the gates of one query for Case B."""
    case = case_of(job.runs("quantum_stencil")["case_b"]["rk4"])
    return draw_query(CircuitInputs(case).stencil)


def estimation(job: Job) -> Figure:
    """Draw each readout's error against its queries, and a line with the power of its theory."""
    study = job.study("gates")
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, height=2.0)
    queries = np.array(study["queries"])
    for number, (name, label) in enumerate(READOUTS.items()):
        errors = study[name]
        axes.loglog(queries, errors, linestyle="", **series_style(number, label))
        through_last = errors[-1] * (queries[-1] / queries) ** POWERS[name]
        axes.loglog(queries, through_last, color=f"C{number}", lw=0.6)
    axes.set_xticks([], minor=True)
    axes.set_xticks(queries, [str(count) for count in queries])
    axes.set(xlabel="queries, over all shots", ylabel="RMS error of the value")
    axes.legend(loc="lower left")
    return figure


main = draw(quantum_query=query, quantum_estimation=estimation)


if __name__ == "__main__":
    run_script(main, globals())
