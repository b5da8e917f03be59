"""How fast do the showcase's shear flows grow, and how far do they roll up, by KvN and by rk4?

This is part of the opt-in target `showcase`. Its settings give each case's fitting window.
"""

from scripts.analysis.shear_measures import growth_rate, roll_up
from scripts.job import Job, run_script
from scripts.tables.files import write_table


def main(job: Job) -> None:
    """Write a table with a row for each case, run and method."""
    rows = []
    for case, window in job.params.settings.items():
        for name, run in job.runs(case).items():
            for method, trajectory in run.items():
                last_step = int(trajectory["step"][-1])
                row = {
                    "case": case,
                    "run": name,
                    "method": method,
                    "growth_rate": growth_rate(trajectory, window),
                    "final_roll_up": roll_up(trajectory, last_step),
                }
                rows.append(row)
    write_table(job.output.csv["showcase_growth"], rows)


if __name__ == "__main__":
    run_script(main, globals())
