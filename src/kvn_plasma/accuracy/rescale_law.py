"""The Λ that an error needs, from a few runs.

The part of the fields that depends on Λ is a fixed vector over Λ², so two runs give the fields at
any other Λ. The error is convex in 1/Λ². It need not be least at the largest Λ, since that vector
can cancel some of the error that remains there.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from math import ceil, floor, log10
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray as xr

#: No Λ is sought where the largest one misses the target by more than this factor.
DEEPEST_DIP = 5
STEPS_A_DECADE, MOST_RUNS = 24, 6


def ladder(low: float, high: float, steps: int = STEPS_A_DECADE) -> list[float]:
    """Numbers of two digits, in so many steps a decade.

    >>> ladder(1, 30, 3)
    [1.0, 2.2, 4.6, 10.0, 22.0]
    """
    powers = range(floor(steps * log10(low)), ceil(steps * log10(high)) + 1)
    return [r for power in powers if low <= (r := float(f"{10 ** (power / steps):.2g}")) <= high]


def shifted(run: xr.Dataset, start: xr.Dataset, end: xr.Dataset, share: float = 1) -> xr.Dataset:
    """`run`, plus this share of the way from `start` to `end`."""
    moves = {name: share * (end[name].values - start[name].values) for name in run}
    return run.copy(data={name: run[name].values + move for name, move in moves.items()})


def first_rise(values: list[float], key: Callable[[float], tuple[float, float]]) -> float:
    """Where a `key` that falls and then rises is least."""
    pairs = range(len(values) - 1)
    return values[bisect_left(pairs, True, key=lambda k: key(values[k]) <= key(values[k + 1]))]


def approach(
    run: Callable[[float], xr.Dataset],
    error: Callable[[xr.Dataset], float],
    target: float,
    bounds: tuple[float, float],
    guess: float,
    price: Callable[[float, float], float] = lambda rescale, _: rescale,
    worth: Callable[[float, float], bool] = lambda *_: True,
) -> Iterator[tuple[float, xr.Dataset, float]]:
    """Yield each Λ that is run, with its run and error, on the way to the cheapest that meets the
    target. The first is the upper bound. `price` ranks a Λ with its error, and `worth` says
    whether the best that the law finds should be run."""
    low, high = bounds
    top = run(high)
    yield high, top, (least := error(top))
    if least > DEEPEST_DIP * target or not (rungs := ladder(low, high / 1.05)):
        return

    def by_law(at: float, found: xr.Dataset, rescale: float) -> float:
        return error(shifted(top, top, found, (rescale**-2 - high**-2) / (at**-2 - high**-2)))

    def rank(expected: Callable[[float], float], rescale: float) -> tuple[float, float]:
        value = expected(rescale)
        return (value, 0) if value >= target else (0, price(rescale, value))

    tried, rescale = {high}, min(rungs, key=lambda rung: abs(log10(rung / guess)))
    while rescale not in tried and len(tried) < MOST_RUNS:
        tried.add(rescale)
        found = run(rescale)
        yield rescale, found, error(found)

        expected = partial(by_law, rescale, found)
        rescale = first_rise([*rungs, high], partial(rank, expected))
        if expected(rescale) > 1.2 * target or not worth(rescale, expected(rescale)):
            return
