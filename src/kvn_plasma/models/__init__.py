"""A case as numbers: its fields, their scales, its stencils and its true equations.

A new kind of physics is a `Model` in this package, and a line in `model_of`.
"""

from kvn_plasma.case.model import Case
from kvn_plasma.models.base import Model
from kvn_plasma.models.equations.model import EquationsModel
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.models.system import SystemModel


def model_of(case: Case) -> Model:
    """Make the model of a `case`. That is free, since a model computes nothing until asked."""
    if case.given:
        return SystemModel(case)
    if case.equations is None:
        return PlasmaModel(case)
    return EquationsModel(case)
