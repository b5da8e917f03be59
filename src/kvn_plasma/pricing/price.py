"""A case's price with its error, and the checks that it shares with an export."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from kvn_plasma.accuracy.observable import label, reading_of, reading_warnings
from kvn_plasma.accuracy.runs import on_clock
from kvn_plasma.accuracy.truncation import Truncation
from kvn_plasma.case.model import Case
from kvn_plasma.errors import KvnError, located, warn
from kvn_plasma.models import Model
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd, end_to_end
from kvn_plasma.pricing.resources import resources
from kvn_plasma.qsvt.reading import OBSERVABLES
from kvn_plasma.routes.problem import Problem
from kvn_plasma.simulate import as_case, forewarnings

LEFT_OUT = "state preparation, the oracles' own gates, work qubits and the shots of a readout"


def forewarn(inputs: CircuitInputs, met: bool) -> None:
    """Give the warnings of a run. Its guesses at the truncation yield to an error that is `met`."""
    if inputs.small:
        model = on_clock(inputs.small, inputs.clock).replaced(kvn={"rescale": inputs.rescale})
        messages = forewarnings(Problem(model), "rk4" if met else "expm")
    else:
        messages = inputs.model.formula_warnings()
    for message in messages:
        warn(message, inputs.case.source)


def reads(model: Model, observable: str = "mode") -> str:
    """The number that is priced."""
    if wanted := model.case.observable:
        return label(wanted)
    typical = {
        "point": "{} at the first point",
        "mode": "a typical mode, the longest cosine along x in {} (`observable` names another)",
        "mean": "the mean of {}",
    }
    return (typical[observable] if model.shape else "{}").format(model.fields[0])


def priced(
    inputs: CircuitInputs, error: float, size: float | None, observable: str = "mode"
) -> EndToEnd:
    """To a share of the `size` of the case's observable, or else of the RMS initial field."""
    if inputs.case.observable is None:
        return end_to_end(inputs, observable, error)
    reading = reading_of(inputs.model)
    rms = abs(reading.factor) * inputs.norm / inputs.model.cells**0.5
    return end_to_end(inputs, reading, error * (size or rms))


def _with_error(inputs: CircuitInputs, error: float, observable: str) -> dict[str, Any]:
    case, truncation = inputs.case, Truncation(inputs)
    found, kind, size = truncation.verdict
    met = found <= error if found is not None else False if kind == "diverged" else None
    report = {"reads": reads(inputs.model, observable), "size": size, "order": case.kvn.order}
    report |= {"rescale": inputs.rescale, "truncation_error": found, "truncation_kind": kind}
    needs = None
    if met is False or (met and case.kvn.rescale == "auto" and case.kvn.order > 1):
        needs = truncation.needs(error)
    if needs:
        other = CircuitInputs(on_clock(inputs.model, inputs.clock).case.replaced(kvn=needs))
        with suppress(KvnError):
            needs |= {"seconds": priced(other, error, size, observable).seconds}
    return report | {"met": met, "needs": needs}


def price_case(
    case: Case | Mapping[str, Any] | Path | str, error: float = 1e-3, observable: str | None = None
) -> dict[str, Any]:
    """What `kvn resources --json` prints: the price of one number, and the circuit's error.

    The number is the case's `observable`. In its place, `observable` takes a typical "mode",
    "point" or "mean" of the first field; without either it is the mode.

    >>> case = {"grid": {"points": 8}, "initial": {"u_x": "0.01*sin(2*pi*x/Lx)"}}
    >>> case |= {"time": {"dt": 1, "steps": 5}, "kvn": {"protocol": "coherent", "rescale": 20}}
    >>> price = price_case(case, error=0.01)["end_to_end"]
    >>> price["truncation_kind"], price["met"]
    ('measured', True)
    """
    if not 1e-15 <= error <= 0.1:
        raise KvnError(f"--error must be from 1e-15 to 0.1, but is {error:g}.")
    if observable not in (None, *OBSERVABLES):
        raise KvnError(f"observable must be one of {', '.join(OBSERVABLES)}: not {observable!r}.")
    case = as_case(case)
    case = case.model_copy(update={"observable": None}) if observable else case
    with located(case.source):
        inputs = CircuitInputs(case)
        report: dict[str, Any] = {"title": case.title, "time": inputs.clock.duration}
        report |= {"error": error, "left_out": LEFT_OUT, "resources": [], "end_to_end": None}
        try:
            report["resources"] = [row._asdict() for row in resources(inputs, error)]
        except KvnError as refusal:
            report["no_resources"] = str(refusal)
        try:
            end_to_end(inputs, error=0.1)  # before the error is sought, see that there is a circuit
        except KvnError as refusal:
            if not report["resources"]:
                raise
            forewarn(inputs, met=False)
            return report | {"no_end_to_end": str(refusal)}
        judged = _with_error(inputs, error, observable or "mode")
        forewarn(inputs, bool(judged["met"]))
        for message in reading_warnings(inputs.model):
            warn(message, case.source)
        price = priced(inputs, error, judged["size"], observable or "mode")
    return report | {"end_to_end": price._asdict() | judged}
