"""Prices a case's first runs on a quantum computer, beside the circuit's own error."""

from typing import NamedTuple

from kvn_plasma.accuracy.fields import ACCURATE
from kvn_plasma.cli.common import duration
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.price import price_report
from kvn_plasma.pricing.report import JudgedPrice, Needs
from planning.records import SurveyedRun
from scripts.job import Job, run_script
from scripts.runs.messages import merge_messages
from scripts.runs.stored import case_from
from scripts.tables.columns import Row
from scripts.tables.summaries import MOST_DETAILED_RUNS, Prices


class RunPrice(NamedTuple):
    """What the report says of one run's price."""

    #: Its cells in the table, or None if the run has no circuit.
    cells: Row | None
    #: Sentences that go under the table.
    notes: list[str]


def _needs_sentence(needs: Needs) -> str:
    """Say which settings would meet the error, and how long the circuit would then take."""
    keys = f"kvn.order: {needs.order} and kvn.rescale: {needs.rescale:g}"
    if needs.time is not None:
        keys += f" at time.dt: {needs.time['dt']:.6g}"
    if needs.seconds is None:
        return f"It needs {keys}."
    return f"It needs {keys}, and then takes {duration(needs.seconds)}."


def _notes(judged: JudgedPrice) -> list[str]:
    """Say what the circuit reads, and whether its price is that of a good answer."""
    notes = [
        f"The circuit reads {judged.reads}, to one standard error, which holds with a chance of "
        f"about {judged.price.confidence:.0%}."
    ]
    if judged.verdict.value is None:
        notes.append(f"The circuit's error: {judged.verdict.kind.rstrip('.')}.")
    if judged.met is False:  # None is for an error that cannot be told
        miss = f"This circuit misses {ACCURATE:.0%}, so its price is not that of an answer."
        notes.append(f"{miss} {_needs_sentence(judged.needs)}" if judged.needs else miss)
    elif judged.met and judged.needs:
        notes.append("An automatic Λ favours accuracy. kvn tune finds a far cheaper circuit.")
    return notes


def _cells(judged: JudgedPrice) -> Row:
    price = judged.price
    kind, _, _ = judged.verdict.kind.partition(":")  # the reason for "unknown" is in the notes
    return {
        "order": judged.order,
        "rescale": judged.rescale,
        "truncation_error": judged.verdict.value,
        "logical_qubits": price.logical_qubits,
        "truncation_kind": kind,
        "t": float(price.t),
        "physical_qubits": float(price.physical_qubits),
        "time": duration(price.seconds),
    }


def _price_run(run: SurveyedRun) -> RunPrice:
    """Price one run, or say why it has no price."""
    try:
        report = price_report(case_from(run), ACCURATE)
    except KvnError as refusal:
        reason = str(refusal).removeprefix(f"{run['source']}: ")
        return RunPrice(cells=None, notes=[f"No price: {reason}"])
    if report.end_to_end is None:
        return RunPrice(cells=None, notes=[f"No price: {report.no_end_to_end}"])
    return RunPrice(_cells(report.end_to_end), _notes(report.end_to_end))


def main(job: Job) -> None:
    """Write the `Prices` of the first runs in the param `runs` to the output `json`."""
    runs = job.params.runs
    prices = {name: _price_run(runs[name]) for name in list(runs)[:MOST_DETAILED_RUNS]}
    rows = [{"run": name, **price.cells} for name, price in prices.items() if price.cells]
    notes = merge_messages({name: price.notes for name, price in prices.items()})
    if len(runs) > MOST_DETAILED_RUNS:
        notes.append(f"Only the first {len(prices)} runs are priced. `kvn resources` takes any.")
    job.write(Prices(error=ACCURATE, rows=rows, notes=notes))


if __name__ == "__main__":
    run_script(main, globals())
