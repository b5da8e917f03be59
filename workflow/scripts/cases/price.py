"""What a case's first runs would cost on a quantum computer, beside the circuit's own error."""

from typing import Any

from kvn_plasma.accuracy.fields import ACCURATE
from kvn_plasma.cli.common import duration
from kvn_plasma.errors import KvnError
from kvn_plasma.pricing.price import price_case
from scripts.job import Job, run_script
from scripts.runs.messages import grouped
from scripts.runs.stored import case_from
from scripts.tables.summaries import MOST_DETAILED


def priced(run: dict[str, Any]) -> tuple[dict[str, Any] | None, list[str]]:
    """A row of the table, if there is a circuit, and notes."""
    try:
        report = price_case(case_from(run), ACCURATE)
    except KvnError as refusal:
        return None, [f"No price: {str(refusal).removeprefix(run['source'] + ': ')}"]
    if not (price := report["end_to_end"]):
        return None, [f"No price: {report['no_end_to_end']}"]
    notes = [
        f"The circuit reads {price['reads']}, to one standard error, which holds with a chance of "
        f"about {price['confidence']:.0%}."
    ]
    if price["truncation_error"] is None:
        notes.append(f"The circuit's error: {price['truncation_kind'].rstrip('.')}.")
    if price["met"] is False:
        notes.append(f"This circuit misses {ACCURATE:.0%}, so its price is not that of an answer.")
        if needs := price["needs"]:
            cost = f", and then takes {duration(needs['seconds'])}" if "seconds" in needs else ""
            keys = f"kvn.order: {needs['order']} and kvn.rescale: {needs['rescale']:g}"
            if "time" in needs:
                keys += f" at time.dt: {needs['time']['dt']:.6g}"
            notes[-1] += f" It needs {keys}{cost}."
    elif price["met"] and price["needs"]:
        notes.append("An automatic Λ favours accuracy. kvn tune finds a far cheaper circuit.")
    row = {key: price[key] for key in ("order", "rescale", "truncation_error", "logical_qubits")}
    row["truncation_kind"] = price["truncation_kind"].partition(":")[0]
    row |= {key: float(price[key]) for key in ("t", "physical_qubits")}
    return row | {"time": duration(price["seconds"])}, notes


def main(job: Job) -> None:
    runs = list(job.params.runs.items())
    prices = {name: priced(run) for name, run in runs[:MOST_DETAILED]}
    notes = grouped({name: notes for name, (_, notes) in prices.items()})
    if len(runs) > MOST_DETAILED:
        notes.append(f"Only the first {MOST_DETAILED} runs are priced. `kvn resources` takes any.")
    rows = [{"run": name} | row for name, (row, _) in prices.items() if row]
    job.write({"error": ACCURATE, "rows": rows, "notes": notes})


if __name__ == "__main__":
    run_script(main, globals())
