"""The work of `kvn resources`: a case's price, and the error of the circuit that is priced.

`kvn export` also calls `judge_of` and `forewarn`, to warn of a circuit whose result is wrong.
"""

from contextlib import suppress
from typing import Any

from kvn_plasma.accuracy.observable import reading_warnings
from kvn_plasma.accuracy.runs import as_judged, on_clock
from kvn_plasma.accuracy.verdict import Judge
from kvn_plasma.errors import KvnError, located, warn
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.confidence import require_confidence
from kvn_plasma.pricing.free_oracles import Resources, resources
from kvn_plasma.pricing.quote import Quote, reads
from kvn_plasma.pricing.report import JudgedPrice, Needs, PriceReport
from kvn_plasma.qsvt.reading import OBSERVABLES
from kvn_plasma.routes.problem import Problem
from kvn_plasma.simulate import CaseLike, as_case, forewarnings
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance

#: The range of `--error`. The least is the rounding of a float.
LEAST_ERROR = 1e-15
LARGEST_ERROR = 0.1
#: The seconds of work that judging a circuit's error may take, by the number of the grid's axes.
#: Up to 1D the command should not keep its user waiting. In 2D and 3D, even a prediction on a
#: small grid takes more work.
JUDGING_SECONDS = {0: 2.0, 1: 2.0, 2: 8.0, 3: 16.0}
#: The same for the counts with free oracles. Beyond it, bounds stand in for the norms of H.
ORACLES_SECONDS = {0: 2.0, 1: 0.5, 2: 8.0, 3: 8.0}


def judge_of(inputs: CircuitInputs) -> Judge:
    """Make the judge of the error of the circuit that these `inputs` make.

    `as_judged` pins the time step, as `on_clock` does. It also gives a coherent run a standard
    count of steps, so that the verdict does not depend on how often the case saves.
    """
    model = as_judged(inputs.model, inputs.clock).replaced(kvn={"rescale": inputs.rescale})
    return Judge(model, Allowance(JUDGING_SECONDS[len(model.shape)]))


def forewarn(inputs: CircuitInputs, met: bool) -> None:
    """Give the warnings that a run of the case would give before it starts.

    Args:
        inputs: The circuit's inputs.
        met: Whether the algorithm's error is known to be small. The warnings that rest on rough
            estimates of that error are then left out.
    """
    messages = [*inputs.clock.warnings, *reading_warnings(inputs.model)]
    if inputs.small_model:
        model = on_clock(inputs.small_model, inputs.clock).replaced(kvn={"rescale": inputs.rescale})
        method = "rk4" if met else "expm"  # only a KvN method is warned of its encoding
        messages += forewarnings(Problem(model), method)
    else:
        messages += inputs.model.formula_warnings()
    for message in messages:
        warn(message, inputs.case.source)


def _needs(inputs: CircuitInputs, judge: Judge, quote: Quote, error: float) -> Needs | None:
    """Find the order and the Λ that meet the error, and price them."""
    adequate = judge.needs(error, inputs.auto_rescale, inputs.norm)
    if adequate is None:
        return None
    model = on_clock(inputs.model, inputs.clock).replaced(kvn=adequate._asdict())
    seconds = None
    with suppress(KvnError):
        seconds = quote.price(CircuitInputs(model), error).seconds
    time = None
    # The step is τ/α, so a new order or Λ would move the end time. The advice pins dt and steps.
    if inputs.case.time.tau:
        time = {"dt": inputs.clock.dt, "steps": inputs.clock.steps}
    return Needs(adequate.order, adequate.rescale, seconds, time)


def _judged_price(
    inputs: CircuitInputs, error: float, confidence: float | None, typical: str
) -> JudgedPrice:
    """Price the circuit, find its error, and seek better settings where there may be some.

    `typical` is the "mode", "point" or "mean" that is read if the case names no observable.
    """
    kvn = inputs.case.kvn
    judge = judge_of(inputs)
    verdict = judge.verdict
    quote = Quote(verdict.size, confidence, typical)
    price = quote.price(inputs, error)
    met = verdict.within(error)
    # `auto` takes a Λ far above what the error needs, so a cheaper Λ is sought even if it is met.
    may_be_wasteful = kvn.rescale == "auto" and kvn.order > 1
    return JudgedPrice(
        price=price,
        reads=reads(inputs.model, typical),
        order=kvn.order,
        rescale=inputs.rescale,
        verdict=verdict,
        met=met,
        needs=_needs(inputs, judge, quote, error) if may_be_wasteful or not met else None,
    )


