"""The figures of the circuit from elementary gates: a query, and its readout."""

import numpy as np
from matplotlib.figure import Figure

from kvn_plasma.output import style
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.trajectory import case_of
from scripts.drawings.circuit import draw_query
from scripts.figures.drawing import draw, series
from scripts.job import Job, run_script


def query(job: Job) -> Figure:
    return draw_query(CircuitInputs(case_of(job.runs("quantum_stencil")["case_b"]["rk4"])).stencil)


def estimation(job: Job) -> Figure:
    study = job.study("gates")
    figure, ((axes,),) = style.panels(1, 1, style.COLUMN, 2.0)
    queries = np.array(study["queries"])
    curves = (("sampling", "sampling", 0.5), ("estimation", "amplitude estimation", 1))
    for k, (key, label, power) in enumerate(curves):
        axes.loglog(queries, study[key], linestyle="", **series(k, label))
        axes.loglog(
            queries, study[key][-1] * (queries[-1] / queries) ** power, color=f"C{k}", lw=0.6
        )
    axes.set_xticks([], minor=True)
    axes.set_xticks(queries, map(str, queries))
    axes.set(xlabel="queries, over all shots", ylabel="RMS error of the value")
    axes.legend(loc="lower left")
    return figure


main = draw(quantum_query=query, quantum_estimation=estimation)


if __name__ == "__main__":
    run_script(main, globals())
