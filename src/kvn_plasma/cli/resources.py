"""`kvn resources`: print a case's price on a quantum computer, and the error of that circuit."""

import json
from argparse import ArgumentParser, Namespace
from decimal import Decimal

from kvn_plasma.accuracy.fields import ACCURATE
from kvn_plasma.case.advice import as_yaml
from kvn_plasma.cli.common import (
    case_arguments,
    chosen_case,
    confidence_argument,
    confidence_words,
    duration,
)
from kvn_plasma.pricing.end_to_end import EndToEnd
from kvn_plasma.pricing.price import price_report
from kvn_plasma.pricing.report import LEFT_OUT, JudgedPrice, PriceReport
from kvn_plasma.qsvt.reading import OBSERVABLES

#: A count of gates from this on is written with an exponent.
LONGEST_GATE_COUNT = 10**15


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its `parser`."""
    case_arguments(parser)
    parser.add_argument("--error", type=float, default=1e-3, help="the target (default: 1e-3)")
    parser.add_argument(
        "--observable",
        choices=OBSERVABLES,
        help="read a typical number, not the case's observable (default without one: mode)",
    )
    confidence_argument(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def _count(number: int) -> str:
    return f"{number:,}" if number < LONGEST_GATE_COUNT else f"{Decimal(number):.3g}"


def _print_free_oracles(report: PriceReport) -> None:
    if not report.resources:
        print(f"\nNo count with free oracles. {report.no_resources}")
        return
    print("\nWith free oracles, as the paper counts one amplified coherent evolution:")
    layout = "{:<14} {:>6} {:>12} {:>14} {:>16} {:>20}  {}"
    print(layout.format("normalization", "qubits", "alpha", "R", "queries", "two-qubit gates", ""))
    for row in report.resources:
        counts = map(_count, (row.truncation, row.queries, row.two_qubit_gates))
        print(layout.format(row.normalization, row.qubits, f"{row.alpha:.6g}", *counts, row.kind))
    print(f"Left out: {LEFT_OUT}.")


def _remedy(judged: JudgedPrice, opening: str) -> str:
    """Name the settings that the circuit needs, in a sentence that has this `opening`."""
    needs = judged.needs
    if needs is None:
        return "No Λ was found to mend that at an order up to 3: see what `kvn tune` finds."
    keys = []
    if needs.order != judged.order:
        keys.append(f"kvn.order: {needs.order}")
    keys.append(f"kvn.rescale: {needs.rescale:g}")
    if needs.time:
        keys.append(f"time: {as_yaml(needs.time)}")
    cost = "" if needs.seconds is None else f", and then takes {duration(needs.seconds)}"
    return f"{opening} {' and '.join(keys)}{cost}."


def _objection(judged: JudgedPrice, target: float) -> str:
    """Say what stands against the answer of a circuit that has not met its `target`."""
    error = judged.verdict.value
    kind = judged.verdict.kind
    if judged.met is None:
        doubt = "This circuit's answer may miss --error, as its own error is not known well."
        if judged.needs is None:
            return doubt
        return f"{doubt} {_remedy(judged, 'To be sure of it, it needs')}"
    if error is not None and error <= ACCURATE:
        remedy = _remedy(judged, "To be within --error too, it needs")
        return (
            f"This circuit's {kind} error of {error:.2g} comes on top of the readout's {target:g}, "
            f"which makes {error + target:.2g}. {remedy}"
        )
    if error is not None:
        why = f"its {kind} error is {error:.2g}"
    elif kind == "diverged":
        why = "it diverges"
    else:
        why = "its error is too large"
    remedy = _remedy(judged, "It needs")
    return f"This circuit gives a wrong answer: {why}, and --error is {target:g}. {remedy}"


def _error_lines(
    report: PriceReport, judged: JudgedPrice, confidence: float | None
) -> dict[str, str]:
    """Write, by their labels, the lines on what is read and how well."""
    verdict = judged.verdict
    reads = f"{judged.reads}, at t = {report.time:.6g}"
    if judged.price.protocol == "reencode":
        reads += ", and every variable at each re-encoding"
    if verdict.size is None:
        scale = "the RMS initial field"
        whose = "the worst field"
    else:
        scale = f"its largest size, {verdict.size:.3g}"
        whose = "its"
    algorithm = verdict.kind
    if verdict.value is not None:
        algorithm = (
            f"{verdict.value:.2g}, {verdict.kind}: {whose} error against rk4 on this grid, on top"
        )
    return {
        "reads": reads,
        "readout error": f"{report.error:g} (--error) of {scale}",
        "priced at": confidence_words(judged.price.confidence, confidence),
        "algorithm error": algorithm,
    }


def _gate_lines(price: EndToEnd) -> dict[str, str]:
    """Write, by their labels, the lines on the gates and the machine."""
    lines = {}
    lines["queries"] = (
        f"{_count(price.queries)} a repetition, each of {price.toffoli_per_query:,} Toffolis "
        f"(alpha = {price.alpha:.6g})"
    )
    lines["repetitions"] = f"{price.repetitions:.3g}, for amplitude estimation"
    for stage, counts in price.stages.items():
        lines[stage] = f"{counts['toffoli']:.3g} Toffolis, {counts['t']:.3g} T"
    lines["preparation"] += f" ({price.preparation})"
    lines["in all"] = (
        f"{price.toffoli:.3g} Toffolis, {price.t:.3g} T with theirs and the rotations' "
        f"({price.kind})"
    )
    lines["logical qubits"] = f"{price.logical_qubits:,}"
    lines["surface code"] = (
        f"{price.physical_qubits:.3g} physical qubits at distance {price.code_distance}, for "
        f"{duration(price.seconds)}"
    )
    return lines


def _print_price(report: PriceReport, judged: JudgedPrice, confidence: float | None) -> None:
    price = judged.price
    if not judged.met:
        print(_objection(judged, report.error))
    print(
        f"{report.title}: {duration(price.seconds)} on {price.physical_qubits:.3g} physical "
        f"qubits, at m = {judged.order} and Λ = {judged.rescale:g}"
    )
    lines = _error_lines(report, judged, confidence) | _gate_lines(price)
    for label, text in lines.items():
        print(f"  {label:<15} {text}")
    print(
        "Logical qubits include work qubits, physical ones encode them against errors, and those "
        "below hold only the state and the ancillas."
    )
    if judged.met and judged.needs:
        print(f"`rescale: auto` favours accuracy. {_remedy(judged, 'It needs only')}")


def main(args: Namespace) -> None:
    """Price the case that `args` name, and print the result as text or as JSON."""
    report = price_report(chosen_case(args), args.error, args.observable, args.confidence)
    if args.json:
        print(json.dumps(report.as_mapping(), indent=2))
        return
    if report.end_to_end:
        _print_price(report, report.end_to_end, args.confidence)
    else:
        print(f"{report.title}, to t = {report.time:.6g} with --error {args.error:g}.")
        print(f"No price from end to end. {report.no_end_to_end}")
    _print_free_oracles(report)
