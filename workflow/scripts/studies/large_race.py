"""The target `large_race`, and its record. A job is a size of the race, or the law of Λ."""

from kvn_plasma.errors import KvnError
from scripts.analysis.sine_box import by_expm
from scripts.job import Job, run_script
from scripts.race.heat import heat

REMEDY = "Build the target large_race, and copy its large_race.csv to config/recorded."


def recorded(job: Job, part: str) -> dict[str, float]:
    """The record's numbers of "race" or "law", if they were made with the job's settings."""
    numbers = {
        name.removeprefix(f"recorded.{part}."): value
        for name, value in job.study("recorded")["facts"].items()
        if name.startswith(f"recorded.{part}.")
    }
    for key, value in job.params.settings.items():
        if (used := numbers.get(f"settings.{key}", value)) != value:
            raise KvnError(f"the record was made with {key} = {used}, not {value}. {REMEDY}")
    return numbers


def require(numbers: dict[str, float], name: str) -> float:
    if name not in numbers:
        raise KvnError(f"the record has no {name}, which the settings ask for. {REMEDY}")
    return numbers[name]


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
