"""`kvn tune`: print the cheapest settings that meet an error, with their errors and their price."""

import json
from argparse import ArgumentParser, Namespace

from kvn_plasma.accuracy.certificate import Goal
from kvn_plasma.accuracy.error import percent
from kvn_plasma.case.advice import as_yaml
from kvn_plasma.cli.common import (
    case_arguments,
    chosen_case,
    confidence_argument,
    confidence_words,
    duration,
)
from kvn_plasma.search.rival import Classical
from kvn_plasma.search.tuned import Tuned
from kvn_plasma.search.tuning import tune
from kvn_plasma.support.progress import note

#: `Tuned.counted_error` is shown too where it is above this many times the measured error,
NOTABLE_RATIO = 1.1
#: by more than this share of the target.
NOTABLE_SHARE = 0.05


def arguments(parser: ArgumentParser) -> None:
    """Add the command's arguments to its `parser`."""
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


def _print_settings(tuned: Tuned) -> None:
    trial = tuned.trial
    time = tuned.sections["time"]
    reference = "spectral" if tuned.total else "rk4"
    end = time["dt"] * time["steps"]
    goal = f"within {tuned.target:g} (--error) of {reference} to t = {end:.4g}"
    if trial.met:
        which = "The best settings found" if tuned.untried else "The cheapest settings"
        how = ", by prediction" if trial.kind == "predicted" else ""
        print(f"{which} {goal}{how}:")
    else:
        print(f"No settings tried stay {goal}.")
        print(f"The best stay within it until t = {trial.within_until:.4g}:")
    for section in ("grid", "plasma"):
        if tuned.sections.get(section):
            print(f"  {section}: {as_yaml(tuned.sections[section])}")
    print(f"  kvn: {as_yaml(trial.kvn)}")
    if tuned.paste_time:
        print(f"  time: {as_yaml(time)}  # or the new settings would change the step")
    if tuned.keeps_points:
        print(f"The case keeps its points, as {tuned.keeps_points}.")


def _error_lines(tuned: Tuned) -> dict[str, str]:
    """Write, by their labels, the lines on the error and its parts."""
    if tuned.total:
        parts = (
            "its parts are the algorithm's {algorithm}, the grid's {grid} and the model's {model}"
        )
    else:
        parts = "the grid adds {grid} and the model {model}; against spectral it is {total}"
    percents = {part: percent(error) for part, error in tuned.errors.items()}
    lines = {
        "error": f"{percent(tuned.error)} in {tuned.errors.subject}, {tuned.trial.kind}",
        "": parts.format(**percents),
    }
    notable = NOTABLE_RATIO * tuned.error + NOTABLE_SHARE * tuned.target
    if tuned.objection:
        lines["but"] = tuned.objection
    elif tuned.trial.met and tuned.counted_error > notable:
        counted = percent(tuned.counted_error)
        lines["counted"] = f"{counted}, since parts of it cancel, or are uncertain"
    return lines


def _quantum_lines(tuned: Tuned, confidence: float | None) -> dict[str, str]:
    """Write, by their labels, the lines on the readout and the price."""
    cost = tuned.cost
    readout = tuned.trial.readout
    lines = {"readout": f"{percent(readout)} on top, for {tuned.reads}"}
    if cost.price is None:
        lines["quantum"] = f"no price, so shots decided. {cost.no_price}"
        lines["qubits"] = f"{cost.qubits}, without work qubits"
    else:
        if tuned.total:
            flags = f"--error {readout:g}"
            if confidence is not None:
                flags += f" --confidence {confidence:g}"
            lines["readout"] += f" (`kvn resources {flags}`)"
        lines["quantum"] = (
            f"{duration(cost.price.seconds)} on {cost.price.physical_qubits:,} physical qubits: "
            f"{cost.qubits} logical ones and {cost.price.toffoli:.2g} Toffolis"
        )
        lines["priced at"] = confidence_words(cost.price.confidence, confidence)
    has_observable = tuned.trial.family.model.case.observable is not None
    sampled = "the same number" if has_observable else "the largest value"
    lines["shots"] = f"{cost.shots:.2g}, to sample {sampled} instead"
    return lines


def _classical_line(rival: Classical | None) -> str:
    if rival is None:
        return "no method met the target with the work allowed. Raise --seconds."
    grid = f" on {' × '.join(map(str, rival.points))} points" if rival.points else ""
    line = (
        f"{rival.seconds:.2g} seconds on this machine: {rival.method}{grid}, with an error of "
        f"{percent(rival.error)}"
    )
    if rival.cut_short:
        line += ". With more --seconds a cheaper one may be found."
    return line


def _print_outcome(tuned: Tuned, confidence: float | None) -> None:
    lines = _error_lines(tuned) | _quantum_lines(tuned, confidence)
    if tuned.total:
        lines["classical"] = _classical_line(tuned.classical)
    for label, text in lines.items():
        print(f"{label:<10}{text}")
    if not tuned.total and tuned.errors["total"] > 2 * max(tuned.target, tuned.error):
        print("Most of the error is not the algorithm's. `kvn tune --total` mends the rest too.")
    for what in tuned.untried:
        print(f"The search was cut short. It did not try {what}")


def main(args: Namespace) -> None:
    """Tune the case that `args` name, and print the result as text or as JSON."""
    goal = Goal(args.error, total=args.total)
    tuned = tune(chosen_case(args), goal, args.seconds, args.memory, note, args.confidence)
    if args.json:
        print(json.dumps(tuned.as_mapping(), indent=2))
    else:
        _print_settings(tuned)
        _print_outcome(tuned, args.confidence)
