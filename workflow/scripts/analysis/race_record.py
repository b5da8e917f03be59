"""Reads the recorded results of the target `large_race`, which is too slow for every build."""

from kvn_plasma.errors import KvnError
from scripts.job import Job

REMEDY = "Build the target large_race, and copy its large_race.csv to config/recorded."


def recorded(job: Job, part: str) -> dict[str, float]:
    """Read one part of the record, and check that it was made with the job's settings.

    Args:
        job: A job that has the study `recorded` as an input.
        part: "race" or "law".

    Returns:
        The part's numbers, by their names within it.

    Raises:
        KvnError: If a setting in the record differs from the job's.
    """
    prefix = f"recorded.{part}."
    numbers = {}
    for name, value in job.study("recorded")["facts"].items():
        if name.startswith(prefix):
            numbers[name.removeprefix(prefix)] = value

    for key, value in job.params.settings.items():
        used = numbers.get(f"settings.{key}", value)
        if used != value:
            raise KvnError(f"the record was made with {key} = {used}, not {value}. {REMEDY}")
    return numbers


def require(numbers: dict[str, float], name: str) -> float:
    """Return one of the `recorded` numbers, or raise a `KvnError` that says how to make it."""
    if name not in numbers:
        raise KvnError(f"the record has no {name}, which the settings ask for. {REMEDY}")
    return numbers[name]
