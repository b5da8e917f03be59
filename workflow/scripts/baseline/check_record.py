"""Compares an opt-in target's fresh numbers with those that the report cites."""

from pathlib import Path

from kvn_plasma.support.files import write_text
from scripts.baseline.check import read_values
from scripts.baseline.comparison import require_match
from scripts.job import Job, run_script


def _without_times(path: Path) -> dict[str, str]:
    """Read a record without its measured times, which are those of one machine on one day."""
    return {name: text for name, text in read_values(path).items() if "cpu_seconds" not in name}


def _case_in(name: str) -> str:
    """Return the first part of a value's `name`: its case, or else "race", "law" or "commit"."""
    return name.split(".")[0]


def main(job: Job) -> None:
    """Compare the inputs `fresh` and `recorded`, and write the output `verdict` if they match.

    The param `settings` is the config's `check`, and `overridden` lists the cases that the config
    has changed.
    """
    fresh = _without_times(job.input.fresh)
    recorded = _without_times(job.input.recorded)
    # Cases that were added, removed or overridden say nothing about the record.
    cases = {_case_in(name) for name in fresh} & {_case_in(name) for name in recorded}
    cases -= {"commit", *job.params.overridden}
    recorded_texts = {name: text for name, text in recorded.items() if _case_in(name) in cases}
    fresh_numbers = {name: float(text) for name, text in fresh.items() if _case_in(name) in cases}

    remedy = f"If that is intended, copy {job.input.fresh} over it and commit the file."
    verdict = require_match(
        job.input.recorded, recorded_texts, fresh_numbers, job.params.settings, remedy
    )
    print(verdict)
    write_text(job.output.verdict, verdict + "\n")


if __name__ == "__main__":
    run_script(main, globals())
