"""Finds the least Λ that keeps a coherent run accurate, which is the one that is worth pricing."""

from collections.abc import Callable
from math import sqrt

import xarray as xr

from kvn_plasma import run_case
from kvn_plasma.case.model import Case


def with_smallest_rescale(
    case: Case, distance: Callable[[xr.Dataset, xr.Dataset], float], allowed: float
) -> Case:
    """Give a case the Λ that leaves its run at a given distance from its limit of a large Λ.

    That limit is Carleman linearisation, and the distance from it falls as 1/Λ²
    (paper/coherent.typ). So one trial run, at the large Λ of `auto`, fixes Λ.

    Args:
        case: A case with the coherent protocol.
        distance: Measures how far a run is from the limit. It takes the two in that order.
        allowed: The distance that Λ may cause.

    Returns:
        A copy of the case, with that Λ rounded to the nearest two digits. So the distance is
        `allowed` only to about 10%.
    """
    trial = run_case(case.replaced(kvn={"rescale": "auto"}))
    limit = run_case(case, "carleman")
    rescale = trial.attrs["rescale"] * sqrt(distance(trial, limit) / allowed)
    two_digits = float(f"{rescale:.2g}")
    return case.replaced(kvn={"rescale": two_digits})
