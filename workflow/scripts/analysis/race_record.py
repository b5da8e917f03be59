"""Read the recorded results of the target `large_race`."""

from kvn_plasma.errors import KvnError
from scripts.job import Job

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
