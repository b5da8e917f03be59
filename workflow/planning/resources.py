"""What a job asks for."""

from collections.abc import Iterable, Sequence
from math import ceil
from typing import NamedTuple

from kvn_plasma.support.memory import available_memory


class Request(NamedTuple):
    mem_mb: int
    runtime: int

    @classmethod
    def of(cls, costs: Iterable[Sequence[float]]) -> "Request":
        """For bytes and seconds used in turn. The time allows for a slower and busier machine."""
        memory, seconds = zip((2e8, 0), *costs, strict=True)
        megabytes = min(1.2 * max(memory), available_memory()) / 1e6
        return cls(int(megabytes), 5 + ceil(3 * sum(seconds) / 60))
