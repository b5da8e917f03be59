"""`kvn resources`."""

import json
from argparse import ArgumentParser, Namespace
from decimal import Decimal
from typing import Any

from kvn_plasma.cli.common import case_arguments, chosen_case, duration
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


def _remedy(price: dict[str, Any]) -> str:
    if not (needs := price["needs"]):
        return "No Λ was found to mend that at an order up to 3: see what `kvn tune` finds."
    order = f"kvn.order: {needs['order']} and " * (needs["order"] != price["order"])
    cost = f", and then takes {duration(needs['seconds'])}" if "seconds" in needs else ""
    return f"It needs {'only ' * price['met']}{order}kvn.rescale: {needs['rescale']:g}{cost}."


def _print_price(report: dict[str, Any]) -> None:
    price, target = report["end_to_end"], f"{report['error']:g}"
    found, kind = price["truncation_error"], price["truncation_kind"]
    truncation = kind if found is None else f"{found:.2g}, {kind}"
    if price["met"] is False:
        why = "it diverges" if found is None else f"its {kind} error is {found:.2g}"
        print(
            f"This circuit gives a wrong answer: {why}, and --error is {target}. {_remedy(price)}"
        )
    print(
        f"{report['title']}: {duration(price['seconds'])} on {price['physical_qubits']:.3g} "
        f"physical qubits, at m = {price['order']} and Λ = {price['rescale']:g}"
    )
    named = price["size"] is not None
    each = ", and every variable at each re-encoding" * (price["protocol"] == "reencode")
    lines = {
        "reads": f"{price['reads']}, at t = {report['time']:.6g}{each}",
        "readout error": f"{target} (--error) of "
        + (f"its largest size, {price['size']:.3g}" if named else "the RMS initial field"),
        "truncation": truncation
        + f": {'its' if named else 'the worst field'} error against rk4 on this grid, on top"
        * (found is not None),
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
        print(f"`rescale: auto` favours accuracy. {_remedy(price)}")


def main(args: Namespace) -> None:
    report = price_case(chosen_case(args), args.error, args.observable)
    if args.json:
        print(json.dumps(report, indent=2))
        return
    if report["end_to_end"]:
        _print_price(report)
    else:
        print(f"{report['title']}, to t = {report['time']:.6g} with --error {args.error:g}.")
        print(f"No price from end to end. {report['no_end_to_end']}")
    _print_oracles(report)
