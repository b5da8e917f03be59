"""Growth and roll-up in the showcase's shear flows, by KvN and by rk4."""

from scripts.analysis.shear_measures import growth_rate, roll_up
from scripts.job import Job, run_script
from scripts.tables.files import write_table


def main(job: Job) -> None:
    rows = [
        {
            "case": case,
            "run": name,
            "method": method,
            "growth_rate": growth_rate(trajectory, window),
            "final_roll_up": roll_up(trajectory, int(trajectory["step"][-1])),
        }
        for case, window in job.params.settings.items()
        for name, trajectories in job.runs(case).items()
        for method, trajectory in trajectories.items()
    ]
    write_table(job.output.csv["showcase_growth"], rows)


if __name__ == "__main__":
    run_script(main, globals())
