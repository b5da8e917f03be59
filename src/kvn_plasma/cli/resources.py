"""`kvn resources`."""

import json
from argparse import ArgumentParser, Namespace
from decimal import Decimal
from typing import Any

from kvn_plasma.accuracy.fields import ACCURATE
from kvn_plasma.case.advice import as_yaml
from kvn_plasma.cli.common import (
    case_arguments,
    chosen_case,
    confidence_argument,
    confidence_words,
    duration,
)
from kvn_plasma.pricing.price import price_case
from kvn_plasma.qsvt.reading import OBSERVABLES


def arguments(parser: ArgumentParser) -> None:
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
    return f"{number:,}" if number < 10**15 else f"{Decimal(number):.3g}"


def _print_oracles(report: dict[str, Any]) -> None:
    if not report["resources"]:
        print(f"\nNo count with free oracles. {report['no_resources']}")
        return
    print("\nWith free oracles, as the paper counts one amplified coherent evolution:")
    layout = "{:<14} {:>6} {:>12} {:>14} {:>16} {:>20}  {}"
    print(layout.format("normalization", "qubits", "alpha", "R", "queries", "two-qubit gates", ""))
    for name, qubits, alpha, *counts, kind in map(dict.values, report["resources"]):
        print(layout.format(name, qubits, f"{alpha:.6g}", *map(_count, counts), kind))
    print(f"Left out: {report['left_out']}.")


def _remedy(price: dict[str, Any], opening: str = "It needs") -> str:
    needs = price["needs"]
    if not needs:
        return "No Λ was found to mend that at an order up to 3: see what `kvn tune` finds."
    keys = [f"kvn.rescale: {needs['rescale']:g}"]
    if needs["order"] != price["order"]:
        keys.insert(0, f"kvn.order: {needs['order']}")
    if "time" in needs:
        keys.append(f"time: {as_yaml(needs['time'])}")
    cost = f", and then takes {duration(needs['seconds'])}" if "seconds" in needs else ""
    return f"{opening} {' and '.join(keys)}{cost}."


def _objection(price: dict[str, Any], target: float) -> str:
    """What stands against the circuit's answer, if anything does."""
    found, kind = price["truncation_error"], price["truncation_kind"]
    if price["met"]:
        return ""
    if price["met"] is None:
        doubt = "This circuit's answer may miss --error, as its own error is not known well."
        if not price["needs"]:
            return doubt
        return f"{doubt} {_remedy(price, 'To be sure of it, it needs')}"
    if found is not None and found <= ACCURATE:
        return (
            f"This circuit's {kind} error of {found:.2g} comes on top of the readout's {target:g}, "
            f"which makes {found + target:.2g}. "
            + _remedy(price, "To be within --error too, it needs")
        )
    why = "it diverges" if kind == "diverged" else "its error is too large"
    if found is not None:
        why = f"its {kind} error is {found:.2g}"
    return f"This circuit gives a wrong answer: {why}, and --error is {target:g}. {_remedy(price)}"


def _print_price(report: dict[str, Any], confidence: float | None) -> None:
    price, target = report["end_to_end"], f"{report['error']:g}"
    found, kind = price["truncation_error"], price["truncation_kind"]
    named = price["size"] is not None
    truncation = kind
    if found is not None:
        whose = "its" if named else "the worst field"
        truncation = f"{found:.2g}, {kind}: {whose} error against rk4 on this grid, on top"
    objection = _objection(price, report["error"])
    if objection:
        print(objection)
    print(
        f"{report['title']}: {duration(price['seconds'])} on {price['physical_qubits']:.3g} "
        f"physical qubits, at m = {price['order']} and Λ = {price['rescale']:g}"
    )
    each = ", and every variable at each re-encoding" if price["protocol"] == "reencode" else ""
    lines = {
        "reads": f"{price['reads']}, at t = {report['time']:.6g}{each}",
        "readout error": f"{target} (--error) of "
        + (f"its largest size, {price['size']:.3g}" if named else "the RMS initial field"),
        "priced at": confidence_words(price["confidence"], confidence),
        "truncation": truncation,
        "queries": f"{_count(price['queries'])} a repetition, each of "
        f"{price['toffoli_per_query']:,} Toffolis (alpha = {price['alpha']:.6g})",
        "repetitions": f"{price['repetitions']:.3g}, for amplitude estimation",
        **{
            stage: "{toffoli:.3g} Toffolis, {t:.3g} T".format(**counts)
            for stage, counts in price["stages"].items()
        },
        "in all": f"{price['toffoli']:.3g} Toffolis, {price['t']:.3g} T with theirs and the "
        f"rotations' ({price['kind']})",
        "logical qubits": f"{price['logical_qubits']:,}",
        "surface code": f"{price['physical_qubits']:.3g} physical qubits at distance "
        f"{price['code_distance']}, for {duration(price['seconds'])}",
    }
    lines["preparation"] += f" ({price['preparation']})"
    for key, value in lines.items():
        print(f"  {key:<15} {value}")
    print(
        "Logical qubits include work qubits, physical ones encode them against errors, and those "
        "below hold only the state and the ancillas."
    )
    if price["met"] and price["needs"]:
        print(f"`rescale: auto` favours accuracy. {_remedy(price, 'It needs only')}")


def main(args: Namespace) -> None:
    report = price_case(chosen_case(args), args.error, args.observable, confidence=args.confidence)
    if args.json:
        print(json.dumps(report, indent=2))
        return
    if report["end_to_end"]:
        _print_price(report, args.confidence)
    else:
        print(f"{report['title']}, to t = {report['time']:.6g} with --error {args.error:g}.")
        print(f"No price from end to end. {report['no_end_to_end']}")
    _print_oracles(report)
