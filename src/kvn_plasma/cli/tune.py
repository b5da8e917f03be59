"""`kvn tune`."""

import json
from argparse import ArgumentParser, Namespace
from math import nan
from typing import Any

from kvn_plasma.accuracy.error import percent
from kvn_plasma.case.advice import as_yaml
from kvn_plasma.case.model import Case
from kvn_plasma.cli.common import (
    case_arguments,
    chosen_case,
    confidence_argument,
    confidence_words,
    duration,
)
from kvn_plasma.search.tuning import tune_case
from kvn_plasma.support.progress import note

#: The error that is counted is shown where it is this many times the measured one.
NOTABLE = 1.1


def arguments(parser: ArgumentParser) -> None:
    case_arguments(parser)
    parser.add_argument("--error", type=float, default=0.01, help="the target (default: 0.01)")
    parser.add_argument(
        "--total",
        action="store_true",
        help="meet it against the true solution: choose the grid and the model too, and time the "
        "cheapest classical method",
    )
    confidence_argument(parser)
    parser.add_argument(
        "--seconds", type=float, default=60, help="allowance of counted work (default: 60)"
    )
    parser.add_argument("--memory", type=float, default=4, help="allowance in GB (default: 4)")
    parser.add_argument("--json", action="store_true", help="print JSON")


def _print_settings(found: dict[str, Any], total: bool) -> None:
    time = found["time"]
    goal = f"within {found['target']:g} (--error) of {'spectral' if total else 'rk4'}"
    goal += f" to t = {time['dt'] * time['steps']:.4g}"
    if not found["met"]:
        print(f"No settings tried stay {goal}.")
        print(f"The best stay within it until t = {found['within_until']:.4g}:")
    else:
        which = "The best settings found" if found["untried"] else "The cheapest settings"
        how = ", by prediction" if found["kind"] == "predicted" else ""
        print(f"{which} {goal}{how}:")
    for section in ("grid", "plasma", "kvn"):
        if found.get(section):
            print(f"  {section}: {as_yaml(found[section])}")
    if found["paste_time"]:
        print(f"  time: {as_yaml(time)}  # or the new settings would change the step")
    if found["keeps_points"]:
        print(f"The case keeps its points, as {found['keeps_points']}.")


def _print_outcome(found: dict[str, Any], case: Case, args: Namespace) -> None:
    total = args.total
    errors = {part: percent(nan if e is None else e) for part, e in found["errors"].items()}
    subject = found["reads"] if case.observable else "the worst field"
    parts = "the grid adds {grid} and the model {model}; against spectral it is {total}"
    if total:
        parts = (
            "its parts are the algorithm's {algorithm}, the grid's {grid} and the model's {model}"
        )
    lines = {
        "error": f"{percent(found['error'])} in {subject}, {found['kind']}",
        "": parts.format(**errors),
    }
    if found["objection"]:
        lines["but"] = found["objection"]
    elif found["met"] and found["counted_error"] > NOTABLE * found["error"] + found["target"] / 20:
        lines["counted"] = (
            f"{percent(found['counted_error'])}, since parts of it cancel, or are uncertain"
        )
    lines["readout"] = f"{errors['readout']} on top, for {found['reads']}"
    if whole := found["end_to_end"]:
        if total:
            flags = f"--error {found['errors']['readout']:g}"
            if args.confidence is not None:
                flags += f" --confidence {args.confidence:g}"
            lines["readout"] += f" (`kvn resources {flags}`)"
        lines["quantum"] = (
            f"{duration(whole['seconds'])} on {whole['physical_qubits']:,} physical qubits: "
            f"{found['qubits']} logical ones and {whole['toffoli']:.2g} Toffolis"
        )
        lines["priced at"] = confidence_words(whole["confidence"], args.confidence)
    else:
        lines["quantum"] = f"no price, so shots decided. {found['no_end_to_end']}"
        lines["qubits"] = f"{found['qubits']}, without work qubits"
    sampled = "the same number" if case.observable else "the largest value"
    lines["shots"] = f"{found['shots']:.2g}, to sample {sampled} instead"
    if best := found.get("classical"):
        grid = f" on {' × '.join(map(str, best['points']))} points" if best["points"] else ""
        lines["classical"] = (
            f"{best['seconds']:.2g} seconds on this machine: {best['method']}{grid}, with an error "
            f"of {percent(best['error'])}"
        )
        if best["cut_short"]:
            lines["classical"] += ". With more --seconds a cheaper one may be found."
    elif total:
        lines["classical"] = "no method met the target with the work allowed. Raise --seconds."
    for key, line in lines.items():
        print(f"{key:<10}{line}")
    if not total and (found["errors"]["total"] or 0) > 2 * max(found["target"], found["error"]):
        print("Most of the error is not the algorithm's. `kvn tune --total` mends the rest too.")
    for what in found["untried"]:
        print(f"The search was cut short. It did not try {what}")


def main(args: Namespace) -> None:
    case = chosen_case(args)
    flags = {name: getattr(args, name) for name in ("total", "seconds", "memory", "confidence")}
    found = tune_case(case, args.error, progress=note, **flags)
    if args.json:
        print(json.dumps(found, indent=2))
    else:
        _print_settings(found, args.total)
        _print_outcome(found, case, args)
