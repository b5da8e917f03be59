"""Turns estimated costs into the memory and the time that a job asks Snakemake for."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from kvn_plasma.support.memory import available_memory
from planning.records import Estimate

#: The bytes in the MB of Snakemake's `mem_mb`.
MEGABYTE = 1e6
#: No job's memory is taken to be below this many bytes.
LEAST_BYTES = 2e8
#: A job asks for this many times its estimated memory.
MEMORY_MARGIN = 1.2
#: It asks for this many times its estimated time, which allows for a slower and busier machine,
TIME_MARGIN = 3
#: and for this many minutes more.
EXTRA_MINUTES = 5


class Request(NamedTuple):
    """The resources that a job asks for, under Snakemake's names."""

    mem_mb: int
    #: In minutes.
    runtime: int

    @classmethod
    def of(cls, costs: Sequence[Estimate]) -> "Request":
        """Make the request of a job that does tasks of these `costs`, one after another.

        The margin is cut to this machine's memory, since Snakemake would refuse the job otherwise.
        A run that itself needs more has been refused when it was planned.
        """
        peak = max([LEAST_BYTES, *(cost["memory"] for cost in costs)])
        memory = min(MEMORY_MARGIN * peak, available_memory())
        seconds = sum(cost["seconds"] for cost in costs)
        minutes = EXTRA_MINUTES + ceil(TIME_MARGIN * seconds / 60)
        return cls(mem_mb=int(memory / MEGABYTE), runtime=minutes)
