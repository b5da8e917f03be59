"""The target `large_race`, and its record. A job is a size of the race, or the law of Λ."""

from scripts.analysis.sine_box import by_expm
from scripts.job import Job, run_script
from scripts.race.both_sides import heat


def main(job: Job) -> None:
    part, settings = job.params.part, job.params.settings
    if part == "law":
        facts = {
            f"{dimension}d.n{points}": by_expm(dimension, points, settings["rescale"], settings)
            for dimension, points in settings["large_grids"]
        }
    else:
        facts = heat(int(part), settings, measured=True)
    facts |= {f"settings.{k}": v for k, v in settings.items() if isinstance(v, float)}
    job.write({"facts": {f"{'law' if part == 'law' else 'race'}.{k}": v for k, v in facts.items()}})


if __name__ == "__main__":
    run_script(main, globals())
