"""Compute a few Fourier modes of a KvN run, without running the rest."""

import numpy as np

from kvn_plasma.core import fourier
from kvn_plasma.models import Model
from kvn_plasma.routes.problem import Problem
from kvn_plasma.routes.sectors import SectorsRoute


def kvn_modes(model: Model, modes: list[tuple[int, ...]], method: str = "expm") -> np.ndarray:
    """Over (mode, field), from a real run of just the blocks of H that hold these modes."""
    route = SectorsRoute(Problem(model), method)
    route.blocks = np.ravel_multi_index(tuple(np.transpose(modes)), model.shape, mode="wrap")
    ((_, state),) = route.steps()
    return fourier.transform(state.reshape(-1, *model.shape))[:, *np.transpose(modes)].T