def _with_free_oracles(inputs: CircuitInputs, error: float) -> tuple[list[Resources], str]:
    """Give the counts with free oracles, or else none and the reason."""
    allowance = Allowance(ORACLES_SECONDS[len(inputs.model.shape)])
    try:
        with doing("counting with free oracles"):
            return resources(inputs, error, allowance), ""
    except KvnError as refusal:
        return [], str(refusal)


def _why_no_circuit(inputs: CircuitInputs) -> str:
    """Say why the case has no circuit of elementary gates, or "" if it has one."""
    try:
        # Only a refusal matters here, so the observable's size, which is slow to find, is left out.
        Quote(size=None).price(inputs, LARGEST_ERROR)
    except KvnError as refusal:
        return str(refusal)
    return ""


def price_report(
    case: CaseLike, error: float, observable: str | None = None, confidence: float | None = None
) -> PriceReport:
    """Do the work of `price_case`, which documents the arguments, and give it as typed objects."""
    if not LEAST_ERROR <= error <= LARGEST_ERROR:
        raise KvnError(f"--error must be from {LEAST_ERROR} to {LARGEST_ERROR}, but is {error:g}.")
    if observable not in (None, *OBSERVABLES):
        raise KvnError(f"observable must be one of {', '.join(OBSERVABLES)}: not {observable!r}.")
    require_confidence(confidence)
    case = as_case(case)
    if observable:  # a typical number, such as "mean", is read in place of the case's own
        case = case.model_copy(update={"observable": None})
    with located(case.source):
        inputs = CircuitInputs(case)
        time = inputs.clock.duration
        counts, no_counts = _with_free_oracles(inputs, error)
        # The error is slow to find, so it is sought only for a circuit that exists.
        no_circuit = _why_no_circuit(inputs)
        if no_circuit and not counts:
            raise KvnError(no_circuit)
        judged = None
        if not no_circuit:
            judged = _judged_price(inputs, error, confidence, observable or "mode")
        forewarn(inputs, met=bool(judged and judged.met))
    return PriceReport(case.title, time, error, counts, no_counts, judged, no_circuit)


def price_case(
    case: CaseLike,
    error: float = 1e-3,
    observable: str | None = None,
    *,
    confidence: float | None = None,
) -> dict[str, Any]:
    """Price one number on a quantum computer, and find the error of that circuit.

    Args:
        case: The path of a case file, a mapping with the same keys, or a loaded case.
        error: The readout's error, from 1e-15 to 0.1. It is a share of the largest size of the
            case's `observable`, or without one of the RMS initial field. The algorithm's error
            comes on top, and is held to the same number.
        observable: A typical "mode", "point" or "mean" of the first field, to be read in place of
            the case's `observable`. Without either, the mode is read.
        confidence: The chance that the estimate is within `error`. Without it, `error` is one
            standard error. For a real number the chance is then 0.69: 0.70 for phase estimation,
            whose errors are not normal, times 0.99 that the machine does not fail.

    Returns:
        What `kvn resources --json` prints. `end_to_end` has the price, with `toffoli`,
        `logical_qubits`, `physical_qubits` and `seconds`; the algorithm's error, as
        `truncation_error`; whether that is `met`; and the order and Λ that it `needs`, if it is not
        met or if `rescale: auto` may be wasteful. `end_to_end` is None if the case has no circuit,
        and `no_end_to_end` then says why. `resources` has the paper's counts, with free oracles.
        docs/quantum.md lists all keys.

    Raises:
        KvnError: If an argument is bad, the observable stays 0, or there is no count of any kind.

    >>> case = {"grid": {"points": 8}, "initial": {"u_x": "0.01*sin(2*pi*x/Lx)"}}
    >>> case |= {"time": {"dt": 1, "steps": 5}, "kvn": {"protocol": "coherent", "rescale": 20}}
    >>> price = price_case(case, error=0.01)["end_to_end"]
    >>> price["truncation_kind"], price["met"], round(price["confidence"], 2)
    ('measured', True, 0.69)
    """
    return price_report(case, error, observable, confidence).as_mapping()
