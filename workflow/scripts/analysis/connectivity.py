"""Counts the paper's connectivity c, which depends on the dimension and not on the case."""

from functools import cache

from kvn_plasma.case.load import resolve
from kvn_plasma.models.plasma.model import PlasmaModel

#: The points on each axis of the grid that c is counted on, enough that no sets coincide.
POINTS = 5


@cache
def connectivity(dimension: int) -> int:
    """Count the most sets that hold one variable of the plasma, in 1, 2 or 3 dimensions."""
    keys = {
        "grid": {"points": [POINTS] * dimension},
        "initial": {},
        "time": {"dt": 1, "steps": 1},
    }
    return PlasmaModel(resolve(keys)).system.connectivity
