"""What do the race, and the law of Λ, give at sizes that are too slow for every build?

This is the opt-in target `large_race`. A job's `part` is one size of the race, or "law". The
studies `race` and `law` read the record of its results.
"""

from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.sine_box import by_expm
from scripts.job import Job, run_script
from scripts.race.both_sides import race_at_size


def main(job: Job) -> None:
    """Write one part's facts, with the settings by which a stale record can be told."""
    settings = job.params.settings
    facts: Facts = {}
    if job.params.part == "law":
        prefix = "law"
        for dimension, points in settings["large_grids"]:
            amplitude = by_expm(dimension, points, settings["rescale"], settings)
            facts[f"{dimension}d.n{points}"] = amplitude
    else:
        prefix = "race"
        facts |= race_at_size(int(job.params.part), settings, measured=True)

    for key, value in settings.items():
        if isinstance(value, float):
            facts[f"settings.{key}"] = value
    job.write({"facts": prefixed(prefix, facts)})


if __name__ == "__main__":
    run_script(main, globals())
