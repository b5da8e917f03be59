"""Writes each table of the report as CSV and LaTeX."""

from scripts.job import Job, read_json, run_script
from scripts.tables.files import write_table


def main(job: Job) -> None:
    """Write the outputs `csv/NAME` and `tex/NAME`, from the tables in the input `facts`."""
    tables = read_json(job.input.facts)["tables"]
    for name, path in job.output.csv.items():
        write_table(path, tables[name])  # and the .tex beside it


if __name__ == "__main__":
    run_script(main, globals())
