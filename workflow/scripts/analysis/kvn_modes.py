"""Computes a few Fourier modes of a KvN run, without running the rest."""

import numpy as np

from kvn_plasma.core import fourier
from kvn_plasma.models import Model
from kvn_plasma.routes.problem import Problem
from kvn_plasma.routes.sectors import SectorsRoute


class _ChosenSectors(SectorsRoute):
    """The route by sectors, with given `blocks` in place of all that the initial state occupies."""

    def __init__(self, problem: Problem, method: str, blocks: np.ndarray) -> None:
        super().__init__(problem, method)
        self.blocks = blocks


def kvn_modes(model: Model, modes: list[tuple[int, ...]], method: str = "expm") -> np.ndarray:
    """Make a real run of just the blocks of H that hold some modes.

    Args:
        model: A model with uniform coefficients, whose case is one coherent step.
        modes: The mode numbers on each axis. The one on the last axis may not be negative.
        method: "expm" or "carleman".

    Returns:
        The scaled fields' Fourier coefficients at the end, over (mode, field).
    """
    numbers_by_axis = np.transpose(modes)
    blocks = np.ravel_multi_index(tuple(numbers_by_axis), model.shape, mode="wrap")
    route = _ChosenSectors(Problem(model), method, blocks)
    ((_, state),) = route.steps()
    spectra = fourier.transform(state.reshape(-1, *model.shape))
    return spectra[:, *numbers_by_axis].T
