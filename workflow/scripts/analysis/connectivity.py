"""The paper's counts that do not depend on a case."""

from functools import cache

from kvn_plasma.case.load import resolve
from kvn_plasma.models.plasma.model import PlasmaModel


@cache
def connectivity(dimension: int) -> int:
    """The paper's c, counted on a grid large enough that no sets coincide."""
    case = {"grid": {"points": [5] * dimension}, "initial": {}, "time": {"dt": 1, "steps": 1}}
    return PlasmaModel(resolve(case)).system.connectivity
