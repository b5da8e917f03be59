"""Typesets one case's report."""

from scripts.job import Job, run_script
from scripts.report.typeset import typeset


def main(job: Job) -> None:
    """Write the output `pdf`, from the inputs and the param that `typeset` lists."""
    typeset(job, {})


if __name__ == "__main__":
    run_script(main, globals())
