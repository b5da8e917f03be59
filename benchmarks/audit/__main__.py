"""Audit random problems. The exit status is 1 if any got a false assurance."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from benchmarks.audit.outcome import FALSE_ASSURANCE, SECONDS, summary
from benchmarks.audit.problems import draw
from benchmarks.audit.workers import audited

#: Past this a check hangs. It is twice what `tune` may take, to allow for a busy machine.
TIMEOUT = 4 * SECONDS


def _arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit", description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=0)
    add("--count", type=int, default=300, help="how many problems")
    add("--first", type=int, default=0, metavar="K", help="the number of the first")
    add("--only", type=int, nargs="+", metavar="K", help="audit these problems instead")
    add("--show", type=int, metavar="K", help="print a problem's case as JSON, and stop")
    add("--jobs", type=int, default=1, help="how many processes")
    add("--log", type=Path, metavar="FILE.jsonl", help="write each problem's record to this file")
    add("--timeout", type=float, default=TIMEOUT, metavar="SECONDS", help="for each check")
    arguments = parser.parse_args()
    if min(arguments.seed, arguments.first, arguments.show or 0, *arguments.only or []) < 0:
        parser.error("a seed and a problem's number must be 0 or more")
    if min(arguments.count, arguments.jobs, arguments.timeout) <= 0:
        parser.error("--count, --jobs and --timeout must be above 0")
    return arguments


def main() -> int:
    """Print a line for each problem with a finding, and then the counts."""
    arguments = _arguments()
    if arguments.show is not None:
        print(json.dumps(draw(arguments.seed, arguments.show).case, indent=2))
        return 0
    if arguments.log:
        arguments.log.write_text("")
    indices = arguments.only or range(arguments.first, arguments.first + arguments.count)
    outcomes = []
    for outcome in audited(arguments.seed, indices, arguments.jobs, arguments.timeout):
        outcomes.append(outcome)
        if outcome.findings:
            print(outcome.line(), flush=True)
        if arguments.log:
            with arguments.log.open("a") as log:
                print(json.dumps(asdict(outcome), default=float), file=log)
    print("", *summary(outcomes), sep="\n")
    return 1 if any(outcome.has(FALSE_ASSURANCE) for outcome in outcomes) else 0


if __name__ == "__main__":
    raise SystemExit(main())
