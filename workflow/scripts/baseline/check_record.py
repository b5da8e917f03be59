"""Compare an opt-in target's fresh numbers with those that the report cites."""

from kvn_plasma.support.files import write_text
from scripts.baseline.check import read_values
from scripts.baseline.comparison import compare
from scripts.job import Job, run_script


def main(job: Job) -> None:
    # Measured times are those of one machine on one day.
    fresh, recorded = (
        {name: value for name, value in read_values(path).items() if "cpu_seconds" not in name}
        for path in (job.input.fresh, job.input.recorded)
    )
    # Cases that were added, removed or overridden say nothing about the record.
    ours, theirs = ({name.split(".")[0] for name in values} for values in (fresh, recorded))
    cases = (ours & theirs) - {"commit", *job.params.overridden}
    verdict = compare(
        job.input.recorded,
        {name: value for name, value in recorded.items() if name.split(".")[0] in cases},
        {name: float(value) for name, value in fresh.items() if name.split(".")[0] in cases},
        job.params.settings,
        f"If that is intended, copy {job.input.fresh} over it and commit the file.",
    )
    print(verdict)
    write_text(job.output.verdict, verdict + "\n")


if __name__ == "__main__":
    run_script(main, globals())
