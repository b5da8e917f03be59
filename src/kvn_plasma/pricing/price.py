"""A case's price with its error, and the checks that it shares with an export."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from kvn_plasma.accuracy.observable import reading_warnings
from kvn_plasma.accuracy.runs import as_judged, on_clock
from kvn_plasma.accuracy.verdict import Judge
from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, located, warn
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.confidence import require_confidence
from kvn_plasma.pricing.free_oracles import resources
from kvn_plasma.pricing.quote import Quote, reads
from kvn_plasma.qsvt.reading import OBSERVABLES
from kvn_plasma.routes.problem import Problem
from kvn_plasma.simulate import as_case, forewarnings
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance

LEFT_OUT = "state preparation, the oracles' own gates, work qubits and the shots of a readout"
#: By the number of axes: the work that a circuit's error may take, and the table with free oracles.
#: On one axis an answer is expected at once.
ERROR_SECONDS = (2.0, 2.0, 8.0, 16.0)
TABLE_SECONDS = (2.0, 0.5, 8.0, 8.0)


def _allowance(inputs: CircuitInputs, seconds: tuple[float, ...]) -> Allowance:
    return Allowance(seconds[len(inputs.model.shape)])


def truncation_of(inputs: CircuitInputs) -> Judge:
    """The error of the circuit that these inputs make."""
    model = as_judged(inputs.model, inputs.clock).replaced(kvn={"rescale": inputs.rescale})
    return Judge(model, _allowance(inputs, ERROR_SECONDS))


def forewarn(inputs: CircuitInputs, met: bool) -> None:
    """Give the warnings of a run. Its guesses at the truncation yield to an error that is `met`."""
    messages = [*inputs.clock.warnings, *reading_warnings(inputs.model)]
    if inputs.small:
        model = on_clock(inputs.small, inputs.clock).replaced(kvn={"rescale": inputs.rescale})
        messages += forewarnings(Problem(model), "rk4" if met else "expm")
    else:
        messages += inputs.model.formula_warnings()
    for message in messages:
        warn(message, inputs.case.source)


def _needs(
    inputs: CircuitInputs, truncation: Judge, quote: Quote, error: float
) -> dict[str, Any] | None:
    """The order and the Λ that meet the error, with their price and any `time` they need."""
    found = truncation.needs(error, inputs.auto_rescale, inputs.norm)
    if found is None:
        return None
    needs: dict[str, Any] = dict(zip(("order", "rescale"), found, strict=True))
    other = on_clock(inputs.model, inputs.clock).replaced(kvn=needs)
    with suppress(KvnError):
        needs["seconds"] = quote.price(CircuitInputs(other), error).seconds
    if inputs.case.time.tau:  # the step would follow α, and so would the end time
        needs["time"] = {"dt": inputs.clock.dt, "steps": inputs.clock.steps}
    return needs


def _end_to_end(
    inputs: CircuitInputs, error: float, confidence: float | None, typical: str
) -> dict[str, Any]:
    """The price with the circuit's error."""
    kvn = inputs.case.kvn
    truncation = truncation_of(inputs)
    verdict = truncation.verdict
    quote = Quote(verdict.size, confidence, typical)
    price = quote.price(inputs, error)
    met = verdict.within(error)
    wasteful = met and kvn.rescale == "auto" and kvn.order > 1
    return price._asdict() | {
        "reads": reads(inputs.model, typical),
        "size": verdict.size,
        "order": kvn.order,
        "rescale": inputs.rescale,
        "truncation_error": verdict.value,
        "truncation_kind": verdict.kind,
        "met": met,
        "needs": _needs(inputs, truncation, quote, error) if wasteful or not met else None,
    }


def price_case(
    case: Case | Mapping[str, Any] | Path | str,
    error: float = 1e-3,
    observable: str | None = None,
    *,
    confidence: float | None = None,
) -> dict[str, Any]:
    """What `kvn resources --json` prints: the price of one number, and the circuit's error.

    The number is the case's `observable`. In its place, `observable` takes a typical "mode",
    "point" or "mean" of the first field; without either it is the mode. `confidence` is the chance
    that the estimate is within `error`. Without it, `error` is one standard error.

    >>> case = {"grid": {"points": 8}, "initial": {"u_x": "0.01*sin(2*pi*x/Lx)"}}
    >>> case |= {"time": {"dt": 1, "steps": 5}, "kvn": {"protocol": "coherent", "rescale": 20}}
    >>> price = price_case(case, error=0.01)["end_to_end"]
    >>> price["truncation_kind"], price["met"], round(price["confidence"], 2)
    ('measured', True, 0.69)
    """
    if not 1e-15 <= error <= 0.1:
        raise KvnError(f"--error must be from 1e-15 to 0.1, but is {error:g}.")
    if observable not in (None, *OBSERVABLES):
        raise KvnError(f"observable must be one of {', '.join(OBSERVABLES)}: not {observable!r}.")
    require_confidence(confidence)
    case = as_case(case)
    case = case.model_copy(update={"observable": None}) if observable else case
    with located(case.source):
        inputs = CircuitInputs(case)
        report: dict[str, Any] = {"title": case.title, "time": inputs.clock.duration}
        report |= {"error": error, "left_out": LEFT_OUT, "resources": [], "end_to_end": None}
        try:
            with doing("counting with free oracles"):
                rows = resources(inputs, error, _allowance(inputs, TABLE_SECONDS))
            report["resources"] = [row._asdict() for row in rows]
        except KvnError as refusal:
            report["no_resources"] = str(refusal)
        try:
            # Before the error is sought, see that there is a circuit.
            Quote(None).price(inputs, 0.1)
        except KvnError as refusal:
            if not report["resources"]:
                raise
            forewarn(inputs, met=False)
            return report | {"no_end_to_end": str(refusal)}
        report["end_to_end"] = _end_to_end(inputs, error, confidence, observable or "mode")
        forewarn(inputs, bool(report["end_to_end"]["met"]))
    return report
